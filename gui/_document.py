"""The open project, with its undo history and the selection that all views share."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from transdist.projects._project import Project

_UNDO_STEPS = 100


class Document(QObject):
    changed = Signal()
    replaced = Signal()  # by another project
    restored = Signal()  # by undo or redo
    selection_changed = Signal()
    reported = Signal(str, list)  # what has just been done, and any notices about it
    refused = Signal(str, str)  # a headline and the cause

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.title = ""
        self.selection: tuple[str, ...] = ()
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self._saved: Project | None = self.project

    @property
    def is_modified(self) -> bool:
        return self.project is not self._saved and not self.project.is_empty

    def reset(self, project: Project, title: str, path: Path | None, is_saved: bool) -> None:
        self.history.clear()
        self.path, self.title, self._saved = path, title, project if is_saved else None
        self.selection, self.project = (), project
        self.replaced.emit()
        self.show(project)
        self.selection_changed.emit()

    def mark_saved(self, project: Project, path: Path | None) -> None:
        self._saved, self.path = project, path
        self.title = path.name if path else self.title
        self.changed.emit()

    def edit(self, title: str, project: Project, continues: bool = False) -> None:
        """With `continues`, it is undone together with a previous edit of the same title."""
        self.history.push(_Edit(self, title, project, continues))

    def restore(self, project: Project) -> None:
        self.project = project
        self.restored.emit()
        self.show(project)

    def show(self, project: Project) -> None:
        self.project = project
        known = set(project.names)
        kept = tuple(name for name in self.selection if name in known)
        has_shrunk, self.selection = kept != self.selection, kept
        self.changed.emit()
        if has_shrunk:
            self.selection_changed.emit()

    def select(self, names: Iterable[str]) -> None:
        if (selection := tuple(dict.fromkeys(names))) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def toggle(self, names: list[str]) -> None:
        chosen = set(names)
        if chosen.issubset(self.selection):
            self.select(name for name in self.selection if name not in chosen)
        else:
            self.select([*self.selection, *names])


class _Edit(QUndoCommand):
    def __init__(self, document: Document, title: str, after: Project, continues: bool) -> None:
        super().__init__(title)
        self._document, self._before, self.after = document, document.project, after
        self.continues, self._is_new = continues, True

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Edit) and other.continues and other.text() == self.text()):
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        is_new, self._is_new = self._is_new, False
        (self._document.show if is_new else self._document.restore)(self.after)

    def undo(self) -> None:
        self._document.restore(self._before)
