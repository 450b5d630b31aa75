"""The number of cores to use, which is stored with this computer and not in a project."""

from PySide6.QtCore import QSettings


def chosen_threads() -> int | None:
    """Return how many cores the user wants used, or None for all."""
    stored = str(QSettings().value("threads", 0))
    if not stored.isdigit():
        return None
    return int(stored) or None


def choose_threads(threads: int) -> None:
    """Remember how many cores to use, with 0 for all."""
    QSettings().setValue("threads", threads)
