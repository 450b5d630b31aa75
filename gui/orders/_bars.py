"""The controls of the Gene order tab. Each choice edits the project, so it can be undone."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QSpinBox, QWidget

from transdist._core.errors import count
from transdist._core.settings import declared_settings
from transdist.io.reports._gene_orders import step_text
from transdist.projects.tasks import _gene_orders
from transdist.rearrangements._results import Scenario
from transdist.workflows.gene_orders._rearrangements import Clustering

from .._document import Document
from ..dialogs._files import ask_for_files
from ..widgets._basic import (
    STRETCH,
    ElidedLabel,
    action,
    column,
    label,
    name_box,
    plain_tip,
    push_button,
    row,
)
from ..worker._jobs import Job
from ._finding import Finding

_OPTIONS: dict[str, dict[Any, str]] = {
    "orders_from": {
        "auto": "Genes where all are annotated",
        "annotation": "Annotated genes",
        "blocks": "Blocks of shared sequence",
    },
    "shape": {
        "auto": "Circular or linear as the files say",
        "circular": "All circular",
        "linear": "All linear",
    },
    "duplicates": {
        "exemplar": "Keep one copy of a gene",
        "matching": "Pair as many copies as possible",
    },
    "shared_genes": {
        "pair": "Compare the genes that a pair shares",
        "all": "Only those that all share",
    },
    "align_ssc": {True: "Ignore a flip of the small single-copy region"},
}
_METHODS = {"intervals": "Common intervals", "teams": "Gene teams", "hugo": "HUGO"}


def edit_view(document: Document, title: str, **changes: Any) -> None:
    changed = document.project.with_order_view(**changes)
    if changed.order_view != document.project.order_view:
        document.edit(title, changed, continues=True)


class OptionsMenu(QMenu):
    def __init__(self, owner: QWidget, document: Document) -> None:
        super().__init__(owner)
        self._document, self.choices = document, {}
        for name, titles in _OPTIONS.items():
            for value, title in titles.items():
                choice = self.choices[name, value] = action(
                    self, title, partial(self._choose, name, value)
                )
                choice.setCheckable(True)
                self.addAction(choice)
            self.addSeparator()
        self.aboutToShow.connect(self._tick)

    def _choose(self, name: str, value: Any) -> None:
        settings = self._document.project.order_view.settings
        value = not settings.align_ssc if name == "align_ssc" else value
        edit_view(
            self._document,
            f"choose the {name.replace('_', ' ')}",
            settings=replace(settings, **{name: value}),
        )

    def _tick(self) -> None:
        chosen = self._document.project.order_view.settings.of_orders
        chosen["duplicates"] = chosen["duplicates"].replace("auto", "exemplar")
        for (name, value), choice in self.choices.items():
            choice.setChecked(chosen[name] == value)


class ScenarioBar(QWidget):
    stepped = Signal()

    def __init__(self, finding: Finding) -> None:
        super().__init__()
        self._finding, self.step = finding, 0
        self._scenario: Scenario | None = None
        self.source, self.target = name_box("From"), name_box("To")
        self.perfect = QCheckBox("Keep clusters")
        self.perfect.setToolTip(
            plain_tip(
                "A perfect scenario: no inversion may break up genes that are together in both."
            )
        )
        self.back = push_button("Back", partial(self._go, -1))
        self.next = push_button("Next step", partial(self._go, 1))
        self.about_step = ElidedLabel()
        choices = row(label("From"), self.source, label("to"), self.target, self.perfect)
        self.setLayout(
            column(
                choices, row(self.back, self.next, self.about_step, STRETCH), margins=(18, 2), gap=6
            )
        )
        self.source.activated.connect(lambda: self._choose(0, self.source.currentData()))
        self.target.activated.connect(lambda: self._choose(1, self.target.currentData()))
        self.perfect.clicked.connect(
            lambda on: edit_view(finding.document, "keep clusters", perfect=on)
        )

    def show_scenario(self, scenario: Scenario | None) -> None:
        project = self._finding.document.project
        shown = project.drawn_style.leaves.shown
        items = [(shown(record.name), record.name) for record in project.included]
        for box, name in zip((self.source, self.target), self._finding.pair, strict=True):
            if items != [(box.itemText(n), box.itemData(n)) for n in range(box.count())]:
                box.clear()
                for item in items:
                    box.addItem(*item)
            box.setCurrentIndex(box.findData(name))
        self.perfect.setChecked(project.order_view.perfect)
        self.step, self._scenario = self.step if scenario is self._scenario else 0, scenario
        steps = scenario.steps if scenario else ()
        self.back.setEnabled(self.step > 0)
        self.next.setEnabled(self.step < len(steps) - 1)
        self.about_step.setText("")
        if scenario and steps:
            genes = order_before(scenario, self.step)[slice(*steps[self.step])]
            what = step_text(genes, scenario.unit)
            self.about_step.setText(f"Step {self.step + 1:,} of {len(steps):,} inverts {what}")

    def _go(self, by: int) -> None:
        self.step += by
        self.stepped.emit()

    def _choose(self, side: int, name: str) -> None:
        pair = list(self._finding.pair)
        if name == pair[1 - side]:
            pair.reverse()
        pair[side] = name
        edit_view(self._finding.document, "choose genomes", source=pair[0], target=pair[1])


class ClusterBar(QWidget):
    def __init__(self, finding: Finding) -> None:
        super().__init__()
        self._finding, declared = finding, declared_settings(Clustering)
        self.method = QComboBox()
        self.method.setAccessibleName("Kind of cluster")
        self.method.setToolTip(plain_tip(declared["method"].help))
        for method, title in _METHODS.items():
            self.method.addItem(title, method)
        self.numbers = {}
        for name, prefix in (("delta", "Genes up to "), ("gamma", "Linked up to ")):
            box = self.numbers[name] = QSpinBox(
                minimum=1, maximum=int(declared[name].maximum), prefix=prefix, suffix=" apart"
            )
            box.setKeyboardTracking(False)
            box.setAccessibleName(name)
            box.setToolTip(plain_tip(declared[name].help))
            box.valueChanged.connect(lambda value, own=name: self._set(**{own: value}))
        self.operons = push_button("", self._toggle_operons)
        self.setLayout(
            row(self.method, *self.numbers.values(), self.operons, STRETCH, margins=(18, 2))
        )
        self.method.activated.connect(
            lambda: self._set(method=self.method.currentData(), operons=None)
        )

    def show_choices(self) -> None:
        chosen = self._finding.document.project.order_view.clustering
        self.method.setCurrentIndex(self.method.findData(chosen.method))
        for name, box in self.numbers.items():
            box.blockSignals(True)
            box.setValue(getattr(chosen, name))
            box.blockSignals(False)
        self.numbers["delta"].setVisible(chosen.method == "teams")
        self.numbers["gamma"].setVisible(chosen.method == "hugo" and chosen.operons is None)
        self.operons.setVisible(chosen.method == "hugo")
        loaded = chosen.operons and f"Remove the {count(len(chosen.operons), 'operon')}"
        self.operons.setText(loaded or "Load operons…")

    def _set(self, **changes: Any) -> None:
        document = self._finding.document
        clustering = replace(document.project.order_view.clustering, **changes)
        edit_view(document, "choose clusters", clustering=clustering, lit=())

    def _toggle_operons(self) -> None:
        def load(paths: list[Path]) -> None:
            job = Job("Reading", "The operons were not loaded.", loaded, needs_kernels=False)
            self._finding.jobs.start(job, _gene_orders.open_operons, paths[0])

        def loaded(operons: tuple[tuple[str, ...], ...], _: list[str]) -> None:
            self._set(method="hugo", operons=operons)

        if self._finding.document.project.order_view.clustering.operons:
            self._set(operons=None)
        else:
            ask_for_files(self, "Load operons: the genes of one on each line", load)


def order_before(scenario: Scenario, step: int) -> tuple[str, ...]:
    return replace(scenario, steps=scenario.steps[:step]).orders()[-1]
