"""The dialog that asks whether to trim and merge Sanger reads, and in which pairs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QSpinBox,
    QTableView,
    QWidget,
)

from transdist._core.errors import TransdistError, count, ignore
from transdist._core.settings import Setting, declared_settings
from transdist.io.sequences._reading import Reading
from transdist.reads._read import Read
from transdist.reads._settings import AssemblySettings
from transdist.workflows.isolates._assembling import Assembling, ReadsOfSamples

from ..widgets._basic import (
    column,
    frame,
    label,
    plain_tip,
    push_button,
    row,
    sentence,
)
from ..widgets._table_model import Index, ListModel, Role, TableColumn, fit_column, list_view

READ, DIRECTION, BASES, SAMPLE = range(4)  # the columns
# Each choice, and how the files are then read again. With None, the reads are merged instead.
_CHOICES = {
    "Trim them, and merge those of each sample": None,
    "Keep each as it is, named by its file": Reading("file"),
    "Keep each as it is, named by the sample field of its trace": Reading("id"),
}
# The label of each numeric setting, and the step of its spin box.
_FIELDS = {
    "cutoff": ("&Cut-off for trimming", 0.01),
    "min_read_length": ("Shortest &read", 10),
    "min_overlap": ("Shortest &overlap", 5),
    "max_conflicts": ("Most con&flicts, %", 1),
    "peak_ratio": ("Second pea&k", 0.05),
}
_MAX_VALUE = 20_000  # of a box, even if its setting allows more


class _PairingModel(ListModel):
    """The table of reads. Each item is a read and the name of its sample, which can be edited."""

    COLUMNS = (
        TableColumn("Read", "Its file"),
        TableColumn(
            "Direction", "As its name says. The strand is found by aligning, whatever the name."
        ),
        TableColumn("Bases", "Before trimming", is_number=True),
        TableColumn("Sample", "Reads of the same sample are merged. Double-click to correct one."),
    )
    edited = Signal()

    def cell(self, item: tuple[Read, str], column: int, role: int) -> Any:
        read, sample = item
        if role == Role.ToolTipRole:
            return plain_tip(read.origin, read.problem)
        if role in (Role.DisplayRole, Role.EditRole):
            bases = "unreadable" if read.problem else f"{len(read):,}"
            return (read.name, read.direction, bases, sample)[column]
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if index.column() == SAMPLE:
            flags |= Qt.ItemFlag.ItemIsEditable
        return flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        sample = " ".join(str(value).split())
        if sample:
            read, _ = self.items[index.row()]
            self.items[index.row()] = read, sample
            self.dataChanged.emit(index, index)
            self.edited.emit()
        return bool(sample)


class ReadsDialog(QDialog):
    """Asks which reads belong to which sample, and how to trim and merge them.

    `new` is how many of the reads have just been opened. If there are any, the dialog also offers
    to keep them unmerged. `ask_for_table` lets the user choose a table of samples. It is given the
    reads' names and a callback, which it calls with the sample of each name.
    """

    def __init__(
        self,
        owner: QWidget,
        grouped: ReadsOfSamples,
        settings: AssemblySettings,
        ask_for_table: Callable[[Sequence[str], Callable[[Mapping[str, str]], None]], None],
        new: int = 0,
    ) -> None:
        super().__init__(owner)
        self.setWindowTitle("Sanger reads")
        self.choice = QComboBox()
        self.choice.addItems(list(_CHOICES))
        self.choice.setAccessibleName("What to do with the reads")
        self.model = _PairingModel()
        self.model.show([(read, name) for name, reads in grouped.items() for read in reads])
        self.table = _pairing_table(self.model)
        self.summary = label(role="muted")
        self.problem = label(role="problem")
        for line in (self.summary, self.problem):
            line.setWordWrap(True)

        self.from_table = push_button(
            "Load a table…", lambda: ask_for_table(self._read_names, self._use_samples)
        )
        self.from_table.setToolTip("A table with each read's file and its sample")
        self.more = push_button("More options", self._show_options, "link")
        self.options = frame(self._options_form(settings))
        self.options.setVisible(not new)
        self.more.setVisible(bool(new))
        below = row(self.summary, self.more, gap=10)
        below.setStretchFactor(self.summary, 1)
        self._merging = frame(column(self.table, below, self.options, gap=8))

        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.ok = self.buttons.button(standard.Ok)
        self.ok.setText("Open" if new else "Merge again")
        self.ok.setProperty("primary", True)
        for button in (self.from_table, self.more):
            button.setAutoDefault(False)
        heading = f"Found {count(new, 'Sanger read')}" if new else "Pairing and trimming"
        parts: list[QWidget] = [label(heading, "heading")]
        if new:
            parts.append(self.choice)
        parts += [self._merging, self.problem, self.buttons]
        self.setLayout(column(*parts, margins=(22, 18), gap=10))
        wanted_height = 500 if new else 640  # with new reads, the options are hidden at first
        self.resize(660, min(wanted_height, self.screen().availableSize().height() - 80))

        self.buttons.accepted.connect(self._accept_if_valid)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self.model.edited.connect(self._update)
        self.choice.currentIndexChanged.connect(lambda: self._update())
        self.table.doubleClicked.connect(self._edit_sample)
        self._update()

    def reading(self) -> Reading | None:
        """Return how to read the files again, or None if the reads are to be merged."""
        return _CHOICES[self.choice.currentText()]

    def grouped(self) -> ReadsOfSamples:
        """Return the reads of each sample, as the table now has them."""
        grouped = ReadsOfSamples()
        for read, sample in self.model.items:
            grouped.setdefault(sample, []).append(read)
        return grouped

    def settings(self) -> AssemblySettings:
        values: dict[str, Any] = {name: box.value() for name, box in self.fields.items()}
        primers = self.primers.text().replace(",", " ").split()
        return AssemblySettings(**values, primers=tuple(primers))

    @property
    def _read_names(self) -> list[str]:
        return [read.name for read, _ in self.model.items]

    def _options_form(self, settings: AssemblySettings) -> QFormLayout:
        form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        self.pattern = QLineEdit(placeholderText="Such as {sample}_*")
        self.pattern.setToolTip(
            plain_tip(
                "Which part of a read's name is its sample.",
                "A regular expression with a group also works.",
            )
        )
        self.pattern.textEdited.connect(self._use_pattern)
        form.addRow("Pair by a pattern", row(self.pattern, self.from_table))
        self.primers = QLineEdit(" ".join(settings.primers), placeholderText="Such as 27F 1492R")
        self.primers.setToolTip("The primers to trim: their bases, or 27F, 1492R, LCO1490, HCO2198")
        form.addRow("&Primers to trim", self.primers)
        self.fields: dict[str, QSpinBox | QDoubleSpinBox] = {}
        for name, declared in declared_settings(AssemblySettings).items():
            title, step = _FIELDS[name]
            box = _setting_box(name, declared, step, getattr(settings, name))
            form.addRow(title, box)
            self.fields[name] = box
        return form

    def _edit_sample(self, clicked: QModelIndex) -> None:
        if clicked.column() != SAMPLE:  # there, the table opens the editor itself
            self.table.edit(clicked.siblingAtColumn(SAMPLE))

    def _show_options(self) -> None:
        self.options.show()
        self.more.hide()

    def _use_pattern(self, text: str) -> None:
        """Take each read's sample from its name by this pattern, or show what is wrong with it."""
        try:
            assembling = Assembling(pattern=text or None)
            self._use_samples(assembling.sample_of(self._read_names, notify=ignore))
        except TransdistError as error:
            self._update(sentence(str(error)))

    def _use_samples(self, sample_of: Mapping[str, str]) -> None:
        """Move the reads that are named in `sample_of` to those samples. The rest keep theirs."""
        items = [(read, sample_of.get(read.name, sample)) for read, sample in self.model.items]
        self.model.show(items)
        self._update()

    def _accept_if_valid(self) -> None:
        try:
            if self.reading() is None:
                self.settings()  # it raises if they are not valid
        except TransdistError as error:
            self._update(sentence(str(error)))
        else:
            self.accept()

    def _update(self, problem: str = "") -> None:
        """Bring the summary up to date, and show a problem or clear the last one."""
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self._merging.setEnabled(self.reading() is None)
        grouped = self.grouped()
        single_reads = sum(1 for reads in grouped.values() if len(reads) == 1)
        remark = f", {single_reads:,} with only one read" if single_reads else ""
        self.summary.setText(
            f"{count(len(grouped), 'sample')}{remark}. Double-click a read to change its sample."
        )


def _pairing_table(model: _PairingModel) -> QTableView:
    table = list_view(model, "Reads and their samples")
    table.setEditTriggers(
        table.EditTrigger.DoubleClicked
        | table.EditTrigger.EditKeyPressed
        | table.EditTrigger.AnyKeyPressed
    )
    for stretched in (READ, SAMPLE):
        table.horizontalHeader().setSectionResizeMode(stretched, QHeaderView.ResizeMode.Stretch)
    fit_column(table, DIRECTION, "Direction  ")
    fit_column(table, BASES, "unreadable")
    return table


def _setting_box(name: str, declared: Setting, step: float, value: float) -> Any:
    """Return a spin box for a numeric setting, with the range and the help that it declares."""
    box: Any = QSpinBox() if declared.kind is int else QDoubleSpinBox()
    if name == "cutoff":
        box.setDecimals(4)
    minimum = declared.kind(declared.minimum)
    maximum = declared.kind(min(declared.maximum, _MAX_VALUE))
    box.setRange(minimum, maximum)
    box.setSingleStep(step)
    box.setValue(value)
    box.setToolTip(plain_tip(declared.help))
    box.setFixedWidth(110)
    return box
