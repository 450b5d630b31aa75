"""Nearest-neighbour interchanges under balanced minimum evolution (Desper and Gascuel 2002).

As in FastME, the swap that shortens the tree most is made until none does. FastME keeps the average
distance between every two subtrees, which takes four times the memory of the matrix. Here each
branch keeps only what its two swaps would gain, and a swap brings those up to date from the few
rows of the matrix on its smaller side.

The average distance between two subtrees weights each leaf by a half for every branch that parts it
from its subtree's top. For a branch with subtrees A and B at one end, and C and D at the other,
pairing A with C instead gains AB + CD - AC - BD. The branch's length is minus a quarter of its two
gains. That holds for a leaf's branch too, if the leaf is taken as both A and B.

The tree is unrooted. Each node has three slots, numbered `4 * node + (0, 1, 2)`, and a leaf uses
only the first. A branch joins two slots. Its first gain is for pairing the subtrees in the next
slot at each end, and its second for the other pairing.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.errors import Progress
from ..._core.jit import float_kernel, helper, kernel, unsigned
from ..._core.stages import Stage

_MAX_DEPTH = 56  # a leaf that is farther away than this weighs less than a rounding error
_MIN_GAIN = 1e-11  # of the largest gain or loss; less is rounding, and could swap for ever
_CELLS_BETWEEN_REPORTS = 30_000_000


class _Slots(NamedTuple):
    facing: Int64s  # the slot at the other end of each slot's branch
    branch: Int64s  # those of the leaves are numbered like them, and come first
    slot_of: Int64s  # one of the two of each branch
    gains: Floats  # [branch, pairing]


class _Rooted(NamedTuple):
    """The tree as it hangs from leaf 0. A clade goes by the slot that leads down to it."""

    above: Int64s
    depth: Int64s
    size: Int64s
    first_leaf: Int64s  # its place in `leaves`
    postorder: Int64s  # the larger clade first, so that few rows wait for their siblings
    leaves: Int64s
    leaf_depths: Int64s
    to_sibling: Floats  # the average distances of each clade
    to_uncle: Floats
    to_rest: Floats  # to everything outside its parent's clade


class _Work(NamedTuple):
    """For one swap: a queue of the subtrees that point away from it, the nearest first.

    The loops over it have no branch that depends on the tree's shape, which no processor can guess.
    """

    queue: Int64s  # the slot that leads to each
    weights: Floats
    sides: Int64s  # 0 inside A and D, and 1 inside B and C
    below: Int64s  # [subtree, 2]: the places of its two halves; a leaf is both of its own
    changes: Floats
    leaves: Int64s  # [side, leaf]: their places in the queue
    column_weights: Floats  # these two go by the columns of the matrix
    column_changes: Floats


def balanced_nni(distances: Floats, parents: Int64s, progress: Progress) -> tuple[Int64s, Floats]:
    """Improve a tree of four or more leaves, given and returned as by `neighbor_joining`."""
    size, slot_count = len(parents) // 2 + 1, 4 * len(parents)
    slots = _slots_of(parents)

    def whole(*shape: int) -> Int64s:
        return np.zeros(shape, np.int64)

    rooted = _Rooted(
        whole(slot_count), whole(slot_count), whole(slot_count), whole(slot_count),
        whole(len(parents) - 1), whole(size), whole(size),
        np.zeros(slot_count), np.zeros(slot_count), np.zeros(slot_count),
    )  # fmt: skip
    room = len(parents) + 2
    work = _Work(
        whole(room), np.zeros(room), whole(room), whole(room, 2), np.zeros(room),
        whole(2, size + 1), np.zeros(size), np.zeros(size),
    )  # fmt: skip
    _hang_from_first_leaf(slots.facing, rooted, work.queue)
    stack, height = np.zeros((size.bit_length() + 2, size)), 0
    step = max(1, _CELLS_BETWEEN_REPORTS // size)
    for start in range(0, len(rooted.postorder) - 1, step):
        progress(Stage.IMPROVING, 0, 1)
        stop = min(start + step, len(rooted.postorder) - 1)
        height = _average_clades(distances, slots.facing, rooted, start, stop, stack, height)
    _set_gains(slots, rooted)

    min_gain = _MIN_GAIN * np.abs(slots.gains).max()
    while _swap_while_gaining(distances, slots, work, min_gain):
        progress(Stage.IMPROVING, 0, 1)

    _hang_from_first_leaf(slots.facing, rooted, work.queue)
    down, parents, lengths = rooted.postorder, np.full(len(parents), -1), np.zeros(len(parents))
    nodes = slots.facing[down] // 4
    parents[nodes], lengths[nodes] = down // 4, slots.gains[slots.branch[down]].sum(axis=1) / -4
    # Leaf 0 becomes a child of the node that hung from it.
    top = nodes[-1]
    parents[0], lengths[0], parents[top] = top, lengths[top], -1
    return parents, lengths


def _slots_of(parents: Int64s) -> _Slots:
    """A node's first slot leads to its parent, except in the root, which is the last node."""
    nodes = np.argsort(parents[:-1], kind="stable")
    places = np.append(np.tile([1, 2], len(nodes) // 2 - 1), [0, 1, 2])
    up, down = 4 * nodes, 4 * parents[nodes] + places
    facing, branch = np.zeros(4 * len(parents), np.int64), np.zeros(4 * len(parents), np.int64)
    facing[up], facing[down], branch[up], branch[down] = down, up, nodes, nodes
    return _Slots(facing, branch, 4 * np.arange(len(nodes)), np.zeros((len(nodes), 2)))


@helper
def _next(slot: int) -> int:
    return slot - 2 if slot & 2 else slot + 1


@helper
def _previous(slot: int) -> int:
    return slot - 1 if slot & 3 else slot + 2


@helper
def _sibling(facing: Int64s, rooted: _Rooted, slot: int) -> int:
    return _previous(slot) if _next(slot) == facing[rooted.above[slot]] else _next(slot)


@kernel
def _hang_from_first_leaf(facing: Int64s, rooted: _Rooted, queue: Int64s) -> None:
    leaf_count, count = len(rooted.leaves), 1
    queue[0], rooted.depth[0] = 0, 0
    for index in range(len(rooted.postorder)):
        slot, end = queue[index], facing[queue[index]]
        if end >= 4 * leaf_count:
            for below in (_next(end), _previous(end)):
                rooted.above[below], rooted.depth[below] = slot, rooted.depth[slot] + 1
                queue[count] = below
                count += 1
    for index in range(count - 1, -1, -1):
        slot, end = queue[index], facing[queue[index]]
        is_leaf = end < 4 * leaf_count
        rooted.size[slot] = 1 if is_leaf else rooted.size[_next(end)] + rooted.size[_previous(end)]

    # Leaf 0 comes last among the leaves. A clade of n leaves takes 2n - 1 places in postorder.
    rooted.first_leaf[0], rooted.leaves[leaf_count - 1] = 0, 0
    rooted.postorder[count - 1] = 0
    for index in range(count - 1, -1, -1):
        slot = rooted.postorder[index]
        end, first = facing[slot], rooted.first_leaf[slot]
        if end < 4 * leaf_count:
            rooted.leaves[first], rooted.leaf_depths[first] = end // 4, rooted.depth[slot]
            continue
        larger, smaller = _next(end), _previous(end)
        if rooted.size[larger] < rooted.size[smaller]:
            larger, smaller = smaller, larger
        rooted.first_leaf[larger], rooted.first_leaf[smaller] = first, first + rooted.size[larger]
        rooted.postorder[index - 1] = smaller
        rooted.postorder[index - 2 * rooted.size[smaller]] = larger


@float_kernel
def _average_clades(
    distances: Floats,
    facing: Int64s,
    rooted: _Rooted,
    start: int,
    stop: int,
    stack: Floats,
    height: int,
) -> int:
    """Fill in the three averages of these clades in postorder, and return the stack's new height.

    A row of the stack holds a clade's average distance to every leaf.
    """
    leaves = rooted.leaves
    for index in range(start, stop):
        slot = rooted.postorder[index]
        if rooted.size[slot] == 1:
            own, row = stack[height], distances[facing[slot] // 4]
            for place in range(len(leaves)):
                own[place] = row[unsigned(leaves[place])]
            height += 1
        else:
            height -= 1
            own, row = stack[height - 1], stack[height]
            for place in range(len(leaves)):
                own[place] = (own[place] + row[place]) / 2

        rooted.to_sibling[slot] = _average_to(own, rooted, _sibling(facing, rooted, slot))
        ancestor, weight, to_rest = rooted.above[slot], 1.0, 0.0
        while ancestor and rooted.depth[slot] - rooted.depth[ancestor] <= _MAX_DEPTH:
            average = _average_to(own, rooted, _sibling(facing, rooted, ancestor))
            if ancestor == rooted.above[slot]:
                rooted.to_uncle[slot] = average
            weight /= 2
            to_rest += weight * average
            ancestor = rooted.above[ancestor]
        rooted.to_rest[slot] = to_rest + weight * own[len(leaves) - 1]
    return height


@helper
def _average_to(to_leaves: Floats, rooted: _Rooted, clade: int) -> float:
    total, top, first = 0.0, rooted.depth[clade], rooted.first_leaf[clade]
    for place in range(first, first + rooted.size[clade]):
        steps = min(rooted.leaf_depths[unsigned(place)] - top, 2 * _MAX_DEPTH)
        # 2 to the power of -steps, from the bits of its exponent, since that can be vectorised.
        total += to_leaves[unsigned(place)] * np.int64((1023 - steps) << 52).view(np.float64)
    return total


@kernel
def _set_gains(slots: _Slots, rooted: _Rooted) -> None:
    to_sibling, to_uncle, to_rest = rooted.to_sibling, rooted.to_uncle, rooted.to_rest
    for slot in rooted.postorder:
        gains, end = slots.gains[slots.branch[slot]], slots.facing[slot]
        a, b = _next(end), _previous(end)
        if slot == 0:
            gains[0] = gains[1] = to_sibling[a] - to_rest[a] - to_rest[b]
            continue
        sibling = _sibling(slots.facing, rooted, slot)
        if rooted.size[slot] == 1:
            gains[0] = gains[1] = to_rest[sibling] - to_sibling[slot] - to_rest[slot]
            continue
        now, pairing = to_sibling[a] + to_rest[sibling], int(sibling != _next(slot))
        # What lies outside a child's parent is half its uncle, and half the rest of the tree.
        gains[pairing] = now - to_uncle[a] - (2 * to_rest[b] - to_uncle[b])
        gains[1 - pairing] = now - to_uncle[b] - (2 * to_rest[a] - to_uncle[a])


@float_kernel
def _swap_while_gaining(distances: Floats, slots: _Slots, work: _Work, min_gain: float) -> bool:
    """Returns whether it has only paused, so that the caller can report or stop."""
    facing, branch, slot_of, gains = slots
    leaf_count, cells = len(work.column_changes), 0
    while cells < _CELLS_BETWEEN_REPORTS:
        most, best = min_gain, 0
        for inner in range(leaf_count, len(gains)):
            gain = max(gains[unsigned(inner), 0], gains[unsigned(inner), 1])
            if gain > most:
                most, best = gain, inner
        if not best:
            return False
        near, pairing = slot_of[best], int(gains[best, 1] > gains[best, 0])
        far = facing[near]
        a, b, c, d = _next(near), _previous(near), _next(far), _previous(far)
        if pairing:
            c, d = d, c

        count, sizes = _queue_subtrees(facing, work, (a, b, c, d))
        cells += (_measure_changes(distances, facing, work, count, sizes) + 16) * leaf_count
        _update_distant_gains(slots, work, count)
        # B and C change places, so that A is paired with C and B with D.
        for which, new in enumerate((a, c, b, d)):
            _update_adjacent_gains(slots, work, which, new, (near, far))
        gains[best, 1 - pairing] -= most
        gains[best, pairing] = -most
        facing[b], facing[c], branch[b], branch[c] = facing[c], facing[b], branch[c], branch[b]
        facing[facing[b]], facing[facing[c]] = b, c
        slot_of[branch[b]], slot_of[branch[c]] = b, c
    return True


@helper
def _queue_subtrees(
    facing: Int64s, work: _Work, around: tuple[int, int, int, int]
) -> tuple[int, tuple[int, int]]:
    """Returns how many there are, and how many leaves each side has.

    A, B, C and D come first. The weights are negative inside A and B, and positive inside C and D.
    """
    queue, weights, sides, below = work.queue, work.weights, work.sides, work.below
    for which in range(4):
        queue[which], weights[which] = around[which], 1.0 if which > 1 else -1.0
        sides[which] = which in (1, 2)
    index, count, outer, inner = 0, 4, 0, 0
    while index < count:
        at, free = unsigned(index), unsigned(count)
        end, half, side = facing[unsigned(queue[at])], weights[at] / 2, sides[at]
        is_leaf = int(end < 4 * len(work.column_changes))
        goes_on = (1 - is_leaf) & (abs(half) >= 0.5**_MAX_DEPTH)
        # Both kinds of entry are written, and only the one that applies is counted.
        queue[free], weights[free], sides[free] = _next(end), half, side
        queue[unsigned(count + 1)], weights[unsigned(count + 1)] = _previous(end), half
        sides[unsigned(count + 1)] = side
        work.leaves[0, unsigned(outer)] = work.leaves[1, unsigned(inner)] = index
        below[at, 0] = index + goes_on * (count - index)
        below[at, 1] = below[at, 0] + goes_on
        work.changes[at] = 0
        outer, inner = outer + (is_leaf & (1 - side)), inner + (is_leaf & side)
        index, count = index + 1, count + 2 * goes_on
    return count, (outer, inner)


@helper
def _measure_changes(
    distances: Floats, facing: Int64s, work: _Work, count: int, sizes: tuple[int, int]
) -> int:
    """For every queued subtree: its average distance to the one of the four that comes nearer, less
    that to the one that moves away. Returns how many rows of the matrix that took.

    Inside A it is the distance to C less that to B, and inside D the reverse. Inside B it is the
    distance to D less that to A, and inside C the reverse. So with the signs of the weights, they
    all follow from one block of the matrix: the leaves of B and C against those of A and D.
    """
    queue, weights, _, below, changes, leaves, column_weights, column_changes = work
    small = int(sizes[1] < sizes[0])
    columns = leaves[1 - small, : sizes[1 - small]]
    for column in range(len(column_changes)):
        column_weights[column] = column_changes[column] = 0.0
    for leaf in columns:
        at = unsigned(leaf)
        column_weights[unsigned(facing[unsigned(queue[at])] >> 2)] = weights[at]

    for leaf in leaves[small, : sizes[small]]:
        row, weight, total = distances[facing[queue[leaf]] >> 2], weights[leaf], 0.0
        for column in range(len(column_changes)):
            total += column_weights[column] * row[column]
            column_changes[column] += weight * row[column]
        changes[leaf] = -math.copysign(1.0, weight) * total
    for leaf in columns:
        at = unsigned(leaf)
        total = column_changes[unsigned(facing[unsigned(queue[at])] >> 2)]
        changes[at] = -math.copysign(1.0, weights[at]) * total

    for index in range(count - 1, -1, -1):
        first, second = below[unsigned(index), 0], below[unsigned(index), 1]
        changes[unsigned(index)] = (changes[unsigned(first)] + changes[unsigned(second)]) / 2
    return sizes[small]


@helper
def _update_distant_gains(slots: _Slots, work: _Work, count: int) -> None:
    """Those of the branches inside the four subtrees. Two siblings are neighbours in the queue."""
    changes, below = work.changes, work.below
    for index in range(4, count):
        at, odd = unsigned(index), index & 1
        share, sibling = abs(work.weights[at]) / 2, changes[unsigned(index ^ 1)]
        branch = unsigned(slots.branch[unsigned(work.queue[at])])
        slots.gains[branch, 0] += share * (
            sibling - changes[unsigned(below[at, unsigned(1 - odd)])]
        )
        slots.gains[branch, 1] += share * (sibling - changes[unsigned(below[at, unsigned(odd)])])


@helper
def _update_adjacent_gains(
    slots: _Slots, work: _Work, which: int, new: int, middle: tuple[int, int]
) -> None:
    """Those of the branch above one of the four subtrees, which the swap puts in the slot `new`."""
    old, changes = work.queue[which], work.changes
    first, second = changes[work.below[which, 0]], changes[work.below[which, 1]]
    opposite = changes[3 - which]  # the subtree that is its partner neither before nor after
    # Which of the two gains is for pairing its first half with its partner.
    before, after = int(_next(old) in middle), int(_next(new) in middle)
    gains = slots.gains[slots.branch[old]]
    with_first = gains[before] - first + (second - opposite) / 2
    with_second = gains[1 - before] - second + (first - opposite) / 2
    gains[after], gains[1 - after] = with_first, with_second
