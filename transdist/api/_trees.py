"""The public functions that build a tree."""

from typing import TYPE_CHECKING, Unpack

from .._core.errors import Progress
from ..sequences._convert import Sequences
from ..workflows._estimates import Estimate
from ..workflows._settings import DEFAULT_SEED, Method, Resampling
from ..workflows._stability import measure_stability
from ..workflows._tree import estimate_tree, infer_tree
from ._conversion import Outgroup, as_rooting, as_tree_input, to_tree_node
from ._results import Bootstrap, Stability
from ._settings import DistanceKeywords, lists_settings, make_run

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode


@lists_settings(DistanceKeywords)
def tree(
    sequences: "Sequences | DistanceMatrix",
    *,
    method: Method | None = None,
    outgroup: Outgroup = None,
    midpoint: bool = False,
    bootstrap: int = 0,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: "Unpack[DistanceKeywords]",
) -> "TreeNode":
    """Build a tree from unaligned sequences or a distance matrix, as a `skbio.TreeNode`.

    `method` is `"nj"`, `"nj-nni"`, `"bme"` or `"upgma"`; `"auto"` takes one of the first two by
    the size of the set. Only UPGMA finds a root; for the others,
    name an `outgroup` of one or more sequences or ask for the `midpoint`. With `bootstrap`
    replicates, each inner node's `support` is the percentage of them that have its branch.

    >>> rooted = tree(example(), outgroup="Thermotoga_maritima", bootstrap=100)
    >>> rooted.children[0].name
    'Thermotoga_maritima'
    >>> rooted.lca(["Chlamydia_trachomatis", "Chlamydophila_pneumoniae"]).support
    100
    """
    rooting, resampling = as_rooting(outgroup, midpoint), Resampling(bootstrap or 0, seed)
    run = make_run({**settings, "method": method}, threads, progress)
    return to_tree_node(
        infer_tree(run, as_tree_input(sequences, run.settings), rooting, resampling).tree
    )


@lists_settings(DistanceKeywords)
def bootstrap(
    sequences: Sequences,
    replicates: int = 100,
    *,
    seed: int = DEFAULT_SEED,
    method: Method | None = None,
    outgroup: Outgroup = None,
    midpoint: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: "Unpack[DistanceKeywords]",
) -> Bootstrap:
    """As `tree(..., bootstrap=replicates)`, but keep the replicate trees and their consensus."""
    rooting, resampling = as_rooting(outgroup, midpoint), Resampling(replicates, seed, True)
    run = make_run({**settings, "method": method}, threads, progress)
    found = infer_tree(run, as_tree_input(sequences, run.settings), rooting, resampling)
    consensus = None if found.consensus is None else to_tree_node(found.consensus)
    return Bootstrap(
        to_tree_node(found.tree), tuple(map(to_tree_node, found.replicates)), consensus
    )


@lists_settings(DistanceKeywords)
def stability(
    sequences: "Sequences | DistanceMatrix",
    rounds: int = 100,
    *,
    drop: float = 0.2,
    seed: int = DEFAULT_SEED,
    method: Method | None = None,
    outgroup: Outgroup = None,
    midpoint: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: "Unpack[DistanceKeywords]",
) -> Stability:
    """Rebuild the tree `rounds` times, each without a random share `drop` of the sequences."""
    rooting, resampling = as_rooting(outgroup, midpoint), Resampling(rounds, seed)
    run = make_run({**settings, "method": method}, threads, progress)
    found = measure_stability(
        run, as_tree_input(sequences, run.settings), rooting, resampling, drop
    )
    return Stability(to_tree_node(found.tree), found.wandering, found.rounds, found.dropped)


@lists_settings(DistanceKeywords)
def estimate(
    sequences: "Sequences | DistanceMatrix",
    *,
    method: Method | None = None,
    bootstrap: int = 0,
    threads: int | None = None,
    **settings: "Unpack[DistanceKeywords]",
) -> Estimate:
    """The time and memory that `tree` would take, from a few seconds of its work."""
    resampling = Resampling(bootstrap or 0)
    run = make_run({**settings, "method": method}, threads)
    return estimate_tree(run, as_tree_input(sequences, run.settings), resampling=resampling)
