"""Substitution matrices: by name, from a mapping, or estimated from an alignment."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._core.arrays import Floats
from .._core.errors import SettingsError, TransdistError
from ..sequences._alphabets import AMINO_ACIDS, BASES_OF, as_dna, holds_protein
from ..sequences._collections import is_pandas
from ..sequences._record import Record, row_of
from ._settings import MAX_SCORE

_UNITS_PER_BIT = 2  # estimated scores are in half-bits
_CODON_MATRIX = "SCHNEIDER"  # Biopython has it, but it does not score single letters
_ONLY_IN_PROTEINS = set("EFILPQ")


class ScoreMatrix(NamedTuple):
    """A substitution matrix, with the first sequence's letters as its rows."""

    title: str
    alphabet: str
    table: Floats

    @property
    def is_protein(self) -> bool:
        return _ONLY_IN_PROTEINS.issubset(self.alphabet)


@cache
def matrix_names() -> tuple[str, ...]:
    """Return the names of Biopython's matrices that score single letters."""
    from Bio.Align import substitution_matrices

    return tuple(name for name in substitution_matrices.load() if name != _CODON_MATRIX)  # type: ignore[no-untyped-call]


@cache
def named_matrix(name: str) -> ScoreMatrix:
    from Bio.Align import substitution_matrices

    return _from_mapping(substitution_matrices.load(name), name)  # type: ignore[no-untyped-call]


def matrix_from(scores: Any) -> ScoreMatrix:
    """Return the matrix for a known name, a DataFrame, or a mapping from pairs of letters.

    Biopython's matrices are such mappings.
    """
    if isinstance(scores, ScoreMatrix):
        return scores
    if is_pandas(scores, "DataFrame"):
        return _from_mapping(scores.stack().to_dict(), "the given matrix")
    if hasattr(scores, "keys"):
        return _from_mapping(scores, "the given matrix")
    if not isinstance(scores, str):
        raise TypeError(f"scores must be a name, a path or a mapping, not {type(scores).__name__}")
    return named_matrix(scores.upper())


def log_odds(records: Sequence[Record], source: str) -> ScoreMatrix:
    """Estimate a matrix from all pairs of letters in each column (Henikoff and Henikoff 1992).

    Every kind of pair is counted once more than it is seen, so that none is impossible. An
    ambiguous letter scores the mean of what it may stand for.
    """
    rows = [row_of(record) for record in records]
    if len(rows) < 2 or len(set(map(len, rows))) > 1:
        raise TransdistError(
            f"{source} is not an alignment; give two or more rows of one length, with their gaps"
        )
    text = "".join(rows)
    if holds_protein(records):
        alphabet = AMINO_ACIDS
        meanings = {letter: letter for letter in AMINO_ACIDS}
        meanings |= {"B": "DN", "Z": "EQ", "X": AMINO_ACIDS}
    else:
        alphabet = "ACGT"
        meanings = {letter: bases for letter, bases in BASES_OF.items() if letter not in "UX?"}
        text = as_dna(text)

    letters = np.frombuffer(text.encode(), np.uint8).reshape(len(rows), -1)
    # counts[letter, column]. No letter of a column is paired with itself, hence the diagonal.
    counts = np.array([(letters == ord(letter)).sum(axis=0) for letter in alphabet], float)
    pair_counts = counts @ counts.T - np.diag(counts.sum(axis=1))
    if not pair_counts.any():
        raise TransdistError(f"no column of {source} has two letters; give a real alignment")

    # s(a, b) = 2 log2(q(a, b) / (p(a) p(b)))
    observed = (pair_counts + 1) / (pair_counts + 1).sum()
    frequencies = observed.sum(axis=1)
    scores = _UNITS_PER_BIT * np.log2(observed / np.outer(frequencies, frequencies))
    # shares[any letter, unambiguous letter]
    shares = np.array(
        [
            [1 / len(meant) if letter in meant else 0.0 for letter in alphabet]
            for meant in meanings.values()
        ]
    )
    table = np.rint(shares @ scores @ shares.T) + 0.0  # adding turns -0 into 0
    return ScoreMatrix(f"log-odds of {source}, in half-bits", "".join(meanings), table)


def _from_mapping(scores: Any, title: str) -> ScoreMatrix:
    given = {}
    try:
        for pair in list(scores.keys()):
            first, second = pair
            letters = first.upper(), second.upper()
            given[letters] = float(scores[pair])
    except (AttributeError, TypeError, ValueError):
        raise SettingsError("scores must map pairs of letters to numbers") from None
    residues = list(dict.fromkeys(letter for pair in given for letter in pair))
    if not residues or any(len(letter) != 1 for letter in residues):
        raise SettingsError("scores must map pairs of single letters to numbers")
    return complete_matrix(given, "".join(residues), title)


def complete_matrix(given: dict[tuple[str, str], float], alphabet: str, title: str) -> ScoreMatrix:
    """Return the matrix of the given scores, and refuse one that lacks any.

    A pair that is given one way only has that score both ways.
    """
    table = np.zeros((len(alphabet), len(alphabet)))
    for (row, column), _ in np.ndenumerate(table):
        first = alphabet[row]
        second = alphabet[column]
        score = given.get((first, second), given.get((second, first)))
        if score is None or not abs(score) <= MAX_SCORE:
            raise TransdistError(
                f"{title} has no usable score for {first} with {second}; "
                f"give a number from -{MAX_SCORE:,} to {MAX_SCORE:,}"
            )
        table[row, column] = score
    return ScoreMatrix(title, alphabet, table)
