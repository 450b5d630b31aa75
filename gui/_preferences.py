"""What belongs to this computer, and not to a project."""

from PySide6.QtCore import QSettings


def chosen_threads() -> int:
    """0 stands for all cores."""
    stored = str(QSettings().value("threads", 0))
    return int(stored) if stored.isdigit() else 0
