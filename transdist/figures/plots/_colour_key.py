"""A key in one line: squares of colour, each with what it means."""

from collections.abc import Sequence

from matplotlib.patches import Rectangle

from ..sheets._matplotlib_style import SMALL_TEXT_SIZE
from ._page import PlotPage, text_width

ColourKey = Sequence[tuple[str, str]]  # colours with their meanings

# Lengths are in points.
_SWATCH = 6  # the side of a square
_SWATCH_ROOM = 9  # from its left edge to its text
_ENTRY_ROOM = 19  # what an entry takes besides its text


def key_width(key: ColourKey) -> float:
    return sum(_ENTRY_ROOM + text_width(meaning, SMALL_TEXT_SIZE) for _, meaning in key)


def draw_key(page: PlotPage, left: float, y: float, key: ColourKey) -> None:
    for index, (colour, meaning) in enumerate(key):
        x = left + key_width(key[:index])
        swatch = Rectangle((x, y - _SWATCH / 2), _SWATCH, _SWATCH, color=colour, linewidth=0)
        page.canvas.add_patch(swatch)
        page.text(x + _SWATCH_ROOM, y, meaning, SMALL_TEXT_SIZE)
