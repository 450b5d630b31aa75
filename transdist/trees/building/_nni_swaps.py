"""The swaps of `_nni.py`, and how each changes the gains of all the other branches.

A swap has the subtrees A and B at one end of its branch, and C and D at the other. B and C change
places:

    A --+       +-- C                 A --+       +-- B
        +-------+         becomes         +-------+
    B --+       +-- D                 C --+       +-- D

Seen from inside any of the four, one of the other three then comes a branch nearer, and one moves a
branch away. For each subtree inside the four, its "change" is its average distance to the one that
comes nearer, minus that to the one that moves away. Every gain is updated from those changes.

`_nni_tree.py` explains the slots by which subtrees are known.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.jit import float_kernel, helper, unsigned
from ._nni_tree import MAX_DEPTH, SlotTree, next_slot, previous_slot

_OVERHEAD_IN_ROWS = 16  # the rest of a swap's work counts as reading this many rows of the matrix
# The two sides of a swap.
_STAYING = 0  # inside A and D
_MOVING = 1  # inside B and C


class SwapSpace(NamedTuple):
    """Working space for one swap: a queue of A, B, C, D and every subtree in them, breadth first.

    The first five arrays are indexed by the place in that queue. The loops over it have no `if`
    that depends on the tree's shape, since a processor could not predict one.
    """

    queue: Int64s  # the slot that leads to each subtree; A, B, C and D come first
    weights: Floats  # 2^-(branches below the top of A, B, C or D); negative inside A and B
    sides: Int64s  # _STAYING or _MOVING
    children: Int64s  # (subtrees, 2): their places in the queue; a leaf has its own place twice
    changes: Floats
    leaves: Int64s  # (2 sides, leaves): the places in the queue of each side's leaves
    column_weights: Floats  # `weights` of the larger side's leaves, by their column in the matrix
    column_changes: Floats  # their `changes` likewise, apart from the sign


def swap_space(nodes: int) -> SwapSpace:
    leaves = nodes // 2 + 1
    # `_queue_subtrees` writes beyond the entries that it counts, so there are some to spare.
    subtrees = nodes + 2
    return SwapSpace(
        queue=np.zeros(subtrees, np.int64),
        weights=np.zeros(subtrees),
        sides=np.zeros(subtrees, np.int64),
        children=np.zeros((subtrees, 2), np.int64),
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
        best_branch = 0  # stands for none, since branch 0 is a leaf's and has no swap
        for inner_branch in range(leaf_count, len(gains)):
            gain = max(gains[unsigned(inner_branch), 0], gains[unsigned(inner_branch), 1])
            if gain > best_gain:
                best_gain = gain
                best_branch = inner_branch
        if best_branch == 0:
            return False

        # The slots at the two ends of the branch, and those of the four subtrees.
        near = slot_of[best_branch]
        far = facing[near]
        a = next_slot(near)
        b = previous_slot(near)
        c = next_slot(far)
        d = previous_slot(far)
        pairing = 0
        if gains[best_branch, 1] > gains[best_branch, 0]:
            pairing = 1
            c, d = d, c

        queued, leaves_by_side = _queue_subtrees(facing, space, (a, b, c, d))
        rows_read = _measure_changes(distances, facing, space, queued, leaves_by_side)
        cells += (rows_read + _OVERHEAD_IN_ROWS) * leaf_count
        _update_distant_gains(tree, space, queued)
        for subtree, new_slot in enumerate((a, c, b, d)):
            _update_adjacent_gains(tree, space, subtree, new_slot, (near, far))
        # The branch's own gains now count from the new topology.
        gains[best_branch, 1 - pairing] -= best_gain
        gains[best_branch, pairing] = -best_gain  # which is now the swap back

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
    queue, weights, sides, children, changes, leaves, _, _ = space
    first_inner_slot = 4 * len(space.column_changes)
    for subtree in range(4):
        queue[subtree] = around[subtree]
        weights[subtree] = 1.0 if subtree > 1 else -1.0
        sides[subtree] = _MOVING if subtree in (1, 2) else _STAYING
    index = 0
    queued = 4
    staying_leaves = 0
    moving_leaves = 0
    # This loop has no `if`, for speed. The entries for a leaf and for an inner node are
    # both written, and flags of 0 or 1 count only those that apply.
    while index < queued:
        place = unsigned(index)
        top = facing[unsigned(queue[place])]
        half_weight = weights[place] / 2
        side = sides[place]
        is_leaf = int(top < first_inner_slot)
        has_children = (1 - is_leaf) & (abs(half_weight) >= 0.5**MAX_DEPTH)

        first_child = unsigned(queued)
        second_child = unsigned(queued + 1)
        queue[first_child] = next_slot(top)
        queue[second_child] = previous_slot(top)
        weights[first_child] = weights[second_child] = half_weight
        sides[first_child] = sides[second_child] = side
        leaves[_STAYING, unsigned(staying_leaves)] = index
        leaves[_MOVING, unsigned(moving_leaves)] = index
        children[place, 0] = index + has_children * (queued - index)
        children[place, 1] = children[place, 0] + has_children
        changes[place] = 0

        staying_leaves += is_leaf & (1 - side)
        moving_leaves += is_leaf & side
        queued += 2 * has_children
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

    With d the average distance from a subtree, its change is

        inside A: d(C) - d(B)        inside B: d(D) - d(A)
        inside D: d(B) - d(C)        inside C: d(A) - d(D)

    So with the signs of the weights, they all follow from one block of the matrix: the leaves of B
    and C against those of A and D. The side with fewer leaves gives that block's rows.
    """
    queue, weights, _, children, changes, leaves, column_weights, column_changes = space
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

    # The change of a larger subtree is the mean of those of its children.
    for index in range(queued - 1, -1, -1):
        first = unsigned(children[unsigned(index), 0])
        second = unsigned(children[unsigned(index), 1])
        changes[unsigned(index)] = (changes[first] + changes[second]) / 2
    return len(row_leaves)


@helper
def _leaf_at(facing: Int64s, slot: int) -> np.uint64:
    """Return the leaf that a slot leads to, which is also its row and column in the matrix."""
    return unsigned(facing[unsigned(slot)] >> 2)


@helper
def _update_distant_gains(tree: SlotTree, space: SwapSpace, queued: int) -> None:
    """Update the gains of the branches inside A, B, C and D.

    The branch above such a subtree lies between its two children, its sibling, and the rest of the
    tree. Only the rest has changed, since it holds the swap. A gain adds the distance from the rest
    to the sibling, and subtracts that from the rest to one of the two children.
    """
    changes = space.changes
    for index in range(4, queued):
        place = unsigned(index)
        share = abs(space.weights[place]) / 2
        # Two siblings are neighbours in the queue, and the first has the even place.
        parity = index & 1
        of_sibling = changes[unsigned(index ^ 1)]
        branch = unsigned(tree.branch[unsigned(space.queue[place])])
        child = unsigned(space.children[place, unsigned(1 - parity)])
        tree.gains[branch, 0] += share * (of_sibling - changes[child])
        other_child = unsigned(space.children[place, unsigned(parity)])
        tree.gains[branch, 1] += share * (of_sibling - changes[other_child])


@helper
def _update_adjacent_gains(
    tree: SlotTree, space: SwapSpace, subtree: int, new_slot: int, middle: tuple[int, int]
) -> None:
    """Update the gains of the branch above A, B, C or D, for which `subtree` is 0, 1, 2 or 3.

    The swap moves that subtree to `new_slot`. `middle` has the two slots of the swap's own branch.
    """
    old_slot = space.queue[subtree]
    of_first_child = space.changes[space.children[subtree, 0]]
    of_second_child = space.changes[space.children[subtree, 1]]
    # A is opposite D, and B opposite C: the two are siblings neither before the swap nor after it.
    of_opposite = space.changes[3 - subtree]
    # Which of the two gains is for pairing its first child with its sibling, before and after.
    before = 1 if next_slot(old_slot) in middle else 0
    after = 1 if next_slot(new_slot) in middle else 0
    gains = tree.gains[tree.branch[old_slot]]
    with_first = gains[before] - of_first_child + (of_second_child - of_opposite) / 2
    with_second = gains[1 - before] - of_second_child + (of_first_child - of_opposite) / 2
    gains[after] = with_first
    gains[1 - after] = with_second
