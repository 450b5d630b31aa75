"""One frame of the tree. Only what is in view is drawn, and only the names that fit."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF, QTransform

from transdist._core.arrays import Flags, Floats, Int64s
from transdist.figures.sheets._free_space import FreeSpace
from transdist.figures.sheets._shapes import Text, break_marks
from transdist.figures.tree._drawing import round_length
from transdist.figures.tree._rim import Rim

from .._theme import colours, faded, ink
from ..widgets._basic import CENTRE, LEFT, RIGHT
from ..widgets._canvas import Frame
from ..widgets._geometry import on_screen, that_fit
from ..widgets._symbols import draw_symbol
from ._key import draw_key
from ._scene import FOOTER, LABEL_GAP, LINE_HEIGHT, TreeScene
from ._shapes import cut_to_fit, draw_runs, draw_shapes, font_of, text_width

_MAX_BOLD_LINES = 700  # Qt draws hairlines many times faster
_MAX_SMOOTH_LINES = 4000
_MAX_NAMES, _MAX_NUMBERS = 160, 60
_MAX_CELLS = 200  # of a strip; beyond that, one leaf stands for its neighbours


def _no_slots() -> Int64s:
    return np.zeros(0, np.int64)


@dataclass
class Highlights:
    """Leaves by their slots, and nodes by their places in the layout."""

    selected: Int64s = field(default_factory=_no_slots)
    found: Int64s = field(default_factory=_no_slots)
    current: int | None = None
    hovered: int | None = None


class TreePainter:
    """After `paint`, `name_slots` and `name_lines` say which names were drawn and where, and
    `numbers` has the box of each node's support."""

    def __init__(self, scene: TreeScene, frame: Frame, room: Floats, zoom: float) -> None:
        self._scene, self._frame, self._room = scene, frame, room
        self._is_zoomed = zoom > 1
        self._spacing = scene.spacing(frame)
        self._label_rooms = scene.label_rooms(room, zoom)
        self.text_size = scene.text_size(self._spacing, scene.label_room(room, zoom))
        self._widths = np.minimum(scene.widths * self.text_size, self._label_rooms)
        self._tips = frame.to_screen(scene.layout.tips)
        ring = scene.radius * frame.scale[0]
        # Names stand on a ring until that is so large that it would mostly be out of view.
        self._has_ring = scene.is_round and ring < 0.6 * room.max()
        on_ring = frame.to_screen(scene.centre) + ring * scene.outwards
        self._step = max(1, math.ceil(LINE_HEIGHT * self.text_size / self._spacing - 1e-9))
        self._anchors = on_ring if self._has_ring else self._clear_of_neighbours()
        self.name_slots, self.name_lines = _no_slots(), np.zeros((0, 2, 2))
        self.numbers: dict[int, QRectF] = {}

    def paint(self, painter: QPainter, marks: Highlights) -> None:
        visible = on_screen(self._frame.to_screen(self._scene.lines), self._room)
        if self._scene.has_rim:
            self._draw_rim(painter)
        self._draw_highlights(painter, marks, visible)
        self._draw_branches(painter, visible)
        self._draw_wedges(painter)
        if shared := self._scene.drawing.shared:
            ends = self._frame.to_screen(self._scene.layout.points[shared])
            self._draw_dots(
                painter,
                ends,
                self._mark_colour,
                (7 if self._spacing > 5 else 4) + 4 * bool(self._scene.drawing.dots),
            )

        self._draw_breaks_and_dots(painter)

        slots, names = self._name_candidates(marks)
        kept = np.array(that_fit(names, np.full(len(names), 1.04 * self.text_size), slots), int)
        self.name_slots, self.name_lines = slots[kept], names[kept]
        self._draw_names(painter, marks)
        self._draw_numbers(painter, visible)
        draw_key(painter, self._scene, self._room)
        self._draw_footer(painter)

    @property
    def _number_size(self) -> int:
        return max(9, round(0.8 * self.text_size))

    def _clear_of_neighbours(self) -> Floats:
        """Where rows are closer than a name is high, it starts beyond the longest beside it."""
        if self._scene.is_round or self._step == 1:
            return self._tips
        reach = self._step // 2 + 1
        windows = sliding_window_view(np.pad(self._tips[:, 0], reach, "edge"), 2 * reach + 1)
        return np.column_stack([windows.max(axis=1), self._tips[:, 1]])

    def _draw_lines(self, painter: QPainter, chosen: Flags, colour: QColor, width: float) -> None:
        pen = QPen(colour, width * painter.device().devicePixelRatioF(), c=Qt.PenCapStyle.RoundCap)
        pen.setCosmetic(True)
        (x, y), (across, down) = self._frame.origin, self._frame.scale
        is_smooth = width > 0 or (self._scene.is_round and int(chosen.sum()) <= _MAX_SMOOTH_LINES)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_smooth)
        painter.setTransform(QTransform(across, 0, 0, down, x, y))
        painter.setPen(pen)
        painter.drawLines(self._scene.qt_lines[chosen].tolist())
        painter.restore()

    def _draw_branches(self, painter: QPainter, visible: Flags) -> None:
        width = 1.4 if visible.sum() <= _MAX_BOLD_LINES else 0
        for number, colour in enumerate(self._scene.palette):
            pen = ink(colour) if colour else QColor(colours().muted)
            self._draw_lines(painter, visible & (self._scene.line_colours == number), pen, width)

    def _draw_highlights(self, painter: QPainter, marks: Highlights, visible: Flags) -> None:
        scene = self._scene
        if marks.current is not None:
            end = scene.drawing.tree.ends[scene.layout.nodes[marks.current]]
            beyond = np.searchsorted(scene.layout.nodes, end)
            clade = visible & (scene.owners > marks.current) & (scene.owners < beyond)
            if clade.sum() <= _MAX_BOLD_LINES:
                self._draw_lines(painter, clade, QColor(colours().tint), 6)
        for node, opacity in ((marks.hovered, 0.25), (marks.current, 0.45)):
            if node:
                pen = QPen(faded(colours().accent, opacity), 8, c=Qt.PenCapStyle.RoundCap)
                painter.setPen(pen)
                painter.drawLine(QLineF(*self._frame.to_screen(scene.branches[node - 1]).ravel()))
        # Dots, because the names themselves may have been left out.
        for slots, colour in ((marks.found, colours().warning), (marks.selected, colours().accent)):
            self._draw_dots(painter, self._tips[slots], QColor(colour), 5)

    def _draw_dots(self, painter: QPainter, points: Floats, colour: QColor, size: int) -> None:
        points = points[np.unique((points / 3).round() @ [1, 1j], return_index=True)[1]]
        points = points[((points >= 0) & (points <= self._room)).all(axis=1)]
        cap = Qt.PenCapStyle.SquareCap if len(points) > 300 else Qt.PenCapStyle.RoundCap
        painter.setPen(QPen(colour, size, c=cap))
        painter.drawPoints([QPointF(x, y) for x, y in points.tolist()])

    def _draw_wedges(self, painter: QPainter) -> None:
        scene = self._scene
        for slot in scene.drawing.collapsed_slots:
            colour = ink(scene.drawing.colours[scene.layout.leaves[slot]])
            painter.setPen(QPen(colour, 1))
            painter.setBrush(faded(colour, 0.35))
            corners = self._frame.to_screen(scene.layout.wedge(slot)).tolist()
            painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))

    def _name_candidates(self, marks: Highlights) -> tuple[Int64s, Floats]:
        """Marked names first, then evenly spaced ones, which stay the same as the view moves."""
        scene = self._scene
        starts = self._anchors + LABEL_GAP * scene.outwards
        lines = np.stack([starts, starts + self._widths[:, np.newaxis] * scene.outwards], axis=1)
        visible = on_screen(lines, self._room, self.text_size)
        step = self._step
        groups = [slots[visible[slots]] for slots in (marks.selected, marks.found)]
        groups = [slots[:: 1 + len(slots) // 30] if step > 1 else slots for slots in groups]
        spaced = np.flatnonzero(visible & (np.arange(scene.size) % step == 0))
        spaced = spaced[:: 1 + len(spaced) // _MAX_NAMES]
        slots = np.array(list(dict.fromkeys(np.concatenate([*groups, spaced]).tolist())), np.int64)
        return slots, lines[slots]

    def _draw_rim(self, painter: QPainter) -> None:
        """The strips and the names of clades, which stand beyond the longest label."""
        scene, frame = self._scene, self._frame
        points, plan = frame.to_screen(scene.layout.points), scene.rim_plan(self._spacing)
        origin = frame.to_screen(scene.centre) if scene.is_round else frame.origin
        rim = Rim(scene.is_round, origin, self._spacing, scene.size)
        if scene.is_round:
            ring = scene.radius * frame.scale[0]
            start, offsets = ring + LABEL_GAP + self._widths.max(), np.hypot(*(points - origin).T)
            offsets[:] = ring if scene.layout.kind == "unrooted" else offsets
        else:
            start, offsets = LABEL_GAP + (self._anchors[:, 0] + self._widths).max(), points[:, 0]
        every = np.arange(scene.size, dtype=float)
        cells = np.stack([rim.points(every, start + own) for own in (0, plan.of_strips)], axis=1)
        slots = np.flatnonzero(on_screen(cells, self._room, self._spacing))
        step = 1 + len(slots) // _MAX_CELLS
        draw_shapes(painter, plan.shades(rim, start, offsets))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # or the cells would part
        draw_shapes(painter, plan.strips(rim, start, slots[slots % step == 0], step))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        shapes = plan.names(rim, start, 1.2)
        draw_shapes(painter, (own for own in shapes if not isinstance(own, Text)))
        # Those of the largest clades come first, and any that would touch them wait for a zoom.
        if texts := [own for own in reversed(shapes) if isinstance(own, Text)]:
            lines = np.array([own.line for own in texts])
            shown = np.flatnonzero(on_screen(lines, self._room, plan.size))[:_MAX_NAMES]
            kept = that_fit(lines[shown], np.full(len(shown), plan.size), shown)
            draw_shapes(painter, (texts[number] for number in shown[kept]))

    def _draw_breaks_and_dots(self, painter: QPainter) -> None:
        scene, drawing = self._scene, self._scene.drawing
        for node in drawing.breaks:
            branch = self._frame.to_screen(scene.branches[node - 1])
            draw_shapes(painter, break_marks(branch, 13, 1.4, colours().base))
        size = 7 if self._spacing > 5 else 4
        for _, fill in reversed(drawing.dot_key):
            nodes = [node for node, own in drawing.dots.items() if own == fill]
            points = self._frame.to_screen(scene.layout.points[nodes])
            self._draw_dots(painter, points, QColor(colours().muted), size)
            self._draw_dots(painter, points, QColor(fill), size - 2)

    def _draw_numbers(self, painter: QPainter, visible: Flags) -> None:
        """Placed as in the figure: clear of the branches, of the names and of each other."""
        scene, size = self._scene, self._number_size
        nodes = np.fromiter(scene.drawing.branch_texts, np.int64)
        # Where branches are closer than this, nobody could tell whose number it is.
        if not len(nodes) or self._spacing < 0.4 * size or visible.sum() > _MAX_SMOOTH_LINES:
            return
        branches = self._frame.to_screen(scene.branches[nodes - 1])
        lengths = np.hypot(*(branches[:, 1] - branches[:, 0]).T)
        shown = on_screen(branches, self._room) & ((self._spacing >= size) | (lengths > 2.5 * size))
        waiting = np.flatnonzero(shown)[np.argsort(-lengths[shown])[:_MAX_NUMBERS]].tolist()
        space = FreeSpace(self._room[0], self._room[1], 1.0)
        space.take_lines(self._frame.to_screen(scene.lines[visible]))
        space.take_texts(self.name_lines, self.text_size)
        painter.setFont(font_of(size))
        for reach in (0, 2.5 * size):
            for number in (own for own in waiting if int(nodes[own]) not in self.numbers):
                text = scene.drawing.branch_texts[node := int(nodes[number])]
                box = np.array([size * text_width(text), 0.8 * size])
                if placed := space.place_beside(branches[number], box, reach):
                    (centre, is_beside), goal = placed, branches[number].mean(axis=0)
                    self.numbers[node] = QRectF(*(centre - box / 2), *box)
                    painter.setPen(colours().text)
                    painter.drawText(self.numbers[node].adjusted(-9, -9, 9, 9), CENTRE, text)
                    if not is_beside:
                        painter.setPen(faded(colours().muted, 0.6))
                        near = np.clip(goal, centre - box / 2, centre + box / 2)
                        painter.drawLine(QLineF(*near, *goal))

    def _draw_names(self, painter: QPainter, marks: Highlights) -> None:
        scene, height = self._scene, 1.25 * self.text_size
        if self._anchors is not self._tips:
            leaders = np.hstack([self._tips, self._anchors])[self.name_slots].tolist()
            painter.setPen(QPen(faded(colours().muted, 0.25), 1))
            painter.drawLines([QLineF(*leader) for leader in leaders])
        among_branches = self.name_slots.tolist() if scene.is_round and not self._has_ring else []
        grounds = dict.fromkeys(among_branches, faded(colours().base, 0.8))
        grounds |= dict.fromkeys(marks.found.tolist(), QColor(colours().found))
        grounds |= dict.fromkeys(marks.selected.tolist(), QColor(colours().tint))
        inks = {colour: ink(colour) for colour in scene.palette}
        for slot, (x, y) in zip(
            self.name_slots.tolist(), self.name_lines[:, 0].tolist(), strict=True
        ):
            leaf = scene.layout.leaves[slot]
            runs = cut_to_fit(scene.drawing.labels[slot], self.text_size, self._label_rooms[slot])
            width, angle = sum(own for _, own in runs), scene.layout.angles[leaf]
            leftwards = math.cos(angle) < 0  # turned, so as not to stand on its head
            painter.setTransform(
                QTransform().translate(x, y).rotateRadians(angle + math.pi * leftwards)
            )
            left = -width * leftwards
            if group := scene.drawing.groups[slot]:
                colour, symbol = scene.drawing.marks[group]
                beside = QPointF((0.6 * LABEL_GAP) * (1 if leftwards else -1), 0)
                draw_symbol(painter, beside, min(3.2, 0.27 * self.text_size), ink(colour), symbol)
            if slot in grounds:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(grounds[slot])
                painter.drawRoundedRect(QRectF(left - 3, -height / 2, width + 6, height), 3, 3)
            painter.setPen(inks[scene.drawing.colours[leaf]])
            draw_runs(painter, runs, left, self.text_size)
        painter.resetTransform()

    def _draw_footer(self, painter: QPainter) -> None:
        scene, (width, height) = self._scene, self._room
        strip = QRectF(0, height - FOOTER + 6, width, FOOTER - 6)
        painter.setFont(font_of(11))
        note = "" if scene.is_round else scene.drawing.note
        if not scene.shows_every_name(self._spacing):
            note = f"{note.partition('Numbers')[0]} Zoom in to see every name."
        if not scene.is_round or self._is_zoomed:
            painter.fillRect(strip, faded(colours().base, 0.94))
        painter.setPen(QPen(QColor(colours().muted), 1.2))
        taken = 28.0
        if scene.layout.has_lengths and scene.layout.tips[:, 0].any():
            length = round_length(110 / self._frame.scale[0])
            right, y = taken + length * self._frame.scale[0], strip.center().y()
            ticks = [QLineF(x, y - 3, x, y + 3) for x in (taken, right)]
            painter.drawLines([QLineF(taken, y, right, y), *ticks])
            scale = scene.drawing.scale_label(length)
            painter.drawText(strip.adjusted(right + 7, 0, 0, 0), LEFT, scale)
            taken = right + 7 + painter.fontMetrics().horizontalAdvance(scale)
        if shared := scene.drawing.shared_note:  # it comes first, so its dot is never cut off
            note = f"{shared}. {note}".strip()
        room = int(width - taken - 44)
        note = painter.fontMetrics().elidedText(note, Qt.TextElideMode.ElideRight, room)
        painter.drawText(strip.adjusted(0, 0, -10, 0), RIGHT, note)
        if shared and note:
            x = width - 18 - painter.fontMetrics().horizontalAdvance(note)
            self._draw_dots(painter, np.array([[x, strip.center().y()]]), self._mark_colour, 7)

    @property
    def _mark_colour(self) -> QColor:
        return ink(self._scene.drawing.mark_colour)
