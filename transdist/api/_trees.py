"""The public functions that compute. docs/python.md describes them together."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from .._core.errors import Notify, Progress
from ..distance._diagnosis import Diagnosis
from ..distance._settings import settings_from
from ..factors._rules import FactorRules
from ..io._bit_stream import target_in
from ..io._sources import example_file, list_files
from ..io.sequences._reading import Reading, read_files
from ..io.trees._files import validated_copy
from ..io.trees._newick import newick_text
from ..scripts._script import Script
from ..sequences._convert import Sequences, as_record, as_records
from ..sequences._record import Record
from ..trees._compare import TreeComparison, compare
from ..workflows._compressing import compressed
from ..workflows._estimates import Estimate
from ..workflows._input import as_tree_input
from ..workflows._rooting import Rooting
from ..workflows._run import Run
from ..workflows._support import DEFAULT_SEED, Bootstrap, Resampling, Stability
from ..workflows.diagnostics._diagnose import diagnose_set
from ._notices import warn

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode
    from skbio.stats.distance import PairwiseMatrix


Outgroup = str | Record | Iterable[str | Record] | None


class _CopySettings(TypedDict, total=False):
    preset: str | None
    graph: str | None
    weight: str | None
    min_length: int | None
    finder: str | None
    inversions: bool | None
    errors: str | None
    min_block: int | None
    max_error_block: int | None
    cheap_transitions: bool | None
    factors: str | os.PathLike[str] | None


class ScriptSettings(_CopySettings, total=False):
    coding: str | None


class _FormulaSettings(ScriptSettings, total=False):
    direction: str | None
    relative: str | None
    transversions: float | None
    correction: str | None
    strands: str | None


class _DistanceSettings(_FormulaSettings, total=False):
    distance: str | None
    alignment: str | None
    work_dir: str | os.PathLike[str] | None
    scheduler: str | None
    check_memory: bool


def read(
    path: str | os.PathLike[str],
    *more_paths: str | os.PathLike[str],
    names: Literal["id", "header", "organism"] = "id",
    feature: str | None = None,
    per_file: bool = False,
) -> list[Record]:
    """Read sequence files in any usual format, archives or folders of them, or `"-"`.

    A record is named by its identifier, its whole `"header"` or its `"organism"`. Of GenBank and
    EMBL records, `feature` takes every one with that name, such as `"16S"` or `"COX1"`. With
    `per_file`, each file is one genome, named after it: its records are joined with an N between.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError("expected a path; for several, use transdist.read(*paths)")
    reading = Reading(names, feature, per_file=bool(per_file))
    return read_files(list_files([path, *more_paths], warn), reading, warn)


def example() -> list[Record]:
    """The bundled 16S rRNA genes of well-known bacteria.

    >>> example()[0].name
    'Escherichia_coli'
    """
    return read(example_file())


def script(source: Any, target: Any, **settings: Unpack[ScriptSettings]) -> Script:
    """Find the lightest script that rebuilds `target` from `source`.

    >>> found = script("GATTACAGATTACACCGGTTAA", "CCGGTTAATGATTACAGATTACA")
    >>> [type(step).__name__ for step in found.operations]
    ['Copy', 'Insert', 'Copy']
    >>> found.apply("GATTACAGATTACACCGGTTAA")
    'CCGGTTAATGATTACAGATTACA'
    """
    return script_of(source, target, settings, warn)[0]


def compress(source: Any, target: Any, **settings: Unpack[_CopySettings]) -> bytes:
    """The target as a bit stream: a header, then its script in the self-delimited coding.

    >>> source, target = example()[:2]
    >>> stream = compress(source, target, errors="indels")
    >>> len(stream) < len(target) / 4
    True
    >>> decompress(source, stream) == target
    True
    """
    if "coding" in settings:
        raise TypeError("a bit stream has no setting 'coding'; it is always self-delimited")
    run, pair, min_length = _run_on_pair(source, target, settings, warn)
    return compressed(run, *pair, min_length)


def decompress(source: Any, stream: bytes) -> Record:
    """Rebuild the target from what `compress` returned, and the same source."""
    if not isinstance(stream, bytes | bytearray | memoryview):
        raise TypeError(
            "expected the source, then the stream as bytes, such as Path.read_bytes() gives"
        )
    return target_in(bytes(stream), [as_record(source, "source", warn)], "the stream")


def distances(
    sequences: Sequences,
    *,
    directed: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[_DistanceSettings],
) -> "PairwiseMatrix":
    """The distance between every two sequences, as a `skbio.DistanceMatrix`.

    With `directed=True` the result is a `PairwiseMatrix` of the distances from each row, as the
    source, to each column, as the target. The time grows with the square of the number of
    sequences. `progress(stage, done, total)` is called along the way, and may raise to stop.
    """
    run = _run(settings, threads, warn, progress)
    matrix = run.matrix(as_records(sequences, warn, run.settings.is_model), directed)

    from skbio.stats.distance import DistanceMatrix, PairwiseMatrix

    return (PairwiseMatrix if directed else DistanceMatrix)(matrix.distances, matrix.names)


def tree(
    sequences: "Sequences | DistanceMatrix",
    *,
    method: str | None = None,
    outgroup: Outgroup = None,
    midpoint: bool = False,
    bootstrap: int = 0,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[_DistanceSettings],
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
    rooting, resampling = _rooting(outgroup, midpoint), Resampling(bootstrap or 0, seed)
    run = _run({**settings, "method": method}, threads, warn, progress)
    return run.tree(as_tree_input(sequences, run.settings, warn), rooting, resampling)[0].tree


def bootstrap(
    sequences: Sequences,
    replicates: int = 100,
    *,
    seed: int = DEFAULT_SEED,
    method: str | None = None,
    outgroup: Outgroup = None,
    midpoint: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[_DistanceSettings],
) -> Bootstrap:
    """As `tree(..., bootstrap=replicates)`, but keep the replicate trees and their consensus."""
    rooting, resampling = _rooting(outgroup, midpoint), Resampling(replicates, seed, True)
    run = _run({**settings, "method": method}, threads, warn, progress)
    return run.tree(as_tree_input(sequences, run.settings, warn), rooting, resampling)[0]


def stability(
    sequences: "Sequences | DistanceMatrix",
    rounds: int = 100,
    *,
    drop: float = 0.2,
    seed: int = DEFAULT_SEED,
    method: str | None = None,
    outgroup: Outgroup = None,
    midpoint: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[_DistanceSettings],
) -> Stability:
    """Rebuild the tree `rounds` times, each without a random share `drop` of the sequences."""
    rooting, resampling = _rooting(outgroup, midpoint), Resampling(rounds, seed)
    run = _run({**settings, "method": method}, threads, warn, progress)
    return run.stability(as_tree_input(sequences, run.settings, warn), rooting, resampling, drop)


def estimate(
    sequences: "Sequences | DistanceMatrix",
    *,
    method: str | None = None,
    bootstrap: int = 0,
    threads: int | None = None,
    **settings: Unpack[_DistanceSettings],
) -> Estimate:
    """The time and memory that `tree` would take, from a few seconds of its work."""
    resampling = Resampling(bootstrap or 0)
    run = _run({**settings, "method": method}, threads, warn, None)
    data = as_tree_input(sequences, run.settings, warn)
    return run.estimate(lambda trial: trial.tree(data, Rooting(), resampling))


def diagnose(
    sequences: Sequences,
    *,
    sample: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[_FormulaSettings],
) -> Diagnosis:
    """Check how the transformation distance behaves on at most `sample` of these sequences.

    >>> found = diagnose(example(), sample=5)
    >>> list(found.tables)
    ['min-length', 'symmetry', 'triangles', 'distribution', 'graphs', 'scripts']
    """
    run = _run(settings, threads, warn, progress)
    return diagnose_set(run, as_records(sequences, warn), sample, seed)


def reroot(tree: "TreeNode", *, outgroup: Outgroup = None, midpoint: bool = False) -> "TreeNode":
    """A copy of the tree with a new root. Every support value stays on its own branch."""
    rooting = _rooting(outgroup, midpoint)
    tree = validated_copy(tree, "the tree")
    rooting.check([leaf.name for leaf in tree.tips()])
    return rooting.apply(tree, warn)


def compare_trees(first: "TreeNode", second: "TreeNode") -> TreeComparison:
    """The Robinson-Foulds distance of two trees, taken as unrooted, and the differing branches."""
    first, second = (
        validated_copy(first, "the first tree"),
        validated_copy(second, "the second tree"),
    )
    return compare(first, second, warn)


def newick(tree: "TreeNode") -> str:
    """A tree as one line of Newick, with every name intact, as the command line writes it."""
    return newick_text(tree)


def _rooting(outgroup: Outgroup, midpoint: bool) -> Rooting:
    if outgroup is None:
        return Rooting((), midpoint)
    members = [outgroup] if isinstance(outgroup, str | Record) else outgroup
    return Rooting(tuple(m.name if isinstance(m, Record) else m for m in members), midpoint)


def script_of(
    source: Any, target: Any, settings: Mapping[str, Any], notify: Notify
) -> tuple[Script, tuple[Record, Record], FactorRules]:
    """The script, with the two records and the rules that it was made from."""
    run, pair, min_length = _run_on_pair(source, target, settings, notify)
    return run.script(*pair, min_length), pair, run.settings.factor_rules(min_length)


def _run_on_pair(
    source: Any, target: Any, settings: Mapping[str, Any], notify: Notify
) -> tuple[Run, tuple[Record, Record], int]:
    if unknown := settings.keys() - ScriptSettings.__optional_keys__:
        raise TypeError(f"a script has no setting {unknown.pop()!r}")
    run = _run(settings, 1, notify, None)
    pair = as_record(source, "source", notify), as_record(target, "target", notify)
    min_length = run.settings.min_length_for([len(record) for record in pair])
    return run.supplied(pair, pair), pair, min_length


def _run(
    settings: Mapping[str, Any], threads: int | None, notify: Notify, progress: Progress | None
) -> Run:
    options = dict(settings)
    is_path = isinstance(options.get("factors"), str | os.PathLike)
    factor_file = Path(options.pop("factors")) if is_path else None
    work_dir, scheduler = options.pop("work_dir", None), options.pop("scheduler", None)
    check_memory = bool(options.pop("check_memory", True))
    if not isinstance(scheduler, str | None):
        raise TypeError("scheduler must be an address; for a cluster, give its scheduler_address")
    return Run(
        settings_from(options),
        threads,
        notify,
        progress or (lambda *_: None),
        factor_file=factor_file,
        work_dir=None if work_dir is None else Path(work_dir),
        scheduler=scheduler,
        check_memory=check_memory,
    )
