"""What is drawn of a tree, and in which colours. The figure and the window both start here."""

import math
from typing import Any

from ..trees._layout import lay_out
from ..trees._tree import Tree
from ._options import TreeStyle
from ._palette import group_marks

_CHANGED = "#d55e00"


class TreeDrawing:
    """`labels` and `groups` follow the layout's leaves; `colours` and `supports` its nodes.

    `shared` are the nodes whose branches get a dot, and `shared_note` says what that means.
    """

    def __init__(self, tree: Tree, style: TreeStyle) -> None:
        self.tree, self.style = tree, style
        found = (tree.find_clade(clade) for clade in style.collapsed)
        collapsed = {node for node in found if node and not tree.is_leaf(node)}
        self.layout = lay_out(tree, style.layout, style.cladogram, collapsed)
        nodes: list[int] = self.layout.nodes.tolist()
        leaves = [nodes[leaf] for leaf in self.layout.leaves]
        self.collapsed_slots = [slot for slot, node in enumerate(leaves) if node in collapsed]

        group_of = style.shown_groups
        self.marks = group_marks(group_of.values())
        clade_groups = _clade_groups(tree, dict(group_of))
        self.groups = [clade_groups[node] for node in leaves]
        self.labels = [self._label(node, clade_groups[node]) for node in leaves]
        colours = self._colours(clade_groups)
        self.colours = [colours[node] for node in nodes]
        self.supports, self.note = self._supports(nodes)
        if not tree.is_rooted and style.layout != "unrooted":
            self.note = f"Unrooted. {self.note}"
        self.shared, self.shared_note = list[int](), ""
        is_of_changes = style.shared_with is not None and style.shared_with.marks_changes
        self.mark_colour = _CHANGED if is_of_changes else None
        if other := style.shared_with:
            marked, self.shared_note = other.shared_with(tree)
            self.shared = [index for index, node in enumerate(nodes) if node in marked]

    def scale_label(self, length: float) -> str:
        """A file from another program seldom says what its lengths are."""
        return f"{length:g} {self.tree.length_unit or 'units of branch length'}"

    def _label(self, node: int, group: str | None) -> str:
        names = self.tree.leaves_under(node)
        first = self.style.leaves.shown(names[0])
        if len(names) == 1:
            return first
        return f"{group} ({len(names):,})" if group else f"{first} and {len(names) - 1:,} more"

    def _colours(self, clade_groups: list[str | None]) -> list[str | None]:
        """A colour given to a clade wins over its group's, and an inner clade's over an outer's."""
        colours = [self.marks[group][0] if group else None for group in clade_groups]
        given = ((self.tree.find_clade(c), colour) for c, colour in self.style.colours.items())
        for node, colour in sorted((node, colour) for node, colour in given if node is not None):
            colours[node : self.tree.ends[node]] = [colour] * (self.tree.ends[node] - node)
        return colours

    def _supports(self, nodes: list[int]) -> tuple[dict[int, str], str]:
        """The values to show, and a note that says what they are."""
        tree, least = self.tree, self.style.min_support
        known: dict[int, Any] = {
            index: tree.supports[node]
            for index, node in enumerate(nodes)
            if node and not tree.is_leaf(node) and tree.supports[node] is not None
        }
        if not (known and self.style.show_support):
            return {}, ""
        halves = [index for index, node in enumerate(nodes) if tree.parents[node] == 0]
        if len(halves) == 2 and known.get(halves[0]) == known.get(halves[1]):  # one split
            known.pop(min(halves, key=lambda index: tree.lengths[nodes[index]] or 0), None)
        numbers = [value for value in known.values() if not isinstance(value, str)]
        if any(isinstance(value, float) for value in numbers) and max(numbers) <= 1 < least:
            least /= 100  # proportions, as FastTree writes them
        shown = {n: str(v) for n, v in known.items() if isinstance(v, str) or v >= least}
        note = f"Numbers: {tree.support_kind or 'support'}"
        return shown, f"{note}; values under {least:g} are not shown" if least else note


def round_length(longest: float) -> float:
    """The length for a scale bar: 1, 2 or 5 times a power of ten, and at most `longest`."""
    power = 10.0 ** math.floor(math.log10(longest))
    return max(step * power for step in (1, 2, 5) if step * power <= longest * 1.0001)


def _clade_groups(tree: Tree, group_of: dict[str, str]) -> list[str | None]:
    """For each node, the group that all of its leaves are in, if there is one."""
    groups: dict[int, str | None] = {n: group_of.get(name) for name, n in tree.node_of.items()}
    for node in reversed(range(1, len(tree.parents))):
        if groups.setdefault(tree.parents[node], groups[node]) != groups[node]:
            groups[tree.parents[node]] = None
    return [groups[node] for node in range(len(tree.parents))]
