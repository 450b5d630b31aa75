"""Where a tree goes on its page, and how large its text can be."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._core.arrays import Floats
from ...trees._layout import directions
from .._labels import TextRun
from ..sheets._shapes import Measure, Text
from ._drawing import TreeDrawing
from ._rim import Rim, RimPlan

POINTS_PER_MM = 72 / 25.4
MARGIN = 3.0
LEGIBLE = 6.0  # points; most journals take nothing smaller
_USUAL_SIZE, _SMALLEST = 8.0, 0.2
_ROW, _TIGHT_ROW, _ROOMY_ROW = 1.375, 1.08, 1.9  # of the size of the text
_TALLEST, _MAX_RADIUS = 13_500.0, 3_000.0  # PDF readers stop at 200 inches
# The share of the width that the branches should have, and the least that they must.
_ROOMY, _CRAMPED = 0.35, 0.15


@dataclass(frozen=True)
class Plan:
    """In points, without what goes under the tree. A point of the layout lies at
    `origin + scale * point`. Labels start `indent` beyond their `anchors`, and end by `rim_start`.
    """

    width: float
    height: float
    size: float
    origin: Floats
    scale: Floats
    anchors: Floats
    indent: float
    lengths: Floats
    rim: Rim
    rim_plan: RimPlan
    rim_start: float


def plan_of(drawing: TreeDrawing, measure: Measure) -> Plan:
    """A size that was asked for is kept as long as the labels fit the page at all."""
    figure, is_round = drawing.style.figure, drawing.layout.kind != "rectangular"
    planner = (_Ring if is_round else _Rows)(drawing, measure)
    size = figure.font_size or _USUAL_SIZE * drawing.style.text_scale
    width = figure.width and figure.width * POINTS_PER_MM
    size = min(size, planner.largest_size())
    if width:
        roomy, cramped = (
            _largest(lambda own, share=share: planner.fits(own, width, share), _SMALLEST, size)  # type: ignore[misc]
            for share in (_ROOMY, _CRAMPED)
        )
        fitted = cramped if figure.font_size else max(roomy, min(cramped, LEGIBLE))
        size = size if fitted == size else max(_SMALLEST, math.floor(10 * fitted + 1e-6) / 10)
    return planner.plan(size, width)


def _largest(fits: Callable[[float], bool], low: float, high: float) -> float:
    if fits(high):
        return high
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


class _Planner:
    def __init__(self, drawing: TreeDrawing, measure: Measure) -> None:
        self._drawing, self._measure, self._layout = drawing, measure, drawing.layout
        self._leaves = len(drawing.labels)
        # These two are in multiples of the size of the text.
        self._indent = 1.15 if any(drawing.groups) else 0.4
        self._lengths = np.array([measure(label) for label in drawing.labels])


class _Rows(_Planner):
    def largest_size(self) -> float:
        is_split = self._drawing.style.figure.page_height
        return math.inf if is_split else _TALLEST / (_ROW * self._leaves)

    def fits(self, size: float, width: float, share: float) -> bool:
        return self._across(size, width) * (self._layout.tips[:, 0].max() or 1) >= share * width

    def plan(self, size: float, width: float | None) -> Plan:
        depths, rim_plan = self._layout.tips[:, 0], self._rim_plan(size)
        ends, left = size * (self._indent + self._lengths), self._left(size)
        # A taller tree has shorter inner branches, which need more width to be told apart.
        across = np.clip(40 * math.sqrt(self._leaves), 160, 900) / (depths.max() or 1)
        across = max(self._across(size, width), 1e-9) if width else across
        rim_start = float((left + across * depths + ends).max())
        titles = (self._measure((TextRun(strip.title),)) for strip in self._drawing.strips)
        top = MARGIN + max((small_size(size) * own + 0.4 * size for own in titles), default=0)
        origin, scale = (
            np.array([left, top + rim_plan.pitch / 2]),
            np.array([across, rim_plan.pitch]),
        )
        return Plan(
            width or rim_start + rim_plan.thickness + MARGIN, top + self._leaves * rim_plan.pitch,
            size, origin, scale, origin + scale * self._layout.tips, size * self._indent,
            size * self._lengths, Rim(False, origin, rim_plan.pitch, self._leaves), rim_plan,
            rim_start,
        )  # fmt: skip

    def _rim_plan(self, size: float) -> RimPlan:
        """A small tree can afford the height that lets every number stand beside its branch."""
        row = min(_ROOMY_ROW, max(_ROW, 75 / self._leaves)) if self._drawing.branch_texts else _ROW
        return RimPlan(self._drawing, self._measure, size, row * size)

    def _left(self, size: float) -> float:
        """With room for the support of a short branch at the root."""
        return MARGIN + (1.6 * size if self._drawing.branch_texts else 0.3 * size)

    def _across(self, size: float, width: float) -> float:
        """The largest scale at which every label ends before the rim."""
        depths = self._layout.tips[:, 0]
        room = width - MARGIN - self._rim_plan(size).thickness - self._left(size)
        room -= size * (self._indent + self._lengths)
        if room.min() <= 0 or not depths.any():
            return float(max(room.min(), 0))
        return float((room[depths > 0] / depths[depths > 0]).min())


class _Ring(_Planner):
    """Labels stand evenly on a ring, where they cannot collide, with a faint line to each leaf."""

    def largest_size(self) -> float:
        return _MAX_RADIUS / (self._radius_for(1) or 1e-9)

    def fits(self, size: float, width: float, share: float) -> bool:
        radius = max(self._radius_for(size), share * width / 2)
        return bool(np.ptp(self._extent(size, radius)[:, 0]) + 2 * MARGIN <= width)

    def plan(self, size: float, width: float | None) -> Plan:
        layout = self._layout
        roomy = 240 if layout.kind == "unrooted" else 170  # unrooted branches part at narrow angles
        radius = max(self._radius_for(size), min(roomy, 40 + 6 * self._leaves))
        if width:
            room = width - 2 * MARGIN
            radius = _largest(
                lambda own: bool(np.ptp(self._extent(size, own)[:, 0]) <= room), 4, width
            )
        low, high = self._extent(size, radius)
        width = width or high[0] - low[0] + 2 * MARGIN
        middle = np.array([(width - high[0] - low[0]) / 2, MARGIN - low[1]])
        centre = (
            (layout.tips.min(axis=0) + layout.tips.max(axis=0)) / 2 * (layout.kind == "unrooted")
        )
        reach = np.hypot(*(np.vstack([layout.points, layout.tips]) - centre).T).max() or 1
        scale, rim_plan = (
            np.full(2, (radius - min(3, radius / 2)) / reach),
            self._rim_plan(size, radius),
        )
        return Plan(
            width, high[1] - low[1] + MARGIN, size, middle - scale * centre, scale,
            middle + radius * directions(layout.angles[layout.leaves]), size * self._indent,
            size * self._lengths, Rim(True, middle, rim_plan.pitch, self._leaves), rim_plan,
            self._rim_start(size, radius),
        )  # fmt: skip

    def _radius_for(self, size: float) -> float:
        """At which the labels just fit side by side."""
        return _TIGHT_ROW * size * self._leaves / (2 * math.pi) * bool(self._lengths.any())

    def _rim_plan(self, size: float, radius: float) -> RimPlan:
        return RimPlan(self._drawing, self._measure, size, 2 * math.pi * radius / self._leaves)

    def _rim_start(self, size: float, radius: float) -> float:
        return float(radius + size * (self._indent + self._lengths.max()))

    def _extent(self, size: float, radius: float) -> Floats:
        """The lowest and the highest x and y, from the centre."""
        plan, start = self._rim_plan(size, radius), self._rim_start(size, radius)
        outwards = directions(self._layout.angles[self._layout.leaves])
        ends = outwards * (radius + size * (self._indent + self._lengths))[:, np.newaxis]
        aside = outwards[:, ::-1] * (size / 2, -size / 2)
        has_boxes = any(clade.look == "box" for clade in self._drawing.clades)
        whole = start + plan.thickness if has_boxes else start + plan.of_strips
        whole = whole if self._drawing.strips or has_boxes else radius
        points = [ends + aside, ends - aside, np.array([(-whole, -whole), (whole, whole)])]
        for shape in plan.names(Rim(True, np.zeros(2), plan.pitch, self._leaves), start, 1):
            points += [shape.corners] if isinstance(shape, Text) else list(shape[0])
        every = np.vstack(points)
        return np.array([every.min(axis=0), every.max(axis=0)])


def small_size(size: float, share: float = 0.8) -> float:
    """For supports and legends, which are not made less than legible while the labels are."""
    return max(share * size, min(size, LEGIBLE))
