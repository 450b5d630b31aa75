"""The one way from sequences, or from a ready matrix, to a tree."""

from dataclasses import replace
from typing import NamedTuple

from .._core.errors import TransdistError
from .._core.stages import Stage
from ..distance._matrix import Matrix
from ..distance._stored import DistanceResult
from ..io._tree_input import TreeInput
from ..sequences._record import Record
from ..trees._rooting import Rooting, unrooted
from ..trees._tree import Tree
from ._bootstrap import SupportedTree, add_support
from ._distances import Comparison, plan_comparison, require_memory, size_of
from ._estimates import Estimate, RunSize, log_if_long
from ._preprocess import usable_records
from ._run import Run
from ._settings import Resampling, Settings

NO_ROOTING, NO_BOOTSTRAP = Rooting(), Resampling()


class TreeResult(NamedTuple):
    """`settings` are those that were used, so with any supplied factors."""

    tree: Tree
    replicates: tuple[Tree, ...]
    consensus: Tree | None
    distances: DistanceResult
    settings: Settings


def infer_tree(
    run: Run, data: TreeInput, rooting: Rooting = NO_ROOTING, resampling: Resampling = NO_BOOTSTRAP
) -> TreeResult:
    """A ready matrix becomes part of the result, and is spoilt if the run fails."""
    if isinstance(data, Matrix):
        log_if_long(_plan_from_matrix(run, data, rooting, resampling).estimate(0, 0))
        distances = DistanceResult.of_ready_matrix(data)
        return TreeResult(_build(run, distances, rooting), (), None, distances, run.settings)

    comparison = _plan_from_records(run, data, rooting, resampling)
    run, distances = comparison.run, comparison.measure()
    supported = SupportedTree(_build(run, distances, rooting))
    if resampling.rounds:
        supported = add_support(
            run, supported.tree, comparison.pairs, distances, rooting, resampling
        )
    return TreeResult(*supported, distances, run.settings)


def estimate_tree(
    run: Run, data: TreeInput, rooting: Rooting = NO_ROOTING, resampling: Resampling = NO_BOOTSTRAP
) -> Estimate:
    """What `infer_tree` would take. It makes the same checks."""
    if isinstance(data, Matrix):
        return _plan_from_matrix(run, data, rooting, resampling).estimate(0, 0)
    return _plan_from_records(run, data, rooting, resampling).estimate()


def _plan_from_matrix(
    run: Run, matrix: Matrix, rooting: Rooting, resampling: Resampling
) -> RunSize:
    if resampling.rounds:
        raise TransdistError(
            "a bootstrap needs the sequences, not a distance matrix; "
            "give them, or test stability under taxon sampling instead"
        )
    rooting.check(matrix.names)
    size = RunSize(len(matrix.names), len(matrix.names), method=run.settings.tree_method)
    require_memory(run, size)
    places = [name for name in ("factors", "work_dir", "scheduler") if getattr(run.options, name)]
    if unused := sorted({*run.settings.changes(), *places} - {"method"}):
        run.notify(f"The input is a ready matrix, so {', '.join(unused)} had no effect.")
    return size


def _plan_from_records(
    run: Run, records: list[Record], rooting: Rooting, resampling: Resampling
) -> Comparison:
    rooting.check([record.name for record in records])
    usable, min_length = usable_records(records, run.settings, run.notify)
    names = [record.name for record in usable]
    if too_short := sorted(set(rooting.outgroup) - set(names)):
        raise TransdistError(f"the outgroup {too_short[0]} is too short to place; choose another")
    rooting.check(names)

    size = replace(size_of(run, usable), method=run.settings.tree_method, rounds=resampling.rounds)
    if resampling.rounds and (run.options.scheduler or run.options.work_dir):
        run.notify("The bootstrap runs on this machine, and starts afresh if it is stopped.")
        size = replace(size, concurrent_pairs=run.threads)
    require_memory(run, size)
    comparison = plan_comparison(run.with_supplied_factors(records), usable, min_length, size)
    if resampling.rounds:
        comparison.pairs.expect_replicates()
    return comparison


def _build(run: Run, distances: DistanceResult, rooting: Rooting) -> Tree:
    run.progress(Stage.BUILDING, 0, 1)

    from ..trees.building._build import build_tree

    method = run.settings.tree_method
    tree = build_tree(distances.stored.distances, distances.groups(), method, run.progress)
    tree = rooting.apply(tree if tree.is_rooted else unrooted(tree, run.notify), run.notify)
    run.progress(Stage.BUILDING, 1, 1)
    return tree
