"""Every setting of a run, each explained in a biologist's words."""

from typing import Any

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QSpinBox,
    QWidget,
)

from transdist.distance._settings import (
    CHOICES,
    DISTANCE_NAMES,
    MAX_ERROR_BLOCK,
    MAX_MIN_LENGTH,
    MAX_TAXA_FOR_NNI,
    SWITCHES,
    TREE_METHOD_NAMES,
    Settings,
    settings_from,
    settings_of_choice,
)
from transdist.projects._project import BuildSettings
from transdist.workflows._support import MAX_ROUNDS

from .._preferences import chosen_threads
from ..widgets._basic import STRETCH, ElidedLabel, column, label, plain_tip, row

DISTANCE_TIP = (
    "The transformation distance needs no alignment, copes with partial and reversed sequences, "
    "and gives the best trees. Classic is that distance as Varré published it. The others are the "
    "conventional distances from alignments, which take longer; proteins need p, JC69 or F81."
)
SUPPORT_TIP = (
    "Resample the sequences to see how firm each branch is. From 95, a branch is seldom wrong. "
    "With hundreds of sequences this takes longer than the tree."
)
_LENGTHS = "min_length", "min_block", "max_error_block"
_TEXTS = {
    "named_method": ("Method", DISTANCE_TIP),
    "alignment": (
        "Alignment",
        "What a conventional distance is measured on. Automatic takes the input's own alignment if "
        "it has one.",
    ),
    "method": (
        "Tree",
        "How the distances become a tree. Refined Neighbor-Joining is the most accurate, and "
        f"Automatic takes it for up to {MAX_TAXA_FOR_NNI:,} sequences. UPGMA is "
        "right only if all lineages change at the same rate.",
    ),
    "strands": (
        "Strands",
        "Whether sequences that are written on the other strand are reverse-complemented first.",
    ),
    "support": ("", SUPPORT_TIP),
    "replicates": ("Replicates", "More give steadier values and take longer; 100 is usual."),
    "seed": ("Seed", "The same seed always gives the same support values."),
    "threads": ("Cores", "How much of this computer to use. The result is the same."),
    "min_length": (
        "Shortest copy",
        "Shorter shared stretches are taken to be chance. Automatic goes by the length of your "
        "sequences: 7 bases for 16S.",
    ),
    "inversions": ("", "A copy may take the other strand, so that an inverted stretch is cheap."),
    "errors": (
        "Mutations in a copy",
        "Whether a copy may go on past small changes. Scripts get lighter, and take far longer.",
    ),
    "min_block": (
        "Identical block",
        "The fewest identical bases on each side of a change. Automatic is 2 under the shortest "
        "copy.",
    ),
    "max_error_block": ("Changed block", "The most bases between two identical blocks."),
    "cheap_transitions": (
        "",
        "A change within the purines or within the pyrimidines costs one bit less than others.",
    ),
    "supplied": (
        "Supplied factors",
        "With factors from BLAST or minimap2, only those are copied. Load or remove them in the "
        "Analysis menu.",
    ),
    "graph": (
        "Graph",
        "How many ways of copying are tried. Compact is nearly exact, and far faster.",
    ),
    "weight": (
        "Cost of moving a copy",
        "What it costs to say where in the source a copy comes from.",
    ),
    "coding": ("Cost of a number", "How the lengths and places in a script are counted in bits."),
    "direction": ("Direction", "Which sequence of a pair is rebuilt from the other."),
    "relative": (
        "Measured over",
        "Counting only the overlap keeps partial sequences from looking distant.",
    ),
    "transversions": (
        "Transversion weight",
        "How much purine-pyrimidine changes between the copies add. They build up slowly, so they "
        "help with distant relatives.",
    ),
    "correction": (
        "Repeated changes",
        "Whether to allow for sites that have changed more than once.",
    ),
    "finder": ("Match finder", "How shared stretches are found. The result is the same."),
}
CHOICE_TITLES = {
    "input": "The input's own",
    "pairwise": "Each pair on its own",
    **{method: name[0].upper() + name[1:] for method, name in TREE_METHOD_NAMES.items()},
    "majority": "Match the others",
    "as-given": "Take as given",
    "w0": "By position (w0)",
    "w0-fixed": "Flat price (w0-fixed)",
    "w1": "By distance moved (w1)",
    "w2": "By indel size (w2)",
    "w2max": "As w2, with deletions (w2max)",
    "shorter": "Shorter from longer",
    "both": "Average of both ways",
    "overlap": "The overlap",
    "weight": "The whole target",
    "log": "Correct for them",
    "none": "Ignore them",
    "auto": "Automatic",
}


_ERROR_TITLES = {"none": "None", "indels": "Substitutions and indels"}


def choice_box(setting: str) -> QComboBox:
    box, titles = QComboBox(), _ERROR_TITLES if setting == "errors" else CHOICE_TITLES
    for value in CHOICES[setting]:
        box.addItem(titles.get(value, value.replace("-", " ").capitalize()), value)
    return box


def distance_box() -> QComboBox:
    box = QComboBox(maxVisibleItems=len(DISTANCE_NAMES) + 1)
    for method, name in DISTANCE_NAMES.items():
        box.addItem(name, method)
    box.insertSeparator(len(CHOICES["preset"]))
    return box


def _automatic_length() -> QSpinBox:
    box = QSpinBox(maximum=MAX_MIN_LENGTH, suffix=" bases")
    box.setSpecialValueText("Automatic")
    return box


class SettingsDialog(QDialog):
    def __init__(self, owner: QWidget, build_settings: BuildSettings) -> None:
        super().__init__(owner)
        self.setWindowTitle("Settings")
        self.choices = {
            setting: choice_box(setting)
            for setting in CHOICES
            if setting not in ("preset", "distance")
        }
        self.distance_choice = distance_box()
        self._preset = build_settings.settings.preset
        self.support = QCheckBox("Compute support values")
        self.replicates = QSpinBox(minimum=1, maximum=MAX_ROUNDS, singleStep=100)
        self.seed = QDoubleSpinBox(maximum=max(2.0**53, build_settings.seed), decimals=0)
        self.threads = QSpinBox(maximum=1024)
        self.threads.setSpecialValueText("All")
        self.min_length, self.min_block = _automatic_length(), _automatic_length()
        self.max_error_block = QSpinBox(minimum=1, maximum=MAX_ERROR_BLOCK, suffix=" bases")
        self.inversions = QCheckBox("Allow inverted copies")
        self.cheap_transitions = QCheckBox("Transitions cost less")
        self.supplied, self._factors = ElidedLabel(), build_settings.settings.factors
        self.transversions = QDoubleSpinBox(
            maximum=max(100, build_settings.settings.transversions), singleStep=0.5
        )

        left = column(
            self._form("The tree", "named_method", "method", "strands", "alignment"),
            self._form("Support", "support", "replicates", "seed"),
            self._form("This computer", "threads"),
            STRETCH,
            gap=18,
        )
        copied = "min_length inversions errors min_block max_error_block cheap_transitions supplied"
        middle = column(self._form("What may be copied", *copied.split()), STRETCH)
        expert = "graph weight coding direction relative transversions correction finder"
        right = column(self._form("The distance, for experts", *expert.split()), STRETCH)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel | standard.RestoreDefaults)
        buttons.button(standard.Ok).setProperty("primary", True)
        buttons.button(standard.RestoreDefaults).clicked.connect(
            lambda: self._show(BuildSettings())
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        hint = label(
            "Point at a setting to see what it does. Choosing a method resets the others.", "muted"
        )
        self.setLayout(
            column(row(left, middle, right, gap=28), hint, buttons, margins=(22, 18), gap=14)
        )

        self.distance_choice.activated.connect(self._show_preset)
        self.choices["errors"].currentIndexChanged.connect(self._enable_what_counts)
        for field in (self.replicates, self.seed):
            self.support.toggled.connect(field.setEnabled)
        self.accepted.connect(lambda: QSettings().setValue("threads", self.threads.value()))
        self.finished.connect(self.deleteLater)
        self.threads.setValue(chosen_threads())
        self.support.setChecked(True)
        self._show(build_settings)

    def build_settings(self) -> BuildSettings:
        support = self.support.isChecked(), self.replicates.value(), int(self.seed.value())
        # A greyed-out value would only earn a notice that it had no effect.
        return BuildSettings(self._settings().drop_unused(), *support)

    def _settings(self) -> Settings:
        options: dict[str, Any] = {name: box.currentData() for name, box in self.choices.items()}
        options["preset"] = self._preset
        options["distance"] = settings_of_choice(self.distance_choice.currentData()).distance
        options |= {name: getattr(self, name).value() or None for name in _LENGTHS}
        options |= {name: getattr(self, name).isChecked() for name in SWITCHES}
        options["factors"] = self._factors
        options["transversions"] = self.transversions.value()
        return settings_from(options)

    def _form(self, title: str, *settings: str) -> QFormLayout:
        form = QFormLayout(horizontalSpacing=14, verticalSpacing=8)
        form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        form.addRow(label(title, "heading"))
        for setting in settings:
            field = self.choices.get(setting) or getattr(self, setting)
            text, tip = _TEXTS[setting]
            name = label(text)
            name.setMinimumWidth(max(80, name.sizeHint().width()))
            name.setBuddy(field)
            for widget in (name, field):
                widget.setToolTip(plain_tip(tip))
            form.addRow(name, field)
        return form

    def _show_preset(self) -> None:
        self._show_settings(settings_of_choice(self.distance_choice.currentData()))

    def _show(self, build_settings: BuildSettings) -> None:
        self._show_settings(build_settings.settings)
        self.support.setChecked(build_settings.support)
        self.replicates.setValue(build_settings.replicates)
        self.seed.setValue(build_settings.seed)

    def _show_settings(self, settings: Settings) -> None:
        for name, box in self.choices.items():
            box.setCurrentIndex(box.findData(getattr(settings, name)))
        self._preset, self._factors = settings.preset, settings.factors
        self.distance_choice.setCurrentIndex(
            self.distance_choice.findData(settings.distance_choice)
        )
        for name in _LENGTHS:
            getattr(self, name).setValue(getattr(settings, name) or 0)
        for name in SWITCHES:
            getattr(self, name).setChecked(getattr(settings, name))
        self.transversions.setValue(settings.transversions)
        self.supplied.setText(self._factors.file_name if self._factors else "None")
        self._enable_what_counts()

    def _enable_what_counts(self) -> None:
        unused_settings = self._settings().unused_settings
        for name in (*self.choices, *_LENGTHS, *SWITCHES, "transversions"):
            (self.choices.get(name) or getattr(self, name)).setEnabled(name not in unused_settings)
