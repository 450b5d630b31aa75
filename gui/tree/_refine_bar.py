"""The strip above the tree: Refine, and afterwards the choice between the two trees."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QCheckBox, QFrame, QSizePolicy, QWidget

from transdist._core.errors import count

from .._document import Document
from ..actions._analysis import AnalysisActions
from ..dialogs._settings import REFINE_TIP
from ..widgets._basic import ElidedLabel, action, plain_tip, push_button, row, tool_button

_NOT_REFINED = "This is the distance tree. Refine it for maximum likelihood and an alignment."


class RefineBar(QFrame):
    def __init__(self, document: Document, analysis: AnalysisActions) -> None:
        super().__init__()
        self.setObjectName("refine")
        self._document, self._analysis = document, analysis
        self.refine = action(self, "Re&fine by maximum likelihood", analysis.refine, "Ctrl+Shift+B")
        self.show_refined = self._choice("Maximum-likelihood tree", True)
        self.show_distance = self._choice("Distance tree", False)
        exclusive = QActionGroup(self)
        for choice in (self.show_refined, self.show_distance):
            exclusive.addAction(choice)
        self.mark_changes = action(self, "Mark the changed branches", self._switch_marks)
        self.mark_changes.setCheckable(True)
        self.menu_items = self.show_refined, self.show_distance, self.mark_changes

        self.refine_button = push_button("Refine", self.refine.trigger)
        self.refine_button.setToolTip(plain_tip(REFINE_TIP))
        self.bootstrap_button = push_button("Bootstrap", lambda: analysis.refine(True), "link")
        self.changes_box = QCheckBox("Mark changes")
        self.changes_box.setToolTip("Put a dot on each branch that the other tree lacks")
        self.changes_box.clicked.connect(self.mark_changes.trigger)
        self.summary = ElidedLabel()
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._of_two_trees: list[QWidget] = [
            *map(tool_button, exclusive.actions()),
            self.changes_box,
        ]
        parts = self.refine_button, *self._of_two_trees, self.summary, self.bootstrap_button
        bar = row(*parts, margins=(10, 3), gap=8)
        bar.setStretchFactor(self.summary, 1)
        self.setLayout(bar)
        document.changed.connect(self._update)
        analysis.busy_changed.connect(self._update)
        self._update()

    def _choice(self, text: str, refined: bool) -> QAction:
        choice = action(self, text, partial(self._show, refined))
        choice.setCheckable(True)
        return choice

    def _show(self, refined: bool) -> None:
        project = self._document.project
        if (switched := project.showing(refined)) is not project:
            self._document.edit("switch trees", switched, continues=True)

    def _switch_marks(self) -> None:
        project = self._document.project
        style = replace(project.style, mark_changes=not project.style.mark_changes)
        self._document.edit("mark changed branches", replace(project, style=style))

    def _update(self) -> None:
        project, is_free = self._document.project, not self._analysis.is_busy
        refined, shown = project.refined, project.shown_likelihood
        self.setVisible(bool(refined or (project.result and project.can_refine)))
        self.refine.setEnabled(project.can_refine and is_free)
        self.refine_button.setEnabled(self.refine.isEnabled())
        self.refine_button.setVisible(refined is None)
        for command in self.menu_items:
            command.setEnabled(refined is not None)
        for control in self._of_two_trees:
            control.setVisible(refined is not None)
        (self.show_refined if shown else self.show_distance).setChecked(True)
        for switch in (self.mark_changes, self.changes_box):
            switch.setChecked(project.style.mark_changes)
        self.bootstrap_button.setVisible(shown is not None and not shown.resampling.rounds)
        self.bootstrap_button.setEnabled(self.refine.isEnabled())
        replicates = count(project.build_settings.replicates, "replicate")
        tip = f"Replace the SH-like support by a bootstrap of {replicates}. Each is a new search."
        self.bootstrap_button.setToolTip(plain_tip(tip))
        text = "" if refined else _NOT_REFINED
        if shown:
            text = f"GTR+G, log-likelihood {shown.log_likelihood:,.2f}, {shown.support_kind}"
        self.summary.setText(text)
        self.summary.setToolTip(plain_tip(shown.summary) if shown else "")
