"""The commands that build the tree or change its shape."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from transdist._core.errors import TransdistError, count
from transdist.figures._options import OtherTree
from transdist.projects._project import Project
from transdist.projects.tasks import _trees
from transdist.trees._ordering import ladderise, swap_children
from transdist.trees._rooting import Rooting
from transdist.trees._tree import Tree
from transdist.workflows._results import Result
from transdist.workflows.distances._result import Distances
from transdist.workflows.trees._refining import looks_aligned
from transdist.workflows.trees._results import DISTANCE_TREE, DistanceTree

from .._document import Document
from ..widgets._distance_box import DISTANCE_NAMES, settings_of_choice
from ..worker._jobs import AnyJob, Job, Jobs

_SLOW_SUPPORT_FROM = 120  # sequences; from here the tree is worth seeing before its support
_PAUSE_MS = 350  # lets the user untick several sequences before the tree follows
_INCLUDING = "include or exclude"
_PREPARING = "Preparing the sequences"


@dataclass(frozen=True, kw_only=True)
class _BuildRequest:
    """What one command asks for. It may take three jobs: the tree, its support, and refining."""

    undo_title: str
    continues_edit: bool = False  # it is undone together with the edit before it
    shows_tree_before_support: bool = False
    turns_refining_on: bool = False
    turns_bootstrap_on: bool = False  # for the refined tree
    check_memory: bool = True
    when_done: Callable[[], None] = lambda: None

    def for_next_job(self) -> "_BuildRequest":
        return replace(self, continues_edit=True, shows_tree_before_support=False)


class AnalysisActions(QObject):
    """Builds, refines, roots and rearranges the trees of the open project."""

    first_tree_begun = Signal()
    busy_changed = Signal()

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self._document = document
        self._jobs = jobs
        self._job: AnyJob | None = None
        self._comparing_job: AnyJob | None = None
        self._is_following_ticks = False  # the job is a rebuild after including or excluding
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._follow_ticks)
        jobs.changed.connect(self.busy_changed)
        document.replaced.connect(self.cancel)
        document.replaced.connect(lambda: jobs.cancel(self._comparing_job))
        document.restored.connect(self._stop_following_ticks)

    @property
    def is_busy(self) -> bool:
        return self._jobs.is_running(self._job) or self._pause.isActive()

    def build(self, then: Callable[[], None] = lambda: None, continues: bool = False) -> None:
        """Build the tree, and refine it if the settings say so. An earlier one stays till then.

        With `continues`, it is undone together with the edit that prepared it.
        """
        self.cancel()
        is_first = self._document.project.tree is None
        if is_first:
            self.first_tree_begun.emit()
        request = _BuildRequest(
            undo_title="build tree",
            continues_edit=continues,
            shows_tree_before_support=is_first,
            when_done=then,
        )
        self._start_building(request)

    def refine(self, *, with_bootstrap: bool = False) -> None:
        """Search for the likelihood tree, and tick Refine so that every rebuild does that too."""
        self.cancel()
        request = _BuildRequest(
            undo_title="refine", turns_refining_on=True, turns_bootstrap_on=with_bootstrap
        )
        if _can_start_search(self._document.project):
            self._start_refining(request)
        else:
            self._start_building(request)

    def cancel(self) -> None:
        self._pause.stop()
        self._is_following_ticks = False
        self._jobs.cancel(self._job)

    def include(self, names: Sequence[str], included: bool) -> None:
        """Include (tick) or exclude sequences. A tree that was up to date is then rebuilt."""
        project = self._document.project
        changed = project.with_included(names, included=included)
        if changed.excluded == project.excluded:
            return
        was_following = self._is_following_ticks and self.is_busy
        if was_following or project.if_current(project.shown):
            self.cancel()
            self._is_following_ticks = True
            self._pause.start()
        self._document.edit(_INCLUDING, changed, continues=was_following)

    def mark_shared(self, choice: str, *, check_memory: bool = True) -> None:
        """Build the tree of another distance, to mark the branches that both have.

        `choice` is a key of `DISTANCE_NAMES`.
        """
        asked = self._document.project

        def finish(tree: Tree, notices: list[str]) -> None:
            project = self._document.project
            if project.tree and project.inputs == asked.inputs:
                other = OtherTree(f"the {DISTANCE_NAMES[choice]} tree", tree)
                marked = project.styled(shared_with=other, mark_changes=False)
                self._document.edit("mark shared branches", marked)
                _, note = other.shared_with(project.tree)
                self._document.reported.emit(f"{note}.", notices)

        self._jobs.cancel(self._comparing_job)
        job = Job(_PREPARING, "The other tree could not be built.", finish)
        job.run_anyway = lambda: self.mark_shared(choice, check_memory=False)
        settings = settings_of_choice(choice)
        self._comparing_job = self._jobs.start(
            job, _trees.build_other, asked.included, settings, check_memory
        )

    def reroot(self, rooting: Rooting, title: str = "reroot") -> None:
        notices: list[str] = []
        try:
            self._document.edit(title, self._document.project.rerooted(rooting, notices.append))
        except TransdistError as error:
            self._document.refused.emit("The tree could not be changed.", str(error))
        else:
            self._document.reported.emit("", notices)

    def ladderise(self, largest_first: bool) -> None:
        self._rearrange("ladderise", lambda tree: ladderise(tree, largest_first))

    def swap(self, node: int) -> None:
        """Reverse the order of a node's children."""
        self._rearrange("swap", lambda tree: swap_children(tree, node))

    def _rearrange(self, undo_title: str, rearranged: Callable[[Tree], Tree]) -> None:
        project = self._document.project
        if project.tree:
            self._document.edit(undo_title, project.with_shown_tree(rearranged(project.tree)))

    def _follow_ticks(self) -> None:
        """Rebuild the tree, now that the user has stopped ticking and unticking sequences."""
        if self._document.project.can_build:
            request = _BuildRequest(
                undo_title=_INCLUDING, continues_edit=True, shows_tree_before_support=True
            )
            self._start_building(request)
        self._jobs.changed.emit()

    def _stop_following_ticks(self) -> None:
        """Cancel a rebuild whose ticks were just undone. Any other job goes on."""
        if self._is_following_ticks:
            self.cancel()

    def _start_building(self, request: _BuildRequest) -> None:
        """Start the job for the distance tree. Its end starts any job that has to follow."""
        asked = self._document.project
        is_support_slow = asked.build_settings.support and len(asked.included) >= _SLOW_SUPPORT_FROM
        defers_support = request.shows_tree_before_support and is_support_slow
        if defers_support:
            asked = replace(asked, build_settings=replace(asked.build_settings, support=False))

        def finish(results: tuple[Distances, DistanceTree], notices: list[str]) -> None:
            rebuilt = self._document.project.rebuilt(*results)
            self._document.edit(request.undo_title, rebuilt, request.continues_edit)
            self._document.reported.emit("", notices)
            if defers_support:
                self._start_building(request.for_next_job())
                return
            distances, _ = results
            report = f"Built a tree of {count(len(distances.rows), 'sequence')}."
            self._document.reported.emit(report, notices)
            self._follow_rerooting_since(asked)
            is_to_refine = request.turns_refining_on or asked.build_settings.refining.refine
            if not (is_to_refine and asked.records):
                request.when_done()
            elif self._document.project.if_current(distances):  # not edited during the job
                self._start_refining(request.for_next_job())

        job = Job(_PREPARING, "The tree could not be built.", finish)
        job.run_anyway = lambda: self._start_building(replace(request, check_memory=False))
        self._job = self._jobs.start(job, _trees.build, asked, request.check_memory)

    def _start_refining(self, request: _BuildRequest) -> None:
        """Start the job for the maximum-likelihood tree."""
        asked = _with_refining_on(self._document.project, request)

        def finish(results: list[Result], notices: list[str]) -> None:
            project = self._document.project
            if project.distances is not asked.distances or project.alignment is not asked.alignment:
                # They were undone or renamed during the search.
                message = "The tree changed meanwhile; refine it again."
                self._document.reported.emit(message, notices)
                return
            if request.turns_refining_on:
                project = _with_refining_on(project, request)
            refined = project.rebuilt(*results)
            self._document.edit(request.undo_title, refined, request.continues_edit)
            self._follow_rerooting_since(asked)
            self._document.reported.emit(_refining_report(refined), notices)
            request.when_done()

        job = Job(_PREPARING, "The tree could not be refined.", finish)
        job.run_anyway = lambda: self._start_refining(replace(request, check_memory=False))
        self._job = self._jobs.start(job, _trees.refine, asked, request.check_memory)

    def _follow_rerooting_since(self, asked: Project) -> None:
        """Root a new tree as the user rooted the old one while the job was running."""
        project = self._document.project
        if project.tree and project.rooting != asked.rooting:
            self.reroot(project.rooting.among(project.tree.node_of.keys()))


def _can_start_search(project: Project) -> bool:
    """Say whether refining needs no distance tree first: there is one, or an alignment is given."""
    if project.if_current(project.tree_named(DISTANCE_TREE)):
        return True
    asked = project.build_settings
    return project.can_refine and looks_aligned(project.included, asked.settings, asked.refining)


def _with_refining_on(project: Project, request: _BuildRequest) -> Project:
    asked = project.build_settings.with_refine(refine=True)
    if request.turns_bootstrap_on:
        asked = replace(asked, bootstraps_refined=True)
    return replace(project, build_settings=asked)


def _refining_report(refined: Project) -> str:
    """Return the status line that compares the refined tree with the distance tree."""
    distance_tree = refined.tree_named(DISTANCE_TREE)
    if distance_tree is None or refined.tree is None:
        return "Found the maximum-likelihood tree of the given alignment."
    start = OtherTree(distance_tree.name, distance_tree.tree, marks_changes=True)
    _, note = start.shared_with(refined.tree)
    return f"Refined: {note}."
