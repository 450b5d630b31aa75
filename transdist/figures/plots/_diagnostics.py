"""A figure for each part of a diagnosis, drawn from its table."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, MaxNLocator, NullFormatter

from ...distance._diagnosis import EFFORT_ARCS_A_BIT, Diagnosis, Rows
from .._palette import GREY, IN_ORDER, MOVED, PALE
from ._colour_key import ColourKey, draw_key
from ._page import EDGE_LINE, MARGIN, PlotPage
from ._script_grid import draw_script_grid

# Lengths are in points.
_ROOM_LEFT = 44.0  # of each panel, for its y axis
_ROOM_BELOW = 32.0  # for the x axis
_ROOM_ABOVE = 16.0  # for the key
_ROOM_RIGHT = 6  # taken from the width of each panel
# The width and the height of a panel.
_SMALL_PANEL = (100, 140)
_SCATTER_PANEL = (216, 210)  # a square, without _ROOM_RIGHT
_HISTOGRAM_PANEL = (380, 170)
_DATA_LINE = 1
_GUIDE_LINE = 0.7
_THRESHOLD_LINE = 0.5
_MARKER_SIZE = 2.5
_DOT_AREA = 7  # in square points
_BAR_LABEL_SIZE = 6.5
_BAR_LABEL_GAP = 1.5

_MAX_TICK_STEPS = 6
_MAX_VECTOR_DOTS = 5000  # more are drawn as pixels


def draw_part(diagnosis: Diagnosis, part: str) -> PlotPage:
    if part == "scripts":
        return draw_script_grid(diagnosis._scripts)
    drawers = {
        "min-length": _draw_min_lengths,
        "symmetry": _draw_symmetry,
        "triangles": _draw_triangles,
        "distribution": _draw_distribution,
        "graphs": _draw_graphs,
    }
    return drawers[part](diagnosis, diagnosis.tables[part])


def _page_of_panels(
    count: int, size: tuple[float, float], key: ColourKey
) -> tuple[PlotPage, list[Axes]]:
    """Return a page with a key at its top, and its `count` empty panels in a row."""
    width, height = size
    pitch = _ROOM_LEFT + width
    left = MARGIN + _ROOM_LEFT
    page = PlotPage(2 * MARGIN + count * pitch, 2 * MARGIN + _ROOM_ABOVE + height + _ROOM_BELOW)
    panels = [
        page.axes(left + index * pitch, MARGIN + _ROOM_ABOVE, width - _ROOM_RIGHT, height)
        for index in range(count)
    ]
    for axes in panels:
        axes.spines[["top", "right"]].set(visible=False)
    draw_key(page, left, MARGIN + EDGE_LINE, key)
    return page, panels


def _column(rows: Rows, name: str) -> list[Any]:
    """Return a column of a table, with NaN, which is not drawn, for an empty cell."""
    return [float("nan") if row[name] is None else row[name] for row in rows]


def _use_log_counts(axes: Axes) -> None:
    """Make the y axis logarithmic from 1 upwards, with 0 still on it."""
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.yaxis.set_major_formatter(EngFormatter())
    axes.yaxis.set_minor_formatter(NullFormatter())


def _draw_min_lengths(diagnosis: Diagnosis, rows: Rows) -> PlotPage:
    """Draw how each measure depends on the minimum length of a copy."""
    guides = [(diagnosis.min_length, GREY, "-"), (diagnosis.effort_point, MOVED, "--")]
    key = [(GREY, f"in use: {diagnosis.min_length}")]
    if diagnosis.effort_point:
        key.append((MOVED, f"shortest length worth the time: {diagnosis.effort_point}"))
    titles = {
        "distance": "Distance",
        "bits": "Bits of a script",
        "arcs": "Arcs",
        "effort": "Arcs a bit saved, one length down",
    }
    page, panels = _page_of_panels(len(titles), _SMALL_PANEL, key)
    lengths = _column(rows, "min_length")
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        for length, colour, dashes in guides:
            if length:
                axes.axvline(length, color=colour, linewidth=_GUIDE_LINE, linestyle=dashes)
        values = list(map(float, _column(rows, name)))
        if name in ("arcs", "effort"):
            _use_log_counts(axes)
        axes.plot(
            lengths, values, "o-", color=IN_ORDER, markersize=_MARKER_SIZE, linewidth=_DATA_LINE
        )
        axes.set(xlabel="Minimum length", ylabel=title, xlim=(lengths[0] - 0.5, lengths[-1] + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(_MAX_TICK_STEPS, integer=True))
    panels[-1].axhline(EFFORT_ARCS_A_BIT, color=MOVED, linewidth=_THRESHOLD_LINE, linestyle=":")
    return page


def _scatter(
    axes: Axes, rows: Rows, x_column: str, y_column: str, colours: str | list[str]
) -> None:
    """Plot one column against another, with the line on which the two are equal."""
    xs = _column(rows, x_column)
    ys = _column(rows, y_column)
    limit = 1.04 * max([*xs, *ys], default=0) or 1
    axes.plot([0, limit], [0, limit], color=PALE, linewidth=_GUIDE_LINE, zorder=0)
    dots = axes.scatter(xs, ys, s=_DOT_AREA, c=colours, alpha=0.6, linewidths=0, clip_on=False)
    dots.set_rasterized(len(rows) > _MAX_VECTOR_DOTS)
    axes.set(xlim=(0, limit), ylim=(0, limit))


def _draw_symmetry(_: Diagnosis, rows: Rows) -> PlotPage:
    """Draw the distance of each pair in one direction against that in the other."""
    key = [(IN_ORDER, "a pair S, T"), (PALE, "equal both ways")]
    page, (axes,) = _page_of_panels(1, _SCATTER_PANEL, key)
    _scatter(axes, rows, "first_to_second", "second_to_first", IN_ORDER)
    axes.set(xlabel="d(S, T)", ylabel="d(T, S)")
    return page


def _draw_triangles(_: Diagnosis, rows: Rows) -> PlotPage:
    """Draw which pairs keep the triangle inequality. The table's first rows lie on top."""
    key = [(IN_ORDER, "the pair keeps the inequality"), (MOVED, "it breaks it")]
    page, (axes,) = _page_of_panels(1, _SCATTER_PANEL, key)
    colours = [MOVED if row["excess"] else IN_ORDER for row in reversed(rows)]
    _scatter(axes, rows[::-1], "detour", "distance", colours or IN_ORDER)
    axes.set(xlabel="Shortest detour through a third sequence", ylabel="Direct distance")
    return page


def _draw_distribution(diagnosis: Diagnosis, rows: Rows) -> PlotPage:
    """Draw a histogram of the distances, with a line at that of shuffled sequences."""
    key = [(IN_ORDER, "measured"), (MOVED, "saturated, or nearly"), (GREY, "shuffled sequences")]
    page, (axes,) = _page_of_panels(1, _HISTOGRAM_PANEL, key)
    bin_starts = _column(rows, "lower")
    bin_width = rows[0]["upper"]
    for name, colour in (("pairs", IN_ORDER), ("saturated", MOVED)):
        counts = _column(rows, name)
        axes.bar(bin_starts, counts, width=0.92 * bin_width, align="edge", color=colour)
    axes.axvline(diagnosis.shuffled, color=GREY, linewidth=_DATA_LINE)
    axes.set(xlabel="Distance", ylabel="Pairs", xlim=(0, 1.02 * rows[-1]["upper"]))
    axes.yaxis.set_major_locator(MaxNLocator(_MAX_TICK_STEPS, integer=True))
    return page


def _draw_graphs(_: Diagnosis, rows: Rows) -> PlotPage:
    """Draw the size, the time and the error of each kind of graph as bars."""
    titles = {
        "nodes": "Nodes",
        "arcs": "Arcs",
        "milliseconds": "Milliseconds a pair",
        "mean_error_percent": "Weight above the full graph's, %",
    }
    page, panels = _page_of_panels(len(titles), _SMALL_PANEL, key=[])
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        values = list(map(float, _column(rows, name)))
        is_count = name in ("nodes", "arcs")
        if is_count:
            _use_log_counts(axes)
        bars = axes.bar(_column(rows, "graph"), values, width=0.6, color=IN_ORDER)
        formatter = EngFormatter(places=0) if is_count else "{:.3g}".format
        axes.bar_label(bars, fmt=formatter, fontsize=_BAR_LABEL_SIZE, padding=_BAR_LABEL_GAP)
        axes.set(ylabel=title, ylim=(0, None))
    return page
