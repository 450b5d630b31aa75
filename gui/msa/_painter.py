"""One frame of the alignment: its letters, the names, the ruler and the consensus."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from transdist._core.arrays import Codes, Floats, Int64s
from transdist.alignments._multiple_alignment import GAP
from transdist.alignments.multiple._overview import Motif
from transdist.figures._options import LeafStyle
from transdist.figures.tree._drawing import round_length

from .._theme import colours, faded
from ..widgets._basic import CENTRE, LEFT
from ..widgets._canvas import Frame
from ._rows import Match, Rows
from ._tiles import image_of

_RULER, _AGREEMENT, _CONSENSUS = 22, 14, 16
HEAD = _RULER + _AGREEMENT + _CONSENSUS + 5
_MIN_TEXT_ROW, _MAX_ROWS_SEARCHED = 9, 200


@dataclass
class Marks:
    """`match` and `column` are those that the user has gone to, and `columns` a chosen slice."""

    with_dots: bool = False
    motif: Motif | None = None
    match: Match | None = None
    column: int | None = None
    columns: tuple[int, int] | None = None
    found_names: Collection[str] = ()


def name_font(row_height: float, names: LeafStyle) -> QFont:
    font = QFont()
    font.setPixelSize(round(min(0.8 * row_height, 13)))
    font.setItalic(names.species_names)
    return font


class MsaPainter:
    """A point of the frame's model is a column and a row. The letters begin at `corner`.

    `columns` and `rows` are those in view. Where several share a pixel, they are every so many.
    """

    def __init__(self, shown: Rows, frame: Frame, corner: Floats, room: Floats) -> None:
        self._shown, self._frame, self._gutter, self._room = shown, frame, corner[0], room
        steps = np.maximum(1 / frame.scale, 1).astype(int)
        first = np.clip(frame.to_model(corner), 0, shown.size - 1) // steps * steps
        end = np.clip(np.ceil(frame.to_model(room)), first + 1, shown.size)
        self.columns = np.arange(first[0], end[0], steps[0], dtype=np.int64)
        self.rows = np.arange(first[1], end[1], steps[1], dtype=np.int64)
        last = np.array([self.columns[-1], self.rows[-1]])
        self._start = frame.to_screen(first)
        self._extent = frame.to_screen(np.minimum(last + steps, shown.size)) - self._start

    def paint(
        self, painter: QPainter, marks: Marks, selection: Collection[str], names: LeafStyle
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        letters = self._shown.letters(self.rows, self.columns, marks.with_dots)
        self._draw_letters(painter, letters, self._start[1], self._extent[1])
        self._draw_matches(painter, marks)
        painter.fillRect(QRectF(0, 0, self._gutter, self._room[1]), colours().base)
        found, selected = (self._shown.rows_of(own) for own in (marks.found_names, selection))
        self._shade(painter, found, QColor(colours().found), self._gutter)
        self._shade(painter, selected, faded(colours().accent, 0.2), self._room[0])
        if self._frame.scale[1] >= _MIN_TEXT_ROW:
            self._draw_names(painter, names)
        self._draw_head(painter)

    def _draw_letters(self, painter: QPainter, letters: Codes, top: float, height: float) -> None:
        row_height = height / len(letters)
        width = self._frame.scale[0] if row_height >= _MIN_TEXT_ROW else 0
        image = image_of(letters, width, row_height, painter.device().devicePixelRatioF())
        painter.drawImage(QRectF(self._start[0], top, self._extent[0], height), image)

    def _draw_matches(self, painter: QPainter, marks: Marks) -> None:
        def outline(start: int, row: int, columns: int, rows: int, width: int) -> None:
            painter.setPen(QPen(QColor(colours().text), width))
            x, y = self._frame.to_screen(np.array([start, row]))
            painter.drawRect(QRectF(x, y, *(self._frame.scale * (columns, rows))))

        shown = self._shown
        if marks.motif and len(self.rows) <= _MAX_ROWS_SEARCHED:
            for row in self.rows.tolist():
                for start, end in marks.motif.spans_in(shown.alignment[shown.names[row]]):
                    if end > self.columns[0] and start <= self.columns[-1]:
                        outline(start, row, end - start, 1, 1)
        if marks.match:
            row, start, end = marks.match
            outline(start, row, end - start, 1, 3)
        if marks.column is not None:
            outline(marks.column, 0, 1, len(shown.names), 2)
        if marks.columns:
            outline(marks.columns[0], 0, marks.columns[1] - marks.columns[0], len(shown.names), 3)

    def _shade(self, painter: QPainter, rows: Int64s, ground: QColor, width: float) -> None:
        height = self._frame.scale[1]
        tops = np.unique(np.rint(self._frame.origin[1] + height * rows))
        for top in tops[(tops > 0) & (tops < self._room[1])].tolist():
            painter.fillRect(QRectF(0, top, width, max(height, 1)), ground)

    def _draw_names(self, painter: QPainter, names: LeafStyle) -> None:
        top, height, room = self._frame.origin[1], self._frame.scale[1], int(self._gutter - 14)
        painter.setFont(name_font(height, names))
        painter.setPen(colours().text)
        for row in self.rows.tolist():
            name = names.shown(self._shown.names[row])
            text = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, room)
            painter.drawText(QRectF(10, top + row * height, self._gutter, height), LEFT, text)

    def _draw_head(self, painter: QPainter) -> None:
        gutter, columns = self._gutter, self.columns
        left, width = self._frame.origin[0], self._frame.scale[0]
        painter.fillRect(QRectF(0, 0, self._room[0], HEAD), colours().base)
        painter.setFont(name_font(_AGREEMENT, LeafStyle()))
        painter.setPen(colours().muted)
        step = max(10, round(round_length(160 / width)))
        for number in range(step * math.ceil((columns[0] + 1) / step), columns[-1] + 2, step):
            x = left + (number - 0.5) * width
            painter.drawLine(QLineF(x, _RULER - 6, x, _RULER - 2))
            if gutter + 16 < x < self._room[0] - 16:  # half a number would be misread
                painter.drawText(QRectF(x - 40, 0, 80, _RULER - 6), CENTRE, f"{number:,}")

        consensus, bottom = self._shown.consensus[columns], _RULER + _AGREEMENT
        bars, grey = (
            _AGREEMENT * self._shown.agreement[columns] * (consensus != GAP),
            colours().border,
        )
        for x, bar in zip((left + width * columns).tolist(), bars.tolist(), strict=True):
            painter.fillRect(QRectF(x, bottom - bar, max(width - 1, 1), bar), grey)
        self._draw_letters(painter, consensus[np.newaxis], bottom + 1, _CONSENSUS)
        painter.fillRect(QRectF(0, 0, gutter, HEAD), colours().base)
        painter.drawText(QRectF(10, _RULER, gutter, _AGREEMENT), LEFT, "Agreement")
        painter.drawText(QRectF(10, bottom + 1, gutter, _CONSENSUS), LEFT, "Consensus")
        painter.setPen(grey)
        painter.drawLine(QLineF(0, HEAD - 2, self._room[0], HEAD - 2))
        painter.drawLine(QLineF(gutter - 1, 0, gutter - 1, self._room[1]))
