"""The hits along each sequence, on screen."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QPainter

from transdist._core.arrays import Floats
from transdist.figures.diagrams._site_map import PITCH, WIDTH, SiteMap
from transdist.figures.sheets._shapes import Areas, Shape, Text
from transdist.motifs._results import Site

from .._theme import colours
from ..tree._shapes import draw_shapes, label_width
from ..widgets._basic import plain_tip
from ..widgets._canvas import Canvas, Frame


class MapCanvas(Canvas):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__("Map of the hits")
        self.map: SiteMap | None = None
        self._shapes: list[Shape] = []
        self._height, self._pointed = 0.0, list[tuple[float, float]]()

    def show_sites(self, sites: Sequence[Site], lengths: Mapping[str, int]) -> None:
        """The sequences without a hit come last."""
        hit = {own.sequence for own in sites}
        ordered = dict(sorted(lengths.items(), key=lambda own: own[0] not in hit))
        self.map, self._pointed = SiteMap(ordered, label_width) if ordered else None, []
        if self.map:
            self.map.add(sites)
            self._shapes, self._height = self.map.shapes()
        self.refresh()

    def point_at(self, site: Site) -> None:
        place = self.map.place_of(site) if self.map else None
        self._pointed = [place] if place else []
        for own in self._pointed:
            self.bring_into_view(np.array(own))
        self.viewport().update()

    def sheet(self) -> Frame | None:
        scale = np.full(2, self.zoom * self.room[0] / WIDTH)
        return Frame(np.zeros(2), scale, scale * (WIDTH, self._height)) if self.map else None

    def most_zoom(self) -> float:
        return 3.0

    def wheel_scrolls(self) -> bool:
        return True

    def draw(self, painter: QPainter, frame: Frame) -> None:
        top, bottom = frame.to_model(np.array([(0, 0), self.room]))[:, 1] + (-PITCH, PITCH)
        scale = frame.scale[0]
        painter.save()
        painter.translate(*frame.origin)
        painter.scale(scale, scale)
        for x, y in self._pointed:
            painter.fillRect(QRectF(x - 4, y - PITCH / 2, 9, PITCH), colours().tint)
        marks = (own for own in self._shapes if not isinstance(own, Text))
        draw_shapes(
            painter,
            (m for m in marks if not isinstance(m, Areas) or top < m.outlines[0][0, 1] < bottom),
        )
        painter.restore()
        for text in (own for own in self._shapes if isinstance(own, Text) and top < own.y < bottom):
            x, y = frame.to_screen(np.array([text.x, text.y]))
            draw_shapes(painter, [text._replace(x=x, y=y, size=max(1, int(scale * text.size)))])

    def clicked(self, at: Floats, adding: bool) -> None:
        if site := self._under(at):
            self.chosen.emit(site)

    def tip_at(self, at: Floats) -> str:
        if (site := self._under(at)) is None:
            return ""
        where = f"{site.start + 1:,} to {site.end:,} ({site.strand}), p = {site.p_value:.2g}"
        return plain_tip(f"{site.matrix} {site.name}", where, site.site)

    def _under(self, at: Floats) -> Site | None:
        frame = self.frame()
        return self.map.site_at(*frame.to_model(at)) if self.map and frame else None
