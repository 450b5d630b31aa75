"""The lightest script through a set of cuts, without building the graph.

An arc's cost depends only on where one copy ends and where the next starts. So it is enough to
keep one value for each point where a copy can start, and one for each where it can end. Values
are bits saved: 2 a base, less the bits spent.
"""

import numpy as np

from .._core.arrays import Int32s, Int64s
from .._core.jit import helper, kernel
from ..factors._runs import Factors
from ..factors._table import COPY_FIELDS, DIAGONAL, END, RUN, START
from ._costs import Costs, closing_cost, gap_cost, length_cost, place_cost
from ._cuts import EXACT, FIRST, MUTATED, STOP, Cuts, Points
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
from ._mutations import marker_cost, mutation_costs, reach_costs

# Columns of a list of points. The mutations between a start and an end cost the end's _SPENT less
# the start's. The solver fills in _SAVED and the last, which a start and an end use differently.
_POSITION, _DIAGONAL, _SPENT, _SAVED, _PREVIOUS = range(5)
_MAX_SAVED = _PREVIOUS

# `stacks[kind, start]`: the start below it; and, at the first of a range, the top and the next.
_BELOW, _TOP, _NEXT = range(3)
_NONE = -1
_UNREACHED, _MIN_SAVED = -(1 << 50), -(1 << 31)


def solve_points(
    factors: Factors,
    cuts: Cuts,
    earliest_end: Int64s,
    source_length: int,
    costs: Costs,
    exactly: bool,
) -> Solution | None:
    """The lightest script; None if `exactly` takes too long.

    A copy that starts at t may follow one that ends from `earliest_end[t]` to t; that array has a
    last entry for node z.
    """
    target_length = len(earliest_end) - 1
    spent_at_starts, spent_at_ends = _spent_on_mutations(factors, cuts, costs)
    node_a, node_z = [0, 0, 0, 0, 0], [target_length, source_length - target_length, 0, 0, 0]
    by_end = np.argsort(cuts.ends.position, kind="stable")
    starts = np.vstack([_listed(factors, cuts.starts, spent_at_starts), node_z])
    ends = np.vstack([node_a, _listed(factors, cuts.ends, spent_at_ends)[by_end]])
    partners = np.concatenate([np.zeros((1, 2, 2), np.int64), cuts.partners[by_end]])
    by_start = np.argsort(starts[:, _POSITION], kind="stable")
    stacks = np.full((2, len(starts), 3), _NONE, np.int32)
    index = empty_index(ends[:, _DIAGONAL], patiently=exactly)
    _relax(
        starts, by_start, ends, partners, stacks, index, earliest_end, source_length, costs, exactly
    )
    is_cut_short = bool(index.credit[CUT_SHORT])
    if exactly and is_cut_short:
        return None

    copies = np.empty((min(len(starts), len(ends)), COPY_FIELDS), np.int32)
    first = _trace_back(starts, cuts.starts.run, ends, partners, costs, copies)
    return Solution(2 * target_length - int(starts[-1, _SAVED]), copies[first:], is_cut_short)


def _spent_on_mutations(factors: Factors, cuts: Cuts, costs: Costs) -> tuple[Int64s, Int64s]:
    if not factors.has_mutations:
        return np.zeros_like(cuts.starts.run), np.zeros_like(cuts.ends.run)
    so_far = np.cumsum(mutation_costs(factors, costs))
    start, end = factors.runs[cuts.starts.run][:, [START, END]].T.astype(np.int64)
    # A copy that starts inside a run has a shorter way to its first mutation.
    spared = reach_costs(costs, end - start) - reach_costs(costs, end - cuts.starts.position)
    at_starts = so_far[cuts.starts.run] + spared - marker_cost(costs)
    return np.where(cuts.starts.has_block, at_starts, _UNREACHED), so_far[cuts.ends.run]


def _listed(factors: Factors, points: Points, spent: Int64s) -> Int64s:
    listed = np.zeros((len(spent), 5), np.int64)
    listed[:, _POSITION], listed[:, _SPENT] = points.position, spent
    listed[:, _DIAGONAL] = factors.runs[points.run, DIAGONAL]
    return listed


@kernel
def _relax(
    starts: Int64s,
    by_start: Int64s,
    ends: Int64s,
    partners: Int64s,
    stacks: Int32s,
    index: Ends,
    earliest_end: Int64s,
    source_length: int,
    costs: Costs,
    exactly: bool,
) -> None:
    ended, indexed, last_way_in = 1, 0, 0  # node a has ended
    for start in by_start:
        position, diagonal = starts[start, _POSITION], starts[start, _DIAGONAL]

        # Finish the copies that end by here, each from the best start on its factor.
        while ended < len(ends) and ends[ended, _POSITION] <= position:
            best = _UNREACHED
            for kind in (EXACT, MUTATED):
                first, stop = partners[ended, kind, FIRST], partners[ended, kind, STOP]
                opened = _stack_up(starts, stacks, kind, first, stop) if first < stop else _NONE
                while opened != _NONE:
                    best = max(best, _through(starts, opened, ends, ended, kind, costs))
                    opened = stacks[kind, opened, _BELOW]
            ends[ended, _SAVED] = best
            ends[ended, _MAX_SAVED] = max(best, ends[ended - 1, _MAX_SAVED])
            ended += 1

        # Reach this start from the best end before it. No arc saves bits, hence the early stop.
        is_node_z = start == len(starts) - 1
        wanted = Wanted(position, position, diagonal, 0, earliest_end[position], source_length)
        best, previous, end = _UNREACHED, 0, ended - 1
        while (is_node_z or end >= ended - TRIED_FIRST) and _may_beat(ends, end, wanted, best):
            saved = _arriving(ends, end, wanted, is_node_z, costs)
            if saved > best:
                best, previous = saved, end
            end -= 1
        if _may_beat(ends, end, wanted, best):
            for new in range(indexed, end + 1):
                if ends[new, _SAVED] > _UNREACHED // 2:
                    add_end(
                        index, new, ends[new, _POSITION], ends[new, _DIAGONAL], ends[new, _SAVED], 0
                    )
            indexed = end + 1
            best, previous = _search(ends, index, last_way_in, wanted, costs, best, previous)
            if exactly and index.credit[CUT_SHORT]:
                return
        starts[start, _PREVIOUS] = last_way_in = previous
        starts[start, _SAVED] = best


@helper
def _search(
    ends: Int64s, index: Ends, end: int, wanted: Wanted, costs: Costs, best: int, previous: int
) -> tuple[int, int]:
    """Improve on this way in, beginning with a likely `end`. Of equal ways the latest wins."""
    height, empty_copy = begin_search(index), length_cost(costs, 0)  # which the index prices too
    while end != NONE_LEFT:
        saved = _arriving(ends, end, wanted, False, costs)
        if saved + (end > previous) > best and ends[end, _POSITION] >= wanted.earliest:
            best, previous = saved, end
        to_beat = max(best - empty_copy, _MIN_SAVED)
        height, end = next_candidate(index, height, wanted, costs, to_beat, previous)
    return best, previous


@helper
def _may_beat(ends: Int64s, end: int, wanted: Wanted, best: int) -> bool:
    """Whether this end or an earlier one may."""
    return end >= 0 and ends[end, _MAX_SAVED] > best and ends[end, _POSITION] >= wanted.earliest


@helper
def _arriving(ends: Int64s, end: int, wanted: Wanted, is_node_z: bool, costs: Costs) -> int:
    """The bits saved at the wanted start, by the arc from this end."""
    gap, previous = wanted.start - ends[end, _POSITION], ends[end, _DIAGONAL]
    saved = ends[end, _SAVED] + 2 * gap - gap_cost(costs, gap, wanted.diagonal - previous)
    if not is_node_z:
        saved -= place_cost(costs, wanted.start, wanted.diagonal, previous, wanted.source_length)
    elif end > 0:
        saved -= closing_cost(costs, wanted.diagonal - previous)
    return int(saved)


@helper
def _stack_up(starts: Int64s, stacks: Int32s, kind: int, first: int, stop: int) -> int:
    """Stack the starts of a range that a later end may still need, and return the top one.

    A later start makes a shorter copy, so an earlier one stays only if it is worth more. Worths
    are whole bits and lie close together, which keeps the stack low.
    """
    top = stacks[kind, first, _TOP]
    for start in range(max(first, stacks[kind, first, _NEXT]), stop):
        worth = _worth(starts, start, kind)
        if worth > _UNREACHED // 2:
            while top != _NONE and _worth(starts, top, kind) <= worth:
                top = stacks[kind, top, _BELOW]
            stacks[kind, start, _BELOW], top = top, start
    stacks[kind, first, _TOP], stacks[kind, first, _NEXT] = top, stop
    return int(top)


@helper
def _worth(starts: Int64s, start: int, kind: int) -> int:
    return int(starts[start, _SAVED] - 2 * starts[start, _POSITION] + kind * starts[start, _SPENT])


@helper
def _through(starts: Int64s, start: int, ends: Int64s, end: int, kind: int, costs: Costs) -> int:
    """The bits saved at an end, by the copy from this start."""
    length = ends[end, _POSITION] - starts[start, _POSITION]
    gained = 2 * ends[end, _POSITION] - kind * ends[end, _SPENT] - length_cost(costs, length)
    return int(_worth(starts, start, kind) + gained)


@kernel
def _trace_back(
    starts: Int64s, run_of: Int64s, ends: Int64s, partners: Int64s, costs: Costs, copies: Int32s
) -> int:
    """Write the copies at the end of `copies`, of equals the longest; return the first row."""
    row, end = len(copies), starts[-1, _PREVIOUS]
    while end > 0:
        chosen = len(starts)
        for kind in (EXACT, MUTATED):
            for start in range(partners[end, kind, FIRST], partners[end, kind, STOP]):
                if _through(starts, start, ends, end, kind, costs) == ends[end, _SAVED]:
                    chosen = min(chosen, start)
        row -= 1
        copies[row, START], copies[row, END] = starts[chosen, _POSITION], ends[end, _POSITION]
        copies[row, DIAGONAL], copies[row, RUN] = starts[chosen, _DIAGONAL], run_of[chosen]
        end = starts[chosen, _PREVIOUS]
    return row
