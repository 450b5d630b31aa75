"""The legend in the corner of the tree."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from transdist._core.arrays import Floats
from transdist.figures._labels import TextRun

from .._theme import colours, faded, ink
from ..widgets._basic import LEFT
from ..widgets._symbols import draw_symbol
from ._scene import TreeScene
from ._shapes import font_of

_ROW = 18


def draw_key(painter: QPainter, scene: TreeScene, room: Floats) -> None:
    if not (width := scene.legend_width(room)):
        return
    rows = scene.key[: int(0.85 * room[1] / _ROW) - 1]
    if len(rows) < len(scene.key):
        rows.append((f"and {len(scene.key) - len(rows):,} more", "", "none"))
    left = room[0] - width
    painter.setPen(QColor(colours().line))
    painter.setBrush(faded(colours().base, 0.92))
    painter.drawRoundedRect(QRectF(left + 0.5, 8.5, width - 4, _ROW * len(rows) + 12), 8, 8)
    is_group = True
    for number, (text, colour, symbol) in enumerate(rows):
        top, is_title = 14 + _ROW * number, not symbol
        is_group &= bool(scene.legend) and not (is_title and number)
        centre = QPointF(left + 15, top + _ROW / 2)
        if symbol == "dot":
            draw_symbol(painter, centre, 4.5, QColor(colours().muted), "o")
            draw_symbol(painter, centre, 3.5, QColor(colour), "o")
        elif colour:
            draw_symbol(painter, centre, 4.5, ink(colour) if is_group else QColor(colour), symbol)
        painter.setPen(colours().text)
        painter.setFont(font_of(12, TextRun("", bold=is_title)))
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(width - 36))
        painter.drawText(QRectF(left + (9 if is_title else 27), top, width, _ROW), LEFT, text)
