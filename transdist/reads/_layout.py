"""A contig while it grows: the columns of its reads, and a running count of their votes.

Adding a read touches no other read. So each column has an id that it keeps when more are put in,
and the rows are only written out at the end.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Int64s
from ..alignments.pairwise._problem import AlignmentPath
from ..alignments.pairwise._rows import ONLY_FIRST
from ._consensus import GAP_ROW, VOTE_ROWS, ReadEvidence, RowCalls, letters_of, votes_for
from ._contig import ContigRow

# A column is hidden from the draft consensus if a gap has over this many times its bases' votes.
_GAP_LEAD_TO_HIDE = 4
_NO_COLUMN = -1  # of a letter that needs a new one


class DraftConsensus(NamedTuple):
    """The consensus so far, which the next read is aligned with, and the column of each letter."""

    letters: str
    qualities: Int64s
    columns: Int64s


class _PlacedRead(NamedTuple):
    """A read's row without gaps, and the id of the column of each of its letters."""

    row: ContigRow
    column_ids: Int64s


class ReadLayout:
    """The reads that have been placed so far, in shared columns."""

    def __init__(self, first: ContigRow, evidence: list[ReadEvidence], peak_ratio: float) -> None:
        self._evidence = evidence
        self._peak_ratio = peak_ratio
        self._column_ids = np.arange(len(first.letters))  # from left to right
        self._votes = np.zeros((VOTE_ROWS, len(first.letters)), np.int64)
        self._placed: dict[int, _PlacedRead] = {}
        self._place(first, np.arange(len(first.letters)))

    def draft(self, near: int | None = None, reach: int = 0) -> DraftConsensus:
        """Return the whole consensus, or what lies within `reach` bases of the read `near`."""
        is_shown = self._votes[GAP_ROW] <= _GAP_LEAD_TO_HIDE * self._votes[:GAP_ROW].sum(axis=0)
        is_shown[[0, -1]] = True
        columns = np.flatnonzero(is_shown)
        if near is not None:
            ids_of_ends = self._placed[near].column_ids[[0, -1]]
            ends = np.flatnonzero(np.isin(self._column_ids, ids_of_ends))
            first, last = np.searchsorted(columns, ends[[0, -1]])
            columns = columns[max(0, first - reach) : last + reach + 1]
        votes = self._votes[:, columns]
        lead = 2 * votes.max(axis=0) - votes.sum(axis=0)  # of the winner over all the others
        letters = letters_of(votes).replace("-", "N")  # a read may or may not have a base there
        return DraftConsensus(letters, qualities=np.maximum(lead, 0), columns=columns)

    def hangs_over_inner_end(
        self, draft: DraftConsensus, path: AlignmentPath, read_length: int
    ) -> bool:
        """Say whether a read goes on where the draft ends, but the contig does not."""
        hangs_before = draft.columns[0] > 0 and path.start[1] > 0
        hangs_after = draft.columns[-1] + 1 < len(self._column_ids) and path.end[1] < read_length
        return bool(hangs_before or hangs_after)

    def add(self, row: ContigRow, draft: DraftConsensus, path: AlignmentPath) -> None:
        """Place a read. `path` aligns the draft with the row's letters."""
        columns = np.full(len(row.letters), _NO_COLUMN)
        in_draft, in_row = (path.pairs() - 1).T
        columns[in_row] = draft.columns[in_draft]
        passed = _draft_letters_passed(path, len(row.letters))
        next_columns = np.append(draft.columns, draft.columns[-1] + 1)[passed]
        _use_hidden_columns(columns, draft, passed, next_columns)

        # The letters that are left get new columns, each of which shifts all that lies after it.
        is_new = columns == _NO_COLUMN
        insertions = next_columns[is_new]
        columns[~is_new] += np.searchsorted(insertions, columns[~is_new], "right")
        columns[is_new] = insertions + np.arange(len(insertions))
        self._insert_columns(insertions)
        self._place(row, columns)

    def rows(self) -> list[ContigRow]:
        """Return the rows with their gaps, in the order in which they were placed."""
        column_of_id = self._column_ids.argsort()
        return [_with_gaps(row, column_of_id[ids]) for row, ids in self._placed.values()]

    def _insert_columns(self, insertions: Int64s) -> None:
        """Put a new column before each of these. Reads that reach across it have a gap there."""
        totals = np.pad(self._votes.sum(axis=0), 1)  # column i is at i + 1
        votes = np.zeros((VOTE_ROWS, len(insertions)), np.int64)
        votes[GAP_ROW] = np.minimum(totals[insertions], totals[insertions + 1])
        new_ids = len(self._column_ids) + np.arange(len(insertions))
        self._votes = np.insert(self._votes, insertions, votes, axis=1)
        self._column_ids = np.insert(self._column_ids, insertions, new_ids)

    def _place(self, row: ContigRow, columns: Int64s) -> None:
        """Note the column of each of a read's letters, and add its votes."""
        self._placed[row.read] = _PlacedRead(row, self._column_ids[columns])
        calls = RowCalls.of(_with_gaps(row, columns), self._evidence[row.read])
        # A gap votes with the quality of the base before it.
        spanned = np.arange(columns[0], columns[-1] + 1)
        latest_letters = np.searchsorted(columns, spanned, "right") - 1
        qualities = calls.qualities[columns[latest_letters] - columns[0]]
        bases = calls.bases_voted_for(calls.has_double_peak(self._peak_ratio))
        self._votes[:, calls.columns] += votes_for(bases, qualities)


def _draft_letters_passed(path: AlignmentPath, read_length: int) -> Int64s:
    """Return, for each letter of a read, how many of the draft's come before it or face it."""
    draft_start, read_start = path.start
    aligned = path.cells()[1:, 0][path.steps != ONLY_FIRST]
    before = np.full(read_start, draft_start)
    after = np.full(read_length - read_start - len(aligned), path.end[0])
    return np.concatenate([before, aligned, after])


def _use_hidden_columns(
    columns: Int64s, draft: DraftConsensus, passed: Int64s, next_columns: Int64s
) -> None:
    """Give the letters that face no column of the draft any hidden column at their place.

    The arrays have an entry for each letter of the read, and `columns` is changed in place.
    `next_columns` has the column before which a new one for the letter would go.
    """
    is_within_draft = (passed > 0) & (passed < len(draft.columns))
    for letter in np.flatnonzero((columns == _NO_COLUMN) & is_within_draft):
        if letter == 0 or passed[letter - 1] != passed[letter]:
            free_column = draft.columns[passed[letter] - 1] + 1
        elif columns[letter - 1] != _NO_COLUMN:
            free_column = columns[letter - 1] + 1
        else:
            continue  # none was left for the letter before it
        if free_column < next_columns[letter]:
            columns[letter] = free_column


def _with_gaps(row: ContigRow, columns: Int64s) -> ContigRow:
    """Return the row with its letters in these columns, and gaps between them."""
    letters = np.full(columns[-1] + 1 - columns[0], ord("-"), np.uint8)
    letters[columns - columns[0]] = np.frombuffer(row.letters.encode(), np.uint8)
    return row._replace(column=int(columns[0]), letters=letters.tobytes().decode())
