"""What the tables have in common."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

from ._basic import LEFT, RIGHT

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP = QModelIndex()


class ListModel(QAbstractTableModel):
    """A row for each of `items`. `COLUMNS` has each title, its tooltip, and if it holds numbers."""

    COLUMNS: tuple[tuple[str, str, bool], ...] = ()

    def __init__(self) -> None:
        super().__init__()
        self.items: list[Any] = []

    def cell(self, item: Any, column: int, role: int) -> Any:
        raise NotImplementedError

    def show(self, items: list[Any]) -> None:
        self.beginResetModel()
        self.items = items
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.COLUMNS)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return RIGHT if self.COLUMNS[index.column()][2] else LEFT
        return self.cell(self.items[index.row()], index.column(), role)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        title, tip, is_number = self.COLUMNS[section]
        answers: dict[int, Any] = {
            Role.DisplayRole: title,
            Role.ToolTipRole: tip,
            Role.TextAlignmentRole: RIGHT if is_number else LEFT,
        }
        return answers.get(role)


def list_view(model: ListModel, name: str) -> QTableView:
    view = QTableView()
    set_up_list(view, model, name)
    return view


def set_up_list(view: QTableView, model: ListModel, name: str) -> None:
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setModel(model)
    model.setParent(view)
    view.setAccessibleName(name)
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.horizontalHeader().setHighlightSections(False)
    view.verticalHeader().hide()
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 9)


def fit_column(view: QTableView, column: int, widest: str) -> None:
    view.setColumnWidth(column, view.fontMetrics().horizontalAdvance(widest) + 18)
