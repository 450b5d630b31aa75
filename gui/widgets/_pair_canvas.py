"""The base class of the ribbon picture and the dot plot, which both show a pair's script.

A script is the list of copies and insertions that builds the target sequence from the source.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor

from transdist._core.arrays import Flags, Floats, Int64s
from transdist._core.errors import count
from transdist.figures._scale_bars import round_length
from transdist.figures.plots._bundles import are_bundled, bundled
from transdist.figures.plots._copies import Line, copies_of, line_of, mutation_lines
from transdist.projects.tasks._pair import Explanation
from transdist.scripts._script import Copy, Insert

from .._theme import colours, ink
from ._basic import plain_tip
from ._canvas import Canvas

# The last index of an array of lines.
SOURCE = 0
TARGET = 1
_MAX_SHAPES = 3000  # in one frame; the longest are drawn, and zooming in shows the others


class DrawnCopy(NamedTuple):
    """A copy to draw, or a bundle: neighbouring copies that are drawn as one."""

    line: Int64s
    colour: QColor
    operation: int | None  # None for a bundle


class PairCanvas(Canvas):
    """A picture of a script, in which one operation can be chosen.

    `lines`, `factors` and `mutations` hold line segments as in a dot plot, with the shape
    `[segment, its two ends, (source position, target position)]`. `lines` has one for each
    operation, and an insertion's source position is -1. `factors` are the stretches that the two
    sequences share.
    """

    chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.explanation: Explanation | None = None
        self.lines: Int64s = np.zeros((0, 2, 2), np.int64)
        self.factors = self.lines
        self.mutations = self.lines
        self._colour_indices: Int64s = np.zeros(0, np.int64)  # only like colours are bundled
        self.lengths = np.ones(2)  # of the source and the target
        self.current = -1  # the chosen operation, or -1

    def show_explanation(self, explanation: Explanation | None) -> None:
        self.explanation = explanation
        self.current = -1
        if explanation:
            script = explanation.script
            request = explanation.request
            self.lines = np.array([_line_of(operation) for operation in script.operations])
            self.factors = explanation.factors
            colour_names = [str(colour) for colour in explanation.colours]
            _, self._colour_indices = np.unique(colour_names, return_inverse=True)
            mutations = chain.from_iterable(map(mutation_lines, copies_of(script)))
            self.mutations = np.array(list(mutations), np.int64).reshape(-1, 2, 2)
            self.lengths = np.array([len(request.source), len(request.target)])
        self.fit()

    @property
    def is_copy(self) -> Flags:
        return self.lines[:, 0, SOURCE] >= 0

    def copies_to_draw(self, in_view: Flags, pixels_per_base: float) -> Iterator[DrawnCopy]:
        """Yield the copies in view. Very many are bundled, and the chosen one then comes on top."""
        assert self.explanation
        rows = np.flatnonzero(self.is_copy & in_view)
        bases_per_pixel = 1 / pixels_per_base
        lines, first_members = bundled(
            self.lines[rows], self._colour_indices[rows], bases_per_pixel
        )
        is_bundled = are_bundled(len(rows), bases_per_pixel)
        for index in longest(lines, np.ones(len(lines), bool)):
            row = int(rows[first_members[index]])
            colour = colour_of(self.explanation, row)
            yield DrawnCopy(lines[index], colour, None if is_bundled else row)
        if is_bundled and self.current in rows:
            colour = colour_of(self.explanation, self.current)
            yield DrawnCopy(self.lines[self.current], colour, self.current)

    def operation_at(self, at: Floats) -> int | None:
        """Return the index of the operation that is drawn at this pixel, if any is."""
        raise NotImplementedError

    def middle_of(self, operation: int) -> Floats:
        """Return the point of the model at the middle of an operation."""
        raise NotImplementedError

    def choose(self, operation: int) -> None:
        """Mark an operation and scroll to it, or mark none with -1."""
        self.current = operation
        if operation >= 0:
            self.bring_into_view(self.middle_of(operation))
        self.viewport().update()

    def clicked(self, at: Floats, adding: bool) -> None:
        operation = self.operation_at(at)
        self.chosen.emit(-1 if operation is None else operation)

    def tip_at(self, at: Floats) -> str:
        if not self.explanation:
            return ""
        operation = self.operation_at(at)
        if operation is None:
            return ""
        return plain_tip(describe(self.explanation.script.operations[operation]))


def colour_of(explanation: Explanation, operation: int) -> QColor:
    colour = explanation.colours[operation]
    return QColor(colours().muted) if colour is None else ink(colour)


def _line_of(step: Copy | Insert) -> Line:
    if isinstance(step, Copy):
        return line_of(step)
    return (-1, step.target), (-1, step.target + step.length)


def target_lengths(lines: Int64s) -> Int64s:
    """Return how many bases of the target each line spans."""
    lengths: Int64s = np.abs(lines[:, 1, TARGET] - lines[:, 0, TARGET])
    return lengths


def longest(lines: Int64s, wanted: Flags) -> list[int]:
    """Return the indices of the wanted lines, or of the longest if there are too many to draw."""
    rows = np.flatnonzero(wanted)
    lengths = target_lengths(lines)
    if len(rows) > _MAX_SHAPES:
        rows = np.sort(rows[np.argpartition(-lengths[rows], _MAX_SHAPES)[:_MAX_SHAPES]])
    return [int(row) for row in rows]


def ticks(low: float, high: float, pixels_per_base: float) -> range:
    """Return round positions from `low` to `high`, counted from 1, with room for their numbers."""
    characters = len(f"{int(high):,}")
    # This is ample, because rounding the step down may more than halve it.
    pixels_apart = max(150, 24 * characters)
    step = max(1, int(round_length(pixels_apart / pixels_per_base)))
    first = max(step, int(low // step + 1) * step)
    return range(first, int(high) + 1, step)


def span_text(start: int, length: int) -> str:
    """Return the first and last position of a stretch, counted from 1."""
    return f"{start + 1:,}\N{EN DASH}{start + length:,}" if length > 1 else f"{start + 1:,}"


def describe(step: Copy | Insert) -> str:
    """Return a sentence on what an operation does, and what it costs."""
    bases = count(step.length, "base")
    place = span_text(step.target, step.length)
    if isinstance(step, Copy):
        text = f"Copy {bases} from {span_text(step.source, step.source_length)} to {place}"
        if step.strand == "-":
            text += ", inverted"
        if step.mutations:
            text += f", with {count(len(step.mutations), 'mutation')}"
    else:
        text = f"Insert {bases} at {place}"
    return f"{text}, for {count(step.bits, 'bit')}"
