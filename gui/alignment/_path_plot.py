"""The paths of alignments over the matches of their two sequences."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPen, QPolygonF

from transdist._core.arrays import Floats
from transdist.alignments._alignment import corners_of
from transdist.figures._palette import IN_ORDER, MOVED
from transdist.projects.tasks._alignments import PairAlignments

from .._theme import colours, faded, ink
from ..widgets._canvas import Canvas, Frame
from ..widgets._geometry import distances_to, on_screen
from ..widgets._pair_canvas import longest
from ..widgets._plot_axes import PlotAxes

_MAX_CORNERS = 2000  # of one path in one frame
_MAX_PATHS = 200


class PathPlot(Canvas):
    chosen = Signal(int, int)  # an alignment, and a position of the first sequence

    def __init__(self) -> None:
        super().__init__("Dot plot with the alignment's path")
        self.setMinimumSize(200, 150)
        self.paths: list[Floats] = []
        self._aligned: PairAlignments | None = None
        self._lengths, self._current, self._in_view = np.ones(2), 0, (0, 0)

    def show_aligned(self, aligned: PairAlignments) -> None:
        self._aligned, self._current = aligned, 0
        self._lengths = np.array(aligned.alignments[0].lengths, float)
        self.paths = [np.array(corners_of(each), float) for each in aligned.alignments]
        self.fit()

    def mark(self, current: int, in_view: tuple[int, int]) -> None:
        """The alignment, and the stretch of the first sequence, that the letters show."""
        self._current, self._in_view = current, in_view
        self.viewport().update()

    def sheet(self) -> Frame | None:
        return PlotAxes(self._lengths, self.room).sheet(self.zoom) if self._aligned else None

    def most_zoom(self) -> float:
        return float(self._lengths.max() / 30)

    def clicked(self, at: Floats, adding: bool) -> None:
        if frame := self.frame():
            paths = (frame.to_screen(np.vstack([path[:1], path])) for path in self.paths)
            pieces = (np.stack([path[:-1], path[1:]], axis=1) for path in paths)
            nearest = np.argmin([distances_to(each, at[np.newaxis]).min() for each in pieces])
            self.chosen.emit(int(nearest), int(frame.to_model(at)[0]))

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self._aligned
        best, matches = self._aligned.alignments[0], self._aligned.matches.lines
        PlotAxes(self._lengths, self.room).draw(painter, frame, (best.first, best.second))
        left, right = frame.origin[0] + frame.scale[0] * np.array(self._in_view)
        painter.fillRect(QRectF(left, 0, right - left, self.room[1]), faded(colours().accent, 0.1))
        lines = frame.to_screen(matches.astype(float))
        shown = lines[longest(matches, on_screen(lines, self.room))]
        painter.setPen(QPen(faded(colours().muted, 0.7), 1))
        painter.drawLines([QLineF(*line) for line in shown.reshape(-1, 4).tolist()])
        for number in [*range(min(len(self.paths), _MAX_PATHS)), self._current]:
            points = frame.to_screen(self.paths[number])
            start, stop = np.searchsorted(points[:, 0], [0, self.room[0]])
            points = points[max(0, start - 1) : stop + 1]
            points = np.vstack([points[:: 1 + len(points) // _MAX_CORNERS], points[-1:]])
            colour = ink(IN_ORDER if number == self._current else MOVED)
            painter.setPen(QPen(colour, 2, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
            painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in points.tolist()]))
