"""The pass of `_compact.py` under `w2`, for 16 sources at once, with the same scripts.

This is where a tree's time goes. The costs are those of `_costs.py`, written again for vectors.
"""

from typing import Any

import numpy as np

from .._core.jit import helper, kernel
from .._core.lanes import (
    LANES,
    MAX_EXACT,
    absolute,
    aligned_zeros,
    any_lane,
    bit_length,
    lanes_like,
    load,
    maximum,
    store,
    where,
)
from ..factors._table import DIAGONAL, END, START, Integers
from ._choices import Graph
from ._compact import FROM_START, MAX_SAVED, NEXT_END, PREVIOUS, SAVED, STATE_FIELDS
from ._costs import W2, Costs
from ._ends import ALWAYS_EXACT

_UNREACHED = -10_000  # lower than any real saving, and far from overflowing 16 bits

# No value in the sweep exceeds four times the longest sequence: a saving plus one copy's gain.
_LONGEST_FOR_16_BITS = 8_000
MAX_ROWS = ALWAYS_EXACT  # which also fits 16 bits


def can_sweep(graph: Graph, costs: Costs, longest: int) -> bool:
    return graph == "compact" and costs.weight == W2 and 2 * longest <= MAX_EXACT


def lane_type(longest: int) -> type[np.integer]:
    """Half the width takes half the instructions, and rRNA genes always fit."""
    return np.int16 if longest <= _LONGEST_FOR_16_BITS else np.int32


def new_state(rows: int, dtype: type[np.integer]) -> Integers:
    return aligned_zeros((rows + 1, STATE_FIELDS, LANES), dtype)


@kernel
def sweep(
    factors: Integers,
    found: Integers,
    source_lengths: Integers,
    column: int,
    target_length: int,
    min_length: int,
    costs: Costs,
    state: Integers,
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
    factors: Integers,
    column: int,
    rows: Any,
    last_diagonal: Any,
    target_length: int,
    min_length: int,
    flag: int,
    k: int,
    state: Integers,
) -> None:
    total = 0 - _insertion_overhead(lanes_like(rows, target_length), flag, k)
    last = lanes_like(rows, FROM_START)
    most_saved = lanes_like(rows, _UNREACHED)
    row = 0
    while any_lane(rows > row):
        exists = rows > row
        start = load(factors, (row, START, column))
        end = load(factors, (row, END, column))
        diagonal = load(factors, (row, DIAGONAL, column))

        length = end - start
        whole_copy = 2 * length - 2 * flag - k * bit_length(length)
        saved = whole_copy - k * _bits(diagonal) - _insertion_overhead(start, flag, k)
        previous, least_end = lanes_like(rows, FROM_START), lanes_like(rows, 0)
        most_gain = whole_copy - k
        for earlier in range(row - 1, -1, -1):
            at_best = load(state, (earlier, MAX_SAVED, 0)) + most_gain
            if not any_lane(exists & (at_best > saved)):
                break
            # After the earlier factor comes either an insertion and the whole copy, or a copy
            # reduced to the room that is left. So only one of the two lengths has to be priced.
            room = end - load(factors, (earlier, END, column))
            inserts = room > length
            priced = bit_length(where(inserts, room - length, maximum(room, min_length)))
            if not flag:  # then an insertion's length is free
                priced = where(inserts, 0, priced)
            shift = diagonal - load(factors, (earlier, DIAGONAL, column))
            gain = where(inserts, whole_copy - flag, room + room - 2 * flag)
            through = load(state, (earlier, SAVED, 0)) + gain - k * (priced + _bits(shift))
            next_end = load(state, (earlier, NEXT_END, 0))
            better = (through > saved) & (end >= next_end)
            saved = where(better, through, saved)
            previous = where(better, earlier, previous)
            least_end = where(better, next_end, least_end)

        saved = where(exists, saved, _UNREACHED)
        most_saved = maximum(most_saved, saved)
        store(state, (row, SAVED, 0), saved)
        store(state, (row, MAX_SAVED, 0), most_saved)
        store(state, (row, PREVIOUS, 0), previous)
        least_end = maximum(start + min_length, least_end)
        store(state, (row, NEXT_END, 0), maximum(end + 1, least_end + min_length))

        closing = flag + k * _bits(last_diagonal - diagonal)
        finished = saved - closing - _insertion_overhead(target_length - end, flag, k)
        last = where(finished > total, row, last)
        total = maximum(total, finished)
        row += 1
    store(state, (len(state) - 1, SAVED, 0), total)
    store(state, (len(state) - 1, PREVIOUS, 0), last)


@helper
def _bits(value: Any) -> Any:
    return bit_length(maximum(absolute(value), 1))


@helper
def _insertion_overhead(length: Any, flag: int, k: int) -> Any:
    return (length > 0) & (flag + flag * k * bit_length(length))
