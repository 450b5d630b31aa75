"""Results that hold scikit-bio's trees."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from skbio import TreeNode


@dataclass(frozen=True)
class Bootstrap:
    """A tree with bootstrap support, its replicate trees and their consensus.

    If the sequences share too little to be resampled, the tree has no support values, and there are
    no replicates and no consensus.

    Attributes
    ----------
    tree : skbio.TreeNode
        The tree of the whole data. The `support` of an inner node is the percentage of replicates
        that have its branch.
    replicates : tuple of skbio.TreeNode
        The tree of each replicate, with any outgroup or midpoint rooting applied to it.
    consensus : skbio.TreeNode or None
        The majority-rule consensus. It has the branches of over half of the replicates, with their
        mean lengths and their support.
    """

    tree: "TreeNode"
    replicates: tuple["TreeNode", ...] = field(default=(), repr=False)
    consensus: "TreeNode | None" = None


@dataclass(frozen=True)
class Stability:
    """How a tree changes when random sequences are left out of it.

    Attributes
    ----------
    tree : skbio.TreeNode
        The tree of all the sequences. The `support` of an inner node is the percentage of rounds in
        which its branch survives, among those that keep two or more leaves on each side of it.
    wandering : dict of str to int
        For each sequence by name, the percentage of rounds in which it changes its place, among
        those that keep it. The least stable comes first, and one that no round keeps is absent.
    rounds : int
        How many times the tree was rebuilt.
    dropped : int
        How many sequences were left out in each round.
    """

    tree: "TreeNode"
    wandering: dict[str, int] = field(repr=False)
    rounds: int
    dropped: int
