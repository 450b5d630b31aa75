"""A tree as plain tuples: immutable, quick to store or send, and usable without scikit-bio."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from skbio import TreeNode


@dataclass(frozen=True)
class Tree:
    """Nodes are numbered in preorder, so a clade is a run of numbers. The root's parent is -1."""

    parents: tuple[int, ...]
    names: tuple[str | None, ...]
    lengths: tuple[float | None, ...]
    supports: tuple[Any, ...]

    @cached_property
    def ends(self) -> list[int]:
        """For each node, the first number after its clade."""
        ends = list(range(1, len(self.parents) + 1))
        for node in reversed(range(1, len(ends))):
            ends[self.parents[node]] = max(ends[self.parents[node]], ends[node])
        return ends

    @cached_property
    def node_of(self) -> dict[str, int]:
        """The number of each leaf, from first to last."""
        return {str(name): node for node, name in enumerate(self.names) if self.is_leaf(node)}

    @property
    def is_rooted(self) -> bool:
        return self.parents.count(0) == 2

    @property
    def has_lengths(self) -> bool:
        return any(length is not None for length in self.lengths[1:])

    def is_leaf(self, node: int) -> bool:
        return self.ends[node] == node + 1

    def leaves_under(self, node: int) -> list[str]:
        return [str(self.names[n]) for n in range(node, self.ends[node]) if self.is_leaf(n)]

    def find_clade(self, names: Collection[str]) -> int | None:
        """The node with exactly these leaves, not counting those that the tree lacks."""
        leaves = [self.node_of[name] for name in names if name in self.node_of]
        if not leaves:
            return None
        node, last = min(leaves), max(leaves)
        while self.ends[node] <= last:
            node = self.parents[node]
        return node if len(self.leaves_under(node)) == len(leaves) else None

    def shared_with(self, other: "Tree") -> tuple[set[int], int, int]:
        """The nodes whose inner branches the other tree has too, how many such branches there
        are, and how many in all. Roots, and leaves that only one tree has, are ignored."""
        bit_of = {name: 1 << n for n, name in enumerate(self.node_of.keys() & other.node_of.keys())}
        own, others = self._inner_splits(bit_of), set(other._inner_splits(bit_of).values())
        nodes = {node for node, split in own.items() if split in others}
        return nodes, len(others.intersection(own.values())), len(set(own.values()))

    def _inner_splits(self, bit_of: Mapping[str, int]) -> dict[int, int]:
        sides, everything = [0] * len(self.parents), (1 << len(bit_of)) - 1
        for node in reversed(range(1, len(sides))):
            sides[node] |= bit_of.get(str(self.names[node]), 0) if self.is_leaf(node) else 0
            sides[self.parents[node]] |= sides[node]
        return {
            node: min(side, side ^ everything)
            for node, side in enumerate(sides)
            if 1 < side.bit_count() < len(bit_of) - 1
        }

    def renamed(self, new_names: Mapping[str, str]) -> "Tree":
        names = list(self.names)
        for name in new_names.keys() & self.node_of.keys():
            names[self.node_of[name]] = new_names[name]
        return replace(self, names=tuple(names))


def flatten(tree: "TreeNode") -> Tree:
    nodes = list(tree.preorder())
    number_of = {id(node): number for number, node in enumerate(nodes)}
    return Tree(
        (-1, *(number_of[id(node.parent)] for node in nodes[1:])),
        tuple(node.name for node in nodes),
        tuple(None if node.length is None else float(node.length) for node in nodes),
        tuple(node.support for node in nodes),
    )


def unflatten(tree: Tree) -> list["TreeNode"]:
    """The nodes by their numbers, so the first is the tree."""
    from skbio import TreeNode

    nodes = [TreeNode(*node) for node in zip(tree.names, tree.lengths, tree.supports, strict=True)]
    for node, parent in zip(nodes[1:], tree.parents[1:], strict=True):
        nodes[parent].append(node, uncache=False)
    return nodes
