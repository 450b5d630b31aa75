"""The operations of a script, and the three graphs side by side."""

from typing import Any

from PySide6.QtGui import QColor

from transdist.projects._pair import Explanation
from transdist.scripts._script import Copy

from ._pair_canvas import colour_of, span_text
from ._table_model import ListModel, Role
from ._theme import colours
from ._widgets import dot, plain_tip, sentence

_GRAPHS = {
    "full": "Every stretch of every match may be copied, so this is the true minimum.",
    "compact": "Only whole matches are tried. It is far smaller, and almost always as light.",
    "valid": "Whatever can be copied must be, even where inserting would be cheaper.",
}


class OperationModel(ListModel):
    COLUMNS = (
        ("Step", "A copy takes bases from the source; an insertion spells them out", False),
        ("Target", "The positions written, counted from 1", True),
        ("Source", "The positions copied", True),
        ("Bases", "How many bases it writes", True),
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
        if role != Role.DisplayRole:
            return None
        return (
            "copy" if isinstance(step, Copy) else "insert",
            span_text(step.target, step.length),
            span_text(step.source, step.length) if isinstance(step, Copy) else "",
            f"{step.length:,}",
            f"{step.bits:,}",
        )[column]


class GraphModel(ListModel):
    """An item is a graph's name with its sizes, or with the reason why it has none."""

    COLUMNS = (
        ("Graph", "Which scripts are searched", False),
        ("Bits", "The weight of the lightest script in it", True),
        ("Nodes", "The copies that it considers, with a start and an end", True),
        ("Arcs", "The ways from one copy to the next", True),
    )

    def cell(self, item: tuple[str, Any], column: int, role: int) -> Any:
        name, sizes = item
        is_refused = isinstance(sizes, str)
        if role == Role.ToolTipRole:
            return plain_tip(_GRAPHS[name], sentence(sizes) if is_refused else "")
        if role == Role.ForegroundRole and is_refused:
            return QColor(colours().muted)
        if role != Role.DisplayRole:
            return None
        return name if column == 0 else "too large" if is_refused else f"{sizes[column - 1]:,}"
