"""The interface between the window and its pages."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QWidget

from transdist.projects._project import Project
from transdist.projects.tasks import _exports
from transdist.projects.tasks._exports import Export

from .._document import Document
from ..actions._analysis import AnalysisActions
from ..actions._reads import ReadCommands
from ..widgets._canvas import Canvas
from ..worker._jobs import Jobs
from ._empty_text import NEEDS_SEQUENCES, EmptyText
from ._exporter import CopiedText, Exporter, ExportGroup


@dataclass(frozen=True, kw_only=True)
class PageContext:
    """The parts of the window that every page may use."""

    window: QWidget
    document: Document
    jobs: Jobs
    analysis: AnalysisActions
    reads: ReadCommands
    exporter: Exporter
    zoom_actions: list[QAction]  # they act on the `canvas` of the current page
    compare_pair: QAction  # opens the two selected sequences under Compare
    selection_actions: list[QAction]  # rename, group and so on, for a context menu
    labels: QAction  # opens the dialog of labels and metadata


class Page(QWidget):
    """One tab of the window. A subclass sets `title`, and overrides the methods that it needs.

    The window calls these methods again whenever the project or the current tab changes. A page
    emits `changed` if its canvas, its picture or its exports change for any other reason.
    """

    title: ClassVar[str]
    changed = Signal()
    open_requested = Signal()  # the page asks to become the current one

    def __init__(self, context: PageContext) -> None:
        super().__init__()
        self._context = context
        self._document = context.document
        self.export_groups: list[ExportGroup] = []  # its entries in the Export menu

    def is_available(self, project: Project) -> bool:
        """Return whether the page can be opened. If not, it has no tab."""
        return True

    def stays_open(self, project: Project) -> bool:
        """Return whether the page stays open if it becomes unavailable while the user is on it."""
        return False

    def keeps_tab(self, project: Project) -> bool:
        """Return whether an available page has a tab even while the user is on another page."""
        return True

    def opening_priority(self, project: Project) -> int:
        """Return the page's claim to be shown when this project is opened. The highest wins."""
        return 0

    def empty_text(self, project: Project) -> EmptyText | None:
        """Return what the window shows in place of the page, or None if the page has content."""
        return None if project.records else NEEDS_SEQUENCES

    def canvas(self) -> Canvas | None:
        """Return the picture that the zoom commands act on. Without one they are disabled."""
        return None

    def copied_text(self) -> CopiedText | None:
        """Return what Ctrl+C copies. By default that is the tree as Newick."""
        tree = self._document.project.tree
        if not tree:
            return None
        return CopiedText(".nwk", partial(_exports.tree_file, tree=tree, file_format="newick"))

    def has_picture(self) -> bool:
        """Return whether `picture` can be called now."""
        return False

    def picture(self) -> Export | QImage:
        """Return the view as an image, or as an export with which the worker draws it."""
        raise NotImplementedError

    def show_found(self, names: list[str]) -> None:
        """Mark the sequences that the window's search box has found."""

    def go_to_found(self, name: str) -> None:
        """Bring into view the found sequence that the user has stepped to."""
