"""Every match between the two sequences, with the script's copies among them."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPen

from transdist._arrays import Floats, Int64s

from ._canvas import Frame
from ._geometry import nearest, on_screen
from ._pair_canvas import PairCanvas, colour_of, longest
from ._plot_axes import PlotAxes
from ._theme import colours, faded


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
        source, target, length = self.spans[operation]
        return np.array([(source if source >= 0 else target) + length / 2, target + length / 2])

    def operation_at(self, at: Floats) -> int | None:
        if not (frame := self.frame()):
            return None
        copies = np.flatnonzero(self.spans[:, 0] >= 0)
        found = nearest(frame.to_screen(_diagonals(self.spans[copies])), at, 8)
        return None if found is None else int(copies[found])

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self.explanation
        PlotAxes(self.lengths, self.room).draw(painter, frame, ("Source", "Target"))
        if self.current >= 0:  # bands, so that a short operation can be found
            source, target, length = self.spans[self.current]
            (x, y), (width, height) = (
                frame.to_screen(np.array([source, target])),
                frame.scale * length,
            )
            band = faded(colours().accent, 0.18)
            painter.fillRect(QRectF(0, y + height - 1, self.room[0], 2 - height), band)
            if source >= 0:
                painter.fillRect(QRectF(x - 1, 0, width + 2, self.room[1]), band)
        lines = frame.to_screen(_diagonals(self.factors))
        shown = lines[longest(self.factors[:, 2], on_screen(lines, self.room))]
        painter.setPen(QPen(faded(colours().muted, 0.7), 1))
        painter.drawLines([QLineF(*line) for line in shown.reshape(-1, 4).tolist()])
        lines = frame.to_screen(_diagonals(self.spans))
        for row in longest(self.spans[:, 2], (self.spans[:, 0] >= 0) & on_screen(lines, self.room)):
            width = 4 if row == self.current else 2
            painter.setPen(QPen(colour_of(self.explanation, row), width, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(*lines[row].ravel()))


def _diagonals(spans: Int64s) -> Floats:
    return np.stack([spans[:, :2], spans[:, :2] + spans[:, 2:]], axis=1).astype(float)
