"""Every match between the two sequences, with the script's copies among them."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPen

from transdist._core.arrays import Floats
from transdist.figures.plots._copies import corners_of_copy
from transdist.scripts._script import Copy

from .._theme import colours, faded
from ..widgets._canvas import Frame
from ..widgets._geometry import nearest, on_screen
from ..widgets._pair_canvas import PairCanvas, longest
from ..widgets._plot_axes import PlotAxes


class DotPlot(PairCanvas):
    def __init__(self) -> None:
        super().__init__("Dot plot")
        self.setMinimumSize(200, 150)

    def sizeHint(self) -> QSize:
        return QSize(320, 260)

    def sheet(self) -> Frame | None:
        return PlotAxes(self.lengths, self.room).sheet(self.zoom) if self.explanation else None

    def most_zoom(self) -> float:
        return float(self.lengths.max() / 30)

    def middle_of(self, operation: int) -> Floats:
        source, target = self.lines[operation].mean(axis=0)
        return np.array([source if source >= 0 else target, target])

    def operation_at(self, at: Floats) -> int | None:
        if not (frame := self.frame()):
            return None
        copies = np.flatnonzero(self.is_copy)
        found = nearest(frame.to_screen(self.lines[copies].astype(float)), at, 8)
        return None if found is None else int(copies[found])

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self.explanation
        PlotAxes(self.lengths, self.room).draw(painter, frame, ("Source", "Target"))
        chosen = frame.to_screen(self.lines.astype(float))
        if self.current >= 0:  # bands, so that a short operation can be found
            (left, top), (right, bottom) = np.sort(chosen[self.current], axis=0)
            band = faded(colours().accent, 0.18)
            painter.fillRect(QRectF(0, top - 1, self.room[0], bottom - top + 2), band)
            if self.is_copy[self.current]:
                painter.fillRect(QRectF(left - 1, 0, right - left + 2, self.room[1]), band)
        lines = frame.to_screen(self.factors.astype(float))
        shown = lines[longest(self.factors, on_screen(lines, self.room))]
        painter.setPen(QPen(faded(colours().muted, 0.7), 1))
        painter.drawLines([QLineF(*line) for line in shown.reshape(-1, 4).tolist()])
        for line, colour, row in self.copies_to_draw(on_screen(chosen, self.room), frame.scale[0]):
            painter.setPen(QPen(colour, 4 if row == self.current else 2, c=Qt.PenCapStyle.RoundCap))
            step = None if row is None else self.explanation.script.operations[row]
            corners = corners_of_copy(step) if isinstance(step, Copy) and step.mutations else line
            points = frame.to_screen(np.array(corners, float)).tolist()
            painter.drawPolyline([QPointF(*point) for point in points])
