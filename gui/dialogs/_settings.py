"""The dialog with every setting of a run.

The library declares each setting's type, range and help as a `Setting`. The fields and their
tooltips are made from those declarations.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt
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

from transdist._core.context import THREADS_SETTING
from transdist._core.settings import Setting, declared_settings
from transdist.distance._settings import CODING, COPIES, FORMULA, MODEL, Preset
from transdist.workflows._settings import (
    MAX_REPLICATES,
    TREE,
    BuildSettings,
    Refining,
    Resampling,
    Settings,
)

from .._preferences import choose_threads, chosen_threads
from ..widgets._basic import STRETCH, ElidedLabel, column, label, plain_tip, row
from ..widgets._distance_box import DISTANCE_TIP, choice_of, distance_box, settings_of_choice
from ._setting_fields import SettingField, field_for, label_of, set_value, value_of

SUPPORT_TIP = (
    "Resample the sequences to see how firm each branch is. From 95, a branch is seldom wrong. "
    "With hundreds of sequences this takes longer than the tree."
)
REFINE_TIP = (
    "Align the sequences along the distance tree, and search from it for the maximum-likelihood "
    "tree, with lengths in substitutions per site. This is what journals usually ask for."
)
_BOOTSTRAP_TIP = (
    "Otherwise it gets SH-like support, which takes no time. Each replicate is a new search."
)
_SUPPLIED_TIP = (
    "With factors from BLAST or minimap2, only those are copied. Load or remove them in the "
    "Analysis menu."
)
_AUTOMATIC_FORMULA = "These suit rRNA. Unless you change one, ITS gets its own preset instead."
_HINT = "Point at a setting to see what it does. Choosing a method resets the others."
# The settings of gene orders are not here, since they have a tab of their own.
_SHOWN_GROUPS = TREE, MODEL, COPIES, CODING, FORMULA
# The seed's box holds a float, which is exact up to here, because Qt's integer box ends at 2^31.
_LARGEST_EXACT_SEED = 2.0**53


class _FormRow(NamedTuple):
    title: str
    field: QWidget
    tip: str


class SettingsDialog(QDialog):
    """Edits a project's `BuildSettings`, and the number of cores that this computer uses."""

    def __init__(self, owner: QWidget, current: BuildSettings) -> None:
        super().__init__(owner)
        self.setWindowTitle("Settings")
        self.fields = {
            name: field_for(declared)
            for name, declared in declared_settings(Settings, *_SHOWN_GROUPS).items()
            if name != "distance"  # it has the same box as in the toolbar
        }
        self.refining_fields = {
            name: field_for(declared) for name, declared in declared_settings(Refining).items()
        }
        self.distance = distance_box()
        self.support = QCheckBox("Compute support values")
        self.bootstraps_refined = QCheckBox("Bootstrap the refined tree")
        self.replicates = QSpinBox(minimum=1, maximum=MAX_REPLICATES, singleStep=100)
        self.seed = QDoubleSpinBox(maximum=max(_LARGEST_EXACT_SEED, current.seed), decimals=0)
        self.threads = QSpinBox(maximum=1024, value=chosen_threads() or 0)
        self.threads.setSpecialValueText("All")
        self.supplied = ElidedLabel()
        self.automatic_formula = label(_AUTOMATIC_FORMULA, "muted")
        self.automatic_formula.setWordWrap(True)
        # The settings that the fields were last filled from. They supply those without a field.
        self._base_settings = current.settings
        self._arrange()
        self._show(current)
        self._connect()

    def build_settings(self) -> BuildSettings:
        """Return the settings as the fields have them now."""
        refining = {name: value_of(field) for name, field in self.refining_fields.items()}
        chosen_refining = {name: value for name, value in refining.items() if value is not None}
        return BuildSettings(
            # A greyed-out value would only earn a notice that it had no effect.
            settings=self._settings().drop_unused(),
            support=self.support.isChecked(),
            replicates=self.replicates.value(),
            seed=int(self.seed.value()),
            refining=Refining(**chosen_refining),
            bootstraps_refined=self.bootstraps_refined.isChecked(),
        )

    def _settings(self) -> Settings:
        """Return the settings of the distance and the tree, greyed-out ones included."""
        values = {name: value_of(field) for name, field in self.fields.items()}
        return Settings.from_options(vars(self._base_settings) | values)

    def _connect(self) -> None:
        self.distance.activated.connect(
            lambda: self._show_settings(settings_of_choice(self.distance.currentData()))
        )
        preset = self.fields["preset"]
        assert isinstance(preset, QComboBox)
        preset.activated.connect(lambda: self._change_preset(preset.currentData()))
        for field in self.fields.values():
            if isinstance(field, QComboBox):
                field.currentIndexChanged.connect(self._enable_relevant_fields)
            elif isinstance(field, QDoubleSpinBox):
                field.valueChanged.connect(self._enable_relevant_fields)
        for box in (self.support, self.refining_fields["refine"], self.bootstraps_refined):
            assert isinstance(box, QCheckBox)
            box.toggled.connect(self._enable_relevant_fields)
        self.accepted.connect(lambda: choose_threads(self.threads.value()))
        self.finished.connect(self.deleteLater)

    def _change_preset(self, preset: Preset) -> None:
        """Show another preset's values, but keep those that the user has changed."""
        # The field already has the new preset, but changes are measured against the old one.
        edited = replace(self._settings(), preset=self._base_settings.preset)
        self._show_settings(edited.with_preset(preset))

    def _arrange(self) -> None:
        resampling = declared_settings(Resampling)
        tree = [_FormRow("Method", self.distance, DISTANCE_TIP), *self._rows_of(TREE, MODEL)]
        support = [
            _FormRow("", self.support, SUPPORT_TIP),
            _FormRow("Replicates", self.replicates, resampling["rounds"].help),
            _FormRow("Seed", self.seed, resampling["seed"].help),
        ]
        cores = [_FormRow("Cores", self.threads, THREADS_SETTING.help)]
        copies = [
            *self._rows_of(COPIES),
            _FormRow("Supplied factors", self.supplied, _SUPPLIED_TIP),
        ]
        refine, *details = _rows(declared_settings(Refining).values(), self.refining_fields)
        refining = [
            refine._replace(tip=REFINE_TIP),
            _FormRow("", self.bootstraps_refined, _BOOTSTRAP_TIP),
            *details,
        ]
        formula = _form("The distance, for experts", self._rows_of(CODING, FORMULA))
        formula.addRow(self.automatic_formula)
        columns = (
            [_form("The tree", tree), _form("Support", support), _form("This computer", cores)],
            [_form("What may be copied", copies)],
            [_form("Maximum likelihood", refining), formula],
        )
        forms = row(*(column(*stacked, STRETCH, gap=18) for stacked in columns), gap=28)
        hint = label(_HINT, "muted")
        self.setLayout(column(forms, hint, self._buttons(), margins=(22, 18), gap=14))

    def _rows_of(self, *groups: str) -> list[_FormRow]:
        return _rows(declared_settings(Settings, *groups).values(), self.fields)

    def _buttons(self) -> QDialogButtonBox:
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel | standard.RestoreDefaults)
        buttons.button(standard.Ok).setProperty("primary", True)
        restore = buttons.button(standard.RestoreDefaults)
        restore.clicked.connect(lambda: self._show(BuildSettings()))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        return buttons

    def _show(self, shown: BuildSettings) -> None:
        for name, field in self.refining_fields.items():
            set_value(field, getattr(shown.refining, name))
        self.support.setChecked(shown.support)
        self.bootstraps_refined.setChecked(shown.bootstraps_refined)
        self.replicates.setValue(shown.replicates)
        self.seed.setValue(shown.seed)
        self._show_settings(shown.settings)

    def _show_settings(self, settings: Settings) -> None:
        self._base_settings = settings
        for name, field in self.fields.items():
            set_value(field, getattr(settings, name))
        self.distance.setCurrentIndex(self.distance.findData(choice_of(settings)))
        self.supplied.setText(settings.factors.file_name if settings.factors else "None")
        self._enable_relevant_fields()

    def _enable_relevant_fields(self) -> None:
        """Grey out the fields that have no effect, given the others."""
        settings = self._settings()
        unused = settings.unused_settings
        is_automatic = settings.preset == "auto" and not settings.has_chosen_formula
        self.automatic_formula.setVisible(is_automatic and settings.distance == "transformation")
        for name, field in self.fields.items():
            field.setEnabled(name not in unused)
        has_bootstrap = self.support.isChecked() or self.bootstraps_refined.isChecked()
        self.replicates.setEnabled(has_bootstrap)
        self.seed.setEnabled(has_bootstrap or value_of(self.refining_fields["refine"]))


def _rows(declarations: Iterable[Setting], fields: dict[str, SettingField]) -> list[_FormRow]:
    """Return a row for each of these settings that has a field."""
    rows = []
    for declared in declarations:
        if declared.name in fields:
            title = "" if declared.kind is bool else label_of(declared)  # a tick box has its own
            automatic = f" Automatic: {declared.automatic}." if declared.automatic else ""
            rows.append(_FormRow(title, fields[declared.name], declared.help + automatic))
    return rows


def _form(heading: str, rows: list[_FormRow]) -> QFormLayout:
    form = QFormLayout(horizontalSpacing=14, verticalSpacing=8)
    form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    form.addRow(label(heading, "heading"))
    for title, field, tip in rows:
        name = label(title)
        name.setMinimumWidth(max(80, name.sizeHint().width()))
        name.setBuddy(field)
        for widget in (name, field):
            widget.setToolTip(plain_tip(tip))
        form.addRow(name, field)
    return form
