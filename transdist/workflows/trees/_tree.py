"""The one way from sequences, or from a ready matrix, to a tree."""

from dataclasses import replace
from typing import NamedTuple

from ..._core.errors import SettingsError, TransdistError, ignore
from ..._core.stages import Stage
from ...alignments._multiple_alignment import MultipleAlignment
from ...distance._matrix import Matrix
from ...distance._stored import DistanceResult
from ...io._tree_input import TreeInput
from ...sequences._record import Record
from ...trees._rooting import Rooting, unrooted
from ...trees._tree import Tree
from .._estimates import Estimate, RunSize, expected_columns, log_if_long
from .._preprocess import require_two, usable_records
from .._run import Run
from .._settings import Refining, Resampling, Settings
from ..alignments._multiple import align_records, require_nucleotide_genes
from ..distances._measuring import Comparison, plan_comparison, require_memory, size_of
from ..gene_orders._distances import OrderComparison
from ._bootstrap import SupportedTree, add_support
from ._refinement import LikelihoodResult
from ._refining import is_given_alignment, refine_tree

NO_ROOTING, NO_BOOTSTRAP, NO_REFINING = Rooting(), Resampling(), Refining()


class TreeResult(NamedTuple):
    """`settings` are those that were used, so with any supplied factors.

    If `tree` is refined, `likelihood` describes it, and `distance_tree` is where it started.
    """

    tree: Tree
    replicates: tuple[Tree, ...]
    consensus: Tree | None
    distances: DistanceResult
    settings: Settings
    likelihood: LikelihoodResult | None = None
    distance_tree: Tree | None = None


def infer_tree(
    run: Run,
    data: TreeInput,
    rooting: Rooting = NO_ROOTING,
    resampling: Resampling = NO_BOOTSTRAP,
    refining: Refining = NO_REFINING,
) -> TreeResult:
    """A ready matrix becomes part of the result, and is spoilt if the run fails.

    The bootstrap is of the refined tree if there is one.
    """
    if isinstance(data, Matrix):
        log_if_long(_plan_from_matrix(run, data, rooting, resampling, refining).estimate(0, 0))
        distances = DistanceResult.of_ready_matrix(data)
        tree = rooting.apply(_build(run, distances), run.notify)
        return TreeResult(tree, (), None, distances, run.settings)

    if run.settings.is_rearrangement:
        orders = _plan_from_orders(run, data, rooting, resampling, refining)
        distances = orders.measure()
        supported = SupportedTree(rooting.apply(_build(run, distances), run.notify))
        if resampling.rounds:
            supported = orders.with_support(supported.tree, rooting, resampling)
        return TreeResult(*supported, distances, run.settings)

    comparison = _plan_from_records(run, data, rooting, resampling, refining)
    settings = replace(run.settings, factors=comparison.run.settings.factors)
    distances = comparison.measure()
    start = _build(run, distances)
    if refining.refine:
        is_poor_guide = comparison.pairs.has_spacers and comparison.pairs.settings.transversions > 0
        min_length = comparison.pairs.cache_key.min_length
        del comparison
        leaves = [record for record in data if record.name in start.node_of]
        guide = _its_tree(run, leaves, min_length) if is_poor_guide else start
        supported, likelihood = refine_tree(
            run, leaves, distances.reverse_complemented, guide, rooting, resampling, refining
        )
        likelihood = replace(likelihood, started_from_its_tree=is_poor_guide)
        return TreeResult(*supported, distances, settings, likelihood, rooting.apply(start, ignore))
    supported = SupportedTree(rooting.apply(start, run.notify))
    if resampling.rounds:
        supported = add_support(
            run, supported.tree, comparison.pairs, distances, rooting, resampling
        )
    return TreeResult(*supported, distances, settings)


def infer_alignment(run: Run, records: list[Record]) -> MultipleAlignment:
    """The alignment that refining makes. Any gaps that the records have are ignored."""
    require_nucleotide_genes(records)
    comparison = _plan_from_records(run, records, NO_ROOTING, NO_BOOTSTRAP, NO_REFINING)
    distances = comparison.measure()
    tree = _build(run, distances)
    leaves = [record for record in records if record.name in tree.node_of]
    return align_records(run, leaves, distances.reverse_complemented, tree).alignment


def estimate_tree(
    run: Run,
    data: TreeInput,
    rooting: Rooting = NO_ROOTING,
    resampling: Resampling = NO_BOOTSTRAP,
    refining: Refining = NO_REFINING,
) -> Estimate:
    """What `infer_tree` would take. It makes the same checks."""
    if isinstance(data, Matrix):
        return _plan_from_matrix(run, data, rooting, resampling, refining).estimate(0, 0)
    plan = _plan_from_orders if run.settings.is_rearrangement else _plan_from_records
    return plan(run, data, rooting, resampling, refining).estimate()


def _plan_from_orders(
    run: Run, records: list[Record], rooting: Rooting, resampling: Resampling, refining: Refining
) -> OrderComparison:
    if refining.refine:
        raise SettingsError("a tree of gene orders cannot be refined; leave one of the two out")
    rooting.check([record.name for record in records])
    return OrderComparison(run, records, resampling.rounds)


def _plan_from_matrix(
    run: Run, matrix: Matrix, rooting: Rooting, resampling: Resampling, refining: Refining
) -> RunSize:
    if refining.refine:
        raise TransdistError("refining needs the sequences, not a distance matrix; give them")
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
    run: Run, records: list[Record], rooting: Rooting, resampling: Resampling, refining: Refining
) -> Comparison:
    rooting.check([record.name for record in records])
    if refining.refine:
        require_two(records)
        is_given_alignment(run, records, refining)  # what it refuses, it must refuse at once
        if run.settings.alignment == "input" and not run.settings.is_model:
            # It is meant for the likelihood, so the distance must not say that it has no effect.
            run = replace(run, settings=replace(run.settings, alignment="auto"))
    elif refining.realign:
        run.notify("Without refining, realign had no effect.")
    usable, min_length = usable_records(records, run.settings, run.notify)
    names = [record.name for record in usable]
    dropped = {record.name for record in records}.difference(names)
    if too_short := sorted(dropped.intersection(rooting.outgroup)):
        raise TransdistError(f"the outgroup {too_short[0]} is too short to place; choose another")
    rooting.check(names)

    size = replace(size_of(run, usable), method=run.settings.tree_method, rounds=resampling.rounds)
    if refining.refine:
        size = replace(size, refined_columns=expected_columns([len(own) for own in usable]))
    if resampling.rounds and (run.options.scheduler or run.options.work_dir):
        run.notify("The bootstrap runs on this machine, and starts afresh if it is stopped.")
        size = replace(size, concurrent_pairs=run.threads)
    require_memory(run, size)
    comparison = plan_comparison(run.with_supplied_factors(records), usable, min_length, size)
    if resampling.rounds and not refining.refine:
        comparison.pairs.expect_replicates()
    return comparison


def _its_tree(run: Run, records: list[Record], min_length: int | None) -> Tree:
    """The tree that the default settings give ITS, as a guide in place of a poor one.

    The alignment of spacers follows its guide, and the likelihood then confirms the guide's errors.
    The minimum length stays that of the run, so that no further record is left out.
    """
    run.notify("Refining starts from the tree of the preset its instead, as a better guide.")
    options = replace(run.options, factors=None)
    by_default = Run(Settings(min_length=min_length), options, ignore, run.progress)
    return infer_tree(by_default, records).tree


def _build(run: Run, distances: DistanceResult) -> Tree:
    """It has a root only if the method finds one."""
    run.progress(Stage.BUILDING, 0, 1)

    from ...trees.building._build import build_tree

    method = run.settings.tree_method
    tree = build_tree(distances.stored.distances, distances.groups(), method, run.progress)
    tree = replace(tree, length_unit=distances.stored.length_unit)
    tree = tree if tree.is_rooted else unrooted(tree, run.notify)
    run.progress(Stage.BUILDING, 1, 1)
    return tree
