"""What the two pictures of a script share: its operations as arrays, and the chosen one."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor

from transdist._arrays import Floats, Int64s
from transdist._errors import count
from transdist.factors._table import DIAGONAL, END, START
from transdist.figures._drawing import round_length
from transdist.figures._palette import IN_ORDER, MOVED
from transdist.projects._pair import Explanation
from transdist.scripts._script import Copy, Insert

from ._canvas import Canvas
from ._theme import colours, ink
from ._widgets import plain_tip

_MOST_SHAPES = 3000  # in one frame; the longest are drawn, and zooming in shows the others


class PairCanvas(Canvas):
    """`spans` and `factors` have rows of (source, target, length); an insertion's source is -1."""

    chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.explanation: Explanation | None = None
        self.spans: Int64s = np.zeros((0, 3), np.int64)
        self.factors = self.spans
        self.lengths = np.ones(2)
        self.current = -1

    def show_explanation(self, explanation: Explanation | None) -> None:
        self.explanation, self.current = explanation, -1
        if explanation:
            steps, found = explanation.script.operations, explanation.factors.astype(np.int64)
            self.spans = np.array([(getattr(s, "source", -1), s.target, s.length) for s in steps])
            start, end, diagonal = found[:, START], found[:, END], found[:, DIAGONAL]
            self.factors = np.column_stack([start + diagonal, start, end - start])
            self.lengths = np.array(
                [len(explanation.question.source), len(explanation.question.target)]
            )
        self.fit()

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
    if isinstance(explanation.script.operations[operation], Insert):
        return QColor(colours().muted)
    return ink(IN_ORDER if explanation.in_order[operation] else MOVED)


def longest(lengths: Int64s, wanted: np.ndarray) -> list[int]:
    rows = np.flatnonzero(wanted)
    if len(rows) > _MOST_SHAPES:
        rows = np.sort(rows[np.argpartition(-lengths[rows], _MOST_SHAPES)[:_MOST_SHAPES]])
    return [int(row) for row in rows]


def ticks(low: float, high: float, pixels_a_base: float) -> range:
    """Round positions, counted from 1, with room for their numbers."""
    step = max(1, int(round_length(150 / pixels_a_base)))
    return range(max(step, int(low // step + 1) * step), int(high) + 1, step)


def span_text(start: int, length: int) -> str:
    return f"{start + 1:,}\N{EN DASH}{start + length:,}" if length > 1 else f"{start + 1:,}"


def describe(step: Copy | Insert) -> str:
    bases, place = count(step.length, "base"), span_text(step.target, step.length)
    if isinstance(step, Copy):
        what = f"Copy {bases} from {span_text(step.source, step.length)} to {place}"
    else:
        what = f"Insert {bases} at {place}"
    return f"{what}, for {count(step.bits, 'bit')}"
