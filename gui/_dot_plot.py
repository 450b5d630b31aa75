"""Every match between the two sequences, with the script's copies among them."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from transdist._arrays import Floats, Int64s

from ._canvas import Frame
from ._geometry import nearest, on_screen
from ._pair_canvas import PairCanvas, colour_of, longest, ticks
from ._theme import colours, faded
from ._widgets import CENTRE, RIGHT

_TOP, _BELOW, _RIGHT = 6.0, 34.0, 12.0


class DotPlot(PairCanvas):
    def __init__(self) -> None:
        super().__init__("Dot plot")
        self.setMinimumSize(200, 150)

    def sizeHint(self) -> QSize:
        return QSize(320, 260)

    def sheet(self) -> Frame | None:
        """The source runs to the right and the target upwards."""
        if not self.explanation:
            return None
        area = self._area()
        inner = np.array([area.width(), area.height()])
        origin = np.array([area.left(), area.top() + self.zoom * inner[1]])
        scale = self.zoom * inner / self.lengths * (1, -1)
        return Frame(origin, scale, self.room + (self.zoom - 1) * inner)

    def most_zoom(self) -> float:
        return float(self.lengths.max() / 30)

    def middle_of(self, operation: int) -> Floats:
        source, target, length = self.spans[operation]
        return np.array([(source if source >= 0 else target) + length / 2, target + length / 2])

    def operation_at(self, at: Floats) -> int | None:
        if not (frame := self.frame()):
            return None
        copies = np.flatnonzero(self.spans[:, 0] >= 0)
        found = nearest(frame.to_screen(_diagonals(self.spans[copies])), at, 8)
        return None if found is None else int(copies[found])

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self.explanation
        area = self._area()
        self._draw_axes(painter, frame, area)
        painter.setClipRect(area)
        if self.current >= 0:  # bands, so that a short operation can be found
            source, target, length = self.spans[self.current]
            (x, y), (width, height) = (
                frame.to_screen(np.array([source, target])),
                frame.scale * length,
            )
            band = faded(colours().accent, 0.18)
            painter.fillRect(QRectF(0, y + height - 1, self.room[0], 2 - height), band)
            if source >= 0:
                painter.fillRect(QRectF(x - 1, 0, width + 2, self.room[1]), band)
        lines = frame.to_screen(_diagonals(self.factors))
        shown = lines[longest(self.factors, on_screen(lines, self.room))]
        painter.setPen(QPen(faded(colours().muted, 0.7), 1))
        painter.drawLines([QLineF(*line) for line in shown.reshape(-1, 4).tolist()])
        lines = frame.to_screen(_diagonals(self.spans))
        for row in longest(self.spans, (self.spans[:, 0] >= 0) & on_screen(lines, self.room)):
            width = 4 if row == self.current else 2
            painter.setPen(QPen(colour_of(self.explanation, row), width, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(*lines[row].ravel()))

    def _area(self) -> QRectF:
        left = 30 + 6 * len(f"{int(self.lengths[1]):,}")
        width, height = np.maximum(self.room - (left + _RIGHT, _TOP + _BELOW), 10)
        return QRectF(left, _TOP, min(width, 1.4 * height), min(height, 1.4 * width))

    def _draw_axes(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        small = QFont()
        small.setPixelSize(10)
        painter.setFont(small)
        low = frame.to_model(np.array([area.left(), area.bottom()]))
        high = frame.to_model(np.array([area.right(), area.top()]))
        for axis in (0, 1):
            for position in ticks(low[axis], high[axis], abs(frame.scale[axis]) * (1.4, 2.4)[axis]):
                at, text = (
                    frame.origin[axis] + frame.scale[axis] * (position - 0.5),
                    f"{position:,}",
                )
                painter.setPen(QColor(colours().line))
                across = QLineF(area.left(), at, area.right(), at)
                painter.drawLine(across if axis else QLineF(at, area.top(), at, area.bottom()))
                painter.setPen(colours().muted)
                if axis:
                    painter.drawText(QRectF(0, at - 7, area.left() - 4, 14), RIGHT, text)
                else:
                    painter.drawText(QRectF(at - 40, area.bottom() + 2, 80, 14), CENTRE, text)
        painter.setPen(QColor(colours().border))
        painter.drawRect(area)
        painter.setFont(self.font())
        painter.setPen(colours().muted)
        painter.drawText(
            QRectF(area.left(), area.bottom() + 16, area.width(), 18), CENTRE, "Source"
        )
        painter.rotate(-90)
        painter.drawText(QRectF(-area.bottom(), 6, area.height(), 18), CENTRE, "Target")
        painter.resetTransform()


def _diagonals(spans: Int64s) -> Floats:
    return np.stack([spans[:, :2], spans[:, :2] + spans[:, 2:]], axis=1).astype(float)
