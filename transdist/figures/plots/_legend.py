"""Names in the colours of their groups, with symbols and a legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.arrays import Floats
from .._palette import INK, Mark
from ._page import TEXT_SIZE, Page, text_width

_ROW = 11.0
_INDENT = 10.0


class Legend:
    def __init__(self, groups: Sequence[str | None], marks: dict[str, Mark]) -> None:
        """`groups` has an entry for each leaf, and the legend lists them in that order."""
        self._groups, self._marks = np.array(groups, object), marks
        self.names = [group for group in dict.fromkeys(groups) if group]
        self.width = _INDENT + max(map(text_width, self.names)) if self.names else 0.0
        self.height = _ROW * len(self.names)

    def colour(self, group: str | None) -> str:
        return self._marks[group][0] if group else INK

    def mark_leaves(self, page: Page, points: Floats, text_size: float) -> None:
        for group in self.names:
            self._symbols(page, group, points[self._groups == group], text_size)

    def draw(self, page: Page, left: float, top: float) -> None:
        for row, group in enumerate(self.names):
            y = top + (row + 0.5) * _ROW
            self._symbols(page, group, np.array([[left + 3, y]]), TEXT_SIZE)
            page.text(left + _INDENT, y, group, color=self.colour(group))

    def _symbols(self, page: Page, group: str, points: Floats, text_size: float) -> None:
        colour, symbol = self._marks[group]
        size = text_size * {"*": 0.8, "D": 0.42, "s": 0.47}.get(symbol, 0.55)
        page.canvas.plot(*points.T, symbol, color=colour, markersize=size, markeredgewidth=0)


def name_style(colour: str | None, italic: bool) -> dict[str, Any]:
    return {"color": colour or INK, "fontstyle": "italic" if italic else "normal"}
