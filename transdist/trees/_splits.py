"""Branches as splits: the two sets of leaves that a branch parts, whatever the root."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ._tree import Support, Tree


class Leaves:
    """A set of leaves, whose subsets are bit masks: bit n stands for name n in sorted order.

    A split is the mask of the side that lacks the first name.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self.names = sorted(names)
        self._bit_of: dict[str | None, int] = {
            name: 1 << index for index, name in enumerate(self.names)
        }
        self.everything = (1 << len(self.names)) - 1

    def clades(self, tree: Tree) -> list[int]:
        """Return the mask of each node's leaves. Leaves that are not in this set are ignored."""
        parents = tree.parents
        masks = [0] * len(parents)
        for leaf in tree.leaves:
            masks[leaf] = self._bit_of.get(tree.names[leaf], 0)
        for node in range(len(masks) - 1, 0, -1):
            masks[parents[node]] |= masks[node]
        return masks

    def splits(self, tree: Tree) -> list[int]:
        """Return the split of the branch above each node. The root's is 0."""
        return [mask ^ self.everything if mask & 1 else mask for mask in self.clades(tree)]

    def inner_splits(self, tree: Tree) -> set[int]:
        return set(filter(self.is_inner, self.splits(tree)))

    def is_inner(self, split: int) -> bool:
        """Say whether a split has two leaves or more on each side."""
        return 1 < split.bit_count() < len(self.names) - 1

    def mask_of(self, names: Iterable[str]) -> int:
        return sum(self._bit_of[name] for name in set(names))

    def names_in(self, mask: int) -> list[str]:
        digits = reversed(f"{mask:b}")
        return [name for name, digit in zip(self.names, digits, strict=False) if digit == "1"]

    def smaller_side(self, split: int) -> list[str]:
        """Return the names on the side of a split that has fewer."""
        return self.names_in(min(split, split ^ self.everything, key=int.bit_count))


def supports_of(tree: Tree, leaves: Leaves) -> dict[int, Support]:
    """Return the support of each split that has one."""
    branches = zip(leaves.splits(tree)[1:], tree.supports[1:], strict=True)
    return {split: support for split, support in branches if support is not None}


def with_supports(tree: Tree, leaves: Leaves, supports: Mapping[int, Support]) -> Tree:
    """Return the tree with the support of each split on its inner node.

    The two branches at a root are one split, so both get its value.
    """
    values = (
        supports.get(split) if node != 0 and not tree.is_leaf(node) else None
        for node, split in enumerate(leaves.splits(tree))
    )
    return replace(tree, supports=tuple(values))


def percentage(part: int, whole: int) -> int:
    """Return a percentage, rounded to the nearest, but 100 only if the part is the whole."""
    if part == whole:
        return 100
    rounded = (200 * part + whole) // (2 * whole)  # 100 * part / whole + 1/2, in whole numbers
    return min(99, rounded)
