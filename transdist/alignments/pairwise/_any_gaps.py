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


def refusal(what: str, steps: int) -> TransdistError:
    return TransdistError(
        f"with gap costs that are not affine, {what} takes {steps:.1e} steps, and the limit is "
        f"{MAX_STEPS:.0e}; use affine ones, with an opening that costs at least an extension"
    )


def path_with_any_gaps(problem: Problem) -> AlignmentPath:
    rows, columns = problem.shape
    if (steps := steps_needed(rows, columns)) > MAX_STEPS:
        raise refusal(f"aligning {rows:,} with {columns:,} letters", steps)
    costs = problem.scoring.costs_up_to(max(rows, columns))
    diagonals = np.arange(columns + 1) - np.arange(rows + 1)[:, np.newaxis]
    in_band = (diagonals >= problem.band[0]) & (diagonals <= problem.band[1])
    is_start = _border(problem.starts, in_band, 0)

    # The best score of each cell by the step that reaches it. A start counts as a pair.
    scores = np.full((3, rows + 1, columns + 1), -np.inf)
    for row in range(rows + 1):
        problem.pulse()
        paired = scores[BOTH, row]
        if row:
            pairs = problem.scoring.table[problem.first[row - 1], problem.second]
            paired[1:] = scores[:, row - 1, :-1].max(axis=0) + pairs
            paired[problem.barred[problem.barred[:, 0] == row, 1]] = -np.inf
        paired[is_start[row]] = paired[is_start[row]].clip(0)
        _fill_gaps(scores, costs, row, *np.flatnonzero(in_band[row])[[0, -1]].tolist())

    at_ends = np.where(_border(problem.ends, in_band, -1), scores.max(axis=0), -np.inf)
    row, column = divmod(int(at_ends.argmax()), columns + 1)
    return _trace_back(scores, costs, is_start, row, column)


def _border(free: int, in_band: Flags, side: int) -> Flags:
    """The cells where a path may start (side 0) or end (side -1)."""
    allowed = np.full(in_band.shape, bool(free & ANYWHERE))
    allowed[side, side] = True
    allowed[:, side] |= bool(free & FREE_FIRST)
    allowed[side] |= bool(free & FREE_SECOND)
    allowed &= in_band
    return allowed


@kernel
def _fill_gaps(scores: Floats, costs: Floats, row: int, left: int, right: int) -> None:
    down, across = scores[ONLY_FIRST, row], scores[ONLY_SECOND, row]
    for earlier in range(row):
        paired, sideways = scores[BOTH, earlier], scores[ONLY_SECOND, earlier]
        cost = costs[row - earlier]
        for column in range(unsigned(left), unsigned(right + 1)):
            down[column] = max(down[column], max(paired[column], sideways[column]) - cost)
    for earlier in range(left, right):
        score, later = max(scores[BOTH, row, earlier], down[earlier]), across[earlier:]
        for length in range(unsigned(1), unsigned(right - earlier + 1)):
            later[length] = max(later[length], score - costs[length])


def _trace_back(
    scores: Floats, costs: Floats, is_start: Flags, row: int, column: int
) -> AlignmentPath:
    step = int(scores[:, row, column].argmax())
    total, steps = scores[step, row, column], list[int]()
    while not (step == BOTH and is_start[row, column] and scores[BOTH, row, column] == 0):
        if step == BOTH:
            steps.append(BOTH)
            row, column = row - 1, column - 1
            step = int(scores[:, row, column].argmax())
            continue
        origins = scores[:, :row, column] if step == ONLY_FIRST else scores[:, row, :column]
        arrivals = origins[:, ::-1] - costs[1 : origins.shape[1] + 1]
        arrivals[step] = -np.inf
        before, shortest = divmod(int(arrivals.argmax()), origins.shape[1])
        steps += [step] * (shortest + 1)
        row -= (shortest + 1) * (step == ONLY_FIRST)
        column -= (shortest + 1) * (step == ONLY_SECOND)
        step = before
    return AlignmentPath(as_number(total), (row, column), np.array(steps[::-1], np.uint8))
