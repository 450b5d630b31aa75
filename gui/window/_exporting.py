"""The Export menu: to files, to the clipboard, and the texts for a paper."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QApplication, QWidget

from transdist.io._bit_stream import STREAM_SUFFIX
from transdist.io._tables import Table
from transdist.projects import _reports
from transdist.projects._project import Project
from transdist.projects.tasks import _exports
from transdist.projects.tasks._diagnostics import free_folder, write_folder
from transdist.projects.tasks._exports import Export

from .._document import Document
from ..actions._files import Files
from ..dialogs._text import CommandDialog, TextDialog
from ..widgets._basic import action, menu
from ..worker._jobs import Job, Jobs
from ._results import COMPARE, DIAGNOSTICS, DISTANCES, Results

# Each kind of file has its suffix and, where that is not enough, the library's name for it.
_TREES = {
    "Newick": (".nwk", "newick"),
    "NEXUS": (".nex", "nexus"),
    "PhyloXML": (".xml", "phyloxml"),
}
_MATRICES = {
    "Tab-separated table": (".tsv", "tsv"),
    "Comma-separated table": (".csv", "csv"),
    "NEXUS": (".nex", "nexus"),
    "PHYLIP": (".phy", "phylip"),
    "PHYLIP with ten-letter names": (".phy", "phylip-strict"),
}
_PICTURES = {"PDF": (".pdf", ""), "SVG": (".svg", ""), "PNG": (".png", "")}
_SCRIPTS = {"Listing": (".txt", ""), "JSON": (".json", "")}
_STREAMS = {"transdist bit stream": (STREAM_SUFFIX, "")}
_ALIGNMENTS = {
    "FASTA": (".fasta", "fasta"),
    "Clustal": (".aln", "clustal"),
    "CIGAR": (".cigar", "cigar"),
    "Listing": (".txt", "text"),
    "JSON": (".json", "json"),
}
_TABLES = {"Tab-separated table": (".tsv", ""), "Comma-separated table": (".csv", "")}
_SEQUENCES = {"FASTA": (".fasta", "")}

_Subject = Callable[[], tuple[Any, ...]]  # an export, then what it is to export


class Exporting:
    def __init__(
        self, owner: QWidget, document: Document, jobs: Jobs, files: Files, results: Results
    ) -> None:
        self._owner, self._document, self._jobs = owner, document, jobs
        self._files, self._results = files, results
        to_file = self._to_file

        self.tree = to_file("&Tree as Newick, NEXUS or PhyloXML", "", _TREES, self._tree)
        self.tree.setShortcut("Ctrl+E")
        self.tree_picture = to_file("Tree as a &picture", "", _PICTURES, self._tree_picture)
        self.tree_picture.setShortcut("Ctrl+Shift+E")
        self.matrix = to_file("&Distances", "-distances", _MATRICES, self._matrix)
        self.heat_map = to_file("&Heat map", "-heat-map", _PICTURES, self._heat_map)
        self.ribbons = to_file("&Ribbons", "-ribbons", _PICTURES, self._ribbons)
        self.dot_plot = to_file("Dot p&lot", "-dot-plot", _PICTURES, self._dot_plot)
        self.script = to_file("&Operations", "-script", _SCRIPTS, self._script)
        self.stream = to_file("Target, compressed to its &bits", "", _STREAMS, self._stream)
        self.alignment = to_file(
            "&Alignment as FASTA, Clustal or CIGAR", "-alignment", _ALIGNMENTS, self._alignment
        )
        self.path = to_file("Alignment's path as a picture", "-path", _PICTURES, self._path)
        self.sequences = to_file("Included &sequences", "-sequences", _SEQUENCES, self._sequences)
        self.diagnostics = action(owner, "Diagnostics, to a &folder…", self._ask_for_diagnostics)
        self.copy_newick = action(
            owner, "Copy the tree as &Newick", lambda: self._copy(".nwk", *self._tree())
        )
        self.copy_picture = action(
            owner, "&Copy this view as a picture", self._copy_picture, "Ctrl+Shift+C"
        )
        self.command = action(owner, "Command line that repeats this…", self._show_command)
        self.methods = action(owner, "&Methods paragraph for a paper…", self._show_methods)
        self.menu = menu(
            owner, "&Export",
            self.tree, self.tree_picture, None, self.matrix, self.heat_map, None,
            self.ribbons, self.dot_plot, self.script, self.stream, None,
            self.alignment, self.path, None, self.diagnostics, self.sequences, None,
            self.copy_newick, self.copy_picture, None, self.command, self.methods,
        )  # fmt: skip
        of_pages = results.compare.explained, results.diagnostics.changed
        for signal in (document.changed, *of_pages, results.tabs.currentChanged):
            signal.connect(self._update)
        self._update()

    def copy(self) -> None:
        """What the view at hand holds, as text."""
        tab, project = self._results.tabs.currentIndex(), self._project
        if tab == DISTANCES and project.result:
            cells = self._results.distances.selected_cells()
            self._copy(".tsv", _exports.matrix_cells, project.result, *cells)
        elif tab == COMPARE and self._results.compare.shows_alignment:
            if self._results.compare.alignment.aligned:
                self._copy(".txt", *self._alignment(), "text")
        elif tab == COMPARE and self._results.compare.explanation:
            self._copy(".txt", *self._script())
        elif tab == DIAGNOSTICS and self._results.diagnostics.diagnosed:
            self._copy(".tsv", _exports.table_file, self._results.diagnostics.table.table)
        elif project.tree:
            self._copy(".nwk", *self._tree())

    def copy_sequences(self) -> None:
        others = self._project.by_name.keys() - set(self._document.selection)
        self._copy(
            ".fasta", _exports.sequence_file, Project(self._project.records, frozenset(others))
        )

    def ask_for_table(self, table: Table) -> None:
        self._ask("Results", "-found", _TABLES, _exports.table_file, table)

    @property
    def _project(self) -> Project:
        return self._document.project

    def _tree(self) -> tuple[Any, ...]:
        return _exports.tree_file, self._project.tree

    def _tree_picture(self) -> tuple[Any, ...]:
        return _exports.tree_picture, self._project.tree, self._project.style

    def _matrix(self) -> tuple[Any, ...]:
        return _exports.matrix_file, self._project

    def _heat_map(self) -> tuple[Any, ...]:
        return _exports.heat_map_picture, self._project

    def _ribbons(self) -> tuple[Any, ...]:
        page = self._results.compare
        return _exports.ribbon_picture, page.explanation, page.unused.isChecked()

    def _dot_plot(self) -> tuple[Any, ...]:
        return _exports.dot_plot_picture, self._results.compare.explanation

    def _script(self) -> tuple[Any, ...]:
        return _exports.script_file, self._results.compare.explanation

    def _stream(self) -> tuple[Any, ...]:
        explanation = self._results.compare.explanation
        return _exports.stream_file, self._project, explanation and explanation.request

    def _alignment(self) -> tuple[Any, ...]:
        view = self._results.compare.alignment
        return _exports.alignment_file, view.aligned, view.significance

    def _path(self) -> tuple[Any, ...]:
        return _exports.path_picture, self._results.compare.alignment.aligned

    def _sequences(self) -> tuple[Any, ...]:
        return _exports.sequence_file, self._project

    def _to_file(
        self, text: str, ending: str, kinds: dict[str, tuple[str, str]], subject: _Subject
    ) -> QAction:
        return action(self._owner, f"{text}…", lambda: self._ask(text, ending, kinds, *subject()))

    def _ask(
        self, text: str, ending: str, kinds: dict[str, tuple[str, str]], export: Export, *what: Any
    ) -> None:
        def write(path: Path, kind: str) -> None:
            named = filter(None, [kinds[kind][1]])
            self._write(path, _exports.write, export, path, self._inputs, *what, *named)

        suffixes = {kind: suffix for kind, (suffix, _) in kinds.items()}
        self._files.ask_where(f"Export: {text.replace('&', '')}", ending, suffixes, write)

    def _ask_for_diagnostics(self) -> None:
        def write(folder: Path) -> None:
            # A folder of their own, so that no file is replaced unasked.
            own = free_folder(folder / f"{Path(self._document.title).stem}-diagnostics")
            self._write(own, write_folder, found.diagnosis, own)

        assert self._results.diagnostics.diagnosed
        found = self._results.diagnostics.diagnosed
        self._files.ask_for_folder("Export: where to make the folder of diagnostics", write)

    @property
    def _inputs(self) -> list[Path]:
        return [*self._files.inputs, *filter(None, [self._document.path])]

    def _write(self, path: Path, step: Callable[..., None], *arguments: Any) -> None:
        def done(_: None, notices: list[str]) -> None:
            self._document.reported.emit(f"Wrote {path}", notices)

        job = Job("Exporting", "The export did not finish.", done, writes=True)
        self._jobs.start(job, step, *arguments)

    def _copy_picture(self) -> None:
        if self._results.tabs.currentIndex() == DIAGNOSTICS:
            QApplication.clipboard().setImage(self._results.diagnostics.picture.image)
            self._document.reported.emit("Copied to the clipboard.", [])
            return
        pair = self._dot_plot if self._results.compare.dot_plot.hasFocus() else self._ribbons
        pair = self._path if self._results.compare.shows_alignment else pair
        subject = (self._tree_picture, self._heat_map, pair)[self._results.tabs.currentIndex()]
        self._copy(".png", *subject())

    def _copy(self, suffix: str, export: Export, *what: Any) -> None:
        def done(content: bytes, notices: list[str]) -> None:
            if suffix == ".png":
                QApplication.clipboard().setImage(QImage.fromData(content))
            else:
                QApplication.clipboard().setText(content.decode())
            self._document.reported.emit("Copied to the clipboard.", notices)

        job = Job("Copying", "Nothing was copied.", done)
        self._jobs.start(job, _exports.content, export, Path("clipboard" + suffix), *what)

    def _show_command(self) -> None:
        CommandDialog(self._owner, _reports.repeat_command(self._project)).open()

    def _show_methods(self) -> None:
        remark = "How this tree was made, for you to adapt."
        TextDialog(self._owner, "Methods", remark, _reports.methods_paragraph(self._project)).open()

    def _update(self) -> None:
        project, has_pair = self._project, self._results.compare.explanation is not None
        has_tree, has_matrix = project.tree is not None, project.result is not None
        has_alignment = self._results.compare.alignment.aligned is not None
        has_picture = has_alignment if self._results.compare.shows_alignment else has_pair
        has_diagnosis = self._results.diagnostics.diagnosed is not None
        for is_there, commands in (
            (has_diagnosis, [self.diagnostics]),
            (has_alignment, [self.alignment, self.path]),
            (has_tree, [self.tree, self.tree_picture, self.copy_newick]),
            (has_matrix, [self.matrix, self.heat_map]),
            (has_pair, [self.ribbons, self.dot_plot, self.script, self.stream]),
            (bool(project.included), [self.sequences]),
            (has_tree and has_matrix, [self.command, self.methods]),
            (
                (has_tree, has_matrix, has_picture, has_diagnosis)[
                    self._results.tabs.currentIndex()
                ],
                [self.copy_picture],
            ),
        ):
            for command in commands:
                command.setEnabled(is_there)
