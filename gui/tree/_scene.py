"""A tree made ready for the screen once, so that a frame only has to pick what is in view."""

import math
from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QLineF

from transdist._core.arrays import Floats, Int64s
from transdist.figures._options import TreeStyle
from transdist.figures.tree._drawing import TreeDrawing
from transdist.figures.tree._rim import RimPlan
from transdist.trees._layout import directions
from transdist.trees._tree import Tree

from ..widgets._canvas import Frame
from ._shapes import label_width, text_width

TEXT_PIXELS = 13
LINE_HEIGHT = 1.06  # of the text's size
LABEL_GAP = 11.0
FOOTER = 30.0

_MIN_TEXT = 9
_CROWDED = 150
_MARGIN = 14.0
_WIDEST_LEGEND = 190.0
_RING = 0.64  # of the room for a round tree


class TreeScene:
    """`lines` are straight pieces of branches, and `owners` says which node each leads to."""

    def __init__(self, tree: Tree, style: TreeStyle) -> None:
        self.drawing = drawing = TreeDrawing(tree, style)
        self.layout = layout = drawing.layout
        self.is_round = layout.kind != "rectangular"
        self.size = len(layout.leaves)
        self.outwards = directions(layout.angles[layout.leaves])
        self.widths = np.array([label_width(label) for label in drawing.labels])
        self._long_name = float(np.quantile(self.widths, 0.9)) or 1.0
        self.legend = [group for group in dict.fromkeys(drawing.groups) if group]
        self.key = self._key()
        self.has_rim = bool(drawing.strips or drawing.clades)
        size = 11 * style.text_scale
        self._rim_thickness = RimPlan(drawing, label_width, size, size, is_tight=True).thickness

        paths = [layout.branch(node) for node in range(1, len(layout.nodes))]
        self.owners = np.repeat(np.arange(1, len(layout.nodes)), [len(path) - 1 for path in paths])
        starts, ends = (
            np.concatenate([p[:-1] for p in paths]),
            np.concatenate([p[1:] for p in paths]),
        )
        self.lines: Floats = np.stack([starts, ends], axis=1)
        is_last = np.append(np.diff(self.owners) > 0, True)
        self.branches: Floats = self.lines[is_last]  # of nodes 1, 2, 3...
        self.qt_lines = np.empty(len(self.lines), object)
        self.qt_lines[:] = [QLineF(*line) for line in self.lines.reshape(-1, 4).tolist()]
        # The way across to a branch has the colour of the parent's clade.
        self.palette = list(dict.fromkeys(drawing.colours))
        of_node = np.array([self.palette.index(colour) for colour in drawing.colours])
        self.line_colours = of_node[np.where(is_last, self.owners, layout.parents[self.owners])]

        ends_of_all = np.vstack([layout.points, layout.tips])
        middle = (layout.tips.min(axis=0) + layout.tips.max(axis=0)) / 2
        self.centre = middle * (layout.kind == "unrooted")
        self.radius = float(np.hypot(*(ends_of_all - self.centre).T).max()) or 1.0

    def slots_of(self, names: Iterable[str]) -> Int64s:
        """Where these leaves, or the collapsed clades that hold them, come among the leaves."""
        node_of = self.drawing.tree.node_of
        nodes = [node_of[name] for name in names if name in node_of]
        return np.unique(np.searchsorted(self.layout.nodes[self.layout.leaves], nodes, "right") - 1)

    def index_of(self, node: int | None) -> int | None:
        """A node's place in the layout, unless it is folded away."""
        found = np.flatnonzero(self.layout.nodes == node)
        return int(found[0]) if len(found) else None

    def _key(self) -> list[tuple[str, str, str]]:
        """The rows of the legend: a text, a colour and a symbol. A title has only the first."""
        drawing = self.drawing
        title = drawing.style.leaves.group_title if self.legend else ""
        rows = [(title, "", "")] * bool(title) + [(own, *drawing.marks[own]) for own in self.legend]
        for strip in drawing.strips:
            if strip.title != title:
                rows += [(strip.title, "", ""), *((*entry, "s") for entry in strip.key)]
        if drawing.dot_key:
            rows += [("Support", "", ""), *((*entry, "dot") for entry in drawing.dot_key)]
        return rows

    def legend_width(self, room: Floats) -> float:
        if not self.key or room[0] < 620:
            return 0.0
        return min(_WIDEST_LEGEND, 44 + 12 * max(text_width(row[0]) for row in self.key[:60]))

    def rim_plan(self, spacing: float) -> RimPlan:
        size = min(self.text_size(spacing), round(12 * self.drawing.style.text_scale))
        return RimPlan(self.drawing, label_width, size, spacing, is_tight=True)

    def spacing(self, frame: Frame) -> float:
        """The pixels from one leaf's name to the next."""
        if self.is_round:
            return float(2 * np.pi * self.radius * frame.scale[0] / self.size)
        return float(frame.scale[1])

    def text_size(self, spacing: float, label_room: float = math.inf) -> int:
        """Text shrinks a little before names are left out or shortened."""
        scale = self.drawing.style.text_scale
        smallest, usual = round(_MIN_TEXT * max(1, scale)), round(TEXT_PIXELS * scale)
        if self.is_round and scale <= 1:
            usual = max(smallest, int(min(usual, label_room / self._long_name)))
        if spacing < LINE_HEIGHT * smallest:
            return min(usual, round(11 * scale))
        return min(usual, max(smallest, int(spacing / 1.15)))

    @property
    def least_spacing(self) -> float:
        """What it takes to show every name."""
        return LINE_HEIGHT * round(_MIN_TEXT * max(1, self.drawing.style.text_scale)) + 0.01

    def shows_every_name(self, spacing: float) -> bool:
        return spacing >= LINE_HEIGHT * self.text_size(spacing)

    def label_room(self, room: Floats, zoom: float) -> float:
        if self.is_round:
            share = 0.25 if self.size < _CROWDED else 0.14  # then the shape matters more
            if self.has_rim:  # the labels give way, so that the tree keeps its share
                share = max(0.06, min(share, 0.29 - self._rim_thickness / room.min()))
            return float(min(share * room.min() * zoom, 0.4 * room[0]))
        return float(0.5 * room[0])

    def label_rooms(self, room: Floats, zoom: float) -> Floats:
        """For each leaf. Around a round tree that is seen whole, it is up to the view's edge."""
        if not self.is_round or self.has_rim or zoom > 1:
            return np.full(self.size, self.label_room(room, zoom))
        half = np.maximum(room - (2 * _MARGIN + self.legend_width(room), 2 * _MARGIN), 60) / 2
        edge = ((half + _MARGIN - 6) / np.maximum(np.abs(self.outwards), 1e-9)).min(axis=1)
        ring = float(self.radius * self.sheet(room, 1).scale[0])
        return np.asarray(np.maximum(edge - ring - LABEL_GAP, 20))

    def sheet(self, room: Floats, zoom: float) -> Frame:
        inner = np.maximum(room - (2 * _MARGIN + self.legend_width(room), 2 * _MARGIN), 60)
        return (self._round_sheet if self.is_round else self._row_sheet)(room, inner, zoom)

    def _row_sheet(self, room: Floats, inner: Floats, zoom: float) -> Frame:
        height = max(inner[1] - FOOTER + _MARGIN, 30)
        fitted = min(height / self.size, 64)
        row = fitted * zoom
        # Zooming first only parts the rows; once they are roomy, it stretches the branches too.
        stretch = max(1, row / max(fitted, 2 * TEXT_PIXELS * self.drawing.style.text_scale))
        labels = np.minimum(self.widths * self.text_size(row), self.label_room(room, zoom))
        if not self.shows_every_name(row):  # any name may then stand beside the longest branch
            labels[:] = labels.max()
        for_branches = np.maximum(
            inner[0] - _MARGIN - LABEL_GAP - labels - self.rim_plan(row).thickness, 40
        )
        depths = self.layout.tips[:, 0]
        across = (for_branches[depths > 0] / depths[depths > 0]).min() if depths.any() else 1.0
        spare = max(0, height - row * self.size) / 2
        origin = np.array([2 * _MARGIN, _MARGIN + spare + row / 2])
        more = np.array([(stretch - 1) * across * depths.max(), row * self.size - height])
        return Frame(origin, np.array([across * stretch, row]), room + np.maximum(more, 0))

    def _round_sheet(self, room: Floats, inner: Floats, zoom: float) -> Frame:
        longest = self.widths.max() * TEXT_PIXELS * self.drawing.style.text_scale
        fitted, labels = (min(longest, self.label_room(room, z)) + LABEL_GAP for z in (1, zoom))
        ring = inner.min() / 2 - fitted
        rim = 1.1 * self._rim_thickness
        # The few labels that point up or down are shortened, rather than the tree made tiny.
        ring = zoom * max(ring - rim, 20 if self.has_rim else _RING * inner.min() / 2)
        size = np.maximum(inner, 2 * (ring + labels + rim) * (zoom > 1))
        scale = np.full(2, ring / self.radius)
        return Frame(_MARGIN + size / 2 - scale * self.centre, scale, room + size - inner)
