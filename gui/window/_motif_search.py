"""The search with weight matrices: their list, the table of hits and the map."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from transdist._core.errors import SettingsError
from transdist.io._file_formats import (
    TABLE_FORMATS,
)
from transdist.io._tables import Table
from transdist.io.motifs._sites import SITE_FORMATS, TITLES, site_table
from transdist.io.motifs._writing import WEIGHT_FORMATS
from transdist.motifs._results import Site
from transdist.projects.tasks import _exports, _motifs
from transdist.projects.tasks._motifs import Scanned, ScanRequest

from .._document import Document
from .._preferences import chosen_threads
from ..motifs._map import MapCanvas
from ..motifs._panel import MotifPanel
from ..page._exporter import (
    PICTURES,
    Exporter,
)
from ..widgets._basic import action, column, frame, label, menu, push_button, row, sentence
from ..widgets._result_table import FoundTable
from ..worker._jobs import Job, Jobs
from ..worker._latest_job import LatestJob

_SHOWN_COLUMNS = [title for title in TITLES if title != "end"]


class MotifSearchPanel(QWidget):
    """`sites` are those in the table. `compare` and `export` are for its owner to place."""

    def __init__(self, document: Document, jobs: Jobs, exporter: Exporter) -> None:
        super().__init__()
        self._document = document
        self._exporter = exporter
        self._search = LatestJob[Any](jobs)  # a scan, or a comparison of the matrices
        self._exact_pairs = Table((), [])
        self.sites: list[Site] = []
        self.panel, self.map, self.summary = MotifPanel(document, jobs), MapCanvas(), label()
        self.summary.setWordWrap(True)
        self.found, self.pairs = FoundTable("Hits", _SHOWN_COLUMNS), FoundTable("Pairs of matrices")
        self.compare = push_button("Compare the matrices", self._compare)
        self.export_hits = action(self, "All hits…", self._export_hits)
        self.export_map = action(self, "Their map…", self._export_map)
        self.export_matrices = action(self, "The ticked matrices…", self._export_matrices)
        self.export_logos = action(self, "Their logos…", self._export_logos)
        self.export_pairs = action(self, "Their comparison…", self._export_pairs)
        of_matrices = self.export_matrices, self.export_logos, self.export_pairs
        self.export = push_button("Export", lambda: None)
        self.export.setMenu(menu(self, "", self.export_hits, self.export_map, None, *of_matrices))

        results = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.found, self.map, self.pairs):
            results.addWidget(part)
        results.setSizes([5500, 4500, 5000])
        right = column(row(self.summary, margins=(8, 0)), results, gap=8)
        right.setStretchFactor(results, 1)
        both = QSplitter(childrenCollapsible=False, handleWidth=10)
        both.addWidget(self.panel)
        self.panel.setMinimumWidth(270)
        both.addWidget(frame(right))
        both.setSizes([2800, 7200])
        self.setLayout(column(both))

        self.found.chosen.connect(self._point_at)
        self.map.chosen.connect(lambda site: self.found.selectRow(self.sites.index(site)))
        document.changed.connect(self.follow_project)
        jobs.changed.connect(self._show_job)

    def start(self) -> None:
        if not self._has_settings():
            return
        self._search.forget()
        project = self._document.project
        if project.motifs.is_scanned:
            self.follow_project()
        else:
            self._document.edit("search", project.with_motifs(is_scanned=True), continues=True)

    def stop(self) -> None:
        if self._search.is_running:
            self._clear("")
            self._search.forget()

    def follow_project(self) -> None:
        """A scan is made again when the project that has it is opened, or its sequences change."""
        project = self._document.project
        if not self.isVisible() or not self._search.set_input((project.motifs, project.inputs)):
            return
        if not project.motifs.matrices:
            self._clear(
                "Load or drop weight matrices, or make one of columns that you select in the "
                "Alignment tab of a refined tree."
            )
        elif not project.motifs.used:
            self._clear("Tick at least one matrix.")
        elif not project.included:
            self._clear("Drop the sequences to be scanned on the window.")
        elif project.motifs.is_scanned:
            self._clear("")
            job = Job("Scanning", "", self._show_sites, self._show_failure)
            self._search.start(job, _motifs.scan, self._request)
        else:
            self._clear("Press Search to scan the ticked sequences.")

    @property
    def _request(self) -> ScanRequest:
        project = self._document.project
        return ScanRequest(project.motifs, project.included, chosen_threads())

    def _has_settings(self) -> bool:
        try:
            self.panel.take_settings()
        except SettingsError as error:
            self._clear(sentence(str(error)))
            return False
        return True

    def _compare(self) -> None:
        def show(tables: tuple[Table, Table], notices: list[str]) -> None:
            self._exact_pairs, rounded = tables
            about = "Similarity is the share of their sites that two matrices have in common."
            self._show(" ".join([about, *notices]), [], rounded)

        if self._has_settings():
            self._clear("")
            job = Job("Comparing", "", show, self._show_failure)
            self._search.start(job, _motifs.compare, self._request)

    def _show_job(self) -> None:
        if job := self._search.running:
            self.summary.setText(f"{job.stage}… {job.done / (job.total or 1):.0%}")
        elif self._search.was_interrupted:
            self._clear("Cancelled. Press Search to start again.")

    def _clear(self, text: str) -> None:
        self._search.cancel()
        self._show(text, [])

    def _show_failure(self, cause: str) -> None:
        self._show(sentence(cause), [])

    def _show_sites(self, scanned: Scanned, notices: list[str]) -> None:
        self._show(" ".join([scanned.summary, *notices]), scanned.sites)

    def _show(self, text: str, sites: list[Site], pairs: Table | None = None) -> None:
        project = self._document.project
        self.sites = sites
        self.summary.setText(text)
        self.found.show_table(site_table(sites))
        self.pairs.show_table(pairs or Table((), []))
        self.map.show_sites(sites, {own.name: len(own) for own in project.included if sites})
        self.found.setVisible(pairs is None)
        self.map.setVisible(bool(sites))
        self.pairs.setVisible(pairs is not None)
        self.compare.setEnabled(len(project.motifs.used) > 1)
        self.export_pairs.setEnabled(pairs is not None)
        for command in (self.export_hits, self.export_map):
            command.setEnabled(bool(sites))
        for command in (self.export_matrices, self.export_logos):
            command.setEnabled(bool(project.motifs.used))

    def _point_at(self, number: int) -> None:
        self.map.point_at(self.sites[number])
        self._document.select([self.sites[number].sequence])

    def _export_hits(self) -> None:
        write = partial(_motifs.site_file, request=self._request)
        self._exporter.ask_for_file(
            "Hits", "-hits", SITE_FORMATS, lambda f: partial(write, file_format=f)
        )

    def _export_map(self) -> None:
        draw = partial(_motifs.map_picture, request=self._request)
        self._exporter.ask_for_file("Map of the hits", "-hits", PICTURES, lambda _: draw)

    def _export_matrices(self) -> None:
        write = partial(_motifs.matrix_file, matrices=self._request.search.used)
        self._exporter.ask_for_file(
            "Matrices", "-matrices", WEIGHT_FORMATS, lambda f: partial(write, file_format=f)
        )

    def _export_logos(self) -> None:
        draw = partial(_motifs.logo_picture, matrices=self._request.search.used)
        self._exporter.ask_for_file("Logos", "-logos", PICTURES, lambda _: draw)

    def _export_pairs(self) -> None:
        write = partial(_exports.table_file, table=self._exact_pairs)
        self._exporter.ask_for_file("Comparison", "-matrices", TABLE_FORMATS, lambda _: write)
