"""The commands on the selected sequences."""

from collections.abc import Callable

from PySide6.QtWidgets import QApplication, QInputDialog, QWidget

from transdist._core.errors import TransdistError, count
from transdist.projects._project import Project

from .._document import Document
from ..widgets._basic import action
from ._analysis import AnalysisActions


class SequenceCommands:
    def __init__(self, owner: QWidget, document: Document, analysis: AnalysisActions) -> None:
        self._owner, self._document = owner, document
        self.include = action(
            owner, "&Include", lambda: analysis.include(self._names, True), "Ctrl+I"
        )
        self.exclude = action(
            owner, "E&xclude", lambda: analysis.include(self._names, False), "Ctrl+Shift+I"
        )
        self.rename = action(owner, "Re&name…", self._ask_name, "F2")
        self.group = action(owner, "Put in a &group…", self._ask_group, "Ctrl+G")
        self.reverse_complement = action(owner, "Re&verse-complement", self._reverse_complement)
        self.remove = action(owner, "Re&move", self._remove)
        self.copy_names = action(owner, "Copy names", self._copy_names)
        self.full_headers = action(
            owner, "Label by the full &headers", lambda: self._label("header")
        )
        self.organisms = action(owner, "Label by &organism", lambda: self._label("journal"))
        document.changed.connect(self._update)
        document.selection_changed.connect(self._update)
        self._update()

    def rename_to(self, old: str, new: str) -> None:
        selection = [new if name == old else name for name in self._document.selection]
        if new != old and self._edit("rename", lambda project: project.renamed({old: new})):
            self._document.select(selection)

    def put_in_group(self, names: list[str], group: str) -> None:
        self._edit("group", lambda project: project.with_groups(dict.fromkeys(names, group)))

    @property
    def _names(self) -> list[str]:
        return list(self._document.selection)

    def _edit(self, title: str, change: Callable[[Project], Project]) -> bool:
        try:
            self._document.edit(title, change(self._document.project))
        except TransdistError as error:
            self._document.refused.emit("Nothing was changed.", str(error))
            return False
        return True

    def _label(self, preset: str) -> None:
        self._edit("labels", lambda project: project.labelled(template=preset))

    def _ask_name(self) -> None:
        old = self._names[0]
        dialog = self._dialog("Rename", "New name:", lambda new: self.rename_to(old, new))
        dialog.setTextValue(old)
        dialog.open()

    def _ask_group(self) -> None:
        names, groups = self._names, self._document.project.groups
        prompt = f"Group for {count(len(names), 'sequence')} (leave it empty for none):"
        dialog = self._dialog("Group", prompt, lambda group: self.put_in_group(names, group))
        dialog.setComboBoxEditable(True)
        dialog.setComboBoxItems(sorted(set(groups.values())))
        dialog.setTextValue(groups.get(names[0], ""))
        dialog.open()

    def _dialog(self, title: str, prompt: str, use: Callable[[str], None]) -> QInputDialog:
        dialog = QInputDialog(self._owner)
        dialog.setWindowTitle(title)
        dialog.setLabelText(prompt)
        dialog.resize(460, dialog.height())
        dialog.textValueSelected.connect(lambda text: use(text.strip()))
        dialog.finished.connect(dialog.deleteLater)
        return dialog

    def _reverse_complement(self) -> None:
        if self._edit("reverse-complement", lambda project: project.with_other_strand(self._names)):
            self._document.reported.emit(
                f"Reverse-complemented {count(len(self._names), 'sequence')}.", []
            )

    def _remove(self) -> None:
        names = self._names
        self._edit("remove", lambda project: project.without_records(names))
        self._document.reported.emit(
            f"Removed {count(len(names), 'sequence')}. This can be undone.", []
        )

    def _copy_names(self) -> None:
        QApplication.clipboard().setText("\n".join(self._names))

    def _update(self) -> None:
        project = self._document.project
        records = project.by_name.keys() & self._document.selection
        self.include.setEnabled(bool(records & project.excluded))
        self.exclude.setEnabled(bool(records - project.excluded))
        self.rename.setEnabled(len(self._names) == 1)
        for command in (self.group, self.copy_names):
            command.setEnabled(bool(self._names))
        for command in (self.reverse_complement, self.remove):
            command.setEnabled(bool(records))
        for command in (self.full_headers, self.organisms):
            command.setEnabled(any(record.description for record in project.records))
