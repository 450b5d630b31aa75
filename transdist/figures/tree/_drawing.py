"""What is drawn of a tree, and in which colours. The figure and the window both start here."""

import math
import re
from bisect import bisect_right
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from ..._core.errors import some_of
from ...trees._layout import lay_out
from ...trees._ordering import upside_down
from ...trees._simplifying import condensed, with_short_outgroup
from ...trees._supports import SupportScale, drawn_support
from ...trees._tree import Tree, tell_of_missing_lengths
from .._labels import Label, TextRun, label_of, plain, printable
from .._options import CladeLook, NamedClade, TreeStyle
from ._strips import strips_of

_CHANGED, _BESIDE_DOTS = "#d55e00", "#0067a5"
_NO_TAXON = re.compile(
    r"(?i)(sub|out|in)?(clade|group|cluster|lineage|type|other|new|this|our)s?\b"
)
_MOST_BRACKETS, _DEEPEST_BRACKETS = 100, 3
# From which support a dot has each fill.
_DOT_FILLS = ((95, "#1a1a1a"), (70, "#9a9a9a"), (0, "#ffffff"))


class CladeMark(NamedTuple):
    """A named clade from one slot among the leaves to another. `level` is its column, and the
    outermost clades share the last. `node` is its place in the layout."""

    label: Label
    look: CladeLook
    first: int
    last: int
    level: int
    node: int
    colour: str | None


class TreeDrawing:
    """`labels` and `groups` follow the layout's leaves; `colours` and `supports` its nodes.

    `tree` is the `given` one, condensed and shortened as the style asks. `shared` are the nodes
    whose branches get a dot, and `shared_note` says what that means. `breaks` are those whose
    branches were shortened. `notices` tell of whatever in the style could not be drawn.
    `branch_texts` are the supports, with any of the tree's own names of clades that get no bracket.
    """

    def __init__(self, given: Tree, style: TreeStyle) -> None:
        self.given, self.style, self.notices = given, style, list[str]()
        self.scale = SupportScale(given)
        tree, shortened = self._simplified()
        self.tree = tree
        found = (tree.find_clade(clade) for clade in style.collapsed)
        collapsed = {node for node in found if node and not tree.is_leaf(node)}
        self.layout = lay_out(tree, style.layout, style.cladogram, collapsed)
        nodes: list[int] = self.layout.nodes.tolist()
        self._leaves = leaves = [nodes[leaf] for leaf in self.layout.leaves]
        self.collapsed_slots = [slot for slot, node in enumerate(leaves) if node in collapsed]
        self.breaks = [nodes.index(node) for node in shortened if node in nodes]

        self.marks = style.leaves.marks if style.colour_by_group else {}
        clade_groups = groups_of_clades(tree, style.shown_groups)
        self.groups = [clade_groups[node] for node in leaves]
        colours = self._colours(clade_groups)
        self.colours = [colours[node] for node in nodes]
        names = {tree.find_clade(clade): own.name for clade, own in style.named.items()}
        own_names = {node: name for node, name in self._own_names().items() if node not in names}
        names |= own_names.items()
        bracketed = own_names if _suit_brackets(tree, own_names) else {}
        self.labels = [self._label(n, names.get(n), clade_groups[n]) for n in leaves]
        self.clades = self._named_clades(collapsed, bracketed)
        members = [tree.leaves_under(node) for node in leaves] if style.strips else []
        self.strips = strips_of(style.strips, style.leaves, members)
        self.notices += [
            f"The strip of {own.title} is blank where it has no number: {some_of(own.words)}."
            for own in self.strips
            if own.words
        ]
        self._tell_of_hidden(collapsed)

        self.supports, self.dots = dict[int, str](), dict[int, str]()
        self.dot_key: list[tuple[str, str]] = []
        self.note = " ".join(filter(None, [self._shape_note(), self._find_supports(nodes)]))
        self.branch_texts = dict(self.supports)
        for index, node in enumerate(nodes):
            if node in own_names and node not in bracketed and node not in collapsed:
                self.branch_texts[index] = (
                    f"{own_names[node]} {self.supports.get(index, '')}".strip()
                )
        self.shared, self.shared_note = list[int](), ""
        self.mark_colour = _BESIDE_DOTS if self.dots else None
        if other := style.shared_with:
            marked, self.shared_note = other.shared_with(tree)
            self.shared = [index for index, node in enumerate(nodes) if node in marked]
            self.mark_colour = _CHANGED if other.marks_changes else self.mark_colour

    @property
    def texts(self) -> list[str]:
        return list(map(plain, self.labels))

    def scale_label(self, length: float) -> str:
        """A file from another program seldom says what its lengths are."""
        return f"{length:g} {self.tree.length_unit or '(branch length)'}"

    def _simplified(self) -> tuple[Tree, list[int]]:
        tree, figure = self.given, self.style.figure
        if figure.condense:
            kept = {node for own in self.style.collapsed if (node := tree.find_clade(own))}
            tree = condensed(tree, figure.condense, kept, self.notices.append)
            if len(tree.parents) == len(self.given.parents):
                self.notices.append(
                    f"No branch has support under {figure.condense:g}, so none was collapsed."
                )
        if not self.style.cladogram:
            tell_of_missing_lengths(tree, self.notices.append)
        tree = upside_down(tree) if figure.outgroup_last else tree
        if not figure.shorten_outgroup or self.style.cladogram:
            return tree, []
        if not tree.is_rooted:
            self.notices.append("The tree has no root, so it has no outgroup to shorten.")
        return with_short_outgroup(tree)

    def _own_names(self) -> dict[int, str]:
        """Those that the tree came with. The root has no branch, so its name is in the note."""
        tree, is_shown = self.tree, self.style.figure.clade_names
        named = enumerate(tree.names) if is_shown else ()
        return {node: name for node, name in named if node and name and not tree.is_leaf(node)}

    def _tell_of_hidden(self, collapsed: set[int]) -> None:
        style, hidden = self.style, []
        for node in sorted(collapsed):
            held = frozenset(self.tree.leaves_under(node))
            hidden += sorted(held & style.leaves.highlighted)
            hidden += [own.name for clade, own in style.named.items() if clade < held]
        if hidden:
            self.notices.append(
                f"Hidden in a collapsed clade: {some_of(list(dict.fromkeys(hidden)))}."
            )

    def _label(self, node: int, title: str | None, group: str | None) -> Label:
        leaves = self.style.leaves
        if self.tree.is_leaf(node):
            return leaves.label(str(self.tree.names[node]))
        names = self.tree.leaves_under(node)
        if title or group:
            return _followed_by(self._title(title or str(group)), f" ({len(names):,})")
        first = leaves.label(names[0]) or (TextRun(printable(names[0])),)
        return _followed_by(first, f" and {len(names) - 1:,} more")

    def _title(self, name: str) -> Label:
        """A clade's name is set like a species if the leaves are, as in "Bacillus cereus group"."""
        leaves, some = self.style.leaves, islice(self.tree.node_of, 20)
        has_italics = any(run.italic for leaf in some for run in leaves.label(leaf))
        is_taxon = (has_italics or leaves.species_names) and not _NO_TAXON.match(name)
        return label_of("name", {"name": name}, is_taxon, bold=False)

    def _named_clades(self, collapsed: set[int], own_names: Mapping[int, str]) -> list[CladeMark]:
        """A clade whose own branch was condensed away still has its leaves side by side."""
        spans, lost = [], []
        of_tree = (
            (frozenset(self.tree.leaves_under(n)), NamedClade(own_names[n])) for n in own_names
        )
        for clade, named in (*of_tree, *self.style.named.items()):
            if self.given.find_clade(clade) is None:
                lost += [named.name] if clade & self.given.node_of.keys() else []
                continue
            leaves = [self.tree.node_of[name] for name in clade if name in self.tree.node_of]
            first, last = (bisect_right(self._leaves, pick(leaves)) - 1 for pick in (min, max))
            if first < last or self._leaves[first] not in collapsed:
                spans.append((first, last, named))
        if lost:
            self.notices.append(
                f"Not named in the figure, since they are no clades of this tree as it is rooted: "
                f"{', '.join(sorted(lost))}."
            )
        marks: list[CladeMark] = []
        for first, last, named in sorted(spans, key=lambda own: (own[0] - own[1], own[0])):
            around = (own.level for own in marks if own.first <= first and last <= own.last)
            node, end = (int(self.layout.leaves[slot]) for slot in (first, last))
            while self.tree.ends[self.layout.nodes[node]] <= self.layout.nodes[end]:
                node = int(self.layout.parents[node])
            colour = self.colours[node] or self.style.leaves.chosen_colour(named.name)
            level = 1 + max(around, default=-1)
            marks.append(
                CladeMark(self._title(named.name), named.look, first, last, level, node, colour)
            )
        deepest = max((own.level for own in marks), default=0)
        return [own._replace(level=deepest - own.level) for own in reversed(marks)]

    def _colours(self, clade_groups: list[str | None]) -> list[str | None]:
        """A colour given to a clade wins over its group's, and an inner clade's over an outer's."""
        colours = [self.marks[group].colour if group else None for group in clade_groups]
        given = ((self.tree.find_clade(c), colour) for c, colour in self.style.colours.items())
        for node, colour in sorted((node, colour) for node, colour in given if node is not None):
            colours[node : self.tree.ends[node]] = [colour] * (self.tree.ends[node] - node)
        return colours

    def _shape_note(self) -> str:
        notes = []
        if not self.tree.is_rooted and self.style.layout != "unrooted":
            notes.append("Unrooted.")
        name = self.tree.names[0] if self.style.figure.clade_names else None
        if name and name.casefold() != "root":
            notes.append(f"The whole tree is named {printable(name)}.")
        if len(self.tree.parents) < len(self.given.parents):
            least = self.scale.threshold(self.style.figure.condense or 0)
            notes.append(f"Branches with support under {least:g} are collapsed.")
        return " ".join(notes)

    def _find_supports(self, nodes: list[int]) -> str:
        """Fills in the numbers or the dots, and returns a note that says what they are."""
        tree, least = self.tree, self.scale.threshold(self.style.min_support)
        known = {
            index: number
            for index, node in enumerate(nodes)
            if node and not tree.is_leaf(node)
            if (number := self.scale.lowest(tree.supports[node])) is not None
        }
        if not (known and self.style.show_support):
            return ""
        halves = [index for index, node in enumerate(nodes) if tree.parents[node] == 0]
        if len(halves) == 2 and len({tree.supports[nodes[n]] for n in halves}) == 1:  # one split
            known.pop(min(halves, key=lambda index: tree.lengths[nodes[index]] or 0), None)
        shown = {index: number for index, number in known.items() if number >= least}
        kind = tree.support_kind or "support"
        if self.style.figure.support_style == "numbers":
            self.supports = {index: drawn_support(tree.supports[nodes[index]]) for index in shown}
            return f"Numbers: {kind}" + (f"; {self.scale.hidden_under(least)}" if least else "")
        scale = self.scale.factor
        fills = [(max(least, round(scale * start, 9)), fill) for start, fill in _DOT_FILLS]
        fills = list(dict(reversed(fills)).items())[::-1]  # without a class that is empty
        self.dots = {n: next(f for start, f in fills if own >= start) for n, own in shown.items()}
        self.dot_key = [(f"\N{GREATER-THAN OR EQUAL TO} {start:g}", fill) for start, fill in fills]
        return f"Dots: {kind}"


def _suit_brackets(tree: Tree, names: Mapping[int, str]) -> bool:
    """Where most nodes are named, as in a taxonomy, their brackets would bury the tree."""
    depths = [0] * len(tree.parents)
    for node in range(1, len(depths) if names else 0):
        depths[node] = depths[tree.parents[node]] + (node in names)
    return len(names) <= _MOST_BRACKETS and max(depths) <= _DEEPEST_BRACKETS


def _followed_by(label: Label, text: str) -> Label:
    """In one run where the style is the same, so that it is one text to edit."""
    if label and label[-1] == TextRun(label[-1].text):
        return (*label[:-1], TextRun(label[-1].text + text))
    return (*label, TextRun(text))


def round_length(longest: float) -> float:
    """The length for a scale bar: 1, 2 or 5 times a power of ten, and at most `longest`."""
    power = 10.0 ** math.floor(math.log10(longest))
    return max(step * power for step in (1, 2, 5) if step * power <= longest * 1.0001)


def groups_of_clades(tree: Tree, group_of: Mapping[str, str]) -> list[str | None]:
    """For each node, the group that all of its leaves are in, if there is one."""
    groups: dict[int, str | None] = {n: group_of.get(name) for name, n in tree.node_of.items()}
    for node in reversed(range(1, len(tree.parents))):
        if groups.setdefault(tree.parents[node], groups[node]) != groups[node]:
            groups[tree.parents[node]] = None
    return [groups[node] for node in range(len(tree.parents))]
