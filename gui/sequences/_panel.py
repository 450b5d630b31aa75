"""The sequence table with its filter, beside the results."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QWidget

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
from ._model import GC, GROUP, LENGTH, NAME, NOTES, UNSORTED, SequenceModel

# All widths are in pixels.
# A column is shown only if this much is spare, once the names, lengths and notes have their room.
_MIN_SPARE_FOR_LENGTH = -20  # the names can give up this much of their padding
_MIN_SPARE_FOR_GC = 55
_MIN_SPARE_FOR_GROUPS = 155
_MIN_PANEL_FOR_GROUPS = 470  # the whole panel must also be this wide
_NAME_PADDING = 52  # a name's tick box and margins, and the scroll bar
_GROUP_ICON = 22

_NAMES_MEASURED = 20  # only this many of the longest names are measured in pixels


class SequencePanel(QWidget):
    """The table of sequences, under a filter and a menu. Its selection is the window's.

    `add` is the action that adds sequences.
    """

    def __init__(
        self,
        document: Document,
        analysis: AnalysisActions,
        commands: SequenceCommands,
        add: QAction,
        context_menu: QMenu,
    ) -> None:
        super().__init__()
        self._document = document
        self._analysis = analysis
        self._commands = commands
        self._is_following = False  # true while the code, and not the user, changes the selection
        self._names_width = 0
        self._length_width = 0  # kept here, since Qt gives 0 for a hidden column
        self.model = SequenceModel()
        table = _sortable_table(self.model)
        self.table = table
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
            shortcut_action = action(table, "", command.trigger)
            shortcut_action.setShortcuts(keys)
            shortcut_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            table.addAction(shortcut_action)

        document.replaced.connect(self._reset_view)
        document.changed.connect(self.show_project)
        document.selection_changed.connect(self._reveal_selection)

    def show_project(self) -> None:
        project = self._document.project
        self.model.show_project(project)
        self._count.setText(f"{len(project.included):,} of {len(project.records):,}")
        self._measure_columns()
        self._fit_columns()

    def _measure_columns(self) -> None:
        """Make each column as wide as its longest text, and find what the names would need."""
        project = self._document.project
        all_notes = (", ".join(self.model.notes(name)) for name in project.by_name)
        longest_notes = max(all_notes, key=len, default="")
        greatest_length = max(map(len, project.records), default=0)
        length_texts = ["Length  ", f"{greatest_length:,}"]
        if project.has_only_orders:
            length_texts.append("10,000 genes")
        self.table.setColumnHidden(NOTES, not longest_notes)
        self.table.setColumnHidden(LENGTH, False)
        fit_column(self.table, LENGTH, max(length_texts, key=len))
        self._length_width = self.table.columnWidth(LENGTH)
        fit_column(self.table, GC, "GC %  ")
        if longest_notes:
            fit_column(self.table, NOTES, max("Notes", longest_notes, key=len))

        longest_names = sorted(map(self.model.shown, project.by_name), key=len)[-_NAMES_MEASURED:]
        widest = max(map(self.table.fontMetrics().horizontalAdvance, longest_names), default=0)
        self._names_width = widest + _NAME_PADDING
        if project.groups:
            self._names_width += _GROUP_ICON

    def wanted_width(self) -> int:
        """Return the width that shows the whole of each name, with its length and its notes."""
        return self._names_width + self._length_width + self.table.columnWidth(NOTES)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Hide the columns for which there is no room. In a narrow panel, the names come first."""
        spare = self.width() - self.wanted_width()
        has_gc = spare >= _MIN_SPARE_FOR_GC and not self._document.project.has_proteins
        has_groups = spare >= _MIN_SPARE_FOR_GROUPS and self.width() >= _MIN_PANEL_FOR_GROUPS
        self.table.setColumnHidden(LENGTH, spare < _MIN_SPARE_FOR_LENGTH)
        self.table.setColumnHidden(GC, not has_gc)
        self.table.setColumnHidden(GROUP, not has_groups)

    def _reset_view(self) -> None:
        self.filter.clear()
        self.table.sortByColumn(UNSORTED, Qt.SortOrder.AscendingOrder)
        self.table.scrollToTop()

    def _tick(self, name: str, included: bool) -> None:
        """Include or exclude a sequence, or all the selected ones if it is among them."""
        selection = self._document.selection
        self._analysis.include(selection if name in selection else [name], included)

    def _edit(self, name: str, column: int, text: str) -> None:
        if column == NAME:
            self._commands.rename_to(name, text)
        else:
            self._commands.put_in_group([name], text)

    def _selected_names(self) -> list[str]:
        spans = self.table.selectionModel().selection().toList()
        names = []
        for span in spans:
            names += self.model.items[span.top() : span.bottom() + 1]
        return names

    def _share_selection(self) -> None:
        """Make the rows that the user selected the window's selection."""
        if not self._is_following:
            self._document.select(self._selected_names())

    def _follow_selection(self) -> list[int]:
        """Select the rows of the sequences that are selected in the window.

        Return those rows, or an empty list if the table's selection did not have to change.
        """
        wanted = set(self._document.selection)
        rows = [number for number, name in enumerate(self.model.items) if name in wanted]
        if {self.model.items[number] for number in rows} == set(self._selected_names()):
            return []
        spans = QItemSelection()
        for first, last in _consecutive_runs(rows):
            spans.select(self.model.index(first, 0), self.model.index(last, GROUP))
        self._is_following = True
        self.table.selectionModel().select(spans, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_following = False
        return rows

    def _reveal_selection(self) -> None:
        """Follow a selection that was made elsewhere, and scroll to its first row."""
        if rows := self._follow_selection():
            self.table.scrollTo(self.model.index(rows[0], 0))


def _sortable_table(model: SequenceModel) -> QTableView:
    table = list_view(model, "Sequences")
    table.setTextElideMode(Qt.TextElideMode.ElideRight)
    table.setEditTriggers(table.EditTrigger.DoubleClicked)
    table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    header = table.horizontalHeader()
    header.setSortIndicator(UNSORTED, Qt.SortOrder.AscendingOrder)
    header.setSortIndicatorClearable(True)
    header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
    table.setSortingEnabled(True)
    return table


def _consecutive_runs(rows: list[int]) -> list[tuple[int, int]]:
    """Return the first and the last of each run of neighbours among these ascending rows."""
    present = set(rows)
    firsts = [number for number in rows if number - 1 not in present]
    lasts = [number for number in rows if number + 1 not in present]
    return list(zip(firsts, lasts, strict=True))
