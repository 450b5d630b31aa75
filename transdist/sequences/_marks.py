"""What a table shows of each record at a glance."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from ._letters import as_dna, known_bases, known_residues, looks_like_protein
from ._record import Record

PARTIAL_BELOW = 0.8  # of the median length
MANY_AMBIGUOUS = 0.02


class Marks(NamedTuple):
    gc: float | None  # among the unambiguous bases, if there are any
    ambiguous: int
    is_partial: bool
    has_many_ambiguous: bool
    same_as: str | None  # the first record with these letters, if that is another


def marks_of(records: Sequence[Record]) -> dict[str, Marks]:
    usual = median(map(len, records)) if records else 0
    first_with: dict[str, str] = {}
    marks = {}
    for record in records:
        letters, is_protein = record.sequence, looks_like_protein(record.sequence)
        known = known_residues(letters) if is_protein else known_bases(letters)
        first = first_with.setdefault(as_dna(letters), record.name)
        marks[record.name] = Marks(
            gc=(letters.count("G") + letters.count("C")) / known
            if known and not is_protein
            else None,
            ambiguous=len(letters) - known,
            is_partial=len(letters) < PARTIAL_BELOW * usual,
            has_many_ambiguous=len(letters) - known > MANY_AMBIGUOUS * len(letters),
            same_as=None if first == record.name else first,
        )
    return marks
