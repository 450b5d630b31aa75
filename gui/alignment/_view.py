"""The classical view of a pair: its alignment, its path, and whether the likeness is real."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from transdist._core.errors import TransdistError
from transdist.alignments._alignment import Significance
from transdist.io._alignments import edit_distance_of, p_value_text
from transdist.io.reports._searches import hit_table
from transdist.projects.tasks._alignments import (
    PairAlignments,
    align,
    significance_of,
)
from transdist.sequences._record import Record

from .._preferences import chosen_threads
from ..widgets._basic import STRETCH, ElidedLabel, Figure, column, frame, label, row, sentence
from ..widgets._placeholder import Placeholder
from ..widgets._result_table import FoundTable
from ..worker._jobs import Job, Jobs
from ..worker._latest_job import LatestJob
from ._controls import AlignmentControls
from ._letters import AlignmentLetters
from ._options import shuffling_of
from ._path_plot import PathPlot

_Z_TIP = (
    "How many standard deviations the best local score lies above those of shuffled sequences. "
    "From about 8, the likeness is not chance."
)
_FIGURES = {
    "score": "The scores of the paired letters, less the costs of the gaps",
    "identity": "The share of the columns with the same letter twice, in the part that both "
    "sequences cover. Inner gaps count as differences, and N never matches N.",
    "coverage": "How much of the first sequence, and of the second, lies in that part",
    "in gaps": "The columns with a gap",
    "Z-score": _Z_TIP,
    "p-value": "How often unrelated sequences would reach this Z-score",
}


class AlignmentView(QWidget):
    changed = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._aligning = LatestJob[PairAlignments](jobs)
        self._shuffling = LatestJob[Significance](jobs)
        self._pair: tuple[Record, Record, list[Record]] | None = None
        self._current = 0

        self.controls, self.letters, self.plot = AlignmentControls(), AlignmentLetters(), PathPlot()
        self.hits = FoundTable(
            "Alignments", ("score", "identity", "coverage", "strand", "start", "end")
        )
        self.figures = {name: Figure(name, tip) for name, tip in _FIGURES.items()}
        self._scoring, self.remarks = ElidedLabel(), label(role="problem")
        self.remarks.setWordWrap(True)
        beside = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        both = QSplitter(childrenCollapsible=False, handleWidth=1)
        for splitter, parts in ((beside, (self.plot, self.hits)), (both, (self.letters, beside))):
            for part in parts:
                splitter.addWidget(part)
            splitter.setSizes([6400, 3600])
        summary = row(*self.figures.values(), STRETCH, margins=(18, 3))
        layout = column(
            summary, both, row(self._scoring, margins=(18, 4)), row(self.remarks, margins=(18, 0))
        )
        layout.setStretchFactor(both, 1)
        self.placeholder, self._content = Placeholder(), QStackedWidget()
        self._content.addWidget(self.placeholder)
        self._content.addWidget(frame(layout))
        self.setLayout(column(self.controls, self._content))

        self.controls.changed.connect(self._ask)
        self.letters.scrolled.connect(lambda: self.plot.mark(self._current, self.letters.in_view()))
        self.plot.chosen.connect(self._go_to)
        self.hits.chosen.connect(self._show_alignment)

    @property
    def aligned(self) -> PairAlignments | None:
        return self._aligning.result

    @property
    def significance(self) -> Significance | None:
        return self._shuffling.result

    def show_pair(self, first: Record, second: Record, everything: list[Record]) -> None:
        self._pair = first, second, everything
        self._ask()

    def _ask(self) -> None:
        """Only while in view: a pair of genomes takes seconds."""
        if not self._pair:
            return
        try:
            request = self.controls.request(*self._pair)
            shuffling = shuffling_of(self.controls.typed)
        except TransdistError as error:
            self._aligning.forget()
            self._clear()
            self._show_failure(str(error))
            return
        if not self._aligning.set_input((request, shuffling)):
            return
        self._clear()
        if not self.isVisible():
            self._aligning.forget()
            return
        self.placeholder.show_message("Aligning…", "")
        on_done = partial(self._show_aligned, shuffling)
        job = Job("Aligning", "", on_done, self._show_failure, is_shown=False)
        self._aligning.start(job, align, request)

    def _clear(self) -> None:
        self._shuffling.cancel()
        self._content.setCurrentIndex(0)
        self.changed.emit()

    def _show_failure(self, cause: str) -> None:
        self.placeholder.show_message("There is no alignment to show", sentence(cause))

    def _show_aligned(
        self, shuffling: tuple[int, int], aligned: PairAlignments, notices: list[str]
    ) -> None:
        self._content.setCurrentIndex(1)
        self.plot.show_aligned(aligned)
        self.hits.show_table(hit_table(aligned.alignments))
        self.hits.setVisible(len(aligned.alignments) > 1)
        self.hits.selectRow(0)
        self._remark(notices, anew=True)
        self.figures["Z-score"].value.setText("…")
        self.figures["p-value"].hide()
        job = Job(
            "Scoring shuffles", "", self._show_significance, self._show_untested, is_shown=False
        )
        threads = chosen_threads()
        self._shuffling.start(job, significance_of, aligned, *shuffling, threads)
        self.changed.emit()

    def _show_alignment(self, number: int) -> None:
        assert self.aligned
        self._current, alignment = number, self.aligned.alignments[number]
        self.letters.show_alignment(alignment, self.aligned.is_protein)
        edits = edit_distance_of(alignment)
        self.figures["score"].caption.setText("score" if edits is None else "edits")
        self.figures["score"].value.setText(f"{alignment.score if edits is None else edits:,}")
        self.figures["identity"].value.setText(f"{alignment.identity:.1%}")
        self.figures["coverage"].value.setText("{:.0%}, {:.0%}".format(*alignment.coverage))
        self.figures["in gaps"].value.setText(f"{alignment.gaps:,}")
        parts = [alignment.scoring, f"{alignment.columns:,} columns"]
        if alignment.strand == "-":
            parts.append(f"{alignment.second} is on its other strand")
        if alignment.motifs:
            parts.append(f"underlined motifs add {alignment.bonus:,}")
        self._scoring.setText("; ".join(parts))

    def _show_significance(self, tested: Significance, notices: list[str]) -> None:
        self.figures["Z-score"].value.setText(f"{tested.z:.1f}")
        self.figures["p-value"].value.setText(p_value_text(tested.p_value))
        self.figures["p-value"].show()
        self._remark(notices)

    def _show_untested(self, cause: str) -> None:
        self.figures["Z-score"].value.setText("no")
        self._remark([f"No Z-score: {cause}."])

    def _remark(self, notices: list[str], anew: bool = False) -> None:
        lines = [] if anew else self.remarks.text().splitlines()
        self.remarks.setText("\n".join(dict.fromkeys([*lines, *notices])))
        self.remarks.setVisible(bool(self.remarks.text()))

    def _go_to(self, number: int, position: int) -> None:
        self.hits.selectRow(number)
        self.letters.scroll_to(position)
