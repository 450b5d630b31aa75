"""The order in which a tree's branches are written and drawn. It has no bearing on descent."""

from collections.abc import Sequence

from ._tree import Tree, TreeDraft


def ladderise(tree: Tree, largest_first: bool = False) -> Tree:
    """Put smaller clades first, and equal ones in the order of their names; or the reverse."""
    keys = [(1, str(name)) for name in tree.names]  # each clade's size, and its first name
    for node in reversed(range(len(keys))):
        if child_keys := [keys[child] for child in tree.children[node]]:
            clade_size = sum(size for size, _ in child_keys)
            keys[node] = (clade_size, min(name for _, name in child_keys))
    ordered = [
        sorted(children, key=keys.__getitem__, reverse=largest_first) for children in tree.children
    ]
    return TreeDraft(tree).finish(children=ordered)


def order_like(tree: Tree, names: Sequence[str]) -> Tree:
    """Rotate the branches so that the leaves come as nearly in this order as the tree allows."""
    # Of the leaves under each node that are among the names: their places, and their number.
    place_sums = [0] * len(tree.parents)
    counts = [0] * len(tree.parents)
    for place, name in enumerate(names):
        if name in tree.node_of:
            place_sums[tree.node_of[name]] = place
            counts[tree.node_of[name]] = 1
    place_sums = tree.summed_over_clades(place_sums)
    counts = tree.summed_over_clades(counts)

    def mean_place(node: int) -> float:
        return place_sums[node] / max(1, counts[node])

    ordered = [sorted(children, key=mean_place) for children in tree.children]
    return TreeDraft(tree).finish(children=ordered)


def swap_children(tree: Tree, node: int) -> Tree:
    """Reverse the order of one node's children."""
    children = list(tree.children)
    children[node] = children[node][::-1]
    return TreeDraft(tree).finish(children=children)


def upside_down(tree: Tree) -> Tree:
    """Reverse the order of every node's children."""
    return TreeDraft(tree).finish(children=[children[::-1] for children in tree.children])
