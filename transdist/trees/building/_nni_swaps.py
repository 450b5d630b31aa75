"""The swaps of `_nni.py`, and how each changes the gains of all the other branches.

A swap has the subtrees A and B at one end of its branch, and C and D at the other. B and C change
places. Seen from inside any of the four, one of the other three then comes a branch nearer, and one
moves a branch away.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.jit import float_kernel, helper, unsigned
from ._nni_tree import MAX_DEPTH, SlotTree, next_slot, previous_slot

_OVERHEAD_IN_ROWS = 16  # the rest of a swap's work counts as reading so many rows of the matrix
# The two sides of a swap.
_STAYING = 0  # inside A and D
_MOVING = 1  # inside B and C


class SwapSpace(NamedTuple):
    """Working space for one swap: a queue of the subtrees that point away from it, nearest first.

    The loops over it have no branch that depends on the tree's shape, which no processor can guess.
    """

    queue: Int64s  # the slot that leads to each subtree; A, B, C and D come first
    weights: Floats  # halved at each step into one of the four; negative inside A and B
    sides: Int64s  # _STAYING or _MOVING
    halves: Int64s  # (subtrees, 2): their places in the queue; a leaf is both of its own halves
    changes: Floats  # see `_measure_changes`
    leaves: Int64s  # (2 sides, leaves): their places in the queue
    column_weights: Floats  # these two go by the columns of the matrix
    column_changes: Floats


def swap_space(nodes: int) -> SwapSpace:
    leaves = nodes // 2 + 1
    # `_queue_subtrees` writes beyond the entries that it counts, so there are some to spare.
    subtrees = nodes + 2
    return SwapSpace(
        queue=np.zeros(subtrees, np.int64),
        weights=np.zeros(subtrees),
        sides=np.zeros(subtrees, np.int64),
        halves=np.zeros((subtrees, 2), np.int64),
        changes=np.zeros(subtrees),
        leaves=np.zeros((2, leaves + 1), np.int64),
        column_weights=np.zeros(leaves),
        column_changes=np.zeros(leaves),
    )


@float_kernel
def swap_while_gaining(
    distances: Floats, tree: SlotTree, space: SwapSpace, min_gain: float, max_cells: int
) -> bool:
    """Make the best swap, again and again, until none gains more than `min_gain`.

    It pauses once it has read `max_cells` of the matrix, so that the caller can report or stop.
    Returns whether it has only paused.
    """
    facing, branch, slot_of, gains = tree
    leaf_count = len(space.column_changes)
    cells = 0
    while cells < max_cells:
        best_gain = min_gain
        best = 0  # a leaf's branch, so it stands for none
        for inner in range(leaf_count, len(gains)):
            gain = max(gains[unsigned(inner), 0], gains[unsigned(inner), 1])
            if gain > best_gain:
                best_gain = gain
                best = inner
        if best == 0:
            return False

        near = slot_of[best]
        far = facing[near]
        a = next_slot(near)
        b = previous_slot(near)
        c = next_slot(far)
        d = previous_slot(far)
        pairing = 0
        if gains[best, 1] > gains[best, 0]:
            pairing = 1
            c, d = d, c

        queued, leaves_by_side = _queue_subtrees(facing, space, (a, b, c, d))
        rows_read = _measure_changes(distances, facing, space, queued, leaves_by_side)
        cells += (rows_read + _OVERHEAD_IN_ROWS) * leaf_count
        _update_distant_gains(tree, space, queued)
        for subtree, new_slot in enumerate((a, c, b, d)):
            _update_adjacent_gains(tree, space, subtree, new_slot, (near, far))
        gains[best, 1 - pairing] -= best_gain
        gains[best, pairing] = -best_gain  # which is now the swap back

        # B and C change places, so that A is paired with C and B with D.
        facing[b], facing[c] = facing[c], facing[b]
        branch[b], branch[c] = branch[c], branch[b]
        for slot in (b, c):
            facing[facing[slot]] = slot
            slot_of[branch[slot]] = slot
    return True


@helper
def _queue_subtrees(
    facing: Int64s, space: SwapSpace, around: tuple[int, int, int, int]
) -> tuple[int, tuple[int, int]]:
    """Queue A, B, C and D, whose slots are `around`, and the subtrees in them, breadth first.

    Returns how many subtrees there are, and how many leaves each side has.
    """
    queue, weights, sides, halves, changes, leaves, _, _ = space
    first_inner_slot = 4 * len(space.column_changes)
    for subtree in range(4):
        queue[subtree] = around[subtree]
        weights[subtree] = 1.0 if subtree > 1 else -1.0
        sides[subtree] = _MOVING if subtree in (1, 2) else _STAYING
    index = 0
    queued = 4
    staying_leaves = 0
    moving_leaves = 0
    # This loop is free of branches on purpose. The entries for a leaf and for an inner node are
    # both written, and flags of 0 or 1 count only those that apply.
    while index < queued:
        place = unsigned(index)
        top = facing[unsigned(queue[place])]
        half_weight = weights[place] / 2
        side = sides[place]
        is_leaf = int(top < first_inner_slot)
        has_halves = (1 - is_leaf) & (abs(half_weight) >= 0.5**MAX_DEPTH)

        first_half = unsigned(queued)
        second_half = unsigned(queued + 1)
        queue[first_half] = next_slot(top)
        queue[second_half] = previous_slot(top)
        weights[first_half] = weights[second_half] = half_weight
        sides[first_half] = sides[second_half] = side
        leaves[_STAYING, unsigned(staying_leaves)] = index
        leaves[_MOVING, unsigned(moving_leaves)] = index
        halves[place, 0] = index + has_halves * (queued - index)
        halves[place, 1] = halves[place, 0] + has_halves
        changes[place] = 0

        staying_leaves += is_leaf & (1 - side)
        moving_leaves += is_leaf & side
        queued += 2 * has_halves
        index += 1
    return queued, (staying_leaves, moving_leaves)


@helper
def _measure_changes(
    distances: Floats,
    facing: Int64s,
    space: SwapSpace,
    queued: int,
    leaves_by_side: tuple[int, int],
) -> int:
    """Set `space.changes`, and return how many rows of the matrix that took.

    A subtree's change is its average distance to the one of the four that comes nearer, less that
    to the one that moves away. Inside A it is the distance to C less that to B, and inside D the
    reverse. Inside B it is the distance to D less that to A, and inside C the reverse. So with the
    signs of the weights, they all follow from one block of the matrix: the leaves of B and C
    against those of A and D. The side with fewer leaves gives that block's rows.
    """
    queue, weights, _, halves, changes, leaves, column_weights, column_changes = space
    smaller = _MOVING if leaves_by_side[_MOVING] < leaves_by_side[_STAYING] else _STAYING
    row_leaves = leaves[smaller, : leaves_by_side[smaller]]
    column_leaves = leaves[1 - smaller, : leaves_by_side[1 - smaller]]
    for column in range(len(column_changes)):
        column_weights[column] = column_changes[column] = 0.0
    for leaf in column_leaves:
        place = unsigned(leaf)
        column_weights[_leaf_at(facing, queue[place])] = weights[place]

    # One pass over each row gives both its own weighted sum, and its part in that of each column.
    for leaf in row_leaves:
        row = distances[_leaf_at(facing, queue[leaf])]
        weight = weights[leaf]
        total = 0.0
        for column in range(len(column_changes)):
            total += column_weights[column] * row[column]
            column_changes[column] += weight * row[column]
        changes[leaf] = -math.copysign(1.0, weight) * total
    for leaf in column_leaves:
        place = unsigned(leaf)
        total = column_changes[_leaf_at(facing, queue[place])]
        changes[place] = -math.copysign(1.0, weights[place]) * total

    # The change of a larger subtree is the mean of those of its halves.
    for index in range(queued - 1, -1, -1):
        first = unsigned(halves[unsigned(index), 0])
        second = unsigned(halves[unsigned(index), 1])
        changes[unsigned(index)] = (changes[first] + changes[second]) / 2
    return len(row_leaves)


@helper
def _leaf_at(facing: Int64s, slot: int) -> np.uint64:
    """Return the leaf that a slot leads to, which is also its row and column in the matrix."""
    return unsigned(facing[unsigned(slot)] >> 2)


@helper
def _update_distant_gains(tree: SlotTree, space: SwapSpace, queued: int) -> None:
    """Update the gains of the branches inside the four subtrees.

    Of the four subtrees around such a branch, only the one that holds the swap has changed. A gain
    has its distance to the sibling with a plus, and that to one of the two halves with a minus.
    """
    changes = space.changes
    for index in range(4, queued):
        place = unsigned(index)
        share = abs(space.weights[place]) / 2
        # Two siblings are neighbours in the queue, and the first has the even place.
        parity = index & 1
        of_sibling = changes[unsigned(index ^ 1)]
        branch = unsigned(tree.branch[unsigned(space.queue[place])])
        half = unsigned(space.halves[place, unsigned(1 - parity)])
        tree.gains[branch, 0] += share * (of_sibling - changes[half])
        other_half = unsigned(space.halves[place, unsigned(parity)])
        tree.gains[branch, 1] += share * (of_sibling - changes[other_half])


@helper
def _update_adjacent_gains(
    tree: SlotTree, space: SwapSpace, subtree: int, new_slot: int, middle: tuple[int, int]
) -> None:
    """Update the gains of the branch above one of the four subtrees, which goes to `new_slot`.

    `middle` has the two slots of the swap's own branch.
    """
    old_slot = space.queue[subtree]
    of_first_half = space.changes[space.halves[subtree, 0]]
    of_second_half = space.changes[space.halves[subtree, 1]]
    of_opposite = space.changes[3 - subtree]  # which is its partner neither before nor after
    # Which of the two gains is for pairing its first half with its partner.
    before = 1 if next_slot(old_slot) in middle else 0
    after = 1 if next_slot(new_slot) in middle else 0
    gains = tree.gains[tree.branch[old_slot]]
    with_first = gains[before] - of_first_half + (of_second_half - of_opposite) / 2
    with_second = gains[1 - before] - of_second_half + (of_first_half - of_opposite) / 2
    gains[after] = with_first
    gains[1 - after] = with_second
