"""A contig while it grows: the columns of its reads, and a running count of their votes.

Adding a read touches no other read. So each column has a number that it keeps when more are put
in, and the rows are only written out at the end.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Int64s
from ..alignments.pairwise._problem import AlignmentPath
from ..alignments.pairwise._rows import ONLY_FIRST
from ._consensus import Calls, Evidence, letters_of, votes_for
from ._contig import ContigRow

_RARE = 4  # a column is hidden from the next read if a gap has over this many times the votes
_NEW = -1


class Guide(NamedTuple):
    """The consensus that a read is aligned with, and the column of each of its letters."""

    letters: str
    qualities: Int64s
    columns: Int64s


class ReadLayout:
    def __init__(self, first: ContigRow, evidence: list[Evidence], peak_ratio: float) -> None:
        self._evidence = evidence
        self._peak_ratio = peak_ratio
        self._column_numbers = np.arange(len(first.letters))
        self._votes = np.zeros((5, len(first.letters)), np.int64)
        self._placed: dict[int, tuple[ContigRow, Int64s]] = {}
        self._place(first, np.arange(len(first.letters)))

    def guide(self, near: int | None = None, reach: int = 0) -> Guide:
        """The whole, or what lies within `reach` bases of the read with the number `near`."""
        is_shown = self._votes[4] <= _RARE * self._votes[:4].sum(axis=0)
        is_shown[[0, -1]] = True
        columns = np.flatnonzero(is_shown)
        if near is not None:
            ends = np.flatnonzero(np.isin(self._column_numbers, self._placed[near][1][[0, -1]]))
            first, last = np.searchsorted(columns, ends[[0, -1]])
            columns = columns[max(0, first - reach) : last + reach + 1]
        votes = self._votes[:, columns]
        lead = 2 * votes.max(axis=0) - votes.sum(axis=0)
        letters = letters_of(votes).replace("-", "N")  # a read may or may not have a base there
        return Guide(letters, np.maximum(lead, 0), columns)

    def hangs_over_inner_end(self, guide: Guide, path: AlignmentPath, letters: int) -> bool:
        """Whether a read of this length goes on where the guide ends, but not the contig."""
        is_cut_before = guide.columns[0] > 0
        is_cut_after = guide.columns[-1] + 1 < len(self._column_numbers)
        return bool((is_cut_before and path.start[1]) or (is_cut_after and path.end[1] < letters))

    def add(self, row: ContigRow, guide: Guide, path: AlignmentPath) -> None:
        """`path` aligns the guide with the row's letters."""
        columns = np.full(len(row.letters), _NEW)
        in_guide, in_row = (path.pairs() - 1).T
        columns[in_row] = guide.columns[in_guide]
        before = self._fill_hidden_columns(columns, path, guide)

        is_new = columns == _NEW
        inserted = before[is_new]
        columns[~is_new] += np.searchsorted(inserted, columns[~is_new], "right")
        columns[is_new] = inserted + np.arange(len(inserted))
        # The reads that reach across a new column have a gap in it.
        totals = np.pad(self._votes.sum(axis=0), 1)
        votes = np.zeros((5, len(inserted)), np.int64)
        votes[4] = np.minimum(totals[inserted], totals[inserted + 1])
        numbers = len(self._column_numbers) + np.arange(len(inserted))
        self._votes = np.insert(self._votes, inserted, votes, axis=1)
        self._column_numbers = np.insert(self._column_numbers, inserted, numbers)
        self._place(row, columns)

    def rows(self) -> list[ContigRow]:
        column_of = self._column_numbers.argsort()
        return [_spread(row, column_of[numbers]) for row, numbers in self._placed.values()]

    def _fill_hidden_columns(self, columns: Int64s, path: AlignmentPath, guide: Guide) -> Int64s:
        """Give the letters that face no column of the guide any hidden column at their place.
        Returns, for each letter, the column before which a new one for it would go."""
        unpaired = np.flatnonzero(columns == _NEW)
        steps = path.steps[path.steps != ONLY_FIRST]
        passed = np.concatenate([
            np.full(path.start[1], path.start[0]),
            path.cells()[1:, 0][path.steps != ONLY_FIRST],
            np.full(len(columns) - path.start[1] - len(steps), path.end[0]),
        ])  # fmt: skip
        before: Int64s = np.append(guide.columns, guide.columns[-1] + 1)[passed]
        for letter in unpaired[(passed[unpaired] > 0) & (passed[unpaired] < len(guide.columns))]:
            free = guide.columns[passed[letter] - 1] + 1
            if letter and passed[letter - 1] == passed[letter]:
                free = before[letter] if columns[letter - 1] == _NEW else columns[letter - 1] + 1
            if free < before[letter]:
                columns[letter] = free
        return before

    def _place(self, row: ContigRow, columns: Int64s) -> None:
        self._placed[row.read] = row, self._column_numbers[columns]
        calls = Calls.of(_spread(row, columns), self._evidence[row.read])
        # A gap votes with the quality of the base before it.
        latest = np.searchsorted(columns, np.arange(columns[0], columns[-1] + 1), "right") - 1
        qualities = calls.qualities[columns[latest] - columns[0]]
        voted = calls.voted(calls.is_double(self._peak_ratio))
        self._votes[:, calls.columns] += votes_for(voted, qualities)


def _spread(row: ContigRow, columns: Int64s) -> ContigRow:
    """With its letters in these columns, and gaps between them."""
    letters = np.full(columns[-1] + 1 - columns[0], ord("-"), np.uint8)
    letters[columns - columns[0]] = np.frombuffer(row.letters.encode(), np.uint8)
    return row._replace(column=int(columns[0]), letters=letters.tobytes().decode())
