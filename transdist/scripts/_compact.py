"""The compact graph: its nodes are the maximal factors, shortened where two overlap.

The later of two overlapping factors gives way. If that would leave it under the minimum length,
it keeps exactly that length and the copies before it give way instead, provided that they can.
Each factor keeps only its best way in, so one pass in order of start finds the script.

The pass works in bits saved: 2 for every base covered so far, less the bits spent. Inserted
bases then cost nothing, so a factor's predecessor is nearly always among the last few, and the
search backwards stops once even the best earlier factor could not beat the one in hand.
Where it does not stop soon, `_ends.py` takes over.
"""

import numpy as np

from .._core.arrays import Int32s, Int64s
from .._core.jit import helper, kernel, unsigned
from ..factors._table import COPY_FIELDS, DIAGONAL, END, RUN, START, Integers
from ._costs import Costs, closing_cost, gap_cost, length_cost, place_cost
from ._ends import (
    CUT_SHORT,
    NONE_LEFT,
    TRIED_FIRST,
    Ends,
    Solution,
    Wanted,
    add_end,
    begin_search,
    empty_index,
    next_candidate,
)

# `state[row, field, lane]`, for each factor: the most bits saved at its end; the same over all
# factors up to it; the factor copied before it; and the least end that the next may have.
# An extra last row holds the saving of the whole script, and its last factor.
SAVED, MAX_SAVED, PREVIOUS, NEXT_END = range(4)
STATE_FIELDS = 4
FROM_START = -1
_UNREACHED = -(1 << 50)


def solve_compact(
    factors: Int32s, source_length: int, target_length: int, min_length: int, costs: Costs
) -> Solution:
    state = np.empty((len(factors) + 1, STATE_FIELDS, 1), np.int32)
    index = empty_index(factors[:, DIAGONAL])
    _sweep_one(factors, source_length, target_length, min_length, costs, state[:, :, 0], index)
    copies = np.empty((len(factors), COPY_FIELDS), np.int32)
    saved, first = trace_back(factors[:, :, np.newaxis], 0, state, 0, min_length, costs, copies)
    return Solution(2 * target_length - saved, copies[first:], bool(index.credit[CUT_SHORT]))


@kernel
def _sweep_one(
    factors: Int32s,
    source_length: int,
    target_length: int,
    min_length: int,
    costs: Costs,
    state: Int32s,
    index: Ends,
) -> None:
    last_diagonal, indexed = source_length - target_length, 0
    total, last = _gap_saving(costs, target_length, last_diagonal), FROM_START
    for row in range(len(factors)):
        start, end, diagonal = factors[row, START], factors[row, END], factors[row, DIAGONAL]
        most_gain = 2 * (end - start) - length_cost(costs, end - start)
        saved = most_gain + _gap_saving(costs, start, diagonal)
        saved -= place_cost(costs, start, diagonal, 0, source_length)
        previous = FROM_START
        wanted = Wanted(start, end, diagonal, min_length, 0, source_length)
        earlier = row - 1
        while (
            earlier >= max(0, row - TRIED_FIRST) and state[earlier, MAX_SAVED] + most_gain > saved
        ):
            through = _through(factors, state, earlier, wanted, costs)
            if through > saved:
                saved, previous = through, earlier
            earlier -= 1
        if earlier >= 0 and state[earlier, MAX_SAVED] + most_gain > saved:
            for new in range(indexed, earlier + 1):
                place = factors[new, END], factors[new, DIAGONAL]
                add_end(index, new, place[0], place[1], state[new, SAVED], state[new, NEXT_END])
            indexed = earlier + 1
            saved, previous = _search(factors, state, index, row, wanted, costs, saved, previous)
        least_end = 0 if previous == FROM_START else state[previous, NEXT_END]
        state[row, SAVED], state[row, PREVIOUS] = saved, previous
        state[row, MAX_SAVED] = max(saved, state[row - 1, MAX_SAVED]) if row else saved
        state[row, NEXT_END] = max(end + 1, max(start + min_length, least_end) + min_length)

        shift = last_diagonal - diagonal
        finished = saved + _gap_saving(costs, target_length - end, shift)
        finished -= closing_cost(costs, shift)
        if finished > total:
            total, last = finished, row
    state[-1, SAVED], state[-1, PREVIOUS] = total, last


@helper
def _search(
    factors: Int32s,
    state: Int32s,
    index: Ends,
    row: int,
    wanted: Wanted,
    costs: Costs,
    saved: int,
    previous: int,
) -> tuple[int, int]:
    """Improve on this way in. Of equal ways the latest wins, but none beats the start."""
    latest = row if previous == FROM_START else previous
    # The neighbour's way in is likely to be good, and then rules out most of the index.
    height, earlier = begin_search(index), max(0, state[row - 1, PREVIOUS])
    while earlier != NONE_LEFT:
        through = _through(factors, state, earlier, wanted, costs)
        if through + (earlier > latest) > saved:
            saved, previous, latest = through, earlier, earlier
        height, earlier = next_candidate(index, height, wanted, costs, saved, latest)
    return saved, previous


@helper
def _through(factors: Int32s, state: Int32s, earlier: int, wanted: Wanted, costs: Costs) -> int:
    """The bits saved at the end of the wanted factor, if it follows this earlier one."""
    start, end, diagonal, min_length, _, source_length = wanted
    if end < state[earlier, NEXT_END]:
        return _UNREACHED
    room, before = end - factors[earlier, END], factors[earlier, DIAGONAL]
    covered = min(room, end - start)
    length = max(covered, min_length)
    return int(
        state[earlier, SAVED]
        + _gap_saving(costs, room - covered, diagonal - before)
        + 2 * covered
        - length_cost(costs, length)
        - place_cost(costs, end - length, diagonal, before, source_length)
    )


@helper
def _gap_saving(costs: Costs, length: int, shift: int) -> int:
    return 2 * length - gap_cost(costs, length, shift)


@kernel
def trace_back(
    factors: Integers,
    column: int,
    state: Integers,
    lane: int,
    min_length: int,
    costs: Costs,
    copies: Int32s,
) -> tuple[int, int]:
    """Write a column's copies at the end of `copies`; return the bits saved and the first row."""
    first, across, within = len(copies), unsigned(column), unsigned(lane)
    saved, row = state[-1, SAVED, within], state[-1, PREVIOUS, within]
    next_start = end = factors[row, END, across] if row > FROM_START else 0
    while row > FROM_START:
        previous, diagonal = state[row, PREVIOUS, within], factors[row, DIAGONAL, across]
        covered = factors[previous, END, across] if previous > FROM_START else 0
        start = min(max(factors[row, START, across], covered), end - min_length)
        if next_start < end:  # it gives way, after which it may take fewer bits to write
            saved += _copy_cost(costs, start, end, diagonal)
            start, end = min(start, next_start - min_length), next_start
            saved -= _copy_cost(costs, start, end, diagonal)
        first -= 1
        copy = unsigned(first)
        copies[copy, START], copies[copy, END], copies[copy, DIAGONAL] = start, end, diagonal
        copies[copy, RUN] = row
        row, next_start, end = previous, start, covered
    return saved, first


@helper
def _copy_cost(costs: Costs, start: int, end: int, diagonal: int) -> int:
    """Up to a constant, which drops out when two stretches of one factor are compared."""
    return length_cost(costs, end - start) + place_cost(costs, start, diagonal, 0, 0)


def compact_size(factors: Int32s, min_length: int) -> tuple[int, int]:
    """The nodes, a and z included, and the arcs.

    An arc joins f to g if f starts and ends before g does, and there is room for both to keep
    the minimum length.
    """
    start, end = factors[:, START].astype(np.int64), factors[:, END].astype(np.int64)
    latest_start = np.minimum(start - 1, end - 2 * min_length)
    early_enough = np.searchsorted(start, latest_start, side="right")
    by_end = np.argsort(end)
    inner_arcs = _count_arcs(by_end, end, early_enough, np.zeros(len(factors) + 1, np.int64))
    return len(factors) + 2, inner_arcs + 2 * len(factors) + 1


@kernel
def _count_arcs(by_end: Int64s, end: Int64s, early_enough: Int64s, ended: Int64s) -> int:
    """For each factor, count those of the first `early_enough` rows that end before it does.

    `ended` is a Fenwick tree over the rows.
    """
    arcs = entered = 0
    for row in by_end:
        while end[by_end[entered]] < end[row]:
            node = by_end[entered] + 1
            while node < len(ended):
                ended[node] += 1
                node += node & -node
            entered += 1
        node = early_enough[row]
        while node > 0:
            arcs += ended[node]
            node -= node & -node
    return arcs
