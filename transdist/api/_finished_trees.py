"""The public functions that take a finished tree."""

from typing import TYPE_CHECKING

from ..io.trees._newick import newick_text
from ..trees._compare import TreeComparison, compare
from ._conversion import Outgroup, as_rooting, from_tree_node, to_tree_node, validated_tree
from ._notices import warn

if TYPE_CHECKING:
    from skbio import TreeNode


def reroot(tree: "TreeNode", *, outgroup: Outgroup = None, midpoint: bool = False) -> "TreeNode":
    """A copy of the tree with a new root. Every support value stays on its own branch."""
    rooting, own = as_rooting(outgroup, midpoint), validated_tree(tree)
    rooting.check(list(own.node_of))
    return to_tree_node(rooting.apply(own, warn))


def compare_trees(first: "TreeNode", second: "TreeNode") -> TreeComparison:
    """The Robinson-Foulds distance of two trees, taken as unrooted, and the differing branches."""
    trees = validated_tree(first, "the first tree"), validated_tree(second, "the second tree")
    return compare(*trees, warn)


def newick(tree: "TreeNode") -> str:
    """A tree as one line of Newick, with every name intact, as the command line writes it."""
    return newick_text(from_tree_node(tree))
