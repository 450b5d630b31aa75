"""The dialog of alignment options, and how its texts are turned into the library's settings."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, Literal, NamedTuple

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

SEARCH = "search"  # the entry of the Mode list that runs a seed-and-extend search
MATCH_MISMATCH = "by hand"  # the entry of the Scores list that uses typed scores, not a matrix
# The options that apply only with those scores, only in local mode, and only to a search.
MATCH_MISMATCH_OPTIONS = ("match", "mismatch", "transition")
LOCAL_OPTIONS = ("best", "motifs")
SEARCH_OPTIONS = ("extension", "word", "x_drop", "min_score")
TypedOptions = Mapping[str, str]  # the text of each field that is not empty, by its setting's name

_DEFAULT_MATCH = 5  # the score of a match, if none is typed

# The type, the default and the help text of each option, by its name.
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
    "match": str(_DEFAULT_MATCH),
    "mismatch": "-4",
    "gap_costs": "Such as 10,12,13 or log",
    "motifs": "Such as C-x(2,4)-C or TATAWT",
}
_EXTENSION_TITLES = {
    "xdrop": "With gaps (X-drop)",
    "banded": "With gaps, in a band",
    "ungapped": "Without gaps",
}


class Shuffling(NamedTuple):
    """How the sequences are shuffled for a Z-score."""

    shuffles: int
    seed: int


def settings_of(
    typed: TypedOptions, mode: Mode | Literal["search"], scores: Any
) -> AlignSettings | SearchSettings:
    """Return the library's settings, or raise SettingsError.

    `scores` is the choice in the Scores list: a matrix's name or file, `EDIT`, `MATCH_MISMATCH`, or
    None for automatic. Options that belong to another mode, or to other scores, are ignored.
    """
    values = _parsed(typed)
    scoring = _score_settings(values, scores)
    if mode == "search":
        return _search_settings(values, scoring)
    return _align_settings(values, scoring, mode)


def _score_settings(values: dict[str, Any], scores: Any) -> ScoreSettings:
    scoring = {field.name: values.get(field.name) for field in fields(ScoreSettings)}
    if scores == MATCH_MISMATCH:
        scoring["match"] = values.get("match", _DEFAULT_MATCH)
    else:
        scoring["scores"] = scores
        for name in MATCH_MISMATCH_OPTIONS:
            scoring[name] = None
    return ScoreSettings(**scoring)


def _search_settings(values: dict[str, Any], scoring: ScoreSettings) -> SearchSettings:
    extension = values.get("extension", _DECLARED["extension"].default)
    return SearchSettings(
        scoring=scoring,
        extension=extension,
        word=values.get("word"),
        x_drop=values.get("x_drop"),
        band=values.get("band") if extension == "banded" else None,
        min_score=values.get("min_score"),
    )


def _align_settings(values: dict[str, Any], scoring: ScoreSettings, mode: Mode) -> AlignSettings:
    local_values = values if mode == "local" else {}
    motifs = tuple(local_values.get("motifs", "").split())
    return AlignSettings(
        scoring=scoring,
        mode=mode,
        band=values.get("band"),
        best=local_values.get("best", 1),
        motifs=motifs,
        motif_factor=values.get("motif_factor") if motifs else None,
        motif_bonus=values.get("motif_bonus") if motifs else None,
    )


def shuffling_of(typed: TypedOptions) -> Shuffling:
    """Return the typed number of shuffles and their seed, or raise SettingsError."""
    values = _parsed(typed)
    shuffles = values.get("shuffles", DEFAULT_SHUFFLES)
    seed = values.get("seed", DEFAULT_SEED)
    check_shuffles(shuffles, seed)
    return Shuffling(shuffles, seed)


def _parsed(typed: TypedOptions) -> dict[str, Any]:
    """Return each typed option as a value of its setting's type."""
    values = {}
    for labels in _LABELS.values():
        for name, title in labels.items():
            if text := typed.get(name):
                values[name] = _parsed_value(text, _DECLARED[name], title)
    return values


def _parsed_value(text: str, setting: Setting, title: str) -> Any:
    try:
        if setting.kind is float:
            return float(text.replace(",", "."))  # a decimal comma is accepted
        return setting.kind(text)
    except ValueError:
        expected = "a whole number" if setting.kind is int else "a number"
        raise SettingsError(f"{title} must be {expected}, not {text!r}") from None


class AlignmentOptions(QDialog):
    """A field for each option. The dialog stays open while one of them is wrong."""

    def __init__(self, owner: QWidget, typed: TypedOptions) -> None:
        super().__init__(owner)
        self.setWindowTitle("Alignment options")
        self.fields: dict[str, QLineEdit] = {}
        self.extension = QComboBox()
        for extension, title in _EXTENSION_TITLES.items():
            self.extension.addItem(title, extension)
        forms = [self._make_form(heading) for heading in _LABELS]
        self.problem = label(role="problem")
        self.problem.setWordWrap(True)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel | standard.RestoreDefaults)
        buttons.button(standard.Ok).setProperty("primary", True)
        buttons.button(standard.RestoreDefaults).clicked.connect(lambda: self._fill_in({}))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        left = column(*forms[:3], STRETCH, gap=16)
        right = column(*forms[3:], STRETCH, gap=16)
        both_sides = row(left, right, gap=40)
        self.setLayout(column(both_sides, self.problem, buttons, margins=(22, 18), gap=10))
        self.finished.connect(self.deleteLater)
        self._fill_in(typed)

    def typed(self) -> dict[str, str]:
        """Return the text of each option that is not left at its default."""
        texts = {name: field.text().strip() for name, field in self.fields.items()}
        if self.extension.currentIndex() != 0:
            texts["extension"] = self.extension.currentData()
        return {name: text for name, text in texts.items() if text}

    def accept(self) -> None:
        typed = self.typed()
        try:
            shuffling_of(typed)
            # Between them, these two modes use every option.
            settings_of(typed, "local", MATCH_MISMATCH)
            settings_of(typed, "search", MATCH_MISMATCH)
            for motif in typed.get("motifs", "").split():
                parse_pattern(motif, is_protein=True)  # proteins allow every letter
        except SettingsError as error:
            self.problem.setText(sentence(str(error).replace("_", " ")))
        else:
            super().accept()

    def _make_form(self, heading: str) -> QFormLayout:
        form = QFormLayout(horizontalSpacing=14, verticalSpacing=6)
        form.addRow(label(heading, "heading"))
        for name, title in _LABELS[heading].items():
            field = self.extension if name == "extension" else self._make_field(name)
            field.setMinimumWidth(210)
            caption = label(title)
            caption.setMinimumWidth(100)
            caption.setBuddy(field)
            for widget in (caption, field):
                widget.setToolTip(plain_tip(_DECLARED[name].help))
            form.addRow(caption, field)
        return form

    def _make_field(self, name: str) -> QLineEdit:
        hint = _DECLARED[name].default_text.capitalize() or _EXAMPLES.get(name, "None")
        self.fields[name] = QLineEdit(placeholderText=hint)
        return self.fields[name]

    def _fill_in(self, typed: TypedOptions) -> None:
        for name, field in self.fields.items():
            field.setText(typed.get(name, ""))
        self.extension.setCurrentIndex(max(0, self.extension.findData(typed.get("extension"))))
