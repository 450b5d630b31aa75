"""The Identify tab: what to compare with what, the verdicts, and the hits of one query."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QComboBox, QSpinBox, QSplitter, QStackedWidget

from transdist._core.errors import count, some_of
from transdist.io._file_formats import (
    TABLE_FORMATS,
)
from transdist.io.reports._reads import identification_table, verdict_table
from transdist.projects._project import Project
from transdist.projects.tasks._exports import Export
from transdist.searches._identification import (
    CHECK_READS,
    DEFAULT_TOP,
    MAX_TOP,
    OUT_OF_DATE,
    Identification,
    percent,
)
from transdist.sequences._record import Record
from transdist.workflows.isolates._identifying import with_organism_in_name

from .._theme import colours, icon
from ..dialogs._files import ask_for_files
from ..page._empty_text import EmptyText
from ..page._exporter import ISOLATES_SUBMENU, CopiedText, Exporter, ExportGroup, table_export
from ..page._page import Page, PageContext
from ..widgets._basic import column, frame, label, name_box, plain_tip, push_button, row
from ..widgets._named_list import NamedList
from ..widgets._placeholder import Placeholder
from ..widgets._result_table import FoundTable
from ..widgets._table_model import ListModel, Role

_SAMPLES, _SELECTED, _TICKED = "samples", "selected", "ticked"
_OTHERS, _LAST_FILE, _NEW_FILE = "others", "last file", "new file"
_LEVEL, _TAXON = 1, 2
_OF_HITS = (
    "rank", "organism", "identity", "coverage", "differences", "compared", "reference", "strand",
)  # fmt: skip
_WHERE_FROM = (
    "References are any sequences whose headers name their species. For bacteria, the usual choice "
    "is NCBI's 16S RefSeq set, the file bacteria.16SrRNA.fna.gz under "
    "ftp.ncbi.nlm.nih.gov/refseq/TargetedLoci/Bacteria. It need not be unpacked."
)


class _Verdicts(ListModel):
    COLUMNS = (
        ("Query", "The sequence that was identified", False),
        ("Level", "By the usual thresholds for 16S: 98.7% for a species, 94.5% for a genus", False),
        ("Identified as", "The species or the genus", False),
        ("Identity %", "With the best reference, over the part that both cover", True),
        ("Coverage %", "How much of the query that part is", True),
        ("Best reference", "Its organism and its name", False),
    )

    def cell(self, found: Identification, column: int, role: int) -> Any:
        if role == Role.ToolTipRole:
            return plain_tip(found.verdict)
        is_sound = found.taxon and not found.verdict.startswith((CHECK_READS, OUT_OF_DATE))
        if role == Role.ForegroundRole and column in (_LEVEL, _TAXON) and not is_sound:
            return QColor(colours().warning)
        if role != Role.DisplayRole:
            return None
        cells = [found.query.name, found.level, found.taxon, "", "", ""]
        for best in found.hits[:1]:
            identity, coverage = percent(best.identity, 2), percent(best.coverage, 1)
            name = with_organism_in_name(best.reference).name
            cells[3:] = f"{identity:.2f}", f"{coverage:.1f}", name
        return cells[column]


class IdentifyPage(Page):
    title = "Identify"

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        document = context.document
        commands = context.reads
        self._commands = commands
        self._is_chosen = False  # by the user; until then the boxes follow the project
        self.queries, self.references = name_box("What to identify"), name_box("References")
        self.top = QSpinBox(minimum=1, maximum=MAX_TOP, value=DEFAULT_TOP)
        self.top.setAccessibleName("Hits")
        self.top.setToolTip(
            "How many references to list for each sequence, and to take into the tree"
        )
        self.run = push_button("Identify", self.start)
        controls = row(
            self.queries, label("against"), self.references, 6, label("Hits"), self.top, 6,
            self.run, margins=(12, 6),
        )  # fmt: skip

        self.verdicts = NamedList(document, _Verdicts(), "Verdicts", lambda own: own.query.name)
        self.verdict, self.remark = label(role="heading"), label(role="muted")
        self.verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for line in (self.verdict, self.remark):
            line.setWordWrap(True)
        self.hits = FoundTable("Hits", _OF_HITS)
        self.build = push_button(
            "Build tree with the best references", commands.build_with_references, "primary"
        )
        self.build.setIcon(icon("build"))
        self.build.setToolTip(
            "Adds the listed references, ticks only those and the queries, and builds"
        )
        both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        both.addWidget(self.verdicts)
        both.addWidget(frame(column(row(self.verdict, margins=(12, 10)), self.hits)))
        foot = row(self.remark, self.build, margins=(12, 8), gap=12)
        foot.setStretchFactor(self.remark, 1)
        found = column(both, foot)
        found.setStretchFactor(both, 1)
        self.placeholder = Placeholder(push_button("Identify", self.start, "primary"))
        self._content = QStackedWidget()
        self._content.addWidget(self.placeholder)
        self._content.addWidget(frame(found))
        self.setLayout(column(controls, self._content))

        self.verdicts.chosen.connect(self._show_hits)
        for box in (self.queries, self.references):
            box.activated.connect(self._keep_choice)
        document.replaced.connect(lambda: setattr(self, "_is_chosen", False))
        for signal in (document.changed, document.selection_changed, context.jobs.changed):
            signal.connect(self._update)
        self._make_exports(context.exporter)

    def _make_exports(self, exporter: Exporter) -> None:
        self.export_verdicts = exporter.file_action(
            "&Verdicts",
            "-verdicts",
            TABLE_FORMATS,
            lambda _: table_export(verdict_table(self._identifications())),
            needs=self._is_identified,
        )
        self.export_hits = exporter.file_action(
            "&Hits with their verdicts",
            "-hits",
            TABLE_FORMATS,
            lambda _: self._hits_export(),
            needs=self._is_identified,
        )
        actions = [self.export_verdicts, self.export_hits]
        self.export_groups = [ExportGroup(actions, submenu=ISOLATES_SUBMENU, order=30)]

    def keeps_tab(self, project: Project) -> bool:
        return bool(project.samples or project.identified)

    def opening_priority(self, project: Project) -> int:
        return 20 if project.identified else 0

    def empty_text(self, project: Project) -> EmptyText | None:
        return None if project.identified else super().empty_text(project)

    def copied_text(self) -> CopiedText | None:
        if self._document.project.identified:
            return CopiedText(".tsv", self._hits_export())
        return super().copied_text()

    def _is_identified(self) -> bool:
        return self._document.project.identified is not None

    def _identifications(self) -> list[Identification]:
        """Return the verdicts, with a mark on those whose query has changed since."""
        project = self._document.project
        assert project.identified
        return project.identified.marked(project.by_name)

    def _hits_export(self) -> Export:
        return table_export(identification_table(self._identifications()))

    def showEvent(self, _: QShowEvent) -> None:
        self._update()

    def start_with_samples(self) -> None:
        self.queries.setCurrentIndex(self.queries.findData(_SAMPLES))
        self.start()

    def start(self) -> None:
        queries, choice, top = self._queries(), self.references.currentData(), self.top.value()
        if choice == _NEW_FILE:
            title = "Choose the references, such as NCBI's 16S set"
            ask_for_files(
                self, title, lambda paths: self._commands.identify(queries, paths[0], top)
            )
        else:
            file = _last_file() if choice == _LAST_FILE else None
            self._commands.identify(queries, file or self._others(), top)

    def _keep_choice(self) -> None:
        self._is_chosen = True
        self._update()

    def _queries(self, choice: str = "") -> list[Record]:
        project = self._document.project
        names = {_SAMPLES: project.sample_named, _SELECTED: self._document.selection}
        choice = choice or self.queries.currentData()
        if choice not in names:
            return project.included
        return [project.by_name[name] for name in names[choice] if name in project.by_name]

    def _others(self) -> list[Record]:
        """Ticked or not. A sample is never a reference."""
        project = self._document.project
        taken = {record.name for record in self._queries()} | project.sample_named.keys()
        return [record for record in project.records if record.name not in taken]

    def _update(self) -> None:
        if not self.isVisible():
            return
        project = self._document.project
        nouns = {_SAMPLES: "sample", _SELECTED: "selected sequence", _TICKED: "ticked sequence"}
        sizes = {choice: len(self._queries(choice)) for choice in nouns}
        self._refill(self.queries, {c: count(size, nouns[c]) for c, size in sizes.items() if size})
        others, file = len(self._others()), _last_file()
        choices = {_OTHERS: f"{count(others, 'other sequence')} here"} if others else {}
        if file:
            was_used = project.identified and project.identified.source == file.name
            choices = (
                {_LAST_FILE: file.name} | choices if was_used else choices | {_LAST_FILE: file.name}
            )
        self._refill(self.references, choices | {_NEW_FILE: "a file of references…"})
        self.run.setEnabled(bool(self.queries.count()) and not self._commands.is_identifying)

        identified = None if self._commands.is_identifying else project.identified
        self._content.setCurrentIndex(int(identified is not None))
        if self._commands.is_identifying:
            self.placeholder.show_message("Identifying…", "")
        elif identified is None:
            self.placeholder.show_message("Which species is it?", _WHERE_FROM, self.run.isEnabled())
        else:
            self.verdicts.show_items(identified.marked(project.by_name))
            remark = (
                f"Compared with {count(identified.references, 'reference')}: {identified.source}."
            )
            if changed := identified.changed(project.by_name):
                remark = f"Changed or removed since, so identify again: {some_of(changed)}."
            self.remark.setText(remark)
            self.remark.setStyleSheet(f"color: {colours().warning}" if changed else "")
            self.build.setEnabled(
                any(own.hits and own.query.name in project.by_name for own in identified.found)
            )

    def _refill(self, box: QComboBox, items: dict[str, str]) -> None:
        chosen = box.currentData()
        if list(items.values()) != [box.itemText(index) for index in range(box.count())]:
            box.clear()
            for choice, text in items.items():
                box.addItem(text, choice)
        box.setCurrentIndex(max(0, box.findData(chosen)) if self._is_chosen else 0)

    def _show_hits(self, found: Identification | None) -> None:
        self.verdict.setText(f"{found.query.name}: {found.verdict}" if found else "")
        table = identification_table([found] if found else [])
        if table != self.hits.table:
            self.hits.show_table(table)


def _last_file() -> Path | None:
    stored = QSettings().value("references", "")
    return Path(stored) if isinstance(stored, str) and stored and Path(stored).exists() else None
