"""Reads laid out in columns under their consensus."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..sequences._alphabets import reverse_complement
from ._read import Read, Span

# Each column of a contig has one of these marks, which says how its base was called.
AGREED = "."  # the reads do not differ
SETTLED = "s"  # they differ, and the better call won
CONFLICT = "c"  # they differ, and neither call is better
DOUBLE_PEAK = "d"  # the chromatograms show two bases
MARKS = AGREED + SETTLED + CONFLICT + DOUBLE_PEAK


class ContigRow(NamedTuple):
    """One read as it lies in a contig."""

    read: int  # its index among the sample's reads
    kept: Span  # the part of the read that is left after trimming
    is_reversed: bool  # whether the contig is on the read's other strand
    column: int  # the contig's column in which the row starts
    letters: str  # the kept bases, on the contig's strand and with gaps

    @property
    def end(self) -> int:
        return self.column + len(self.letters)

    def places(self) -> dict[int, int]:
        """Return, for each column in which it has a base, the place of that base in the read."""
        numbered_letters = enumerate(self.letters, self.column)
        columns = [column for column, letter in numbered_letters if letter != "-"]
        if self.is_reversed:
            columns.reverse()
        return dict(zip(columns, range(*self.kept), strict=True))


@dataclass(frozen=True)
class Contig:
    """Overlapping reads and their consensus.

    `calls` (the consensus, with gaps), `qualities` and `marks` have one entry for each column.

    `disagreement` is (columns that differ, columns compared). In a sample's first contig, it
    describes the ends that were cut from reads without qualities, if those reads may be of two
    organisms. In any later contig, it describes the overlap with the first that was too unlike for
    the two to be joined. Otherwise it is None.
    """

    rows: tuple[ContigRow, ...]
    calls: str = field(repr=False)
    qualities: bytes = field(repr=False)
    marks: str = field(repr=False)
    disagreement: tuple[int, int] | None = None

    @property
    def overlap(self) -> int:
        """The number of columns that more than one read covers."""
        covered_twice = 0
        once_until = 0  # the furthest end of the rows so far
        twice_until = 0  # the end of the columns that have been counted
        for row in sorted(self.rows, key=lambda row: row.column):
            shared_until = min(once_until, row.end)
            covered_twice += max(0, shared_until - max(row.column, twice_until))
            twice_until = max(twice_until, shared_until)
            once_until = max(once_until, row.end)
        return covered_twice

    def edits(self, reads: Sequence[Read]) -> dict[int, str]:
        """Return the letters that the user has put in place of a call, by their columns."""
        by_column: dict[int, str] = {}
        for row in self.rows:
            by_place = dict(reads[row.read].edits)
            if not by_place:
                continue
            for column, place in row.places().items():
                if place in by_place and column not in by_column:
                    letters = by_place[place]
                    by_column[column] = reverse_complement(letters) if row.is_reversed else letters
        return by_column

    def consensus(self, reads: Sequence[Read]) -> str:
        """Return the calls with the user's edits, and without gaps."""
        calls = list(self.calls)
        for column, letters in self.edits(reads).items():
            calls[column] = letters
        return "".join(calls).replace("-", "")

    def on_other_strand(self) -> "Contig":
        width = len(self.calls)
        rows = (
            row._replace(
                is_reversed=not row.is_reversed,
                column=width - row.end,
                letters=reverse_complement(row.letters),
            )
            for row in self.rows
        )
        return replace(
            self,
            rows=tuple(rows),
            calls=reverse_complement(self.calls),
            qualities=self.qualities[::-1],
            marks=self.marks[::-1],
        )
