"""Trees as plain coordinates, in units of branch length. Nothing here recurses."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..distances._formula import Floats
from ..sequences._encoding import Int64s

if TYPE_CHECKING:
    from skbio import TreeNode

_RADIANS_PER_ARC_STEP = 0.02


@dataclass(frozen=True)
class Layout:
    """Arrays follow `nodes`, which are in preorder; `leaves` indexes them from first to last.

    In a rectangular layout x is the distance from the root, and y counts the leaves from 0. The
    others are centred on (0, 0), and `angles` says in which direction each branch points.
    """

    kind: str
    nodes: list["TreeNode"]
    parents: Int64s
    leaves: Int64s
    points: Floats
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


def lay_out(tree: "TreeNode", kind: str) -> Layout:
    """A tree without branch lengths gets equal steps, with its leaves level."""
    nodes = list(tree.preorder())
    index_of = {id(node): index for index, node in enumerate(nodes)}
    parents = np.array([-1] + [index_of[id(node.parent)] for node in nodes[1:]])
    leaves = np.array([index for index, node in enumerate(nodes) if not node.children])

    # Leaves take slots 0, 1, 2... A node's own slot is between those of its outer children.
    slots, first_leaf, last_leaf, height = np.zeros((4, len(nodes)))
    slots[leaves] = first_leaf[leaves] = last_leaf[leaves] = np.arange(len(leaves))
    for index in reversed(range(len(nodes))):
        if children := [index_of[id(child)] for child in nodes[index].children]:
            slots[index] = (slots[children[0]] + slots[children[-1]]) / 2
            first_leaf[index], last_leaf[index] = first_leaf[children[0]], last_leaf[children[-1]]
            height[index] = 1 + height[children].max()

    has_lengths = any(node.length is not None for node in nodes[1:])
    if has_lengths:
        lengths = np.array([max(node.length or 0.0, 0.0) for node in nodes])
    else:
        lengths = np.ones(len(nodes)) if kind == "unrooted" else height[parents] - height

    if kind == "unrooted":
        # Felsenstein's equal-angle layout: each clade points down the middle of its own wedge.
        angles = _angles((first_leaf + last_leaf) / 2, len(leaves))
        points = _sum_from_root(lengths[:, np.newaxis] * directions(angles), parents)
    elif kind == "circular":
        angles = _angles(slots, len(leaves))
        points = _sum_from_root(lengths, parents)[:, np.newaxis] * directions(angles)
    else:
        angles = np.zeros(len(nodes))
        points = np.column_stack([_sum_from_root(lengths, parents), slots])
    return Layout(kind, nodes, parents, leaves, points, angles, has_lengths)


def directions(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _angles(slots: Floats, leaves: int) -> Floats:
    return 2 * np.pi * (slots + 0.5) / leaves - np.pi / 2


def _sum_from_root(steps: Floats, parents: Int64s) -> Floats:
    sums = np.zeros_like(steps)
    for index in range(1, len(steps)):
        sums[index] = sums[parents[index]] + steps[index]
    return sums
