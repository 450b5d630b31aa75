"""Opening, adding and saving, and never losing unsaved work on the way."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QMimeData, QSettings
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from transdist._core.errors import SettingsError, count
from transdist.factors._supplied import SuppliedFactors
from transdist.io._bit_stream import STREAM_SUFFIX
from transdist.io._file_formats import PROJECT_FORMATS, FileFormats
from transdist.io.sequences._reading import Reading
from transdist.projects._project import Project
from transdist.projects.tasks import _opening
from transdist.projects.tasks._opening import Opened, Opener, SheetQuestion
from transdist.projects.tasks._saving import ProjectSaver
from transdist.reads._sample import Sample
from transdist.reads._settings import AssemblySettings

from .._document import Document
from ..dialogs._files import ask_for_files, ask_for_sheet, file_dialog
from ..dialogs._reading import ReadingDialog
from ..widgets._basic import message_box
from ..worker._jobs import Job, Jobs
from ._analysis import AnalysisActions
from ._reads import ReadCommands

_MAX_RECENT = 10
_Name = TypeVar("_Name", bound=str)
_Button = QMessageBox.StandardButton


class Files:
    def __init__(
        self,
        owner: QWidget,
        document: Document,
        analysis: AnalysisActions,
        jobs: Jobs,
        reads: ReadCommands,
    ) -> None:
        self._owner, self._document, self._analysis, self._jobs = owner, document, analysis, jobs
        self._reads = reads
        self._saver = ProjectSaver()
        self.inputs: list[Path] = []  # an export must not replace these
        self.show_matrices: Callable[[], object] = lambda: None  # once weight matrices are read

    def new(self) -> None:
        self.when_safe(lambda: self._document.reset(Project(), "", None, is_saved=True))

    def ask_to_open(self) -> None:
        self._ask_files("Open sequences, a project, a tree or a matrix", self.open)

    def ask_to_open_folder(self) -> None:
        """The dialogs of Windows and macOS choose either files or a folder, never both."""
        self.ask_for_folder("Open a folder of sequences", lambda folder: self.open([folder]))

    def ask_to_add(self) -> None:
        self._ask_files("Add sequences", self.add)

    def ask_for_table(self) -> None:
        def load(paths: list[Path]) -> None:
            step = partial(_opening.open_table, path=paths[0], **self._open_leaves())
            self._read(paths[:1], self._add, step)

        self._ask_files("Load a table with a row for each sequence", load)

    def ask_for_factors(self) -> None:
        title = "Load factors: BLAST tabular, PAF or a plain table"
        self._ask_files(title, lambda paths: self.load_factors(paths[0]))

    def ask_for_stream(self) -> None:
        self._ask_files("Rebuild a compressed sequence", lambda paths: self._rebuild(paths[0]))

    def open(self, paths: list[Path]) -> None:
        paths = [path.absolute() for path in paths]
        if _is_stream(paths):
            self._rebuild(paths[0])
        else:
            self._read(paths, self._replace, partial(_opening.open_files, paths=paths, names=[]))

    def add(self, paths: list[Path]) -> None:
        if _is_stream(paths):
            self._rebuild(paths[0])
        else:
            step = partial(_opening.open_files, paths=paths, **self._open_leaves())
            self._read(paths, self._add, step)

    def _open_leaves(self) -> dict[str, Any]:
        """What a table that is added may be about."""
        project = self._document.project
        return {"names": project.names, "records": project.records, "tree": project.tree}

    def load_factors(self, path: Path) -> None:
        def use(factors: SuppliedFactors, notices: list[str]) -> None:
            self.inputs.append(path)
            self.use_factors(factors)
            self._document.reported.emit(f"Loaded {count(factors.size, 'factor')}.", notices)

        job = Job("Reading", "The factors were not loaded.", use)
        self._jobs.start(job, _opening.open_factors, path, self._document.project.records)

    def use_factors(self, factors: SuppliedFactors | None) -> None:
        project = self._document.project
        title = "load factors" if factors else "remove factors"
        self._document.edit(
            title, replace(project, build_settings=project.build_settings.with_factors(factors))
        )

    def _rebuild(self, path: Path) -> None:
        sources = self._document.project.records
        self._read([path], self._add, partial(_opening.open_stream, path=path, sources=sources))

    def paste(self) -> None:
        self.take(QApplication.clipboard().mimeData())

    def take(self, data: QMimeData) -> None:
        """What was dropped or pasted joins the open work."""
        if paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
            self.add(paths)
        elif data.text().strip():
            self._read([], self._add, partial(_opening.open_text, text=data.text()))
        else:
            self._document.refused.emit("There is nothing to paste.", "copy some sequences first")

    def open_example(self) -> None:
        def begin(project: Project, _: list[str]) -> None:
            self._document.reset(project, "Example", None, is_saved=True)
            # The example can be had again at a click, so leaving it needs no question.
            self._analysis.build(lambda: self._document.mark_saved(self._document.project, None))

        job = Job("Reading", "The example could not be opened.", begin, needs_kernels=False)
        self.when_safe(lambda: self._jobs.start(job, _opening.open_example))

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        if self._document.path:
            self.save_to(self._document.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        self.ask_where(
            "Save the project", "", PROJECT_FORMATS, lambda path, _: self.save_to(path, then)
        )

    def save_to(self, path: Path, then: Callable[[], object] = lambda: None) -> None:
        project, path = self._document.project, path.absolute()

        def saved(*_: object) -> None:
            self._document.mark_saved(project, path)
            self._document.reported.emit(f"Saved {path}", [])
            _remember(path)
            then()

        job = Job("Saving", "The project was not saved.", saved, needs_kernels=False, writes=True)
        save = partial(self._saver.save, project=project, path=path, inputs=list(self.inputs))
        self._jobs.start_here(job, save)

    def when_safe(self, then: Callable[[], object]) -> None:
        """Go on once the open work is saved, or the user has given it up."""
        if not self._document.is_modified:
            then()
            return
        question = "Save this work as a project?"
        if self._document.path:
            question = f"Save the changes to {self._document.title}?"
        box = message_box(self._owner, QMessageBox.Icon.Question, question)
        box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
        box.setDefaultButton(_Button.Save)
        box.button(_Button.Discard).setText("Don't save")
        box.button(_Button.Save).clicked.connect(lambda: self.save(lambda: self.when_safe(then)))
        box.button(_Button.Discard).clicked.connect(lambda: then())
        box.open()

    def ask_where(
        self,
        title: str,
        ending: str,
        formats: FileFormats[_Name],
        use: Callable[[Path, _Name], None],
    ) -> None:
        """A typed suffix wins over the chosen format, and one that none of them has is refused."""
        suffixes = {name: known.suffixes[0] for name, known in formats.formats.items()}
        filters = {f"{formats.formats[name].title} (*{suffixes[name]})": name for name in suffixes}
        first = suffixes[formats.names[0]]
        dialog = file_dialog(self._owner, title)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(filters))
        dialog.setDefaultSuffix(first)
        dialog.selectFile(f"{Path(self._document.title).stem}{ending}{first}")
        dialog.filterSelected.connect(
            lambda chosen: dialog.setDefaultSuffix(suffixes[filters[chosen]])
        )

        def chosen(name: str) -> None:
            path = Path(name)
            QSettings().setValue("folder", str(path.parent))
            try:
                file_format = formats.choose(path, default=filters.get(dialog.selectedNameFilter()))
            except SettingsError as refusal:
                self._document.refused.emit("Nothing was written.", str(refusal))
            else:
                use(path, file_format)

        dialog.fileSelected.connect(chosen)
        dialog.open()

    def ask_for_folder(self, title: str, use: Callable[[Path], None]) -> None:
        dialog = file_dialog(self._owner, title)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(lambda name: use(Path(name)))
        dialog.open()

    def _ask_files(self, title: str, use: Callable[[list[Path]], None]) -> None:
        ask_for_files(self._owner, title, use)

    def _read(
        self, paths: list[Path], use: Callable[[list[Path], Opened, list[str]], None], step: Opener
    ) -> None:
        sheets: list[str] = []

        def start(reading: Reading, may_ask: bool) -> None:
            def use_sheet(title: str) -> None:
                sheets.append(title)
                start(reading, may_ask)

            def done(opened: Opened | SheetQuestion, notices: list[str]) -> None:
                if isinstance(opened, SheetQuestion):
                    ask_for_sheet(self._owner, opened, use_sheet)
                    return

                def merged(samples: list[Sample], settings: AssemblySettings) -> None:
                    project = replace(
                        opened.project, samples=tuple(samples), assembly_settings=settings
                    )
                    use(paths, Opened(project), notices)

                joining = self._document.project if use == self._add else Project()
                if opened.reads:
                    self._reads.ask_about(
                        opened.reads, joining, merged, lambda own: start(own, False)
                    )
                elif opened.may_be_similarities:
                    self._ask_about_values(
                        lambda own: start(replace(reading, similarities=own), False)
                    )
                elif may_ask and opened.available and any(opened.available):
                    is_scanned = bool(opened.project.motifs.matrices or joining.motifs.matrices)
                    dialog = ReadingDialog(self._owner, opened.available, is_scanned)
                    dialog.accepted.connect(lambda: start(dialog.reading(), may_ask=False))
                    dialog.open()
                else:
                    use(paths, opened, notices)

            failure = "This could not be opened." if paths else "This text could not be read."
            job = Job("Reading", failure, done, needs_kernels=False)
            self._jobs.start(job, _opening.open_or_ask, step, reading, tuple(sheets))

        start(Reading(finds_reads=True), may_ask=True)

    def _ask_about_values(self, read: Callable[[bool], None]) -> None:
        box = message_box(
            self._owner,
            QMessageBox.Icon.Question,
            "Does this matrix hold similarities or distances?",
            "Its values look like similarities or identities, where larger means closer. Those "
            "are turned into distances first.",
        )
        for title, are_similarities in (("&Similarities", True), ("&Distances", False)):
            button = box.addButton(title, QMessageBox.ButtonRole.AcceptRole)
            button.clicked.connect(lambda _=False, own=are_similarities: read(own))
        box.addButton(_Button.Cancel)
        box.open()

    def _replace(self, paths: list[Path], opened: Opened, notices: list[str]) -> None:
        def reset() -> None:
            project, is_whole = opened.project, opened.is_whole
            if not is_whole:
                build_settings = self._document.project.build_settings.with_factors(None)
                project = _opening.added_to(
                    Project(build_settings=build_settings), project, notices
                )
            self.inputs = [] if is_whole else paths
            path = paths[0].absolute() if is_whole else None
            self._document.reset(project, _title(paths), path, is_saved=bool(paths))
            if len(paths) == 1:
                _remember(paths[0])
            if project.motifs.matrices and not is_whole:
                self.show_matrices()

        self.when_safe(reset)

    def _add(self, paths: list[Path], opened: Opened, notices: list[str]) -> None:
        project, addition = self._document.project, opened.project
        if opened.is_whole or project.is_empty:
            self._replace(paths, opened, notices)
            return
        self.inputs += paths
        self._document.edit("add", _opening.added_to(project, addition, notices))
        if addition.motifs.matrices:
            self.show_matrices()
        if addition.records:
            self._document.reported.emit(f"Added {count(len(addition.records), 'sequence')}.", [])
        elif columns := addition.style.leaves.metadata:
            self._document.reported.emit(
                f"Loaded {count(len(columns), 'column')}. Choose among them under Labels.", []
            )


def _is_stream(paths: Sequence[Path]) -> bool:
    return len(paths) == 1 and paths[0].suffix.lower() == STREAM_SUFFIX


def _title(paths: Sequence[Path]) -> str:
    return (paths[0].absolute().name if len(paths) == 1 else "") or "Untitled"


def recent_files() -> list[Path]:
    stored = QSettings().value("recent", [], list)
    return (
        [Path(name) for name in stored if isinstance(name, str)] if isinstance(stored, list) else []
    )


def _remember(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    QSettings().setValue("recent", [str(each) for each in paths][:_MAX_RECENT])
    QSettings().setValue("folder", str(path.absolute().parent))
