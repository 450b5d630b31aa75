"""The axes of a dot plot: one sequence runs to the right, and the other upwards."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from transdist._core.arrays import Floats

from .._theme import colours
from ._basic import CENTRE, RIGHT
from ._canvas import Frame
from ._pair_canvas import ticks

_TOP, _BELOW, _RIGHT = 6.0, 34.0, 12.0


class PlotAxes:
    def __init__(self, lengths: Floats, room: Floats) -> None:
        self._lengths, self._room = lengths, room
        left = 30 + 6 * len(f"{int(lengths[1]):,}")
        width, height = np.maximum(room - (left + _RIGHT, _TOP + _BELOW), 10)
        self.area = QRectF(left, _TOP, min(width, 1.4 * height), min(height, 1.4 * width))

    def sheet(self, zoom: float) -> Frame:
        inner = np.array([self.area.width(), self.area.height()])
        origin = np.array([self.area.left(), self.area.top() + zoom * inner[1]])
        scale = zoom * inner / self._lengths * (1, -1)
        return Frame(origin, scale, self._room + (zoom - 1) * inner)

    def draw(self, painter: QPainter, frame: Frame, titles: tuple[str, str]) -> None:
        """Afterwards, the painter is clipped to the plot."""
        area, usual, small = self.area, painter.font(), QFont()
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
        painter.setFont(usual)
        painter.setPen(colours().muted)
        across_title, upwards_title = (
            painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, int(side))
            for title, side in zip(titles, (area.width(), area.height()), strict=True)
        )
        painter.drawText(
            QRectF(area.left(), area.bottom() + 16, area.width(), 18), CENTRE, across_title
        )
        painter.rotate(-90)
        painter.drawText(QRectF(-area.bottom(), 6, area.height(), 18), CENTRE, upwards_title)
        painter.resetTransform()
        painter.setClipRect(area)
