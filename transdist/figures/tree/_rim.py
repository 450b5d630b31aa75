"""What stands beyond the labels: the strips or rings, and then the names of clades."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Int64s
from ...trees._layout import directions
from .._palette import INK
from ..sheets._shapes import Areas, Lines, Measure, Shape, Text
from ._drawing import CladeMark, TreeDrawing

# In multiples of the size of the text.
STRIP, _STRIP_GAP, _CLADE_GAP, _BEFORE_NAME = 1.15, 0.2, 0.55, 0.45
_RADIANS_A_STEP = 0.05
_SHADES = "#2288ff", "#bb8800", "#cc6666", "#116655", "#9955cc"
_SHADE_OPACITY = 0.14


class Rim(NamedTuple):
    """A place is a slot among the leaves, and an offset: its x, or its distance from the centre.

    `origin` is the centre of a round tree. Otherwise its y is that of slot 0. `pitch` is the
    distance from one label to the next.
    """

    is_round: bool
    origin: Floats
    pitch: float
    slots: int

    def angles(self, slots: Floats) -> Floats:
        return 2 * np.pi * (slots + 0.5) / self.slots - np.pi / 2 if self.is_round else 0 * slots

    def points(self, slots: Floats, offset: float) -> Floats:
        """For slots of any shape."""
        if self.is_round:
            outwards = directions(self.angles(slots).ravel()).reshape(*slots.shape, 2)
            return self.origin + offset * outwards
        return np.stack([np.full(slots.shape, offset), self.origin[1] + self.pitch * slots], -1)

    def spread(self, starts: Floats, width: float) -> Floats:
        """For each start, enough slots up to `width` further to follow the curve."""
        steps = int(2 * np.pi * width / self.slots / _RADIANS_A_STEP) if self.is_round else 0
        return starts[:, np.newaxis] + np.linspace(0, width, 2 + steps)

    def bands(self, starts: Floats, width: float, inner: float, outer: float) -> Floats:
        slots = self.spread(starts, width)
        return np.concatenate([self.points(slots, inner), self.points(slots[:, ::-1], outer)], 1)


@dataclass
class RimPlan:
    """How thick each part is, for text of this size and labels this far apart.

    With `is_tight`, every name runs along the circle of a round tree, even past its clade."""

    drawing: TreeDrawing
    measure: Measure
    size: float
    pitch: float
    is_tight: bool = False

    def __post_init__(self) -> None:
        clades = self.drawing.clades
        self._lengths = [self.size * self.measure(clade.label) for clade in clades]
        # A name runs along its bracket if it fits. In rows, that is all or none of one level.
        is_round = self.drawing.layout.kind != "rectangular"
        longest = self.pitch * len(self.drawing.labels) / 8 if is_round else math.inf
        self._runs_along = [
            (is_round and self.is_tight)
            or length <= min(self.pitch * (clade.last - clade.first + 0.8), longest)
            for clade, length in zip(clades, self._lengths, strict=True)
        ]
        self._levels = []
        for level in range(1 + max((clade.level for clade in clades), default=-1)):
            own = [number for number, clade in enumerate(clades) if clade.level == level]
            if not (is_round or all(self._runs_along[number] for number in own)):
                for number in own:
                    self._runs_along[number] = False
            widest = max(self.size if self._runs_along[n] else self._lengths[n] for n in own)
            self._levels.append(self.size * (_CLADE_GAP + _BEFORE_NAME + 0.3) + widest)

    @property
    def of_strips(self) -> float:
        strips = len(self.drawing.strips)
        return self.size * (strips * (STRIP + _STRIP_GAP) + 0.3 * bool(strips))

    @property
    def thickness(self) -> float:
        return self.of_strips + sum(self._levels)

    def strip_starts(self, start: float) -> list[float]:
        step = self.size * (STRIP + _STRIP_GAP)
        return [start + 0.5 * self.size + step * n for n in range(len(self.drawing.strips))]

    def strips(self, rim: Rim, start: float, slots: Int64s, step: int = 1) -> list[Shape]:
        """Each of `slots` stands for `step` leaves."""
        shapes: list[Shape] = []
        for strip, inner in zip(self.drawing.strips, self.strip_starts(start), strict=True):
            starts = np.minimum(slots, rim.slots - step) - 0.5
            cells = rim.bands(starts, step, inner, inner + STRIP * self.size)
            by_colour: dict[str | None, list[int]] = {}
            for number, slot in enumerate(slots.tolist()):
                by_colour.setdefault(strip.colours[slot], []).append(number)
            shapes += [Areas(cells[own], colour) for colour, own in by_colour.items() if colour]
        return shapes

    def shades(self, rim: Rim, start: float, offsets: Floats) -> list[Shape]:
        """The boxes, which go under the tree. `offsets` has that of each node."""
        shapes: list[Shape] = []
        boxes = sorted((own for own in self.drawing.clades if own.look == "box"), key=_in_order)
        for number, clade in enumerate(boxes):
            parent = max(0, self.drawing.layout.parents[clade.node])
            inner = max(
                (offsets[clade.node] + offsets[parent]) / 2, offsets[clade.node] - self.size
            )
            outer = start + self.of_strips + sum(self._levels[: clade.level + 1])
            span = np.array([clade.first - 0.48]), clade.last - clade.first + 0.96
            colour = clade.colour or _SHADES[number % len(_SHADES)]
            shapes.append(Areas(rim.bands(*span, inner, outer), colour, _SHADE_OPACITY))
        return shapes

    def names(self, rim: Rim, start: float, line_width: float) -> list[Shape]:
        shapes: list[Shape] = []
        for clade, length, runs_along in zip(
            self.drawing.clades, self._lengths, self._runs_along, strict=True
        ):
            offset = (
                start + self.of_strips + sum(self._levels[: clade.level]) + _CLADE_GAP * self.size
            )
            colour = clade.colour or INK
            if clade.look == "bracket":
                slots = rim.spread(np.array([clade.first - 0.3]), clade.last - clade.first + 0.6)[0]
                ticks = rim.points(slots[[0, -1]], offset - 0.3 * self.size)
                bracket = np.vstack([ticks[0], rim.points(slots, offset), ticks[1]])
                shapes.append(Lines([bracket], colour, line_width))
            middle, offset = (
                np.array([(clade.first + clade.last) / 2]),
                offset + _BEFORE_NAME * self.size,
            )
            at, angle = rim.points(middle, offset)[0], float(rim.angles(middle)[0])
            if runs_along:
                angle -= np.pi / 2 - 1e-9
                centre = rim.points(middle, offset + self.size / 2)[0]
                at = centre - length / 2 * np.array([math.cos(angle), math.sin(angle)])
            shapes.append(Text.outwards(at, angle, clade.label, self.size, length, colour))
        return shapes


def _in_order(clade: CladeMark) -> tuple[int, int]:
    return clade.first, -clade.last
