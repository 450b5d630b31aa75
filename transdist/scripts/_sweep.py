"""The lightest script of the compact graph under `w2`, for 16 sources at once.

The sweep works in bits saved: 2 for every base covered so far, less the bits spent. Inserted
bases then cost nothing, so a factor's predecessor is nearly always among the last few, and the
search backwards stops once even the best earlier factor could not beat the one in hand.

The costs are those of `_costs.py`, written again for vectors.
"""

from typing import Any

from .._jit import helper, kernel
from .._lanes import (
    LANES,
    absolute,
    aligned_zeros,
    any_lane,
    bit_length,
    every_lane,
    load,
    maximum,
    store,
    where,
)
from ..factors._table import DIAGONAL, END, FIELDS, START
from ..sequences._encoding import Int32s
from ._costs import Costs

# `state[row, field, lane]`: the most bits saved at the end of this factor, the same over all
# factors up to it, and the factor copied before it.
_SAVED, _MOST_SAVED, _PREVIOUS = range(3)
_FROM_START = -1

_UNREACHED = -(1 << 29)
_NO_FACTOR = -(1 << 30)


def new_state(rows: int) -> Int32s:
    """Room for `rows` factors a lane. The extra last row holds the result."""
    return aligned_zeros(rows + 1, 3, LANES)


def sweep_pair(
    factors: Int32s, source_length: int, target_length: int, min_length: int, costs: Costs
) -> tuple[int, Int32s]:
    """The weight and the copies of one pair's lightest script."""
    table = aligned_zeros(len(factors), FIELDS, LANES)
    table[:, :, 0] = factors
    found, source_lengths = aligned_zeros(LANES), aligned_zeros(LANES)
    found[0], source_lengths[0] = len(factors), source_length
    state = new_state(len(factors))
    sweep(table, found, source_lengths, 0, target_length, min_length, costs, state)
    copies = factors.copy()
    saved, first = trace_back(table, state, 0, copies)
    return 2 * target_length - saved, copies[first:]


@kernel
def sweep(
    factors: Int32s,
    found: Int32s,
    source_lengths: Int32s,
    column: int,
    target_length: int,
    min_length: int,
    costs: Costs,
    state: Int32s,
) -> None:
    """Solve the 16 columns of the factor table that begin at `column`."""
    rows = load(found, (column,))
    last_diagonal = load(source_lengths, (column,)) - target_length
    # The plain coding gets a copy of the loop in which the compiler folds its constants away.
    if costs.flag == 1 and costs.k == 1:
        _sweep(factors, column, rows, last_diagonal, target_length, min_length, 1, 1, state)
    else:
        flag, k = costs.flag, costs.k
        _sweep(factors, column, rows, last_diagonal, target_length, min_length, flag, k, state)


@helper
def _sweep(
    factors: Int32s,
    column: int,
    rows: Any,
    last_diagonal: Any,
    target_length: int,
    min_length: int,
    flag: int,
    k: int,
    state: Int32s,
) -> None:
    total = 0 - _insertion_overhead(every_lane(target_length), flag, k)
    last = every_lane(_FROM_START)
    most_saved = every_lane(_UNREACHED)
    row = 0
    while any_lane(rows > row):
        exists = rows > row
        start = load(factors, (row, START, column))
        end = load(factors, (row, END, column))
        diagonal = load(factors, (row, DIAGONAL, column))

        length = end - start
        whole_copy = 2 * length - 2 * flag - k * bit_length(length)
        saved = whole_copy - k * _bits(diagonal) - _insertion_overhead(start, flag, k)
        previous = every_lane(_FROM_START)
        most_gain = where(exists, whole_copy - k, _NO_FACTOR)
        saved = where(exists, saved, _UNREACHED)
        for earlier in range(row - 1, -1, -1):
            if not any_lane(load(state, (earlier, _MOST_SAVED, 0)) + most_gain > saved):
                break
            # After the earlier factor comes either an insertion and the whole copy, or a copy
            # reduced to the room that is left. So only one of the two lengths has to be priced.
            room = end - load(factors, (earlier, END, column))
            inserts = room > length
            priced = bit_length(where(inserts, room - length, room))
            if not flag:  # then an insertion's length is free
                priced = where(inserts, 0, priced)
            shift = diagonal - load(factors, (earlier, DIAGONAL, column))
            gain = where(inserts, whole_copy - flag, room + room - 2 * flag)
            through = load(state, (earlier, _SAVED, 0)) + gain - k * (priced + _bits(shift))
            better = (through > saved) & (room > min_length - 1)
            saved = where(better, through, saved)
            previous = where(better, earlier, previous)

        saved = where(exists, saved, _UNREACHED)
        most_saved = maximum(most_saved, saved)
        store(state, (row, _SAVED, 0), saved)
        store(state, (row, _MOST_SAVED, 0), most_saved)
        store(state, (row, _PREVIOUS, 0), previous)

        closing = flag + k * _bits(last_diagonal - diagonal)
        finished = saved - closing - _insertion_overhead(target_length - end, flag, k)
        last = where(finished > total, row, last)
        total = maximum(total, finished)
        row += 1
    store(state, (len(state) - 1, _SAVED, 0), total)
    store(state, (len(state) - 1, _PREVIOUS, 0), last)


@helper
def _bits(value: Any) -> Any:
    return bit_length(maximum(absolute(value), 1))


@helper
def _insertion_overhead(length: Any, flag: int, k: int) -> Any:
    return (length > 0) & (flag + flag * k * bit_length(length))


@kernel
def trace_back(factors: Int32s, state: Int32s, column: int, copies: Int32s) -> tuple[int, int]:
    """Write a column's copies at the end of `copies`; return the bits saved and the first row."""
    lane = column % LANES
    first = len(copies)
    row = state[-1, _PREVIOUS, lane]
    while row != _FROM_START:
        previous = state[row, _PREVIOUS, lane]
        covered = factors[previous, END, column] if previous != _FROM_START else 0
        first -= 1
        copies[first, START] = max(factors[row, START, column], covered)
        copies[first, END] = factors[row, END, column]
        copies[first, DIAGONAL] = factors[row, DIAGONAL, column]
        row = previous
    return state[-1, _SAVED, lane], first
