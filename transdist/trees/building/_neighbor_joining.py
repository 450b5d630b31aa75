"""Neighbor-Joining (Saitou and Nei 1987) for large sets, in about quadratic time.

It makes the same joins as the usual search of all pairs. Each row keeps a lower bound on its best
criterion, and is searched only if that bound could win.
"""

import numpy as np
from skbio import TreeNode

from ..._core.arrays import Floats, Int64s
from ..._core.errors import Progress
from ..._core.jit import helper, kernel

STAGE = "Building the tree"

# For each row: the sum of its distances; that over the number of rows less 2; and at most the
# least, over the other rows, of its distance less their mean.
_SUM, _MEAN, _BOUND = range(3)
_CELLS_BETWEEN_REPORTS = 2_000_000
_ROUNDING = 1e-14  # of a mean; keeps a bound from creeping above what it bounds


def neighbour_joining(distances: Floats, progress: Progress) -> TreeNode:
    """The leaves are named by their rows, of which there are four or more. Uses up `distances`."""
    size = len(distances)
    rows = np.zeros((3, size))
    rows[_SUM], rows[_BOUND] = distances.sum(axis=1), -np.inf
    rows[_MEAN] = rows[_SUM] / (size - 2)
    joins, lengths = np.empty((size + 1, 2), np.int64), np.empty((size + 1, 2))
    nodes, left = [TreeNode(str(row)) for row in range(size)], size
    while left > 3:
        progress(STAGE, size**2 - left**2, size**2)
        stop = max(3, left - max(1, _CELLS_BETWEEN_REPORTS // left))
        _join(distances, rows, left, stop, joins, lengths)
        for step in range(left, stop, -1):
            first, second = joins[step].tolist()
            nodes[first] = _parent_of([nodes[first], nodes[second]], lengths[step].tolist())
            nodes[second] = nodes[step - 1]
        left = stop
    half_round = distances[:3, :3].sum() / 4
    return _parent_of(nodes[:3], (half_round - distances[[1, 0, 0], [2, 2, 1]]).tolist())


def _parent_of(children: list[TreeNode], lengths: list[float]) -> TreeNode:
    for child, length in zip(children, lengths, strict=True):
        child.length = max(0.0, length)
    parent = TreeNode()
    parent.extend(children, uncache=False)
    return parent


@kernel
def _join(
    distances: Floats, rows: Floats, left: int, stop: int, joins: Int64s, lengths: Floats
) -> None:
    """The joined node takes the row of the first, and the last row moves to that of the second."""
    sums, means, bounds = rows[_SUM], rows[_MEAN], rows[_BOUND]
    for size in range(left, stop, -1):
        first, second = _best_pair(distances, means, bounds, size)
        between, last = distances[first, second], size - 1
        joins[size, 0], joins[size, 1] = first, second
        lengths[size, 0] = (between + means[first] - means[second]) / 2
        lengths[size, 1] = between - lengths[size, 0]

        total, rise = 0.0, -np.inf
        for other in range(size):
            if other != first and other != second:
                both = distances[first, other] + distances[second, other]
                distances[first, other] = distances[other, first] = (both - between) / 2
                sums[other] -= (both + between) / 2
                mean = sums[other] / (last - 2)
                total += distances[first, other]
                rise, means[other] = max(rise, mean - means[other] + _ROUNDING * abs(mean)), mean
        sums[first], means[first], bounds[first] = total, total / (last - 2), -np.inf
        for other in range(size):
            bounds[other] = min(bounds[other] - rise, distances[first, other] - means[first])
        for other in range(last):
            distances[second, other] = distances[other, second] = distances[last, other]
        distances[second, second] = 0
        sums[second], means[second], bounds[second] = sums[last], means[last], bounds[last]


@helper
def _best_pair(distances: Floats, means: Floats, bounds: Floats, size: int) -> tuple[int, int]:
    best, chosen = np.inf, 0
    for _ in range(2):  # only the most hopeful row first, since it rules out most of the others
        hopeful = 0
        for row in range(size):
            if bounds[row] - means[row] < bounds[hopeful] - means[hopeful]:
                hopeful = row
        for row in range(hopeful, hopeful + 1) if best == np.inf else range(size):
            if bounds[row] - means[row] < best:
                own = distances[row]
                bounds[row] = min(_least(own, means, 0, row), _least(own, means, row + 1, size))
                if bounds[row] - means[row] < best:
                    best, chosen = bounds[row] - means[row], row
    partner = 0
    while partner == chosen or distances[chosen, partner] - means[partner] > bounds[chosen]:
        partner += 1
    return min(chosen, partner), max(chosen, partner)


@helper
def _least(own: Floats, means: Floats, start: int, stop: int) -> float:
    """Four at a time, so that each comparison need not wait for the one before."""
    a = b = c = d = np.inf
    whole = stop - (stop - start) % 4
    for other in range(start, whole, 4):
        a, b = min(a, own[other] - means[other]), min(b, own[other + 1] - means[other + 1])
        c, d = min(c, own[other + 2] - means[other + 2]), min(d, own[other + 3] - means[other + 3])
    for other in range(whole, stop):
        a = min(a, own[other] - means[other])
    return min(a, b, c, d)
