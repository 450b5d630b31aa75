"""Asking all the sequences at once: for a primer, a sequence's stretches, a family or motifs."""

from PySide6.QtCore import QMimeData, QSize, Qt, Signal
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QTabWidget,
    QWidget,
)

from transdist.io._file_formats import TABLE_FORMATS
from transdist.projects.tasks import _alignments
from transdist.projects.tasks._alignments import Findings
from transdist.searches._settings import DEFAULT_ERRORS

from .._document import Document
from .._preferences import chosen_threads
from ..page._exporter import Exporter, table_export
from ..widgets._basic import (
    STRETCH,
    Part,
    column,
    frame,
    label,
    name_box,
    push_button,
    row,
    sentence,
)
from ..widgets._result_table import FoundTable
from ..worker._jobs import Job, Jobs
from ..worker._latest_job import LatestJob
from ._motif_search import MotifSearchPanel

PRIMER, STRETCHES, FAMILY, MOTIFS = range(4)
_MAX_ERRORS = 20
_SIZE_FOR_MOTIFS = QSize(1120, 660)


class SearchDialog(QDialog):
    """It stays open beside the window, so that a row can be followed into the tree."""

    dropped = Signal(QMimeData)

    def __init__(
        self,
        owner: QWidget,
        document: Document,
        jobs: Jobs,
        exporter: Exporter,
        identify: QAction,
    ) -> None:
        super().__init__(owner)
        self.setWindowTitle("Search the sequences")
        self._document = document
        self._exporter = exporter
        self._searching = LatestJob[Findings](jobs)
        self.primer = QLineEdit(placeholderText="Such as GTGYCAGCMGCCGCGGTAA")
        self.primer.setAccessibleName("Primer")
        self.errors = QSpinBox(maximum=_MAX_ERRORS, value=DEFAULT_ERRORS)
        self.errors.setAccessibleName("Errors")
        self.every = QCheckBox("Every site")
        self.every.setToolTip("Not only the best one in each sequence")
        self.query, self.candidate, self.group = (
            name_box("Query"),
            name_box("Sequence"),
            name_box("Family"),
        )

        self.tabs = QTabWidget()
        self._add_tab(
            "Primer",
            "Either strand is searched. An error is a substitution, insertion or deletion.",
            self.primer, label("with up to"), self.errors, label("errors"), 8, self.every,
        )  # fmt: skip
        self._add_tab(
            "Shared stretches",
            "What this sequence shares with either strand of the others.",
            self.query,
        )
        self.identify = push_button("Identify…", identify.trigger, "link")
        self.identify.clicked.connect(self.close)
        self._add_tab(
            "Family",
            "Ranks by Z-score: from about 8, a likeness is not chance. For the closest relative, "
            "use Identify.",
            self.candidate, label("against"), self.group, self.identify,
        )  # fmt: skip
        self.motifs = MotifSearchPanel(document, jobs, exporter)
        self._add_tab(
            "Weight matrices",
            "Both strands are scanned for the sites of the ticked matrices.",
            label("p-value"), self.motifs.panel.p_value, 8,
            label("Background"), self.motifs.panel.background, 8,
            label("Pseudocount"), self.motifs.panel.pseudocount, STRETCH, self.motifs.compare,
        )  # fmt: skip
        self.summary, self.found = label(), FoundTable("Results")
        self.summary.setWordWrap(True)
        self.search = push_button("Search", self._start, "primary")
        self.select = push_button(
            "Select these sequences", lambda: document.select(self.found.names)
        )
        self.export = push_button("Export…", self._export_table)
        close = push_button("Close", self.close)
        buttons = row(self.select, self.export, self.motifs.export, STRETCH, close, self.search)
        parts = self.tabs, self.summary, self.found, self.motifs, buttons
        layout = column(*parts, margins=(16, 12), gap=10)
        for part in (self.found, self.motifs):
            layout.setStretchFactor(part, 1)
        self.setLayout(layout)
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)
        self.search.setDefault(True)
        self.resize(820, 540)

        self.found.chosen.connect(lambda number: document.select([self.found.names[number]]))
        self.tabs.currentChanged.connect(self._switch)
        self.finished.connect(self._stop)
        document.changed.connect(self._show_project)
        self.setAcceptDrops(True)
        self._switch()

    def open_at(self, tab: int) -> None:
        self.show()
        self._show_project()
        for name in self._document.selection[:1]:
            self.query.setCurrentText(name)
            self.candidate.setCurrentText(name)
        self.tabs.setCurrentIndex(tab)
        self.motifs.follow_project()
        (self.primer, self.query, self.candidate, self.search)[tab].setFocus()
        self.activateWindow()

    def open_again(self) -> None:
        self.open_at(MOTIFS if self._document.project.motifs.matrices else self.tabs.currentIndex())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.dropped.emit(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def _switch(self) -> None:
        is_motifs = self.tabs.currentIndex() == MOTIFS
        for widget in (self.summary, self.found, self.select, self.export):
            widget.setVisible(not is_motifs)
        for own in (self.motifs, self.motifs.export):
            own.setVisible(is_motifs)
        if is_motifs:
            self._make_room()
        self._clear("")
        self.motifs.follow_project()

    def _make_room(self) -> None:
        screen, place = self.screen().availableGeometry(), self.geometry()
        size = place.size().expandedTo(_SIZE_FOR_MOTIFS.boundedTo(screen.size() * 0.9))
        if size != place.size():
            place.setSize(size)
            place.moveCenter(screen.center())
            self.setGeometry(place)

    def _add_tab(self, title: str, remark: str, *parts: Part) -> None:
        self.tabs.addTab(
            frame(column(row(*parts), label(remark, "muted"), margins=(10, 10), gap=8)), title
        )

    def _show_project(self) -> None:
        project = self._document.project
        if not self.isVisible():
            return
        if self._searching.set_input(project.inputs):
            self._clear("")
        groups = ["All the other ticked sequences", *sorted(set(project.groups.values()))]
        names = list(project.by_name)
        for box, items in ((self.query, names), (self.candidate, names), (self.group, groups)):
            _refill(box, items)
        self.search.setEnabled(bool(project.included))

    def _start(self) -> None:
        project, tab = self._document.project, self.tabs.currentIndex()
        if tab == MOTIFS:
            self.motifs.start()
            return
        if tab == PRIMER:
            options = self.primer.text(), self.errors.value(), self.every.isChecked()
            self._searching.start(
                self._new_job(), _alignments.find_primer, project.included, *options
            )
            return
        query = project.by_name[(self.query if tab == STRETCHES else self.candidate).currentText()]
        others = [record for record in project.included if record is not query]
        if tab == STRETCHES:
            self._searching.start(
                self._new_job(), _alignments.search, others, query, chosen_threads()
            )
            return
        if self.group.currentIndex():
            others = [r for r in others if project.groups.get(r.name) == self.group.currentText()]
        self._searching.start(
            self._new_job(), _alignments.against_family, others, query, chosen_threads()
        )

    def _new_job(self) -> Job[Findings]:
        self._clear("Searching…")
        self._searching.set_input(self._document.project.inputs)
        return Job("Searching", "", self._show_findings, lambda cause: self._clear(sentence(cause)))

    def _export_table(self) -> None:
        export = table_export(self.found.table)
        self._exporter.ask_for_file("Results", "-found", TABLE_FORMATS, lambda _: export)

    def _stop(self) -> None:
        self.motifs.stop()
        if self._searching.is_running:
            self._clear("")

    def _clear(self, text: str) -> None:
        self._searching.cancel()
        self._show_findings(Findings(text, self.found.table._replace(rows=[])), [])

    def _show_findings(self, findings: Findings, notices: list[str]) -> None:
        self.summary.setText(" ".join([findings.summary, *notices]))
        self.found.show_table(findings.table)
        for button in (self.select, self.export):
            button.setEnabled(bool(findings.table.rows))


def _refill(box: QComboBox, items: list[str]) -> None:
    if items != [box.itemText(index) for index in range(box.count())]:
        chosen = box.currentText()
        box.clear()
        box.addItems(items)
        box.setCurrentText(chosen)
