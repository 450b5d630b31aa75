"""The strip under the tree: the scale bar on the left, and the notes on the right."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from transdist._core.arrays import Floats
from transdist.figures._scale_bars import round_length

from .._theme import colours, faded, ink
from ..widgets._basic import LEFT, RIGHT
from ..widgets._canvas import Frame
from ._dots import draw_dots
from ._scene import FOOTER_HEIGHT, TreeScene
from ._shapes import font_of

_LEFT_MARGIN = 28.0  # pixels
_LONGEST_SCALE_BAR = 110  # pixels


def draw_footer(
    painter: QPainter, scene: TreeScene, frame: Frame, view_size: Floats, *, is_zoomed: bool
) -> None:
    width, height = view_size
    strip = QRectF(0, height - FOOTER_HEIGHT + 6, width, FOOTER_HEIGHT - 6)
    painter.setFont(font_of(11))
    if not scene.is_round or is_zoomed:
        painter.fillRect(strip, faded(colours().base, 0.94))
    painter.setPen(QPen(QColor(colours().muted), 1.2))
    taken_width = _LEFT_MARGIN
    if scene.layout.has_lengths and scene.layout.tips[:, 0].any():
        taken_width = _draw_scale_bar(painter, scene, frame.scale[0], strip)

    metrics = painter.fontMetrics()
    note_room = int(width - taken_width - 44)
    note = metrics.elidedText(_note(scene, frame), Qt.TextElideMode.ElideRight, note_room)
    painter.drawText(strip.adjusted(0, 0, -10, 0), RIGHT, note)
    if scene.drawing.shared_note and note:
        dot = np.array([[width - 18 - metrics.horizontalAdvance(note), strip.center().y()]])
        draw_dots(painter, dot, ink(scene.drawing.mark_colour), 7, view_size)


def _draw_scale_bar(
    painter: QPainter, scene: TreeScene, pixels_per_unit: float, strip: QRectF
) -> float:
    """Draw a bar of a round length with its label, and return the x at which they end."""
    length = round_length(_LONGEST_SCALE_BAR / pixels_per_unit)
    right = _LEFT_MARGIN + length * pixels_per_unit
    y = strip.center().y()
    ticks = [QLineF(x, y - 3, x, y + 3) for x in (_LEFT_MARGIN, right)]
    painter.drawLines([QLineF(_LEFT_MARGIN, y, right, y), *ticks])
    text = scene.drawing.scale_label(length)
    painter.drawText(strip.adjusted(right + 7, 0, 0, 0), LEFT, text)
    return right + 7 + painter.fontMetrics().horizontalAdvance(text)


def _note(scene: TreeScene, frame: Frame) -> str:
    """Return the text at the right of the footer, which explains the tree's marks and numbers."""
    note = "" if scene.is_round else scene.drawing.note
    if not scene.shows_every_name(scene.spacing(frame)):
        # The hint replaces the sentence on the support values, which begins with "Numbers".
        note = f"{note.partition('Numbers')[0]} Zoom in to see every name."
    if shared_note := scene.drawing.shared_note:  # it comes first, so its dot is never cut off
        note = f"{shared_note}. {note}".strip()
    return note
