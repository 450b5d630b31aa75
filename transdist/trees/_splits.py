"""Branches as splits: the two sets of leaves that a branch parts, whatever the root."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ._tree import Support, Tree


class Leaves:
    """A set of leaves. A split is a bit mask of the side that lacks the first name."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = sorted(names)
        self._bit_of: dict[str | None, int] = {
            name: 1 << index for index, name in enumerate(self.names)
        }
        self.everything = (1 << len(self.names)) - 1

    def clades(self, tree: Tree) -> list[int]:
        """For each node, the mask of its leaves. Leaves that are not in this set are ignored."""
        masks, parents = [0] * len(tree.parents), tree.parents
        for leaf in tree.leaves:
            masks[leaf] = self._bit_of.get(tree.names[leaf], 0)
        for node in range(len(masks) - 1, 0, -1):
            masks[parents[node]] |= masks[node]
        return masks

    def splits(self, tree: Tree) -> list[int]:
        """For each node, the split of the branch above it. The root's is 0."""
        return [mask ^ self.everything if mask & 1 else mask for mask in self.clades(tree)]

    def inner_splits(self, tree: Tree) -> set[int]:
        return set(filter(self.is_inner, self.splits(tree)))

    def is_inner(self, split: int) -> bool:
        return 1 < split.bit_count() < len(self.names) - 1

    def mask_of(self, names: Iterable[str]) -> int:
        return sum(self._bit_of[name] for name in set(names))

    def names_in(self, mask: int) -> list[str]:
        digits = reversed(f"{mask:b}")
        return [name for name, digit in zip(self.names, digits, strict=False) if digit == "1"]

    def smaller_side(self, split: int) -> list[str]:
        return self.names_in(min(split, split ^ self.everything, key=int.bit_count))


def supports_of(tree: Tree, leaves: Leaves) -> dict[int, Support]:
    branches = zip(leaves.splits(tree)[1:], tree.supports[1:], strict=True)
    return {split: support for split, support in branches if support is not None}


def with_supports(tree: Tree, leaves: Leaves, supports: Mapping[int, Support]) -> Tree:
    """The two branches at a root are one split, so both get its value."""
    values = (
        supports.get(split) if node and not tree.is_leaf(node) else None
        for node, split in enumerate(leaves.splits(tree))
    )
    return replace(tree, supports=tuple(values))


def percentage(part: int, whole: int) -> int:
    """Rounded to the nearest, but 100 only if it is all."""
    return 100 if part == whole else min(99, (200 * part + whole) // (2 * whole))
