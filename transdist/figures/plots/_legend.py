"""Names in the colours of their groups, with symbols and a legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.arrays import Floats
from .._palette import INK, Mark
from ..sheets._matplotlib_style import TEXT_SIZE
from ._page import PlotPage, text_width

# Lengths are in points.
_ROW_HEIGHT = 11.0
_SYMBOL_X = 3  # from the left edge to the centre of a symbol
_INDENT = 10.0  # from the left edge to the name

# matplotlib's marker sizes, in multiples of the size of the text. Some need one of their own.
_USUAL_SYMBOL_SIZE = 0.55
_SYMBOL_SIZES = {"*": 0.8, "D": 0.42, "s": 0.47}


class Legend:
    """The legend of the groups of a heat map, and their symbols beside its names.

    `groups` has an entry for each leaf, and the legend lists them in that order.
    """

    def __init__(self, groups: Sequence[str | None], marks: dict[str, Mark]) -> None:
        self._groups = np.array(groups, object)
        self._marks = marks
        self.names = [group for group in dict.fromkeys(groups) if group]
        self.width = _INDENT + max(map(text_width, self.names)) if self.names else 0.0
        self.height = _ROW_HEIGHT * len(self.names)

    def colour(self, group: str | None) -> str:
        return self._marks[group].colour if group else INK

    def mark_leaves(self, page: PlotPage, points: Floats, text_size: float) -> None:
        """Draw the symbol of each leaf's group at that leaf's point."""
        for group in self.names:
            self._draw_symbols(page, group, points[self._groups == group], text_size)

    def draw(self, page: PlotPage, left: float, top: float) -> None:
        for row, group in enumerate(self.names):
            y = top + (row + 0.5) * _ROW_HEIGHT
            self._draw_symbols(page, group, np.array([[left + _SYMBOL_X, y]]), TEXT_SIZE)
            page.text(left + _INDENT, y, group, color=self.colour(group))

    def _draw_symbols(self, page: PlotPage, group: str, points: Floats, text_size: float) -> None:
        colour, symbol = self._marks[group]
        size = text_size * _SYMBOL_SIZES.get(symbol, _USUAL_SYMBOL_SIZE)
        page.canvas.plot(*points.T, symbol, color=colour, markersize=size, markeredgewidth=0)


def name_style(colour: str | None, italic: bool) -> dict[str, Any]:
    """Return matplotlib's properties for the text of a name."""
    return {"color": colour or INK, "fontstyle": "italic" if italic else "normal"}
