"""An index of where earlier copies end, to find a copy's best predecessor without trying all.

Both solvers, `_compact.py` and `_points.py`, first try the last few ends. That is enough between
relatives, but inside a long copy, an unrelated stretch or a repeat, nothing rules out the rest. The
index is a tree over the diagonals, searched by branch and bound. Each node keeps the best that any
end under it offers, and is skipped if even that falls short.

In a long repeat, countless predecessors are within a few bits of each other and little can be
skipped. So the searches share a budget of steps, to which each adds a few. When it is used up, a
search is cut short and keeps its best so far.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Int32s, Int64s
from .._core.jit import helper
from ._costs import Costs, gap_cost, length_cost, position_cost

TRIED_FIRST = 48  # the latest ends, which a solver tries before it asks the index
ALWAYS_EXACT = 32_000  # with no more ends than this, no search is ever cut short
NONE_LEFT = -1  # what `next_candidate` returns for a row when the search is over

# The two entries of `EndIndex.budget`. A step opens one node.
STEPS_LEFT = 0
CUT_SHORT = 1  # is 1 once any search was cut short

_STEPS_PER_SEARCH = 30  # that each search adds to the budget
_SPARE_STEPS = 10_000_000  # that the budget starts with
_PATIENCE = 10  # times as many spare steps, if the pair is refused once they run out

_FAN_OUT = 8  # the children of a node
_ROW_BITS = 28  # the low bits of a bound, which hold a row so that a later end wins a tie
_INFINITY = 1 << 62

# The fields of an entry of `EndIndex.stack`.
_NODE = 0
_BOUND = 1

# The fields of a node, which sum up the ends under it.
_LATEST_ROW = 0  # plus 1, so it is 0 if there is no end yet
_MIN_DIAGONAL = 1
_MAX_DIAGONAL = 2
_MAX_SAVED = 3
_MAX_SAVED_LESS_BASES = 4  # of the bits saved less 2 a base, which is minus the bits spent
_MAX_END = 5
_LEAST_NEXT_END = 6  # the least end that any of them allows to the next copy
_NODE_FIELDS = 8  # with one to spare, a node takes 32 bytes


class EndIndex(NamedTuple):
    """A tree whose leaves are the ends, by diagonal. Node n has the children 8n + 1 to 8n + 8."""

    nodes: Int32s  # [node, field]
    leaf_of_row: Int32s
    stack: Int64s  # the nodes that the current search has yet to open
    budget: Int64s


class Solution(NamedTuple):
    """The script that a solver found. If a search was cut short, the graph may have a lighter."""

    weight: int
    copies: Int32s  # [copy, (start, end, diagonal, run)]
    is_cut_short: bool


class NextCopy(NamedTuple):
    """The copy for which a predecessor is sought."""

    start: int
    end: int
    diagonal: int
    least_length: int  # to which it may be shortened
    earliest_end: int  # that the predecessor may have
    source_length: int


def empty_index(diagonals: Int32s | Int64s, patiently: bool = False) -> EndIndex:
    """Return an index with a leaf for an end on each of these diagonals, and no end added yet.

    `patiently` gives it a larger budget, for a caller that refuses the pair if that runs out.
    """
    end_count = len(diagonals)
    first_leaf = 0
    level_width = 1
    while level_width < end_count:
        first_leaf += level_width
        level_width *= _FAN_OUT
    leaf_of_row = np.empty(end_count, np.int32)
    leaf_of_row[np.argsort(diagonals, kind="stable")] = first_leaf + np.arange(end_count)

    if end_count <= ALWAYS_EXACT:
        steps = _INFINITY
    elif patiently:
        steps = _PATIENCE * _SPARE_STEPS
    else:
        steps = _SPARE_STEPS
    return EndIndex(
        nodes=np.zeros((first_leaf + end_count, _NODE_FIELDS), np.int32),
        leaf_of_row=leaf_of_row,
        stack=np.empty((_FAN_OUT * level_width.bit_length(), 2), np.int64),
        budget=np.array([steps, 0]),
    )


@helper
def add_end(
    index: EndIndex, row: int, end: int, diagonal: int, saved: int, least_next_end: int
) -> None:
    """Enter an end in its leaf and in every node above it. Rows must be added in order."""
    nodes = index.nodes
    node = index.leaf_of_row[row]
    while node >= 0:
        summary = nodes[node]
        if summary[_LATEST_ROW]:
            summary[_MIN_DIAGONAL] = min(summary[_MIN_DIAGONAL], diagonal)
            summary[_MAX_DIAGONAL] = max(summary[_MAX_DIAGONAL], diagonal)
            summary[_MAX_SAVED] = max(summary[_MAX_SAVED], saved)
            summary[_MAX_END] = max(summary[_MAX_END], end)
            summary[_MAX_SAVED_LESS_BASES] = max(summary[_MAX_SAVED_LESS_BASES], saved - 2 * end)
            summary[_LEAST_NEXT_END] = min(summary[_LEAST_NEXT_END], least_next_end)
        else:
            summary[_MIN_DIAGONAL] = diagonal
            summary[_MAX_DIAGONAL] = diagonal
            summary[_MAX_SAVED] = saved
            summary[_MAX_END] = end
            summary[_MAX_SAVED_LESS_BASES] = saved - 2 * end
            summary[_LEAST_NEXT_END] = least_next_end
        summary[_LATEST_ROW] = row + 1
        node = (node - 1) // _FAN_OUT


@helper
def begin_search(index: EndIndex) -> int:
    """Put the root on the stack, add this search's steps to the budget, and return the height."""
    index.stack[0, _NODE] = 0
    index.stack[0, _BOUND] = _INFINITY
    index.budget[STEPS_LEFT] += _STEPS_PER_SEARCH
    return 1


@helper
def next_candidate(
    index: EndIndex, height: int, copy: NextCopy, costs: Costs, best_saved: int, best_row: int
) -> tuple[int, int]:
    """Find an end that may save more than `best_saved`, or as much if it is after `best_row`.

    Return the new height of the stack, and that end's row or `NONE_LEFT`. The most promising nodes
    come first.
    """
    nodes = index.nodes
    stack = index.stack
    budget = index.budget
    # This is packed as `_upper_bound` packs a bound, so one comparison also settles ties.
    to_beat = (best_saved << _ROW_BITS) + best_row + 1
    while height:
        height -= 1
        node = stack[height, _NODE]
        if stack[height, _BOUND] <= to_beat:
            continue
        first_child = _FAN_OUT * node + 1
        if first_child >= len(nodes):  # it is a leaf
            return height, nodes[node, _LATEST_ROW] - 1
        if budget[STEPS_LEFT] < 0:
            budget[CUT_SHORT] = 1
            break
        budget[STEPS_LEFT] -= 1

        # Push the children that may win, by an insertion sort that leaves the best on top.
        lowest_place = height
        for child in range(first_child, min(first_child + _FAN_OUT, len(nodes))):
            bound = _upper_bound(nodes[child], copy, costs)
            if bound > to_beat:
                place = height
                height += 1
                while place > lowest_place and stack[place - 1, _BOUND] > bound:
                    stack[place, _NODE] = stack[place - 1, _NODE]
                    stack[place, _BOUND] = stack[place - 1, _BOUND]
                    place -= 1
                stack[place, _NODE] = child
                stack[place, _BOUND] = bound
    return 0, NONE_LEFT


@helper
def _upper_bound(summary: Int32s, copy: NextCopy, costs: Costs) -> int:
    """Return the most that can be saved through a node, with its latest row in the low bits.

    Each term is at its best over the node's ends, although no one end need be best in all.
    """
    start = copy.start
    end = copy.end
    diagonal = copy.diagonal
    if (
        not summary[_LATEST_ROW]
        or summary[_LEAST_NEXT_END] > end
        or summary[_MAX_END] < copy.earliest_end
    ):
        return -_INFINITY
    shortest_gap = max(0, start - summary[_MAX_END])
    shortest_length = max(min(end - summary[_MAX_END], end - start), copy.least_length)
    nearest_diagonal = min(max(diagonal, summary[_MIN_DIAGONAL]), summary[_MAX_DIAGONAL])
    # The copy gains 2 bits for each of its bases at most, and only for those past the earlier end.
    most_saved = (
        min(summary[_MAX_SAVED] + 2 * (end - start), summary[_MAX_SAVED_LESS_BASES] + 2 * end)
        + 2 * shortest_gap
        - gap_cost(costs, shortest_gap, max(0, diagonal - nearest_diagonal))
        - length_cost(costs, shortest_length)
        - position_cost(costs, start, diagonal, nearest_diagonal, copy.source_length)
    )
    return int((most_saved << _ROW_BITS) + summary[_LATEST_ROW])
