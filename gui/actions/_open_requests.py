"""Files that macOS asks the running application to open, where other systems start it anew."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent

_PAUSE_MS = 100  # each file comes as one event, so wait this long for another


class OpenRequests(QObject):
    """An event filter for the application. Files that come together are opened together."""

    def __init__(self, parent: QObject, open_files: Callable[[list[Path]], None]) -> None:
        super().__init__(parent)
        self._open_files = open_files
        self._waiting: list[Path] = []
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._open_waiting)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QFileOpenEvent) and event.file()):
            return False
        self._waiting.append(Path(event.file()))
        self._pause.start()
        return True

    def _open_waiting(self) -> None:
        paths = self._waiting
        self._waiting = []
        self._open_files(paths)
