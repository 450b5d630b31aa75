"""The dots that mark nodes and leaves."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from transdist._core.arrays import Floats

_CELL = 3  # pixels; of the dots within one square of this side, only one is drawn
_MAX_ROUND_DOTS = 300  # any more are drawn as squares


def draw_dots(painter: QPainter, points: Floats, colour: QColor, size: int, room: Floats) -> None:
    """Draw a dot of `size` pixels at each point that is in view."""
    cells = (points / _CELL).round() @ [1, 1j]  # as x + iy, so that one number stands for a cell
    _, first_in_cell = np.unique(cells, return_index=True)
    points = points[first_in_cell]
    points = points[((points >= 0) & (points <= room)).all(axis=1)]
    cap = Qt.PenCapStyle.SquareCap if len(points) > _MAX_ROUND_DOTS else Qt.PenCapStyle.RoundCap
    painter.setPen(QPen(colour, size, c=cap))
    painter.drawPoints([QPointF(x, y) for x, y in points.tolist()])
