"""The matches of two sequences, with their script or their alignments drawn over them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ..._core.arrays import Floats, Int64s
from ...alignments._alignment import Alignment, corners_of
from ...factors._rules import FactorRules
from ...scripts._script import Script
from .._palette import GREY, IN_ORDER, MOVED
from ._bundles import are_bundled
from ._copies import colours_of, copies_of, corners_of_copy, key_for
from ._page import MARGIN, Page, text_width, wrapped
from ._pair import (
    BUNDLED,
    MAX_VECTOR_SHAPES,
    bundled_copies,
    draw_key,
    key_width,
    length_of_target,
    summary_of,
    title_of,
)

if TYPE_CHECKING:
    from ...searches._matches import Matches

_MATCH = "#9a9a9a"
_PLOT_SIDE = 300.0
_MAX_MATCHES = 10_000
_LINE = 10.0


def draw_dot_plot(script: Script, factors: Int64s, rules: FactorRules) -> Page:
    copies, lengths = copies_of(script), (script.source_length, length_of_target(script))
    titles = (
        title_of("Source", script.source, lengths[0]),
        title_of("Target", script.target, lengths[1]),
    )
    shortest = rules.min_length
    if len(factors) > _MAX_MATCHES:
        sizes = factors[:, 1, 1] - factors[:, 0, 1]
        shortest = max(shortest, int(np.sort(sizes)[-_MAX_MATCHES - 1]) + 1)
        factors = factors[sizes >= shortest]
    others = f"other match of {shortest:,} bases or more"
    key = [*key_for(copies), (_MATCH, "other supplied factor" if rules.supplied else others)]
    reach, summary = max(lengths) / (2 * _PLOT_SIDE), summary_of(script)
    if are_bundled(len(copies), reach):
        lines, colours = bundled_copies(copies, reach)
        paths, summary = list(lines.astype(float)), f"{summary}. {BUNDLED}"
    else:
        paths = [np.array(corners_of_copy(copy), float) for copy in copies]
        colours = colours_of(copies)
    return _draw(titles, lengths, factors.astype(float), paths, colours, key, summary)


def draw_paths(alignments: Sequence[Alignment], matches: "Matches") -> Page:
    best, *others = alignments
    titles = f"{best.first} ({best.lengths[0]:,})", f"{best.second} ({best.lengths[1]:,})"
    key = [
        (IN_ORDER, f"best {best.mode} alignment"),
        *([(MOVED, "further ones")] if others else []),
    ]
    key.append((_MATCH, f"match of {matches.shortest} letters or more"))
    paths = [np.array(corners_of(each), float) for each in reversed(alignments)]
    colours = [MOVED] * len(others) + [IN_ORDER]
    covered = "{:.0%} and {:.0%} covered".format(*best.coverage)
    summary = f"Score {best.score:,}; {best.identity:.1%} identical, {covered}; {best.scoring}"
    return _draw(titles, best.lengths, matches.lines.astype(float), paths, colours, key, summary)


def _draw(
    titles: tuple[str, str],
    lengths: tuple[int, int],
    matches: Floats,
    paths: list[Floats],
    colours: list[str],
    key: list[tuple[str, str]],
    summary: str,
) -> Page:
    """Lines join points between letters; the axes count the letters themselves, from 1."""
    width, height = np.maximum(_PLOT_SIDE * np.array(lengths) / max(lengths), _PLOT_SIDE / 3)
    titles = wrapped(titles[0], width), wrapped(titles[1], height)
    below, beside = (_LINE * title.count("\n") for title in titles)
    left, top = MARGIN + 22 + beside + text_width(f"{lengths[1]:,}", 7), MARGIN
    page_width = left + max(width + 14, key_width(key), text_width(summary, 7)) + MARGIN
    page = Page(page_width, top + height + below + 58 + MARGIN)

    axes = page.axes(left, top, width, height)
    axes.set(xlim=(0.5, lengths[0] + 0.5), ylim=(0.5, lengths[1] + 0.5))
    for axis, title, side in zip((axes.xaxis, axes.yaxis), titles, (width, height), strict=True):
        axis.set_label_text(title)
        axis.set_major_locator(
            MaxNLocator(max(2, int(side / 45)), integer=True, steps=[1, 2, 5, 10])
        )
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    for lines, colour, thickness in ((list(matches), _MATCH, 0.6), (paths, colours, 1.3)):
        drawn = LineCollection(
            [line + 0.5 for line in lines], colors=colour, linewidths=thickness, capstyle="round"
        )
        drawn.set_rasterized(len(lines) > MAX_VECTOR_SHAPES)
        axes.add_collection(drawn, autolim=False)

    y = page.height - MARGIN - 2
    draw_key(page, left, y - 13, key)
    page.text(left, y, summary, 7, color=GREY)
    return page
