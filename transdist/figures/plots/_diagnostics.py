"""A figure for each part of a diagnosis, drawn from its table."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, MaxNLocator, NullFormatter

from ...distance._diagnosis import EFFORT_ARCS_A_BIT, Diagnosis, Rows
from .._palette import GREY, IN_ORDER, MOVED, PALE
from ._page import MARGIN, Page
from ._pair import draw_key
from ._script_grid import draw_script_grid

_LEFT, _BELOW, _ABOVE = 44.0, 32.0, 16.0
_MAX_VECTOR_DOTS = 5000


def draw_part(diagnosis: Diagnosis, part: str) -> Page:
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


def _panels(
    count: int, width: float, height: float, key: list[tuple[str, str]]
) -> tuple[Page, list[Axes]]:
    page = Page(2 * MARGIN + count * (_LEFT + width), 2 * MARGIN + _ABOVE + height + _BELOW)
    panels = [
        page.axes(MARGIN + _LEFT + index * (_LEFT + width), MARGIN + _ABOVE, width - 6, height)
        for index in range(count)
    ]
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    draw_key(page, MARGIN + _LEFT, MARGIN + 2, key)
    return page, panels


def _column(rows: Rows, name: str) -> list[Any]:
    return [float("nan") if row[name] is None else row[name] for row in rows]


def _count_in_powers(axes: Axes) -> None:
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.yaxis.set_major_formatter(EngFormatter())
    axes.yaxis.set_minor_formatter(NullFormatter())


def _draw_min_lengths(diagnosis: Diagnosis, rows: Rows) -> Page:
    marks = [(diagnosis.min_length, GREY, "-"), (diagnosis.effort_point, MOVED, "--")]
    key = [(GREY, f"in use: {diagnosis.min_length}")]
    if diagnosis.effort_point:
        key.append((MOVED, f"shortest length worth the time: {diagnosis.effort_point}"))
    titles = {
        "distance": "Distance",
        "bits": "Bits of a script",
        "arcs": "Arcs",
        "effort": "Arcs a bit saved, one length down",
    }
    page, panels = _panels(len(titles), 100, 140, key)
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        for length, colour, dashes in marks:
            if length:
                axes.axvline(length, color=colour, linewidth=0.7, linestyle=dashes)
        lengths, values = _column(rows, "min_length"), list(map(float, _column(rows, name)))
        if name in ("arcs", "effort"):
            _count_in_powers(axes)
        axes.plot(lengths, values, "o-", color=IN_ORDER, markersize=2.5, linewidth=1)
        axes.set(xlabel="Minimum length", ylabel=title, xlim=(lengths[0] - 0.5, lengths[-1] + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    panels[-1].axhline(EFFORT_ARCS_A_BIT, color=MOVED, linewidth=0.5, linestyle=":")
    return page


def _scatter(axes: Axes, rows: Rows, x: str, y: str, colours: str | list[str]) -> None:
    """With the line on which the two are equal."""
    across, up = _column(rows, x), _column(rows, y)
    most = 1.04 * max([*across, *up], default=0) or 1
    axes.plot([0, most], [0, most], color=PALE, linewidth=0.7, zorder=0)
    dots = axes.scatter(across, up, 7, colours, alpha=0.6, linewidths=0, clip_on=False)
    dots.set_rasterized(len(rows) > _MAX_VECTOR_DOTS)
    axes.set(xlim=(0, most), ylim=(0, most))


def _draw_symmetry(_: Diagnosis, rows: Rows) -> Page:
    page, (axes,) = _panels(1, 216, 210, [(IN_ORDER, "a pair S, T"), (PALE, "equal both ways")])
    _scatter(axes, rows, "first_to_second", "second_to_first", IN_ORDER)
    axes.set(xlabel="d(S, T)", ylabel="d(T, S)")
    return page


def _draw_triangles(_: Diagnosis, rows: Rows) -> Page:
    key = [(IN_ORDER, "the pair keeps the inequality"), (MOVED, "it breaks it")]
    page, (axes,) = _panels(1, 216, 210, key)
    colours = [MOVED if row["excess"] else IN_ORDER for row in reversed(rows)]
    _scatter(axes, rows[::-1], "detour", "distance", colours or IN_ORDER)
    axes.set(xlabel="Shortest detour through a third sequence", ylabel="Direct distance")
    return page


def _draw_distribution(diagnosis: Diagnosis, rows: Rows) -> Page:
    key = [(IN_ORDER, "measured"), (MOVED, "saturated, or nearly"), (GREY, "shuffled sequences")]
    page, (axes,) = _panels(1, 380, 170, key)
    lower, width = _column(rows, "lower"), rows[0]["upper"]
    for name, colour in (("pairs", IN_ORDER), ("saturated", MOVED)):
        axes.bar(lower, _column(rows, name), 0.92 * width, align="edge", color=colour)
    axes.axvline(diagnosis.shuffled, color=GREY, linewidth=1)
    axes.set(xlabel="Distance", ylabel="Pairs", xlim=(0, 1.02 * rows[-1]["upper"]))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    return page


def _draw_graphs(_: Diagnosis, rows: Rows) -> Page:
    titles = {
        "nodes": "Nodes",
        "arcs": "Arcs",
        "milliseconds": "Milliseconds a pair",
        "mean_error_percent": "Weight above the full graph's, %",
    }
    page, panels = _panels(len(titles), 100, 140, [])
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        values, is_count = list(map(float, _column(rows, name))), name in ("nodes", "arcs")
        if is_count:
            _count_in_powers(axes)
        bars = axes.bar(_column(rows, "graph"), values, 0.6, color=IN_ORDER)
        written = EngFormatter(places=0) if is_count else "{:.3g}".format
        axes.bar_label(bars, fmt=written, fontsize=6.5, padding=1.5)
        axes.set(ylabel=title, ylim=(0, None))
    return page
