"""The commands on Sanger reads: pairing, trimming and editing them, and identifying the result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from transdist._core.errors import count
from transdist.io.reports._reads import assembly_summary
from transdist.io.sequences._reading import Reading
from transdist.projects._identified import Identified
from transdist.projects._isolates import (
    paired_with,
    with_all_samples,
    with_references_for_tree,
    with_samples,
)
from transdist.projects._project import Project
from transdist.projects.tasks import _reads
from transdist.reads._read import Read, Span
from transdist.reads._sample import Sample
from transdist.reads._settings import AssemblySettings
from transdist.sequences._record import Record
from transdist.workflows.isolates._assembling import ReadsOfSamples

from .._document import Document
from ..dialogs._files import ask_for_files
from ..dialogs._reads import ReadsDialog
from ..worker._jobs import AnyJob, Job, Jobs
from ._analysis import AnalysisActions

Merged = Callable[[list[Sample], AssemblySettings], None]


class ReadCommands(QObject):
    assembled = Signal()
    tree_begun = Signal()

    def __init__(
        self, owner: QWidget, document: Document, analysis: AnalysisActions, jobs: Jobs
    ) -> None:
        super().__init__(owner)
        self._owner, self._document, self._analysis, self._jobs = owner, document, analysis, jobs
        self._identifying: AnyJob | None = None
        self._changing: list[AnyJob] = []
        self.inputs: list[Path] = []  # an export must not replace these
        document.replaced.connect(self._cancel)

    @property
    def is_identifying(self) -> bool:
        return self._jobs.is_running(self._identifying)

    def ask_about(
        self,
        reads: Sequence[Read],
        joining: Project,
        merged: Merged,
        kept: Callable[[Reading], None],
    ) -> None:
        """About reads that have just been opened. They are paired with those of `joining`."""
        notices: list[str] = []
        grouped = paired_with(joining, reads, notices.append)
        settings = self._document.project.assembly_settings
        dialog = ReadsDialog(self._owner, grouped, settings, self._ask_for_table, len(reads))

        def go_on() -> None:
            if reading := dialog.reading():
                kept(reading)
            else:
                self._merge_all(dialog.grouped(), dialog.settings(), merged, notices)

        dialog.accepted.connect(go_on)
        dialog.open()

    def ask_to_pair(self) -> None:
        def use(samples: list[Sample], settings: AssemblySettings) -> None:
            notices: list[str] = []
            project = with_all_samples(self._document.project, samples, settings, notices.append)
            self._document.edit(
                "pair and trim", replace(project, notices=(*project.notices, *notices))
            )

        project = self._document.project
        grouped = {sample.name: list(sample.reads) for sample in project.samples}
        dialog = ReadsDialog(self._owner, grouped, project.assembly_settings, self._ask_for_table)
        dialog.accepted.connect(
            lambda: self._changing.append(self._merge_all(dialog.grouped(), dialog.settings(), use))
        )
        dialog.open()

    def edit(self, name: str, column: int, letters: str | None) -> None:
        project = self._document.project
        sample = project.sample_named[name]
        if (edited := sample.with_edit(column, letters)) != sample:
            self._document.edit("edit a base", with_samples(project, [edited]))

    def trim(self, name: str, spans: Mapping[int, Span | None]) -> None:
        """Keep this part of each of these reads. None leaves it to the qualities again."""
        project = self._document.project
        asked = project.sample_named[name]
        reads = [replace(own, trim=spans.get(n, own.trim)) for n, own in enumerate(asked.reads)]

        def finish(samples: list[Sample], _: list[str]) -> None:
            now = self._document.project.sample_named.get(name)
            if now is asked:
                self._document.edit("trim", with_samples(self._document.project, samples))
            elif now and [own.name for own in now.reads] == [own.name for own in reads]:
                self.trim(name, spans)  # it was edited meanwhile

        job = Job("Trimming and merging reads", "The read could not be trimmed.", finish)
        self._jobs.start(job, _reads.assemble, {name: reads}, project.assembly_settings)
        self._changing = [*filter(self._jobs.is_running, self._changing), job]

    def identify(
        self, queries: Sequence[Record], references: Path | Sequence[Record], top: int
    ) -> None:
        def finish(identified: Identified, notices: list[str]) -> None:
            if isinstance(references, Path):
                self.inputs.append(references)
                QSettings().setValue("references", str(references.absolute()))
            self._document.edit("identify", replace(self._document.project, identified=identified))
            among = count(identified.reference_count, "reference")
            self._document.reported.emit(
                f"Compared {count(len(queries), 'sequence')} with {among}.", notices
            )

        project, names = self._document.project, {query.name for query in queries}
        # With all the contigs, the failed samples are listed too.
        is_plate = all(own.name in names for own in project.samples if own.sequence)
        samples = [own for own in project.samples if is_plate or own.name in names]
        self._jobs.cancel(self._identifying)
        job = Job("Reading the references", "The sequences could not be identified.", finish)
        self._identifying = job
        self._jobs.start(job, _reads.identify, queries, references, samples, top)

    def build_with_references(self) -> None:
        self._document.edit("build tree", with_references_for_tree(self._document.project))
        self.tree_begun.emit()
        self._analysis.build(continues=True)

    def _merge_all(
        self,
        grouped: ReadsOfSamples,
        settings: AssemblySettings,
        use: Merged,
        earlier: Sequence[str] = (),
    ) -> AnyJob:
        def finish(samples: list[Sample], notices: list[str]) -> None:
            use(samples, settings)
            self._document.reported.emit(assembly_summary(samples), [*earlier, *notices])
            self.assembled.emit()

        job = Job("Trimming and merging reads", "The reads could not be merged.", finish)
        return self._jobs.start(job, _reads.assemble, grouped, settings)

    def _ask_for_table(
        self, names: Sequence[str], use: Callable[[Mapping[str, str]], None]
    ) -> None:
        def load(paths: list[Path]) -> None:
            def done(sample_of: dict[str, str], notices: list[str]) -> None:
                if self._owner.findChild(ReadsDialog):  # it may have been closed meanwhile
                    use(sample_of)
                    self._document.reported.emit("", notices)

            job = Job("Reading", "The table was not loaded.", done, needs_kernels=False)
            self._jobs.start(job, _reads.sample_sheet, paths[0], names)

        dialog = self._owner.findChild(ReadsDialog) or self._owner
        ask_for_files(dialog, "Load a table of reads and samples", load)

    def _cancel(self) -> None:
        for job in (self._identifying, *self._changing):
            self._jobs.cancel(job)
