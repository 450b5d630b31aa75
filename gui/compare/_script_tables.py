"""The two tables of the Compare tab: a script's operations, and the sizes of three graphs.

A script is a lightest path through a graph of copies. The graphs differ in the copies they allow.
"""

from typing import Any, NamedTuple

from PySide6.QtGui import QColor

from transdist.io.reports._script import kind_of
from transdist.projects.tasks._pair import Explanation
from transdist.scripts._script import Copy, Insert

from .._theme import colours
from ..widgets._basic import plain_tip, sentence
from ..widgets._pair_canvas import colour_of, describe, span_text
from ..widgets._symbols import dot
from ..widgets._table_model import ListModel, Role, TableColumn

MUTATIONS_COLUMN = 4
# A graph's bits, nodes and arcs, or the reason why it refuses the pair.
GraphSizes = tuple[int, int, int] | str


class _GraphText(NamedTuple):
    may_copy: str
    tip: str


_GRAPH_TEXTS = {
    "full": _GraphText(
        "any stretch", "Every stretch of every match may be copied: the true minimum."
    ),
    "compact": _GraphText(
        "whole matches", "It is far smaller, and its script almost always as light."
    ),
    "valid": _GraphText(
        "all that it can", "Whatever can be copied is, even where inserting is cheaper."
    ),
}


class OperationModel(ListModel):
    """A row for each operation of a script. An item is the operation's index."""

    COLUMNS = (
        TableColumn("Step", "A copy takes bases from the source; an insertion spells them out"),
        TableColumn("Target", "The positions written, counted from 1", is_number=True),
        TableColumn("Source", "The positions copied", is_number=True),
        TableColumn("Bases", "How many bases it writes", is_number=True),
        TableColumn("Mutations", "The changes inside a copy", is_number=True),
        TableColumn("Bits", "What it costs. Spelling out a base takes 2 bits.", is_number=True),
    )

    def show_explanation(self, explanation: Explanation) -> None:
        self._explanation = explanation
        self.show(list(range(len(explanation.script.operations))))

    def cell(self, index: int, column: int, role: int) -> Any:
        operation = self._explanation.script.operations[index]
        if role == Role.DecorationRole and column == 0:
            return dot(colour_of(self._explanation, index))
        if role == Role.ToolTipRole:
            return plain_tip(describe(operation))
        if role == Role.DisplayRole:
            return _operation_cells(operation)[column]
        return None


def _operation_cells(operation: Copy | Insert) -> list[str]:
    source = ""
    mutations = ""
    if isinstance(operation, Copy):
        source = span_text(operation.source, operation.source_length)
        mutations = f"{len(operation.mutations):,}"
    target = span_text(operation.target, operation.length)
    return [
        kind_of(operation),
        target,
        source,
        f"{operation.length:,}",
        mutations,
        f"{operation.bits:,}",
    ]


class GraphModel(ListModel):
    """A row for each graph. An item is the graph's name with its `GraphSizes`."""

    COLUMNS = (
        TableColumn("Graph", "Which scripts are searched"),
        TableColumn("Copies", "What its scripts may copy"),
        TableColumn("Bits", "The weight of the lightest script in it", is_number=True),
        TableColumn(
            "Nodes", "The copies that it considers, with a start and an end", is_number=True
        ),
        TableColumn("Arcs", "The ways from one copy to the next", is_number=True),
    )

    def cell(self, item: tuple[str, GraphSizes], column: int, role: int) -> Any:
        name, sizes = item
        if role == Role.ToolTipRole:
            refusal = sentence(sizes) if isinstance(sizes, str) else ""
            return plain_tip(_GRAPH_TEXTS[name].tip, refusal)
        if role == Role.ForegroundRole and isinstance(sizes, str):
            return QColor(colours().muted)
        if role == Role.DisplayRole:
            return _graph_cells(name, sizes)[column]
        return None


def _graph_cells(name: str, sizes: GraphSizes) -> list[str]:
    numbers = ["too large"] * 3 if isinstance(sizes, str) else [f"{size:,}" for size in sizes]
    return [name, _GRAPH_TEXTS[name].may_copy, *numbers]
