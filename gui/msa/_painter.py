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
from transdist.figures._scale_bars import round_length

from .._theme import colours, faded
from ..widgets._basic import CENTRE, LEFT
from ..widgets._canvas import Frame
from ._rows import Match, MsaRows
from ._tiles import image_of

# The heights of the three bands above the rows, and of all together, in pixels.
_RULER = 22
_AGREEMENT = 14
_CONSENSUS = 16
HEAD = _RULER + _AGREEMENT + _CONSENSUS + 5
_MIN_TEXT_ROW = 9  # pixels; lower rows have neither names nor letters
_MAX_ROWS_SEARCHED = 200  # with more in view, a motif's matches are not outlined


@dataclass
class Marks:
    """What is highlighted in the alignment.

    `match` and `column` are those that the user has gone to, and `columns` is a chosen slice.
    """

    with_dots: bool = False
    motif: Motif | None = None
    match: Match | None = None
    column: int | None = None
    columns: tuple[int, int] | None = None
    found_names: Collection[str] = ()


def name_font(row_height: float, leaf_style: LeafStyle) -> QFont:
    font = QFont()
    font.setPixelSize(round(min(0.8 * row_height, 13)))
    font.setItalic(leaf_style.species_names)
    return font


class MsaPainter:
    """Draws one frame of an alignment.

    A point of the frame's model is a column and a row. The letters begin at the pixel `corner`,
    with the names in a gutter to its left. `columns` and `rows` are those in view. Where several
    share a pixel, they are every so many.
    """

    def __init__(self, content: MsaRows, frame: Frame, corner: Floats, room: Floats) -> None:
        self._content = content
        self._frame = frame
        self._gutter = corner[0]
        self._room = room
        # Each of these is (column, row). `first` is a multiple of the step, so that the same
        # cells are drawn as the view moves.
        steps = np.maximum(1 / frame.scale, 1).astype(int)
        first = np.clip(frame.to_model(corner), 0, content.size - 1) // steps * steps
        end = np.clip(np.ceil(frame.to_model(room)), first + 1, content.size)
        self.columns = np.arange(first[0], end[0], steps[0], dtype=np.int64)
        self.rows = np.arange(first[1], end[1], steps[1], dtype=np.int64)
        last = np.array([self.columns[-1], self.rows[-1]])
        # Where the block of letters lies, in pixels.
        self._start = frame.to_screen(first)
        self._extent = frame.to_screen(np.minimum(last + steps, content.size)) - self._start

    def paint(
        self, painter: QPainter, marks: Marks, selection: Collection[str], leaf_style: LeafStyle
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        letters = self._content.letters(self.rows, self.columns, marks.with_dots)
        self._draw_letters(painter, letters, self._start[1], self._extent[1])
        self._draw_marks(painter, marks)
        painter.fillRect(QRectF(0, 0, self._gutter, self._room[1]), colours().base)
        found_rows = self._content.rows_of(marks.found_names)
        selected_rows = self._content.rows_of(selection)
        self._shade_rows(painter, found_rows, QColor(colours().found), self._gutter)
        self._shade_rows(painter, selected_rows, faded(colours().accent, 0.2), self._room[0])
        if self._frame.scale[1] >= _MIN_TEXT_ROW:
            self._draw_names(painter, leaf_style)
        self._draw_head(painter)

    def _draw_letters(self, painter: QPainter, letters: Codes, top: float, height: float) -> None:
        row_height = height / len(letters)
        # With a width of 0, the image has only the colours.
        width = self._frame.scale[0] if row_height >= _MIN_TEXT_ROW else 0
        image = image_of(letters, width, row_height, painter.device().devicePixelRatioF())
        painter.drawImage(QRectF(self._start[0], top, self._extent[0], height), image)

    def _draw_marks(self, painter: QPainter, marks: Marks) -> None:
        """Outline the motif's matches, and more boldly what the user has gone to or chosen."""
        content = self._content
        all_rows = 0, len(content.names)
        if marks.motif and len(self.rows) <= _MAX_ROWS_SEARCHED:
            for row in self.rows.tolist():
                for start, end in marks.motif.spans_in(content.alignment[content.names[row]]):
                    if end > self.columns[0] and start <= self.columns[-1]:
                        self._outline(painter, (start, end), (row, row + 1), line_width=1)
        if marks.match:
            row, start, end = marks.match
            self._outline(painter, (start, end), (row, row + 1), line_width=3)
        if marks.column is not None:
            self._outline(painter, (marks.column, marks.column + 1), all_rows, line_width=2)
        if marks.columns:
            self._outline(painter, marks.columns, all_rows, line_width=3)

    def _outline(
        self, painter: QPainter, columns: tuple[int, int], rows: tuple[int, int], line_width: int
    ) -> None:
        """Draw a box around a block of cells. `columns` and `rows` are each a start and an end."""
        start, end = np.transpose([columns, rows])
        x, y = self._frame.to_screen(start)
        width, height = self._frame.scale * (end - start)
        painter.setPen(QPen(QColor(colours().text), line_width))
        painter.drawRect(QRectF(x, y, width, height))

    def _shade_rows(self, painter: QPainter, rows: Int64s, ground: QColor, width: float) -> None:
        height = self._frame.scale[1]
        tops = np.unique(np.rint(self._frame.origin[1] + height * rows))
        for top in tops[(tops > 0) & (tops < self._room[1])].tolist():
            painter.fillRect(QRectF(0, top, width, max(height, 1)), ground)

    def _draw_names(self, painter: QPainter, leaf_style: LeafStyle) -> None:
        top = self._frame.origin[1]
        height = self._frame.scale[1]
        max_width = int(self._gutter - 14)
        painter.setFont(name_font(height, leaf_style))
        painter.setPen(colours().text)
        for row in self.rows.tolist():
            name = leaf_style.shown(self._content.names[row])
            text = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, max_width)
            painter.drawText(QRectF(10, top + row * height, self._gutter, height), LEFT, text)

    def _draw_head(self, painter: QPainter) -> None:
        """Draw the bands that stay above the rows: the ruler, the agreement and the consensus."""
        gutter = self._gutter
        painter.fillRect(QRectF(0, 0, self._room[0], HEAD), colours().base)
        painter.setFont(name_font(_AGREEMENT, LeafStyle()))
        painter.setPen(colours().muted)
        self._draw_ruler(painter)
        consensus = self._content.consensus[self.columns]
        consensus_top = _RULER + _AGREEMENT + 1
        self._draw_agreement(painter, consensus)
        self._draw_letters(painter, consensus[np.newaxis], consensus_top, _CONSENSUS)
        painter.fillRect(QRectF(0, 0, gutter, HEAD), colours().base)
        painter.drawText(QRectF(10, _RULER, gutter, _AGREEMENT), LEFT, "Agreement")
        painter.drawText(QRectF(10, consensus_top, gutter, _CONSENSUS), LEFT, "Consensus")
        painter.setPen(colours().border)
        painter.drawLine(QLineF(0, HEAD - 2, self._room[0], HEAD - 2))
        painter.drawLine(QLineF(gutter - 1, 0, gutter - 1, self._room[1]))

    def _draw_ruler(self, painter: QPainter) -> None:
        """Number the round columns, counted from 1."""
        left = self._frame.origin[0]
        width = self._frame.scale[0]
        step = max(10, round(round_length(160 / width)))  # up to 160 pixels apart
        first_number = step * math.ceil((self.columns[0] + 1) / step)
        last_number = self.columns[-1] + 1
        for number in range(first_number, last_number + 1, step):
            x = left + (number - 0.5) * width
            painter.drawLine(QLineF(x, _RULER - 6, x, _RULER - 2))
            if self._gutter + 16 < x < self._room[0] - 16:  # half a number would be misread
                painter.drawText(QRectF(x - 40, 0, 80, _RULER - 6), CENTRE, f"{number:,}")

    def _draw_agreement(self, painter: QPainter, consensus: Codes) -> None:
        """Draw a bar for the share of rows that have the consensus, unless that is a gap."""
        width = self._frame.scale[0]
        bottom = _RULER + _AGREEMENT
        grey = colours().border
        lefts = self._frame.origin[0] + width * self.columns
        heights = np.where(consensus == GAP, 0, _AGREEMENT * self._content.agreement[self.columns])
        for x, height in zip(lefts.tolist(), heights.tolist(), strict=True):
            painter.fillRect(QRectF(x, bottom - height, max(width - 1, 1), height), grey)
