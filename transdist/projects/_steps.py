"""The steps that compute on a project. Each takes a `Task` first, and plain values after it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._errors import Notify, Progress
from ..analysis._input import TreeInput
from ..analysis._rooting import Rooting, unrooted
from ..analysis._run import Compared, Run
from ..distances._settings import METHOD_NAMES, settings_of_method
from ..distances._stored import StoredDistances
from ..figures._options import OtherTree
from ..sequences._reading import AS_WRITTEN, read_files
from ..sequences._sources import example_file
from ..trees._flat import FlatTree, flatten, unflatten
from ._project import Project, Recipe, Result


class Task(NamedTuple):
    """Whom to tell how it goes. `progress` may raise to stop the step."""

    notify: Notify
    progress: Progress


def load_kernels(task: Task) -> None:
    """Build a tiny tree, so that the user's first one does not wait for the loading."""
    records = tuple(read_files([example_file()], AS_WRITTEN, task.notify)[:5])
    build(task, Project(records, recipe=Recipe(replicates=1)), threads=1)


def build(
    task: Task, project: Project, threads: int | None, check_memory: bool = True
) -> tuple[Result, FlatTree]:
    """Run the project's recipe, reusing what distances its earlier result has."""
    from ..trees._rooting import order_like

    notices: list[str] = []
    recipe, earlier = project.recipe, project.result
    data: TreeInput = project.included
    names = set(project.inputs)
    if earlier and not project.records:
        data, names, recipe = earlier.matrix(), set(earlier.rows), replace(recipe, support=False)
    rooting = project.rooting.among(names)
    if project.rooting.outgroup and not rooting.outgroup:
        notices.append("The outgroup is excluded, or is all that is left, so it is not the root.")
    stored = earlier.stored if earlier else None
    run = Run(
        recipe.settings, threads, notices.append, task.progress, stored, check_memory=check_memory
    )
    built, compared = run.tree(data, rooting, recipe.resampling)
    result = result_of(compared, recipe, project.inputs, notices)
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
    run = Run(settings_of_method(method), threads, *task, check_memory=check_memory)
    tree = run.tree(project.included, Rooting())[0].tree
    return OtherTree(f"the {METHOD_NAMES[method]} tree", flatten(tree))


def result_of(
    compared: Compared, recipe: Recipe, inputs: Mapping[str, str], notices: Sequence[str]
) -> Result:
    import numpy as np

    names, distances = compared.matrix
    stored = compared.stored or StoredDistances(
        None, ("",) * len(names), distances, np.zeros(distances.shape, np.uint8)
    )
    rows = {name: row for row, name in enumerate(names)}
    return Result(recipe, inputs, stored, rows, frozenset(compared.turned), tuple(notices))


def reroot(task: Task, tree: FlatTree, rooting: Rooting) -> FlatTree:
    """With neither an outgroup nor the midpoint, the root is taken away."""
    root = unflatten(tree)[0]
    if rooting == Rooting():
        return flatten(unrooted(root, task.notify))
    rooting.check(list(tree.node_of))
    return flatten(rooting.apply(root, task.notify))


def ladderise(_: Task, tree: FlatTree, largest_first: bool) -> FlatTree:
    from ..trees import _rooting

    nodes = unflatten(tree)
    _rooting.ladderise(nodes[0])
    for node in nodes if largest_first else ():
        node.children.reverse()
    return flatten(nodes[0])


def swap(_: Task, tree: FlatTree, node: int) -> FlatTree:
    nodes = unflatten(tree)
    nodes[node].children.reverse()
    return flatten(nodes[0])
