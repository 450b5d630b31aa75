"""The lightest script through the cuts of `_cuts.py`, without building the graph.

It solves the full and the valid graph, and the compact one if factors have mutations.

An arc's cost depends only on where one copy ends and where the next starts. So it is enough to keep
one value for each point where a copy can start, and one for each where it can end. Values are bits
saved: 2 a base, less the bits spent.
"""

import numpy as np

from .._core.arrays import Int32s, Int64s
from .._core.jit import helper, kernel
from ..factors._runs import Factors
from ..factors._table import COPY_FIELDS, DIAGONAL, END, RUN, START
from ._costs import Costs, closing_cost, gap_cost, length_cost, position_cost
from ._cuts import EXACT, FIRST, MUTATED, STOP, Cuts, Points
from ._ends import (
    CUT_SHORT,
    NONE_LEFT,
    TRIED_FIRST,
    EndIndex,
    NextCopy,
    Solution,
    add_end,
    begin_search,
    empty_index,
    next_candidate,
)
from ._mutations import identical_count_costs, marker_cost, mutation_costs

# The fields of the tables `starts` and `ends`. The solver fills in the last two.
_POSITION = 0  # in the target
_DIAGONAL = 1
_MUTATION_BITS = 2  # a running total: a copy's mutations cost that of its end less its start's
_SAVED = 3  # the most bits saved up to the point
_PREVIOUS = 4  # only of a start: the end that it is best reached from
_MAX_SAVED = 4  # only of an end: the largest _SAVED of it and all before it
_POINT_FIELDS = 5

# The fields of `stacks[copy_kind, start]`. An end's partners are the range of starts from which a
# copy can reach it. Each such range has a stack of its promising starts, kept as a linked list.
# The last two fields are kept at the first start of the range.
_BELOW = 0  # the start under this one
_TOP = 1
_NEXT_UNSEEN = 2  # the first start that has not been offered to the stack
_STACK_FIELDS = 3
_NO_START = -1

# Adding real costs to _UNREACHED leaves it far under half that, which is how it is recognised.
_UNREACHED = -(1 << 50)
_MIN_SAVED = -(1 << 31)  # the least that the index holds


def solve_points(
    factors: Factors,
    cuts: Cuts,
    earliest_end: Int64s,
    source_length: int,
    costs: Costs,
    exactly: bool,
) -> Solution | None:
    """Return the lightest script, or None if it is wanted `exactly` and that takes too long.

    A copy that starts at t may follow one that ends from `earliest_end[t]` to t; that array has a
    last entry for node z.
    """
    target_length = len(earliest_end) - 1
    mutation_bits_at_starts, mutation_bits_at_ends = _running_mutation_bits(factors, cuts, costs)

    # The starts stay in order of factor, and node z is the last of them.
    node_z = [target_length, source_length - target_length, 0, 0, 0]
    starts = np.vstack([_point_table(factors, cuts.starts, mutation_bits_at_starts), node_z])
    start_order = np.argsort(starts[:, _POSITION], kind="stable")

    # The ends are put in order of position, after node a, which has no partners.
    node_a = [0, 0, 0, 0, 0]
    end_order = np.argsort(cuts.ends.position, kind="stable")
    ends = np.vstack([node_a, _point_table(factors, cuts.ends, mutation_bits_at_ends)[end_order]])
    partners = np.concatenate([np.zeros((1, 2, 2), np.int64), cuts.partners[end_order]])

    index = empty_index(ends[:, _DIAGONAL], patiently=exactly)
    _relax(
        starts,
        start_order,
        ends,
        partners,
        stacks=np.full((2, len(starts), _STACK_FIELDS), _NO_START, np.int32),
        index=index,
        earliest_end=earliest_end,
        source_length=source_length,
        costs=costs,
        exactly=exactly,
    )
    is_cut_short = bool(index.budget[CUT_SHORT])
    if exactly and is_cut_short:
        return None

    copies = np.empty((min(len(starts), len(ends)), COPY_FIELDS), np.int32)
    first_row = _trace_back(starts, cuts.starts.run, ends, partners, costs, copies)
    weight = 2 * target_length - int(starts[-1, _SAVED])
    return Solution(weight, copies[first_row:], is_cut_short)


def _running_mutation_bits(factors: Factors, cuts: Cuts, costs: Costs) -> tuple[Int64s, Int64s]:
    """Return the field `_MUTATION_BITS` of the starts, and of the ends."""
    if not factors.has_mutations:
        return np.zeros_like(cuts.starts.run), np.zeros_like(cuts.ends.run)
    bits_up_to_run = np.cumsum(mutation_costs(factors, costs))
    run_start, run_end = factors.runs[cuts.starts.run][:, [START, END]].T.astype(np.int64)
    # A copy that starts inside a run has fewer identical bases before its first mutation.
    spared = identical_count_costs(costs, run_end - run_start)
    spared -= identical_count_costs(costs, run_end - cuts.starts.position)
    at_starts = bits_up_to_run[cuts.starts.run] + spared - marker_cost(costs)
    # No mutated copy can begin at a start without a block.
    at_starts = np.where(cuts.starts.has_block, at_starts, _UNREACHED)
    return at_starts, bits_up_to_run[cuts.ends.run]


def _point_table(factors: Factors, points: Points, mutation_bits: Int64s) -> Int64s:
    """Return `[point, field]`, with zeros in the fields that the solver fills in."""
    table = np.zeros((len(mutation_bits), _POINT_FIELDS), np.int64)
    table[:, _POSITION] = points.position
    table[:, _DIAGONAL] = factors.runs[points.run, DIAGONAL]
    table[:, _MUTATION_BITS] = mutation_bits
    return table


@kernel
def _relax(
    starts: Int64s,
    start_order: Int64s,
    ends: Int64s,
    partners: Int64s,
    stacks: Int32s,
    index: EndIndex,
    earliest_end: Int64s,
    source_length: int,
    costs: Costs,
    exactly: bool,
) -> None:
    """Go along the target, and fill in the last two fields of `starts` and of `ends`.

    If the script is wanted `exactly`, this stops as soon as a search is cut short.
    """
    finished_ends = 1  # node a
    indexed_ends = 0
    last_predecessor = 0
    for start in start_order:
        position = starts[start, _POSITION]
        while finished_ends < len(ends) and ends[finished_ends, _POSITION] <= position:
            _finish_end(starts, ends, finished_ends, partners, stacks, costs)
            finished_ends += 1

        # Reach this start from the best end before it. No arc saves bits, hence the early stop.
        # The copy's length is priced at its end, so here it stands as an empty one.
        is_node_z = start == len(starts) - 1
        diagonal = starts[start, _DIAGONAL]
        copy = NextCopy(position, position, diagonal, 0, earliest_end[position], source_length)
        best = _UNREACHED
        previous = 0
        end = finished_ends - 1
        earliest_tried = finished_ends - TRIED_FIRST
        while (is_node_z or end >= earliest_tried) and _may_beat(ends, end, copy, best):
            saved = _saved_at_start(ends, end, copy, is_node_z, costs)
            if saved > best:
                best = saved
                previous = end
            end -= 1

        # If an earlier end could still win, bring the index up to date and ask it.
        if _may_beat(ends, end, copy, best):
            for row in range(indexed_ends, end + 1):
                if ends[row, _SAVED] > _UNREACHED // 2:
                    add_end(
                        index, row, ends[row, _POSITION], ends[row, _DIAGONAL], ends[row, _SAVED], 0
                    )
            indexed_ends = end + 1
            best, previous = _search_index(
                ends, index, last_predecessor, copy, costs, best, previous
            )
            if exactly and index.budget[CUT_SHORT]:
                return
        starts[start, _PREVIOUS] = previous
        starts[start, _SAVED] = best
        last_predecessor = previous


@helper
def _finish_end(
    starts: Int64s, ends: Int64s, end: int, partners: Int64s, stacks: Int32s, costs: Costs
) -> None:
    """Fill in the bits saved at an end, by the copy from the best start on its factor."""
    best = _UNREACHED
    for copy_kind in (EXACT, MUTATED):
        first = partners[end, copy_kind, FIRST]
        stop = partners[end, copy_kind, STOP]
        start = _stack_up(starts, stacks, copy_kind, first, stop) if first < stop else _NO_START
        while start != _NO_START:
            best = max(best, _saved_at_end(starts, start, ends, end, copy_kind, costs))
            start = stacks[copy_kind, start, _BELOW]
    ends[end, _SAVED] = best
    ends[end, _MAX_SAVED] = max(best, ends[end - 1, _MAX_SAVED])


@helper
def _search_index(
    ends: Int64s,
    index: EndIndex,
    likely_end: int,
    copy: NextCopy,
    costs: Costs,
    best: int,
    previous: int,
) -> tuple[int, int]:
    """Improve on `best` and `previous` for a start, and return the two.

    It begins with a likely end. Of equally good ends the latest wins.
    """
    stack_height = begin_search(index)
    empty_copy_cost = length_cost(costs, 0)  # which the index's bounds include
    is_node_z = False  # which tries all the ends itself
    end = likely_end
    while end != NONE_LEFT:
        saved = _saved_at_start(ends, end, copy, is_node_z, costs)
        tie_breaker = 1 if end > previous else 0
        if saved + tie_breaker > best and ends[end, _POSITION] >= copy.earliest_end:
            best = saved
            previous = end
        to_beat = max(best - empty_copy_cost, _MIN_SAVED)
        stack_height, end = next_candidate(index, stack_height, copy, costs, to_beat, previous)
    return best, previous


@helper
def _may_beat(ends: Int64s, end: int, copy: NextCopy, best: int) -> bool:
    """Say whether this end or an earlier one may precede the copy, and save more than `best`."""
    return end >= 0 and ends[end, _MAX_SAVED] > best and ends[end, _POSITION] >= copy.earliest_end


@helper
def _saved_at_start(ends: Int64s, end: int, copy: NextCopy, is_node_z: bool, costs: Costs) -> int:
    """Return the bits saved at the start of a copy, by the arc from this end."""
    gap = copy.start - ends[end, _POSITION]
    previous_diagonal = ends[end, _DIAGONAL]
    shift = copy.diagonal - previous_diagonal
    saved = ends[end, _SAVED] + 2 * gap - gap_cost(costs, gap, shift)
    if not is_node_z:
        saved -= position_cost(
            costs, copy.start, copy.diagonal, previous_diagonal, copy.source_length
        )
    elif end > 0:  # the script has a copy
        saved -= closing_cost(costs, shift)
    return int(saved)


@helper
def _stack_up(starts: Int64s, stacks: Int32s, copy_kind: int, first: int, stop: int) -> int:
    """Stack the starts of a range that a later end may still need, and return the top one.

    A later start makes a shorter copy, whose length costs no more. So an earlier one stays only if
    its `_worth_of_start` is greater. Those are whole bits and lie close together, which keeps the
    stack low.
    """
    top = stacks[copy_kind, first, _TOP]
    for start in range(max(first, stacks[copy_kind, first, _NEXT_UNSEEN]), stop):
        worth = _worth_of_start(starts, start, copy_kind)
        if worth > _UNREACHED // 2:
            while top != _NO_START and _worth_of_start(starts, top, copy_kind) <= worth:
                top = stacks[copy_kind, top, _BELOW]
            stacks[copy_kind, start, _BELOW] = top
            top = start
    stacks[copy_kind, first, _TOP] = top
    stacks[copy_kind, first, _NEXT_UNSEEN] = stop
    return int(top)


@helper
def _worth_of_start(starts: Int64s, start: int, copy_kind: int) -> int:
    """Return the terms of `_saved_at_end` that depend on the start alone."""
    mutation_bits = copy_kind * starts[start, _MUTATION_BITS]  # 0 if EXACT, without a branch
    return int(starts[start, _SAVED] - 2 * starts[start, _POSITION] + mutation_bits)


@helper
def _saved_at_end(
    starts: Int64s, start: int, ends: Int64s, end: int, copy_kind: int, costs: Costs
) -> int:
    """Return the bits saved at an end, by the copy from this start.

    They are those saved at the start, plus 2 a base, less the copy's length and its mutations.
    """
    length = ends[end, _POSITION] - starts[start, _POSITION]
    mutation_bits = copy_kind * ends[end, _MUTATION_BITS]  # 0 if EXACT, without a branch
    gained = 2 * ends[end, _POSITION] - mutation_bits - length_cost(costs, length)
    return int(_worth_of_start(starts, start, copy_kind) + gained)


@kernel
def _trace_back(
    starts: Int64s,
    run_of_start: Int64s,
    ends: Int64s,
    partners: Int64s,
    costs: Costs,
    copies: Int32s,
) -> int:
    """Write the script's copies into the last rows of `copies`, and return the row of the first.

    Of equally good copies to one end, the longest is taken.
    """
    row = len(copies)
    end = starts[-1, _PREVIOUS]
    while end > 0:
        chosen = len(starts)
        for copy_kind in (EXACT, MUTATED):
            for start in range(partners[end, copy_kind, FIRST], partners[end, copy_kind, STOP]):
                if _saved_at_end(starts, start, ends, end, copy_kind, costs) == ends[end, _SAVED]:
                    chosen = min(chosen, start)
        row -= 1
        copies[row, START] = starts[chosen, _POSITION]
        copies[row, END] = ends[end, _POSITION]
        copies[row, DIAGONAL] = starts[chosen, _DIAGONAL]
        copies[row, RUN] = run_of_start[chosen]
        end = starts[chosen, _PREVIOUS]
    return row
