"""Nearest-neighbour interchanges under balanced minimum evolution (Desper and Gascuel 2002).

An inner branch has the subtrees A and B at one end, and C and D at the other. It allows two
interchanges, or swaps, which pair A with C or with D instead. The gain of the first is

    gain = d(A, B) + d(C, D) - d(A, C) - d(B, D),

and the swap shortens the tree by a quarter of that. Here d is the balanced average distance between
two subtrees, in which a leaf that is k branches below its subtree's top has the weight 2^-k.

The length of a branch is -(first gain + second gain) / 4. That holds for a leaf's branch too, if
the leaf is taken as both A and B.

As in FastME, the swap with the largest gain is made until none gains. FastME keeps d for every two
subtrees, which takes four times the memory of the matrix. Here each branch keeps only its two
gains, and a swap brings all gains up to date from the few rows of the matrix on its smaller side.

`_nni_tree.py` has the tree, `_nni_gains.py` computes its first gains, and `_nni_swaps.py` makes the
swaps.
"""

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.errors import Progress
from ..._core.stages import Stage
from ._nni_gains import compute_gains
from ._nni_swaps import swap_space, swap_while_gaining
from ._nni_tree import SlotTree, hung_from_first_leaf, slot_tree

# A share of the largest gain or loss. A smaller gain is rounding error, and could swap for ever.
_MIN_GAIN = 1e-11
_CELLS_BETWEEN_REPORTS = 30_000_000  # how many cells of the matrix one call of a kernel reads


def balanced_nni(distances: Floats, parents: Int64s, progress: Progress) -> tuple[Int64s, Floats]:
    """Improve a tree of four or more leaves, given and returned as by `neighbor_joining`."""

    def report() -> None:
        progress(Stage.IMPROVING, 0, 1)

    tree = slot_tree(parents)
    compute_gains(distances, tree, _CELLS_BETWEEN_REPORTS, report)
    min_gain = _MIN_GAIN * np.abs(tree.gains).max()
    space = swap_space(nodes=len(parents))
    while swap_while_gaining(distances, tree, space, min_gain, _CELLS_BETWEEN_REPORTS):
        report()
    return _parents_and_lengths(tree)


def _parents_and_lengths(tree: SlotTree) -> tuple[Int64s, Floats]:
    """Return the parent and the branch length of each node. The root is leaf 0's neighbour."""
    clades = hung_from_first_leaf(tree).postorder
    # A clade is known by the slot that leads down to it, and slot // 4 is the node of a slot.
    nodes = tree.facing[clades] // 4
    parents = np.full(len(nodes) + 1, -1)
    parents[nodes] = clades // 4
    lengths = np.zeros(len(parents))
    lengths[nodes] = tree.gains[tree.branch[clades]].sum(axis=1) / -4
    # Leaf 0 becomes a child of the node that hung from it.
    root = nodes[-1]
    parents[0] = root
    lengths[0] = lengths[root]
    parents[root] = -1
    return parents, lengths
