"""An alignment's letters: coloured, wrapped to the width of the view, and with a ruler."""

from bisect import bisect_right

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from transdist.alignments._alignment import IDENTICAL, SIMILAR, Alignment
from transdist.figures._palette import BASE_COLOURS, RESIDUE_COLOURS
from transdist.io._alignments import Line, wrapped

from .._theme import colours, faded, ink, letter_font
from ..widgets._basic import CENTRE, LEFT, RIGHT

_RULER, _ROW, _MARKUP, _BETWEEN = 16, 17, 12, 12
_BLOCK = _RULER + 2 * _ROW + _MARKUP + _BETWEEN
_SIDE, _WIDEST_NAME = 14, 120
_TICK_EVERY = 10


class AlignmentLetters(QAbstractScrollArea):
    """Columns that differ are coloured strongly, and identical ones faintly."""

    scrolled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Alignment")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(330)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(_BLOCK // 3)
        self.verticalScrollBar().valueChanged.connect(self.scrolled)
        self.alignment: Alignment | None = None
        self.lines: list[Line] = []
        self._palette = BASE_COLOURS
        self._letter = QFontMetricsF(letter_font()).horizontalAdvance("A") + 1.5
        self._width, self._names, self._numbers = 0, 0.0, 0.0

    def show_alignment(self, alignment: Alignment, is_protein: bool) -> None:
        self.alignment, self.lines, self._width = alignment, [], 0
        self._palette = RESIDUE_COLOURS if is_protein else BASE_COLOURS
        self.verticalScrollBar().setValue(0)
        self._wrap()

    def in_view(self) -> tuple[int, int]:
        """The stretch of the first sequence."""
        shown = [self.lines[number].positions[0] for number in self._numbers_in_view()]
        return (shown[0][0] - 1, shown[-1][1]) if shown else (0, 0)

    def scroll_to(self, position: int) -> None:
        """Bring a position of the first sequence to the middle."""
        line = bisect_right(self.lines, position, key=lambda line: line.positions[0][1])
        self.verticalScrollBar().setValue(line * _BLOCK - (self.viewport().height() - _BLOCK) // 2)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._wrap()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), colours().base)
            for number in self._numbers_in_view():
                top = number * _BLOCK - self.verticalScrollBar().value() + 4
                self._draw_ruler(painter, self.lines[number], top)
                self._draw_line(painter, self.lines[number], top + _RULER)

    @property
    def _left(self) -> float:
        return _SIDE + self._names + self._numbers

    def _wrap(self) -> None:
        if not self.alignment:
            return
        measure, room, bar = (
            self.fontMetrics().horizontalAdvance,
            self.viewport().width(),
            self.verticalScrollBar(),
        )
        names = max(measure(self.alignment.first), measure(self.alignment.second)) + 2
        self._names = min(names, _WIDEST_NAME, room / 6)
        self._numbers = measure(f"{max(self.alignment.lengths):,}") + 12
        fitting = int((room - self._left - self._numbers) / self._letter)
        width = max(_TICK_EVERY, fitting - fitting % (_TICK_EVERY // 2))
        top = bar.value()
        if width != self._width:
            top = top * self._width // width
            self._width, self.lines = width, list(wrapped(self.alignment, width))
        bar.setRange(0, max(0, len(self.lines) * _BLOCK - self.viewport().height()))
        bar.setPageStep(self.viewport().height())
        bar.setValue(top)
        self.viewport().update()
        self.scrolled.emit()

    def _numbers_in_view(self) -> range:
        top = self.verticalScrollBar().value()
        return range(
            top // _BLOCK, min(len(self.lines), (top + self.viewport().height()) // _BLOCK + 1)
        )

    def _draw_ruler(self, painter: QPainter, line: Line, top: float) -> None:
        """It counts the letters of the first sequence."""
        small = QFont()
        small.setPixelSize(10)
        painter.setFont(small)
        painter.setPen(colours().muted)
        columns = [column for column, letter in enumerate(line.rows[0]) if letter != "-"]
        for position, column in enumerate(columns, line.positions[0][0]):
            if position % _TICK_EVERY == 0:
                x = self._left + (column + 0.5) * self._letter
                painter.drawText(QRectF(x - 40, top, 80, _RULER - 4), CENTRE, f"{position:,}")
                painter.drawLine(QLineF(x, top + _RULER - 4, x, top + _RULER - 1))

    def _draw_line(self, painter: QPainter, line: Line, top: float) -> None:
        assert self.alignment
        left, step, muted, text = self._left, self._letter, colours().muted, colours().text
        tops, names = (top, top + _ROW + _MARKUP), (self.alignment.first, self.alignment.second)
        grounds = {
            (letter, is_same): faded(ink(colour), 0.12 if is_same else 0.5)
            for letter in set("".join(line.rows))
            if (colour := self._palette.get(letter))
            for is_same in (False, True)
        }
        for name, row, (first, last), y in zip(names, line.rows, line.positions, tops, strict=True):
            painter.setFont(self.font())
            painter.setPen(muted)
            shown = self.fontMetrics().elidedText(
                name, Qt.TextElideMode.ElideRight, int(self._names)
            )
            painter.drawText(QRectF(_SIDE, y, self._names, _ROW), LEFT, shown)
            painter.drawText(QRectF(0, y, left - 6, _ROW), RIGHT, f"{first:,}")
            painter.drawText(QRectF(left + step * len(row) + 6, y, 99, _ROW), LEFT, f"{last:,}")
            painter.setFont(letter_font())
            painter.setPen(text)
            for column, (letter, mark) in enumerate(zip(row, line.markup, strict=True)):
                x = left + column * step
                if ground := grounds.get((letter, mark == IDENTICAL)):
                    painter.fillRect(QRectF(x, y, step, _ROW), ground)
                painter.drawText(QPointF(x + 0.75, y + _ROW - 4), letter)
        painter.setPen(faded(muted, 0.8))
        for column, mark in enumerate(line.markup):
            x, y = left + (column + 0.5) * step, top + _ROW
            if mark == IDENTICAL:
                painter.drawLine(QLineF(x, y + 2, x, y + _MARKUP - 3))
            elif mark == SIMILAR:
                painter.drawText(QRectF(x - step, y - 4, 2 * step, _MARKUP + 5), CENTRE, mark)
        for _, start, end in self.alignment.motifs:
            start, end = max(start - line.column, 0), min(end - line.column, len(line.markup))
            if start < end:
                bar = QRectF(left + start * step, tops[1] + _ROW + 2, (end - start) * step, 3)
                painter.fillRect(bar, colours().accent)
