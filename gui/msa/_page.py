"""The Alignment tab: the alignment, and the controls that search and export it."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QImage, QShowEvent
from PySide6.QtWidgets import QCheckBox, QSizePolicy

from transdist._core.errors import TransdistError, count
from transdist.alignments.multiple._overview import Motif
from transdist.io._multiple_alignments import MSA_FORMATS, MsaFormat
from transdist.motifs._matrix import matrix_of_sites
from transdist.projects._project import Project
from transdist.projects.tasks import _exports
from transdist.projects.tasks._exports import Export

from .._keys import enter_name
from ..page._empty_text import EmptyText
from ..page._exporter import (
    CopiedText,
    ExportGroup,
    Section,
)
from ..page._page import Page, PageContext
from ..widgets._basic import (
    ElidedLabel,
    SearchBox,
    action,
    column,
    menu,
    plain_tip,
    row,
    tool_button,
)
from ..widgets._canvas import Canvas
from ._rows import MsaRows
from ._view import MsaView

_PAUSE_MS = 200  # lets the user finish typing before all rows are searched


class MsaPage(Page):
    """The multiple alignment of a refined tree, with its rows in the order of the tree."""

    title = "Alignment"
    matrix_made = Signal()

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        document = context.document
        self._ordered_by = object()
        self.export_msa = context.exporter.file_action(
            "&Multiple alignment", "-alignment", MSA_FORMATS, self._msa_export, needs=self._has_msa
        )
        self.export_groups = [ExportGroup([self.export_msa], section=Section.PAPER)]
        self._about_search = ""
        self.view = MsaView(document)
        self.dots = QCheckBox("Dots")
        self.dots.setToolTip("Show a dot for each base that equals the first row's")
        self.search = SearchBox("Find bases or columns")
        self.search.setFixedWidth(250)
        self.search.setToolTip(
            plain_tip(
                "Bases, such as a primer, are found on either strand and across gaps. A number "
                f"goes to that column, and 20-35 selects those. {enter_name()} goes to the next "
                "match."
            )
        )
        self.hint = ElidedLabel()
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        tip = "Save the alignment as FASTA, Clustal, PHYLIP or NEXUS"
        self.export = action(self, "Export alignment", self.export_msa.trigger, "", "export", tip)
        tip = "Of the selected columns. Click one on the ruler, and another with Shift"
        self.make_matrix = action(self, "Make a weight matrix", self._make_matrix, "", "", tip)
        self.make_matrix.setEnabled(False)
        self._matrix_button = tool_button(self.make_matrix, with_text=True)
        self._matrix_button.hide()
        export = tool_button(self.export, with_text=True)
        buttons = self._matrix_button, export, *map(tool_button, context.zoom_actions)
        bar = row(self.dots, 8, self.search, 8, self.hint, *buttons, margins=(10, 5), gap=2)
        bar.setStretchFactor(self.hint, 1)
        self.setLayout(column(bar, self.view))

        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._find)
        self.search.textChanged.connect(lambda: self._pause.start())
        self.search.returnPressed.connect(self._next_match)
        self.dots.toggled.connect(self._show_dots)
        self.view.column_clicked.connect(self._choose_column)
        self.view.pointed_at.connect(self._show_hint)
        context_menu = menu(self, "", context.compare_pair, *context.selection_actions)
        self.view.menu_requested.connect(context_menu.popup)
        document.changed.connect(self._show_project)
        document.replaced.connect(self._start_afresh)

    def is_available(self, project: Project) -> bool:
        return project.alignment is not None

    def stays_open(self, project: Project) -> bool:
        """Stay while the alignment is made again, so that the user is not sent to another tab."""
        return project.tree is not None and project.build_settings.refining.refine

    def empty_text(self, project: Project) -> EmptyText | None:
        if project.alignment:
            return None
        title = "Refining the tree…" if self._context.analysis.is_busy else "There is no alignment"
        return EmptyText(title, "The alignment comes with the refined tree.")

    def canvas(self) -> Canvas:
        return self.view

    def copied_text(self) -> CopiedText | None:
        alignment = self._document.project.alignment
        if not alignment:
            return super().copied_text()
        names = alignment.rows.keys() & self._document.selection
        return CopiedText(".fasta", self._msa_export("fasta", names))

    def has_picture(self) -> bool:
        return self._has_msa()

    def picture(self) -> QImage:
        return self.view.viewport().grab().toImage()

    def show_found(self, names: list[str]) -> None:
        self.view.show_found(names)

    def _has_msa(self) -> bool:
        return self.is_available(self._document.project)

    def _msa_export(self, file_format: MsaFormat, names: Collection[str] = ()) -> Export:
        """Return the export of the rows with these names, or without any of all rows."""
        project = self._document.project
        return partial(_exports.msa_file, project=project, file_format=file_format, names=names)

    def showEvent(self, _: QShowEvent) -> None:
        self._show_project()
        self.view.follow_selection()

    def _start_afresh(self) -> None:
        self.search.clear()
        self.view.is_untouched = True
        self.view.show_rows(None)

    def _show_project(self) -> None:
        """Only while in view, since the consensus of a large alignment takes a moment."""
        project, rows = self._document.project, self.view.rows
        if project.alignment is None:
            self.view.show_rows(None)
        elif self.isVisible():
            alignment = project.alignment.rows
            is_new = rows is None or rows.alignment is not alignment
            if is_new or project.tree is not self._ordered_by:
                rows = rows if rows and not is_new else MsaRows(alignment)
                rows.put_in_order(project.in_tree_order(alignment))
                self._ordered_by = project.tree
                self.view.show_rows(rows)
                self._find(moves=False)
        self.view.viewport().update()

    def _show_dots(self, with_dots: bool) -> None:
        self.view.marks.with_dots = with_dots
        self.view.viewport().update()

    def _find(self, moves: bool = True) -> None:
        self._pause.stop()
        view, rows, text = self.view, self.view.rows, self.search.text().strip()
        view.marks.motif, view.marks.match, view.marks.column = Motif.typed_as(text), None, None
        self._about_search = ""
        digits = text.replace(",", "")
        number = int(digits) if digits.isdecimal() and len(digits) < 10 else 0
        view.marks.columns = None
        span = re.fullmatch(r"(\d{1,9}) *[-\N{EN DASH}] *(\d{1,9})", digits)
        if rows and span and 0 < int(span[1]) <= int(span[2]) <= rows.alignment.columns:
            view.marks.columns = int(span[1]) - 1, int(span[2])
            self._about_search = f"{count(int(span[2]) - int(span[1]) + 1, 'column')} selected."
            if moves:
                view.go_to(int(span[2]) - 1, None)
        elif rows and view.marks.motif:
            found = rows.rows_with(view.marks.motif)
            self._about_search = f"Found in {found:,} of {count(len(rows.names), 'sequence')}."
            if moves and found:
                self._next_match()
        elif rows and 0 < number <= rows.alignment.columns:
            view.marks.column = number - 1
            self._about_search = rows.describe_column(number - 1) + "."
            if moves:
                view.go_to(number - 1, None)
        elif rows and text:
            self._about_search = f"Type bases, or a column from 1 to {rows.alignment.columns:,}."
        self.make_matrix.setEnabled(view.marks.columns is not None)
        self._matrix_button.setVisible(bool(view.marks.columns) or view.marks.column is not None)
        view.viewport().update()
        self._show_hint()

    def _choose_column(self, column: int, is_extending: bool) -> None:
        marks, text = self.view.marks, str(column + 1)
        start = marks.columns[0] if marks.columns else marks.column
        if is_extending and start is not None:
            text = f"{min(start, column) + 1}-{max(start, column) + 1}"
        self.search.setText(text)
        self._find(moves=False)

    def _make_matrix(self) -> None:
        """Of the selected sequences, if there are several, and otherwise of all."""
        document, rows, notices = self._document, self.view.rows, list[str]()
        if not (rows and self.view.marks.columns):
            return
        start, end = self.view.marks.columns
        chosen = [name for name in document.selection if name in rows.alignment]
        sites = [rows.alignment[name][start:end] for name in (chosen if chosen[1:] else rows.names)]
        try:
            matrix = matrix_of_sites(f"columns_{start + 1}-{end}", sites, notices.append)
        except TransdistError as error:
            document.refused.emit("No matrix was made.", str(error))
            return
        motifs = document.project.motifs.adding([matrix], notices.append)
        document.edit("make a matrix", replace(document.project, motifs=motifs))
        document.reported.emit(f"Made a matrix of {count(len(sites), 'site')}.", notices)
        self.matrix_made.emit()

    def _next_match(self) -> None:
        view = self.view
        if self._pause.isActive() or not view.marks.motif:
            self._find()
        elif view.rows and (match := view.rows.next_match(view.marks.motif, view.marks.match)):
            view.marks.match = match
            view.go_to((match[1] + match[2]) // 2, match[0])

    def _show_hint(self, text: str = "") -> None:
        size = ""
        if rows := self.view.rows:
            columns = count(rows.alignment.columns, "column")
            size = f"{count(len(rows.names), 'sequence')} in {columns}"
        self.hint.setText(text or self._about_search or size)
