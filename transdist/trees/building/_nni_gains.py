"""What each swap would gain in the tree that the interchanges of `_nni.py` start from."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.jit import float_kernel, helper, kernel, unsigned
from ._nni_tree import (
    MAX_DEPTH,
    HungTree,
    SlotTree,
    hung_from_first_leaf,
    next_slot,
    previous_slot,
    sibling_of,
)

# The layout of a float64.
_EXPONENT_BIAS = 1023
_MANTISSA_BITS = 52


class _CladeAverages(NamedTuple):
    """The three average distances of each clade that the gains are made of."""

    to_sibling: Floats
    to_uncle: Floats  # to the sibling of its parent
    to_rest: Floats  # to everything outside its parent's clade


def compute_gains(
    distances: Floats, tree: SlotTree, cells_between_reports: int, report: Callable[[], None]
) -> None:
    """Fill in `tree.gains`, in one pass over the matrix."""
    hung = hung_from_first_leaf(tree)
    leaves = len(hung.leaves)
    averages = _CladeAverages(*np.zeros((3, len(tree.facing))))
    # The larger clade comes first, so at most log2(leaves) wait for their siblings.
    stack = np.zeros((leaves.bit_length() + 2, leaves))
    height = 0
    clades = len(hung.postorder) - 1  # the last, clade 0, has no sibling
    step = max(1, cells_between_reports // leaves)
    for start in range(0, clades, step):
        report()
        batch = hung.postorder[start : min(start + step, clades)]
        height = _average_clades(distances, tree.facing, hung, averages, batch, stack, height)
    _set_gains(tree, hung, averages)


@float_kernel
def _average_clades(
    distances: Floats,
    facing: Int64s,
    hung: HungTree,
    averages: _CladeAverages,
    clades: Int64s,
    stack: Floats,
    height: int,
) -> int:
    """Fill in the averages of these clades, the next in postorder. Return the stack's new height.

    A row of the stack holds a clade's average distance to every leaf, in the order of `hung`.
    """
    leaves = hung.leaves
    for clade in clades:
        if hung.size[clade] == 1:
            to_leaves = stack[height]
            matrix_row = distances[facing[clade] // 4]
            for place in range(len(leaves)):
                to_leaves[place] = matrix_row[unsigned(leaves[place])]
            height += 1
        else:  # the rows of its two children are on top, and become their mean
            height -= 1
            to_leaves = stack[height - 1]
            of_second_child = stack[height]
            for place in range(len(leaves)):
                to_leaves[place] = (to_leaves[place] + of_second_child[place]) / 2

        averages.to_sibling[clade] = _average_to(to_leaves, hung, sibling_of(facing, hung, clade))
        # The rest is half the uncle, a quarter the great-uncle, and so on. What remains is leaf 0.
        ancestor = hung.parent[clade]
        weight = 1.0
        to_rest = 0.0
        while ancestor != 0 and hung.depth[clade] - hung.depth[ancestor] <= MAX_DEPTH:
            average = _average_to(to_leaves, hung, sibling_of(facing, hung, ancestor))
            if ancestor == hung.parent[clade]:
                averages.to_uncle[clade] = average
            weight /= 2
            to_rest += weight * average
            ancestor = hung.parent[ancestor]
        averages.to_rest[clade] = to_rest + weight * to_leaves[len(leaves) - 1]
    return height


@helper
def _average_to(to_leaves: Floats, hung: HungTree, clade: int) -> float:
    """Return the sum over a clade's leaves of distance * 2^-(branches from the clade's top)."""
    total = 0.0
    top_depth = hung.depth[clade]
    first = hung.first_leaf[clade]
    for place in range(first, first + hung.size[clade]):
        steps = min(hung.leaf_depths[unsigned(place)] - top_depth, 2 * MAX_DEPTH)
        # 2 to the power of -steps, from the bits of its exponent, since that can be vectorised.
        weight = np.int64((_EXPONENT_BIAS - steps) << _MANTISSA_BITS).view(np.float64)
        total += to_leaves[unsigned(place)] * weight
    return total


@kernel
def _set_gains(tree: SlotTree, hung: HungTree, averages: _CladeAverages) -> None:
    """Set AB + CD - AC - BD, and the same with A and B exchanged, for the branch above each clade.

    A and B are the clade's children, C is its sibling, and D is the rest of the tree.
    """
    to_sibling, to_uncle, to_rest = averages
    for clade in hung.postorder:
        gains = tree.gains[tree.branch[clade]]
        a = next_slot(tree.facing[clade])
        b = previous_slot(tree.facing[clade])
        if clade == 0:  # leaf 0 is both C and D
            gains[0] = gains[1] = to_sibling[a] - to_rest[a] - to_rest[b]
            continue
        c = sibling_of(tree.facing, hung, clade)
        if hung.size[clade] == 1:  # the leaf is both A and B
            gains[0] = gains[1] = to_rest[c] - to_sibling[clade] - to_rest[clade]
            continue
        ab_and_cd = to_sibling[a] + to_rest[c]
        # What lies outside the clade is half C and half D, so BD = 2 * to_rest[b] - BC.
        a_with_c = ab_and_cd - to_uncle[a] - (2 * to_rest[b] - to_uncle[b])
        b_with_c = ab_and_cd - to_uncle[b] - (2 * to_rest[a] - to_uncle[a])
        if c == next_slot(clade):
            gains[0] = a_with_c
            gains[1] = b_with_c
        else:
            gains[0] = b_with_c
            gains[1] = a_with_c
