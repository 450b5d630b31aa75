"""The script as ribbons from the source above to the target below; close up, with the bases."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen

from transdist._core.arrays import Flags, Floats, Int64s
from transdist._core.errors import count

from .._theme import colours, faded, letter_font
from ..widgets._basic import CENTRE, LEFT
from ..widgets._canvas import Frame
from ..widgets._pair_canvas import SOURCE, TARGET, PairCanvas, lengths_of, longest, ticks

_SIDE, _HEAD, _BAR = 18.0, 38.0, 16.0
_LETTER_WIDTH = 9.0
_MAX_RIBBONS = 500  # long curves are slow to fill; thinner copies show only on the bars


class RibbonView(PairCanvas):
    def __init__(self) -> None:
        super().__init__("The copies, as ribbons from the source to the target")
        self.shows_unused = False
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(170)

    def sheet(self) -> Frame | None:
        """x counts bases; y runs from 0 under the source's bar to 1 above the target's."""
        if not self.explanation:
            return None
        inner = np.maximum(self.room - (2 * _SIDE, 2 * (_HEAD + _BAR)), 10)
        scale = np.array([self.zoom * inner[0] / self.lengths.max(), inner[1]])
        size = self.room + np.array([(self.zoom - 1) * inner[0], 0])
        return Frame(np.array([_SIDE, _HEAD + _BAR]), scale, size)

    def most_zoom(self) -> float:
        return float(2 * _LETTER_WIDTH * self.lengths.max() / self.room[0])

    def middle_of(self, operation: int) -> Floats:
        return np.array([self.lines[operation, :, TARGET].mean(), 0.5])

    def operation_at(self, at: Floats) -> int | None:
        if not (frame := self.frame()):
            return None
        x, y = frame.to_model(at)
        source, target = self.lines[:, :, SOURCE], self.lines[:, :, TARGET]
        down, length = np.clip(y, 0, 1), lengths_of(self.lines)
        left, right = np.sort(source + down**2 * (3 - 2 * down) * (target - source)).T
        outside = np.maximum(left - x, x - right).clip(0) * frame.scale[0]
        hit = np.flatnonzero((outside <= 2) & (self.is_copy | (y >= 1)))
        return int(min(hit, key=lambda row: (outside[row], length[row]))) if len(hit) else None

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self.explanation
        tops = _HEAD, frame.origin[1] + frame.scale[1]
        painter.setPen(Qt.PenStyle.NoPen)
        for top, length in zip(tops, self.lengths, strict=True):
            painter.fillRect(self._block(frame, (0, length), top), colours().line)
        if self.shows_unused:
            for line in self.factors[longest(self.factors, self._in_view(self.factors, frame))]:
                painter.fillPath(self._ribbon(frame, line), faded(colours().muted, 0.13))
        drawn = list(self.copies_to_draw(self._in_view(self.lines, frame), frame.scale[0]))
        widths = np.array([line[1, TARGET] - line[0, TARGET] for line, _, _ in drawn])
        widest = set(np.argsort(-widths)[:_MAX_RIBBONS].tolist())
        for index, (line, colour, row) in enumerate(drawn):
            opacity = 0.4 if self.current < 0 else 0.8 if row == self.current else 0.3
            if index in widest or row == self.current:
                painter.fillPath(self._ribbon(frame, line), faded(colour, opacity))
            for ends, top in zip(line.T, tops, strict=True):
                painter.fillRect(self._block(frame, ends, top), colour)
        for side, top in enumerate(tops):
            self._draw_mutations(painter, frame, side, top)
        if self.current >= 0:
            painter.setPen(QPen(QColor(colours().text), 1.5))
            for ends, top in zip(self.lines[self.current].T, tops, strict=True):
                if ends[0] >= 0:
                    painter.drawRect(self._block(frame, ends, top).adjusted(-1, -1, 1, 1))
        for side, top in enumerate(tops):
            self._draw_texts(painter, frame, side, top)

    def _draw_mutations(self, painter: QPainter, frame: Frame, side: int, top: float) -> None:
        """Only from where they can be told apart: a pair of genomes has thousands."""
        ends = self.mutations[self._in_view(self.mutations[:, :, [side]], frame), :, side]
        if len(ends) <= self.room[0] / 2:
            for own in ends[ends[:, 0] != ends[:, 1]]:
                block = self._block(frame, own, top)
                block.setWidth(max(1, block.width()))
                painter.fillRect(block, colours().text)

    def _in_view(self, lines: Int64s, frame: Frame) -> Flags:
        low, high = (np.array([0, self.room[0]]) - frame.origin[0]) / frame.scale[0]
        seen: Flags = (lines.max(axis=(1, 2)) > low) & (lines.min(axis=(1, 2)) < high)
        return seen

    def _block(self, frame: Frame, ends: Iterable[float], top: float) -> QRectF:
        left, right = sorted(frame.origin[0] + frame.scale[0] * end for end in ends)
        return QRectF(left, top, right - left, _BAR) & QRectF(-9, 0, self.room[0] + 18, 1e5)

    def _ribbon(self, frame: Frame, line: Int64s) -> QPainterPath:
        (above, below), (end_above, end_below) = frame.origin[0] + frame.scale[0] * line
        top, height = frame.origin[1], frame.scale[1]
        first, second, bottom = top + height / 3, top + 2 * height / 3, top + height
        path = QPainterPath()
        path.moveTo(above, top)
        path.cubicTo(above, first, below, second, below, bottom)
        path.lineTo(end_below, bottom)
        path.cubicTo(end_below, second, end_above, first, end_above, top)
        return path

    def _draw_texts(self, painter: QPainter, frame: Frame, side: int, top: float) -> None:
        assert self.explanation
        asked = self.explanation.request
        record, (origin, base) = (
            (asked.source, asked.target)[side],
            (frame.origin[0], frame.scale[0]),
        )
        low, high = (
            max(0, int(-origin / base)),
            min(len(record), int((self.room[0] - origin) / base) + 1),
        )
        edge, outwards = (top + _BAR, 1) if side else (top, -1)
        painter.setFont(self.font())
        painter.setPen(colours().text)
        strand = ", reverse-complemented" if record.name in asked.reverse_complemented else ""
        size = f" ({count(len(record), 'base')}{strand})"
        room = int(self.room[0] - 2 * _SIDE) - painter.fontMetrics().horizontalAdvance(size)
        title = f"{('Source', 'Target')[side]}: {record.name}"
        title = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, room)
        painter.drawText(
            QRectF(_SIDE, edge + outwards * 28 - 9, self.room[0], 18), LEFT, title + size
        )

        small = QFont()
        small.setPixelSize(10)
        painter.setFont(small)
        painter.setPen(colours().muted)
        for position in ticks(low, high, base):
            x = origin + base * (position - 0.5)
            painter.drawLine(QLineF(x, edge, x, edge + 4 * outwards))
            painter.drawText(
                QRectF(x - 40, edge + outwards * 11 - 7, 80, 14), CENTRE, f"{position:,}"
            )

        if base >= _LETTER_WIDTH:
            is_copied = np.zeros(high - low + 1, bool)
            shown = self.lines[self.is_copy & self._in_view(self.lines, frame), :, side]
            for start, end in (np.sort(shown) - low).clip(0):
                is_copied[start:end] = True
            painter.setFont(letter_font())
            for position in range(low, high):
                painter.setPen(colours().base if is_copied[position - low] else colours().text)
                box = QRectF(origin + base * position, top, base, _BAR)
                painter.drawText(box, CENTRE, record.sequence[position])
