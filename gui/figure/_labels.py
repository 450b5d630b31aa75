"""The dialog that sets the leaves' labels and colours. Each change shows in the tree at once.

A column is a field of the sequences' metadata, such as the host. A strip is a band of colours
beside the leaves, or a ring around them, that shows one column.
"""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QColorDialog,
    QComboBox,
    QDialog,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from transdist._core.errors import SettingsError
from transdist.figures._labels import PRESETS, check_template
from transdist.figures._options import TreeStyle
from transdist.figures._palette import COLOURS
from transdist.io.sequences._fields import ORGANISM
from transdist.projects._labelling import coloured_values, with_group_column

from .._document import Document
from ..widgets._basic import STRETCH, column, label, name_box, push_button, row, sentence
from ..widgets._symbols import dot
from ..widgets._table_model import list_view
from ._fields import FieldsModel

_PRESET_TITLES = {
    "name": "The sequence's name",
    "journal": "Species, strain and accession, as in a journal",
    "strain": "Species and strain",
    "organism": "Species",
    "header": "The whole header",
    "none": "Nothing",
}
_MAX_LISTED_COLOURS = 200
_ROWS_MEASURED = 60  # for the width of a column; measuring all would be slow


class LabelsDialog(QDialog):
    """The labels' template, the groups, strips and colours, and the table of metadata."""

    def __init__(self, owner: QWidget, document: Document, load_table: Callable[[], None]) -> None:
        super().__init__(owner)
        self._document = document
        self._colour_of_value: dict[str, str] = {}
        self.setWindowTitle("Labels and metadata")
        self.preset = QComboBox()
        self.template = QLineEdit()
        for preset, title in _PRESET_TITLES.items():
            self.preset.addItem(title, preset)
        self.preset.setPlaceholderText("A template of your own")
        self.template.setToolTip("Any column in braces, such as {organism} {strain}, from {host}")
        self.problem = label(role="muted")
        self.problem.setWordWrap(True)
        self.group_column = name_box("Colour by")
        self.strips = QListWidget()
        self.colours = QListWidget()
        self.model = FieldsModel(document)
        self.table = list_view(self.model, "What is known of each sequence")
        self.model.selected_rows = self._selected_rows
        self.table.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        self._lay_out(load_table)

        self.preset.activated.connect(lambda: self._use_template(self.preset.currentData()))
        self.template.textEdited.connect(self._use_template)
        self.group_column.activated.connect(self._use_group_column)
        # Queued, because the edit refills the list whose item has just been ticked.
        self.strips.itemChanged.connect(self._use_strips, Qt.ConnectionType.QueuedConnection)
        self.colours.itemClicked.connect(lambda item: self.ask_for_colour(item.text()))
        self.colours.itemActivated.connect(lambda item: self.ask_for_colour(item.text()))
        document.changed.connect(self._show_project)

    def _lay_out(self, load_table: Callable[[], None]) -> None:
        form = QFormLayout(horizontalSpacing=10, verticalSpacing=7)
        form.addRow("&Labels", self.preset)
        form.addRow("&Template ", self.template)
        form.addRow("Colour &by", self.group_column)
        strips = _titled_list("&Strips or rings", self.strips)
        colours = _titled_list("&Colours (click to change)", self.colours)
        load = push_button("Load a table…", load_table)
        close = push_button("Close", self.close, "primary")
        for button in (load, close):
            button.setAutoDefault(False)
        hint = label(
            "Double-click a cell to correct it. A tick goes to all the selected rows.", "muted"
        )
        top = row(column(form, self.problem, STRETCH, gap=4), strips, colours, gap=14)
        foot = row(load, hint, STRETCH, close, gap=10)
        layout = column(top, self.table, foot, margins=(16, 14), gap=10)
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)
        self.resize(920, 540)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_project()

    def ask_for_colour(self, value: str) -> None:
        """Let the user choose the colour of a group, or of a value in a strip."""

        def use(colour: QColor) -> None:
            project = self._document.project
            chosen = {**project.style.leaves.colours, value: colour.name()}
            self._document.edit("colour", project.labelled(colours=chosen))

        if self.findChild(QColorDialog):  # one click can send both itemClicked and itemActivated
            return
        for index, offered in enumerate(COLOURS.values()):
            QColorDialog.setCustomColor(index, QColor(offered))
        dialog = QColorDialog(QColor(self._colour_of_value.get(value, "#000000")), self)
        dialog.colorSelected.connect(use)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _selected_rows(self) -> list[int]:
        return [index.row() for index in self.table.selectionModel().selectedRows()]

    def _use_template(self, text: str) -> None:
        """Label the leaves by a preset or a template, or say what is wrong with it."""
        project = self._document.project
        try:
            check_template(text, project.style.leaves.columns)
        except SettingsError as error:
            self.problem.setText(sentence(str(error)))
            return
        self.problem.clear()
        # A template that spells out a preset is stored under the preset's name.
        stored = next((name for name, template in PRESETS.items() if template == text), text)
        self._document.edit("labels", project.labelled(template=stored), continues=True)

    def _use_group_column(self) -> None:
        """Colour the leaves by the chosen entry of the list "Colour by".

        The entry's data is a column's title, "" for the present groups, or None for no colours.
        """
        project = self._document.project
        title = self.group_column.currentData()
        if title:
            self._document.edit("groups", with_group_column(project, title))
        else:
            self._document.edit("groups", project.styled(colour_by_group=title is not None))

    def _use_strips(self) -> None:
        """Show the ticked strips. A new one goes after those that are there."""
        project = self._document.project
        items = map(self.strips.item, range(self.strips.count()))
        ticked = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        in_order = dict.fromkeys([*project.style.strips, *ticked])
        strips = tuple(title for title in in_order if title in ticked)
        if strips != project.style.strips:
            self._document.edit("strips", project.styled(strips=strips))

    def _show_project(self) -> None:
        if not self.isVisible():
            return
        project = self._document.project
        style = project.drawn_style
        leaves = style.leaves
        self.preset.setCurrentIndex(self.preset.findData(leaves.template))
        template = PRESETS.get(leaves.template, leaves.template)
        if template != self.template.text():
            self.template.setText(template)
            self.problem.clear()
        self._list_columns(style)
        self._colour_of_value = coloured_values(leaves, style.strips, project.names)
        self.colours.clear()
        for value, colour in list(self._colour_of_value.items())[:_MAX_LISTED_COLOURS]:
            self.colours.addItem(QListWidgetItem(dot(QColor(colour), "s"), value))
        if self.model.follow_project():
            self.table.resizeColumnsToContents()

    def _list_columns(self, style: TreeStyle) -> None:
        """Offer each column of the metadata, both to colour by and as a strip."""
        leaves = style.leaves
        titles = [*leaves.metadata, ORGANISM, *style.strips]
        if leaves.group_title:
            titles.append(leaves.group_title)
        self.group_column.clear()
        self.group_column.addItem("Nothing", None)
        if leaves.groups and not leaves.group_title:
            self.group_column.addItem("The groups", "")
        self.strips.clear()
        for title in dict.fromkeys(titles):
            self.group_column.addItem(title, title)
            item = QListWidgetItem(title)
            is_ticked = title in style.strips
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
            self.strips.addItem(item)
        index = self.group_column.findData(leaves.group_title) if style.shown_groups else 0
        self.group_column.setCurrentIndex(index)


def _titled_list(title: str, items: QListWidget) -> QBoxLayout:
    heading = label(title)
    heading.setBuddy(items)
    items.setFixedSize(190, 104)
    items.setIconSize(QSize(14, 14))
    items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return column(heading, items, STRETCH, gap=4)
