"""Genomes as rows of arrows, on screen."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from transdist._core.arrays import Floats
from transdist.figures.diagrams._gene_orders import HEIGHT, NAME_SIZE, ON_ARROW, PITCH, OrderPicture
from transdist.figures.sheets._shapes import Lines, Shape, Text
from transdist.sequences._chromosome import UNNAMED, name_of

from .._document import Document
from .._theme import colours, faded, ink
from ..tree._shapes import cut_to_fit, draw_runs, draw_shapes
from ..widgets._basic import plain_tip
from ..widgets._canvas import Canvas, Frame

_LARGEST, _LEGIBLE = 2.4, 1.45  # pixels to a point
_SMALLEST_TEXT = 5


class OrderCanvas(Canvas):
    def __init__(self, document: Document) -> None:
        super().__init__("Gene orders")
        self._document = document
        self.picture: OrderPicture | None = None
        self._tree: list[Shape] = []
        self._rows: dict[int, tuple[list[Shape], list[Shape]]] = {}  # ribbons and arrows
        document.selection_changed.connect(self.viewport().update)

    def show_picture(self, picture: OrderPicture | None) -> None:
        self.picture, self._rows = picture, {}
        self._tree = picture.tree_shapes() if picture else []
        self.refresh()

    @property
    def _fitting(self) -> float:
        """The scale at which the rows fit the width. Many rows are scrolled."""
        return min(_LARGEST, self.room[0] / self.picture.width) if self.picture else 1.0

    def sheet(self) -> Frame | None:
        if self.picture is None:
            return None
        scale = np.full(2, self._fitting * self.zoom)
        return Frame(np.zeros(2), scale, scale * (self.picture.width, self.picture.height))

    def most_zoom(self) -> float:
        return 2 * _LARGEST / self._fitting

    def first_zoom(self) -> float:
        """Fitted if the names of the genes can then be read."""
        return 1.0 if self._fitting >= 1.1 else _LEGIBLE / self._fitting

    def wheel_scrolls(self) -> bool:
        return True

    def draw(self, painter: QPainter, frame: Frame) -> None:
        picture = self.picture
        assert picture
        scale, (low, high) = frame.scale[0], frame.to_model(np.array([(0, 0), self.room]))
        first, last = (int((y - picture.middle_of(0)) // PITCH) for y in (low[1], high[1]))
        rows = range(max(0, first), min(len(picture.rows), last + 3))
        for number in rows:
            if number not in self._rows:
                self._rows[number] = (
                    picture.ribbons(number) if number else [],
                    picture.arrows(number),
                )
            if picture.rows[number].name in self._document.selection:
                top = frame.origin[1] + scale * (picture.middle_of(number) - 0.8 * HEIGHT)
                painter.fillRect(QRectF(0, top, self.room[0], 1.6 * HEIGHT * scale), colours().tint)
        shapes = [
            *self._tree,
            *(s for part in (0, 1) for row in rows for s in self._rows[row][part]),
        ]
        painter.save()
        painter.translate(*frame.origin)
        painter.scale(scale, scale)
        draw_shapes(
            painter, (s for s in shapes if not isinstance(s, Text) and _reaches(s, low[0], high[0]))
        )
        painter.restore()
        for text in (shape for shape in shapes if isinstance(shape, Text)):
            if text.size == NAME_SIZE or low[0] - text.length <= text.x <= high[0]:
                _draw_text(painter, frame, text)

    def reveal(self, row: int, start: int, end: int) -> None:
        """Scrolls to these genes."""
        if self.picture:
            edges, y = self.picture.edges_of(row), self.picture.middle_of(row)
            for x in (edges[end - 1, 1], edges[start, 0]):
                self.bring_into_view(np.array([x, y]))

    def clicked(self, at: Floats, adding: bool) -> None:
        names = [name for name in self._under(at)[:1] if name]
        (self._document.toggle if adding and names else self._document.select)(names)

    def tip_at(self, at: Floats) -> str:
        name, gene = self._under(at)
        if gene == UNNAMED:
            return plain_tip(name, "A gene without a name")
        strand = ", pointing left" if gene.startswith("-") else ""
        name = name and self._document.project.drawn_style.leaves.shown(name)
        return plain_tip(name, name_of(gene) + strand) if name or gene else ""

    def _under(self, at: Floats) -> tuple[str, str]:
        frame = self.frame()
        if self.picture and frame and (found := self.picture.gene_at(*frame.to_model(at))):
            return self.picture.rows[found[0]].name, found[1]
        return "", ""


def _draw_text(painter: QPainter, frame: Frame, text: Text) -> None:
    (x, y), scale = frame.to_screen(np.array([text.x, text.y])), frame.scale[0]
    if (pixels := round(scale * text.size)) < _SMALLEST_TEXT:
        return
    is_on_arrow = text.colour == ON_ARROW
    runs = cut_to_fit(text.label, pixels, 1e6 if is_on_arrow else 1.05 * scale * text.length)
    if x < 0 and text.size == NAME_SIZE:  # it is scrolled away, so it stands over its row
        x, y = 4, y - scale * HEIGHT
        backing = QRectF(0, y - 0.6 * pixels, 8 + sum(width for _, width in runs), 1.2 * pixels)
        painter.fillRect(backing, faded(colours().base, 0.85))
    painter.save()
    painter.translate(x, y)
    painter.setPen(QColor(ON_ARROW) if is_on_arrow else ink(text.colour))
    draw_runs(painter, runs, 0, pixels)
    painter.restore()


def _reaches(shape: Shape, left: float, right: float) -> bool:
    if isinstance(shape, Lines | Text):
        return True
    xs = shape.outlines[0][:, 0].tolist()
    return bool(max(xs) >= left and min(xs) <= right)
