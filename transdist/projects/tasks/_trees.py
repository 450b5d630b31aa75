"""Building a project's tree."""

from dataclasses import replace

from ...io._sources import example_file
from ...io._tree_input import TreeInput, names_in
from ...io.sequences._reading import AS_WRITTEN, read_files
from ...sequences._record import Record
from ...trees._ordering import ladderise, order_like
from ...trees._tree import Tree
from ...workflows._run import Run
from ...workflows._settings import RunOptions, Settings
from ...workflows.trees._refinement import LikelihoodResult
from ...workflows.trees._tree import infer_tree
from .._project import BuildSettings, Project, Result
from ._task import Task


def load_kernels(task: Task) -> None:
    """Build a tiny tree, so that the user's first one does not wait for the loading."""
    records = tuple(read_files([example_file()], AS_WRITTEN, task.notify)[:5])
    build(task, Project(records, build_settings=BuildSettings(replicates=1)), threads=1)


def build(
    task: Task, project: Project, threads: int | None, check_memory: bool = True
) -> tuple[Result, Tree]:
    """Build the project's tree, reusing what distances its earlier result has."""
    notices: list[str] = []
    asked, earlier = project.build_settings, project.result
    data: TreeInput = project.included
    if earlier and not project.records:
        data, asked = earlier.matrix(), replace(asked, support=False)
    rooting = project.rooting.among(set(names_in(data)))
    if project.rooting.outgroup and not rooting.outgroup:
        notices.append("The outgroup is excluded, or is all that is left, so it is not the root.")

    stored = earlier.stored if earlier else None
    options = RunOptions(threads=threads, check_memory=check_memory)
    run = Run(asked.settings, options, notices.append, task.progress, stored)
    found = infer_tree(run, data, rooting, asked.resampling)
    result, tree = Result.of(found.distances, asked, project.inputs, notices), found.tree

    rows = stored.rows_of(result.stored.digests, result.stored.settings) if stored else [-1]
    if stored and -1 not in rows and not result.stored.has_estimates:
        # The larger matrix stays, so that including a sequence again costs nothing.
        result = replace(
            result, stored=stored, rows={n: rows[row] for n, row in result.rows.items()}
        )
    return result, _arranged_like(project.tree, tree) if earlier else tree


def refine(
    task: Task, project: Project, threads: int | None, check_memory: bool = True
) -> tuple[LikelihoodResult, Tree, list[str]]:
    """The maximum-likelihood tree of a project that has its distances, and the new notices.

    The distance tree is built again, so that the result does not depend on how it is shown.
    """
    assert project.result
    notices: list[str] = []
    asked, records = project.build_settings.with_refine(True), project.included
    rooting = project.rooting.among({record.name for record in records})
    options = RunOptions(threads=threads, check_memory=check_memory)
    run = Run(asked.settings, options, notices.append, task.progress, project.result.stored)
    found = infer_tree(run, records, rooting, asked.refined_resampling, asked.refining)
    assert found.likelihood
    new_notices = [notice for notice in notices if notice not in project.result.notices]
    return found.likelihood, _arranged_like(project.tree, found.tree), new_notices


def _arranged_like(earlier: Tree | None, tree: Tree) -> Tree:
    """In the order of the earlier tree, if the user has arranged its branches."""
    if earlier is None or ladderise(earlier) == earlier:
        return tree
    return order_like(tree, list(earlier.node_of))


def build_other(
    task: Task, records: list[Record], settings: Settings, threads: int | None, check_memory: bool
) -> Tree:
    """The tree of the same sequences by another distance, to mark the branches that both have."""
    options = RunOptions(threads=threads, check_memory=check_memory)
    return infer_tree(Run(settings, options, task.notify, task.progress), records).tree
