"""Support for the branches of a tree: the block bootstrap, and stability under taxon sampling."""

from contextlib import closing
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import TYPE_CHECKING

from .._core.errors import SettingsError, TransdistError, count, some_of
from .._core.parallel import results_as_finished, thread_count
from ..distance._matrix import Matrix
from ..trees._splits import Leaves, set_supports
from ._rooting import Rooting

if TYPE_CHECKING:
    from skbio import TreeNode

    from .._core.arrays import Floats
    from ..distance._pairs import Pairs
    from ._run import Run

DEFAULT_SEED = 1
MAX_ROUNDS = 100_000
_MIN_KEPT = 4
_MAX_UNMAPPED = 0.2  # of the distinct sequences
_MIN_LEAVES_FOR_THREADS = 400  # smaller trees are built mostly in Python, which threads slow down


@dataclass(frozen=True)
class Resampling:
    rounds: int = 0
    seed: int = DEFAULT_SEED
    keep_trees: bool = False

    @property
    def caption(self) -> str:
        return f"bootstrap support (%) in {count(self.rounds, 'replicate')}"

    def __post_init__(self) -> None:
        is_whole = isinstance(self.rounds, Integral) and not isinstance(self.rounds, bool)
        if not is_whole or not 0 <= self.rounds <= MAX_ROUNDS:
            raise SettingsError(
                f"the number of replicates must be from 0 to {MAX_ROUNDS:,}, not {self.rounds!r}"
            )
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise SettingsError(f"seed must be a whole number from 0 up, not {self.seed!r}")


@dataclass(frozen=True)
class Bootstrap:
    """A tree with support, its replicate trees and their majority-rule consensus.

    Where the sequences share too little for a bootstrap, there are no replicates and no consensus.
    """

    tree: "TreeNode"
    replicates: tuple["TreeNode", ...] = field(default=(), repr=False)
    consensus: "TreeNode | None" = None


@dataclass(frozen=True)
class Stability:
    """What happens to a tree when `dropped` random sequences are left out, `rounds` times.

    Each node's `support` is the percentage of rounds in which its branch survives. `wandering`
    gives, worst first, the percentage of rounds in which a sequence changes its place.
    """

    tree: "TreeNode"
    wandering: dict[str, int] = field(repr=False)
    rounds: int
    dropped: int


def add_bootstrap(
    run: "Run",
    tree: "TreeNode",
    pairs: "Pairs",
    matrix: Matrix,
    rooting: Rooting,
    resampling: Resampling,
) -> Bootstrap:
    import numpy as np

    from ..trees._consensus import BranchCounts
    from ..trees.building._build import build_tree

    if pairs.size < _MIN_KEPT:
        run.notify(f"Support values need at least {_MIN_KEPT} different sequences.")
    threads, method = thread_count(run.threads), run.settings.method_for(len(matrix.names))
    first_records = np.unique(pairs.unique_index, return_index=True)[1]
    between_distinct = matrix.distances[np.ix_(first_records, first_records)]
    rounds, seed = resampling.rounds, resampling.seed
    unmapped, drawn = pairs.replicates(between_distinct, rounds, seed, threads, run.progress)
    unmapped_names = sorted(np.array(pairs.names, object)[np.isin(pairs.unique_index, unmapped)])
    if len(unmapped) > _MAX_UNMAPPED * pairs.size:
        run.notify(
            f"No support values: {len(unmapped_names):,} of {len(pairs.names):,} sequences share too "
            f"little with the others to be resampled with them: {some_of(unmapped_names)}."
        )
        return Bootstrap(tree)
    if unmapped_names:
        run.notify(
            f"No support for the place of {count(len(unmapped_names), 'sequence')} sharing too little "
            f"with the others to be resampled with them: {some_of(unmapped_names)}."
        )

    def build(numbered: tuple[int, "Floats"]) -> tuple[int, "TreeNode"]:
        return numbered[0], build_tree(matrix.names, numbered[1], method)

    matrices = enumerate(drawn)
    leaves = Leaves(matrix.names)
    counts, kept = BranchCounts(leaves), {}
    building = (build(numbered) for numbered in matrices)
    if pairs.size >= _MIN_LEAVES_FOR_THREADS:
        building = results_as_finished(build, matrices, threads)
    with closing(building) as replicates:
        for done, (number, replicate) in enumerate(replicates, 1):
            counts.add(replicate)
            if resampling.keep_trees:
                kept[number] = rooting.apply(replicate, notify=lambda _: None)
            run.progress("Building replicate trees", done, resampling.rounds)

    def label(labelled: "TreeNode") -> "TreeNode":
        # A stray is equally far from everything in every replicate, so its place only looks firm.
        unmapped_mask = leaves.mask_of(unmapped_names)
        supports = {
            split: counts.support(split)
            for split in leaves.inner_splits(labelled)
            if all(
                (side & ~unmapped_mask).bit_count() > 1
                for side in (split, leaves.everything ^ split)
            )
        }
        set_supports(labelled, leaves, supports)
        return labelled

    if not resampling.keep_trees:
        return Bootstrap(label(tree))
    consensus = label(rooting.apply(counts.consensus(), notify=lambda _: None))
    return Bootstrap(label(tree), tuple(kept[number] for number in sorted(kept)), consensus)


def check_stability(resampling: Resampling, drop: float, leaves: int) -> None:
    if resampling.rounds < 1:
        raise SettingsError("at least one round is needed; ask for 100, say")
    if not isinstance(drop, Real) or not 0 < drop < 1:
        raise SettingsError(f"drop must be a share between 0 and 1, such as 0.2, not {drop!r}")
    if leaves <= _MIN_KEPT:
        raise TransdistError(f"dropping sequences needs at least {_MIN_KEPT + 1}; give more")


def add_stability(
    run: "Run", tree: "TreeNode", matrix: Matrix, resampling: Resampling, drop: float
) -> Stability:
    from ..trees._stability import resample_taxa

    leaves, rounds = len(matrix.names), resampling.rounds
    check_stability(resampling, drop, leaves)  # some records may have been left out
    dropped = min(max(1, round(drop * leaves)), leaves - _MIN_KEPT)
    if dropped < round(drop * leaves):
        run.notify(f"Each round drops only {dropped:,}, because {_MIN_KEPT} must be left.")
    method = run.settings.method_for(leaves)
    survival, wandering = resample_taxa(
        tree, matrix, method, rounds, dropped, resampling.seed, run.progress
    )
    set_supports(tree, Leaves(matrix.names), survival)
    return Stability(tree, wandering, rounds, dropped)
