"""The dynamic-programming grid of one problem: the arrays that the kernels of `_rows.py` fill."""

import numpy as np

from ..._core.arrays import Int64s
from ..._core.errors import TransdistError
from ..._core.lanes import LANES, aligned_zeros
from . import _rows
from ._problem import AlignmentPath, Problem
from ._rows import (
    END_COLUMN,
    END_ROW,
    HIGHEST_DIAGONAL,
    LEFT,
    LOWEST_DIAGONAL,
    RIGHT,
    ROW,
    SCORE,
    Scores,
)

_CELLS_BETWEEN_STOP_CHECKS = 200_000_000
_HIGHEST_OF_TYPE: dict[type[np.signedinteger], int] = {np.int32: 2**31 - 1, np.int64: 2**63 - 1}
# An empty array tells the kernels not to keep it.
_NO_MOVES = np.zeros((0, 0, _rows.KINDS_OF_MOVE), np.uint16)
_NO_LEFTS = np.zeros(0, np.int32)


def table_bytes(problem: Problem) -> int:
    """Return the size of the table of moves from which a path is traced."""
    blocks = (len(problem.first) + 1) * (problem.widest_row // LANES + 1)
    return blocks * _rows.KINDS_OF_MOVE * _NO_MOVES.itemsize


def score_type(reach: int) -> type[np.signedinteger]:
    """Return the narrowest integer type for scores that lie within `reach` of 0.

    It leaves room below them, since two unreachable scores must still add up safely.
    """
    for dtype, highest in _HIGHEST_OF_TYPE.items():
        if reach < highest // 16:
            return dtype
    raise TransdistError("these scores add up beyond 64 bits; use smaller or rounder ones")


class AlignmentGrid:
    """The grid of one problem, which is filled row by row.

    With `traced`, it keeps five bits a cell for the traceback. Otherwise it keeps only the latest
    row, and can give a score but no path. `extra` is the most that patches add to any path, for
    which the type of the scores must have room.
    """

    def __init__(
        self, problem: Problem, traced: bool = False, x_drop: int = _rows.NO_DROP, extra: int = 0
    ) -> None:
        self.problem = problem
        scaled = problem.scoring.scaled
        rows, columns = problem.shape
        most_steps = rows + columns + 4 * LANES  # with the lanes that run past a row's end
        dtype = score_type(most_steps * scaled.largest + extra + x_drop)
        self.unreachable = -(_HIGHEST_OF_TYPE[dtype] + 1) // 4
        self._rules = _rows.FillRules(
            gap_open=scaled.gap_open,
            gap_extend=scaled.gap_extend,
            unreachable=self.unreachable,
            starts=problem.starts,
            ends=problem.ends,
            columns=columns,
            low=problem.band[0],
            high=problem.band[1],
            x_drop=x_drop,
            max_gain=scaled.max_gain,
        )
        scores = aligned_zeros(_rows.score_array_shape(len(scaled.table), columns), dtype)
        self._profile = scores[:-2]
        self.best = scores[-2]
        self.down = scores[-1]
        self._moves = _NO_MOVES
        if traced:
            blocks = problem.widest_row // LANES + 1
            self._moves = np.empty((rows + 1, blocks, _rows.KINDS_OF_MOVE), np.uint16)
        self._state = np.zeros(_rows.STATE_SIZE, np.int64)
        _rows.start_rows(
            problem.second, scaled.table, self._rules, problem.gap_before, scores, self._state
        )

    @property
    def row(self) -> int:
        """The latest row that was filled."""
        return int(self._state[ROW])

    def fill(self, last_row: int | None = None, patches: Int64s | None = None) -> "AlignmentGrid":
        """Fill up to a row, by default the last, and return the grid.

        `patches` are rows of (i, j, score), in order, that replace the scores of single pairs. By
        default they rule out the barred pairs.
        """
        problem = self.problem
        state = self._state
        if last_row is None:
            last_row = len(problem.first)
        if patches is None:
            patches = np.full((len(problem.barred), 3), self.unreachable)
            patches[:, :2] = problem.barred
        rows_at_once = 1 + _CELLS_BETWEEN_STOP_CHECKS // problem.widest_row
        while state[ROW] < last_row and state[LEFT] <= state[RIGHT]:
            problem.check_stop()
            patches_ahead = patches[patches[:, 0] > state[ROW]] if len(patches) else patches
            _rows.fill_rows(
                problem.first,
                self._profile,
                patches_ahead,
                self._rules,
                self.best,
                self.down,
                self._moves,
                _NO_LEFTS,
                state,
                min(last_row, int(state[ROW]) + rows_at_once),
            )
        return self

    def latest_row(self) -> tuple[Scores, Scores]:
        """Return `best` and `down` of the latest row, as `fill_rows` describes them."""
        both = np.stack([self.best, self.down])[:, : len(self.problem.second) + 1].astype(np.int64)
        both[:, : self._state[LEFT]] = self.unreachable
        return both[0], both[1]

    def end(self) -> tuple[int, tuple[int, int]]:
        """Return the best scaled score of the filled grid, and the cell that has it."""
        state = self._state.tolist()
        ends = self.problem.ends
        rows, columns = self.problem.shape
        if not ends & _rows.ANYWHERE and state[ROW] == rows:
            # The kernel does not look for ends along the last row. In a tie, the rightmost wins.
            leftmost = state[LEFT] if ends & _rows.FREE_SECOND else columns
            column = columns - int(self.best[leftmost : columns + 1][::-1].argmax())
            score = int(self.best[column])
            if score >= state[SCORE]:
                return score, (rows, column)
        return state[SCORE], (state[END_ROW], state[END_COLUMN])

    def diagonals_used(self) -> tuple[int, int]:
        """Return the lowest and the highest diagonal that the X-drop left in play."""
        return int(self._state[LOWEST_DIAGONAL]), int(self._state[HIGHEST_DIAGONAL])

    def path(self, end: tuple[int, int] | None = None) -> AlignmentPath:
        """Return the best path, or the steps of the best one to a given cell."""
        score, best_end = self.end()
        end = end or best_end
        steps = np.empty(sum(end), np.uint8)
        step_after = _rows.ONLY_FIRST if self.problem.gap_after else _rows.BOTH
        row, column, first_step = _rows.trace_back(
            self._moves, _NO_LEFTS, self._rules, *end, step_after, steps
        )
        real_score = self.problem.scoring.scaled.real_score(score)
        return AlignmentPath(real_score, (row, column), steps[first_step:])
