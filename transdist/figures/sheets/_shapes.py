"""What a picture is made of, whether it goes to a file or to the screen. y runs downwards."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats
from .._labels import Label
from .._palette import INK, symbol_outline

RAISED_SIZE, RAISED_BY = 0.7, 0.36  # of the size of the text
BASELINE = 0.35  # below the middle of a line of text

Measure = Callable[[Label], float]  # the width of a label, as a multiple of its size


class Lines(NamedTuple):
    lines: Sequence[Floats] | Floats
    colour: str = INK
    width: float = 0.7
    is_dotted: bool = False


class Areas(NamedTuple):
    outlines: Sequence[Floats] | Floats
    colour: str
    opacity: float = 1.0


class Text(NamedTuple):
    """It runs from (x, y), the middle of its left edge, for `length`. `angle` is clockwise."""

    x: float
    y: float
    label: Label
    size: float
    length: float
    colour: str = INK
    angle: float = 0.0

    @classmethod
    def outwards(
        cls, start: Floats, angle: float, label: Label, size: float, length: float, colour: str
    ) -> "Text":
        """From `start` in this direction, but turned where it would stand on its head."""
        x, y = start.tolist()
        if math.cos(angle) < 0:
            x, y, angle = (
                x + length * math.cos(angle),
                y + length * math.sin(angle),
                angle + math.pi,
            )
        return cls(x, y, label, size, length, colour, angle)

    @property
    def line(self) -> Floats:
        end = (
            self.x + self.length * math.cos(self.angle),
            self.y + self.length * math.sin(self.angle),
        )
        return np.array([(self.x, self.y), end])

    @property
    def corners(self) -> Floats:
        aside = self.size / 2 * np.array([-math.sin(self.angle), math.cos(self.angle)])
        return np.vstack([self.line - aside, self.line[::-1] + aside])


Shape = Lines | Areas | Text


@dataclass
class Layer:
    """Shapes that are moved by `offset`. Only what lies between the two heights of `clip` shows."""

    shapes: list[Shape] = field(default_factory=list)
    offset: tuple[float, float] = (0.0, 0.0)
    clip: tuple[float, float] | None = None


class Sheet(NamedTuple):
    """One page, in points."""

    width: float
    height: float
    layers: list[Layer]


def symbols(points: Floats, symbol: str, radius: float, colour: str) -> Areas:
    return Areas(points[:, np.newaxis] + radius * np.array(symbol_outline(symbol)), colour)


def dots(points: Floats, radius: float, fill: str) -> list[Shape]:
    """With a dark edge, so that a white one shows too."""
    return [symbols(points, "o", radius, INK), symbols(points, "o", 0.74 * radius, fill)]


def box(left: float, top: float, width: float, height: float) -> Floats:
    right, bottom = left + width, top + height
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)], float)


def break_marks(branch: Floats, size: float, width: float, ground: str) -> list[Shape]:
    """Two slashes across the middle of a branch, with a gap between them."""
    along = (branch[1] - branch[0]) / (np.hypot(*(branch[1] - branch[0])) or 1)
    slant = 0.42 * size * np.array([along[1], -along[0]]) + 0.17 * size * along
    first, second = (branch.mean(axis=0) + side * 0.16 * size * along for side in (-1, 1))
    slashes = np.array([[first - slant, first + slant], [second + slant, second - slant]])
    return [Areas([slashes.reshape(4, 2)], ground), Lines(slashes, INK, width)]
