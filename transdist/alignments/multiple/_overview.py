"""What a viewer shows of an alignment beside its letters: the consensus, and where a motif is."""

import re
from collections.abc import Iterator

import numpy as np

from ..._core.arrays import Codes, Floats
from ...sequences._alphabets import BASES_OF, as_dna, reverse_complement
from .._multiple_alignment import GAP

BEYOND_END = ord(" ")


def with_ends_blank(letters: Codes) -> Codes:
    """A copy in which the columns before and after each sequence are `BEYOND_END`, not gaps."""
    result, has_letter = letters.copy(), letters != GAP
    starts, trailing = has_letter.argmax(axis=1), has_letter[:, ::-1].argmax(axis=1)
    for row, start, beyond in zip(result, starts.tolist(), trailing.tolist(), strict=True):
        row[:start] = row[len(row) - beyond :] = BEYOND_END
    return result


def consensus_of(letters: Codes) -> tuple[Codes, Floats]:
    """The commonest base or gap of each column, and its share of the rows that reach the column.

    `letters` must have blank ends. T and U count as one, and a column of only ambiguity codes is N.
    """
    a, c, g, t, u, gaps = (np.count_nonzero(letters == ord(own), axis=0) for own in "ACGTU-")
    counts = np.array([a, c, g, t + u, gaps])
    choices = np.frombuffer(b"ACGU-" if u.sum() > t.sum() else b"ACGT-", np.uint8)
    reaching, most = np.count_nonzero(letters != BEYOND_END, axis=0), counts.max(axis=0)
    without = np.where(reaching > 0, ord("N"), BEYOND_END)
    consensus = np.where(most > 0, choices[counts.argmax(axis=0)], without).astype(np.uint8)
    return consensus, most / np.maximum(reaching, 1)


class Motif:
    """Bases to find in the rows of an alignment, on either strand and across any gaps.

    An ambiguity code in the motif stands for any letter that means only bases of its own.
    """

    def __init__(self, bases: str) -> None:
        strands = dict.fromkeys([as_dna(bases), reverse_complement(as_dna(bases))])
        self._pattern = re.compile("|".join("-*".join(map(_letters_for, own)) for own in strands))

    @classmethod
    def typed_as(cls, text: str) -> "Motif | None":
        """None unless the text is bases. Case, blanks and gaps do not count."""
        bases = re.sub(r"[\s-]", "", text).upper()
        return cls(bases) if bases and set(bases) <= BASES_OF.keys() else None

    def spans_in(self, row: str, start: int = 0) -> Iterator[tuple[int, int]]:
        """The first column and the end of each match, from this column on."""
        return (match.span() for match in self._pattern.finditer(row, start))


def _letters_for(code: str) -> str:
    own = set(BASES_OF[code])
    return "[" + "".join(letter for letter, bases in BASES_OF.items() if set(bases) <= own) + "]"
