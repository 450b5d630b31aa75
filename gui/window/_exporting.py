"""The Export menu: to files, to the clipboard, and the texts for a paper."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QApplication, QWidget

from transdist.io._alignments import ALIGNMENT_FORMATS, AlignmentFormat
from transdist.io._file_formats import (
    LISTING_FORMATS,
    SEQUENCE_FORMATS,
    STREAM_FORMATS,
    STYLE_FORMATS,
    TABLE_FORMATS,
    TEXT_FORMATS,
    FileFormat,
    FileFormats,
)
from transdist.io._multiple_alignments import MSA_FORMATS, MsaFormat
from transdist.io._tables import Table
from transdist.io.matrices._writing import MATRIX_FORMATS, MatrixFormat
from transdist.io.reports._gene_orders import cluster_table
from transdist.io.reports._reads import assembly_table, identification_table, verdict_table
from transdist.io.trees._files import TREE_FORMATS, TreeFormat
from transdist.projects._methods_paragraph import methods_paragraph
from transdist.projects._project import Project
from transdist.projects._repeating import repeat_command
from transdist.projects.tasks import _exports, _gene_orders
from transdist.projects.tasks._alignments import PairAlignments
from transdist.projects.tasks._diagnostics import free_folder, write_folder
from transdist.projects.tasks._exports import Export
from transdist.projects.tasks._pair import Explanation

from .._document import Document
from ..actions._files import Files
from ..actions._reads import ReadCommands
from ..dialogs._text import CommandDialog, TextDialog
from ..figure._export import FigureDialog
from ..widgets._basic import action, menu
from ..worker._jobs import Job, Jobs
from ._results import (
    ALIGNMENT,
    COMPARE,
    DIAGNOSTICS,
    DISTANCES,
    GENE_ORDER,
    IDENTIFY,
    READS,
    Results,
)

_Name = TypeVar("_Name", bound=str)
PICTURES = FileFormats(
    {
        "pdf": FileFormat("PDF", (".pdf",)),
        "svg": FileFormat("SVG", (".svg",)),
        "png": FileFormat("PNG", (".png",)),
        "tiff": FileFormat("TIFF", (".tiff", ".tif")),
    },
    "a figure",
    is_text=False,
)
_ALIGNMENTS = ALIGNMENT_FORMATS.only("fasta", "clustal", "cigar", "text", "json")


class Exporting:
    def __init__(
        self,
        owner: QWidget,
        document: Document,
        jobs: Jobs,
        files: Files,
        reads: ReadCommands,
        results: Results,
    ) -> None:
        self._owner, self._document, self._jobs = owner, document, jobs
        self._files, self._reads, self._results = files, reads, results
        to_file = self._to_file

        self.tree = to_file("&Tree as Newick, NEXUS or PhyloXML", "", TREE_FORMATS, self._tree)
        self.tree.setShortcut("Ctrl+E")
        self.labelled_tree = to_file(
            "Tree with its &labels as names", "", TREE_FORMATS, self._labelled_tree
        )
        self.tree_picture = to_file("Tree as a figure", "", PICTURES, self._tree_picture)
        self.save_style = to_file("Style", "-style", STYLE_FORMATS, self._style)
        self.figure_dialog = FigureDialog(
            owner, document, jobs, self.tree_picture.trigger, self.save_style.trigger
        )
        self.figure = action(owner, "Tree as a fi&gure…", self.figure_dialog.show, "Ctrl+Shift+E")
        self.msa = to_file("&Multiple alignment", "-alignment", MSA_FORMATS, self._msa)
        results.msa.export_requested.connect(self.msa.trigger)
        self.matrix = to_file("&Distances", "-distances", MATRIX_FORMATS, self._matrix)
        self.heat_map = to_file("&Heat map", "-heat-map", PICTURES, self._heat_map)
        self.ribbons = to_file("&Ribbons", "-ribbons", PICTURES, self._ribbons)
        self.dot_plot = to_file("Dot p&lot", "-dot-plot", PICTURES, self._dot_plot)
        self.script = to_file("&Operations", "-script", LISTING_FORMATS, self._script)
        self.stream = to_file("Target, compressed to its &bits", "", STREAM_FORMATS, self._stream)
        self.alignment = to_file(
            "&Alignment as FASTA, Clustal or CIGAR", "-alignment", _ALIGNMENTS, self._alignment
        )
        self.path = to_file("Alignment's path as a picture", "-path", PICTURES, self._path)
        self.sequences = to_file(
            "Included &sequences", "-sequences", SEQUENCE_FORMATS, self._sequences
        )
        self.contigs = to_file(
            "&Consensus of each sample", "-contigs", SEQUENCE_FORMATS, self._contigs
        )
        self.report = to_file("&Report on the reads", "-report", TABLE_FORMATS, self._report)
        self.verdicts = to_file("&Verdicts", "-verdicts", TABLE_FORMATS, self._verdicts)
        self.hits = to_file("&Hits with their verdicts", "-hits", TABLE_FORMATS, self._hits)
        of_isolates = menu(
            owner, "Of the reads and their &identification",
            self.contigs, self.report, None, self.verdicts, self.hits,
        )  # fmt: skip
        self.orders = to_file(
            "&Gene orders in GRIMM's format", "-gene-orders", TEXT_FORMATS, self._orders
        )
        self.order_picture = to_file(
            "This view as a &figure", "-gene-orders", PICTURES, self._order_picture
        )
        self.scenario = to_file("&Scenario", "-scenario", LISTING_FORMATS, self._scenario)
        self.clusters = to_file("&Clusters", "-clusters", TABLE_FORMATS, self._clusters)
        of_orders = menu(
            owner, "Of what is &under Gene order",
            self.order_picture, self.orders, self.scenario, self.clusters,
        )  # fmt: skip
        self.diagnostics = action(owner, "Diagnostics, to a &folder…", self._ask_for_diagnostics)
        self.copy_newick = action(
            owner, "Copy the tree as &Newick", lambda: self._copy(".nwk", self._tree())
        )
        self.copy_picture = action(
            owner, "&Copy this view as a picture", self._copy_picture, "Ctrl+Shift+C"
        )
        self.command = action(owner, "Command line that repeats this…", self._show_command)
        self.methods = action(owner, "M&ethods paragraph for a paper…", self._show_methods)
        of_pair = menu(
            owner, "&Of the pair under Compare",
            self.ribbons, self.dot_plot, self.script, self.stream, None, self.alignment, self.path,
        )  # fmt: skip
        self.menu = menu(
            owner, "&Export",
            self.figure, self.tree, self.labelled_tree, self.msa, self.methods, None,
            self.matrix, self.heat_map, self.sequences, of_isolates, of_pair, of_orders,
            self.diagnostics, None,
            self.copy_newick, self.copy_picture, self.command,
        )  # fmt: skip
        of_pages = results.compare.explained, results.diagnostics.changed, results.orders.changed
        for signal in (document.changed, *of_pages, results.tabs.currentChanged):
            signal.connect(self._update)
        self._update()

    def copy(self) -> None:
        """What the view at hand holds, as text."""
        tab, project = self._results.tabs.currentIndex(), self._project
        if tab == DISTANCES and project.result:
            rows, columns = self._results.distances.selected_cells()
            cut_out = partial(
                _exports.matrix_cells, result=project.result, rows=rows, columns=columns
            )
            self._copy(".tsv", cut_out)
        elif tab == COMPARE and self._results.compare.shows_alignment:
            if self._results.compare.alignment.aligned:
                self._copy(".txt", self._alignment("text"))
        elif tab == COMPARE and self._results.compare.explanation:
            self._copy(".txt", self._script())
        elif tab == DIAGNOSTICS and self._results.diagnostics.diagnosed:
            table = self._results.diagnostics.table.table
            self._copy(".tsv", partial(_exports.table_file, table=table))
        elif tab == ALIGNMENT and project.refined:
            names = project.refined.likelihood.alignment.keys() & self._document.selection
            self._copy(".fasta", self._msa("fasta", names))
        elif tab == READS:
            self._copy(".tsv", self._report())
        elif tab == IDENTIFY and project.identified:
            self._copy(".tsv", self._hits())
        elif tab == GENE_ORDER and (page := self._results.orders).orders:
            of_set = self._clusters if page.clusters else self._orders
            self._copy(".txt", self._scenario() if page.scenario else of_set())
        elif project.tree:
            self._copy(".nwk", self._tree())

    def copy_sequences(self) -> None:
        others = self._project.by_name.keys() - set(self._document.selection)
        selected = Project(self._project.records, frozenset(others))
        self._copy(".fasta", partial(_exports.sequence_file, project=selected))

    def ask_for_table(self, table: Table) -> None:
        self.ask(
            "Results", "-found", TABLE_FORMATS, lambda _: partial(_exports.table_file, table=table)
        )

    @property
    def _project(self) -> Project:
        return self._document.project

    @property
    def _explanation(self) -> Explanation:
        assert self._results.compare.explanation
        return self._results.compare.explanation

    @property
    def _aligned(self) -> PairAlignments:
        assert self._results.compare.alignment.aligned
        return self._results.compare.alignment.aligned

    # Each of these takes the chosen format. Where it is not used, the file's ending tells it.

    def _tree(self, file_format: TreeFormat = "newick") -> Export:
        assert self._project.tree
        return partial(_exports.tree_file, tree=self._project.tree, file_format=file_format)

    def _labelled_tree(self, file_format: TreeFormat) -> Export:
        return partial(_exports.labelled_tree_file, project=self._project, file_format=file_format)

    def _style(self, _: str) -> Export:
        return partial(_exports.style_file, style=self._project.style)

    def _tree_picture(self, _: str = "") -> Export:
        assert self._project.tree
        return partial(
            _exports.tree_picture, tree=self._project.tree, style=self._project.drawn_style
        )

    def _msa(self, file_format: MsaFormat, names: Collection[str] = ()) -> Export:
        project = self._project
        return partial(_exports.msa_file, project=project, file_format=file_format, names=names)

    def _matrix(self, file_format: MatrixFormat) -> Export:
        return partial(_exports.matrix_file, project=self._project, file_format=file_format)

    def _heat_map(self, _: str = "") -> Export:
        return partial(_exports.heat_map_picture, project=self._project)

    def _ribbons(self, _: str = "") -> Export:
        unused = self._results.compare.unused.isChecked()
        return partial(_exports.ribbon_picture, explanation=self._explanation, unused=unused)

    def _dot_plot(self, _: str = "") -> Export:
        return partial(_exports.dot_plot_picture, explanation=self._explanation)

    def _script(self, _: str = "") -> Export:
        return partial(_exports.script_file, explanation=self._explanation)

    def _stream(self, _: str) -> Export:
        return partial(
            _exports.stream_file, project=self._project, request=self._explanation.request
        )

    def _alignment(self, file_format: AlignmentFormat) -> Export:
        tested = self._results.compare.alignment.significance
        return partial(
            _exports.alignment_file, aligned=self._aligned, tested=tested, file_format=file_format
        )

    def _path(self, _: str = "") -> Export:
        return partial(_exports.path_picture, aligned=self._aligned)

    def _sequences(self, _: str) -> Export:
        return partial(_exports.sequence_file, project=self._project)

    def _contigs(self, _: str) -> Export:
        return partial(_exports.contig_file, project=self._project)

    def _report(self, _: str = "") -> Export:
        return partial(_exports.table_file, table=assembly_table(self._project.samples))

    def _verdicts(self, _: str) -> Export:
        assert self._project.identified
        return partial(
            _exports.table_file,
            table=verdict_table(self._project.identified.marked(self._project.by_name)),
        )

    def _hits(self, _: str = "") -> Export:
        assert self._project.identified
        table = identification_table(self._project.identified.marked(self._project.by_name))
        return partial(_exports.table_file, table=table)

    def _orders(self, _: str = "") -> Export:
        assert self._results.orders.orders
        return partial(_gene_orders.order_file, ordered=self._results.orders.orders.records)

    def _scenario(self, _: str = "") -> Export:
        assert self._results.orders.scenario
        return partial(_gene_orders.scenario_file, scenario=self._results.orders.scenario)

    def _clusters(self, _: str = "") -> Export:
        method = self._project.order_view.clustering.method
        table = cluster_table(self._results.orders.clusters or [], method)
        return partial(_exports.table_file, table=table)

    def _order_picture(self, _: str = "") -> Export:
        page, leaves = self._results.orders, self._project.drawn_style.leaves
        assert page.orders
        if page.pair:
            return partial(_gene_orders.scenario_picture, found=page.pair, leaves=leaves)
        lit = self._project.order_view.lit if page.clusters else ()
        return partial(_gene_orders.order_picture, orders=page.orders, lit=lit, leaves=leaves)

    def _to_file(
        self, text: str, ending: str, formats: FileFormats[_Name], export: Callable[[_Name], Export]
    ) -> QAction:
        return action(self._owner, f"{text}…", lambda: self.ask(text, ending, formats, export))

    def ask(
        self, text: str, ending: str, formats: FileFormats[_Name], export: Callable[[_Name], Export]
    ) -> None:
        # Settled now, since a run may finish and change the views while the dialog is open.
        exports = {name: export(name) for name in formats.names}

        def write(path: Path, file_format: _Name) -> None:
            self._jobs.start(
                self._writing(path), _exports.write, exports[file_format], path, self._inputs
            )

        self._files.ask_where(f"Export: {text.replace('&', '')}", ending, formats, write)

    def _ask_for_diagnostics(self) -> None:
        def write(folder: Path) -> None:
            # A folder of their own, so that no file is replaced unasked.
            own = free_folder(folder / f"{Path(self._document.title).stem}-diagnostics")
            self._jobs.start(self._writing(own), write_folder, found.diagnosis, own)

        assert self._results.diagnostics.diagnosed
        found = self._results.diagnostics.diagnosed
        self._files.ask_for_folder("Export: where to make the folder of diagnostics", write)

    @property
    def _inputs(self) -> list[Path]:
        return [*self._files.inputs, *self._reads.inputs, *filter(None, [self._document.path])]

    def _writing(self, path: Path) -> Job[None]:
        def done(_: None, notices: list[str]) -> None:
            self._document.reported.emit(f"Wrote {path}", notices)
            if self.figure_dialog.isVisible():
                self.figure_dialog.size_note.setText(f"Wrote {path.name}")

        return Job("Exporting", "The export did not finish.", done, writes=True)

    def _copy_picture(self) -> None:
        if (tab := self._results.tabs.currentIndex()) in (DIAGNOSTICS, ALIGNMENT, READS):
            view = self._results.reads.view if tab == READS else self._results.msa.view
            image = self._results.diagnostics.picture.image
            if tab != DIAGNOSTICS:
                image = view.viewport().grab().toImage()
            QApplication.clipboard().setImage(image)
            self._document.reported.emit("Copied to the clipboard.", [])
            return
        pair = self._dot_plot if self._results.compare.dot_plot.hasFocus() else self._ribbons
        pair = self._path if self._results.compare.shows_alignment else pair
        subject = (
            self._order_picture
            if tab == GENE_ORDER
            else (self._tree_picture, self._heat_map, pair)[tab]
        )
        self._copy(".png", subject())

    def _copy(self, suffix: str, export: Export) -> None:
        def done(content: bytes, notices: list[str]) -> None:
            if suffix == ".png":
                QApplication.clipboard().setImage(QImage.fromData(content))
            else:
                QApplication.clipboard().setText(content.decode())
            self._document.reported.emit("Copied to the clipboard.", notices)

        job = Job("Copying", "Nothing was copied.", done)
        self._jobs.start(job, _exports.content, export, Path("clipboard" + suffix))

    def _show_command(self) -> None:
        CommandDialog(self._owner, repeat_command(self._project)).open()

    def _show_methods(self) -> None:
        remark = "How this tree was made, for you to adapt."
        TextDialog(self._owner, "Methods", remark, methods_paragraph(self._project)).open()

    def _update(self) -> None:
        project, has_pair = self._project, self._results.compare.explanation is not None
        has_tree, has_matrix = project.tree is not None, project.result is not None
        has_alignment = self._results.compare.alignment.aligned is not None
        has_picture = has_alignment if self._results.compare.shows_alignment else has_pair
        has_diagnosis = self._results.diagnostics.diagnosed is not None
        of_orders = self._results.orders
        pictures = (
            has_tree, has_matrix, has_picture, has_diagnosis, project.refined is not None,
            bool(project.samples), False, of_orders.orders is not None,
        )  # fmt: skip
        for is_there, commands in (
            (has_diagnosis, [self.diagnostics]),
            (of_orders.orders is not None, [self.orders, self.order_picture]),
            (of_orders.scenario is not None, [self.scenario]),
            (of_orders.clusters is not None, [self.clusters]),
            (project.refined is not None, [self.msa]),
            (has_alignment, [self.alignment, self.path]),
            (
                has_tree,
                [self.tree, self.labelled_tree, self.figure, self.tree_picture, self.copy_newick],
            ),
            (has_matrix, [self.matrix, self.heat_map]),
            (has_pair, [self.ribbons, self.dot_plot, self.script, self.stream]),
            (bool(project.included) and not project.has_only_orders, [self.sequences]),
            (has_tree and has_matrix, [self.command, self.methods]),
            (any(sample.sequence for sample in project.samples), [self.contigs]),
            (bool(project.samples), [self.report]),
            (project.identified is not None, [self.verdicts, self.hits]),
            (pictures[self._results.tabs.currentIndex()], [self.copy_picture]),
        ):
            for command in commands:
                command.setEnabled(is_there)
