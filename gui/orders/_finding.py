"""The orders, the scenario and the clusters of the open project, found as they are needed."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from transdist.projects.tasks import _gene_orders
from transdist.projects.tasks._gene_orders import Orders, PairScenario
from transdist.rearrangements._results import Cluster

from .._document import Document
from .._preferences import chosen_threads
from ..worker._jobs import AnyJob, Job, Jobs
from ..worker._latest_job import LatestJob


class Finding(QObject):
    changed = Signal()

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self.document, self.jobs = document, jobs
        self.orders = LatestJob[Orders](jobs)
        self.scenario = LatestJob[PairScenario](jobs)
        self.clusters = LatestJob[list[Cluster]](jobs)
        document.replaced.connect(self.forget)

    def forget(self) -> None:
        for answer in (self.orders, self.scenario, self.clusters):
            answer.forget()

    @property
    def pair(self) -> tuple[str, str]:
        """The chosen source and target, or else the first genomes."""
        project = self.document.project
        names, view = [record.name for record in project.included], project.order_view
        chosen = dict.fromkeys(name for name in (view.source, view.target) if name in names)
        source, target, *_ = *chosen, *(name for name in names[:2] if name not in chosen), "", ""
        return source, target

    def current_orders(self) -> Orders | None:
        """Beside the project's own tree, if that is of these genomes."""
        project = self.document.project
        asked = project.included, project.order_view.settings, chosen_threads()
        if self.orders.set_input(self._of_orders):
            self.orders.start(
                self._job("Finding the gene orders"), _gene_orders.find_orders, *asked
            )
        if (found := self.orders.result) is None:
            return None
        is_own = project.tree and project.tree.node_of.keys() == project.inputs.keys()
        return found._replace(tree=project.tree) if is_own else found

    def current_scenario(self) -> PairScenario | None:
        project = self.document.project
        view = project.order_view
        if self.scenario.set_input((self._of_orders, self.pair, view.perfect)):
            source, target = (project.by_name[name] for name in self.pair)
            job = self._job("Finding the inversions")
            self.scenario.start(
                job, _gene_orders.find_scenario, source, target, view.settings, view.perfect
            )
        return self.scenario.result

    def current_clusters(self, orders: Orders) -> list[Cluster] | None:
        view = self.document.project.order_view
        asked = orders.records, view.settings, view.clustering
        if self.clusters.set_input((self._of_orders, view.clustering)):
            job = self._job("Finding the clusters", earlier_notices=self.orders.notices)
            self.clusters.start(job, _gene_orders.find_clusters, *asked)
        return self.clusters.result

    def _job(self, stage: str, earlier_notices: Sequence[str] = ()) -> AnyJob:
        def report(_: object, notices: list[str]) -> None:
            self.document.reported.emit("", [*earlier_notices, *notices])
            self.changed.emit()

        return Job(stage, "", report, lambda _: self.changed.emit())

    @property
    def _of_orders(self) -> object:
        project = self.document.project
        return list(project.inputs.items()), project.order_view.settings
