"""The Compare tab: why two sequences are close."""

from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QWidget,
)

from transdist.figures.plots._copies import copies_of, key_for
from transdist.io._alignments import ALIGNMENT_FORMATS, AlignmentFormat
from transdist.io._file_formats import (
    LISTING_FORMATS,
    STREAM_FORMATS,
)
from transdist.io.reports._script import copied_bases
from transdist.projects.tasks import _exports
from transdist.projects.tasks._exports import Export
from transdist.projects.tasks._pair import (
    Explanation,
    compare_graphs,
    explain,
    script_request,
)
from transdist.sequences._alphabets import looks_like_protein

from .._theme import colours, ink
from ..alignment._view import AlignmentView
from ..page._exporter import (
    PICTURES,
    CopiedText,
    Exporter,
    ExportGroup,
)
from ..page._page import Page, PageContext
from ..widgets._basic import (
    STRETCH,
    Figure,
    action,
    column,
    frame,
    name_box,
    row,
    sentence,
    tool_button,
)
from ..widgets._canvas import Canvas
from ..widgets._placeholder import Placeholder
from ..widgets._table_model import list_view
from ..worker._jobs import Job
from ..worker._latest_job import LatestJob
from ._bases import Bases
from ._dot_plot import DotPlot
from ._ribbons import RibbonView
from ._script_tables import MUTATIONS, GraphModel, OperationModel

SCRIPT, ALIGNMENT = range(2)
_FIGURES = {
    "distance": "The distance that the tree uses, whichever way the script runs; 0 means identical",
    "copied": "The share of the target that is copied from the source, without any mutated bases",
    "bits": "The weight of the script: all that must be said to rebuild the target",
    "bits per base": "A sequence unrelated to the source takes about 2",
}


_ALIGNMENT_FORMATS = ALIGNMENT_FORMATS.only("fasta", "clustal", "cigar", "text", "json")


class ComparePage(Page):
    title = "Compare"

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        document = context.document
        self._explaining = LatestJob[Explanation](context.jobs)
        self._solving_graphs = LatestJob[dict[str, Any]](context.jobs)
        self._names: list[str] = []
        self.source, self.target = self._chooser("Source"), self._chooser("Target")
        self.swap = action(self, "Swap source and target", self._swap, icon_name="swap")
        self.unused = QCheckBox("Unused matches")
        self.unused.setToolTip("Also show, faintly, the matches that were not worth copying")
        self.unused.toggled.connect(self._show_unused)
        self._placeholder, self._views = Placeholder(), self._make_views()
        self._content = QStackedWidget()
        self._content.addWidget(self._placeholder)
        self._content.addWidget(self._views)
        self.alignment, self._sides = AlignmentView(context.jobs), QStackedWidget()
        self.view = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.view.setObjectName("switch")
        for side, title in ((self._content, "Copied segments"), (self.alignment, "Alignment")):
            self._sides.addWidget(side)
            self.view.addTab(title)
        self.view.currentChanged.connect(self._show_side)
        self.alignment.changed.connect(self.changed)

        choosers = self.view, 10, self.source, tool_button(self.swap), self.target
        bar = row(
            8,
            *choosers,
            10,
            self.unused,
            6,
            *map(tool_button, context.zoom_actions),
            margins=(10, 5),
            gap=2,
        )
        self.setLayout(column(bar, self._sides))
        document.changed.connect(self._show_project)
        document.selection_changed.connect(self._follow_selection)
        self._make_exports(context.exporter)

    def _make_exports(self, exporter: Exporter) -> None:
        of_script = partial(exporter.file_action, needs=lambda: self.explanation is not None)
        self.export_ribbons = of_script(
            "&Ribbons", "-ribbons", PICTURES, lambda _: self._ribbons_export()
        )
        self.export_dot_plot = of_script(
            "Dot p&lot", "-dot-plot", PICTURES, lambda _: self._dot_plot_export()
        )
        self.export_script = of_script(
            "&Operations", "-script", LISTING_FORMATS, lambda _: self._script_export()
        )
        self.export_stream = of_script(
            "Target, compressed to its &bits", "", STREAM_FORMATS, lambda _: self._stream_export()
        )
        self.export_alignment = exporter.file_action(
            "&Alignment as FASTA, Clustal or CIGAR",
            "-alignment",
            _ALIGNMENT_FORMATS,
            self._alignment_export,
            needs=lambda: self.alignment.aligned is not None,
        )
        self.export_path = exporter.file_action(
            "Alignment's path as a picture",
            "-path",
            PICTURES,
            lambda _: self._path_export(),
            needs=lambda: self.alignment.aligned is not None,
        )
        submenu = "&Of the pair under Compare"
        script_actions = [
            self.export_ribbons,
            self.export_dot_plot,
            self.export_script,
            self.export_stream,
        ]
        self.export_groups = [
            ExportGroup(script_actions, submenu=submenu, order=40),
            ExportGroup([self.export_alignment, self.export_path], submenu=submenu, order=40),
        ]

    @property
    def explanation(self) -> Explanation | None:
        return self._explaining.result

    def canvas(self) -> Canvas:
        if self.shows_alignment:
            return self.alignment.plot
        return self.dot_plot if self.dot_plot.hasFocus() else self.ribbons

    def copied_text(self) -> CopiedText | None:
        if self.shows_alignment:
            if not self.alignment.aligned:
                return None
            return CopiedText(".txt", self._alignment_export("text"))
        if self.explanation:
            return CopiedText(".txt", self._script_export())
        return super().copied_text()

    def has_picture(self) -> bool:
        if self.shows_alignment:
            return self.alignment.aligned is not None
        return self.explanation is not None

    def picture(self) -> Export:
        if self.shows_alignment:
            return self._path_export()
        return self._dot_plot_export() if self.dot_plot.hasFocus() else self._ribbons_export()

    def _ribbons_export(self) -> Export:
        assert self.explanation
        unused = self.unused.isChecked()
        return partial(_exports.ribbon_picture, explanation=self.explanation, unused=unused)

    def _dot_plot_export(self) -> Export:
        assert self.explanation
        return partial(_exports.dot_plot_picture, explanation=self.explanation)

    def _script_export(self) -> Export:
        assert self.explanation
        return partial(_exports.script_file, explanation=self.explanation)

    def _stream_export(self) -> Export:
        assert self.explanation
        project = self._document.project
        return partial(_exports.stream_file, project=project, request=self.explanation.request)

    def _alignment_export(self, file_format: AlignmentFormat) -> Export:
        assert self.alignment.aligned
        return partial(
            _exports.alignment_file,
            aligned=self.alignment.aligned,
            tested=self.alignment.significance,
            file_format=file_format,
        )

    def _path_export(self) -> Export:
        assert self.alignment.aligned
        return partial(_exports.path_picture, aligned=self.alignment.aligned)

    def _chooser(self, role: str) -> QComboBox:
        box = name_box(role)
        tips = {"Source": "The sequence that is known", "Target": "The sequence to be rebuilt"}
        box.setToolTip(tips[role])
        box.activated.connect(self._share_pair)
        return box

    def _make_views(self) -> QWidget:
        self.ribbons, self.dot_plot, self.bases = RibbonView(), DotPlot(), Bases()
        self._operations, self.graphs = OperationModel(), GraphModel()
        self.operations = list_view(self._operations, "Operations")
        self.operations.setSelectionMode(self.operations.SelectionMode.SingleSelection)
        graph_view = list_view(self.graphs, "The three graphs")
        self.tables = QTabWidget()
        for view, title in ((self.operations, "Operations"), (graph_view, "The three graphs")):
            view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            self.tables.addTab(frame(row(view, margins=(8, 0))), title)
        self.tables.setStyleSheet("QTabBar::tab { padding: 5px 12px; }")
        self.tables.currentChanged.connect(self._ask_graphs)
        self.operations.selectionModel().selectionChanged.connect(self._show_operation)
        for picture in (self.ribbons, self.dot_plot):
            picture.chosen.connect(self._choose_operation)

        self.figures = {name: Figure(name, tip) for name, tip in _FIGURES.items()}
        self._key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._key.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        summary = row(*self.figures.values(), STRETCH, self._key, margins=(18, 3))
        summary.setStretchFactor(self._key, 100)

        lower = QSplitter(childrenCollapsible=False, handleWidth=1)
        lower.addWidget(self.dot_plot)
        lower.addWidget(self.tables)
        lower.setSizes([3800, 6200])
        both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        both.addWidget(self.ribbons)
        both.addWidget(lower)
        both.setSizes([5000, 5000])
        layout = column(summary, both, self.bases)
        layout.setStretchFactor(both, 1)
        return frame(layout)

    def showEvent(self, _: QShowEvent) -> None:
        self._ask()

    @property
    def shows_alignment(self) -> bool:
        return self.view.currentIndex() == ALIGNMENT

    def _show_side(self, side: int) -> None:
        self._sides.setCurrentIndex(side)
        self.unused.setVisible(side == SCRIPT)
        self._ask()
        self.changed.emit()

    def _swap(self) -> None:
        source, target = self.source.currentIndex(), self.target.currentIndex()
        self.source.setCurrentIndex(target)
        self.target.setCurrentIndex(source)
        self._share_pair()

    def _share_pair(self) -> None:
        self._document.select([self.source.currentText(), self.target.currentText()])
        self._ask()

    def _follow_selection(self) -> None:
        pair = self._document.selection
        if len(pair) == 2 and self._document.project.by_name.keys() >= set(pair):
            for box, name in zip((self.source, self.target), pair, strict=True):
                box.setCurrentIndex(self._names.index(name))
            self._ask()

    def _show_project(self) -> None:
        if (names := list(self._document.project.by_name)) != self._names:
            is_renamed, self._names = len(names) == len(self._names), names
            for default, box in enumerate((self.source, self.target)):
                name, place = box.currentText(), box.currentIndex() if is_renamed else default
                box.clear()
                box.addItems(names)
                box.setCurrentIndex(
                    names.index(name) if name in names else min(place, len(names) - 1)
                )
        self._ask()

    def _ask(self) -> None:
        """Only while in view: a pair of genomes takes seconds."""
        pair = self.source.currentText(), self.target.currentText()
        project = self._document.project
        request = script_request(project, *pair) if self._names else None
        if request:
            records = [project.by_name[name] for name in pair]
            has_script = not any(looks_like_protein(record.sequence) for record in records)
            self.view.setTabEnabled(SCRIPT, has_script)  # Qt then turns to the other
            self.view.setTabToolTip(SCRIPT, "" if has_script else "A script needs DNA or RNA")
            self.alignment.show_pair(records[0], records[1], project.included)
        self._explaining.set_input(request)
        if self.explanation or self._explaining.is_running:
            self._show_figures()
            return
        self._solving_graphs.cancel()
        if request and self._content.isVisible():
            self._placeholder.show_message("Comparing…", "")
            self._views.setEnabled(False)
            job = Job(
                "Comparing the pair", "", self._show_explanation, self._show_failure, is_shown=False
            )
            self._explaining.start(job, explain, request)
        else:
            self._content.setCurrentIndex(0)
        self.changed.emit()

    def _show_failure(self, cause: str) -> None:
        self._placeholder.show_message("These two cannot be compared", sentence(cause))
        self._content.setCurrentIndex(0)

    def _show_explanation(self, explanation: Explanation, _: list[str]) -> None:
        copies = copies_of(explanation.script)
        self._operations.show_explanation(explanation)
        self.operations.setColumnHidden(MUTATIONS, not any(c.mutations for c in copies))
        self.graphs.show([])
        self.ribbons.show_explanation(explanation)
        self.dot_plot.show_explanation(explanation)
        self.bases.show_operation(explanation, -1)
        self._show_figures()
        self._views.setEnabled(True)
        self._content.setCurrentIndex(1)
        self._ask_graphs()
        self.changed.emit()

    def _show_figures(self) -> None:
        if not self.explanation:
            return
        script, length = self.explanation.script, len(self.explanation.request.target)
        distance = self._document.project.distance(script.source, script.target)
        copied, copies = copied_bases(script), copies_of(script)
        self.figures["distance"].setVisible(distance is not None)
        texts = (
            f"{distance or 0:.3f}",
            f"{copied / length:.1%}",
            f"{script.bits:,}",
            f"{script.bits / length:.2f}",
        )
        for figure, text in zip(self.figures.values(), texts, strict=True):
            figure.value.setText(text)
        kinds = [
            *((ink(colour).name(), text) for colour, text in key_for(copies)),
            *([(colours().text, "mutation")] if any(copy.mutations for copy in copies) else []),
            (colours().border, "not copied"),
        ]
        swatches = (
            f'<span style="color:{c}">■</span>&nbsp;{t.replace(" ", "&nbsp;")}' for c, t in kinds
        )
        self._key.setText(" &nbsp; ".join(swatches))

    def _ask_graphs(self) -> None:
        def show(sizes: dict[str, Any], _: list[str]) -> None:
            self.graphs.show(list(sizes.items()))

        is_wanted = self.tables.currentIndex() == 1 and not self.graphs.items
        if self.explanation and is_wanted and not self._solving_graphs.is_running:
            job = Job("Solving each graph", "The graphs could not be solved.", show)
            self._solving_graphs.start(job, compare_graphs, self.explanation.request)

    def _show_unused(self, shown: bool) -> None:
        self.ribbons.shows_unused = shown
        self.ribbons.viewport().update()

    def _choose_operation(self, operation: int) -> None:
        self.operations.setCurrentIndex(
            self._operations.index(operation, 0) if operation >= 0 else QModelIndex()
        )
        if operation < 0:
            self.operations.clearSelection()

    def _show_operation(self) -> None:
        rows = self.operations.selectionModel().selectedRows()
        operation = rows[0].row() if rows else -1
        self.ribbons.choose(operation)
        self.dot_plot.choose(operation)
        self.bases.show_operation(self.ribbons.explanation, operation)
