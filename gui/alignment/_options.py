"""Every option of an alignment or a search: as typed, and as the library's settings."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, Literal

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from transdist._core.errors import SettingsError
from transdist._core.settings import Setting, declared_settings
from transdist.alignments._settings import (
    DEFAULT_SHUFFLES,
    AlignSettings,
    Mode,
    ScoreSettings,
    check_shuffles,
)
from transdist.alignments.pairwise._patterns import parse_pattern
from transdist.searches._settings import SearchSettings
from transdist.workflows._settings import DEFAULT_SEED, Resampling

from ..widgets._basic import STRETCH, column, label, plain_tip, row, sentence

SEARCH, BY_HAND = "search", "by hand"
OF_PAIRS = ("match", "mismatch", "transition")
OF_LOCAL = ("best", "motifs")
OF_SEARCH = ("extension", "word", "x_drop", "min_score")
Typed = Mapping[str, str]

_DECLARED = {
    **declared_settings(SearchSettings),
    **declared_settings(AlignSettings),
    **declared_settings(ScoreSettings),
    "seed": declared_settings(Resampling)["seed"],
    "shuffles": Setting(DEFAULT_SHUFFLES, "How often each sequence is shuffled.", kind=int),
    "motifs": Setting(None, "PROSITE patterns or IUPAC letters, with blanks between them."),
}
# The label of each field, under its heading.
_LABELS = {
    "Scores instead of a matrix": {
        "match": "Match",
        "mismatch": "Mismatch",
        "transition": "Transition",
    },
    "Gaps": {
        "gap_open": "Opening",
        "gap_extend": "Extension",
        "gap_costs": "Cost by length",
        "band": "Band",
    },
    "Z-score": {"shuffles": "Shuffles", "seed": "Seed"},
    "Local alignments": {
        "best": "How many",
        "motifs": "Motifs",
        "motif_factor": "Motif factor",
        "motif_bonus": "Motif bonus",
    },
    "Search": {
        "extension": "Extension",
        "word": "Word",
        "x_drop": "X-drop",
        "min_score": "Lowest score",
    },
}
# What stands in an empty field whose setting names no default.
_EXAMPLES = {
    "match": "5",
    "mismatch": "-4",
    "gap_costs": "Such as 10,12,13 or log",
    "motifs": "Such as C-x(2,4)-C or TATAWT",
}
_EXTENSION_TITLES = {
    "xdrop": "With gaps (X-drop)",
    "banded": "With gaps, in a band",
    "ungapped": "Without gaps",
}


def settings_of(
    typed: Typed, mode: Mode | Literal["search"], scores: Any
) -> AlignSettings | SearchSettings:
    """Options that belong to another mode, or to other scores, wait for those."""
    values = _values(typed)
    scoring = {item.name: values.get(item.name) for item in fields(ScoreSettings)}
    if scores == BY_HAND:
        scoring["match"] = values.get("match", 5)
    else:
        scoring |= dict.fromkeys(OF_PAIRS) | {"scores": scores}
    if mode == "search":
        extension = values.get("extension", _DECLARED["extension"].default)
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
    for name, title in (item for group in _LABELS.values() for item in group.items()):
        kind = _DECLARED[name].kind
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
        for extension, title in _EXTENSION_TITLES.items():
            self.extension.addItem(title, extension)
        forms = [self._form(heading) for heading in _LABELS]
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
            settings_of(self.typed(), "local", BY_HAND)
            settings_of(self.typed(), "search", BY_HAND)
            for motif in self.typed().get("motifs", "").split():
                parse_pattern(motif, is_protein=True)  # which has every letter
        except SettingsError as error:
            self.problem.setText(sentence(str(error).replace("_", " ")))
        else:
            super().accept()

    def _form(self, heading: str) -> QFormLayout:
        form = QFormLayout(horizontalSpacing=14, verticalSpacing=6)
        form.addRow(label(heading, "heading"))
        for name, title in _LABELS[heading].items():
            default, tip = _DECLARED[name].default_text.capitalize(), _DECLARED[name].help
            hint = default or _EXAMPLES.get(name, "None")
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
