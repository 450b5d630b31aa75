"""The lightest script of the full or the valid graph, without building the graph.

An arc's cost depends only on where one copy ends and where the next starts. So it is enough to
keep one value for each point, a position in the target on one maximal factor, where a copy can
start, and one for each where it can end. Values are bits saved: 2 a base, less the bits spent.
"""

import numpy as np

from .._arrays import Int32s, Int64s
from .._jit import kernel
from ..factors._table import DIAGONAL, FIELDS
from ._costs import Costs, closing_cost, gap_cost, length_cost, place_cost

# Columns of a list of points, which is ordered by position. The solver fills in the last three.
# LINK is, for a start, the previous start on its factor; for an end, the most saved up to it.
_POSITION, _FACTOR, _DIAGONAL, _SAVED, _PREVIOUS, _LINK = range(6)
_NONE = -1
_UNREACHED = -(1 << 40)


def solve_points(
    factors: Int32s,
    positions: Int64s,
    rows: Int64s,
    earliest_end: Int64s,
    source_length: int,
    min_length: int,
    costs: Costs,
) -> tuple[int, Int32s]:
    """The weight and the copies of the lightest script.

    A copy can start at each of `positions`, on the factor in `rows`. One that starts at t may
    follow one that ends from `earliest_end[t]` to t; that array has a last entry for node z.
    """
    target_length = len(earliest_end) - 1
    node_a = [0, _NONE, 0, 0, _NONE, 0]
    node_z = [target_length, _NONE, source_length - target_length, 0, _NONE, _NONE]
    start_points = np.vstack([_points(factors, positions, rows), node_z])
    end_points = np.vstack([node_a, _points(factors, positions + min_length, rows)])
    latest_start = np.full(len(factors), _NONE)
    _relax(start_points, end_points, latest_start, earliest_end, source_length, min_length, costs)

    copies = []
    end = end_points[start_points[-1, _PREVIOUS]]
    while end[_FACTOR] != _NONE:
        start = start_points[end[_PREVIOUS]]
        copies.append((start[_POSITION], end[_POSITION], end[_DIAGONAL]))
        end = end_points[start[_PREVIOUS]]
    weight = 2 * target_length - int(start_points[-1, _SAVED])
    return weight, np.array(copies[::-1], np.int32).reshape(-1, FIELDS)


def _points(factors: Int32s, positions: Int64s, rows: Int64s) -> Int64s:
    order = np.argsort(positions, kind="stable")
    points = np.zeros((len(order), 6), np.int64)
    points[:, _POSITION] = positions[order]
    points[:, _FACTOR] = rows[order]
    points[:, _DIAGONAL] = factors[rows[order], DIAGONAL]
    return points


@kernel
def _relax(
    starts: Int64s,
    ends: Int64s,
    latest_start: Int64s,
    earliest_end: Int64s,
    source_length: int,
    min_length: int,
    costs: Costs,
) -> None:
    ended = 1  # node a
    for start in range(len(starts)):
        position, diagonal = starts[start, _POSITION], starts[start, _DIAGONAL]

        # Finish the copies that end by here, each from the best start on its factor.
        while ended < len(ends) and ends[ended, _POSITION] <= position:
            best, opened = _UNREACHED, latest_start[ends[ended, _FACTOR]]
            while opened != _NONE:
                length = ends[ended, _POSITION] - starts[opened, _POSITION]
                saved = starts[opened, _SAVED] + 2 * length - length_cost(costs, length)
                if length >= min_length and saved >= best:
                    best, ends[ended, _PREVIOUS] = saved, opened
                opened = starts[opened, _LINK]
            ends[ended, _SAVED] = best
            ends[ended, _LINK] = max(best, ends[ended - 1, _LINK])
            ended += 1

        # Reach this start from the best end before it. No arc saves bits, hence the early stop.
        is_node_z = start == len(starts) - 1
        best = _UNREACHED
        for end in range(ended - 1, -1, -1):
            if ends[end, _LINK] <= best or ends[end, _POSITION] < earliest_end[position]:
                break
            gap, previous = position - ends[end, _POSITION], ends[end, _DIAGONAL]
            saved = ends[end, _SAVED] + 2 * gap - gap_cost(costs, gap, diagonal - previous)
            if not is_node_z:
                saved -= place_cost(costs, position, diagonal, previous, source_length)
            elif end > 0:
                saved -= closing_cost(costs, diagonal - previous)
            if saved > best:
                best, starts[start, _PREVIOUS] = saved, end
        starts[start, _SAVED] = best
        if not is_node_z:
            starts[start, _LINK] = latest_start[starts[start, _FACTOR]]
            latest_start[starts[start, _FACTOR]] = start
