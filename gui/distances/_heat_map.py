"""The distances as a heat map: one image, of which each frame draws the part in view."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QImage, QLinearGradient, QPainter, QPen, QTransform

from transdist._core.arrays import Floats
from transdist.distance._matrix import Matrix
from transdist.figures._options import TreeStyle
from transdist.figures.tree._drawing import round_length

from .._document import Document
from .._theme import colours, ink
from ..tree._shapes import text_width
from ..widgets._basic import LEFT, RIGHT, plain_tip
from ..widgets._canvas import Canvas, Frame

# Viridis (van der Walt and Smith 2015) at nine even steps, as in the exported figure.
_STOPS = (
    "#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c",
    "#28ae80", "#5ec962", "#addc30", "#fde725",
)  # fmt: skip
_MAX_CELL = 110.0
_KEY_ROOM = 96.0
_GAP = 8.0


class HeatMap(Canvas):
    pair_chosen = Signal(str, str)
    pointed_at = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__("Heat map of the distances")
        self._document = document
        self._matrix: Matrix | None = None
        self._image = QImage()
        self._largest = 1.0
        self._longest_name = 0.0
        self._hovered: tuple[int, int] | None = None
        document.selection_changed.connect(self.viewport().update)

    def show_matrix(self, matrix: Matrix | None) -> None:
        if not (matrix and self._matrix and len(matrix.names) == len(self._matrix.names)):
            self.is_untouched = True
        self._matrix, self._hovered = matrix, None
        if matrix:
            size = len(matrix.names)
            self._largest = float(matrix.distances.max()) or 1.0
            levels = (matrix.distances * (255.49 / self._largest)).astype(np.uint8)
            image = QImage(levels.tobytes(), size, size, size, QImage.Format.Format_Indexed8)
            image.setColorTable(_colour_table())
            self._image = image.convertToFormat(QImage.Format.Format_RGB32)
            shown = map(self._document.project.drawn_style.leaves.shown, matrix.names)
            self._longest_name = max(map(text_width, sorted(shown, key=len)[-20:]))
        self.refresh()

    def sheet(self) -> Frame | None:
        if not self._matrix:
            return None
        area, size = self._area(), len(self._matrix.names)
        cell = self._fitted_cell() * self.zoom
        beyond = cell * size - np.array([area.width(), area.height()])
        origin = np.array([area.left() + max(0, -beyond[0]) / 2, area.top()])
        return Frame(origin, np.full(2, cell), self.room + np.maximum(beyond, 0))

    def most_zoom(self) -> float:
        return _MAX_CELL / self._fitted_cell()

    def cell_at(self, at: Floats) -> tuple[int, int] | None:
        frame = self.frame()
        if not (frame and self._matrix and self._area().contains(QPointF(*at))):
            return None
        column, row = np.floor(frame.to_model(at)).astype(int).tolist()
        is_inside = min(row, column) >= 0 and max(row, column) < len(self._matrix.names)
        return (row, column) if is_inside else None

    def clicked(self, at: Floats, adding: bool) -> None:
        if self._matrix and (cell := self.cell_at(at)):
            self.pair_chosen.emit(*(self._matrix.names[index] for index in cell))

    def hovered(self, at: Floats | None) -> None:
        if (cell := None if at is None else self.cell_at(at)) != self._hovered:
            self._hovered = cell
            self.pointed_at.emit("{2}: {0} and {1}".format(*self._describe(cell)) if cell else "")
            self.viewport().update()

    def tip_at(self, at: Floats) -> str:
        return plain_tip(*self._describe(cell)) if (cell := self.cell_at(at)) else ""

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self._matrix
        size, cell = len(self._matrix.names), float(frame.scale[0])
        shown = self._area() & QRectF(frame.origin[0], frame.origin[1], size * cell, size * cell)
        first = np.maximum(frame.to_model(np.array([shown.left(), shown.top()])), 0).astype(int)
        last = np.minimum(np.ceil(frame.to_model(np.array([shown.right(), shown.bottom()]))), size)
        part = QRectF(first[0], first[1], *(last - first).tolist())
        columns, rows = (range(int(a), int(b)) for a, b in zip(first, last, strict=True))
        painter.save()
        painter.setClipRect(shown)
        painter.drawImage(
            QTransform(cell, 0, 0, cell, *frame.origin.tolist()).mapRect(part), self._image, part
        )
        if cell >= 38:
            self._draw_values(painter, frame, rows, columns)
        self._draw_marks(painter, frame)
        painter.restore()
        self._draw_names(painter, frame, shown, rows, down=True)
        self._draw_names(painter, frame, shown, columns, down=False)
        self._draw_key(painter, shown)

    def _describe(self, cell: tuple[int, int]) -> tuple[str, str, str]:
        assert self._matrix
        names, distances = self._matrix
        return names[cell[0]], names[cell[1]], f"Distance {distances[cell]:.4f}"

    def _area(self) -> QRectF:
        """Where cells can be; the names stay beside and below it when it scrolls."""
        wanted = 12 * self._longest_name + 2 * _GAP
        left, below = min(wanted, 0.3 * self.room[0]) + _GAP, min(wanted, 0.2 * self.room[1])
        width, height = np.maximum(self.room - (left + _KEY_ROOM, below + _GAP), 20)
        return QRectF(left, _GAP, width, height)

    def _fitted_cell(self) -> float:
        assert self._matrix
        area = self._area()
        return min(min(area.width(), area.height()) / len(self._matrix.names), _MAX_CELL)

    def _draw_values(self, painter: QPainter, frame: Frame, rows: range, columns: range) -> None:
        assert self._matrix
        cell = frame.scale[0]
        for row in rows:
            for column in columns:
                value = self._matrix.distances[row, column]
                painter.setPen(QColor("black" if value > 0.55 * self._largest else "white"))
                x, y = frame.to_screen(np.array([column, row]))
                text = f"{value:.2f}" if cell < 56 else f"{value:.3f}"
                painter.drawText(QRectF(x, y, cell, cell), Qt.AlignmentFlag.AlignCenter, text)

    def _draw_marks(self, painter: QPainter, frame: Frame) -> None:
        """A box around a selected pair or clade, and around the cell under the pointer."""
        assert self._matrix
        chosen = set(self._document.selection)
        rows = [row for row, name in enumerate(self._matrix.names) if name in chosen]
        boxes = [(self._hovered[1], self._hovered[0], 1)] if self._hovered else []
        if len(rows) == 2:
            boxes += [(rows[0], rows[1], 1), (rows[1], rows[0], 1)]
        elif rows and rows[-1] - rows[0] == len(rows) - 1:
            boxes.append((rows[0], rows[0], len(rows)))
        for column, row, span in boxes:
            (x, y), side = frame.to_screen(np.array([column, row])), span * frame.scale[0]
            for colour, width in (("black", 3.5), ("white", 1.5)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawRect(QRectF(x - 1, y - 1, side + 2, side + 2))

    def _draw_names(
        self, painter: QPainter, frame: Frame, shown: QRectF, indices: range, down: bool
    ) -> None:
        """Marked names come first, and the others wherever there is room left."""
        assert self._matrix
        style: TreeStyle = self._document.project.drawn_style
        names, cell = self._matrix.names, float(frame.scale[0])
        size = min(12, int(cell / 1.05)) if cell >= 9.5 else 11
        font = QFont()
        font.setPixelSize(size)
        font.setItalic(style.leaves.species_names)
        painter.setFont(font)
        room = (shown.left() if down else self.room[1] - shown.bottom()) - 2 * _GAP
        low, high = (shown.top(), shown.bottom()) if down else (shown.left(), shown.right())
        chosen, marks = set(self._document.selection), style.leaves.marks
        hovered = [self._hovered[not down]] if self._hovered else []
        marked = [*hovered, *(index for index in indices if names[index] in chosen)]
        step = math.ceil(1.05 * size / cell - 1e-9)
        taken: list[float] = []
        for index in [*marked[:: 1 + len(marked) // 80], *(i for i in indices if i % step == 0)]:
            at = frame.origin[int(down)] + (index + 0.5) * cell
            if not low <= at <= high or any(abs(at - other) < size for other in taken):
                continue
            taken.append(at)
            place = QTransform().translate(shown.left(), at)
            painter.setTransform(
                place if down else QTransform().translate(at, shown.bottom()).rotate(-90)
            )
            name = style.leaves.shown(names[index])
            text = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, int(room))
            if index in hovered or names[index] in chosen:
                width = painter.fontMetrics().horizontalAdvance(text)
                painter.fillRect(
                    QRectF(-width - _GAP, -size / 2 - 1, width + 6, size + 2), colours().tint
                )
            group = style.shown_groups.get(names[index])
            painter.setPen(ink(marks[group][0] if group else None))
            painter.drawText(QRectF(-room - 25, -size, room + 20, 2 * size), RIGHT, text)
        painter.resetTransform()

    def _draw_key(self, painter: QPainter, shown: QRectF) -> None:
        bar = QRectF(
            shown.right() + 22, shown.top() + 30, 14, np.clip(shown.height() - 40, 80, 220)
        )
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for number, stop in enumerate(_STOPS):
            gradient.setColorAt(number / (len(_STOPS) - 1), QColor(stop))
        painter.fillRect(bar, gradient)
        painter.setFont(self.font())
        painter.setPen(colours().text)
        painter.drawText(QRectF(bar.left(), shown.top(), _KEY_ROOM, 18), LEFT, "Distance")
        painter.setPen(colours().muted)
        for value in np.arange(0, self._largest * 1.001, round_length(self._largest / 3)):
            share = value / self._largest
            box = QRectF(bar.right() + 6, bar.bottom() - share * bar.height() - 9, _KEY_ROOM, 18)
            painter.drawText(box, LEFT, f"{value:g}")


def _colour_table() -> list[int]:
    stops = np.array([QColor(stop).getRgb() for stop in _STOPS])
    places = np.linspace(0, len(_STOPS) - 1, 256)
    channels = [np.interp(places, range(len(_STOPS)), stops[:, part]) for part in range(3)]
    return [QColor(*rgb).rgb() for rgb in np.column_stack(channels).round().astype(int).tolist()]
