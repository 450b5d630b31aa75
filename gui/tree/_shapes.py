"""The labels and shapes of a figure, as the screen draws them.

A label is a sequence of runs. A run is a piece of text in one style, such as an italic species.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF, QTransform

from transdist._core.arrays import Floats
from transdist.figures._labels import Label, TextRun
from transdist.figures.sheets._shapes import BASELINE, RAISED_BY, RAISED_SIZE, Lines, Shape, Text

from .._theme import faded, ink

HINTING_ALLOWANCE = 1.04  # hinting can make small text this much larger than its outline
_MEASURING_PIXELS = 100  # the size at which a text is measured
_UNLIMITED_ROOM = 1e6  # pixels


def label_width(label: Label) -> float:
    """Return a label's width as a multiple of the font's size, with some to spare for hinting."""
    return sum(map(_run_width, label))


def text_width(text: str) -> float:
    """Return the same as `label_width`, for plain text."""
    return _run_width(TextRun(text))


@lru_cache(maxsize=1 << 15)
def _run_width(run: TextRun) -> float:
    metrics = _metrics(_MEASURING_PIXELS, run._replace(text=""))
    return HINTING_ALLOWANCE * metrics.horizontalAdvance(run.text) / _MEASURING_PIXELS


@lru_cache(maxsize=256)
def font_of(pixels: int, look: TextRun | None = None) -> QFont:
    """Return the font of this size. It is italic, bold or superscript if the run `look` is."""
    font = QFont()
    if look and look.raised:
        pixels = max(1, round(pixels * RAISED_SIZE))
    font.setPixelSize(pixels)
    font.setItalic(bool(look and look.italic))
    font.setBold(bool(look and look.bold))
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


@lru_cache(maxsize=256)
def _metrics(pixels: int, look: TextRun) -> QFontMetricsF:
    return QFontMetricsF(font_of(pixels, look))


def cut_to_fit(label: Label, pixels: int, room: float) -> list[tuple[TextRun, float]]:
    """Shorten a label to a width of `room` pixels, and return each of its runs with its width.

    `pixels` is the font's size. The last run ends in an ellipsis if any text was left out.
    """
    if label and label[0].italic and _is_too_wide(label, pixels, room):
        # The species tells more than its genus, so that is abbreviated first.
        short = re.sub(r"^([A-Z])[a-z]+ (?=[a-z])", r"\1. ", label[0].text)
        label = (label[0]._replace(text=short), *label[1:])
    runs: list[tuple[TextRun, float]] = []
    for number, run in enumerate(label):
        metrics = _metrics(pixels, run._replace(text=""))
        width = metrics.horizontalAdvance(run.text)
        is_last = number == len(label) - 1
        needed = width if is_last else width + pixels  # with room for an ellipsis after it
        if needed > room and _is_too_wide(label[number:], pixels, room):
            whole = run.text if is_last else run.text + "\N{HORIZONTAL ELLIPSIS}"
            text = metrics.elidedText(whole, Qt.TextElideMode.ElideRight, room)
            return [*runs, (run._replace(text=text), metrics.horizontalAdvance(text))]
        runs.append((run, width))
        room -= width
    return runs


def _is_too_wide(label: Label, pixels: int, room: float) -> bool:
    return pixels * label_width(label) > HINTING_ALLOWANCE * room


def draw_runs(
    painter: QPainter, runs: list[tuple[TextRun, float]], left: float, pixels: int
) -> None:
    """Draw the runs of a label from x = `left`, with the middle of the line at y = 0."""
    for run, width in runs:
        painter.setFont(font_of(pixels, run._replace(text="")))
        baseline = BASELINE - RAISED_BY if run.raised else BASELINE
        painter.drawText(QPointF(left, pixels * baseline), run.text)
        left += width


def draw_shapes(painter: QPainter, shapes: Iterable[Shape]) -> None:
    """Draw a figure's texts, lines and areas, whose coordinates are pixels."""
    for shape in shapes:
        colour = ink(shape.colour)
        if isinstance(shape, Text):
            pixels = round(shape.size)
            painter.setTransform(
                QTransform().translate(shape.x, shape.y).rotateRadians(shape.angle)
            )
            painter.setPen(colour)
            draw_runs(painter, cut_to_fit(shape.label, pixels, _UNLIMITED_ROOM), 0, pixels)
            painter.resetTransform()
        elif isinstance(shape, Lines):
            painter.setPen(QPen(colour, shape.width))
            for line in shape.lines:
                painter.drawPolyline(polygon_of(line))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            # A fill keeps its colour on a dark ground, or a gradient would lose its order.
            painter.setBrush(faded(QColor(shape.colour), shape.opacity))
            for outline in shape.outlines:
                painter.drawPolygon(polygon_of(outline))


def polygon_of(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])
