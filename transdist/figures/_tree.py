"""The tree: a page that grows with the leaves, so that no name is crowded out."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.collections import PolyCollection

from .._core.arrays import Floats
from ..trees._layout import Layout, directions
from ..trees._tree import Tree
from ._drawing import TreeDrawing, round_length
from ._free_space import FreeSpace
from ._legend import Legend, name_style
from ._options import TreeStyle
from ._page import GREY, INK, MARGIN, PALE, SMALL_TEXT_SIZE, TEXT_SIZE, Page, text_width

_ROW = 11.0  # points a leaf
_TALLEST = 14_000.0  # PDF readers stop at 200 inches
_MAX_RADIUS = 3_000.0
_FOOTER, _FOOTER_LINE, _LONGEST_BAR = 26.0, 11.0, 70.0


@dataclass(frozen=True)
class _Plan:
    """Where things go on the page, which is `size` without legend and footer."""

    size: Floats
    origin: Floats
    scale: Floats  # points per unit of the layout, in x and y
    anchors: Floats  # where each leaf's label starts
    shrink: float  # the size of the text, as a share of the usual


def draw_tree(tree: Tree, style: TreeStyle) -> Page:
    drawing = TreeDrawing(tree, style)
    layout, supports, note = drawing.layout, drawing.supports, drawing.note
    groups = Legend(drawing.groups, drawing.marks)
    indent = 9.0 if groups.names else 3.0
    widths = np.array([indent + text_width(label) for label in drawing.labels])
    planner = _plan_rows if layout.kind == "rectangular" else _plan_ring
    plan = planner(layout, widths, style.text_scale)

    legend_width = groups.width + MARGIN if groups.names else 0.0
    notes_width = max(text_width(note, 7), 8 + text_width(drawing.shared_note, 7))
    has_scale = layout.has_lengths and np.any(layout.tips[:, 0])
    bar = round_length(_LONGEST_BAR / plan.scale[0])
    bar_label = drawing.scale_label(bar)
    bar_width = bar * plan.scale[0] + 4 + text_width(bar_label, 7)
    width = max(plan.size[0] + legend_width, 2 * MARGIN + max(notes_width, bar_width))
    # From the top, the footer has the scale bar, the note on shared branches and the other note.
    lines_of_notes = bool(note) + bool(drawing.shared_note)
    height = max(plan.size[1], groups.height + MARGIN) + _FOOTER + _FOOTER_LINE * lines_of_notes
    page = Page(width, height)
    groups.draw(page, plan.size[0], MARGIN)
    last_line = page.height - MARGIN - 2
    footer = last_line - _FOOTER_LINE * lines_of_notes
    page.text(MARGIN, last_line, note, 7, color=GREY)
    if has_scale:
        _draw_scale_bar(page, bar * plan.scale[0], bar_label, footer)

    branches = [plan.origin + plan.scale * layout.branch(n) for n in range(1, len(layout.nodes))]
    colours = np.array([colour or INK for colour in drawing.colours])
    # The way across to a branch belongs to the parent's clade, and only the branch to its own.
    lines = [line[:-1] for line in branches] + [line[-2:] for line in branches]
    line_colours = [*colours[layout.parents[1:]], *colours[1:]]
    page.lines(lines, line_colours, 0.7 * plan.shrink, capstyle="round", joinstyle="round")
    wedges = [plan.origin + plan.scale * layout.wedge(slot) for slot in drawing.collapsed_slots]
    fills = colours[layout.leaves[drawing.collapsed_slots]].tolist()
    page.canvas.add_collection(PolyCollection(wedges, facecolors=fills, alpha=0.6), autolim=False)
    labels = _draw_labels(page, drawing, plan, groups, widths, indent)
    if drawing.shared_note:
        y = footer + _FOOTER_LINE
        page.text(MARGIN + 8, y, drawing.shared_note, 7, color=GREY)
        dots = np.array([(MARGIN + 2, y), *(branches[node - 1][-1] for node in drawing.shared)])
        colour, size = drawing.mark_colour or INK, 3.6 * max(plan.shrink, 0.5)
        page.canvas.plot(*dots.T, "o", color=colour, markersize=size, mew=0)
    if supports:
        space = FreeSpace(page.width, footer - 6)
        for line in branches:
            space.take_line(line)
        for line in labels:
            space.take_line(line, thickness=TEXT_SIZE * plan.shrink)
        _draw_supports(page, space, supports, branches, SMALL_TEXT_SIZE * plan.shrink)
    return page


def _plan_rows(layout: Layout, widths: Floats, text_scale: float) -> _Plan:
    leaves = len(layout.leaves)
    row = min(_ROW * text_scale, _TALLEST / leaves)
    depths = layout.tips[:, 0]
    # A taller tree has shorter inner branches, which need more width to be told apart.
    scale = np.array([np.clip(40 * math.sqrt(leaves), 160, 900) / (depths.max() or 1), row])
    origin = np.array([MARGIN + 14, MARGIN + row / 2])
    anchors = origin + scale * layout.tips
    right = (anchors[:, 0] + widths * row / _ROW).max()
    size = np.array([right + MARGIN, MARGIN + leaves * row + 4])
    return _Plan(size, origin, scale, anchors, row / _ROW)


def _plan_ring(layout: Layout, widths: Floats, text_scale: float) -> _Plan:
    """Labels stand evenly on a ring, where they cannot collide, with a faint line to each leaf."""
    around = 0.85 * _ROW * text_scale * len(layout.leaves) / (2 * math.pi)
    roomy = 240 if layout.kind == "unrooted" else 170  # unrooted branches part at narrow angles
    radius = float(np.clip(around, min(roomy, 40 + 6 * len(layout.leaves)), _MAX_RADIUS))
    shrink = text_scale * min(1.0, radius / around)
    tips = layout.tips
    centre = (tips.min(axis=0) + tips.max(axis=0)) / 2 * (layout.kind == "unrooted")
    scale = (radius - 3) / (np.hypot(*(np.vstack([layout.points, tips]) - centre).T).max() or 1)
    outwards = directions(layout.angles[layout.leaves])
    ends = outwards * (radius + widths * shrink)[:, np.newaxis]
    low, high = np.minimum(ends.min(axis=0), -radius), np.maximum(ends.max(axis=0), radius)
    middle = MARGIN - low
    size = high - low + 2 * MARGIN
    return _Plan(
        size, middle - scale * centre, np.full(2, scale), middle + radius * outwards, shrink
    )


def _draw_labels(
    page: Page,
    drawing: TreeDrawing,
    plan: _Plan,
    groups: Legend,
    widths: Floats,
    indent: float,
) -> list[Floats]:
    """Returns the line along which each label runs."""
    layout, italic = drawing.layout, drawing.style.leaves.species_names
    angles = layout.angles[layout.leaves]
    outwards = plan.shrink * directions(angles)
    if layout.kind != "rectangular":
        tips = plan.origin + plan.scale * layout.tips
        leaders = list(np.stack([tips, plan.anchors], axis=1))
        page.lines(leaders, PALE, 0.6 * plan.shrink, linestyle=(0, (1, 3)), zorder=1)
    size = TEXT_SIZE * plan.shrink
    groups.mark_leaves(page, plan.anchors + 4.5 * outwards, size)
    starts = plan.anchors + indent * outwards
    for label, leaf, (x, y), angle in zip(
        drawing.labels, layout.leaves, starts, angles, strict=True
    ):
        leftwards = math.cos(angle) < 0  # turned, so as not to stand on its head
        rotation = 180 * leftwards - math.degrees(angle)
        align = "right" if leftwards else "left"
        style = name_style(drawing.colours[leaf], italic)
        page.text(x, y, label, size, rotation=rotation, ha=align, **style)
    return list(np.stack([plan.anchors, plan.anchors + widths[:, np.newaxis] * outwards], axis=1))


def _draw_supports(
    page: Page, space: FreeSpace, supports: dict[int, str], branches: list[Floats], size: float
) -> None:
    """Beside the branch if there is room, and otherwise nearby with a line to it."""
    for node, text in supports.items():
        start, end = branches[node - 1][-2:]
        box = np.array([text_width(text, size) + 1.4, 0.85 * size])
        length = float(np.hypot(*(end - start)))
        along = (end - start) / length if length else np.array([1.0, 0.0])
        across = np.array([along[1], -along[0]])
        back, aside = (np.abs(way) @ box / 2 + 1 for way in (along, across))
        wishes = [end - back * along + side * aside * across for side in (1, -1)]
        wishes += [end + back * along]
        wishes += [(start + end) / 2 + side * aside * across for side in (1, -1)]
        placed = space.place(wishes, box)
        centre, is_beside = placed or (wishes[0], True)
        # With no room at all, a white ground keeps it legible.
        ground = (
            None if placed else {"facecolor": "white", "linewidth": 0, "pad": 0.3, "alpha": 0.85}
        )
        page.text(centre[0], centre[1], text, size, color=GREY, ha="center", bbox=ground)
        if not is_beside:
            goal = (start + end) / 2
            edge = np.clip(goal, centre - box / 2, centre + box / 2)
            page.lines([[edge, goal]], GREY, 0.04 * size)


def _draw_scale_bar(page: Page, width: float, label: str, y: float) -> None:
    left, right = MARGIN, MARGIN + width
    ticks = [[(x, y - 2), (x, y + 2)] for x in (left, right)]
    page.lines([[(left, y), (right, y)], *ticks])
    page.text(right + 4, y, label, 7)
