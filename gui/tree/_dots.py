"""The dots that mark nodes and leaves."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from transdist._core.arrays import Floats

_GRID_STEP = 3  # pixels; only one dot is drawn in each cell of this grid
_MAX_ROUND_DOTS = 300  # any more are drawn as squares


def draw_dots(
    painter: QPainter, points: Floats, colour: QColor, size: int, view_size: Floats
) -> None:
    """Draw a dot of `size` pixels at each of `points[dot, (x, y)]` that is in view."""
    # A cell is written as the complex number x + iy, so that `unique` has single numbers to sort.
    cells = (points / _GRID_STEP).round() @ [1, 1j]
    _, first_in_cell = np.unique(cells, return_index=True)
    points = points[first_in_cell]
    points = points[((points >= 0) & (points <= view_size)).all(axis=1)]
    cap = Qt.PenCapStyle.SquareCap if len(points) > _MAX_ROUND_DOTS else Qt.PenCapStyle.RoundCap
    painter.setPen(QPen(colour, size, c=cap))
    painter.drawPoints([QPointF(x, y) for x, y in points.tolist()])
