"""Bootstrap support for the branches of a tree (Felsenstein 1985)."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ..._core.errors import count, ignore, some_of
from ..._core.parallel import results_as_finished
from ..._core.stages import Stage
from ...distance._stored import DistanceResult
from ...trees._consensus import BranchCounts
from ...trees._rooting import Rooting
from ...trees._splits import Leaves, with_supports
from ...trees._tree import Tree
from .._run import Run
from .._settings import Resampling

if TYPE_CHECKING:
    from ..._core.arrays import Floats
    from ...distance._pairs import Pairs

MIN_DISTINCT = 4
TOO_FEW_FOR_SUPPORT = f"Support values need at least {MIN_DISTINCT} different sequences."
_MAX_UNMAPPED = 0.2  # of the distinct sequences


class SupportedTree(NamedTuple):
    tree: Tree
    replicates: tuple[Tree, ...] = ()
    consensus: Tree | None = None


def add_support(
    run: Run,
    tree: Tree,
    pairs: "Pairs",
    distances: DistanceResult,
    rooting: Rooting,
    resampling: Resampling,
) -> SupportedTree:
    """Where the sequences share too little to be resampled, the tree stays as it is."""
    from ...trees.building._build import build_tree

    if pairs.size < MIN_DISTINCT:
        run.notify(TOO_FEW_FOR_SUPPORT)
    groups, method = distances.groups(), run.settings.tree_method
    unmapped_rows, matrices = pairs.replicates(
        distances.stored.distances, resampling.rounds, resampling.seed, run.threads, run.progress
    )
    unmapped = sorted(name for row in unmapped_rows for name in groups[row])
    if len(unmapped_rows) > _MAX_UNMAPPED * pairs.size:
        run.notify(
            f"No support values: {len(unmapped):,} of {len(pairs.names):,} sequences share too "
            f"little with the others to be resampled with them: {some_of(unmapped)}."
        )
        return SupportedTree(tree)
    if unmapped:
        run.notify(
            f"No support for the place of {count(len(unmapped), 'sequence')} sharing too little "
            f"with the others to be resampled with them: {some_of(unmapped)}."
        )

    def build(make_matrix: Callable[[], "Floats"]) -> Tree:
        return build_tree(make_matrix(), groups, method, is_replicate=True)

    builders = (partial(build, make_matrix) for make_matrix in matrices)
    return supported_by(run, tree, builders, rooting, resampling, unmapped)


def supported_by(
    run: Run,
    tree: Tree,
    builders: Iterable[Callable[[], Tree]],
    rooting: Rooting,
    resampling: Resampling,
    unmapped: Sequence[str] = (),
    kind: str = "",
) -> SupportedTree:
    """Each builder makes one replicate tree, on any thread. `kind` is for a jackknife."""

    def build(task: tuple[int, Callable[[], Tree]]) -> tuple[int, Tree]:
        return task[0], replace(task[1](), length_unit=tree.length_unit)

    leaves = Leaves(tree.node_of)
    counts, kept = BranchCounts(leaves, resampling.keep_trees), {}
    with closing(results_as_finished(build, enumerate(builders), run.threads)) as replicates:
        for done, (number, replicate) in enumerate(replicates, 1):
            counts.add(replicate)
            if resampling.keep_trees:
                kept[number] = rooting.apply(replicate, ignore)
            run.progress(Stage.REPLICATES, done, resampling.rounds)

    # An unmapped sequence is equally far from all in every replicate, so its place only looks firm.
    mapped = leaves.everything ^ leaves.mask_of(unmapped)

    def labelled(own: Tree) -> Tree:
        supports = {
            split: counts.support(split)
            for split in leaves.inner_splits(own)
            if min((split & mapped).bit_count(), (mapped & ~split).bit_count()) > 1
        }
        own = with_supports(own, leaves, supports)
        return replace(own, length_unit=tree.length_unit, support_kind=kind or resampling.caption)

    if not resampling.keep_trees:
        return SupportedTree(labelled(tree))
    consensus = labelled(rooting.apply(counts.consensus(), ignore))
    return SupportedTree(labelled(tree), tuple(kept[number] for number in sorted(kept)), consensus)
