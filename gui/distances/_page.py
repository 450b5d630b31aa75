"""The Distances tab: the heat map, and the same numbers as a table."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QActionGroup, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTableView, QWidget

from transdist.distance._matrix import Matrix
from transdist.io.matrices._writing import MATRIX_FORMATS, MatrixFormat
from transdist.projects._project import Project
from transdist.projects.tasks import _exports
from transdist.projects.tasks._exports import Export

from ..page._empty_text import EmptyText, text_before_building
from ..page._exporter import (
    PICTURES,
    CopiedText,
    Exporter,
    ExportGroup,
)
from ..page._page import Page, PageContext
from ..widgets._basic import RIGHT, ElidedLabel, action, column, plain_tip, row, tool_button
from ..widgets._canvas import Canvas
from ..widgets._table_model import TOP, Index, Role
from ._heat_map import HeatMap

_HINTS = (
    ("Scroll to zoom, and drag to move.", "Click a cell to see why that pair is close."),
    ("Select cells and copy them into a spreadsheet.", "Double-click one to see its pair."),
)


class DistancesPage(Page):
    """The matrix as a heat map or a table, in the order of the tree."""

    title = "Distances"

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        document = context.document
        self._shown: tuple[object, object] = (None, None)
        self.heat_map = HeatMap(document)
        self._model = _MatrixModel(self)
        self.table = QTableView(wordWrap=False)
        self.table.setTabKeyNavigation(False)
        self.table.setAccessibleName("Table of the distances")
        self.table.setModel(self._model)
        self.table.horizontalHeader().setDefaultSectionSize(130)
        self.table.verticalHeader().setMaximumWidth(240)
        for header in (self.table.horizontalHeader(), self.table.verticalHeader()):
            header.setTextElideMode(Qt.TextElideMode.ElideRight)
            header.setResizeContentsPrecision(50)
        self._views = QStackedWidget()
        self._views.addWidget(self.heat_map)
        self._views.addWidget(self.table)
        self._hint = ElidedLabel()
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

        self.show_map = action(self, "Heat map", lambda: self._choose(0), icon_name="grid")
        self.show_table = action(self, "Table", lambda: self._choose(1), icon_name="table")
        exclusive = QActionGroup(self)
        for choice in (self.show_map, self.show_table):
            choice.setCheckable(True)
            exclusive.addAction(choice)
        self.show_map.setChecked(True)
        choices = tool_button(self.show_map, True), tool_button(self.show_table, True)
        bar = row(
            *choices,
            12,
            self._hint,
            *map(tool_button, context.zoom_actions),
            margins=(10, 5),
            gap=2,
        )
        bar.setStretchFactor(self._hint, 1)
        self.setLayout(column(bar, self._views))

        self.heat_map.pair_chosen.connect(self._open_pair)
        self.heat_map.pointed_at.connect(self._show_hint)
        self.table.activated.connect(self._open_cell)
        self.table.selectionModel().currentChanged.connect(self._share_cell)
        self.show_table.toggled.connect(self.changed)
        document.changed.connect(self._show_project)
        self._make_exports(context.exporter)

    def _make_exports(self, exporter: Exporter) -> None:
        self.export_matrix = exporter.file_action(
            "&Distances", "-distances", MATRIX_FORMATS, self._matrix_export, needs=self._has_matrix
        )
        self.export_heat_map = exporter.file_action(
            "&Heat map", "-heat-map", PICTURES, lambda _: self.picture(), needs=self._has_matrix
        )
        self.export_groups = [ExportGroup([self.export_matrix, self.export_heat_map], order=10)]

    def empty_text(self, project: Project) -> EmptyText | None:
        if project.distances:
            return None
        return text_before_building(project, is_building=self._context.analysis.is_busy)

    def canvas(self) -> Canvas | None:
        return None if self.show_table.isChecked() else self.heat_map

    def copied_text(self) -> CopiedText | None:
        distances = self._document.project.distances
        if not distances:
            return super().copied_text()
        rows, columns = self.selected_cells()
        cells = partial(_exports.matrix_cells, distances=distances, rows=rows, columns=columns)
        return CopiedText(".tsv", cells)

    def has_picture(self) -> bool:
        return self._has_matrix()

    def picture(self) -> Export:
        return partial(_exports.heat_map_picture, project=self._document.project)

    def _has_matrix(self) -> bool:
        return self._document.project.distances is not None

    def _matrix_export(self, file_format: MatrixFormat) -> Export:
        project = self._document.project
        return partial(_exports.matrix_file, project=project, file_format=file_format)

    def selected_cells(self) -> tuple[list[str], list[str]]:
        """The names of the rows and columns that the table's selection touches, or all."""
        names = self._model.names
        spans = self.table.selectionModel().selection().toList()
        if not (spans and self.table.isVisible()):
            return names, names
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        columns = {column for span in spans for column in range(span.left(), span.right() + 1)}
        return [names[row] for row in sorted(rows)], [names[column] for column in sorted(columns)]

    def showEvent(self, _: QShowEvent) -> None:
        self._show_project()

    def _choose(self, view: int) -> None:
        self._views.setCurrentIndex(view)
        self._show_hint()

    def _show_hint(self, text: str = "") -> None:
        always, with_sequences = _HINTS[self._views.currentIndex()]
        self._hint.setText(
            text or f"{always} {with_sequences if self._document.project.records else ''}"
        )

    def _share_cell(self, index: Index) -> None:
        if index.isValid():
            self._document.select(self._model.names[at] for at in (index.row(), index.column()))

    def _open_pair(self, source: str, target: str) -> None:
        self._document.select([source, target])
        if self._context.compare_pair.isEnabled():
            self._context.compare_pair.trigger()

    def _open_cell(self, index: Index) -> None:
        self._open_pair(self._model.names[index.row()], self._model.names[index.column()])

    def _show_project(self) -> None:
        """Only while in view, since ordering a large matrix takes a moment."""
        project = self._document.project
        is_new = project.distances is not self._shown[0] or project.tree is not self._shown[1]
        if self.isVisible() and is_new:
            self._shown = project.distances, project.tree
            matrix = None
            if project.distances:
                matrix = project.distances.matrix(project.in_tree_order(project.distances.rows))
            self.heat_map.show_matrix(matrix)
            self._model.show(matrix)
            self._show_hint()
        self.heat_map.viewport().update()


class _MatrixModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.names: list[str] = []
        self._matrix: Matrix | None = None

    def show(self, matrix: Matrix | None) -> None:
        self.beginResetModel()
        self._matrix, self.names = matrix, matrix.names if matrix else []
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: Index = TOP) -> int:
        return self.rowCount(parent)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole and self._matrix:
            return f"{self._matrix.distances[index.row(), index.column()]:.4f}"
        return RIGHT if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, _: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.names[section]
        if role == Role.TextAlignmentRole:
            return RIGHT
        return plain_tip(self.names[section]) if role == Role.ToolTipRole else None
