"""Why two sequences are close: their script as ribbons, and over a dot plot."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from .._arrays import Floats, Int32s
from .._errors import count
from ..factors._table import DIAGONAL, END, START
from ..scripts._order import in_source_order
from ..scripts._script import Copy, Script
from ._page import GREY, MARGIN, Page, shown, text_width
from ._palette import COPY_KINDS, IN_ORDER, MOVED

_NOT_COPIED, _OTHER_FACTOR = "#d4d4d4", "#9a9a9a"
_FULL_WIDTH = 510.0  # 180 mm, two columns of most journals
_PLOT_SIDE = 300.0
_LINE = 10.0
_MOST_VECTOR_SHAPES = 20_000  # more make a file that viewers cannot open


def draw_ribbons(script: Script, factors: Int32s | None = None) -> Page:
    """Any `factors` are drawn faintly behind the copies."""
    copies, colours, target_length = _copies_of(script)
    titles = (
        _title("Source", script.source, script.source_length),
        _title("Target", script.target, target_length),
    )
    page = Page(max(_FULL_WIDTH, 2 * MARGIN + max(map(text_width, titles))), 206)
    left, source_top, target_top, bar = MARGIN + 4, 42.0, 138.0, 7.0
    longest = max(script.source_length, target_length)
    scale = (page.width - 2 * left - 12) / longest
    page.text(MARGIN, MARGIN + 2, titles[0])
    page.text(MARGIN, target_top + bar + 27, titles[1])
    _draw_ruler(page, left, source_top - 2, -1, script.source_length, longest, scale)
    _draw_ruler(page, left, target_top + bar + 2, 1, target_length, longest, scale)
    for top, length in ((source_top, script.source_length), (target_top, target_length)):
        page.canvas.add_patch(Rectangle((left, top), length * scale, bar, color=_NOT_COPIED, lw=0))

    down = np.linspace(0, 1, 25)
    swing = down**2 * (3 - 2 * down)  # leaves and meets the bars at a right angle
    heights = source_top + bar + down * (target_top - source_top - bar)

    def ribbon(source: int, target: int, length: int) -> Floats:
        edge = np.column_stack([left + scale * (source + swing * (target - source)), heights])
        return np.vstack([edge, edge[::-1] + np.array([scale * length, 0])])

    if factors is not None:
        longest_ones = factors[
            np.argsort(factors[:, START] - factors[:, END])[:_MOST_VECTOR_SHAPES]
        ]
        rows = longest_ones[:, [START, END, DIAGONAL]].tolist()
        faint = [ribbon(start + shift, start, end - start) for start, end, shift in rows]
        page.canvas.add_collection(PolyCollection(faint, facecolors=GREY, alpha=0.1, linewidths=0))
    ribbons, blocks = [ribbon(copy.source, copy.target, copy.length) for copy in copies], []
    for copy in copies:
        for position, top in ((copy.source, source_top), (copy.target, target_top)):
            x = left + scale * position
            right = x + scale * copy.length
            blocks.append([(x, top), (right, top), (right, top + bar), (x, top + bar)])
    style: dict[str, Any] = {"linewidths": 0, "rasterized": len(copies) > _MOST_VECTOR_SHAPES}
    page.canvas.add_collection(PolyCollection(ribbons, facecolors=colours, alpha=0.4, **style))
    page.canvas.add_collection(PolyCollection(blocks, facecolors=np.repeat(colours, 2), **style))

    y = page.height - MARGIN - 2
    _draw_key(page, MARGIN, y, [*COPY_KINDS, (_NOT_COPIED, "inserted, or unused")])
    page.text(
        page.width - MARGIN, y, _summary(script, copies, target_length), 7, color=GREY, ha="right"
    )
    return page


def draw_dot_plot(script: Script, factors: Int32s, min_length: int) -> Page:
    copies, colours, target_length = _copies_of(script)
    lengths = np.array([script.source_length, target_length])
    titles = (
        _title("Source", script.source, lengths[0]),
        _title("Target", script.target, lengths[1]),
    )
    width, height = np.maximum(_PLOT_SIDE * lengths / lengths.max(), _PLOT_SIDE / 3)
    titles = _wrapped(titles[0], width), _wrapped(titles[1], height)
    below, beside = (_LINE * title.count("\n") for title in titles)
    left, top = MARGIN + 22 + beside + text_width(f"{target_length:,}", 7), MARGIN
    key = [*COPY_KINDS, (_OTHER_FACTOR, f"other match of {min_length} bases or more")]
    page_width = max(left + width + 14 + MARGIN, left + _key_width(key) + MARGIN)
    page = Page(page_width, top + height + below + 58 + MARGIN)

    axes = page.axes(left, top, width, height)
    axes.set(xlim=(0.5, lengths[0] + 0.5), ylim=(0.5, lengths[1] + 0.5))
    for axis, title, side in zip((axes.xaxis, axes.yaxis), titles, (width, height), strict=True):
        axis.set_label_text(title)
        axis.set_major_locator(
            MaxNLocator(max(2, int(side / 45)), integer=True, steps=[1, 2, 5, 10])
        )
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    chosen = np.array(
        [(c.target, c.target + c.length, c.source - c.target) for c in copies], np.int32
    )
    for rows, colour, thickness in (
        (factors, _OTHER_FACTOR, 0.6),
        (chosen.reshape(-1, 3), colours, 1.3),
    ):
        lines = LineCollection(
            list(_diagonals(rows)), colors=colour, linewidths=thickness, capstyle="round"
        )
        lines.set_rasterized(len(rows) > _MOST_VECTOR_SHAPES)
        axes.add_collection(lines, autolim=False)

    y = page.height - MARGIN - 2
    _draw_key(page, left, y - 13, key)
    page.text(left, y, _summary(script, copies, target_length), 7, color=GREY)
    return page


def _copies_of(script: Script) -> tuple[list[Copy], list[str], int]:
    copies = [step for step in script.operations if isinstance(step, Copy)]
    colours = [IN_ORDER if in_order else MOVED for in_order in in_source_order(copies)]
    return copies, colours, sum(step.length for step in script.operations)


def _title(role: str, name: str, length: int) -> str:
    return f"{role}: {name} ({count(length, 'base')})"


def _wrapped(title: str, room: float) -> str:
    if text_width(title) <= room:
        return shown(title)
    return textwrap.fill(shown(title), int(0.92 * len(title) * room / text_width(title)))


def _summary(script: Script, copies: Sequence[Copy], target_length: int) -> str:
    share = sum(copy.length for copy in copies) / target_length
    return f"{count(script.bits, 'bit')}; {share:.1%} of the target is copied"


def _diagonals(rows: Int32s) -> Floats:
    """Each factor as a line between the outer edges of its bases, which count from 1."""
    in_target = rows[:, [START, END]] + 0.5
    return np.stack([in_target + rows[:, [DIAGONAL]], in_target], axis=2)


def _draw_ruler(
    page: Page, left: float, y: float, outwards: int, length: int, longest: int, scale: float
) -> None:
    steps = MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]).tick_values(0, longest)
    for position in [1, *(int(step) for step in steps if 1 < step <= length)]:
        x = left + scale * (position - 0.5)
        page.lines([[(x, y), (x, y + 3 * outwards)]], GREY, 0.5)
        page.text(x, y + 8.5 * outwards, f"{position:,}", 7, color=GREY, ha="center")


def _key_width(entries: Sequence[tuple[str, str]]) -> float:
    return sum(19 + text_width(text, 7) for _, text in entries)


def _draw_key(page: Page, left: float, y: float, entries: Sequence[tuple[str, str]]) -> None:
    for index, (colour, text) in enumerate(entries):
        x = left + _key_width(entries[:index])
        page.canvas.add_patch(Rectangle((x, y - 3), 6, 6, color=colour, linewidth=0))
        page.text(x + 9, y, text, 7)
