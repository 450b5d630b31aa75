"""The Gene order tab: the genomes beside their tree, a scenario between two, and their clusters."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTreeWidget,
    QTreeWidgetItem,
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
from transdist.io._file_formats import (
    LISTING_FORMATS,
    TABLE_FORMATS,
    TEXT_FORMATS,
)
from transdist.io.reports._gene_orders import cluster_table, scenario_summary
from transdist.projects._order_view import settings_for_orders
from transdist.projects._project import Project
from transdist.projects.tasks import _gene_orders
from transdist.projects.tasks._exports import Export
from transdist.projects.tasks._gene_orders import Orders, PairScenario
from transdist.rearrangements._results import Cluster, Scenario
from transdist.sequences._record import Record

from ..page._exporter import (
    PICTURES,
    CopiedText,
    Exporter,
    ExportGroup,
    table_export,
)
from ..page._page import Page, PageContext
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
from ..widgets._canvas import Canvas
from ..widgets._placeholder import Placeholder
from ._bars import ClusterBar, OptionsMenu, ScenarioBar, edit_view, order_before
from ._finding import Finding
from ._view import OrderCanvas

GENOMES, SCENARIO, CLUSTERS = range(3)
_MOST_LISTED = 5_000
_WIDEST_NAME = 110.0  # points
_KINDS = {"linear": "in one order", "prime": "shuffled", "team": ""}


class OrdersPage(Page):
    """`orders`, `pair` and `clusters` are what it shows, where it has got that far."""

    title = "Gene order"

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        document = context.document
        self._analysis = context.analysis
        self._finding = Finding(document, context.jobs)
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
        bar = 8, self.parts, STRETCH, self.build, options, *map(tool_button, context.zoom_actions)
        whole = column(
            row(*bar, margins=(10, 5)), self.scenario_bar, self.cluster_bar, self._content
        )
        whole.setStretchFactor(self._content, 1)
        self.setLayout(whole)

        self.parts.currentChanged.connect(self._switch)
        self.list.currentItemChanged.connect(self._light_up)
        for signal in (document.changed, self._finding.changed, self.scenario_bar.stepped):
            signal.connect(self._update)
        context.jobs.changed.connect(self._show_progress)
        self._make_exports(context.exporter)

    def _make_exports(self, exporter: Exporter) -> None:
        self.export_picture = exporter.file_action(
            "This view as a &figure",
            "-gene-orders",
            PICTURES,
            lambda _: self.picture(),
            needs=self.has_picture,
        )
        self.export_orders = exporter.file_action(
            "&Gene orders in GRIMM's format",
            "-gene-orders",
            TEXT_FORMATS,
            lambda _: self._orders_export(),
            needs=lambda: self.orders is not None,
        )
        self.export_scenario = exporter.file_action(
            "&Scenario",
            "-scenario",
            LISTING_FORMATS,
            lambda _: self._scenario_export(),
            needs=lambda: self.scenario is not None,
        )
        self.export_clusters = exporter.file_action(
            "&Clusters",
            "-clusters",
            TABLE_FORMATS,
            lambda _: self._clusters_export(),
            needs=lambda: self.clusters is not None,
        )
        actions = [
            self.export_picture,
            self.export_orders,
            self.export_scenario,
            self.export_clusters,
        ]
        self.export_groups = [
            ExportGroup(actions, submenu="Of what is &under Gene order", order=50)
        ]

    def is_available(self, project: Project) -> bool:
        return project.has_genomes

    def opening_priority(self, project: Project) -> int:
        if project.has_genomes and project.build_settings.settings.is_rearrangement:
            return 30
        return 0

    def canvas(self) -> Canvas:
        return self.view

    def copied_text(self) -> CopiedText | None:
        if not self.orders:
            return super().copied_text()
        if self.scenario:
            return CopiedText(".txt", self._scenario_export())
        if self.clusters:
            return CopiedText(".txt", self._clusters_export())
        return CopiedText(".txt", self._orders_export())

    def has_picture(self) -> bool:
        return self.orders is not None

    def picture(self) -> Export:
        assert self.orders
        project = self._document.project
        leaves = project.drawn_style.leaves
        if self.pair:
            return partial(_gene_orders.scenario_picture, found=self.pair, leaves=leaves)
        lit = project.order_view.lit if self.clusters else ()
        return partial(_gene_orders.order_picture, orders=self.orders, lit=lit, leaves=leaves)

    def _orders_export(self) -> Export:
        assert self.orders
        return partial(_gene_orders.order_file, ordered=self.orders.records)

    def _scenario_export(self) -> Export:
        assert self.scenario
        return partial(_gene_orders.scenario_file, scenario=self.scenario)

    def _clusters_export(self) -> Export:
        method = self._document.project.order_view.clustering.method
        return table_export(cluster_table(self.clusters or [], method))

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
        elif any(own.is_running for own in concerned):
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
