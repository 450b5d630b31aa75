"""Reads laid out in columns under their consensus."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..sequences._alphabets import reverse_complement
from ._read import Read, Span

# What happened in a column: nothing; reads differ, and the better call won; reads differ, and
# neither is better; or the chromatograms show two bases.
MARKS = ".scd"
AGREED, SETTLED, CONFLICT, DOUBLE_PEAK = tuple(MARKS)


class ContigRow(NamedTuple):
    """One read as it lies in a contig.

    `letters` is the `kept` part of the read with the number `read`, on the contig's strand and with
    gaps, from `column` on.
    """

    read: int
    kept: Span
    is_reversed: bool
    column: int
    letters: str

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

    `calls`, `qualities` and `marks` have one entry for each column. A call may be a gap.

    `disagreement` is for a contig that was not joined to a sample's first one though they overlap:
    at how many columns they differ, and of how many. The first contig has it for ends that were cut
    from reads without qualities, if those may be of two organisms.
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
        once_until = 0
        twice_until = 0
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
