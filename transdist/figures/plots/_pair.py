"""Why two sequences are close: their script as ribbons."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ..._core.arrays import Floats, Int64s
from ..._core.errors import count
from ...io.reports._script import copied_bases
from ...scripts._script import Copy, Script
from .._palette import GREY, INK
from ._bundles import are_bundled, bundled
from ._copies import Line, colours_of, copies_of, key_for, line_of, mutation_lines
from ._page import MARGIN, Page, text_width

_NOT_COPIED = "#d4d4d4"
_FINEST = 0.25  # points; about a dot of a printer
_FULL_WIDTH = 510.0  # 180 mm, two columns of most journals
BUNDLED = "Short, scattered copies are not drawn."
MAX_VECTOR_SHAPES = 20_000  # more make a file that viewers cannot open


def draw_ribbons(script: Script, factors: Int64s | None = None) -> Page:
    """Any `factors`, as lines, are drawn faintly behind the copies."""
    copies, target_length = copies_of(script), length_of_target(script)
    titles = (
        title_of("Source", script.source, script.source_length),
        title_of("Target", script.target, target_length),
    )
    key = key_of_ribbons(copies)
    widths = *map(text_width, titles), key_width(key) + text_width(summary_of(script), 7)
    page = Page(max(_FULL_WIDTH, 2 * MARGIN + max(widths)), 206)
    left, source_top, target_top, bar = MARGIN + 4, 42.0, 138.0, 7.0
    longest = max(script.source_length, target_length)
    scale = (page.width - 2 * left - 12) / longest
    page.text(MARGIN, MARGIN + 2, titles[0])
    page.text(MARGIN, target_top + bar + 27, titles[1])
    _draw_ruler(page, left, source_top - 2, -1, script.source_length, longest, scale)
    _draw_ruler(page, left, target_top + bar + 2, 1, target_length, longest, scale)
    ribbons = Ribbons(page, left, scale, source_top, target_top, bar)
    ribbons.draw_bars(script)
    if factors is not None:
        ribbons.draw_faint(factors)
    ribbons.draw_copies(copies)

    y = page.height - MARGIN - 2
    draw_key(page, MARGIN, y, key)
    page.text(page.width - MARGIN, y, summary_of(script), 7, color=GREY, ha="right")
    if are_bundled(len(copies), _FINEST / scale):
        page.text(page.width - MARGIN, y - 10, BUNDLED, 7, color=GREY, ha="right")
    return page


@dataclass(frozen=True)
class Ribbons:
    """Where on a page two bars lie, the source's above the target's. `scale` is points a base."""

    page: Page
    left: float
    scale: float
    source_top: float
    target_top: float
    bar: float

    def draw_bars(self, script: Script) -> None:
        whole = (0, 0), (script.source_length, length_of_target(script))
        self._fill(self._blocks([whole]), _NOT_COPIED)

    def draw_faint(self, factors: Int64s) -> None:
        longest = np.argsort(factors[:, 0, 1] - factors[:, 1, 1])[:MAX_VECTOR_SHAPES]
        self._fill(self._ribbons(factors[longest]), GREY, 0.1)

    def draw_copies(self, copies: Sequence[Copy]) -> None:
        lines, colours = bundled_copies(copies, _FINEST / self.scale)
        self._fill(self._ribbons(lines), colours, 0.4)
        self._fill(self._blocks(lines), colours * 2)
        if shows_mutations(copies):
            self._fill(self._blocks([line for c in copies for line in mutation_lines(c)]), INK)

    def _ribbons(self, lines: Sequence[Line] | Int64s) -> Floats:
        ends = self.left + self.scale * np.array(lines, float).reshape(-1, 2, 2, 1)
        down = np.linspace(0, 1, 25)
        swing = down**2 * (3 - 2 * down)  # leaves and meets the bars at a right angle
        edges = ends[:, :, 0] + swing * (ends[:, :, 1] - ends[:, :, 0])
        x = np.hstack([edges[:, 0], edges[:, 1, ::-1]])
        top = self.source_top + self.bar
        y = top + np.append(down, down[::-1]) * (self.target_top - top)
        return np.stack(np.broadcast_arrays(x, y), axis=2)

    def _blocks(self, lines: Sequence[Line] | Int64s) -> Floats:
        """All those on the source's bar, then all on the target's."""
        ends = self.left + self.scale * np.array(lines, float).reshape(-1, 2, 2)
        x = np.vstack([ends[:, :, 0], ends[:, :, 1]])[:, [0, 1, 1, 0]]
        tops = np.repeat([self.source_top, self.target_top], len(ends))
        return np.stack([x, np.add.outer(tops, [0, 0, self.bar, self.bar])], axis=2)

    def _fill(self, shapes: Floats, colours: str | list[str], alpha: float | None = None) -> None:
        drawn = PolyCollection(list(shapes), facecolors=colours, alpha=alpha, linewidths=0)
        drawn.set_rasterized(len(shapes) > MAX_VECTOR_SHAPES)
        self.page.canvas.add_collection(drawn, autolim=False)


def bundled_copies(copies: Sequence[Copy], reach: float) -> tuple[Int64s, list[str]]:
    """Lines with their colours."""
    lines = np.array([line_of(copy) for copy in copies], np.int64).reshape(-1, 2, 2)
    colours = colours_of(copies)
    lines, rows = bundled(lines, np.unique(colours, return_inverse=True)[1], reach)
    return lines, [colours[row] for row in rows]


def shows_mutations(copies: Sequence[Copy]) -> bool:
    """Too many would only blacken the bars."""
    return 0 < sum(len(copy.mutations) for copy in copies) <= MAX_VECTOR_SHAPES


def key_of_ribbons(copies: Sequence[Copy]) -> list[tuple[str, str]]:
    mutations = [(INK, "mutation")] if shows_mutations(copies) else []
    return [*key_for(copies), *mutations, (_NOT_COPIED, "inserted, or unused")]


def length_of_target(script: Script) -> int:
    return script.operations[-1].target + script.operations[-1].length


def title_of(role: str, name: str, length: int) -> str:
    return f"{role}: {name} ({count(length, 'base')})"


def summary_of(script: Script) -> str:
    share = copied_bases(script) / length_of_target(script)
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
