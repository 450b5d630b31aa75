"""The axes of a dot plot: one sequence runs to the right, and the other upwards."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from transdist._core.arrays import Floats

from .._theme import colours
from ._basic import CENTRE, RIGHT
from ._canvas import Frame
from ._pair_canvas import ticks

# The margins around the plot, in pixels. The left one grows with the y axis's numbers.
_TOP_MARGIN = 6.0
_BOTTOM_MARGIN = 34.0
_RIGHT_MARGIN = 12.0
_MAX_ASPECT = 1.4  # the largest ratio of the plot's longer side to its shorter one
# How many times closer together the ticks may stand than `ticks` would put them.
_X_TICK_DENSITY = 1.4
_Y_TICK_DENSITY = 2.4


class PlotAxes:
    """The border, grid and titles of a plot of one sequence against another.

    `lengths` are those of the sequences on x and y, and `room` is the view's (width, height) in
    pixels. `area` is the rectangle inside the axes.
    """

    def __init__(self, lengths: Floats, room: Floats) -> None:
        self._lengths = lengths
        self._room = room
        characters = len(f"{int(lengths[1]):,}")
        left_margin = 30 + 6 * characters  # for the title, and for the longest number
        margins = left_margin + _RIGHT_MARGIN, _TOP_MARGIN + _BOTTOM_MARGIN
        free_width, free_height = np.maximum(room - margins, 10)
        width = min(free_width, _MAX_ASPECT * free_height)
        height = min(free_height, _MAX_ASPECT * free_width)
        self.area = QRectF(left_margin, _TOP_MARGIN, width, height)

    def sheet(self, zoom: float) -> Frame:
        """Return the mapping from positions in the sequences to pixels. (0, 0) is bottom left."""
        area_size = np.array([self.area.width(), self.area.height()])
        origin = np.array([self.area.left(), self.area.top() + zoom * area_size[1]])
        scale = zoom * area_size / self._lengths * (1, -1)  # on the screen, y runs downwards
        sheet_size = self._room + (zoom - 1) * area_size  # the margins are not zoomed
        return Frame(origin, scale, sheet_size)

    def draw(self, painter: QPainter, frame: Frame, titles: tuple[str, str]) -> None:
        """Draw the axes with the titles of x and y, and leave the painter clipped to the plot."""
        usual_font = painter.font()
        small_font = QFont()
        small_font.setPixelSize(10)
        painter.setFont(small_font)
        self._draw_grid(painter, frame)
        painter.setPen(QColor(colours().border))
        painter.drawRect(self.area)
        painter.setFont(usual_font)
        self._draw_titles(painter, *titles)
        painter.setClipRect(self.area)

    def _draw_grid(self, painter: QPainter, frame: Frame) -> None:
        """Draw a line and a number at round positions.

        The base at position p spans p - 1 to p, so its line is at p - 0.5.
        """
        area = self.area
        low = frame.to_model(np.array([area.left(), area.bottom()]))
        high = frame.to_model(np.array([area.right(), area.top()]))
        for position in ticks(low[0], high[0], abs(frame.scale[0]) * _X_TICK_DENSITY):
            x = frame.origin[0] + frame.scale[0] * (position - 0.5)
            painter.setPen(QColor(colours().line))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            painter.setPen(colours().muted)
            painter.drawText(QRectF(x - 40, area.bottom() + 2, 80, 14), CENTRE, f"{position:,}")
        for position in ticks(low[1], high[1], abs(frame.scale[1]) * _Y_TICK_DENSITY):
            y = frame.origin[1] + frame.scale[1] * (position - 0.5)
            painter.setPen(QColor(colours().line))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            painter.setPen(colours().muted)
            painter.drawText(QRectF(0, y - 7, area.left() - 4, 14), RIGHT, f"{position:,}")

    def _draw_titles(self, painter: QPainter, x_title: str, y_title: str) -> None:
        area = self.area
        painter.setPen(colours().muted)
        metrics = painter.fontMetrics()
        x_title = metrics.elidedText(x_title, Qt.TextElideMode.ElideRight, int(area.width()))
        y_title = metrics.elidedText(y_title, Qt.TextElideMode.ElideRight, int(area.height()))
        painter.drawText(QRectF(area.left(), area.bottom() + 16, area.width(), 18), CENTRE, x_title)
        painter.rotate(-90)
        painter.drawText(QRectF(-area.bottom(), 6, area.height(), 18), CENTRE, y_title)
        painter.resetTransform()
