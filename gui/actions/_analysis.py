"""The commands that build the tree or change its shape."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from transdist._core.errors import TransdistError, count
from transdist.figures._options import OtherTree
from transdist.projects._project import Project, Result
from transdist.projects.tasks import _trees
from transdist.trees._rooting import Rooting
from transdist.trees._tree import Tree
from transdist.workflows.trees._refinement import LikelihoodResult

from .._document import Document
from .._preferences import chosen_threads
from ..widgets._distance_box import DISTANCE_NAMES, settings_of_choice
from ..worker._jobs import AnyJob, Job, Jobs

_SLOW_SUPPORT_FROM = 120  # sequences; from here the tree is worth seeing before its support
_PAUSE_MS = 350  # lets the user untick several sequences before the tree follows
_INCLUDING, _REFINING = "include or exclude", "refine"


class AnalysisActions(QObject):
    first_tree_begun = Signal()
    busy_changed = Signal()

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self._document, self._jobs = document, jobs
        self._run: AnyJob | None = None
        self._other_run: AnyJob | None = None
        self._is_following = False
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._follow_inclusion)
        jobs.changed.connect(self.busy_changed)
        document.replaced.connect(self.cancel)
        document.replaced.connect(lambda: jobs.cancel(self._other_run))
        document.restored.connect(self._stop_following)

    @property
    def is_busy(self) -> bool:
        return self._jobs.is_running(self._run) or self._pause.isActive()

    def build(self, then: Callable[[], None] = lambda: None, continues: bool = False) -> None:
        """An earlier tree stays until the new one is whole. With `continues`, it is undone together
        with the edit that prepared it."""
        self.cancel()
        if is_first := self._document.project.tree is None:
            self.first_tree_begun.emit()
        self._start("build tree", support_later=is_first, then=then, continues=continues)

    def refine(self, with_bootstrap: bool = False) -> None:
        """The tick box follows, so that the tree is refined again whenever it is rebuilt."""
        self.cancel()
        if self._document.project.fits_but_for_support:
            self._refine(_REFINING, with_bootstrap=with_bootstrap)
        else:
            then = partial(self._refine, _REFINING, True, with_bootstrap)
            self._start(_REFINING, support_later=False, then=then, refines=False)

    def cancel(self) -> None:
        self._pause.stop()
        self._is_following = False
        self._jobs.cancel(self._run)

    def include(self, names: Sequence[str], included: bool) -> None:
        """A tree that fitted the sequences follows them."""
        project, was_following = self._document.project, self._is_following and self.is_busy
        if (changed := project.with_included(names, included)).excluded == project.excluded:
            return
        if was_following or project.fits_but_for_support:
            self.cancel()
            self._is_following = True
            self._pause.start()
        self._document.edit(_INCLUDING, changed, continues=was_following)

    def mark_shared(self, choice: str, check_memory: bool = True) -> None:
        """Build the tree of another distance, to mark the branches that both have."""
        asked = self._document.project

        def finish(tree: Tree, notices: list[str]) -> None:
            project = self._document.project
            if project.tree and project.inputs == asked.inputs:
                other = OtherTree(f"the {DISTANCE_NAMES[choice]} tree", tree)
                marked = project.styled(shared_with=other, mark_changes=False)
                self._document.edit("mark shared branches", marked)
                self._document.reported.emit(other.shared_with(project.tree)[1] + ".", notices)

        self._jobs.cancel(self._other_run)
        job = Job("Preparing the sequences", "The other tree could not be built.", finish)
        job.run_anyway = lambda: self.mark_shared(choice, check_memory=False)
        settings, threads = settings_of_choice(choice), chosen_threads()
        self._other_run = self._jobs.start(
            job, _trees.build_other, asked.included, settings, threads, check_memory
        )

    def reroot(self, rooting: Rooting, title: str = "reroot") -> None:
        notices: list[str] = []
        if self._change(title, lambda project: project.rerooted(rooting, notices.append)):
            self._document.reported.emit("", notices)

    def ladderise(self, largest_first: bool) -> None:
        self._change("ladderise", lambda project: project.ladderised(largest_first))

    def swap(self, node: int) -> None:
        self._change("swap", lambda project: project.with_children_swapped(node))

    def _stop_following(self) -> None:
        """Undo takes back the ticks, so the run that they began has no purpose. Others go on."""
        if self._is_following:
            self.cancel()

    def _follow_inclusion(self) -> None:
        if self._document.project.can_build:
            self._start(_INCLUDING, support_later=True, then=lambda: None, continues=True)
        self._jobs.changed.emit()

    def _start(
        self,
        title: str,
        support_later: bool,
        then: Callable[[], None],
        continues: bool = False,
        check_memory: bool = True,
        refines: bool = True,
    ) -> None:
        asked = self._document.project
        is_slow = asked.build_settings.support and len(asked.included) >= _SLOW_SUPPORT_FROM
        if in_two_steps := support_later and is_slow:
            asked = replace(asked, build_settings=replace(asked.build_settings, support=False))

        def finish(found: tuple[Result, Tree], notices: list[str]) -> None:
            project = self._document.project
            self._document.edit(title, project.with_result(*found), continues)
            self._document.reported.emit("", notices)
            if in_two_steps:
                self._start(title, False, then, True, check_memory, refines)
                return
            self._document.reported.emit(
                f"Built a tree of {count(len(found[0].rows), 'sequence')}.", notices
            )
            if project.rooting != asked.rooting:  # it was rerooted during the run
                self.reroot(project.rooting.among(found[0].rows.keys()))
            if refines and asked.build_settings.refining.refine and asked.records:
                self._refine(title, True, check_memory=check_memory, then=then)
            else:
                then()

        job = Job("Preparing the sequences", "The tree could not be built.", finish)
        job.run_anyway = lambda: self._start(title, support_later, then, continues, False, refines)
        threads = chosen_threads()
        self._run = self._jobs.start(job, _trees.build, asked, threads, check_memory)

    def _refine(
        self,
        title: str,
        continues: bool = False,
        with_bootstrap: bool = False,
        check_memory: bool = True,
        then: Callable[[], None] = lambda: None,
    ) -> None:
        def as_asked(project: Project) -> Project:
            own = project.build_settings.with_refine(True)
            own = replace(own, bootstraps_refined=own.bootstraps_refined or with_bootstrap)
            return replace(project, build_settings=own)

        asked = as_asked(self._document.project)
        if not asked.fits_but_for_support:  # it was edited while its tree was being built
            return

        def finish(found: tuple[LikelihoodResult, Tree, list[str]], notices: list[str]) -> None:
            project, (likelihood, tree, of_run) = self._document.project, found
            if project.result is not asked.result:  # it was undone or renamed during the run
                self._document.reported.emit(
                    "The tree changed meanwhile; refine it again.", notices
                )
                return
            if title == _REFINING:
                project = as_asked(project)
            realign = asked.build_settings.refining.realign
            self._document.edit(
                title, project.with_refined(likelihood, realign, tree, of_run), continues
            )
            if project.rooting != asked.rooting:
                self.reroot(project.rooting.among(tree.node_of.keys()))
            changed = OtherTree("the distance tree", project.showing(False).tree or tree, True)
            self._document.reported.emit(f"Refined: {changed.shared_with(tree)[1]}.", notices)
            then()

        job = Job("Preparing the sequences", "The tree could not be refined.", finish)
        job.run_anyway = lambda: self._refine(title, continues, with_bootstrap, False, then)
        self._run = self._jobs.start(job, _trees.refine, asked, chosen_threads(), check_memory)

    def _change(self, title: str, change: Callable[[Project], Project]) -> bool:
        try:
            self._document.edit(title, change(self._document.project))
        except TransdistError as error:
            self._document.refused.emit("The tree could not be changed.", str(error))
            return False
        return True
