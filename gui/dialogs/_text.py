"""Dialogs that show a text to copy: the methods paragraph, and the command that repeats a tree."""

from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QWidget,
)

from transdist._core.shells import SHELL_TITLES, users_shell
from transdist.projects._repeating import RepeatCommand

from ..widgets._basic import STRETCH, column, label, row


class TextDialog(QDialog):
    """A text under a remark, with a button that copies it. `controls` go beside the buttons."""

    def __init__(
        self, owner: QWidget, title: str, remark: str, text: str, *controls: QWidget
    ) -> None:
        super().__init__(owner)
        self.setWindowTitle(title)
        self.text = QPlainTextEdit(text.strip())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.AcceptRole)
        copy.setProperty("primary", True)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(self.text.toPlainText()))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self.remark = label(remark, "muted")
        self.remark.setWordWrap(True)
        foot = row(*controls, STRETCH, buttons)
        self.setLayout(column(self.remark, self.text, foot, margins=(16, 14), gap=10))
        self.resize(640, 280)


class CommandDialog(TextDialog):
    """The command that builds the same tree, quoted for the shell that the user chooses."""

    def __init__(self, owner: QWidget, command: RepeatCommand) -> None:
        shells = QComboBox()
        shells.setAccessibleName("Shell")
        for shell, title in SHELL_TITLES.items():
            shells.addItem(title, shell)
        shells.setCurrentIndex(shells.findData(users_shell()))
        remark = f"Run this in a terminal to build the same tree. {command.preparation}".strip()
        text = command.text(shells.currentData())
        super().__init__(owner, "Command line", remark, text, label("Quoted for"), shells)
        self.shells = shells
        shells.currentIndexChanged.connect(
            lambda: self.text.setPlainText(command.text(shells.currentData()))
        )
