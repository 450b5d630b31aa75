"""The method, support and Build tree, as they stand in the toolbar."""

from dataclasses import replace

from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QWidget

from transdist.distances._settings import METHOD_NAMES, MODELS_FOR_PROTEINS, settings_of_method
from transdist.projects._project import Recipe

from ._analysis import Analysis
from ._document import Document
from ._jobs import Jobs
from ._keys import key_name
from ._settings_dialog import METHOD_TIP, SUPPORT_TIP, SettingsDialog, method_box
from ._theme import icon
from ._widgets import action, label, plain_tip, push_button, row


class RunControls(QWidget):
    def __init__(self, document: Document, analysis: Analysis, jobs: Jobs) -> None:
        super().__init__()
        self._document, self._analysis = document, analysis
        self.build = action(self, "&Build tree", analysis.build, "Ctrl+B")
        self.settings = action(
            self,
            "&Settings…",
            self._open_settings,
            "Ctrl+,",
            "settings",
            "Every setting of the analysis",
        )
        self.method = method_box()
        self.method.setToolTip(plain_tip(METHOD_TIP))
        self.method.setAccessibleName("Method")
        self.support = QCheckBox("Support")
        self.support.setToolTip(plain_tip(SUPPORT_TIP))
        self.build_button = push_button("Build tree", self.build.trigger, "primary")
        self.build_button.setIcon(icon("build"))
        self.build_button.setToolTip(
            f"Build a tree of the ticked sequences ({key_name(self.build.shortcut())})"
        )
        self._changed = label("edited", "muted")
        self._changed.setToolTip("Some settings differ from this method's own")
        parts = label("Method"), self.method, self._changed, 6, self.support, 10, self.build_button
        self.setLayout(row(*parts, margins=(4, 0)))

        self.method.activated.connect(self._choose_method)
        self.support.clicked.connect(
            lambda on: self._use(replace(document.project.recipe, support=on))
        )
        document.changed.connect(self._update)
        jobs.changed.connect(self._update)
        self._update()

    def _choose_method(self) -> None:
        settings = settings_of_method(self.method.currentData())
        self._use(replace(self._document.project.recipe, settings=settings))

    def _open_settings(self) -> None:
        dialog = SettingsDialog(self.window(), self._document.project.recipe)
        dialog.accepted.connect(lambda: self._use(dialog.recipe()))
        dialog.open()

    def _use(self, recipe: Recipe) -> None:
        if recipe != self._document.project.recipe:
            self._document.edit("settings", replace(self._document.project, recipe=recipe))

    def _update(self) -> None:
        project = self._document.project
        settings = project.recipe.settings
        self.method.setCurrentIndex(self.method.findData(settings.named_method))
        methods = self.method.model()
        assert isinstance(methods, QStandardItemModel)
        for method in METHOD_NAMES:
            suits = method in MODELS_FOR_PROTEINS or not project.has_proteins
            methods.item(self.method.findData(method)).setEnabled(suits)
        self._changed.setVisible(settings != settings_of_method(settings.named_method))
        self.support.setChecked(project.recipe.support)
        self.support.setEnabled(bool(project.records) or project.is_empty)
        for control in (self.build, self.build_button):
            control.setEnabled(project.can_build and not self._analysis.is_busy)
