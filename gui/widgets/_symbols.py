"""The symbols of groups, as in the figures, so that colour is never the only difference."""

import math

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap, QPolygonF

# The corners, the angle of the first in degrees, and their distances from the centre in turn.
_SHAPES = {
    "o": (24, 0, [1.0]),
    "s": (4, 45, [1.25]),
    "^": (3, -90, [1.3]),
    "D": (4, 0, [1.2]),
    "v": (3, 90, [1.3]),
    "p": (5, -90, [1.15]),
    "*": (10, -90, [1.45, 0.62]),
}


def draw_symbol(
    painter: QPainter, centre: QPointF, radius: float, colour: QColor, symbol: str
) -> None:
    corners, first, reaches = _SHAPES[symbol]
    points = []
    for corner in range(corners):
        angle, reach = math.radians(first + 360 * corner / corners), reaches[corner % len(reaches)]
        points.append(centre + QPointF(math.cos(angle), math.sin(angle)) * radius * reach)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF(points))


def dot(colour: QColor, symbol: str = "o") -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_symbol(painter, QPointF(16, 16), 9.5, colour, symbol)
    return QIcon(picture)
