"""The operations of a script, and the three graphs side by side."""

from typing import Any

from PySide6.QtGui import QColor

from transdist.io.reports._script import kind_of
from transdist.projects.tasks._pair import Explanation
from transdist.scripts._script import Copy

from .._theme import colours
from ..widgets._basic import plain_tip, sentence
from ..widgets._pair_canvas import colour_of, describe, span_text
from ..widgets._symbols import dot
from ..widgets._table_model import ListModel, Role

MUTATIONS = 4  # the column
_GRAPHS = {
    "full": ("any stretch", "Every stretch of every match may be copied: the true minimum."),
    "compact": ("whole matches", "It is far smaller, and its script almost always as light."),
    "valid": ("all that it can", "Whatever can be copied is, even where inserting is cheaper."),
}


class OperationModel(ListModel):
    COLUMNS = (
        ("Step", "A copy takes bases from the source; an insertion spells them out", False),
        ("Target", "The positions written, counted from 1", True),
        ("Source", "The positions copied", True),
        ("Bases", "How many bases it writes", True),
        ("Mutations", "The changes inside a copy", True),
        ("Bits", "What it costs. Spelling out a base takes 2 bits.", True),
    )

    def show_explanation(self, explanation: Explanation | None) -> None:
        self._explanation = explanation
        self.show(list(range(len(explanation.script.operations))) if explanation else [])

    def cell(self, operation: int, column: int, role: int) -> Any:
        assert self._explanation
        step = self._explanation.script.operations[operation]
        if role == Role.DecorationRole and column == 0:
            return dot(colour_of(self._explanation, operation))
        if role == Role.ToolTipRole:
            return plain_tip(describe(step))
        if role != Role.DisplayRole:
            return None
        return (
            kind_of(step),
            span_text(step.target, step.length),
            span_text(step.source, step.source_length) if isinstance(step, Copy) else "",
            f"{step.length:,}",
            f"{len(step.mutations):,}" if isinstance(step, Copy) else "",
            f"{step.bits:,}",
        )[column]


class GraphModel(ListModel):
    """An item is a graph's name with its sizes, or with the reason why it has none."""

    COLUMNS = (
        ("Graph", "Which scripts are searched", False),
        ("Copies", "What its scripts may copy", False),
        ("Bits", "The weight of the lightest script in it", True),
        ("Nodes", "The copies that it considers, with a start and an end", True),
        ("Arcs", "The ways from one copy to the next", True),
    )

    def cell(self, item: tuple[str, Any], column: int, role: int) -> Any:
        name, sizes = item
        is_refused = isinstance(sizes, str)
        if role == Role.ToolTipRole:
            return plain_tip(_GRAPHS[name][1], sentence(sizes) if is_refused else "")
        if role == Role.ForegroundRole and is_refused:
            return QColor(colours().muted)
        if role != Role.DisplayRole:
            return None
        if column < 2:
            return (name, _GRAPHS[name][0])[column]
        return "too large" if is_refused else f"{sizes[column - 2]:,}"
