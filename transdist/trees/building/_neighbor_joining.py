"""Neighbor-Joining (Saitou and Nei 1987), in about quadratic time and in no further memory.

It makes the same joins as the usual search of all pairs. Each row keeps a lower bound on its best
criterion, and is searched only if that bound could win. The work is done below the diagonal of the
matrix, which is then restored from above it.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.errors import Progress
from ..._core.jit import float_kernel, helper, kernel, unsigned
from ..._core.stages import Stage
from ...distance._matrix import mirror_upper_triangle

_CELLS_BETWEEN_REPORTS = 2_000_000
_ROUNDING = 1e-14  # of a mean; keeps a bound from creeping above what it bounds


class _Rows(NamedTuple):
    nodes: Int64s  # the node of the tree that each row stands for
    sums: Floats  # of its distances
    means: Floats  # that sum, over the number of rows less 2
    bounds: Floats  # at most the least, over the earlier rows, of its distance less their mean
    joined: Floats  # working space: the distances to the node that was joined last


def neighbor_joining(distances: Floats, size: int, progress: Progress) -> tuple[Int64s, Floats]:
    """The parent and the length of each node, for the first `size` rows; three or more.

    Those rows are the first nodes. The last node is the root, which has three branches.
    """
    sums = distances[:size, :size].sum(axis=1)
    rows = _Rows(np.arange(size), sums, sums / (size - 2), np.full(size, -np.inf), np.empty(size))
    parents, lengths = np.full(2 * size - 2, -1), np.zeros(2 * size - 2)
    left = size
    while left > 3:
        progress(Stage.BUILDING, size**2 - left**2, size**2)
        stop = max(3, left - max(1, _CELLS_BETWEEN_REPORTS // left))
        _join(distances, rows, left, stop, parents, lengths)
        left = stop
    opposite = distances[[2, 2, 1], [1, 0, 0]]
    parents[rows.nodes[:3]] = len(parents) - 1
    lengths[rows.nodes[:3]] = opposite.sum() / 2 - opposite
    mirror_upper_triangle(distances)
    return parents, lengths


@kernel
def _join(
    distances: Floats, rows: _Rows, left: int, stop: int, parents: Int64s, lengths: Floats
) -> None:
    """The joined node takes the row of the first, and the last row moves to that of the second."""
    nodes, sums, means, bounds, joined = rows
    for size in range(left, stop, -1):
        first, second = _best_pair(distances, means, bounds, size)
        between, last, node = distances[second, first], size - 1, 2 * len(nodes) - size
        parents[nodes[first]] = parents[nodes[second]] = node
        lengths[nodes[first]] = (between + means[first] - means[second]) / 2
        lengths[nodes[second]] = between - lengths[nodes[first]]

        for other in range(size):
            both = _cell(distances, first, other) + _cell(distances, second, other)
            joined[unsigned(other)] = (both - between) / 2
        total, rise, share = 0.0, -np.inf, 1 / (last - 2)
        for other in range(size):
            if other != first and other != second:
                at = unsigned(other)
                total += joined[at]
                sums[at] -= joined[at] + between
                mean = sums[at] * share
                rise, means[at] = max(rise, mean - means[at] + _ROUNDING * abs(mean)), mean
        nodes[first], sums[first], means[first] = node, total, total * share

        # The last row takes the place of the second, in the matrix and beside it.
        distances[last, first] = joined[last]
        nodes[second], sums[second], means[second] = nodes[last], sums[last], means[last]
        joined[second] = joined[last]
        for other in range(first):
            distances[first, unsigned(other)] = joined[unsigned(other)]
            bounds[unsigned(other)] -= rise
        for other in range(second):
            distances[second, unsigned(other)] = distances[last, unsigned(other)]
        for other in range(first + 1, last):
            at = unsigned(other)
            distances[at, first] = joined[at]
            bounds[at] = min(bounds[at] - rise, joined[at] - means[first])
            if other > second:
                distances[at, second] = distances[last, at]
                bounds[at] = min(bounds[at], distances[last, at] - means[second])
        bounds[first] = bounds[second] = -np.inf


@helper
def _cell(distances: Floats, row: int, column: int) -> float:
    return distances[unsigned(max(row, column)), unsigned(min(row, column))]  # type: ignore[no-any-return]


@helper
def _best_pair(distances: Floats, means: Floats, bounds: Floats, size: int) -> tuple[int, int]:
    """The two rows with the least criterion, the earlier one first."""
    best, chosen = np.inf, 0
    # The rows whose bound is unknown come first, and then the most hopeful one. Between them they
    # rule out most of the others.
    bounds[0] = np.inf
    for row in range(1, size):
        if bounds[unsigned(row)] == -np.inf:
            bounds[row] = _least_difference(distances[row], means, row)
    hope = _least_difference(bounds, means, size)
    for limit in (hope, np.inf):
        for row in range(1, size):
            criterion = bounds[unsigned(row)] - means[unsigned(row)]
            if criterion < best and criterion <= limit:
                bounds[row] = _least_difference(distances[row], means, row)
                if bounds[row] - means[row] < best:
                    best, chosen = bounds[row] - means[row], row
    partner = 0
    while distances[chosen, unsigned(partner)] - means[unsigned(partner)] > bounds[chosen]:
        partner += 1
    return partner, chosen


@float_kernel
def _least_difference(values: Floats, means: Floats, stop: int) -> float:
    least = np.inf
    for index in range(stop):
        difference = values[unsigned(index)] - means[unsigned(index)]
        least = difference if difference < least else least
    return least
