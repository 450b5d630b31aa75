"""Every option of an alignment or a search: as typed, and as the library's settings."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from transdist._core.errors import SettingsError
from transdist.alignments._settings import (
    DEFAULT_SHUFFLES,
    AlignSettings,
    ScoreSettings,
    check_shuffles,
)
from transdist.alignments.pairwise._patterns import parse_pattern
from transdist.searches._settings import EXTENSIONS, SearchSettings
from transdist.workflows._support import DEFAULT_SEED

from ..widgets._basic import STRETCH, column, label, plain_tip, row, sentence

SEARCH, BY_HAND = "search", "by hand"
OF_PAIRS = ("match", "mismatch", "transition")
OF_LOCAL = ("best", "motifs")
OF_SEARCH = ("extension", "word", "x_drop", "min_score")
Typed = Mapping[str, str]

_AUTOMATIC = "Automatic"
# Under each heading: a field's label, how it is read, what stands in it when empty, and its tip.
_FIELDS: dict[str, dict[str, tuple[str, type, str, str]]] = {
    "Scores instead of a matrix": {
        "match": ("Match", float, "5", "The score of two equal letters."),
        "mismatch": ("Mismatch", float, "-4", "The score of two different letters."),
        "transition": ("Transition", float, "As a mismatch", "The score of A with G, or C with T."),
    },
    "Gaps": {
        "gap_open": ("Opening", float, _AUTOMATIC, "The cost of a gap's first letter."),
        "gap_extend": ("Extension", float, _AUTOMATIC, "The cost of each further letter."),
        "gap_costs": (
            "Cost by length", str, "Such as 10,12,13 or log",
            "The costs of gaps of 1, 2, 3… letters; or log, for opening + extension times the "
            "logarithm of the length. This is slow, and only for genes.",
        ),
        "band": ("Band", int, "None", "How far the path may stray from the diagonal, for speed."),
    },
    "Z-score": {
        "shuffles": ("Shuffles", int, str(DEFAULT_SHUFFLES), "How often each sequence is shuffled."),
        "seed": ("Seed", int, str(DEFAULT_SEED), "The same seed gives the same Z-score."),
    },
    "Local alignments": {
        "best": ("How many", int, "1", "The best ones that never pair the same two letters."),
        "motifs": (
            "Motifs", str, "Such as C-x(2,4)-C or TATAWT",
            "PROSITE patterns or IUPAC letters, parted by blanks. Pairing them earns more.",
        ),
        "motif_factor": ("Motif factor", float, "2", "It multiplies a paired motif's score."),
        "motif_bonus": ("Motif bonus", float, "None", "Or it scores this much more."),
    },
    "Search": {
        "extension": ("Extension", str, "", "How a shared word grows into an alignment."),
        "word": ("Word", int, "11; for proteins 3", "Shorter words find more, and take longer."),
        "x_drop": ("X-drop", float, _AUTOMATIC, "A hit ends where its score has fallen so far."),
        "min_score": ("Lowest score", float, "Just above chance", "Weaker hits are left out."),
    },
}  # fmt: skip
_EXTENSION_TITLES = ("With gaps (X-drop)", "With gaps, in a band", "Without gaps")


def settings_of(typed: Typed, mode: str, scores: Any) -> AlignSettings | SearchSettings:
    """Options that belong to another mode, or to other scores, wait for those."""
    values = _values(typed)
    scoring = {item.name: values.get(item.name) for item in fields(ScoreSettings)}
    if scores == BY_HAND:
        scoring["match"] = values.get("match", 5)
    else:
        scoring |= dict.fromkeys(OF_PAIRS) | {"scores": scores}
    if mode == SEARCH:
        extension = values.get("extension", EXTENSIONS[0])
        band = values.get("band") if extension == "banded" else None
        word, x_drop, least = (values.get(name) for name in ("word", "x_drop", "min_score"))
        return SearchSettings(ScoreSettings(**scoring), extension, word, x_drop, band, least)
    local = values if mode == "local" else {}
    motifs = tuple(local.get("motifs", "").split())
    rewards = (values.get(name) if motifs else None for name in ("motif_factor", "motif_bonus"))
    best = local.get("best", 1)
    return AlignSettings(ScoreSettings(**scoring), mode, values.get("band"), best, motifs, *rewards)


def shuffling_of(typed: Typed) -> tuple[int, int]:
    values = _values(typed)
    shuffles, seed = values.get("shuffles", DEFAULT_SHUFFLES), values.get("seed", DEFAULT_SEED)
    check_shuffles(shuffles, seed)
    return shuffles, seed


def _values(typed: Typed) -> dict[str, Any]:
    values = {}
    for name, (title, kind, _, _) in (item for group in _FIELDS.values() for item in group.items()):
        if text := typed.get(name):
            try:
                values[name] = kind(text.replace(",", ".") if kind is float else text)
            except ValueError:
                wanted = "a whole number" if kind is int else "a number"
                raise SettingsError(f"{title} must be {wanted}, not {text!r}") from None
    return values


class AlignmentOptions(QDialog):
    def __init__(self, owner: QWidget, typed: Typed) -> None:
        super().__init__(owner)
        self.setWindowTitle("Alignment options")
        self.fields: dict[str, QLineEdit] = {}
        self.extension = QComboBox()
        for extension, title in zip(EXTENSIONS, _EXTENSION_TITLES, strict=True):
            self.extension.addItem(title, extension)
        forms = [self._form(heading) for heading in _FIELDS]
        self.problem = label(role="problem")
        self.problem.setWordWrap(True)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel | standard.RestoreDefaults)
        buttons.button(standard.Ok).setProperty("primary", True)
        buttons.button(standard.RestoreDefaults).clicked.connect(lambda: self._show({}))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        sides = column(*forms[:3], STRETCH, gap=16), column(*forms[3:], STRETCH, gap=16)
        self.setLayout(column(row(*sides, gap=40), self.problem, buttons, margins=(22, 18), gap=10))
        self.finished.connect(self.deleteLater)
        self._show(typed)

    def typed(self) -> dict[str, str]:
        texts = {name: field.text().strip() for name, field in self.fields.items()}
        texts["extension"] = self.extension.currentData() if self.extension.currentIndex() else ""
        return {name: text for name, text in texts.items() if text}

    def accept(self) -> None:
        try:
            shuffling_of(self.typed())
            for mode in ("local", SEARCH):
                settings_of(self.typed(), mode, BY_HAND)
            for motif in self.typed().get("motifs", "").split():
                parse_pattern(motif, is_protein=True)  # which has every letter
        except SettingsError as error:
            self.problem.setText(sentence(str(error).replace("_", " ")))
        else:
            super().accept()

    def _form(self, heading: str) -> QFormLayout:
        form = QFormLayout(horizontalSpacing=14, verticalSpacing=6)
        form.addRow(label(heading, "heading"))
        for name, (title, _, hint, tip) in _FIELDS[heading].items():
            field: QWidget = self.extension
            if name != "extension":
                field = self.fields[name] = QLineEdit(placeholderText=hint)
            field.setMinimumWidth(210)
            text = label(title)
            text.setMinimumWidth(100)
            text.setBuddy(field)
            for widget in (text, field):
                widget.setToolTip(plain_tip(tip))
            form.addRow(text, field)
        return form

    def _show(self, typed: Typed) -> None:
        for name, field in self.fields.items():
            field.setText(typed.get(name, ""))
        self.extension.setCurrentIndex(max(0, self.extension.findData(typed.get("extension"))))
