"""The symbols that mark groups of sequences, so that groups never differ by colour alone."""

from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap, QPolygonF

from transdist.figures._palette import symbol_outline


def draw_symbol(
    painter: QPainter, centre: QPointF, radius: float, colour: QColor, symbol: str
) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(_outline(symbol, radius).translated(centre))


@lru_cache(maxsize=256)
def _outline(symbol: str, radius: float) -> QPolygonF:
    return QPolygonF([QPointF(*corner) * radius for corner in symbol_outline(symbol)])


def dot(colour: QColor, symbol: str = "o") -> QIcon:
    """Return a symbol as an icon. It is named as in matplotlib: "o" a circle, "s" a square."""
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_symbol(painter, QPointF(16, 16), 9.5, colour, symbol)
    return QIcon(picture)
