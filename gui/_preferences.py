"""What belongs to this computer, and not to a project."""

from PySide6.QtCore import QSettings


def chosen_threads() -> int | None:
    """None stands for all cores."""
    stored = str(QSettings().value("threads", 0))
    return int(stored) or None if stored.isdigit() else None


def choose_threads(threads: int) -> None:
    QSettings().setValue("threads", threads)
