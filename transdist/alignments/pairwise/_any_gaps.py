"""Gaps of any cost (Waterman, Smith and Beyer 1976), which take cubic time.

A gap never follows another in the same sequence, so each is charged whole, whatever the costs.
"""

import numpy as np

from ..._core.arrays import Flags, Floats
from ..._core.errors import TransdistError
from ..._core.jit import kernel, unsigned
from .._scoring import as_number
from ._problem import AlignmentPath, Problem
from ._rows import ANYWHERE, BOTH, FREE_FIRST, FREE_SECOND, ONLY_FIRST, ONLY_SECOND

MAX_STEPS = 10**10  # two sequences of 2,150 letters


def steps_needed(rows: int, columns: int) -> int:
    return rows * columns * (rows + columns) // 2


def too_many_steps_error(what: str, steps: int) -> TransdistError:
    return TransdistError(
        f"with gap costs that are not affine, {what} takes {steps:.1e} steps, and the limit is "
        f"{MAX_STEPS:.0e}; use affine ones, with an opening that costs at least an extension"
    )


def path_with_any_gaps(problem: Problem) -> AlignmentPath:
    rows, columns = problem.shape
    steps = steps_needed(rows, columns)
    if steps > MAX_STEPS:
        raise too_many_steps_error(f"aligning {rows:,} with {columns:,} letters", steps)
    costs = problem.scoring.costs_up_to(max(rows, columns))
    diagonals = np.arange(columns + 1) - np.arange(rows + 1)[:, np.newaxis]
    in_band = (diagonals >= problem.band[0]) & (diagonals <= problem.band[1])
    is_start = _border_cells(problem.starts, in_band, side=0)

    # scores[step, i, j] is the best of a cell if that step reaches it. A start counts as a pair.
    scores = np.full((3, rows + 1, columns + 1), -np.inf)
    for row in range(rows + 1):
        problem.check_stop()
        paired = scores[BOTH, row]
        if row:
            pairs = problem.scoring.table[problem.first[row - 1], problem.second]
            paired[1:] = scores[:, row - 1, :-1].max(axis=0) + pairs
            paired[problem.barred[problem.barred[:, 0] == row, 1]] = -np.inf
        paired[is_start[row]] = paired[is_start[row]].clip(0)
        left, right = np.flatnonzero(in_band[row])[[0, -1]].tolist()
        _fill_gaps(scores, costs, row, left, right)

    is_end = _border_cells(problem.ends, in_band, side=-1)
    at_ends = np.where(is_end, scores.max(axis=0), -np.inf)
    row, column = divmod(int(at_ends.argmax()), columns + 1)
    return _trace_back(scores, costs, is_start, row, column)


def _border_cells(free: int, in_band: Flags, side: int) -> Flags:
    """Mark the cells where a path may start (side 0) or end (side -1)."""
    allowed = np.full(in_band.shape, bool(free & ANYWHERE))
    allowed[side, side] = True
    if free & FREE_FIRST:
        allowed[:, side] = True
    if free & FREE_SECOND:
        allowed[side, :] = True
    allowed &= in_band
    return allowed


@kernel
def _fill_gaps(scores: Floats, costs: Floats, row: int, left: int, right: int) -> None:
    """Write the best score of a gap that ends in each cell of a row, from `left` to `right`.

    It is the maximum, over all lengths, of the score where the gap starts less `costs[length]`.
    """
    down = scores[ONLY_FIRST, row]
    across = scores[ONLY_SECOND, row]
    for start_row in range(row):
        paired = scores[BOTH, start_row]
        sideways = scores[ONLY_SECOND, start_row]
        cost = costs[row - start_row]
        for column in range(unsigned(left), unsigned(right + 1)):
            down[column] = max(down[column], max(paired[column], sideways[column]) - cost)
    for start_column in range(left, right):
        score = max(scores[BOTH, row, start_column], down[start_column])
        by_length = across[start_column:]
        for length in range(unsigned(1), unsigned(right - start_column + 1)):
            by_length[length] = max(by_length[length], score - costs[length])


def _trace_back(
    scores: Floats, costs: Floats, is_start: Flags, row: int, column: int
) -> AlignmentPath:
    """Return the best path that ends in this cell."""
    step = int(scores[:, row, column].argmax())
    total = scores[step, row, column]
    steps: list[int] = []
    while not (step == BOTH and is_start[row, column] and scores[BOTH, row, column] == 0):
        if step == BOTH:
            steps.append(BOTH)
            row -= 1
            column -= 1
            step = int(scores[:, row, column].argmax())
            continue
        origins = scores[:, :row, column] if step == ONLY_FIRST else scores[:, row, :column]
        # arrivals[the step before the gap, the gap's length - 1]
        arrivals = origins[:, ::-1] - costs[1 : origins.shape[1] + 1]
        arrivals[step] = -np.inf
        step_before, length_index = divmod(int(arrivals.argmax()), origins.shape[1])
        length = length_index + 1
        steps += [step] * length
        if step == ONLY_FIRST:
            row -= length
        else:
            column -= length
        step = step_before
    return AlignmentPath(as_number(total), (row, column), np.array(steps[::-1], np.uint8))
