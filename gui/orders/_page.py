"""The Gene order tab: the genomes beside their tree, a scenario between two, and their clusters."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import (
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from transdist._core.errors import count
from transdist.figures._labels import Label, TextRun
from transdist.figures.diagrams._gene_orders import (
    NAME_SIZE,
    OrderPicture,
    OrderRow,
    block_lengths,
    rows_beside,
)
from transdist.io.reports._gene_orders import scenario_summary
from transdist.projects._order_view import settings_for_orders
from transdist.projects.tasks._gene_orders import Orders, PairScenario
from transdist.rearrangements._results import Cluster, Scenario
from transdist.sequences._record import Record

from .._document import Document
from ..actions._analysis import AnalysisActions
from ..tree._shapes import label_width
from ..widgets._basic import (
    STRETCH,
    column,
    frame,
    label,
    menu_button,
    push_button,
    row,
    sentence,
    tool_button,
)
from ..widgets._placeholder import Placeholder
from ..worker._jobs import Jobs
from ._bars import ClusterBar, OptionsMenu, ScenarioBar, edit_view, order_before
from ._finding import Finding
from ._view import OrderCanvas

GENOMES, SCENARIO, CLUSTERS = range(3)
_MOST_LISTED = 5_000
_WIDEST_NAME = 110.0  # points
_KINDS = {"linear": "in one order", "prime": "shuffled", "team": ""}


class OrdersPage(QWidget):
    """`orders`, `pair` and `clusters` are what it shows, where it has got that far."""

    changed = Signal()

    def __init__(
        self,
        document: Document,
        analysis: AnalysisActions,
        jobs: Jobs,
        zoom_actions: Sequence[QAction],
    ) -> None:
        super().__init__()
        self._document, self._analysis, self._finding = document, analysis, Finding(document, jobs)
        self.orders: Orders | None = None
        self.pair: PairScenario | None = None
        self.clusters: list[Cluster] | None = None
        self._listed: list[Cluster] | None = None
        self._items: list[QTreeWidgetItem] = []
        self.parts = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.parts.setObjectName("switch")
        for title in ("Genomes", "Scenario", "Clusters"):
            self.parts.addTab(title)
        self.options = OptionsMenu(self, document)
        self.build = push_button("Build a tree of the gene orders", self._build, "link")
        self.scenario_bar, self.cluster_bar = ScenarioBar(self._finding), ClusterBar(self._finding)
        self.verdict, self.remarks = label(role="heading"), label(role="muted")
        for text in (self.verdict, self.remarks):
            text.setWordWrap(True)
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.view, self.list = OrderCanvas(document), QTreeWidget()
        self.list.setAccessibleName("Clusters")
        self.list.setHeaderLabels(["Genes", "", "Cluster"])
        self.list.setUniformRowHeights(True)
        self.list.setIndentation(12)
        both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        both.addWidget(self.view)
        both.addWidget(self.list)
        both.setSizes([6000, 4000])
        views = column(column(self.verdict, self.remarks, margins=(18, 4), gap=2), both)
        views.setStretchFactor(both, 1)
        self._placeholder = Placeholder(push_button("Try again", self._again))
        self._content = QStackedWidget()
        self._content.addWidget(self._placeholder)
        self._content.addWidget(frame(views))
        options = menu_button("Options", "settings", "How the orders are made", self.options)
        bar = 8, self.parts, STRETCH, self.build, options, *map(tool_button, zoom_actions)
        whole = column(
            row(*bar, margins=(10, 5)), self.scenario_bar, self.cluster_bar, self._content
        )
        whole.setStretchFactor(self._content, 1)
        self.setLayout(whole)

        self.parts.currentChanged.connect(self._switch)
        self.list.currentItemChanged.connect(self._light_up)
        for signal in (document.changed, self._finding.changed, self.scenario_bar.stepped):
            signal.connect(self._update)
        jobs.changed.connect(self._show_progress)

    @property
    def scenario(self) -> Scenario | None:
        return self.pair.scenario if self.pair else None

    def showEvent(self, _: QShowEvent) -> None:
        self._update()

    def _switch(self) -> None:
        selection = self._document.selection
        if self.parts.currentIndex() == SCENARIO and len(selection) == 2:
            edit_view(self._document, "choose genomes", source=selection[0], target=selection[1])
        self.view.is_untouched = True
        self._update()

    def _again(self) -> None:
        self._finding.forget()
        self._update()

    def _build(self) -> None:
        project = self._document.project
        asked = replace(project.build_settings, settings=settings_for_orders(project.included))
        self._document.edit("build tree", project.with_build_settings(asked))
        self._analysis.build(continues=True)

    def _update(self) -> None:
        self.orders = self.pair = self.clusters = None
        project, part = self._document.project, self.parts.currentIndex()
        if self.isVisible() and project.included:
            self.orders = self._finding.current_orders()
        if self.orders and len(self.orders.records) > 1 and part == SCENARIO:
            self.pair = self._finding.current_scenario()
        elif self.orders and len(self.orders.records) > 1 and part == CLUSTERS:
            self.clusters = self._finding.current_clusters(self.orders)
        if self.isVisible():
            self._show(part)
        self.changed.emit()

    def _show(self, part: int) -> None:
        project = self._document.project
        self.scenario_bar.setVisible(part == SCENARIO)
        for widget in (self.cluster_bar, self.list):
            widget.setVisible(part == CLUSTERS)
        self.build.setVisible(
            part == GENOMES
            and project.can_build
            and not project.build_settings.settings.is_rearrangement
        )
        self.scenario_bar.show_scenario(self.scenario)
        self.cluster_bar.show_choices()
        is_ready = (self.orders, self.scenario, self.clusters)[part] is not None
        self._content.setCurrentIndex(int(is_ready))
        if self.pair:
            self._show_scenario(*self.pair)
        elif self.orders and is_ready:
            self._show_genomes(self.orders)
        self.remarks.setVisible(bool(self.remarks.text()))
        self._show_progress()

    def _show_progress(self) -> None:
        answers = self._finding.orders, self._finding.scenario, self._finding.clusters
        concerned = answers[0], answers[self.parts.currentIndex()]
        if failure := next((own.failure for own in concerned if own.failure), ""):
            self._placeholder.show_message("These genomes could not be compared", sentence(failure))
        elif any(own.is_awaited for own in concerned):
            self._placeholder.show_message("Comparing the genomes…", "")
        elif len(self._document.project.included) < 2:
            self._placeholder.show_message("This needs at least two genomes", "Tick more.")
        else:
            self._placeholder.show_message("This was cancelled", "", offer=True)

    def _show_genomes(self, orders: Orders) -> None:
        project, lengths = self._document.project, block_lengths(orders.records)
        rows, of_colours = rows_beside(
            orders.records, orders.tree, project.drawn_style.leaves.label
        )
        lit = project.order_view.lit if self.clusters is not None else ()
        room = _name_room(row.label for row in rows)
        self.view.show_picture(
            OrderPicture(rows, label_width, orders.tree, lit, lengths, of_colours, room)
        )
        if self.clusters is None:
            different = len({tuple(map(tuple, row.chromosomes)) for row in rows})
            what = "blocks of shared sequence" if lengths else "genes"
            self.verdict.setText(
                f"{count(len(rows), 'genome')}, with {count(different, 'order')} of their {what}."
            )
            self.remarks.setText("A ribbon that crosses itself joins opposite strands.")
            return
        advice = "Choose one to light it up." if self.clusters else "Fewer genomes may share some."
        self.verdict.setText(f"{count(len(self.clusters), 'cluster')}. {advice}")
        is_cut = len(self.clusters) > _MOST_LISTED
        self.remarks.setText(f"The first {_MOST_LISTED:,} are listed; Export has all." * is_cut)
        self._list(self.clusters, lit)

    def _show_scenario(self, scenario: Scenario, records: list[Record]) -> None:
        name_label, step = self._document.project.drawn_style.leaves.label, self.scenario_bar.step
        last, rows = len(scenario.steps), []
        for number in sorted({min(step, last), min(step + 1, last), last}) if last else (0, 1):
            name = scenario.source_name if number == 0 else scenario.target_name * (number >= last)
            title = name_label(name) if name else (TextRun(f"after step {number:,}"),)
            marked = scenario.steps[step] if last and number <= step + 1 else None
            rows.append(OrderRow(name, title, [order_before(scenario, number)], marked))
        lengths, first = block_lengths(records), order_before(scenario, 0)
        # The same at every step, so that the genes stand still.
        ends = map(name_label, (scenario.source_name, scenario.target_name))
        room = _name_room([*ends, (TextRun(f"after step {last:,}"),)])
        self.view.show_picture(OrderPicture(rows, label_width, None, (), lengths, first, room))
        if last:
            self.view.reveal(0, *scenario.steps[step])
        self.verdict.setText(scenario_summary(scenario))
        more = [f"Export has {len(scenario.remarks) - 3:,} more."] * bool(scenario.remarks[3:])
        self.remarks.setText(" ".join([*scenario.remarks[:3], *more]))

    def _list(self, clusters: list[Cluster], lit: tuple[str, ...]) -> None:
        self.list.blockSignals(True)
        if clusters is not self._listed:
            self._listed, self._items = clusters, []
            self.list.clear()
            for own in clusters[:_MOST_LISTED]:
                about = _KINDS.get(own.kind, f"level {own.level}, score {own.score or 0:.2f}")
                item = QTreeWidgetItem([f"{len(own.genes):,}", about, " ".join(own.genes[:200])])
                if own.parent is None:
                    self.list.addTopLevelItem(item)
                else:
                    self._items[own.parent].addChild(item)
                self._items.append(item)
            self.list.expandAll()
            for number in (0, 1):
                self.list.resizeColumnToContents(number)
        chosen = (
            item for item, own in zip(self._items, clusters, strict=False) if own.genes == lit
        )
        self.list.setCurrentItem(next(chosen, self.list.invisibleRootItem()))
        self.list.blockSignals(False)

    def _light_up(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and self._listed:
            genes = self._listed[self._items.index(item)].genes
            edit_view(self._document, "choose a cluster", lit=genes)


def _name_room(labels: Iterable[Label]) -> float:
    """A long name is cut, since it would push the genes out of sight."""
    return min(_WIDEST_NAME, NAME_SIZE * max(map(label_width, labels)))
