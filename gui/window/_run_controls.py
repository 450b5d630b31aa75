"""The toolbar's controls of a run: the method, the boxes Support and Refine, and Build tree."""

from dataclasses import replace

from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QWidget

from transdist.distance._settings import MODELS_FOR_PROTEINS
from transdist.projects._project import Project
from transdist.workflows._settings import BuildSettings

from .._document import Document
from .._keys import key_name
from .._theme import icon
from ..actions._analysis import AnalysisActions
from ..dialogs._settings import REFINE_TIP, SUPPORT_TIP, SettingsDialog
from ..widgets._basic import action, label, plain_tip, push_button, row
from ..widgets._distance_box import (
    DISTANCE_NAMES,
    DISTANCE_TIP,
    ORDER_NAMES,
    choice_of,
    distance_box,
    settings_of_choice,
)
from ..worker._jobs import Jobs


class RunControls(QWidget):
    """The main choices of a run. The actions `build` and `settings` are for the menus."""

    def __init__(self, document: Document, analysis: AnalysisActions, jobs: Jobs) -> None:
        super().__init__()
        self._document = document
        self._analysis = analysis
        self.build = action(self, "&Build tree", analysis.build, "Ctrl+B")
        self.settings = action(
            self,
            "&Settings…",
            self._open_settings,
            keys="Ctrl+,",
            icon_name="settings",
            tip="Every setting of the analysis",
        )
        self.method = distance_box()
        self.method.setToolTip(plain_tip(DISTANCE_TIP))
        self.method.setAccessibleName("Method")
        self.support = QCheckBox("Support")
        self.support.setToolTip(plain_tip(SUPPORT_TIP))
        self.refine = QCheckBox("Refine")
        self.refine.setToolTip(plain_tip(REFINE_TIP))
        self.build_button = push_button("Build tree", self.build.trigger, "primary")
        self.build_button.setIcon(icon("build"))
        self.build_button.setToolTip(
            f"Build a tree of the ticked sequences ({key_name(self.build.shortcut())})"
        )
        self._edited = label("edited", "muted")
        self._edited.setToolTip("Some settings differ from this method's own")
        method_parts = [label("Method"), self.method, self._edited]
        self.setLayout(
            row(*method_parts, 6, self.support, self.refine, 10, self.build_button, margins=(4, 0))
        )

        self.method.activated.connect(self._choose_method)
        self.support.clicked.connect(self._set_support)
        self.refine.clicked.connect(self._set_refine)
        document.changed.connect(self._update)
        jobs.changed.connect(self._update)
        self._update()

    def _choose_method(self) -> None:
        settings = settings_of_choice(self.method.currentData())
        self._use(replace(self._document.project.build_settings, settings=settings))

    def _set_support(self, is_ticked: bool) -> None:
        self._use(replace(self._document.project.build_settings, support=is_ticked))

    def _set_refine(self, is_ticked: bool) -> None:
        self._use(self._document.project.build_settings.with_refine(refine=is_ticked))

    def _open_settings(self) -> None:
        dialog = SettingsDialog(self.window(), self._document.project.build_settings)
        dialog.accepted.connect(lambda: self._use(dialog.build_settings()))
        dialog.open()

    def _use(self, build_settings: BuildSettings) -> None:
        project = self._document.project
        if build_settings != project.build_settings:
            self._document.edit("settings", project.with_build_settings(build_settings))

    def _update(self) -> None:
        project = self._document.project
        settings = project.build_settings.settings
        self.method.setCurrentIndex(self.method.findData(choice_of(settings)))
        methods = self.method.model()
        assert isinstance(methods, QStandardItemModel)
        for method in (*DISTANCE_NAMES, *ORDER_NAMES):
            methods.item(self.method.findData(method)).setEnabled(_suits(method, project))
        self._edited.setVisible(settings != settings_of_choice(choice_of(settings)))
        self.support.setChecked(project.build_settings.support)
        self.support.setEnabled(bool(project.records) or project.is_empty)
        is_refining = project.build_settings.refining.refine
        self.refine.setChecked(is_refining)
        self.refine.setEnabled(is_refining or project.can_refine or project.is_empty)
        for control in (self.build, self.build_button):
            control.setEnabled(project.can_build and not self._analysis.is_busy)


def _suits(method: str, project: Project) -> bool:
    """Return whether a distance can be measured on the project's records."""
    if project.has_proteins and method not in MODELS_FOR_PROTEINS:
        return False
    if method in ORDER_NAMES:
        return project.has_genomes
    return not project.has_only_orders
