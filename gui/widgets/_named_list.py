"""A table of sequences or samples, in which one row is chosen for its page to show in detail."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableView

from .._document import Document
from ._table_model import ListModel, set_up_list

_ROWS_MEASURED = 100  # for the width of a column; measuring all would be slow
_WIDEST_COLUMN = 260  # pixels
_COLUMN_PADDING = 12  # pixels


class NamedList(QTableView):
    """A table whose chosen row is kept in step with the sequence selected in the window.

    The signal `chosen` gives that row's item. `name_of` returns the name of an item's sequence.
    """

    chosen = Signal(object)

    def __init__(
        self, document: Document, model: ListModel, title: str, name_of: Callable[[Any], str]
    ) -> None:
        super().__init__()
        self._document = document
        self._model = model
        self._name_of = name_of
        self._row = 0
        self._is_following = False  # true while the code, and not the user, changes the row
        set_up_list(self, model, title)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        self.selectionModel().currentRowChanged.connect(self._share_selection)
        document.selection_changed.connect(self._follow_selection)

    @property
    def item(self) -> Any:
        """The item of the chosen row, or None if there are no rows."""
        items = self._model.items
        return items[min(self._row, len(items) - 1)] if items else None

    def show_items(self, items: Sequence[Any]) -> None:
        """Replace the rows. The chosen name stays chosen, if it is still there."""
        model = self._model
        names = list(map(self._name_of, items))
        if self.item is not None and self._name_of(self.item) in names:
            self._row = names.index(self._name_of(self.item))
        elif len(items) != len(model.items):
            self._row = 0
        if len(items) != len(model.items):
            model.show(list(items))
        elif items:  # no reset, so that the table stays where it is scrolled to
            model.items = list(items)
            last_cell = model.index(len(items) - 1, model.columnCount() - 1)
            model.dataChanged.emit(model.index(0, 0), last_cell)
        for column in range(model.columnCount() - 1):  # the last takes what is left
            self.resizeColumnToContents(column)
            width = self.columnWidth(column) + _COLUMN_PADDING
            self.setColumnWidth(column, min(width, _WIDEST_COLUMN))
        self._follow_selection()

    def _follow_selection(self) -> None:
        """Choose the row of the first sequence that is selected in the window, if it has one."""
        if not self.isVisible():
            return
        names = list(map(self._name_of, self._model.items))
        selection = self._document.selection
        if selection and selection[0] in names:
            self._row = names.index(selection[0])
        self._is_following = True
        self.selectRow(self._row)
        self._is_following = False
        self.chosen.emit(self.item)

    def _share_selection(self) -> None:
        """Make the row that the user chose the window's selection."""
        if not self._is_following and self.currentIndex().isValid():
            self._row = self.currentIndex().row()
            name = self._name_of(self.item)
            if name in self._document.project.names:
                self._document.select([name])
            else:
                self._document.select([])
            self.chosen.emit(self.item)
