"""What a viewer shows of an alignment beside its letters: the consensus, and where a motif is."""

import re
from collections.abc import Iterator

import numpy as np

from ..._core.arrays import Codes, Floats
from ...sequences._alphabets import BASES_OF, as_dna, reverse_complement
from .._multiple_alignment import GAP

BEYOND_END = ord(" ")


def with_ends_blank(letters: Codes) -> Codes:
    """Return a copy with `BEYOND_END`, not gaps, in the columns before and after each sequence."""
    has_letter = letters != GAP
    starts = has_letter.argmax(axis=1)
    ends = letters.shape[1] - has_letter[:, ::-1].argmax(axis=1)
    blanked = letters.copy()
    for row, start, end in zip(blanked, starts.tolist(), ends.tolist(), strict=True):
        row[:start] = BEYOND_END
        row[end:] = BEYOND_END
    return blanked


def consensus_of(letters: Codes) -> tuple[Codes, Floats]:
    """Return each column's commonest base or gap, and its share of the rows that reach the column.

    `letters` must have blank ends. T and U count as one, and a column of only ambiguity codes is N.
    """
    a, c, g, t, u, gaps = (np.count_nonzero(letters == code, axis=0) for code in b"ACGTU-")
    counts = np.array([a, c, g, t + u, gaps])
    symbols = np.frombuffer(b"ACGU-" if u.sum() > t.sum() else b"ACGT-", np.uint8)
    highest_counts = counts.max(axis=0)
    reaching = np.count_nonzero(letters != BEYOND_END, axis=0)
    fallback = np.where(reaching > 0, ord("N"), BEYOND_END)
    consensus = np.where(highest_counts > 0, symbols[counts.argmax(axis=0)], fallback)
    return consensus.astype(np.uint8), highest_counts / np.maximum(reaching, 1)


class Motif:
    """Bases to find in the rows of an alignment, on either strand and across any gaps.

    An ambiguity code in the motif matches each letter whose bases are all among its own, so R
    matches A, G and R.
    """

    def __init__(self, bases: str) -> None:
        strands = dict.fromkeys([as_dna(bases), reverse_complement(as_dna(bases))])
        across_gaps = ["-*".join(map(_character_class, strand)) for strand in strands]
        self._pattern = re.compile("|".join(across_gaps))

    @classmethod
    def typed_as(cls, text: str) -> "Motif | None":
        """Read a motif, or return None unless the text is bases.

        Case, blanks and gaps do not count.
        """
        bases = re.sub(r"[\s-]", "", text).upper()
        return cls(bases) if bases and set(bases) <= BASES_OF.keys() else None

    def spans_in(self, row: str, start: int = 0) -> Iterator[tuple[int, int]]:
        """Yield the first column and the end of each match, from this column on."""
        return (match.span() for match in self._pattern.finditer(row, start))


def _character_class(code: str) -> str:
    """Return a regular expression for the letters that mean only bases of this code."""
    allowed = set(BASES_OF[code])
    letters = "".join(letter for letter, bases in BASES_OF.items() if set(bases) <= allowed)
    return f"[{letters}]"
