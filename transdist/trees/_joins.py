"""A tree as a list of joins, which is how the aligner and the likelihood take it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ._tree import Support, Tree, named_tree


class Joins(NamedTuple):
    """A rooted binary tree. With n leaves, which are nodes 0 to n - 1, pair k makes node n + k.

    `lengths` has that of the branch above each node. The root is the last node.
    """

    pairs: list[tuple[int, int]]
    lengths: list[float]


def joins_of(tree: Tree, leaf_numbers: Mapping[str, int]) -> Joins:
    """Turn a tree into joins, in which each leaf has its number in `leaf_numbers`.

    No two leaves may share a number. Leaves without one are left out, and a polytomy is resolved by
    branches of length 0.
    """
    pairs: list[tuple[int, int]] = []
    lengths = [0.0] * len(leaf_numbers)
    number_in_joins = {tree.node_of[name]: number for name, number in leaf_numbers.items()}
    for node in reversed(range(len(tree.parents))):
        for child in tree.children[node]:
            if child not in number_in_joins:
                continue
            if node in number_in_joins:  # join this child to those before it
                pairs.append((number_in_joins[node], number_in_joins[child]))
                number_in_joins[node] = len(lengths)
                lengths.append(0.0)
            else:
                number_in_joins[node] = number_in_joins[child]
        if node in number_in_joins:  # if it has only one child left, their branches add up
            lengths[number_in_joins[node]] += tree.lengths[node] or 0.0
    lengths[-1] = 0.0
    return Joins(pairs, lengths)


def tree_of(
    joins: Joins, names: Sequence[Sequence[str]], supports: Mapping[int, Support] | None = None
) -> Tree:
    """Turn joins into a tree. If a leaf has several names, they hang from it at length 0."""
    parents = [-1] * len(joins.lengths)
    for node, (left, right) in enumerate(joins.pairs, len(names)):
        parents[left] = parents[right] = node
    return named_tree(parents, joins.lengths, names, supports)
