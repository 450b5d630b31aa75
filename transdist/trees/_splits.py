"""Branches as splits: the two sets of leaves that a branch parts, whatever the root."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from skbio import TreeNode


class Leaves:
    """A set of leaves. A split is a bit mask of the side that lacks the first name."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = sorted(names)
        self._bit_of = {name: 1 << index for index, name in enumerate(self.names)}
        self.everything = (1 << len(self.names)) - 1

    def clades(self, tree: "TreeNode") -> Iterator[tuple["TreeNode", int]]:
        """Each node with the mask of its leaves. Leaves that are not in this set are ignored."""
        below: dict[int, int] = {}
        for node in tree.postorder():
            side = 0 if node.children else self._bit_of.get(node.name, 0)
            for child in node.children:
                side |= below.pop(id(child))
            below[id(node)] = side
            yield node, side

    def branches(self, tree: "TreeNode") -> Iterator[tuple["TreeNode", int]]:
        """Each node but the root, with the split of the branch above it."""
        for node, side in self.clades(tree):
            if node is not tree:
                yield node, side ^ self.everything if side & 1 else side

    def inner_splits(self, tree: "TreeNode") -> set[int]:
        return {split for _, split in self.branches(tree) if self.is_inner(split)}

    def is_inner(self, split: int) -> bool:
        return 1 < split.bit_count() < len(self.names) - 1

    def mask_of(self, names: Iterable[str]) -> int:
        return sum(self._bit_of[name] for name in set(names))

    def names_in(self, mask: int) -> list[str]:
        digits = reversed(f"{mask:b}")
        return [name for name, digit in zip(self.names, digits, strict=False) if digit == "1"]

    def smaller_side(self, split: int) -> list[str]:
        return self.names_in(min(split, split ^ self.everything, key=int.bit_count))


def leaves_of(tree: "TreeNode") -> Leaves:
    return Leaves(leaf.name for leaf in tree.tips(include_self=True))


def supports_of(tree: "TreeNode", leaves: Leaves) -> dict[int, Any]:
    return {
        split: node.support for node, split in leaves.branches(tree) if node.support is not None
    }


def set_supports(tree: "TreeNode", leaves: Leaves, supports: Mapping[int, Any]) -> None:
    """The two branches at a root are one split, so both get its value."""
    tree.support = None
    for node, split in leaves.branches(tree):
        node.support = supports.get(split) if node.children else None


def percentage(part: int, whole: int) -> int:
    """Rounded to the nearest, but 100 only if it is all."""
    return 100 if part == whole else min(99, (200 * part + whole) // (2 * whole))
