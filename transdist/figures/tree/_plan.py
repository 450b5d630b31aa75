"""The plan of a tree's page: where the tree goes, and how large its text can be.

From the root outwards come the branches, the labels of the leaves, and the "rim" (see `_rim`),
which holds the strips of metadata and the names of clades.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._core.arrays import Floats
from ...trees._layout import directions
from .._labels import TextRun
from ..sheets._shapes import Lines, Measure, Text
from ._drawing import TreeDrawing
from ._rim import Rim, RimPlan

POINTS_PER_MM = 72 / 25.4

# In points.
MARGIN = 3.0
LEGIBLE = 6.0  # most journals take no smaller text
_USUAL_SIZE = 8.0  # of the text
_SMALLEST_SIZE = 0.2
_TALLEST = 13_500.0  # PDF readers stop at 200 inches
_MAX_RADIUS = 3_000.0
# The width of a rectangular tree's branches, on a page whose width is free.
_WIDTH_PER_SQRT_LEAVES = 40  # times the square root of the number of leaves
_NARROWEST_TREE = 160
_WIDEST_TREE = 900
# The radius of a round tree on such a page, unless its labels need more.
_BASE_RADIUS = 40
_RADIUS_PER_LEAF = 6
_ROOMY_RADIUS = 170  # where that growth stops
_ROOMY_UNROOTED_RADIUS = 240  # unrooted branches part at narrow angles
_MIN_RADIUS = 4  # on a page whose width is set
_RING_GAP = 3  # from the furthest leaf to the ring of labels

# In multiples of the size of the text.
_ROW = 1.375  # from label to label
_ROOMY_ROW = 1.9
_SMALL_TREE_HEIGHT = 75  # a small tree's rows grow to fill this height, up to _ROOMY_ROW
_RING_ROW = 1.08  # from label to label on a ring, at least
_INDENT = 0.4  # from a leaf to its label
_INDENT_AFTER_SYMBOL = 1.15
_ROOT_ROOM = 0.3  # left of the root
_ROOT_ROOM_FOR_SUPPORT = 1.6
STRIP_TITLE_GAP = 0.4  # from the top of a strip to its title
_SMALL_TEXT_SHARE = 0.8  # the size of supports and of the titles of strips

# The share of the width that the branches should have, and the least that they must.
_ROOMY_SHARE = 0.35
_CRAMPED_SHARE = 0.15

_BISECTIONS = 16  # steps in the search for the largest size or radius that fits


@dataclass(frozen=True)
class Plan:
    """The measures of a tree on its page, in points, without the key that goes under the tree.

    - A point of the layout lies at `origin + scale * point`. Both are (x, y).
    - `anchors` has a point for each label: its leaf's tip, or its place on the ring of a round
      tree.
    - A label starts `indent` beyond its anchor, and is as long as its entry in `label_lengths`.
    - `rim_start` is where the labels end: an x, or in a round tree a distance from the centre.
    - `rim` gives coordinates along the rim, and `rim_plan` the thickness of its parts.
    """

    width: float
    height: float
    text_size: float
    origin: Floats
    scale: Floats
    anchors: Floats
    indent: float
    label_lengths: Floats
    rim: Rim
    rim_plan: RimPlan
    rim_start: float

    def on_page(self, points: Floats) -> Floats:
        """Return where points of the layout lie on the page."""
        return self.origin + self.scale * points


def plan_of(drawing: TreeDrawing, measure: Measure) -> Plan:
    """Return the plan, with the text made smaller if the page is too narrow for it.

    A size that was asked for is kept as long as the labels fit the page at all.
    """
    figure = drawing.style.figure
    planner: _RowPlanner | _RingPlanner
    if drawing.layout.kind == "rectangular":
        planner = _RowPlanner(drawing, measure)
    else:
        planner = _RingPlanner(drawing, measure)
    size = figure.font_size or _USUAL_SIZE * drawing.style.text_scale
    size = min(size, planner.largest_size())
    if not figure.width:
        return planner.plan(size, width=None)

    width = figure.width * POINTS_PER_MM
    fitted = _largest_that_fits(partial(planner.fits, width, _CRAMPED_SHARE), _SMALLEST_SIZE, size)
    if not figure.font_size:
        # The text shrinks to leave the branches their roomy share. But it goes below LEGIBLE only
        # where even the cramped share needs that.
        roomy = _largest_that_fits(partial(planner.fits, width, _ROOMY_SHARE), _SMALLEST_SIZE, size)
        fitted = max(roomy, min(fitted, LEGIBLE))
    if fitted != size:
        size = max(_SMALLEST_SIZE, math.floor(10 * fitted + 1e-6) / 10)  # down to a tenth
    return planner.plan(size, width)


def small_size(size: float) -> float:
    """Return the size of supports and strip titles, which stay legible while the labels are."""
    return max(_SMALL_TEXT_SHARE * size, min(size, LEGIBLE))


def _largest_that_fits(fits: Callable[[float], bool], low: float, high: float) -> float:
    """Return about the largest value that fits, by bisection; or `low` if none does."""
    if fits(high):
        return high
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if fits(middle):
            low = middle
        else:
            high = middle
    return low


class _Planner:
    """What both kinds of planner know. In their methods, `size` is that of the text."""

    def __init__(self, drawing: TreeDrawing, measure: Measure) -> None:
        self._drawing = drawing
        self._measure = measure
        self._layout = drawing.layout
        self._leaf_count = len(drawing.labels)
        # These two are in multiples of the size of the text.
        self._indent = _INDENT_AFTER_SYMBOL if any(drawing.groups) else _INDENT
        self._label_lengths = np.array([measure(label) for label in drawing.labels])

    def _label_reaches(self, size: float) -> Floats:
        """Return how far each label reaches beyond its anchor."""
        return np.asarray(size * (self._indent + self._label_lengths))


class _RowPlanner(_Planner):
    """The planner of a rectangular tree, where each label follows its leaf in a row of its own."""

    def largest_size(self) -> float:
        if self._drawing.style.figure.page_height:
            return math.inf  # the tree is split over pages
        return _TALLEST / (_ROW * self._leaf_count)

    def fits(self, width: float, share: float, size: float) -> bool:
        """Say whether the labels leave the branches this share of the width."""
        deepest = self._layout.tips[:, 0].max() or 1
        return self._largest_x_scale(size, width) * deepest >= share * width

    def plan(self, size: float, width: float | None) -> Plan:
        depths = self._layout.tips[:, 0]
        if width:
            x_scale = max(self._largest_x_scale(size, width), 1e-9)
        else:
            # A taller tree has shorter inner branches, which need more width to be told apart.
            tree_width = _WIDTH_PER_SQRT_LEAVES * math.sqrt(self._leaf_count)
            x_scale = np.clip(tree_width, _NARROWEST_TREE, _WIDEST_TREE) / (depths.max() or 1)
        rim_plan = self._rim_plan(size)
        left = self._root_x(size)
        top = self._first_row_top(size)
        rim_start = float((left + x_scale * depths + self._label_reaches(size)).max())
        origin = np.array([left, top + rim_plan.pitch / 2])
        scale = np.array([x_scale, rim_plan.pitch])
        return Plan(
            width=width or rim_start + rim_plan.thickness + MARGIN,
            height=top + self._leaf_count * rim_plan.pitch,
            text_size=size,
            origin=origin,
            scale=scale,
            anchors=origin + scale * self._layout.tips,
            indent=size * self._indent,
            label_lengths=size * self._label_lengths,
            rim=Rim(is_round=False, origin=origin, pitch=rim_plan.pitch, slots=self._leaf_count),
            rim_plan=rim_plan,
            rim_start=rim_start,
        )

    def _rim_plan(self, size: float) -> RimPlan:
        row = _ROW
        if self._drawing.branch_texts:
            # A small tree can afford the height that lets every number stand beside its branch.
            row = min(_ROOMY_ROW, max(_ROW, _SMALL_TREE_HEIGHT / self._leaf_count))
        return RimPlan(self._drawing, self._measure, size, pitch=row * size)

    def _root_x(self, size: float) -> float:
        """Return the x of the root, with room for the support of a short branch there."""
        room = _ROOT_ROOM_FOR_SUPPORT if self._drawing.branch_texts else _ROOT_ROOM
        return MARGIN + room * size

    def _first_row_top(self, size: float) -> float:
        """Return the top of the first row, below the titles of the strips, which run upwards."""
        title_heights = [
            small_size(size) * self._measure((TextRun(strip.title),)) + STRIP_TITLE_GAP * size
            for strip in self._drawing.strips
        ]
        return MARGIN + max(title_heights, default=0)

    def _largest_x_scale(self, size: float, width: float) -> float:
        """Return the most points per unit of branch length at which no label reaches the rim."""
        depths = self._layout.tips[:, 0]
        before_rim = width - MARGIN - self._rim_plan(size).thickness - self._root_x(size)
        room = before_rim - self._label_reaches(size)  # for the branches that lead to each leaf
        if room.min() <= 0 or not depths.any():
            return float(max(room.min(), 0))
        return float((room[depths > 0] / depths[depths > 0]).min())


class _RingPlanner(_Planner):
    """The planner of a circular or an unrooted tree.

    Labels stand evenly on a ring, where they cannot collide, with a faint line to each leaf.
    """

    def largest_size(self) -> float:
        return _MAX_RADIUS / (self._radius_for_labels(1) or 1e-9)

    def fits(self, width: float, share: float, size: float) -> bool:
        """Say whether the labels leave the ring this share of the width."""
        radius = max(self._radius_for_labels(size), share * width / 2)
        return self._total_width(size, radius) + 2 * MARGIN <= width

    def plan(self, size: float, width: float | None) -> Plan:
        layout = self._layout
        radius = self._radius(size, width)
        (left, top), (right, bottom) = self._extent(size, radius)
        width = width or right - left + 2 * MARGIN
        # The extent is measured from the ring's centre. It goes in the middle, below the margin.
        page_centre = np.array([(width - right - left) / 2, MARGIN - top])
        if layout.kind == "unrooted":
            layout_centre = (layout.tips.min(axis=0) + layout.tips.max(axis=0)) / 2
        else:
            layout_centre = np.zeros(2)
        from_centre = np.vstack([layout.points, layout.tips]) - layout_centre
        furthest = np.hypot(*from_centre.T).max() or 1
        # The furthest node ends just inside the ring.
        scale = np.full(2, (radius - min(_RING_GAP, radius / 2)) / furthest)
        rim_plan = self._rim_plan(size, radius)
        return Plan(
            width=width,
            height=bottom - top + MARGIN,
            text_size=size,
            origin=page_centre - scale * layout_centre,
            scale=scale,
            anchors=page_centre + radius * directions(layout.angles[layout.leaves]),
            indent=size * self._indent,
            label_lengths=size * self._label_lengths,
            rim=self._rim(page_centre, rim_plan),
            rim_plan=rim_plan,
            rim_start=self._rim_start(size, radius),
        )

    def _radius(self, size: float, width: float | None) -> float:
        """Return the radius of the ring: the largest that fits the page, if that has a width."""
        if width:
            room = width - 2 * MARGIN
            return _largest_that_fits(
                lambda radius: self._total_width(size, radius) <= room, _MIN_RADIUS, width
            )
        roomy = _ROOMY_UNROOTED_RADIUS if self._layout.kind == "unrooted" else _ROOMY_RADIUS
        for_branches = min(roomy, _BASE_RADIUS + _RADIUS_PER_LEAF * self._leaf_count)
        return max(self._radius_for_labels(size), for_branches)

    def _radius_for_labels(self, size: float) -> float:
        """Return the radius at which the labels just fit side by side."""
        if not self._label_lengths.any():
            return 0.0
        return _RING_ROW * size * self._leaf_count / (2 * math.pi)

    def _rim(self, centre: Floats, rim_plan: RimPlan) -> Rim:
        return Rim(is_round=True, origin=centre, pitch=rim_plan.pitch, slots=self._leaf_count)

    def _rim_plan(self, size: float, radius: float) -> RimPlan:
        pitch = 2 * math.pi * radius / self._leaf_count
        return RimPlan(self._drawing, self._measure, size, pitch)

    def _rim_start(self, size: float, radius: float) -> float:
        return float(radius + size * (self._indent + self._label_lengths.max()))

    def _total_width(self, size: float, radius: float) -> float:
        return float(np.ptp(self._extent(size, radius)[:, 0]))

    def _extent(self, size: float, radius: float) -> Floats:
        """Return (left, top) and (right, bottom) of all that is drawn, from the ring's centre."""
        rim_plan = self._rim_plan(size, radius)
        rim_start = self._rim_start(size, radius)
        outwards = directions(self._layout.angles[self._layout.leaves])
        label_ends = outwards * (radius + self._label_reaches(size))[:, np.newaxis]
        aside = outwards[:, ::-1] * (size / 2, -size / 2)  # to a label's upper or lower edge
        # Boxes of clades and strips count as full circles, as the ring of labels does.
        if any(clade.look == "box" for clade in self._drawing.clades):
            circle_radius = rim_start + rim_plan.thickness
        elif self._drawing.strips:
            circle_radius = rim_start + rim_plan.strips_thickness
        else:
            circle_radius = radius
        points = [
            label_ends + aside,
            label_ends - aside,
            np.array([(-circle_radius, -circle_radius), (circle_radius, circle_radius)]),
        ]
        for shape in rim_plan.names(self._rim(np.zeros(2), rim_plan), rim_start, line_width=1):
            if isinstance(shape, Text):
                points.append(shape.corners)
            elif isinstance(shape, Lines):
                points += list(shape.lines)
        all_points = np.vstack(points)
        return np.array([all_points.min(axis=0), all_points.max(axis=0)])
