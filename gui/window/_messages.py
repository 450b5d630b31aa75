"""The message boxes that tell of a failure or a refusal."""

from collections.abc import Callable

from PySide6.QtWidgets import QMessageBox, QWidget

from ..widgets._basic import message_box, sentence


def show_failure(owner: QWidget, headline: str, cause: str) -> None:
    message_box(owner, QMessageBox.Icon.Warning, headline, sentence(cause)).open()


def offer_to_run_anyway(owner: QWidget, cause: str, run: Callable[[], None]) -> None:
    """Tell that a job was refused for lack of memory, and call `run` if the user insists."""
    headline = "This may not fit in memory."
    risk = "If you run it anyway, it may be very slow or fail. Your work stays open."
    box = message_box(owner, QMessageBox.Icon.Warning, headline, sentence(cause), risk)
    box.setStandardButtons(QMessageBox.StandardButton.Ignore | QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)
    anyway = box.button(QMessageBox.StandardButton.Ignore)
    anyway.setText("Run anyway")
    anyway.clicked.connect(lambda: run())
    box.open()
