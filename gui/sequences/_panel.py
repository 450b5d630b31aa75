"""The sequence table with its filter, beside the results."""

from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QWidget

from .._document import Document
from .._keys import remove_keys, rename_keys
from ..actions._analysis import AnalysisActions
from ..actions._sequences import SequenceCommands
from ..widgets._basic import (
    STRETCH,
    SearchBox,
    action,
    column,
    label,
    menu_button,
    row,
    tool_button,
)
from ..widgets._table_model import fit_column, list_view
from ._model import GC, GROUP, LENGTH, NAME, NOTES, SequenceModel

_WIDTH_FOR_GC, _WIDTH_FOR_GROUPS, _WIDE = 55, 155, 470
_BESIDE_A_NAME = 52  # its tick box, its margins and the scroll bar


class SequencePanel(QWidget):
    def __init__(
        self,
        document: Document,
        analysis: AnalysisActions,
        commands: SequenceCommands,
        add: QAction,
        context_menu: QMenu,
    ) -> None:
        super().__init__()
        self._document, self._analysis, self._commands = document, analysis, commands
        self._is_following, self._of_names, self._of_length = False, 0, 0
        self.model = SequenceModel()
        self.table = table = list_view(self.model, "Sequences")
        table.setTextElideMode(Qt.TextElideMode.ElideRight)
        table.setEditTriggers(table.EditTrigger.DoubleClicked)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header = table.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        table.setSortingEnabled(True)
        self.filter = SearchBox("Filter by name, group or note")
        self._count = label(role="muted")

        more = menu_button("", "more", "What can be done with the sequences", context_menu)
        more.setObjectName("more")
        top = row(label("Sequences", "heading"), 2, self._count, STRETCH, tool_button(add), more)
        self.setLayout(column(column(top, self.filter, margins=(10, 6), gap=6), table))
        self.setMinimumWidth(250)

        self.filter.textChanged.connect(self.model.set_filter)
        self.model.ticked.connect(self._tick)
        # Queued, because the edit changes the table whose editor is still closing.
        self.model.edited.connect(self._edit, Qt.ConnectionType.QueuedConnection)
        self.model.modelReset.connect(self._follow_selection)
        self.model.dataChanged.connect(self._follow_selection)
        table.selectionModel().selectionChanged.connect(self._share_selection)
        table.customContextMenuRequested.connect(
            lambda at: context_menu.popup(table.viewport().mapToGlobal(at))
        )
        for command, keys in ((commands.remove, remove_keys()), (commands.rename, rename_keys())):
            by_key = action(table, "", command.trigger)
            by_key.setShortcuts(keys)
            by_key.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            table.addAction(by_key)

        document.replaced.connect(self._start_afresh)
        document.changed.connect(self.show_project)
        document.selection_changed.connect(self._reveal_selection)

    def show_project(self) -> None:
        project = self._document.project
        self.model.show_project(project)
        self._count.setText(f"{len(project.included):,} of {len(project.records):,}")
        notes = max(
            (", ".join(self.model.notes(name)) for name in project.by_name), key=len, default=""
        )
        longest = max(map(len, project.records), default=0)
        of_orders = "10,000 genes" * project.has_only_orders
        self.table.setColumnHidden(NOTES, not notes)
        self.table.setColumnHidden(LENGTH, False)
        fit_column(self.table, LENGTH, max("Length  ", f"{longest:,}", of_orders, key=len))
        self._of_length = self.table.columnWidth(LENGTH)
        fit_column(self.table, GC, "GC %  ")
        if notes:
            fit_column(self.table, NOTES, max("Notes", notes, key=len))
        shown = sorted(map(self.model.shown, project.by_name), key=len)[-20:]
        widest = max(map(self.table.fontMetrics().horizontalAdvance, shown), default=0)
        self._of_names = widest + _BESIDE_A_NAME + 22 * bool(project.groups)
        self._fit_columns()

    def wanted_width(self) -> int:
        """For the whole of each name, with its length and its notes."""
        return self._of_names + self._of_length + self.table.columnWidth(NOTES)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._fit_columns()

    def _fit_columns(self) -> None:
        """In a narrow panel, the names come first."""
        spare = self.width() - self.wanted_width()
        has_gc = spare >= _WIDTH_FOR_GC and not self._document.project.has_proteins
        self.table.setColumnHidden(LENGTH, spare < -20)  # the names' width has that to spare
        self.table.setColumnHidden(GC, not has_gc)
        self.table.setColumnHidden(GROUP, spare < _WIDTH_FOR_GROUPS or self.width() < _WIDE)

    def _start_afresh(self) -> None:
        self.filter.clear()
        self.table.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.table.scrollToTop()

    def _tick(self, name: str, included: bool) -> None:
        selection = self._document.selection
        self._analysis.include(selection if name in selection else [name], included)

    def _edit(self, name: str, column: int, text: str) -> None:
        if column == NAME:
            self._commands.rename_to(name, text)
        else:
            self._commands.put_in_group([name], text)

    def _selected_names(self) -> list[str]:
        spans = self.table.selectionModel().selection().toList()
        return [name for span in spans for name in self.model.items[span.top() : span.bottom() + 1]]

    def _share_selection(self) -> None:
        if not self._is_following:
            self._document.select(self._selected_names())

    def _follow_selection(self) -> list[int]:
        wanted = set(self._document.selection)
        rows = [number for number, name in enumerate(self.model.items) if name in wanted]
        if {self.model.items[number] for number in rows} == set(self._selected_names()):
            return []
        spans = QItemSelection()
        for _, run in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
            numbers = [number for _, number in run]
            spans.select(self.model.index(numbers[0], 0), self.model.index(numbers[-1], GROUP))
        self._is_following = True
        self.table.selectionModel().select(spans, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_following = False
        return rows

    def _reveal_selection(self) -> None:
        if rows := self._follow_selection():
            self.table.scrollTo(self.model.index(rows[0], 0))
