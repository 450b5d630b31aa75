"""The project's weight matrices, each with its logo and a tick."""

from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListView

from transdist._core.errors import count
from transdist.figures.diagrams._logo import BIT, COLUMN, letters
from transdist.motifs._matrix import WeightMatrix, title_of

from .._document import Document
from ..tree._shapes import draw_shapes
from ..widgets._basic import matches, plain_tip
from ..widgets._table_model import Index, ListModel, Role, TableColumn

_LOGO_SIZE = QSize(130, 34)
_OVERSAMPLING = 2  # a logo is drawn at this multiple of its size, to stay sharp on a dense screen
_MIN_LOGO_COLUMNS = 12  # a shorter logo is not stretched to the full width


class _MatrixListModel(ListModel):
    """A row for each matrix. Its logo is drawn when first shown, and cached in `logos`."""

    COLUMNS = (TableColumn("Matrix"),)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.logos: dict[str, QIcon] = {}

    def cell(self, matrix: WeightMatrix, _: int, role: int) -> Any:
        if role == Role.DisplayRole:
            return f"{matrix.name} {matrix.id}".strip()
        if role == Role.CheckStateRole:
            is_unused = matrix.id in self._document.project.motifs.unused
            return Qt.CheckState.Unchecked if is_unused else Qt.CheckState.Checked
        if role == Role.DecorationRole:
            if matrix.id not in self.logos:
                self.logos[matrix.id] = _logo(matrix)
            return self.logos[matrix.id]
        if role == Role.ToolTipRole:
            columns = count(len(matrix), "column")
            return plain_tip(title_of(matrix), f"{columns}: {matrix.consensus}")
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        """Toggle the tick of a row, which is all that can be edited."""
        project = self._document.project
        unused = project.motifs.unused ^ {self.items[index.row()].id}
        self._document.edit("choose matrices", project.with_motifs(unused=unused), continues=True)
        return True


class MatrixList(QListView):
    """The matrices whose titles pass a filter."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._model = _MatrixListModel(document)
        self._filter = ""
        self.setAccessibleName("Weight matrices")
        self.setModel(self._model)
        self.setIconSize(_LOGO_SIZE)
        self.setUniformItemSizes(True)
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        document.changed.connect(self._follow_project)

    @property
    def listed(self) -> list[WeightMatrix]:
        return self._model.items

    @property
    def selected(self) -> list[WeightMatrix]:
        return [self.listed[index.row()] for index in self.selectedIndexes()]

    def set_filter(self, text: str) -> None:
        self._filter = text.strip()
        self._follow_project()

    def _follow_project(self) -> None:
        matrices = self._document.project.motifs.matrices
        matching = [matrix for matrix in matrices if matches(title_of(matrix), self._filter)]
        if matching != self.listed:
            self._model.logos.clear()
            self._model.show(matching)
        self.viewport().update()


def _logo(matrix: WeightMatrix) -> QIcon:
    picture = QPixmap(_OVERSAMPLING * _LOGO_SIZE.width(), _OVERSAMPLING * _LOGO_SIZE.height())
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        columns = max(len(matrix), _MIN_LOGO_COLUMNS)
        # In a logo's coordinates, a position is COLUMN wide and a bit is BIT high. The picture is
        # 2.2 bits high: the 2 bits of the tallest stack, and a margin of 0.1 above and below.
        painter.scale(picture.width() / COLUMN / columns, picture.height() / BIT / 2.2)
        draw_shapes(painter, letters(matrix, left=0, bottom=2.1 * BIT))
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)  # or it would be tinted
    return icon
