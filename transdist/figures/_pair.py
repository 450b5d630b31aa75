"""Why two sequences are close: their script as ribbons."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from .._arrays import Floats, Int32s
from .._errors import count
from ..factors._table import DIAGONAL, END, START
from ..scripts._order import in_source_order
from ..scripts._script import Copy, Script
from ._page import GREY, MARGIN, Page, text_width
from ._palette import COPY_KINDS, IN_ORDER, MOVED

_NOT_COPIED = "#d4d4d4"
_FULL_WIDTH = 510.0  # 180 mm, two columns of most journals
MOST_VECTOR_SHAPES = 20_000  # more make a file that viewers cannot open


def draw_ribbons(script: Script, factors: Int32s | None = None) -> Page:
    """Any `factors` are drawn faintly behind the copies."""
    copies, colours, target_length = copies_of(script)
    titles = (
        title_of("Source", script.source, script.source_length),
        title_of("Target", script.target, target_length),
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
        longest_ones = factors[np.argsort(factors[:, START] - factors[:, END])[:MOST_VECTOR_SHAPES]]
        rows = longest_ones[:, [START, END, DIAGONAL]].tolist()
        faint = [ribbon(start + shift, start, end - start) for start, end, shift in rows]
        page.canvas.add_collection(PolyCollection(faint, facecolors=GREY, alpha=0.1, linewidths=0))
    ribbons, blocks = [ribbon(copy.source, copy.target, copy.length) for copy in copies], []
    for copy in copies:
        for position, top in ((copy.source, source_top), (copy.target, target_top)):
            x = left + scale * position
            right = x + scale * copy.length
            blocks.append([(x, top), (right, top), (right, top + bar), (x, top + bar)])
    style: dict[str, Any] = {"linewidths": 0, "rasterized": len(copies) > MOST_VECTOR_SHAPES}
    page.canvas.add_collection(PolyCollection(ribbons, facecolors=colours, alpha=0.4, **style))
    page.canvas.add_collection(PolyCollection(blocks, facecolors=np.repeat(colours, 2), **style))

    y = page.height - MARGIN - 2
    draw_key(page, MARGIN, y, [*COPY_KINDS, (_NOT_COPIED, "inserted, or unused")])
    page.text(
        page.width - MARGIN, y, summary_of(script, copies, target_length), 7, color=GREY, ha="right"
    )
    return page


def copies_of(script: Script) -> tuple[list[Copy], list[str], int]:
    copies = [step for step in script.operations if isinstance(step, Copy)]
    colours = [IN_ORDER if in_order else MOVED for in_order in in_source_order(copies)]
    return copies, colours, sum(step.length for step in script.operations)


def title_of(role: str, name: str, length: int) -> str:
    return f"{role}: {name} ({count(length, 'base')})"


def summary_of(script: Script, copies: Sequence[Copy], target_length: int) -> str:
    share = sum(copy.length for copy in copies) / target_length
    return f"{count(script.bits, 'bit')}; {share:.1%} of the target is copied"


def _draw_ruler(
    page: Page, left: float, y: float, outwards: int, length: int, longest: int, scale: float
) -> None:
    steps = MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]).tick_values(0, longest)
    for position in [1, *(int(step) for step in steps if 1 < step <= length)]:
        x = left + scale * (position - 0.5)
        page.lines([[(x, y), (x, y + 3 * outwards)]], GREY, 0.5)
        page.text(x, y + 8.5 * outwards, f"{position:,}", 7, color=GREY, ha="center")


def key_width(entries: Sequence[tuple[str, str]]) -> float:
    return sum(19 + text_width(text, 7) for _, text in entries)


def draw_key(page: Page, left: float, y: float, entries: Sequence[tuple[str, str]]) -> None:
    for index, (colour, text) in enumerate(entries):
        x = left + key_width(entries[:index])
        page.canvas.add_patch(Rectangle((x, y - 3), 6, 6, color=colour, linewidth=0))
        page.text(x + 9, y, text, 7)
