"""The one question that Sanger reads raise: whether to trim and merge them, and in which pairs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from transdist._core.errors import TransdistError, count, ignore
from transdist._core.settings import declared_settings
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
from ..widgets._table_model import Index, ListModel, Role, fit_column, list_view

READ, DIRECTION, BASES, SAMPLE = range(4)
_CHOICES = {
    "Trim them, and merge those of each sample": None,
    "Keep each as it is, named by its file": Reading("file"),
    "Keep each as it is, named by the sample field of its trace": Reading("id"),
}
# The label of each setting, and its step.
_FIELDS = {
    "cutoff": ("&Cut-off for trimming", 0.01),
    "min_read_length": ("Shortest &read", 10),
    "min_overlap": ("Shortest &overlap", 5),
    "max_conflicts": ("Most con&flicts, %", 1),
    "peak_ratio": ("Second pea&k", 0.05),
}
_LONGEST = 20_000


class _Pairing(ListModel):
    """Each item is a read and its sample."""

    COLUMNS = (
        ("Read", "Its file", False),
        (
            "Direction",
            "As its name says. The strand is found by aligning, whatever the name.",
            False,
        ),
        ("Bases", "Before trimming", True),
        ("Sample", "Reads of the same sample are merged. Double-click to correct one.", False),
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
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == SAMPLE else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if sample := " ".join(str(value).split()):
            self.items[index.row()] = self.items[index.row()][0], sample
            self.dataChanged.emit(index, index)
            self.edited.emit()
        return bool(sample)


class ReadsDialog(QDialog):
    """With `new`, that many of the reads have just been opened, and may also be kept as they are.

    `ask_for_table` is given the reads' names, and what to call with the sample of each.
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
        self.model = _Pairing()
        self.model.show([(read, name) for name, reads in grouped.items() for read in reads])
        self.table = table = list_view(self.model, "Reads and their samples")
        table.setEditTriggers(
            table.EditTrigger.DoubleClicked
            | table.EditTrigger.EditKeyPressed
            | table.EditTrigger.AnyKeyPressed
        )
        for stretched in (READ, SAMPLE):
            table.horizontalHeader().setSectionResizeMode(stretched, QHeaderView.ResizeMode.Stretch)
        fit_column(table, DIRECTION, "Direction  ")
        fit_column(table, BASES, "unreadable")
        self.summary, self.problem = label(role="muted"), label(role="problem")
        for line in (self.summary, self.problem):
            line.setWordWrap(True)

        self.from_table = push_button(
            "Load a table…", lambda: ask_for_table(self._names, self._use_samples)
        )
        self.from_table.setToolTip("A table with each read's file and its sample")
        self.more = push_button("More options", self._show_options, "link")
        self.options = frame(self._form(settings))
        self.options.setVisible(not new)
        self.more.setVisible(bool(new))
        below = row(self.summary, self.more, gap=10)
        below.setStretchFactor(self.summary, 1)
        self._merging = frame(column(table, below, self.options, gap=8))

        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.ok = self.buttons.button(standard.Ok)
        self.ok.setText("Open" if new else "Merge again")
        self.ok.setProperty("primary", True)
        for button in (self.from_table, self.more):
            button.setAutoDefault(False)
        heading = f"Found {count(new, 'Sanger read')}" if new else "Pairing and trimming"
        choice = [self.choice] if new else []
        parts = label(heading, "heading"), *choice, self._merging, self.problem, self.buttons
        self.setLayout(column(*parts, margins=(22, 18), gap=10))
        self.resize(660, min(500 if new else 640, self.screen().availableSize().height() - 80))

        self.buttons.accepted.connect(self._accept_if_valid)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self.model.edited.connect(self._update)
        self.choice.currentIndexChanged.connect(self._update)
        table.doubleClicked.connect(
            lambda index: (
                table.edit(index.siblingAtColumn(SAMPLE)) if index.column() != SAMPLE else None
            )
        )
        self._update()

    def reading(self) -> Reading | None:
        """How to read the files again, if the reads are to be kept as they are."""
        return _CHOICES[self.choice.currentText()]

    def grouped(self) -> ReadsOfSamples:
        grouped = ReadsOfSamples()
        for read, sample in self.model.items:
            grouped.setdefault(sample, []).append(read)
        return grouped

    def settings(self) -> AssemblySettings:
        values: dict[str, Any] = {name: box.value() for name, box in self.fields.items()}
        primers = self.primers.text().replace(",", " ").split()
        return AssemblySettings(**values, primers=tuple(primers))

    @property
    def _names(self) -> list[str]:
        return [read.name for read, _ in self.model.items]

    def _form(self, settings: AssemblySettings) -> QFormLayout:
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
            box: Any = QSpinBox() if declared.kind is int else QDoubleSpinBox()
            if name == "cutoff":
                box.setDecimals(4)
            box.setRange(
                declared.kind(declared.minimum), declared.kind(min(declared.maximum, _LONGEST))
            )
            box.setSingleStep(_FIELDS[name][1])
            box.setValue(getattr(settings, name))
            box.setToolTip(plain_tip(declared.help))
            box.setFixedWidth(110)
            form.addRow(_FIELDS[name][0], box)
            self.fields[name] = box
        return form

    def _show_options(self) -> None:
        self.options.show()
        self.more.hide()

    def _use_pattern(self, text: str) -> None:
        try:
            self._use_samples(Assembling(pattern=text or None).sample_of(self._names, ignore))
        except TransdistError as error:
            self._update(sentence(str(error)))

    def _use_samples(self, sample_of: Mapping[str, str]) -> None:
        self.model.show([(read, sample_of.get(read.name, own)) for read, own in self.model.items])
        self._update()

    def _accept_if_valid(self) -> None:
        try:
            if self.reading() is None:
                self.settings()
        except TransdistError as error:
            self._update(sentence(str(error)))
        else:
            self.accept()

    def _update(self, problem: object = "") -> None:
        self.problem.setText(problem if isinstance(problem, str) else "")
        self.problem.setVisible(bool(self.problem.text()))
        self._merging.setEnabled(self.reading() is None)
        grouped = self.grouped()
        alone = sum(len(reads) == 1 for reads in grouped.values())
        remark = f", {alone:,} with only one read" if alone else ""
        self.summary.setText(
            f"{count(len(grouped), 'sample')}{remark}. Double-click a read to change its sample."
        )
