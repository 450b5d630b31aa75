"""The best alignment of two profiles, with affine gaps (Gotoh 1982), 16 cells at a time.

A gap costs half of its opening at each end, and less where other rows already have a gap that opens
or closes there, as in MAFFT (Katoh et al. 2002). It also costs less at a place where some rows of
its own profile end, and nothing where all do. Scores are whole numbers, so that equal ones tie
exactly, and a gap that could lie in several places always takes the same one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Float32s, Int32s
from ..._core.jit import helper, kernel
from ..._core.lanes import (
    LANES,
    lane_bits,
    lanes_like,
    last_lane,
    load,
    load_wide,
    maximum,
    running_maximum,
    shifted,
    store,
    sum_of_two_products,
)
from ._profiles import FILLED, GAP_CLOSES, GAP_OPENS, REACHED

# Every score is a product of a number in the one unit and a number in the other.
_FINE, _COARSE = 128, 64
_LOWEST = -(1 << 29)

# What is known of each column. The first two hold two numbers of 16 bits, one for each base.
_A_AND_C, _G_AND_T, _OPENING, _EXTENSION, _CLOSING, _INSIDE = range(6)
# In the second profile, two of those make way for sums that run along it, and two rows follow.
_BEFORE_GAP, _AFTER_GAP, _BEST, _DOWNWARDS = _OPENING, _CLOSING, 6, 7
# What is kept of each cell, one bit of each, for the way back.
_FROM_ABOVE, _FROM_LEFT, _GOES_ON_UPWARDS, _OPENS_TO_RIGHT = range(4)


class Scores(NamedTuple):
    match: float
    transition: float
    transversion: float
    gap_open: float
    gap_extend: float
    end_gap: float = 0.0  # as a share of what the gap would cost inside


class ProfilePair(NamedTuple):
    """`first` and `second` give each column of a profile its place among the `width` new ones."""

    score: float
    first: Int32s
    second: Int32s
    width: int


def align_profiles(
    first: Float32s, second: Float32s, corridor: Int32s, scores: Scores
) -> ProfilePair:
    blocks = corridor // LANES
    rows = np.zeros((_INSIDE + 1, len(first) + 1), np.int32)
    columns = np.zeros((_DOWNWARDS + 1, (len(second) // LANES + 1) * LANES + 1), np.int32)
    trace = np.empty((int((blocks[1] - blocks[0]).sum()) + len(first) + 1, 4), np.uint16)
    _describe(first, scores, True, rows)
    _describe(second, scores, False, columns)
    score = _fill(rows, columns, columns.view(np.int16), len(second), blocks, trace)
    of_first, of_second = np.empty(len(first), np.int32), np.empty(len(second), np.int32)
    width = _trace_back(trace, blocks, of_first, of_second)
    return ProfilePair(score / (_FINE * _COARSE), of_first, of_second, width)


@kernel
def _describe(profile: Float32s, scores: Scores, as_shares: bool, terms: Int32s) -> None:
    """Place n of `terms` is for the profile's column n - 1, and for a gap after that column.

    One profile gives the shares of its bases, and the other what each base would score.
    """
    for column in range(len(profile)):
        reached = profile[column, REACHED]
        each = 1 / reached
        a, c, g, t = profile[column, 0], profile[column, 1], profile[column, 2], profile[column, 3]
        unit = _FINE * each
        if not as_shares:
            unit = _COARSE * each
            to_purine, to_pyrimidine = scores.transversion * (c + t), scores.transversion * (a + g)
            a, c, g, t = (
                scores.match * a + scores.transition * g + to_purine,
                scores.match * c + scores.transition * t + to_pyrimidine,
                scores.match * g + scores.transition * a + to_purine,
                scores.match * t + scores.transition * c + to_pyrimidine,
            )
        place, half = column + 1, _FINE * scores.gap_open / 2
        terms[_A_AND_C, place] = _whole(a * unit) & 0xFFFF | _whole(c * unit) << 16
        terms[_G_AND_T, place] = _whole(g * unit) & 0xFFFF | _whole(t * unit) << 16
        terms[_OPENING, place] = _whole(half * (1 - profile[column, GAP_OPENS] * each))
        terms[_CLOSING, place] = _whole(half * (1 - profile[column, GAP_CLOSES] * each))
        filled = profile[column, FILLED] * each
        terms[_EXTENSION, place] = _whole(_FINE * scores.gap_extend * filled)
        before = profile[column - 1, REACHED] if column else reached
        terms[_INSIDE, column] = _whole(_COARSE * min(before, reached) / max(before, reached))
    terms[_INSIDE, 0] = terms[_INSIDE, len(profile)] = _whole(_COARSE * scores.end_gap)


@helper
def _whole(number: float) -> int:
    return int(np.rint(number))


@kernel
def _fill(
    rows: Int32s,
    columns: Int32s,
    halves: NDArray[np.int16],
    width: int,
    blocks: Int32s,
    trace: NDArray[np.uint16],
) -> int:
    """Returns the best score. `halves` is `columns`, seen as numbers of 16 bits.

    A gap along a row costs the difference of two running sums, so the best place to open it is a
    running maximum, which the lanes can take together.
    """
    total = 0
    for column in range(columns.shape[1] - 1):
        total += columns[_EXTENSION, column]
        columns[_BEFORE_GAP, column] = total - columns[_OPENING, column + 1]
        columns[_AFTER_GAP, column] += total
        columns[_BEST, column] = columns[_DOWNWARDS, column] = _LOWEST
    columns[_DOWNWARDS, 0] = 0  # the way into the first cell

    lowest, kept = lanes_like(load(columns, (_BEST, 0)), _LOWEST), 0
    for row in range(rows.shape[1]):
        a_and_c, g_and_t, inside = rows[_A_AND_C, row], rows[_G_AND_T, row], rows[_INSIDE, row]
        opening, extension = rows[_OPENING, row], rows[_EXTENSION, row]
        closing, first = rows[_CLOSING, row], blocks[0, row] * LANES
        above_left = best_opening = lowest
        if first:
            above_left = lanes_like(lowest, columns[_BEST, first - 1])
            columns[_BEST, first - 1] = _LOWEST  # it is outside this row's corridor
        for place in range(first, blocks[1, row] * LANES + 1, LANES):
            above, share = load(columns, (_BEST, place)), load(columns, (_INSIDE, place))
            diagonal = (
                shifted(above_left, above)
                + sum_of_two_products(load_wide(halves, (_A_AND_C, 2 * place)), a_and_c)
                + sum_of_two_products(load_wide(halves, (_G_AND_T, 2 * place)), g_and_t)
            )
            opened, longer = above - share * opening, load(columns, (_DOWNWARDS, place))
            downwards = maximum(opened, longer) - share * extension
            closed = downwards - share * closing
            best = maximum(diagonal, closed)

            as_opening = best + load(columns, (_BEFORE_GAP, place)) * inside
            running = maximum(running_maximum(as_opening), best_opening)
            earlier = shifted(best_opening, running)
            from_left = earlier - load(columns, (_AFTER_GAP, place)) * inside

            store(columns, (_DOWNWARDS, place), downwards)
            store(columns, (_BEST, place), maximum(best, from_left))
            trace[kept, _FROM_ABOVE] = lane_bits(closed > diagonal)
            trace[kept, _FROM_LEFT] = lane_bits(from_left > best)
            trace[kept, _GOES_ON_UPWARDS] = lane_bits(longer > opened)
            trace[kept, _OPENS_TO_RIGHT] = lane_bits(as_opening >= earlier)
            above_left, best_opening = above, lanes_like(lowest, last_lane(running))
            kept += 1
        if not row:
            columns[_DOWNWARDS, 0] = _LOWEST
    return int(columns[_BEST, width])


@kernel
def _trace_back(
    trace: NDArray[np.uint16], blocks: Int32s, of_first: Int32s, of_second: Int32s
) -> int:
    """Number the new columns, and return how many there are."""
    row, column, width = len(of_first), len(of_second), 0
    row_end, is_in_gap = len(trace), False
    while row or column:
        offset = row_end - 1 - blocks[1, row]
        if not is_in_gap:
            if _is_set(trace, offset, column, _FROM_LEFT):
                while True:
                    column -= 1
                    of_second[column], width = width, width + 1
                    if not column or _is_set(trace, offset, column, _OPENS_TO_RIGHT):
                        break
                if not row:
                    continue
            is_in_gap = _is_set(trace, offset, column, _FROM_ABOVE)
        if is_in_gap:
            is_in_gap = row > 1 and _is_set(trace, offset, column, _GOES_ON_UPWARDS)
        else:
            column -= 1
            of_second[column] = width
        row_end -= blocks[1, row] - blocks[0, row] + 1
        row -= 1
        of_first[row], width = width, width + 1
    for numbers in (of_first, of_second):
        for own in range(len(numbers)):
            numbers[own] = width - 1 - numbers[own]
    return width


@helper
def _is_set(trace: NDArray[np.uint16], offset: int, column: int, flag: int) -> bool:
    return bool(trace[offset + column // LANES, flag] >> (column % LANES) & 1)
