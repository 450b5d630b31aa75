"""The alignment's letters, under a ruler and the consensus, beside the names."""

import math
from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QPainter,
    QPen,
    QWheelEvent,
)

from transdist._core.arrays import Codes, Floats, Int64s
from transdist.alignments.multiple._overview import Motif
from transdist.figures._drawing import round_length

from .._document import Document
from .._theme import colours, faded
from ..widgets._basic import CENTRE, LEFT, plain_tip
from ..widgets._canvas import Canvas, Frame, as_array
from ._rows import Match, Rows
from ._tiles import image_of

_CELL = np.array([11.0, 16.0])  # in pixels, at the zoom that the tab opens with
_MAX_MAGNIFIED = 2.0
_RULER, _AGREEMENT, _CONSENSUS = 22, 14, 16
_HEAD = _RULER + _AGREEMENT + _CONSENSUS + 5
_MIN_NAME_HEIGHT, _MAX_ROWS_SEARCHED = 9, 200


class MsaView(Canvas):
    """A point of its model is a column and a row. Only what is in view is drawn."""

    pointed_at = Signal(str)
    menu_requested = Signal(QPoint)

    def __init__(self, document: Document) -> None:
        super().__init__("Multiple alignment")
        self._document = document
        self.rows: Rows | None = None
        self.with_dots = False
        self.motif: Motif | None = None
        self.match: Match | None = None
        self.column: int | None = None  # one that was searched for
        self._found: Collection[str] = ()
        self._longest_name = 0
        document.selection_changed.connect(self.follow_selection)

    def show_rows(self, rows: Rows | None) -> None:
        is_first, self.rows, self.match = self.rows is None, rows, None
        if rows:
            metrics = QFontMetrics(self._name_font(_CELL[1]))
            longest = sorted(rows.names, key=len)[-20:]
            self._longest_name = max(map(metrics.horizontalAdvance, longest))
        self.refresh()
        if rows and is_first and (frame := self.frame()):
            self.horizontalScrollBar().setValue(round(frame.scale[0] * (rows.usual_start - 20)))

    def show_found(self, names: Collection[str]) -> None:
        self._found = set(names)
        self.viewport().update()

    def go_to(self, column: int | None, row: int | None) -> None:
        """Bring a cell into view. Either may be left as it is."""
        if frame := self.frame():
            middle = (self._corner + self.room) / 2
            at = frame.to_screen(np.array([column or 0, row or 0]) + 0.5)
            is_hidden = np.abs(at - middle) > 0.45 * (self.room - self._corner)
            self.pan(np.where(is_hidden & [column is not None, row is not None], at - middle, 0))
            self.viewport().update()

    def follow_selection(self) -> None:
        """The view moves only if none of the selection is in it."""
        if self.rows and (frame := self.frame()):
            selected, in_view = self._rows_of(self._document.selection), self._in_view(frame)[1]
            if len(selected) and not np.any((selected > in_view[0]) & (selected < in_view[-1])):
                self.go_to(None, int(selected.min()))
        self.viewport().update()

    @property
    def _corner(self) -> Floats:
        return np.array([min(max(self._longest_name + 22, 110), 0.3 * self.room[0], 300), _HEAD])

    @property
    def _size(self) -> Floats:
        assert self.rows
        return np.array([self.rows.alignment.columns, len(self.rows.names)])

    @property
    def _fitting(self) -> Floats:
        """How large the cells are when all is in view, as shares of the usual width and height."""
        shares: Floats = np.minimum(np.maximum(self.room - self._corner, 1) / self._size / _CELL, 1)
        return shares

    def sheet(self) -> Frame | None:
        if not self.rows:
            return None
        scale = _CELL * np.maximum(self._fitting, self.zoom * self._fitting.min())
        scale = np.where(scale >= 4, np.floor(scale + 1e-6), scale)  # so that letters stay sharp
        corner = np.floor(self._corner)
        return Frame(corner, scale, corner + scale * self._size)

    def first_zoom(self) -> float:
        return 1 / float(self._fitting.min()) if self.rows else 1.0

    def most_zoom(self) -> float:
        return _MAX_MAGNIFIED * self.first_zoom()

    def wheel_scrolls(self) -> bool:
        return True

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Shift turns the wheel sideways, and so does an alignment with no rows out of view."""
        modifiers, turn = event.modifiers(), event.angleDelta().y()
        has_no_way = not (modifiers or self.verticalScrollBar().isEnabled())
        if turn and (has_no_way or modifiers & Qt.KeyboardModifier.ShiftModifier):
            self.pan(np.array([-turn, 0.0]))
        else:
            super().wheelEvent(event)

    def clicked(self, at: Floats, adding: bool) -> None:
        row = self._cell_at(at)[1]
        names = [self.rows.names[row]] if self.rows and row is not None else []
        (self._document.toggle if adding else self._document.select)(names)

    def hovered(self, at: Floats | None) -> None:
        self.pointed_at.emit("" if at is None else ". ".join(self._lines_about(at)))

    def tip_at(self, at: Floats) -> str:
        """Only over a name, which may be cut short. The bar above tells of the cells."""
        column, row = self._cell_at(at)
        if not self.rows or row is None or column is not None:
            return ""
        record = self._document.project.by_name.get(self.rows.names[row])
        return plain_tip(self.rows.names[row], record.description if record else "")

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self._cell_at(as_array(QPointF(event.pos())))[1]
        is_pointed_at = row is not None and event.reason() == QContextMenuEvent.Reason.Mouse
        if (
            self.rows
            and is_pointed_at
            and self.rows.names[row or 0] not in self._document.selection
        ):
            self._document.select([self.rows.names[row or 0]])
        self.menu_requested.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and down step through the rows, as in the tree."""
        key, bar = event.key(), self.horizontalScrollBar()
        if self.rows and key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            selection, names = self._document.selection, self.rows.names
            rows, row = self._rows_of(selection), 0
            if len(rows):
                row = rows.min() - 1 if key == Qt.Key.Key_Up else rows.max() + 1
            extending = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            name = names[np.clip(row, 0, len(names) - 1)]
            self._document.select([*(selection if extending else ()), name])
            self.go_to(None, self.rows.row_of[name])
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            bar.setValue(0 if key == Qt.Key.Key_Home else bar.maximum())
        else:
            super().keyPressEvent(event)

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self.rows
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        columns, rows = self._in_view(frame)
        top, bottom = (frame.origin[1] + frame.scale[1] * own for own in _span(rows, self._size[1]))
        letters = self.rows.letters(rows, columns, self.with_dots)
        self._draw_letters(painter, frame, letters, columns, top, bottom - top)
        self._draw_matches(painter, frame, rows)
        self._draw_names(painter, frame, rows)
        self._draw_head(painter, frame, columns)

    def _in_view(self, frame: Frame) -> tuple[Int64s, Int64s]:
        """The columns and the rows. Where several share a pixel, only every so many."""
        steps = np.maximum(1 / frame.scale, 1).astype(int)
        first = np.clip(frame.to_model(self._corner), 0, self._size - 1) // steps * steps
        end = np.clip(np.ceil(frame.to_model(self.room)), first + 1, self._size)
        columns, rows = (
            np.arange(*own, dtype=np.int64) for own in zip(first, end, steps, strict=True)
        )
        return columns, rows

    def _cell_at(self, at: Floats) -> tuple[int | None, int | None]:
        if not (frame := self.frame()):
            return None, None
        cell = np.floor(frame.to_model(at))
        column, row = (
            np.where((at >= self._corner) & (cell < self._size), cell, -1).astype(int).tolist()
        )
        return None if column < 0 else column, None if row < 0 else row

    def _lines_about(self, at: Floats) -> list[str]:
        column, row = self._cell_at(at)
        if not self.rows or column is None:
            return []
        of_cell = [] if row is None else [self.rows.describe(row, column)]
        return [self.rows.describe_column(column), *of_cell]

    def _rows_of(self, names: Collection[str]) -> Int64s:
        row_of = self.rows.row_of if self.rows else {}
        return np.array([row_of[name] for name in names if name in row_of], np.int64)

    def _draw_letters(
        self,
        painter: QPainter,
        frame: Frame,
        letters: Codes,
        columns: Int64s,
        top: float,
        height: float,
    ) -> None:
        left, right = (
            frame.origin[0] + frame.scale[0] * own for own in _span(columns, self._size[0])
        )
        cell_height = height / len(letters)
        width = frame.scale[0] if cell_height >= _MIN_NAME_HEIGHT else 0
        image = image_of(letters, width, cell_height, self.devicePixelRatioF())
        painter.drawImage(QRectF(left, top, right - left, height), image)

    def _draw_matches(self, painter: QPainter, frame: Frame, rows: Int64s) -> None:
        assert self.rows
        matches = []
        if self.motif and len(rows) <= _MAX_ROWS_SEARCHED:
            first, end = frame.to_model(self._corner)[0], frame.to_model(self.room)[0]
            for row in rows.tolist():
                spans = self.motif.spans_in(self.rows.alignment[self.rows.names[row]])
                matches += [(row, *span) for span in spans if span[1] > first and span[0] < end]
        if self.column is not None:
            painter.setPen(QPen(QColor(colours().text), 2))
            x = frame.origin[0] + self.column * frame.scale[0]
            painter.drawRect(QRectF(x, 0, frame.scale[0], frame.to_screen(self._size)[1]))
        for own, width in ((matches, 1), ([self.match] if self.match else [], 3)):
            painter.setPen(QPen(QColor(colours().text), width))
            for row, start, stop in own:
                x, y = frame.to_screen(np.array([start, row]))
                painter.drawRect(QRectF(x, y, (stop - start) * frame.scale[0], frame.scale[1]))

    def _name_font(self, row_height: float) -> QFont:
        font = self.font()
        font.setPixelSize(round(min(0.8 * row_height, 13)))
        font.setItalic(self._document.project.style.leaves.species_names)
        return font

    def _draw_names(self, painter: QPainter, frame: Frame, rows: Int64s) -> None:
        assert self.rows
        project, gutter, height = self._document.project, self._corner[0], frame.scale[1]
        painter.fillRect(QRectF(0, 0, int(gutter), self.room[1]), colours().base)
        for names, ground, width in (
            (self._found, QColor(colours().found), gutter),
            (self._document.selection, faded(colours().accent, 0.2), self.room[0]),
        ):
            tops = np.unique(np.rint(frame.origin[1] + height * self._rows_of(names)))
            for top in tops[(tops > 0) & (tops < self.room[1])].tolist():
                painter.fillRect(QRectF(0, top, width, max(height, 1)), ground)
        if height < _MIN_NAME_HEIGHT:
            return
        painter.setFont(self._name_font(height))
        painter.setPen(colours().text)
        for row in rows.tolist():
            name = project.style.leaves.shown(self.rows.names[row])
            text = painter.fontMetrics().elidedText(
                name, Qt.TextElideMode.ElideRight, int(gutter - 14)
            )
            painter.drawText(QRectF(10, frame.origin[1] + row * height, gutter, height), LEFT, text)

    def _draw_head(self, painter: QPainter, frame: Frame, columns: Int64s) -> None:
        assert self.rows
        (gutter, _), width = np.floor(self._corner), frame.scale[0]
        painter.fillRect(QRectF(0, 0, self.room[0], _HEAD), colours().base)
        font = self.font()
        font.setPixelSize(11)
        painter.setFont(font)
        painter.setPen(colours().muted)
        step = max(10, round(round_length(160 / width)))
        for number in range(step * math.ceil((columns[0] + 1) / step), columns[-1] + 2, step):
            x = frame.origin[0] + (number - 0.5) * width
            painter.drawLine(QLineF(x, _RULER - 6, x, _RULER - 2))
            if gutter + 16 < x < self.room[0] - 16:  # half a number would be misread
                painter.drawText(QRectF(x - 40, 0, 80, _RULER - 6), CENTRE, f"{number:,}")
        bottom = _RULER + _AGREEMENT
        shares = self.rows.agreement[columns] * (self.rows.consensus[columns] != ord("-"))
        bars = zip(
            (frame.origin[0] + width * columns).tolist(),
            (_AGREEMENT * shares).tolist(),
            strict=True,
        )
        for x, bar in bars:
            painter.fillRect(QRectF(x, bottom - bar, max(width - 1, 1), bar), colours().border)
        consensus = self.rows.consensus[np.newaxis, columns]
        self._draw_letters(painter, frame, consensus, columns, bottom + 1, _CONSENSUS)
        painter.fillRect(QRectF(0, 0, gutter, _HEAD), colours().base)
        painter.drawText(QRectF(10, _RULER, gutter, _AGREEMENT), LEFT, "Agreement")
        painter.drawText(QRectF(10, bottom + 1, gutter, _CONSENSUS), LEFT, "Consensus")
        painter.setPen(colours().border)
        painter.drawLine(QLineF(0, _HEAD - 2, self.room[0], _HEAD - 2))
        painter.drawLine(QLineF(gutter - 1, 0, gutter - 1, self.room[1]))


def _span(places: Int64s, size: float) -> tuple[float, float]:
    """From the first of these rows or columns to the end of those that the last stands for."""
    step = places[1] - places[0] if len(places) > 1 else 1
    return float(places[0]), float(min(places[-1] + step, size))
