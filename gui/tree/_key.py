"""The legend in the corner of the tree."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from transdist._core.arrays import Floats
from transdist.figures._labels import TextRun

from .._theme import colours, faded, ink
from ..widgets._basic import LEFT
from ..widgets._symbols import draw_symbol
from ._scene import KeyRow, TreeScene
from ._shapes import font_of

_ROW_HEIGHT = 18  # pixels
_MAX_HEIGHT = 0.85  # of the view's


def draw_key(painter: QPainter, scene: TreeScene, room: Floats) -> None:
    """Draw as many rows of the legend as fit, at the top right."""
    width = scene.legend_width(room)
    if not width:
        return
    rows = scene.key[: int(_MAX_HEIGHT * room[1] / _ROW_HEIGHT) - 1]
    if len(rows) < len(scene.key):
        rows.append(KeyRow(f"and {len(scene.key) - len(rows):,} more", symbol="none"))
    left = room[0] - width
    painter.setPen(QColor(colours().line))
    painter.setBrush(faded(colours().base, 0.92))
    painter.drawRoundedRect(QRectF(left + 0.5, 8.5, width - 4, _ROW_HEIGHT * len(rows) + 12), 8, 8)
    # The groups come first. Like the names that they colour, they are adapted to the theme.
    is_group = bool(scene.legend)
    for number, (text, colour, symbol) in enumerate(rows):
        top = 14 + _ROW_HEIGHT * number
        is_title = not symbol
        if is_title and number > 0:
            is_group = False
        centre = QPointF(left + 15, top + _ROW_HEIGHT / 2)
        if symbol == "dot":
            draw_symbol(painter, centre, 4.5, QColor(colours().muted), "o")
            draw_symbol(painter, centre, 3.5, QColor(colour), "o")
        elif colour:
            draw_symbol(painter, centre, 4.5, ink(colour) if is_group else QColor(colour), symbol)
        painter.setPen(colours().text)
        painter.setFont(font_of(12, TextRun("", bold=is_title)))
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(width - 36))
        indent = 9 if is_title else 27
        painter.drawText(QRectF(left + indent, top, width, _ROW_HEIGHT), LEFT, text)
