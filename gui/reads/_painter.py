"""Draws the Sanger reads of a sample.

From the top down there are an overview of the whole sample, a ruler, the consensus, and a lane for
each read with its title, its base calls, and its qualities behind its trace.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from transdist._core.arrays import Floats, Int64s
from transdist.figures._palette import BASE_COLOURS
from transdist.reads._contig import SETTLED
from transdist.reads._read import GOOD_QUALITY, Span
from transdist.reads._sample import Sample

from .._theme import colours, faded, ink, letter_font
from ..widgets._basic import CENTRE, LEFT
from ..widgets._canvas import Frame
from ._lanes import Lane

# Sizes are in pixels, unless a comment says otherwise.
OVERVIEW_HEIGHT = 30
OVERVIEW_MARGIN = 12
RULER_HEIGHT = 18
LETTER_HEIGHT = 20
TITLE_HEIGHT = 20
_CONSENSUS_TOP = OVERVIEW_HEIGHT + RULER_HEIGHT
TOP = _CONSENSUS_TOP + LETTER_HEIGHT + 4  # the y of the first lane; nothing above it scrolls away

_MIN_LETTER_WIDTH = 7  # in narrower columns, no letters are drawn
_MIN_SIGNAL_WIDTH = 2.5  # in narrower columns, no trace is drawn
_MIN_NUMBER_GAP = 70  # between the numbers of the ruler
_FULL_QUALITY = 60  # the Phred score whose bar fills a lane
_USUAL_PEAK = 0.75  # the share of a trace's plot that a peak of the usual height fills


class DraggedTrim(NamedTuple):
    """A lane whose handle is being dragged, with what would be kept of it."""

    lane: Lane
    kept: Span


@dataclass(frozen=True)
class TraceScene:
    """All that is drawn of one sample."""

    sample: Sample
    lanes: list[Lane]
    to_check: list[int]  # the columns where the reads differ, or the call is ambiguous
    extent: tuple[int, int]  # the first column of any read, and the end of the last
    cursor: int | None = None  # the column that typing would edit
    dragged: DraggedTrim | None = None

    def kept_of(self, lane: Lane) -> Span:
        """Return what is shown as kept of a lane, which follows a handle as it is dragged."""
        if self.dragged and self.dragged.lane is lane:
            return self.dragged.kept
        return lane.kept


class TracePainter:
    """Draws one frame, whose scale is the width of a column and the height of a lane."""

    def __init__(
        self, painter: QPainter, frame: Frame, view_size: Floats, scene: TraceScene
    ) -> None:
        self._painter = painter
        self._scene = scene
        self._theme = colours()
        self._left, self._top = frame.origin
        self._column_width, self._lane_height = frame.scale
        self._view_width, self._view_height = view_size
        # The columns in view, with one more on each side.
        self._first_column = math.floor(-self._left / self._column_width) - 1
        self._last_column = math.ceil((self._view_width - self._left) / self._column_width) + 1
        self._plain_font = QFont(painter.font())
        self._letter_font = letter_font()
        self._letter_font.setPixelSize(min(14, max(9, round(1.2 * self._column_width))))

    def draw(self) -> None:
        self._draw_marks(TOP, self._view_height)
        for number, lane in enumerate(self._scene.lanes):
            top = self._top + number * self._lane_height
            if TOP - self._lane_height < top < self._view_height:
                self._draw_lane(lane, top)
        self._painter.fillRect(QRectF(0, 0, self._view_width, TOP), QColor(self._theme.window))
        self._draw_marks(_CONSENSUS_TOP, TOP)
        self._draw_consensus()
        self._draw_overview()
        self._draw_divider(TOP, self._theme.border)

    def _x(self, column: float) -> float:
        """Return the x of a column's left edge."""
        return float(self._left + self._column_width * column)

    def _draw_divider(self, y: float, colour: str) -> None:
        self._painter.setPen(QPen(QColor(colour), 1))
        self._painter.drawLine(QLineF(0, y, self._view_width, y))

    def _draw_marks(self, top: float, bottom: float) -> None:
        """Shade the edited columns and those to check, and frame the cursor's.

        The marks end with the last read that is under the consensus.
        """
        scene = self._scene
        joined_lanes = sum(1 for lane in scene.lanes if lane.is_in_consensus)
        bottom = min(bottom, max(TOP, self._top + joined_lanes * self._lane_height))
        height = bottom - top
        for column in {*scene.to_check, *scene.sample.edits}:
            if self._first_column <= column <= self._last_column:
                cell = QRectF(self._x(column), top, max(1.5, self._column_width), height)
                self._painter.fillRect(cell, self._mark_colour(column))
        if scene.cursor is not None:
            cell = QRectF(self._x(scene.cursor), top - 1, max(2, self._column_width), height + 2)
            self._painter.setPen(QPen(QColor(self._theme.accent), 1.5))
            self._painter.setBrush(Qt.BrushStyle.NoBrush)
            self._painter.drawRect(cell)

    def _mark_colour(self, column: int) -> QColor:
        sample = self._scene.sample
        if column in sample.edits:
            return QColor(self._theme.tint)
        # A difference that the better call has settled is shaded more faintly.
        is_settled = sample.contigs[0].marks[column] == SETTLED
        return faded(self._theme.found, 0.4 if is_settled else 1)

    def _draw_letter(self, letters: str, column: float, top: float, is_kept: bool = True) -> None:
        """Draw what one column holds: a base, several inserted ones, or none as a dash."""
        colour = ink(BASE_COLOURS.get(letters)) if is_kept else QColor(self._theme.disabled)
        self._painter.setPen(colour)
        cell = QRectF(self._x(column), top, self._column_width, LETTER_HEIGHT)
        if len(letters) > 1:  # an insertion has only its one column, so it is squeezed
            self._painter.save()
            self._painter.translate(cell.center())
            self._painter.scale(min(1, 1.6 / len(letters)), 1)
            self._painter.drawText(QRectF(-200, -10, 400, 20), CENTRE, letters)
            self._painter.restore()
        else:
            self._painter.drawText(cell, CENTRE, letters or "-")

    def _draw_consensus(self) -> None:
        """Draw the ruler and the letters, or a plain bar if the columns are too narrow."""
        sample = self._scene.sample
        calls = sample.contigs[0].calls if sample.contigs else ""
        columns = range(max(0, self._first_column), min(len(calls), self._last_column))
        self._draw_ruler(columns)
        if self._column_width < _MIN_LETTER_WIDTH:
            bar = QRectF(self._x(0), _CONSENSUS_TOP + 7, self._column_width * len(calls), 6)
            self._painter.fillRect(bar, faded(self._theme.muted, 0.6))
            return
        bold = QFont(self._letter_font)
        bold.setBold(True)
        self._painter.setFont(bold)
        for column in columns:
            self._draw_letter(sample.edits.get(column, calls[column]), column, _CONSENSUS_TOP)

    def _draw_ruler(self, columns: range) -> None:
        """Number the round positions of the consensus. A column without a base has no number."""
        self._painter.setFont(self._plain_font)
        self._painter.setPen(QColor(self._theme.muted))
        step = _ruler_step(self._column_width)
        positions = self._scene.sample.positions
        for column in columns:
            position = positions[column]
            previous = positions[column - 1] if column else 0
            if position % step == 0 and position > previous:
                box = QRectF(self._x(column + 0.5) - 40, OVERVIEW_HEIGHT, 80, RULER_HEIGHT)
                self._painter.drawText(box, CENTRE, f"{position:,}")

    def _draw_overview(self) -> None:
        """Draw the whole sample, with a frame around what is in view."""
        painter = self._painter
        scene = self._scene
        pitch = min(8, (OVERVIEW_HEIGHT - 12) / len(scene.lanes))  # from one read's bar to the next
        for number, lane in enumerate(scene.lanes):
            if not len(lane.columns):
                continue
            top = 8 + number * pitch
            whole = self._overview_box(lane.columns[0], lane.columns[-1] + 1, top, 0.6 * pitch)
            kept = self._overview_box(*lane.edges(scene.kept_of(lane)), top, 0.6 * pitch)
            kept_colour = self._theme.accent if lane.is_in_consensus else self._theme.warning
            painter.fillRect(whole, QColor(self._theme.border))
            painter.fillRect(kept, QColor(kept_colour))
        for column in scene.to_check:
            if column not in scene.sample.edits:
                tick = self._overview_box(column, column, 4, OVERVIEW_HEIGHT - 8)
                painter.fillRect(tick, QColor(self._theme.warning))
        start, end = scene.extent
        first_in_view = max(start, self._first_column + 1)
        last_in_view = min(end, self._last_column - 1)
        painter.setPen(QPen(QColor(self._theme.muted), 1))
        painter.setBrush(faded(self._theme.muted, 0.12))
        painter.drawRect(self._overview_box(first_in_view, last_in_view, 3, OVERVIEW_HEIGHT - 6))

    def _overview_box(self, first: float, last: float, top: float, height: float) -> QRectF:
        """Return the rectangle in the overview for the columns from `first` up to `last`."""
        start, end = self._scene.extent
        scale = (self._view_width - 2 * OVERVIEW_MARGIN) / (end - start)
        width = max(1.5, scale * (last - first))
        return QRectF(OVERVIEW_MARGIN + scale * (first - start), top, width, height)

    def _draw_lane(self, lane: Lane, top: float) -> None:
        bottom = top + self._lane_height
        plot = QRectF(0, top + TITLE_HEIGHT + LETTER_HEIGHT, self._view_width, 0)
        plot.setBottom(bottom - 4)
        bases_in_view = range(*self._indices_in_view(lane.columns))
        if bases_in_view:
            self._draw_qualities(lane, bases_in_view, plot)
            self._draw_signal(lane, plot)
        if self._column_width >= _MIN_LETTER_WIDTH:
            self._draw_calls(lane, bases_in_view, top + TITLE_HEIGHT)
        if len(lane.columns):
            self._draw_handles(lane, plot, top + TITLE_HEIGHT)
        self._draw_title(lane, top, is_in_view=bool(bases_in_view))
        self._draw_divider(bottom, self._theme.line)

    def _indices_in_view(self, columns: Int64s | Floats) -> tuple[int, int]:
        """Return the start and the end of the part of these ascending columns that is in view."""
        start, end = np.searchsorted(columns, (self._first_column, self._last_column)).tolist()
        return start, end

    def _draw_calls(self, lane: Lane, bases: range, top: float) -> None:
        """Draw a read's letters, with a dash in each column that it skips."""
        kept_start, kept_end = self._scene.kept_of(lane)
        self._painter.setFont(self._letter_font)
        for base in bases:
            column = int(lane.columns[base])
            is_kept = kept_start <= base < kept_end
            self._draw_letter(lane.letters[base], column, top, is_kept=is_kept)
            if base > 0:
                for gap_column in range(int(lane.columns[base - 1]) + 1, column):
                    self._draw_letter("-", gap_column, top, is_kept=False)

    def _draw_title(self, lane: Lane, top: float, *, is_in_view: bool) -> None:
        read = lane.read
        parts = [read.name, "reverse-complemented" if lane.is_reversed else "", lane.remark]
        if read.problem:
            parts.append(read.problem)
        elif not is_in_view:
            side = "left" if lane.columns[-1] < self._first_column else "right"
            parts.append(f"lies further {side}")
        elif not read.chromatogram:
            missing = "signal" if read.qualities else "signal or qualities"
            parts.append(f"no {missing} in its file")
        self._painter.setFont(self._plain_font)
        colour = self._theme.muted if lane.is_in_consensus else self._theme.warning
        self._painter.setPen(QColor(colour))
        text = "  \N{MIDDLE DOT}  ".join(part for part in parts if part)
        box = QRectF(OVERVIEW_MARGIN, top + 2, self._view_width, TITLE_HEIGHT)
        self._painter.drawText(box, LEFT, text)

    def _draw_qualities(self, lane: Lane, bases: range, plot: QRectF) -> None:
        """Draw a bar for each base's Phred score: faint behind the signal, stronger without it."""
        if not len(lane.qualities):
            return
        has_signal = self._column_width >= _MIN_SIGNAL_WIDTH
        good = faded(self._theme.accent, 0.1 if has_signal else 0.35)
        poor = faded(self._theme.warning, 0.3)
        gap = 1 if self._column_width > 4 else 0
        width = self._column_width - gap
        for base in bases:
            quality = int(lane.qualities[base])
            height = plot.height() * min(1, quality / _FULL_QUALITY)
            bar = QRectF(self._x(lane.columns[base]), plot.bottom() - height, width, height)
            self._painter.fillRect(bar, good if quality >= GOOD_QUALITY else poor)

    def _draw_signal(self, lane: Lane, plot: QRectF) -> None:
        if self._column_width < _MIN_SIGNAL_WIDTH or lane.signal is None:
            return
        scan_columns, channels = lane.signal
        scans = slice(*self._indices_in_view(scan_columns))
        xs = (self._left + self._column_width * scan_columns[scans]).tolist()
        for base, heights in zip("ACGT", channels[:, scans], strict=True):
            ys = plot.bottom() - plot.height() * np.clip(_USUAL_PEAK * heights, 0, 1)
            # Width 0 is Qt's pen of one pixel. A wider one would take many times as long.
            self._painter.setPen(QPen(ink(BASE_COLOURS[base]), 0))
            self._painter.drawPolyline(QPolygonF(list(map(QPointF, xs, ys.tolist()))))

    def _draw_handles(self, lane: Lane, plot: QRectF, top: float) -> None:
        """Draw the two trim handles, and veil what is trimmed away."""
        left_handle, right_handle = map(self._x, lane.edges(self._scene.kept_of(lane)))
        read_start = self._x(lane.columns[0])
        read_end = self._x(lane.columns[-1] + 1)
        for start, end in ((read_start, left_handle), (right_handle, read_end)):
            veil = QRectF(start, plot.top(), end - start, plot.height()).intersected(plot)
            self._painter.fillRect(veil, faded(self._theme.window, 0.7))
        for x in (left_handle, right_handle):
            if -10 < x < self._view_width + 10:
                self._painter.setPen(QPen(QColor(self._theme.accent), 2))
                self._painter.drawLine(QLineF(x, top, x, plot.bottom()))
                self._painter.setBrush(QColor(self._theme.base))
                self._painter.drawRoundedRect(QRectF(x - 4, plot.center().y() - 12, 8, 24), 3, 3)


def _ruler_step(column_width: float) -> int:
    """Return the smallest round number of bases that leaves room between two numbers."""
    for step in (10, 20, 50, 100, 200, 500, 1000):
        if step * column_width > _MIN_NUMBER_GAP:
            return step
    return 10_000
