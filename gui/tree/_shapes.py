"""The labels and shapes of a figure, as the screen draws them."""

import re
from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF, QTransform

from transdist._core.arrays import Floats
from transdist.figures._labels import Label, TextRun
from transdist.figures.sheets._shapes import BASELINE, RAISED_BY, RAISED_SIZE, Lines, Shape, Text

from .._theme import faded, ink


def label_width(label: Label) -> float:
    """As a multiple of the text's size, with a little to spare for hinting."""
    return sum(map(_run_width, label))


def text_width(text: str) -> float:
    return _run_width(TextRun(text))


@lru_cache(maxsize=1 << 15)
def _run_width(run: TextRun) -> float:
    return 1.04 * _metrics(100, run._replace(text="")).horizontalAdvance(run.text) / 100


@lru_cache(maxsize=256)
def font_of(pixels: int, look: TextRun | None = None) -> QFont:
    font = QFont()
    font.setPixelSize(max(1, round(pixels * RAISED_SIZE)) if look and look.raised else pixels)
    font.setItalic(bool(look and look.italic))
    font.setBold(bool(look and look.bold))
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


@lru_cache(maxsize=256)
def _metrics(pixels: int, look: TextRun) -> QFontMetricsF:
    return QFontMetricsF(font_of(pixels, look))


def cut_to_fit(label: Label, pixels: int, room: float) -> list[tuple[TextRun, float]]:
    """Each run with its width. The last ends in an ellipsis if any text was left out."""
    if label and label[0].italic and pixels * label_width(label) > 1.04 * room:
        # The species tells more than its genus, so that is abbreviated first.
        short = re.sub(r"^([A-Z])[a-z]+ (?=[a-z])", r"\1. ", label[0].text)
        label = (label[0]._replace(text=short), *label[1:])
    runs: list[tuple[TextRun, float]] = []
    for number, run in enumerate(label):
        metrics = _metrics(pixels, run._replace(text=""))
        width = metrics.horizontalAdvance(run.text)
        if (
            width + pixels * (number < len(label) - 1) > room
            and pixels * label_width(label[number:]) > 1.04 * room
        ):
            whole = run.text + "\N{HORIZONTAL ELLIPSIS}" * (number < len(label) - 1)
            text = metrics.elidedText(whole, Qt.TextElideMode.ElideRight, room)
            return [*runs, (run._replace(text=text), metrics.horizontalAdvance(text))]
        runs.append((run, width))
        room -= width
    return runs


def draw_runs(
    painter: QPainter, runs: list[tuple[TextRun, float]], left: float, pixels: int
) -> None:
    """With the middle of the line at y = 0."""
    for run, width in runs:
        painter.setFont(font_of(pixels, run._replace(text="")))
        painter.drawText(QPointF(left, pixels * (BASELINE - RAISED_BY * run.raised)), run.text)
        left += width


def draw_shapes(painter: QPainter, shapes: Iterable[Shape]) -> None:
    for shape in shapes:
        colour = ink(shape.colour)
        if isinstance(shape, Text):
            pixels = round(shape.size)
            painter.setTransform(
                QTransform().translate(shape.x, shape.y).rotateRadians(shape.angle)
            )
            painter.setPen(colour)
            draw_runs(painter, cut_to_fit(shape.label, pixels, 1e6), 0, pixels)
            painter.resetTransform()
        elif isinstance(shape, Lines):
            painter.setPen(QPen(colour, shape.width))
            for line in shape.lines:
                painter.drawPolyline(_polygon(line))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            # A fill keeps its colour on a dark ground, or a gradient would lose its order.
            painter.setBrush(faded(QColor(shape.colour), shape.opacity))
            for outline in shape.outlines:
                painter.drawPolygon(_polygon(outline))


def _polygon(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])
