"""Colours and symbols for groups of leaves, and their legend."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from ..distances._formula import Floats
from ._options import LeafStyle
from ._page import INK, TEXT_SIZE, Page, text_width

# Dark enough for text on white. Each group also has a symbol, for print in grey and for readers
# who cannot tell the colours apart; 12 colours and 7 symbols give 84 different pairs.
_COLOURS = (
    "#0067a5", "#c85200", "#00805a", "#b0307f", "#8a6d00", "#5a3fb0",
    "#c1121f", "#008b9b", "#5c7a00", "#7a4522", "#1b2a6b", "#66707a",
)  # fmt: skip
_SYMBOLS = "os^Dvp*"
_ROW = 11.0
_INDENT = 10.0


class Groups:
    def __init__(self, style: LeafStyle, leaves: Sequence[str]) -> None:
        """The legend lists the groups in the order in which their leaves come."""
        self._species_names = style.species_names
        self.group_of = group_of = style.groups
        self.names = list(dict.fromkeys(group_of[leaf] for leaf in leaves if leaf in group_of))
        # Colours go by name, so that a group keeps its colour from one figure to the next.
        self._colour = dict(zip(sorted(self.names), cycle(_COLOURS), strict=False))
        self._symbol = dict(zip(sorted(self.names), cycle(_SYMBOLS), strict=False))
        self.width = _INDENT + max(map(text_width, self.names)) if self.names else 0.0
        self.height = _ROW * len(self.names)

    def colour(self, group: str | None) -> str:
        return INK if group is None else self._colour[group]

    def write_name(
        self, page: Page, x: float, y: float, leaf: str, size: float, **style: Any
    ) -> None:
        style["color"] = self.colour(self.group_of.get(leaf))
        if self._species_names:
            leaf, style["fontstyle"] = leaf.replace("_", " "), "italic"
        page.text(x, y, leaf, size, **style)

    def mark(self, page: Page, leaves: Sequence[str], points: Floats, text_size: float) -> None:
        of_leaf = np.array([self.group_of.get(leaf) for leaf in leaves], object)
        for group in self.names:
            self._symbols(page, group, points[of_leaf == group], text_size)

    def draw_legend(self, page: Page, left: float, top: float) -> None:
        for row, group in enumerate(self.names):
            y = top + (row + 0.5) * _ROW
            self._symbols(page, group, np.array([[left + 3, y]]), TEXT_SIZE)
            page.text(left + _INDENT, y, group, color=self.colour(group))

    def _symbols(self, page: Page, group: str, points: Floats, text_size: float) -> None:
        symbol = self._symbol[group]
        size = text_size * {"*": 0.8, "D": 0.42, "s": 0.47}.get(symbol, 0.55)
        page.canvas.plot(
            *points.T, symbol, color=self.colour(group), markersize=size, markeredgewidth=0
        )
