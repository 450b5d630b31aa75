"""An index of where earlier copies end, so that a copy's best way in is found without trying all.

Both solvers first try the last few. That is enough between relatives, but inside a long copy, an
unrelated stretch or a repeat, nothing rules out the rest. The index is a tree over the diagonals.
Each node keeps the best that any end under it offers, and is skipped if even that falls short.

In a long repeat, countless ways are within a few bits of each other and little can be skipped. So
each search earns some steps, and is cut short with its best so far when none are left.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Int32s, Int64s
from .._core.jit import helper
from ._costs import Costs, gap_cost, length_cost, place_cost

TRIED_FIRST = 48
NONE_LEFT = -1
STEPS_LEFT, CUT_SHORT = range(2)
# With no more ends than this, no search is ever cut short.
ALWAYS_EXACT = 32_000

_FAN_OUT = 8
_STEPS_A_SEARCH, _SPARE_STEPS = 30, 10_000_000  # a step opens one node
_NODE, _BOUND = range(2)
_ROW_BITS, _NO_BOUND = 28, 1 << 62
# Of the ends under a node: the latest row plus 1, so 0 if there is none; the range of diagonals;
# the most bits saved, also less 2 a base; the last position; the least end allowed to the next.
_ROW, _LOW, _HIGH, _SAVED, _SAVED_FROM_START, _END, _NEXT_END = range(7)


class Ends(NamedTuple):
    """Node n has the children 8n + 1 to 8n + 8."""

    nodes: Int32s
    leaf_of: Int32s  # each row's node
    stack: Int64s
    credit: Int64s


class Solution(NamedTuple):
    """If a search was cut short, the graph may have a lighter script than this."""

    weight: int
    copies: Int32s
    is_cut_short: bool


class Wanted(NamedTuple):
    """A copy that may be shortened to `least_length`, after an end from `earliest` on."""

    start: int
    end: int
    diagonal: int
    least_length: int
    earliest: int
    source_length: int


def empty_index(diagonals: Int32s | Int64s, patiently: bool = False) -> Ends:
    """Be patient where a search that is cut short means a refusal."""
    first_leaf, width = 0, 1
    while width < len(diagonals):
        first_leaf, width = first_leaf + width, _FAN_OUT * width
    leaf_of = np.empty(len(diagonals), np.int32)
    leaf_of[np.argsort(diagonals, kind="stable")] = first_leaf + np.arange(len(diagonals))
    nodes = np.zeros((first_leaf + len(diagonals), 8), np.int32)
    spare = _SPARE_STEPS * (10 if patiently else 1)
    credit = np.array([spare if len(diagonals) > ALWAYS_EXACT else _NO_BOUND, 0])
    return Ends(nodes, leaf_of, np.empty((_FAN_OUT * width.bit_length(), 2), np.int64), credit)


@helper
def add_end(index: Ends, row: int, end: int, diagonal: int, saved: int, next_end: int) -> None:
    """Rows are added in order."""
    nodes, node = index.nodes, index.leaf_of[row]
    while node >= 0:
        own = nodes[node]
        if own[_ROW]:
            own[_LOW], own[_HIGH] = min(own[_LOW], diagonal), max(own[_HIGH], diagonal)
            own[_SAVED], own[_END] = max(own[_SAVED], saved), max(own[_END], end)
            own[_SAVED_FROM_START] = max(own[_SAVED_FROM_START], saved - 2 * end)
            own[_NEXT_END] = min(own[_NEXT_END], next_end)
        else:
            own[_LOW], own[_HIGH], own[_SAVED], own[_END] = diagonal, diagonal, saved, end
            own[_SAVED_FROM_START], own[_NEXT_END] = saved - 2 * end, next_end
        own[_ROW] = row + 1
        node = (node - 1) // _FAN_OUT


@helper
def begin_search(index: Ends) -> int:
    """Return the height of the stack, which holds the root."""
    index.stack[0, _NODE], index.stack[0, _BOUND] = 0, _NO_BOUND
    index.credit[STEPS_LEFT] += _STEPS_A_SEARCH
    return 1


@helper
def next_candidate(
    index: Ends, height: int, wanted: Wanted, costs: Costs, best: int, row: int
) -> tuple[int, int]:
    """Find an end that may save more than `best`, or as much if it is later than `row`.

    Return the height of the stack, and that end's row. The most promising nodes come first.
    """
    nodes, stack, credit = index.nodes, index.stack, index.credit
    to_beat = (best << _ROW_BITS) + row + 1
    while height:
        height -= 1
        node, first = stack[height, _NODE], height
        if stack[height, _BOUND] <= to_beat:
            continue
        if _FAN_OUT * node + 1 >= len(nodes):
            return height, nodes[node, _ROW] - 1
        if credit[STEPS_LEFT] < 0:
            credit[CUT_SHORT] = 1
            break
        credit[STEPS_LEFT] -= 1
        for child in range(_FAN_OUT * node + 1, min(_FAN_OUT * (node + 1) + 1, len(nodes))):
            bound = _bound(nodes[child], wanted, costs)
            if bound > to_beat:
                place, height = height, height + 1
                while place > first and stack[place - 1, _BOUND] > bound:
                    stack[place, _NODE] = stack[place - 1, _NODE]
                    stack[place, _BOUND] = stack[place - 1, _BOUND]
                    place -= 1
                stack[place, _NODE], stack[place, _BOUND] = child, bound
    return 0, NONE_LEFT


@helper
def _bound(own: Int32s, wanted: Wanted, costs: Costs) -> int:
    """The most that can be saved through a node, with its latest row in the low bits."""
    start, end, diagonal = wanted.start, wanted.end, wanted.diagonal
    if not own[_ROW] or own[_NEXT_END] > end or own[_END] < wanted.earliest:
        return -_NO_BOUND
    gap, nearest = max(0, start - own[_END]), min(max(diagonal, own[_LOW]), own[_HIGH])
    most_saved = (
        min(own[_SAVED] + 2 * (end - start), own[_SAVED_FROM_START] + 2 * end)
        + 2 * gap
        - gap_cost(costs, gap, max(0, diagonal - nearest))
        - length_cost(costs, max(min(end - own[_END], end - start), wanted.least_length))
        - place_cost(costs, start, diagonal, nearest, wanted.source_length)
    )
    return int((most_saved << _ROW_BITS) + own[_ROW])
