"""The steps that compute on a project. Each takes a `Task` first, and plain values after it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...distance._settings import DISTANCE_NAMES, settings_of_choice
from ...distance._stored import StoredDistances
from ...figures._options import OtherTree
from ...io._sources import example_file
from ...io.sequences._reading import AS_WRITTEN, read_files
from ...trees._tree import Tree, flatten, unflatten
from ...workflows._input import TreeInput
from ...workflows._rooting import Rooting, unrooted
from ...workflows._run import DistanceResult, Run
from .._project import BuildSettings, Project, Result
from ._task import Task


def load_kernels(task: Task) -> None:
    """Build a tiny tree, so that the user's first one does not wait for the loading."""
    records = tuple(read_files([example_file()], AS_WRITTEN, task.notify)[:5])
    build(task, Project(records, build_settings=BuildSettings(replicates=1)), threads=1)


def build(
    task: Task, project: Project, threads: int | None, check_memory: bool = True
) -> tuple[Result, Tree]:
    """Run the project's recipe, reusing what distances its earlier result has."""
    from ...trees._rooting import order_like

    notices: list[str] = []
    build_settings, earlier = project.build_settings, project.result
    data: TreeInput = project.included
    names = set(project.inputs)
    if earlier and not project.records:
        data, names, build_settings = (
            earlier.matrix(),
            set(earlier.rows),
            replace(build_settings, support=False),
        )
    rooting = project.rooting.among(names)
    if project.rooting.outgroup and not rooting.outgroup:
        notices.append("The outgroup is excluded, or is all that is left, so it is not the root.")
    stored = earlier.stored if earlier else None
    run = Run(
        build_settings.settings,
        threads,
        notices.append,
        task.progress,
        stored,
        check_memory=check_memory,
    )
    built, compared = run.tree(data, rooting, build_settings.resampling)
    result = result_of(compared, build_settings, project.inputs, notices)
    rows = stored.rows_of(result.stored.digests, result.stored.settings) if stored else [-1]
    if stored and -1 not in rows and not result.stored.has_estimates:
        # The larger matrix stays, so that including a sequence again costs nothing.
        result = replace(result, stored=stored, rows=dict(zip(result.rows, rows, strict=True)))
    if earlier and project.tree and ladderise(task, project.tree, False) != project.tree:
        order_like(built.tree, list(project.tree.node_of))  # the user has arranged the branches
    return result, flatten(built.tree)


def build_other(
    task: Task, project: Project, method: str, threads: int | None, check_memory: bool = True
) -> OtherTree:
    """The tree of the same sequences by another method, to mark the branches that both have."""
    run = Run(settings_of_choice(method), threads, *task, check_memory=check_memory)
    tree = run.tree(project.included, Rooting())[0].tree
    return OtherTree(f"the {DISTANCE_NAMES[method]} tree", flatten(tree))


def result_of(
    compared: DistanceResult,
    build_settings: BuildSettings,
    inputs: Mapping[str, str],
    notices: Sequence[str],
) -> Result:
    import numpy as np

    names, distances = compared.matrix
    stored = compared.stored or StoredDistances(
        None, ("",) * len(names), distances, np.zeros(distances.shape, np.uint8)
    )
    rows = {name: row for row, name in enumerate(names)}
    return Result(
        build_settings,
        inputs,
        stored,
        rows,
        frozenset(compared.reverse_complemented),
        tuple(notices),
    )


def reroot(task: Task, tree: Tree, rooting: Rooting) -> Tree:
    """With neither an outgroup nor the midpoint, the root is taken away."""
    root = unflatten(tree)[0]
    if rooting == Rooting():
        return flatten(unrooted(root, task.notify))
    rooting.check(list(tree.node_of))
    return flatten(rooting.apply(root, task.notify))


def ladderise(_: Task, tree: Tree, largest_first: bool) -> Tree:
    from ...trees import _rooting

    nodes = unflatten(tree)
    _rooting.ladderise(nodes[0])
    for node in nodes if largest_first else ():
        node.children.reverse()
    return flatten(nodes[0])


def swap(_: Task, tree: Tree, node: int) -> Tree:
    nodes = unflatten(tree)
    nodes[node].children.reverse()
    return flatten(nodes[0])
