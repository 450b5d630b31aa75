"""The unrooted tree that the interchanges of `_nni.py` work on, and a rooted view of it.

A slot is the place where a branch is attached to a node, so a branch joins two slots. Each node has
three slots, numbered `4 * node + (0, 1, 2)`, and a leaf uses only the first. The leaves are the
first nodes. A subtree is known by the slot that leads into it.

Each inner branch has two gains. The first is for the swap that pairs the subtree in the `next_slot`
of one end with that in the `next_slot` of the other end. The second is for the other swap.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.jit import helper, kernel

MAX_DEPTH = 56  # a leaf that is more branches away than this weighs less than a rounding error


class SlotTree(NamedTuple):
    """An unrooted binary tree, with what each of its swaps would gain."""

    facing: Int64s  # for each slot, the slot at the other end of its branch
    branch: Int64s  # for each slot, the number of its branch; leaf n has branch n
    slot_of: Int64s  # for each branch, one of its two slots
    gains: Floats  # (branches, 2 swaps)


class HungTree(NamedTuple):
    """The tree, rooted at leaf 0. A clade is known by the slot that leads down to it.

    So clade 0 holds all the other leaves. The first four arrays are indexed by clade.
    """

    parent: Int64s
    depth: Int64s  # in branches
    size: Int64s  # in leaves
    first_leaf: Int64s  # where its run of `leaves` begins
    postorder: Int64s  # all clades; of two siblings the larger comes first, so that few must wait
    leaves: Int64s  # the leaves in that order, and then leaf 0
    leaf_depths: Int64s  # the depth of each of `leaves`


def slot_tree(parents: Int64s) -> SlotTree:
    """Make the tree from each node's parent. The last node is the root, and has three children.

    In the other nodes, the first slot leads to the parent. The gains are still 0.
    """
    children = np.argsort(parents[:-1], kind="stable")  # siblings together, and the root's last
    places_in_parent = np.append(np.tile([1, 2], len(children) // 2 - 1), [0, 1, 2])
    upward = 4 * children
    downward = 4 * parents[children] + places_in_parent
    facing = np.zeros(4 * len(parents), np.int64)
    facing[upward] = downward
    facing[downward] = upward
    branch = np.zeros(4 * len(parents), np.int64)
    branch[upward] = children
    branch[downward] = children
    branches = len(children)
    return SlotTree(facing, branch, slot_of=4 * np.arange(branches), gains=np.zeros((branches, 2)))


def hung_from_first_leaf(tree: SlotTree) -> HungTree:
    slots = len(tree.facing)
    branches = len(tree.gains)
    leaves = (branches + 3) // 2
    hung = HungTree(
        parent=np.zeros(slots, np.int64),
        depth=np.zeros(slots, np.int64),
        size=np.zeros(slots, np.int64),
        first_leaf=np.zeros(slots, np.int64),
        postorder=np.zeros(branches, np.int64),
        leaves=np.zeros(leaves, np.int64),
        leaf_depths=np.zeros(leaves, np.int64),
    )
    _hang(tree.facing, hung, np.zeros(branches, np.int64))
    return hung


@helper
def next_slot(slot: int) -> int:
    """Return the next slot of the same node, in the cycle 0, 1, 2."""
    return slot - 2 if slot & 2 else slot + 1


@helper
def previous_slot(slot: int) -> int:
    return slot - 1 if slot & 3 else slot + 2


@helper
def sibling_of(facing: Int64s, hung: HungTree, clade: int) -> int:
    towards_parent = facing[hung.parent[clade]]
    return previous_slot(clade) if next_slot(clade) == towards_parent else next_slot(clade)


@kernel
def _hang(facing: Int64s, hung: HungTree, queue: Int64s) -> None:
    """Fill in `hung`. It and `queue`, which has room for every clade, must be zeros.

    Those zeros are already right for clade 0 and for leaf 0, which are each the last in order.
    """
    first_inner_slot = 4 * len(hung.leaves)
    clades = len(hung.postorder)

    # The parents and the depths, breadth first.
    queued = 1
    for index in range(clades):
        clade = queue[index]
        top = facing[clade]
        if top >= first_inner_slot:
            for child in (next_slot(top), previous_slot(top)):
                hung.parent[child] = clade
                hung.depth[child] = hung.depth[clade] + 1
                queue[queued] = child
                queued += 1

    # The sizes, from the leaves up.
    for index in range(clades - 1, -1, -1):
        clade = queue[index]
        top = facing[clade]
        if top < first_inner_slot:
            hung.size[clade] = 1
        else:
            hung.size[clade] = hung.size[next_slot(top)] + hung.size[previous_slot(top)]

    # The postorder, from its end. A clade of n leaves takes 2n - 1 places in it.
    for index in range(clades - 1, -1, -1):
        clade = hung.postorder[index]
        top = facing[clade]
        first_leaf = hung.first_leaf[clade]
        if top < first_inner_slot:
            hung.leaves[first_leaf] = top // 4
            hung.leaf_depths[first_leaf] = hung.depth[clade]
            continue
        larger = next_slot(top)
        smaller = previous_slot(top)
        if hung.size[larger] < hung.size[smaller]:
            larger, smaller = smaller, larger
        hung.first_leaf[larger] = first_leaf
        hung.first_leaf[smaller] = first_leaf + hung.size[larger]
        hung.postorder[index - 1] = smaller
        hung.postorder[index - 2 * hung.size[smaller]] = larger
