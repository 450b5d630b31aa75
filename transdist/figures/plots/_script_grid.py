"""A grid with the edit script of every ordered pair of a few sequences, each as small ribbons."""

from collections.abc import Sequence

from ..._core.errors import count
from ...scripts._script import Script
from .._palette import GREY
from ..sheets._matplotlib_style import SMALL_TEXT_SIZE
from ._colour_key import draw_key, key_width
from ._copies import copies_of
from ._page import EDGE_LINE, MARGIN, PlotPage, text_width, wrapped
from ._pair import Ribbons, key_of_ribbons

# Lengths are in points.
_CELL_WIDTH = 84.0
_CELL_HEIGHT = 46.0  # unless a name needs more
_GAP = 10.0  # between cells, and after the names of the targets
_BAR_HEIGHT = 3.0
_TARGET_BAR_RISE = 12  # from the bottom of a cell to the top of the target's bar
_BITS_RISE = 3  # from the bottom of a cell to the middle of its number of bits
_BITS_SIZE = 6
_NAME_SIZE = 6.5
_NAME_LINE = 8.0  # from line to line
_NAME_PADDING = 4  # how much higher a cell is than its name, at least
_SOURCE_HEADING_ROOM = 14  # the height for the word "Source"
_TARGET_HEADING_ROOM = 36  # the width for the word "Target"
_KEY_ROOM = 6  # below the gap after the last row


def draw_script_grid(scripts: Sequence[Script]) -> PlotPage:
    """Draw a column for each source and a row for each target, all on one scale."""
    lengths = {script.source: script.source_length for script in scripts}
    place_of = {name: place for place, name in enumerate(lengths)}
    labels = [_wrapped_name(name) for name in lengths]
    most_lines = max(map(len, labels))
    widest_line = max(text_width(line, _NAME_SIZE) for label in labels for line in label)
    cell_height = max(_CELL_HEIGHT, _NAME_LINE * most_lines + _NAME_PADDING)
    column_pitch = _CELL_WIDTH + _GAP
    row_pitch = cell_height + _GAP
    left = max(MARGIN + widest_line + _GAP, MARGIN + _TARGET_HEADING_ROOM)
    top = MARGIN + _SOURCE_HEADING_ROOM + _NAME_LINE * most_lines
    key = key_of_ribbons([copy for script in scripts for copy in copies_of(script)])
    width = max(len(lengths) * column_pitch - _GAP, key_width(key))
    page = PlotPage(left + width + MARGIN, top + len(lengths) * row_pitch + _KEY_ROOM + MARGIN)

    page.text(left, MARGIN + EDGE_LINE, "Source", SMALL_TEXT_SIZE, color=GREY)
    page.text(left - _GAP, top - _NAME_LINE, "Target", SMALL_TEXT_SIZE, color=GREY, ha="right")
    # Each name stands twice: ending just above its column, and centred to the left of its row.
    for place, label in enumerate(labels):
        column_left = left + place * column_pitch
        row_middle = top + place * row_pitch + (cell_height - _GAP) / 2
        for number, line in enumerate(label):
            page.text(column_left, top + _NAME_LINE * (number - len(label)), line, _NAME_SIZE)
            y = row_middle + _NAME_LINE * (number - (len(label) - 1) / 2)
            page.text(left - _GAP, y, line, _NAME_SIZE, ha="right")

    scale = _CELL_WIDTH / max(lengths.values())
    for script in scripts:
        cell_left = left + place_of[script.source] * column_pitch
        cell_top = top + place_of[script.target] * row_pitch
        cell_bottom = cell_top + cell_height
        ribbons = Ribbons(
            page,
            left=cell_left,
            scale=scale,
            source_top=cell_top,
            target_top=cell_bottom - _TARGET_BAR_RISE,
            bar_height=_BAR_HEIGHT,
        )
        ribbons.draw_bars(script)
        ribbons.draw_copies(copies_of(script))
        bits = count(script.bits, "bit")
        page.text(cell_left, cell_bottom - _BITS_RISE, bits, _BITS_SIZE, color=GREY)
    draw_key(page, left, page.height - MARGIN - EDGE_LINE, key)
    return page


def _wrapped_name(name: str) -> list[str]:
    """Return a name in lines as wide as a cell. A line may also break after an underscore."""
    if text_width(name, _NAME_SIZE) <= _CELL_WIDTH:
        return [name]
    lines = wrapped(name.replace("_", "_ "), _CELL_WIDTH, _NAME_SIZE).splitlines()
    return [line.replace("_ ", "_") for line in lines]
