"""The arrays on which the recurrence fills one problem."""

import numpy as np

from ..._core.arrays import Int64s
from ..._core.errors import TransdistError
from ..._core.lanes import LANES, aligned_zeros
from . import _rows
from ._problem import AlignmentPath, Problem
from ._rows import END_COLUMN, END_ROW, HIGHEST, LEFT, LOWEST, RIGHT, ROW, SCORE, Scores

_CELLS_BETWEEN_PULSES = 200_000_000
_NO_MOVES = np.zeros((0, 0, _rows.KINDS_OF_MOVE), np.uint16)
_HIGHEST: dict[type[np.signedinteger], int] = {np.int32: 2**31 - 1, np.int64: 2**63 - 1}
_NO_LEFTS = np.zeros(0, np.int32)


def table_bytes(problem: Problem) -> int:
    return 2 * _rows.KINDS_OF_MOVE * (len(problem.first) + 1) * (problem.widest_row // LANES + 1)


def score_type(reach: int) -> type[np.signedinteger]:
    """Real scores lie within `reach` of 0. Two unreachable ones must still add up safely."""
    for dtype, highest in _HIGHEST.items():
        if reach < highest // 16:
            return dtype
    raise TransdistError("these scores add up beyond 64 bits; use smaller or rounder ones")


class AlignmentGrid:
    """With `traced`, it keeps five bits a cell; otherwise only the latest row.

    `extra` is the most that patches add to any path.
    """

    def __init__(
        self, problem: Problem, traced: bool = False, x_drop: int = _rows.NO_DROP, extra: int = 0
    ) -> None:
        self.problem, units = problem, problem.scoring.units
        (rows, columns), (low, high) = problem.shape, problem.band
        dtype = score_type((rows + columns + 4 * LANES) * units.largest + extra + x_drop)
        self.unreachable = unreachable = -(_HIGHEST[dtype] + 1) // 4
        self._rules = _rows.Rules(
            units.gap_open, units.gap_extend, unreachable, problem.starts, problem.ends,
            columns, low, high, x_drop, units.gain,
        )  # fmt: skip
        arrays = aligned_zeros((len(units.table) + 2, (columns // LANES + 3) * LANES), dtype)
        self._profile, self.best, self.down = arrays[:-2], arrays[-2], arrays[-1]
        blocks = problem.widest_row // LANES + 1
        self._moves = (
            np.empty((rows + 1, blocks, _rows.KINDS_OF_MOVE), np.uint16) if traced else _NO_MOVES
        )
        self._state = np.zeros(HIGHEST + 1, np.int64)
        _rows.start_rows(
            problem.second, units.table, self._rules, problem.gap_before, arrays, self._state
        )

    @property
    def row(self) -> int:
        return int(self._state[ROW])

    def fill(self, last_row: int | None = None, patches: Int64s | None = None) -> "AlignmentGrid":
        """Go on to a row, by default the last. `patches` are (i, j, score), in order."""
        problem, state = self.problem, self._state
        last_row = len(problem.first) if last_row is None else last_row
        if patches is None:
            patches = np.full((len(problem.barred), 3), self.unreachable)
            patches[:, :2] = problem.barred
        at_once = 1 + _CELLS_BETWEEN_PULSES // problem.widest_row
        while state[ROW] < last_row and state[LEFT] <= state[RIGHT]:
            problem.pulse()
            ahead = patches[patches[:, 0] > state[ROW]] if len(patches) else patches
            _rows.fill_rows(
                problem.first, self._profile, ahead, self._rules,
                self.best, self.down, self._moves, _NO_LEFTS, state,
                min(last_row, int(state[ROW]) + at_once),
            )  # fmt: skip
        return self

    def latest_row(self) -> tuple[Scores, Scores]:
        """Its best scores, and those with one more letter of the first sequence against a gap."""
        both = np.stack([self.best, self.down])[:, : len(self.problem.second) + 1].astype(np.int64)
        both[:, : self._state[LEFT]] = self.unreachable
        return both[0], both[1]

    def end(self) -> tuple[int, tuple[int, int]]:
        """Once it is filled: the best score, in units, and the cell that has it."""
        state, ends, (rows, columns) = self._state.tolist(), self.problem.ends, self.problem.shape
        found = [(state[SCORE], (state[END_ROW], state[END_COLUMN]))]
        if not ends & _rows.ANYWHERE and state[ROW] == rows:
            leftmost = state[LEFT] if ends & _rows.FREE_SECOND else columns
            column = columns - int(self.best[leftmost : columns + 1][::-1].argmax())
            found.insert(0, (int(self.best[column]), (rows, column)))
        return max(found, key=lambda end: end[0])

    def diagonals_used(self) -> tuple[int, int]:
        return int(self._state[LOWEST]), int(self._state[HIGHEST])

    def path(self, end: tuple[int, int] | None = None) -> AlignmentPath:
        """The best path, or the steps of the best one to a given cell."""
        score, best_end = self.end()
        end = end or best_end
        steps = np.empty(sum(end), np.uint8)
        following = _rows.ONLY_FIRST if self.problem.gap_after else _rows.BOTH
        row, column, first = _rows.trace_back(
            self._moves, _NO_LEFTS, self._rules, *end, following, steps
        )
        return AlignmentPath(self.problem.scoring.units.real(score), (row, column), steps[first:])
