"""The Diagnostics tab: how the distance behaves on these sequences."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QSpinBox, QSplitter, QStackedWidget, QTabBar, QWidget

from transdist.distance._diagnosis import DEFAULT_SAMPLE, MAX_SAMPLE, MIN_SAMPLE, PARTS
from transdist.io.reports._diagnosis import sample_text, table_of, verdict_text
from transdist.projects._project import Project
from transdist.projects.tasks._diagnostics import Diagnosed, diagnose, free_folder, write_folder
from transdist.sequences._record import Record
from transdist.workflows._settings import Settings

from .._preferences import chosen_threads
from ..page._exporter import (
    CopiedText,
    ExportGroup,
    table_export,
)
from ..page._page import Page, PageContext
from ..widgets._basic import STRETCH, column, frame, label, push_button, row
from ..widgets._placeholder import Placeholder
from ..widgets._result_table import FoundTable
from ..worker._jobs import Job
from ..worker._latest_job import LatestJob

_SHORT_TITLES = {"triangles": "Triangles", "graphs": "Graphs"}
_MAX_SCALE = 0.5  # of a picture at 300 dpi; beyond this its text would dwarf the window's


class DiagnosticsPage(Page):
    title = "Diagnostics"

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        document = context.document
        self._diagnosing = LatestJob[Diagnosed](context.jobs)
        self._found: tuple[Any, Diagnosed] | None = None
        self.sample = QSpinBox(minimum=MIN_SAMPLE - 1, maximum=MAX_SAMPLE)
        self.sample.setSpecialValueText("Automatic")
        self.sample.setAccessibleName("Sample")
        self.sample.setToolTip(
            f"The most sequences to look at. Automatic is {DEFAULT_SAMPLE}, or fewer if they are "
            "long. The seed in Settings decides which."
        )
        self.run = push_button("Run the diagnostics", self._start, "primary")
        self._placeholder = Placeholder(self.run)
        self.parts = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.parts.setObjectName("switch")
        for part, title in PARTS.items():
            self.parts.addTab(_SHORT_TITLES.get(part, title))
        self.verdict, self.finding = label(role="heading"), label()
        for text in (self.verdict, self.finding):
            text.setWordWrap(True)
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.plot, self.table = _Picture(), FoundTable("The numbers of this check")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._both = both = QSplitter(
            Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1
        )
        both.addWidget(self.plot)
        both.addWidget(frame(row(self.table, margins=(8, 0))))
        views = column(column(self.verdict, self.finding, margins=(18, 6), gap=2), both)
        views.setStretchFactor(both, 1)
        self._content = QStackedWidget()
        self._content.addWidget(self._placeholder)
        self._content.addWidget(frame(views))
        bar = 8, self.parts, STRETCH, label("Sample"), self.sample
        self.setLayout(column(row(*bar, margins=(10, 5)), self._content))

        self.parts.currentChanged.connect(self._show_part)
        self.sample.valueChanged.connect(self._update)
        document.replaced.connect(lambda: self._diagnosing.cancel())
        document.changed.connect(self._update)
        context.jobs.changed.connect(self._update)
        self._update()
        self.export_folder = context.exporter.action(
            "Diagnostics, to a &folder…", self._ask_for_folder, needs=self.has_picture
        )
        self.export_groups = [ExportGroup([self.export_folder])]

    def keeps_tab(self, project: Project) -> bool:
        return False

    def copied_text(self) -> CopiedText | None:
        if self.diagnosed:
            return CopiedText(".tsv", table_export(self.table.table))
        return super().copied_text()

    def has_picture(self) -> bool:
        return self.diagnosed is not None

    def picture(self) -> QImage:
        return self.plot.image

    def _ask_for_folder(self) -> None:
        assert self.diagnosed
        diagnosis = self.diagnosed.diagnosis
        exporter = self._context.exporter

        def write(parent: Path) -> None:
            # A new folder, so that no file is replaced unasked.
            folder = free_folder(parent / f"{Path(self._document.title).stem}-diagnostics")
            self._context.jobs.start(exporter.writing_job(folder), write_folder, diagnosis, folder)

        exporter.ask_for_folder("where to make the folder of diagnostics", write)

    @property
    def diagnosed(self) -> Diagnosed | None:
        """Only while it fits the sequences and the settings."""
        return self._found[1] if self._found and self._found[0] == self._request() else None

    @property
    def part(self) -> str:
        return list(PARTS)[self.parts.currentIndex()]

    def _request(self) -> tuple[list[Record], Settings, int | None, int]:
        project, sample = self._document.project, self.sample.value()
        wanted = sample if sample >= MIN_SAMPLE else None
        return (
            project.included,
            project.build_settings.settings,
            wanted,
            project.build_settings.seed,
        )

    def _start(self) -> None:
        asked = self._request()

        def show(found: Diagnosed, notices: list[str]) -> None:
            self._found = asked, found
            self._document.reported.emit(sample_text(found.diagnosis), notices)
            self._show_part()

        job = Job("Preparing the sequences", "The diagnostics could not be run.", show)
        self._diagnosing.start(job, diagnose, *asked, chosen_threads())
        self._update()

    def _show_part(self) -> None:
        if self._found:
            diagnosis, pictures = self._found[1]
            self.finding.setText(diagnosis.findings[self.part])
            self.plot.show_png(pictures[self.part])
            self._both.setSizes([8500, 1500] if self.part == "scripts" else [6200, 3800])
            self.table.show_table(table_of(diagnosis, self.part))

    def _update(self) -> None:
        found, project = self.diagnosed, self._document.project
        if found:
            self.verdict.setText(f"{verdict_text(found.diagnosis)} {sample_text(found.diagnosis)}")
        self.parts.setEnabled(found is not None)
        if self._diagnosing.is_running:
            self._placeholder.show_message("Running the diagnostics…", "")
        elif project.build_settings.settings.distance != "transformation":
            remedy = "For DNA or RNA, choose the transformation distance."
            self._placeholder.show_message("These check the transformation distance", remedy)
        elif len(project.included) < 2:
            self._placeholder.show_message("These need at least two sequences", "Tick more.")
        else:
            text = (
                "See whether the minimum length suits them, whether any are too distant to "
                "measure, and how well their distances can fit a tree."
            )
            self._placeholder.show_message("Check the method on your sequences", text, offer=True)
        if self._content.currentIndex() != (found is not None):
            self._content.setCurrentIndex(int(found is not None))
            self.changed.emit()


class _Picture(QWidget):
    """A figure for print, as large as fits, on its own white paper."""

    def __init__(self) -> None:
        super().__init__()
        self.image, self._scaled = QImage(), QImage()
        self.setMinimumHeight(120)
        self.setAccessibleName("The figure of this check")

    def show_png(self, data: bytes) -> None:
        self.image, self._scaled = QImage.fromData(data), QImage()
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        if self.image.isNull():
            return
        room = self.size().boundedTo(self.image.size() * _MAX_SCALE)
        size = self.image.size().scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
        if self._scaled.size() != (pixels := size * self.devicePixelRatioF()):
            self._scaled = self.image.scaled(
                pixels, mode=Qt.TransformationMode.SmoothTransformation
            )
        box = QRectF(0, 0, size.width(), size.height())
        box.moveTo((self.width() - size.width()) // 2, (self.height() - size.height()) // 2)
        with QPainter(self) as painter:
            painter.drawImage(box, self._scaled)
