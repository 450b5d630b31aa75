"""The tree as a figure for print. No text touches another, or a branch, or the edge of the page."""

from itertools import pairwise

import numpy as np

from ..._core.arrays import Floats
from ..._core.errors import Notify, SettingsError, count
from ...trees._layout import directions
from .._labels import TextRun, printable
from .._palette import GREY, INK, PALE
from ..plots._page import our_style
from ..sheets._files import sheet_bytes
from ..sheets._free_space import FreeSpace
from ..sheets._shapes import (
    Areas,
    Layer,
    Lines,
    Measure,
    Shape,
    Sheet,
    Text,
    break_marks,
    dots,
    symbols,
)
from ..sheets._typeface import Typeface
from ._drawing import TreeDrawing
from ._key import MAX_ENTRIES, TreeKey
from ._plan import LEGIBLE, MARGIN, POINTS_PER_MM, Plan, plan_of, small_size
from ._rim import STRIP

_DOT = 0.23  # its radius, as a share of the size of the text
_FURTHEST_NUMBER = 3.7  # from its branch, in multiples of its size
_NARROWEST, _TALLEST_PRINTED = 240.0, 240 * POINTS_PER_MM


def tree_file(drawing: TreeDrawing, file_format: str, notify: Notify) -> tuple[bytes, list[Sheet]]:
    figure = drawing.style.figure
    with our_style():
        typeface = typeface_for(drawing)
        sheets = tree_sheets(drawing, typeface.measure, file_format == "pdf", notify)
        return sheet_bytes(sheets, typeface, file_format, figure.dpi, notify), sheets


def typeface_for(drawing: TreeDrawing) -> Typeface:
    texts = [
        *drawing.texts, *drawing.marks, drawing.style.leaves.group_title, drawing.note,
        drawing.shared_note, drawing.scale_label(1), *(text for text, _ in drawing.dot_key),
        *(run.text for clade in drawing.clades for run in clade.label),
        *(text for strip in drawing.strips for text in (strip.title, *dict(strip.key))),
    ]  # fmt: skip
    return Typeface(drawing.style.figure.font, printable("".join(texts)))


def tree_sheets(
    drawing: TreeDrawing, measure: Measure, may_split: bool, notify: Notify
) -> list[Sheet]:
    """Each page of a split tree has the whole key."""
    figure, plan = drawing.style.figure, plan_of(drawing, measure)
    width = plan.width if figure.width else max(plan.width, _NARROWEST)
    key = TreeKey(drawing, measure, plan.size, width, float(plan.scale[0]))
    cuts = _cuts(drawing, plan, key.height) if may_split else [0.0, plan.height]
    shapes = _TreeShapes(drawing, plan, measure, cuts[1:-1], notify).shapes
    sheets = []
    for top, bottom in pairwise(cuts):
        shift = MARGIN - top if top else 0.0
        own = (
            [s for s in shapes if not isinstance(s, Text) or top <= s.line[:, 1].mean() < bottom]
            if len(cuts) > 2
            else shapes
        )
        tree = Layer(own, (0.0, shift), (top, bottom) if len(cuts) > 2 else None)
        below = Layer(key.shapes, (0.0, bottom + shift))
        sheets.append(Sheet(width, bottom + shift + key.height, [tree, below]))
    _tell_of_limits(drawing, plan, sheets, notify)
    return sheets


def _cuts(drawing: TreeDrawing, plan: Plan, below: float) -> list[float]:
    """The heights at which one page ends and the next begins, between two rows."""
    tallest = (drawing.style.figure.page_height or np.inf) * POINTS_PER_MM
    if plan.rim.is_round or plan.height + below <= tallest:
        return [0.0, plan.height]
    pitch, leaves = plan.rim.pitch, plan.rim.slots
    top = float(plan.origin[1]) - pitch / 2
    if (most := int((tallest - top - below) // pitch)) < 2:
        raise SettingsError(
            "a page of that height has no room beside the legend; give a higher one"
        )
    rows = -(-leaves // -(-leaves // most))  # so that the last page is not left with a few
    return [0.0, *(top + pitch * row for row in range(rows, leaves, rows)), plan.height]


def _tell_of_limits(drawing: TreeDrawing, plan: Plan, sheets: list[Sheet], notify: Notify) -> None:
    figure, height = drawing.style.figure, sheets[0].height
    for notice in drawing.notices:
        notify(notice)
    remedy = "Use a wider page or shorter labels, or collapse some clades."
    if figure.font_size and plan.size < figure.font_size:
        notify(
            f"Labels of {figure.font_size:g} pt do not fit, so they have {plan.size:.3g} pt. "
            + remedy
        )
    if plan.size < LEGIBLE:
        notify(
            f"The text has only {plan.size:.3g} pt, and most journals need {LEGIBLE:g} pt."
            + ("" if figure.font_size else f" {remedy}")
        )
    across = plan.scale[0] * drawing.layout.tips[:, 0].max()
    if figure.width and not plan.rim.is_round and 0 < across < 0.2 * plan.width:
        notify(f"The labels leave the branches only {across / POINTS_PER_MM:.0f} mm. {remedy}")
    tallest = figure.page_height and figure.page_height * POINTS_PER_MM + 0.01
    if height > (tallest or (_TALLEST_PRINTED if figure.width else np.inf)):
        notify(
            f"The figure is {height / POINTS_PER_MM:,.0f} mm tall. Collapse some clades or, for a "
            "rectangular tree, split it over the pages of a PDF, which needs a page height."
        )
    for strip in drawing.strips:
        if len(strip.key) > MAX_ENTRIES:
            notify(
                f"The legend lists {MAX_ENTRIES} of the {len(strip.key):,} values of {strip.title}."
            )


class _TreeShapes:
    """`cuts` are where the page will be split, which no number may straddle."""

    def __init__(
        self, drawing: TreeDrawing, plan: Plan, measure: Measure, cuts: list[float], notify: Notify
    ) -> None:
        self._drawing, self._plan, self._measure = drawing, plan, measure
        layout, rim, rim_plan = drawing.layout, plan.rim, plan.rim_plan
        self._line_width = drawing.style.figure.line_width * min(1, rim.pitch / 3)
        self._points = plan.origin + plan.scale * layout.points
        self._paths = [
            plan.origin + plan.scale * layout.branch(n) for n in range(1, len(layout.nodes))
        ]
        offsets = np.hypot(*(self._points - rim.origin).T) if rim.is_round else self._points[:, 0]
        if layout.kind == "unrooted":  # its clades are no sectors, so only their labels are shaded
            offsets[:] = np.hypot(*(plan.anchors[0] - rim.origin))
        self.shapes: list[Shape] = rim_plan.shades(rim, plan.rim_start, offsets)
        self._draw_leaders()
        self._draw_branches()
        self.shapes += rim_plan.strips(rim, plan.rim_start, np.arange(rim.slots))
        self.shapes += rim_plan.names(rim, plan.rim_start, self._line_width)
        self._draw_labels()
        left_out = self._draw_dots() + self._draw_numbers(cuts)
        if left_out:
            notify(
                f"There was no room for {count(left_out, 'support value')}. A higher threshold, a "
                "wider page or a condensed tree would show all."
            )

    def _draw_leaders(self) -> None:
        """Faint lines that take the eye from a leaf to its label, or from that to its strips."""
        plan = self._plan
        tips = plan.origin + plan.scale * self._drawing.layout.tips
        starts, ends = tips, plan.anchors
        if not plan.rim.is_round:
            starts = tips + np.outer(plan.indent + plan.lengths + 0.4 * plan.size, (1, 0))
            ends = np.column_stack([np.full(len(tips), plan.rim_start), tips[:, 1]])
            is_wanted = (starts[:, 0] < plan.rim_start) & bool(self._drawing.strips)
            starts, ends = starts[is_wanted], ends[is_wanted]
        elif self._drawing.strips:
            slots = np.arange(plan.rim.slots, dtype=float)
            beyond = (plan.indent + plan.lengths + 0.4 * plan.size)[:, np.newaxis]
            after = plan.anchors + beyond * directions(plan.rim.angles(slots))
            starts = np.vstack([starts, after])
            ends = np.vstack([ends, plan.rim.points(slots, plan.rim_start + 0.4 * plan.size)])
        width = min(0.07 * plan.size, plan.rim.pitch / 8)
        self.shapes.append(Lines(np.stack([starts, ends], axis=1), PALE, width, is_dotted=True))

    def _draw_branches(self) -> None:
        drawing, plan, layout = self._drawing, self._plan, self._drawing.layout
        by_colour: dict[str, list[Floats]] = {}
        for node, path in enumerate(self._paths, 1):
            # The way across to a branch has the colour of the parent's clade.
            if len(path) > 2:
                by_colour.setdefault(drawing.colours[layout.parents[node]] or INK, []).append(
                    path[:-1]
                )
            by_colour.setdefault(drawing.colours[node] or INK, []).append(path[-2:])
        self.shapes += [Lines(own, colour, self._line_width) for colour, own in by_colour.items()]
        for slot in drawing.collapsed_slots:
            wedge = plan.origin + plan.scale * layout.wedge(slot)
            colour = drawing.colours[layout.leaves[slot]] or INK
            self._paths.append(np.vstack([wedge, wedge[0], wedge[1:].mean(axis=0)]))
            self.shapes += [
                Areas([wedge], colour, 0.35),
                Lines([self._paths[-1][:4]], colour, self._line_width),
            ]
        for node in drawing.breaks:
            self.shapes += break_marks(
                self._paths[node - 1][-2:], plan.size, self._line_width, "#ffffff"
            )

    def _draw_labels(self) -> None:
        drawing, plan, layout = self._drawing, self._plan, self._drawing.layout
        angles = layout.angles[layout.leaves]
        outwards, groups = directions(angles), np.array(drawing.groups, object)
        radius = min(0.27 * plan.size, 0.42 * plan.rim.pitch)
        for group in filter(None, dict.fromkeys(drawing.groups)):
            centres = (plan.anchors + 0.55 * plan.size * outwards)[groups == group]
            self.shapes.append(
                symbols(centres, drawing.marks[group].symbol, radius, drawing.marks[group].colour)
            )
        starts = plan.anchors + plan.indent * outwards
        for slot, label in enumerate(drawing.labels):
            colour, length = drawing.colours[layout.leaves[slot]] or INK, plan.lengths[slot]
            if label:
                self.shapes.append(
                    Text.outwards(starts[slot], angles[slot], label, plan.size, length, colour)
                )
        size, top = small_size(plan.size), plan.origin[1] - plan.rim.pitch / 2 - 0.4 * plan.size
        for strip, left in zip(
            drawing.strips, plan.rim_plan.strip_starts(plan.rim_start), strict=True
        ):
            if not plan.rim.is_round:
                title, x = (TextRun(printable(strip.title)),), left + STRIP * plan.size / 2
                self.shapes.append(
                    Text(x, top, title, size, size * self._measure(title), INK, -np.pi / 2)
                )

    def _draw_dots(self) -> int:
        """Returns how many found no room. A shared branch's mark shows around its support's dot."""
        drawing, radius = (
            self._drawing,
            min(_DOT * self._plan.size, max(1.2, self._plan.rim.pitch / 2)),
        )
        radius = max(radius, 2 * self._line_width)
        if drawing.shared:
            larger = radius * (1.5 if drawing.dots else 1)
            self.shapes.append(
                symbols(self._points[drawing.shared], "o", larger, drawing.mark_colour or INK)
            )
        placed = np.zeros((0, 2))
        for _, fill in drawing.dot_key:
            start = len(placed)
            for node in (node for node, own in drawing.dots.items() if own == fill):
                if np.hypot(*(placed - self._points[node]).T).min(initial=np.inf) >= 2 * radius:
                    placed = np.vstack([placed, self._points[node]])
            self.shapes += dots(placed[start:], radius, fill)
        return len(drawing.dots) - len(placed)

    def _draw_numbers(self, cuts: list[float]) -> int:
        """Beside the branch, or else nearby with a line to it. Returns how many found no room."""
        drawing, plan, size = self._drawing, self._plan, small_size(self._plan.size)
        if not drawing.branch_texts:
            return 0
        space = FreeSpace(plan.width, plan.height, max(size / 14, self._line_width * 0.6))
        lines = [*self._paths, *(np.array([(0, y), (plan.width, y)]) for y in cuts)]
        space.take_lines(np.concatenate([np.stack([own[:-1], own[1:]], axis=1) for own in lines]))
        texts = [shape.line for shape in self.shapes if isinstance(shape, Text)]
        marks = [self._points[node] for node in drawing.shared]
        marks += [self._paths[node - 1][-2:].mean(axis=0) for node in drawing.breaks]
        space.take_texts(np.reshape(texts, (-1, 2, 2)), plan.size)
        space.take_texts(
            np.reshape(marks, (-1, 1, 2)) + _DOT * plan.size * np.array([(-1, 0), (1, 0)]),
            2 * _DOT * plan.size,
        )
        symbol_ends = plan.anchors + plan.indent * directions(
            plan.rim.angles(np.arange(plan.rim.slots, dtype=float))
        )
        space.take_texts(np.stack([plan.anchors, symbol_ends], axis=1), 0.7 * plan.size)

        # Those that fit beside their branches come first, so that a stray one takes no such place.
        waiting = list(drawing.branch_texts)
        for reach in (0, _FURTHEST_NUMBER * size):
            waiting = [node for node in waiting if not self._place_number(space, node, size, reach)]
        return len(waiting)

    def _place_number(self, space: FreeSpace, node: int, size: float, reach: float) -> bool:
        label, branch = (
            (TextRun(printable(self._drawing.branch_texts[node])),),
            self._paths[node - 1][-2:],
        )
        length = size * self._measure(label)
        box = np.array([length + 0.2 * size, 0.85 * size])
        if (placed := space.place_beside(branch, box, reach)) is None:
            return False
        centre, is_beside = placed
        self.shapes.append(Text(centre[0] - length / 2, centre[1], label, size, length, GREY))
        if not is_beside:
            goal = branch.mean(axis=0)
            leader = np.array([[np.clip(goal, centre - box / 2, centre + box / 2), goal]])
            space.take_lines(leader)
            self.shapes.append(Lines(leader, GREY, 0.04 * size))
        return True
