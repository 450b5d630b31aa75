"""The editable table of each sequence's label and metadata: organism, strain and so on."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from transdist.figures._labels import TYPE_STRAIN, is_type_strain
from transdist.io.sequences._fields import ACCESSION, FIELDS, ORGANISM, STRAIN, TYPE, YES
from transdist.projects._labelling import with_metadata

from .._document import Document
from .._theme import colours
from ..widgets._basic import plain_tip
from ..widgets._table_model import Index, ListModel, Role, TableColumn

LABEL, BOLD, ORGANISM_COLUMN, STRAIN_COLUMN, TYPE_COLUMN, ACCESSION_COLUMN = range(6)
_FIXED_COLUMNS = (
    TableColumn("Label", "What the tree shows"),
    TableColumn("Bold", "Tick your own isolates"),
    TableColumn("Organism", "Double-click a cell to correct it"),
    TableColumn("Strain", "Double-click a cell to correct it"),
    TableColumn("Type strain", "A type strain gets a superscript T"),
    TableColumn("Accession", "Double-click a cell to correct it"),
)
# A column of the metadata with one of these titles is not listed after the fixed ones. One called
# "type" is listed, since it may be about something other than type strains.
_SHOWN_ALREADY = {*FIELDS, TYPE_STRAIN} - {TYPE}
_TICK_BOX_COLUMNS = BOLD, TYPE_COLUMN


class FieldsModel(ListModel):
    """A row for each sequence, with its label and its fields. An edit goes into the project."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._titles: list[str] = []  # the metadata field of each column; "" for Label and Bold
        # It returns the selected rows. The dialog replaces it, since only the view knows them.
        self.selected_rows: Callable[[], list[int]] = list

    def follow_project(self) -> bool:
        """Show the project as it is now. Return whether the set of rows or columns has changed."""
        project = self._document.project
        metadata = project.style.leaves.metadata
        extra_titles = [title for title in metadata if title.casefold() not in _SHOWN_ALREADY]
        titles = ["", "", ORGANISM, STRAIN, TYPE, ACCESSION, *extra_titles]
        if titles == self._titles and project.names == self.items:
            last_cell = self.index(len(self.items) - 1, len(titles) - 1)
            self.dataChanged.emit(self.index(0, 0), last_cell)
            return False
        self.beginResetModel()
        extra_columns = [TableColumn(title, plain_tip(title)) for title in extra_titles]
        self.COLUMNS = (*_FIXED_COLUMNS, *extra_columns)
        self._titles = titles
        self.items = project.names
        self.endResetModel()
        return True

    def cell(self, name: str, column: int, role: int) -> Any:
        leaves = self._document.project.drawn_style.leaves
        if role == Role.CheckStateRole and column in _TICK_BOX_COLUMNS:
            if column == BOLD:
                is_ticked = name in leaves.highlighted
            else:
                is_ticked = is_type_strain(leaves.fields(name))
            return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
        if role in (Role.DisplayRole, Role.EditRole) and column not in _TICK_BOX_COLUMNS:
            if column == LABEL:
                return leaves.shown(name)
            return leaves.fields(name).get(self._titles[column], "")
        if role == Role.ToolTipRole:
            return plain_tip(name)
        if role == Role.ForegroundRole and column == LABEL:
            return QColor(colours().muted)
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if index.column() in _TICK_BOX_COLUMNS:
            flags |= Qt.ItemFlag.ItemIsUserCheckable
        elif index.column() != LABEL:
            flags |= Qt.ItemFlag.ItemIsEditable
        return flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if index.column() in _TICK_BOX_COLUMNS:
            self._tick(index, is_ticked=Qt.CheckState(value) == Qt.CheckState.Checked)
        else:
            self._correct(self.items[index.row()], index.column(), " ".join(value.split()))
        return True

    def _correct(self, name: str, column: int, text: str) -> None:
        if text != self.cell(name, column, Role.EditRole):
            corrected = with_metadata(self._document.project, {self._titles[column]: {name: text}})
            self._document.edit("correct", corrected)

    def _tick(self, index: Index, *, is_ticked: bool) -> None:
        """Tick or clear a cell, and those of all the selected rows if its row is among them."""
        project = self._document.project
        rows = self.selected_rows()
        if index.row() not in rows:
            rows = [index.row()]
        names = [self.items[row] for row in rows]
        if index.column() == BOLD:
            bold = project.style.leaves.highlighted
            bold = bold.union(names) if is_ticked else bold.difference(names)
            self._document.edit("bold", project.labelled(highlighted=bold))
        else:
            values = dict.fromkeys(names, YES if is_ticked else "no")
            self._document.edit("type strain", with_metadata(project, {TYPE_STRAIN: values}))
