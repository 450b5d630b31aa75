"""What the two pictures of a script share: its operations as arrays, and the chosen one."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor

from transdist._core.arrays import Flags, Floats, Int64s
from transdist._core.errors import count
from transdist.figures.plots._bundles import are_bundled, bundled
from transdist.figures.plots._copies import Line, copies_of, line_of, mutation_lines
from transdist.figures.tree._drawing import round_length
from transdist.projects.tasks._pair import Explanation
from transdist.scripts._script import Copy, Insert

from .._theme import colours, ink
from ._basic import plain_tip
from ._canvas import Canvas

SOURCE, TARGET = range(2)
_MAX_SHAPES = 3000  # in one frame; the longest are drawn, and zooming in shows the others


class Drawn(NamedTuple):
    line: Int64s
    colour: QColor
    operation: int | None  # none for a bundle


class PairCanvas(Canvas):
    """`lines`, `factors` and `mutations` are `[row, its two ends, (source, target)]`.

    `lines` has a row for each operation; an insertion's source is -1.
    """

    chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.explanation: Explanation | None = None
        self.lines: Int64s = np.zeros((0, 2, 2), np.int64)
        self.factors = self.mutations = self.lines
        self._kinds: Int64s = np.zeros(0, np.int64)
        self.lengths = np.ones(2)
        self.current = -1

    def show_explanation(self, explanation: Explanation | None) -> None:
        self.explanation, self.current = explanation, -1
        if explanation:
            self.lines = np.array([_line_of(step) for step in explanation.script.operations])
            self.factors = explanation.factors
            self._kinds = np.unique([str(c) for c in explanation.colours], return_inverse=True)[1]
            changes = [mutation_lines(copy) for copy in copies_of(explanation.script)]
            self.mutations = np.array(list(chain(*changes)), np.int64).reshape(-1, 2, 2)
            self.lengths = np.array(
                [len(explanation.request.source), len(explanation.request.target)]
            )
        self.fit()

    @property
    def is_copy(self) -> Flags:
        return self.lines[:, 0, SOURCE] >= 0

    def copies_to_draw(self, in_view: Flags, pixels_a_base: float) -> Iterator[Drawn]:
        """Very many are bundled. The chosen one then comes again, on top."""
        assert self.explanation
        rows = np.flatnonzero(self.is_copy & in_view)
        lines, first = bundled(self.lines[rows], self._kinds[rows], 1 / pixels_a_base)
        are_many = are_bundled(len(rows), 1 / pixels_a_base)
        for shown in longest(lines, np.ones(len(lines), bool)):
            row = int(rows[first[shown]])
            yield Drawn(lines[shown], colour_of(self.explanation, row), None if are_many else row)
        if are_many and self.current in rows:
            yield Drawn(
                self.lines[self.current], colour_of(self.explanation, self.current), self.current
            )

    def operation_at(self, at: Floats) -> int | None:
        raise NotImplementedError

    def middle_of(self, operation: int) -> Floats:
        raise NotImplementedError

    def choose(self, operation: int) -> None:
        self.current = operation
        if operation >= 0:
            self.bring_into_view(self.middle_of(operation))
        self.viewport().update()

    def clicked(self, at: Floats, adding: bool) -> None:
        operation = self.operation_at(at)
        self.chosen.emit(-1 if operation is None else operation)

    def tip_at(self, at: Floats) -> str:
        if not self.explanation or (operation := self.operation_at(at)) is None:
            return ""
        return plain_tip(describe(self.explanation.script.operations[operation]))


def colour_of(explanation: Explanation, operation: int) -> QColor:
    colour = explanation.colours[operation]
    return QColor(colours().muted) if colour is None else ink(colour)


def _line_of(step: Copy | Insert) -> Line:
    if isinstance(step, Copy):
        return line_of(step)
    return (-1, step.target), (-1, step.target + step.length)


def lengths_of(lines: Int64s) -> Int64s:
    lengths: Int64s = np.abs(lines[:, 1, TARGET] - lines[:, 0, TARGET])
    return lengths


def longest(lines: Int64s, wanted: Flags) -> list[int]:
    rows, lengths = np.flatnonzero(wanted), lengths_of(lines)
    if len(rows) > _MAX_SHAPES:
        rows = np.sort(rows[np.argpartition(-lengths[rows], _MAX_SHAPES)[:_MAX_SHAPES]])
    return [int(row) for row in rows]


def ticks(low: float, high: float, pixels_a_base: float) -> range:
    """Round positions, counted from 1, with room for their numbers."""
    room = max(150, 24 * len(f"{int(high):,}"))  # a round length may be under half of it
    step = max(1, int(round_length(room / pixels_a_base)))
    return range(max(step, int(low // step + 1) * step), int(high) + 1, step)


def span_text(start: int, length: int) -> str:
    return f"{start + 1:,}\N{EN DASH}{start + length:,}" if length > 1 else f"{start + 1:,}"


def describe(step: Copy | Insert) -> str:
    bases, place = count(step.length, "base"), span_text(step.target, step.length)
    if isinstance(step, Copy):
        what = f"Copy {bases} from {span_text(step.source, step.source_length)} to {place}"
        if step.strand == "-":
            what += ", inverted"
        if step.mutations:
            what += f", with {count(len(step.mutations), 'mutation')}"
    else:
        what = f"Insert {bases} at {place}"
    return f"{what}, for {count(step.bits, 'bit')}"
