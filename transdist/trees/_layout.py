"""Trees as plain coordinates, in units of branch length. Nothing here recurses."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from .._core.arrays import Floats, Int64s
from ._tree import Tree

_RADIANS_PER_ARC_STEP = 0.04
_HALF_WEDGE = 0.42  # of the room of one leaf


@dataclass(frozen=True)
class TreeLayout:
    """Arrays follow `nodes`, the numbers in the tree of all nodes that are not folded away.

    `parents` and `leaves` index those arrays. A collapsed clade counts as a leaf, whose `tips`
    entry lies as far out as its farthest member. In a rectangular layout x is the distance from
    the root, and y counts the leaves from 0. The others are centred on (0, 0), and `angles` says
    in which direction each branch points.
    """

    kind: str
    nodes: Int64s
    parents: Int64s
    leaves: Int64s
    points: Floats
    tips: Floats
    angles: Floats
    has_lengths: bool

    def branch(self, node: int) -> Floats:
        """The line from a node's parent to the node. Its last stretch is the branch proper."""
        start, end = self.points[self.parents[node]], self.points[node]
        if self.kind == "rectangular":
            return np.array([start, (start[0], end[1]), end])
        if self.kind == "unrooted":
            return np.array([start, end])
        first, last = self.angles[self.parents[node]], self.angles[node]
        arc = np.linspace(first, last, 2 + int(abs(last - first) / _RADIANS_PER_ARC_STEP))
        return np.vstack([np.hypot(*start) * directions(arc), end])

    def wedge(self, slot: int) -> Floats:
        """The triangle that stands for the collapsed clade in this place among the leaves."""
        node, tip = self.leaves[slot], self.tips[slot]
        aside = np.array([0, _HALF_WEDGE])
        if self.kind != "rectangular":
            spread = tip - self.points[node] * (self.kind == "unrooted")
            aside = spread[::-1] * (1, -1) * _HALF_WEDGE * min(0.5, 2 * np.pi / len(self.leaves))
        return np.array([self.points[node], tip - aside, tip + aside])


def lay_out(
    tree: Tree, kind: str, cladogram: bool = False, collapsed: Collection[int] = ()
) -> TreeLayout:
    """A cladogram, like a tree without branch lengths, has equal steps and level leaves."""
    has_lengths = tree.has_lengths and not cladogram
    shown = np.ones(len(tree.parents), bool)
    for node in collapsed:
        shown[node + 1 : tree.ends[node]] = False
    nodes = np.flatnonzero(shown)
    parents = np.append(-1, np.searchsorted(nodes, np.array(tree.parents)[nodes[1:]]))
    leaves = np.setdiff1d(np.arange(len(nodes)), parents)
    slots, middles, heights = _slots(parents, leaves)

    if has_lengths:
        lengths = np.array([max(length or 0.0, 0.0) for length in tree.lengths])
        depths = _sum_from_root(lengths, np.array(tree.parents))
        beyond = np.array([depths[n : tree.ends[n]].max() - depths[n] for n in nodes[leaves]])
        steps = lengths[nodes]
    else:
        beyond = 0.6 * np.isin(nodes[leaves], list(collapsed))
        steps = np.ones(len(nodes)) if kind == "unrooted" else heights[parents] - heights
        steps[leaves] -= beyond

    if kind == "unrooted":
        # Felsenstein's equal-angle layout: each clade points down the middle of its own wedge.
        angles = _angles(middles, len(leaves))
        points = _sum_from_root(steps[:, np.newaxis] * directions(angles), parents)
    elif kind == "circular":
        angles = _angles(slots, len(leaves))
        points = _sum_from_root(steps, parents)[:, np.newaxis] * directions(angles)
    else:
        angles = np.zeros(len(nodes))
        points = np.column_stack([_sum_from_root(steps, parents), slots])
    tips = points[leaves] + beyond[:, np.newaxis] * directions(angles[leaves])
    return TreeLayout(kind, nodes, parents, leaves, points, tips, angles, has_lengths)


def directions(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _slots(parents: Int64s, leaves: Int64s) -> tuple[Floats, Floats, Floats]:
    """Leaves take slots 0, 1, 2... For each node: the slot between its outer children, the slot
    in the middle of its leaves, and the most steps down to one of them."""
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents.tolist()[1:], 1):
        children[parent].append(node)
    own = np.zeros(len(parents))
    own[leaves] = np.arange(len(leaves))
    slots, first, last, heights = own.tolist(), own.tolist(), own.tolist(), [0.0] * len(own)
    for node in reversed(range(len(parents))):
        if below := children[node]:
            slots[node] = (slots[below[0]] + slots[below[-1]]) / 2
            first[node], last[node] = first[below[0]], last[below[-1]]
            heights[node] = 1 + max(heights[child] for child in below)
    return np.array(slots), np.add(first, last) / 2, np.array(heights)


def _angles(slots: Floats, leaves: int) -> Floats:
    return 2 * np.pi * (slots + 0.5) / leaves - np.pi / 2


def _sum_from_root(steps: Floats, parents: Int64s) -> Floats:
    sums = np.zeros_like(steps)
    for index in range(1, len(steps)):
        sums[index] = sums[parents[index]] + steps[index]
    return sums
