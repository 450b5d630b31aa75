"""The dialogs that ask for files, and for a sheet of a workbook."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from transdist.projects.tasks._opening import SheetQuestion


def file_dialog(owner: QWidget, title: str) -> QFileDialog:
    """Return a file dialog that starts in the folder that was used last."""
    dialog = QFileDialog(owner, title, str(QSettings().value("folder", "")))
    dialog.finished.connect(dialog.deleteLater)
    return dialog


def ask_for_files(owner: QWidget, title: str, use: Callable[[list[Path]], None]) -> None:
    """Ask for existing files, and call `use` with them unless the user cancels."""
    dialog = file_dialog(owner, title)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.filesSelected.connect(lambda names: use([Path(name) for name in names]))
    dialog.open()


def ask_for_sheet(owner: QWidget, question: SheetQuestion, use: Callable[[str], None]) -> None:
    """Ask which sheet of a workbook to read, and call `use` with its title."""
    dialog = QInputDialog(owner)
    dialog.setWindowTitle(Path(question.workbook).name)
    dialog.setLabelText("This workbook has several sheets. Which one should be &read?")
    dialog.setComboBoxItems(list(question.titles))
    dialog.setOkButtonText("Open")
    dialog.textValueSelected.connect(use)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
