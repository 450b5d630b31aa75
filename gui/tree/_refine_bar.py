"""The strip above the tree: Refine, and afterwards the choice between the two trees."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QCheckBox, QFrame, QSizePolicy, QWidget

from transdist._core.errors import count
from transdist.projects._project import Project
from transdist.workflows.trees._results import DISTANCE_TREE, LIKELIHOOD_TREE, LikelihoodTree

from .._document import Document
from ..actions._analysis import AnalysisActions
from ..dialogs._settings import REFINE_TIP
from ..widgets._basic import ElidedLabel, action, plain_tip, push_button, row, tool_button

_NOT_REFINED = "This is the distance tree. Refine it for maximum likelihood and an alignment."


class RefineBar(QFrame):
    """Offers to refine a distance tree, and says how well a refined one fits."""

    def __init__(self, document: Document, analysis: AnalysisActions) -> None:
        super().__init__()
        self.setObjectName("refine")
        self._document = document
        self._analysis = analysis
        self.refine = action(self, "Re&fine by maximum likelihood", analysis.refine, "Ctrl+Shift+B")
        self.show_refined = self._tree_choice("Maximum-likelihood tree", LIKELIHOOD_TREE)
        self.show_distance = self._tree_choice("Distance tree", DISTANCE_TREE)
        exclusive = QActionGroup(self)
        for choice in (self.show_refined, self.show_distance):
            exclusive.addAction(choice)
        self.mark_changes = action(self, "Mark the changed branches", self._toggle_marks)
        self.mark_changes.setCheckable(True)
        self.menu_items = self.show_refined, self.show_distance, self.mark_changes

        self.refine_button = push_button("Refine", self.refine.trigger)
        self.refine_button.setToolTip(plain_tip(REFINE_TIP))
        bootstrap = partial(analysis.refine, with_bootstrap=True)
        self.bootstrap_button = push_button("Bootstrap", bootstrap, "link")
        self.changes_box = QCheckBox("Mark changes")
        self.changes_box.setToolTip("Put a dot on each branch that the other tree lacks")
        self.changes_box.clicked.connect(self.mark_changes.trigger)
        self.summary = ElidedLabel()
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._controls_for_two_trees: list[QWidget] = [
            *map(tool_button, exclusive.actions()),
            self.changes_box,
        ]
        parts = self.refine_button, *self._controls_for_two_trees, self.summary
        bar = row(*parts, self.bootstrap_button, margins=(10, 3), gap=8)
        bar.setStretchFactor(self.summary, 1)
        self.setLayout(bar)
        document.changed.connect(self._update)
        analysis.busy_changed.connect(self._update)
        self._update()

    def _tree_choice(self, text: str, tree_name: str) -> QAction:
        choice = action(self, text, partial(self._show_tree, tree_name))
        choice.setCheckable(True)
        return choice

    def _show_tree(self, tree_name: str) -> None:
        project = self._document.project
        switched = project.showing(tree_name)
        if switched is not project:
            self._document.edit("switch trees", switched, continues=True)

    def _toggle_marks(self) -> None:
        project = self._document.project
        marked = project.styled(mark_changes=not project.style.mark_changes)
        self._document.edit("mark changed branches", marked)

    def _update(self) -> None:
        project = self._document.project
        is_refined = project.tree_named(LIKELIHOOD_TREE) is not None
        self.setVisible(is_refined or (project.distances is not None and project.can_refine))
        self.refine.setEnabled(project.can_refine and not self._analysis.is_busy)
        self.refine_button.setEnabled(self.refine.isEnabled())
        self.refine_button.setVisible(not is_refined)

        has_both_trees = is_refined and project.tree_named(DISTANCE_TREE) is not None
        for command in self.menu_items:
            command.setEnabled(has_both_trees)
        for control in self._controls_for_two_trees:
            control.setVisible(has_both_trees)
        for switch in (self.mark_changes, self.changes_box):
            switch.setChecked(project.style.mark_changes)

        shown = project.shown
        if isinstance(shown, LikelihoodTree):
            self._show_fit(project, shown)
        else:
            self.show_distance.setChecked(True)
            self.bootstrap_button.hide()
            self.summary.setText("" if is_refined else _NOT_REFINED)
            self.summary.setToolTip("")

    def _show_fit(self, project: Project, shown: LikelihoodTree) -> None:
        self.show_refined.setChecked(True)
        self.bootstrap_button.setVisible(not shown.resampling.rounds)
        self.bootstrap_button.setEnabled(self.refine.isEnabled())
        replicates = count(project.build_settings.replicates, "replicate")
        tip = f"Replace the SH-like support by a bootstrap of {replicates}. Each is a new search."
        self.bootstrap_button.setToolTip(plain_tip(tip))
        fit = f"GTR+G, log-likelihood {shown.log_likelihood:,.2f}, {shown.support_kind}"
        self.summary.setText(fit)
        self.summary.setToolTip(plain_tip(shown.summary))
