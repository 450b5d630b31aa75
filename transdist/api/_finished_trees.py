"""The public functions that take a finished tree."""

from typing import TYPE_CHECKING

from ..io.trees._newick import newick_text
from ..trees._compare import TreeComparison, compare
from ._conversion import Outgroup, as_rooting, from_tree_node, to_tree_node, validated_tree
from ._notices import warn

if TYPE_CHECKING:
    from skbio import TreeNode


def reroot(tree: "TreeNode", *, outgroup: Outgroup = None, midpoint: bool = False) -> "TreeNode":
    """Make a copy of a tree with a new root.

    Every support value stays with its own branch, and the name of a clade stays with that clade.
    Smaller clades come first in the copy. With neither an outgroup nor the midpoint, the root stays
    where it is.

    Parameters
    ----------
    tree : skbio.TreeNode
        The tree, which is not changed. Numbers in the names of inner nodes are taken as support.
    outgroup : str, Record, or iterable of them, optional
        One or more of the leaves, by name or as records, that are known to lie outside the group of
        interest. The root is put halfway along the branch that separates them from the rest. If
        there is no such branch, their side of the root holds other leaves too, and a notice names
        those.
    midpoint : bool, default False
        Whether to put the root halfway between the two leaves that are farthest apart. This cannot
        be combined with `outgroup`.

    Returns
    -------
    skbio.TreeNode
        The root of the copy.

    Raises
    ------
    TransdistError
        If the tree has fewer than two leaves, a leaf name is missing or repeated, the outgroup has
        an unknown name or holds every leaf, or the midpoint is asked for and no branch has a
        length.
    SettingsError
        If both `outgroup` and `midpoint` are given.
    TypeError
        If `tree` is not a `skbio.TreeNode`.

    Warns
    -----
    Notice
        If the outgroup is not a clade, or the new root splits a named clade, which loses its name.
        Also if only some branches have a length, so that the others count as 0.

    Examples
    --------
    >>> from skbio import TreeNode
    >>> import transdist
    >>> tree = TreeNode.read(["((a:1,b:2)90:1,c:1,d:4);"])
    >>> print(transdist.newick(transdist.reroot(tree, outgroup="a")), end="")
    (a:0.5,(b:2,(c:1,d:4)90:1):0.5);
    """
    rooting = as_rooting(outgroup, midpoint)
    checked_tree = validated_tree(tree)
    rooting.check(list(checked_tree.node_of))
    return to_tree_node(rooting.apply(checked_tree, warn))


def compare_trees(first: "TreeNode", second: "TreeNode") -> TreeComparison:
    """Find the Robinson-Foulds distance between two trees, and the branches in which they differ.

    The trees are taken as unrooted, and are reduced to the leaves that both have. Branch lengths
    are ignored.

    Parameters
    ----------
    first, second : skbio.TreeNode
        The two trees. Their leaves are matched by name, and a blank matches an underscore.

    Returns
    -------
    TreeComparison
        The distance, the number of shared branches, and the branches that only one tree has.

    Raises
    ------
    TransdistError
        If a tree has fewer than two leaves, or a leaf name is missing or repeated. Also if the
        trees have different leaves and share fewer than four.
    TypeError
        If a tree is not a `skbio.TreeNode`.

    Warns
    -----
    Notice
        If leaves are left out because only one tree has them.

    Examples
    --------
    >>> from skbio import TreeNode
    >>> import transdist
    >>> first = TreeNode.read(["((a,b),c,(d,e));"])
    >>> second = TreeNode.read(["((a,c),b,(d,e));"])
    >>> found = transdist.compare_trees(first, second)
    >>> found.distance, found.normalised, found.shared
    (2, 0.5, 1)
    >>> found.only_in_first[0].leaves
    ('a', 'b')
    """
    first_tree = validated_tree(first, "the first tree")
    second_tree = validated_tree(second, "the second tree")
    return compare(first_tree, second_tree, warn)


def newick(tree: "TreeNode") -> str:
    """Format a tree as Newick text, as the command line writes it.

    Unlike scikit-bio's own writer, this leaves every name as it is, and quotes it only where the
    format requires. An inner node is labelled with its support, its name, or both as support:name.
    Branch lengths have up to ten decimal places.

    Parameters
    ----------
    tree : skbio.TreeNode
        The tree to format. Its leaf names are not checked.

    Returns
    -------
    str
        One line, which ends in a semicolon and a newline.

    Raises
    ------
    TypeError
        If `tree` is not a `skbio.TreeNode`.

    Examples
    --------
    >>> from skbio import TreeNode
    >>> import transdist
    >>> leaves = [TreeNode("Escherichia_coli", 0.25), TreeNode("isolate 7", 0.5)]
    >>> print(transdist.newick(TreeNode(children=leaves)), end="")
    (Escherichia_coli:0.25,'isolate 7':0.5);
    """
    return newick_text(from_tree_node(tree))
