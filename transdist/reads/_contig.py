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
    """The kept part of the read with this number, on the contig's strand and with gaps, from
    `column` on."""

    read: int
    kept: Span
    is_reversed: bool
    column: int
    letters: str

    @property
    def end(self) -> int:
        return self.column + len(self.letters)

    def places(self) -> dict[int, int]:
        """For each column in which it has a base, the place of that base in the read."""
        columns = [n for n, letter in enumerate(self.letters, self.column) if letter != "-"]
        return dict(zip(columns[:: -1 if self.is_reversed else 1], range(*self.kept), strict=True))


@dataclass(frozen=True)
class Contig:
    """`calls`, `qualities` and `marks` have one entry for each column. A call may be a gap.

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
        """The columns that more than one read covers."""
        covered, end, twice_until = 0, 0, 0
        for row in sorted(self.rows, key=lambda row: row.column):
            covered += max(0, min(end, row.end) - max(row.column, twice_until))
            twice_until, end = max(twice_until, min(end, row.end)), max(end, row.end)
        return covered

    def edits(self, reads: Sequence[Read]) -> dict[int, str]:
        """The letters that the user has put in place of a column's call."""
        found: dict[int, str] = {}
        for row in self.rows:
            if edits := dict(reads[row.read].edits):
                for column, place in row.places().items():
                    if (letters := edits.get(place)) is not None:
                        own = reverse_complement(letters) if row.is_reversed else letters
                        found.setdefault(column, own)
        return found

    def consensus(self, reads: Sequence[Read]) -> str:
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
