"""The mode, the scores and the options of the Alignment view."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QWidget

from transdist.alignments._settings import EDIT
from transdist.projects.tasks._alignments import AlignmentRequest
from transdist.sequences._record import Record

from ..widgets._basic import STRETCH, label, plain_tip, push_button, row
from ._options import (
    BY_HAND,
    OF_LOCAL,
    OF_PAIRS,
    OF_SEARCH,
    SEARCH,
    AlignmentOptions,
    Typed,
    settings_of,
)

ESTIMATED, _FROM_FILE = "estimated", "from a file"
_MODES = {
    "global": ("Global", "Both sequences from end to end (Needleman-Wunsch)."),
    "local": ("Local", "The stretch in which they agree best (Smith-Waterman)."),
    "semiglobal": ("Semi-global", "The whole of the shorter one, somewhere in the longer."),
    "overlap": ("Overlap", "Ends that stick out cost nothing. It suits partial sequences."),
    SEARCH: ("Search", "Every stretch that grows from a shared word, on both strands."),
}
_MATRICES = "NUC.4.4 HOXD70 BLOSUM45 BLOSUM62 BLOSUM80 BLOSUM90 PAM30 PAM70 PAM250"
_SCORES: dict[str | None, str] = {
    None: "Automatic",
    EDIT: "Edit distance",
    BY_HAND: "Match and mismatch",
    **{name: name for name in _MATRICES.split()},
    ESTIMATED: "From the input's alignment",
    _FROM_FILE: "From a file…",
}


class AlignmentControls(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.typed: Typed = {}
        self.mode, self.scores = QComboBox(), QComboBox(maxVisibleItems=20)
        for index, (mode, (title, tip)) in enumerate(_MODES.items()):
            self.mode.addItem(title, mode)
            self.mode.setItemData(index, plain_tip(tip), Qt.ItemDataRole.ToolTipRole)
        for scores, title in _SCORES.items():
            self.scores.addItem(title, scores)
        self.mode.setAccessibleName("Mode")
        self.scores.setAccessibleName("Scores")
        self.options = push_button("Options…", self._open_options)
        self.options.setToolTip("Gap costs, a band, several local alignments, motifs and more")
        self._edited, self._chosen_scores = label("", "muted"), 0
        parts = label("Mode"), self.mode, 8, label("Scores"), self.scores, 8, self.options
        self.setLayout(row(*parts, self._edited, STRETCH, margins=(18, 2)))
        self.mode.activated.connect(self.changed)
        self.scores.activated.connect(self._choose_scores)

    def request(self, first: Record, second: Record, everything: list[Record]) -> AlignmentRequest:
        scores = self.scores.currentData()
        rows = tuple(everything) if scores == ESTIMATED else ()
        settings = settings_of(self.typed, self.mode.currentData(), None if rows else scores)
        return AlignmentRequest(first, second, settings, rows)

    def _choose_scores(self, index: int) -> None:
        if self.scores.currentData() == _FROM_FILE:
            self.scores.setCurrentIndex(self._chosen_scores)
            dialog = QFileDialog(self.window(), "A score matrix, or an alignment to estimate one")
            dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
            dialog.fileSelected.connect(self._use_file)
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()
        else:
            self._chosen_scores = index
            self.changed.emit()

    def _use_file(self, name: str) -> None:
        if (index := self.scores.findData(name)) < 0:
            self.scores.insertItem(index := self.scores.count() - 1, Path(name).name, name)
        self.scores.setCurrentIndex(index)
        self._choose_scores(index)

    def _open_options(self) -> None:
        dialog = AlignmentOptions(self.window(), self.typed)
        dialog.accepted.connect(lambda: self._use_options(dialog.typed()))
        dialog.open()

    def _use_options(self, typed: Typed) -> None:
        """An option that has just been filled in brings the mode or the scores that it needs."""
        new = {name for name, text in typed.items() if text != self.typed.get(name)}
        if new.intersection(OF_PAIRS):
            self.scores.setCurrentIndex(self.scores.findData(BY_HAND))
        for mode, names in (("local", OF_LOCAL), (SEARCH, OF_SEARCH)):
            if new.intersection(names):
                self.mode.setCurrentIndex(self.mode.findData(mode))
        self.typed = typed
        self._edited.setText("edited" if typed else "")
        self._choose_scores(self.scores.currentIndex())
