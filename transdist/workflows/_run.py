"""One run, from records to a script, a matrix or a tree.

numpy, numba and scikit-bio take seconds to import, so each step imports what it needs only after
the input has been checked.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .._core.errors import Notify, Progress, SettingsError, TransdistError
from .._core.parallel import interruptibly, thread_count
from ..distance._matrix import Matrix
from ..distance._settings import MAX_TAXA_FOR_NNI, Settings
from ..distance._stored import StoredDistances
from ..scripts._script import Script
from ..sequences._alphabets import as_dna, holds_protein, require_nucleotides
from ..sequences._record import Record, require_nonempty
from ._estimates import Estimate, Forecast, RunSize, log_if_long
from ._external_hits import supply_factors
from ._input import TreeInput
from ._model_input import uses_own_alignment
from ._preprocess import (
    on_one_strand,
    ready_for_scripts,
    review_factors,
    usable_records,
    warn_unused,
)
from ._rooting import Rooting, unrooted
from ._support import (
    Bootstrap,
    Resampling,
    Stability,
    add_bootstrap,
    add_stability,
    check_stability,
)

if TYPE_CHECKING:
    from skbio import TreeNode

    from ..distance._pairs import Pairs
    from ..distance.runners._cluster import Cluster

_MANY_CELLS = 5 * 10**10
_NO_BOOTSTRAP = Resampling()


class DistanceResult(NamedTuple):
    """A matrix and, unless it came ready, what it depends on and which records were turned."""

    matrix: Matrix
    stored: StoredDistances | None = None
    reverse_complemented: tuple[str, ...] = ()


class _Estimated(BaseException):
    """No error, so nothing on the way may take it for one."""

    def __init__(self, estimate: Estimate) -> None:
        self.estimate = estimate


@dataclass(frozen=True)
class Run:
    """The settings, and whom to tell how it goes. `progress` may raise to stop the run.

    A `factor_file` becomes the setting `factors` once there are records to check it against.
    """

    settings: Settings
    threads: int | None
    notify: Notify
    progress: Progress
    earlier: StoredDistances | None = None
    factor_file: Path | None = None
    work_dir: Path | None = None
    scheduler: str | None = None
    check_memory: bool = True
    on_estimate: Callable[[Estimate], None] = log_if_long

    def supplied(self, records: Sequence[Record], pair: Sequence[Record] = ()) -> "Run":
        """With the factors of the file: for all the records, or only for one pair of them."""
        if self.factor_file is None:
            return self
        only = {record.name for record in pair} or None
        reporting = thread_count(self.threads), self.notify, self.progress
        factors = supply_factors(self.factor_file, records, *reporting, only)
        return replace(self, settings=replace(self.settings, factors=factors), factor_file=None)

    def script(self, source: Record, target: Record, min_length: int) -> Script:
        for record in (source, target):
            require_nucleotides(record)
            require_nonempty(record)
        warn_unused(self.settings, self.settings.unused_in_scripts, self.notify)
        review_factors([source, target], self.settings, min_length, self.notify)

        from ..scripts._costs import costs_named
        from ..scripts._find import find_script
        from ..sequences._strands import find_reverse_complemented

        settings = self.settings
        is_one_strand = settings.strands == "majority" and not settings.inversions
        if is_one_strand and find_reverse_complemented([as_dna(str(source)), as_dna(str(target))]):
            self.notify(
                f"{source.name} and {target.name} seem to be on opposite strands. A script takes "
                "them as given, unless inversions are allowed; a matrix or a tree first "
                "reverse-complements one."
            )
        costs, rules = costs_named(*settings.pricing), settings.factor_rules(min_length)
        script = interruptibly(lambda: find_script(source, target, settings.graph, costs, rules))
        if script._is_cut_short:
            self.notify(
                f"Repetitive: the search from {source.name} to {target.name} was cut short, so a "
                "lighter script may exist. Masking long repeats, or a greater minimum length, "
                "avoids this."
            )
        return script

    def matrix(self, records: Sequence[Record], directed: bool = False) -> Matrix:
        if directed and self.settings.is_model:
            raise SettingsError("a model distance is the same both ways; leave directed out")
        usable, min_length = usable_records(records, self.settings, self.notify)
        forecast = self._forecast(usable, "", 0, directed)
        return self.supplied(records)._compare(usable, min_length, directed, forecast)[0].matrix

    def estimate(self, work: Callable[["Run"], object]) -> Estimate:
        """Do the work only until its estimate is known."""

        def stop(estimate: Estimate) -> None:
            raise _Estimated(estimate)

        try:
            work(replace(self, on_estimate=stop))
        except _Estimated as stopped:
            return stopped.estimate
        raise AssertionError("every matrix and tree gives an estimate")

    def tree(
        self, data: TreeInput, rooting: Rooting, resampling: Resampling = _NO_BOOTSTRAP
    ) -> tuple[Bootstrap, DistanceResult]:
        if isinstance(data, Matrix):
            if resampling.rounds:
                raise TransdistError(
                    "a bootstrap needs the sequences, not a distance matrix; "
                    "give them, or test stability under taxon sampling instead"
                )
            rooting.check(data.names)
            size = RunSize(len(data.names), len(data.names), self._method(len(data.names)), 1)
            self._require_memory(size)
            self._report_unused_with_matrix()
            Forecast(size, self.progress, self.on_estimate).report(0, 0)
            return Bootstrap(self._build(data, rooting)), DistanceResult(data)

        rooting.check([record.name for record in data])
        usable, min_length = usable_records(data, self.settings, self.notify)
        names = [record.name for record in usable]
        if too_short := sorted(set(rooting.outgroup) - set(names)):
            raise TransdistError(
                f"the outgroup {too_short[0]} is too short to place; choose another"
            )
        rooting.check(names)
        forecast = self._forecast(usable, self._method(len(names)), resampling.rounds, False)
        compared, pairs = self.supplied(data)._compare(usable, min_length, False, forecast)
        tree = self._build(compared.matrix, rooting)
        if not resampling.rounds:
            return Bootstrap(tree), compared
        return add_bootstrap(self, tree, pairs, compared.matrix, rooting, resampling), compared

    def stability(
        self, data: TreeInput, rooting: Rooting, resampling: Resampling, drop: float
    ) -> Stability:
        check_stability(resampling, drop, len(data.names if isinstance(data, Matrix) else data))
        result, compared = self.tree(data, rooting)
        return add_stability(self, result.tree, compared.matrix, resampling, drop)

    def _method(self, sequences: int) -> str:
        method = self.settings.method_for(sequences)
        if self.settings.method == "auto" and sequences > MAX_TAXA_FOR_NNI:
            self.notify(
                f"With over {MAX_TAXA_FOR_NNI:,} sequences, the tree is built by Neighbor-Joining "
                "alone. The method nj-nni is more accurate, but takes about three times the memory."
            )
        return method

    def _forecast(
        self, records: list[Record], method: str, rounds: int, directed: bool
    ) -> Forecast:
        """Refuses a run that cannot fit in memory."""
        if rounds and (self.scheduler or self.work_dir):
            self.notify("The bootstrap runs on this machine, and starts afresh if it is stopped.")
        threads, lengths = thread_count(self.threads), [len(record) for record in records]
        is_scripted = not self.settings.is_model
        size = RunSize(
            records=len(records),
            distinct=len({record.sequence for record in records}),
            method=method,
            threads=threads,
            rounds=rounds,
            bases=sum(lengths),
            longest=max(lengths) * is_scripted,
            concurrent_pairs=0 if self.scheduler and not rounds else threads,
            both_ways=directed or (self.settings.direction == "both" and is_scripted),
        )
        self._require_memory(size)
        return Forecast(size, self.progress, self.on_estimate)

    def _require_memory(self, size: RunSize) -> None:
        if self.check_memory:
            size.require_memory()

    def _report_unused_with_matrix(self) -> None:
        places = {"factors": self.factor_file, "work_dir": self.work_dir}
        places_given = [name for name, place in places.items() if place is not None]
        unused = {*self.settings.changes(), *places_given} - {"method"}
        if self.scheduler is not None:
            unused.add("scheduler")
        if unused:
            self.notify(
                f"The input is a ready matrix, so {', '.join(sorted(unused))} had no effect."
            )

    def _compare(
        self, records: list[Record], min_length: int, directed: bool, progress: Progress
    ) -> tuple[DistanceResult, "Pairs"]:
        with self._cluster() as cluster:
            pairs, oriented = self._pairs(records, min_length, directed)

            from ..distance._all_pairs import distance_matrix
            from ..distance.runners._threads import on_threads

            measuring = cluster.measure if cluster else on_threads(thread_count(self.threads))
            stored = distance_matrix(
                pairs, measuring, self.notify, progress, self.earlier, self.work_dir
            )
        reverse_complemented = tuple(
            new.name for new, old in zip(oriented, records, strict=True) if new is not old
        )
        return DistanceResult(
            Matrix(pairs.names, stored.distances), stored, reverse_complemented
        ), pairs

    def _cluster(self) -> "AbstractContextManager[Cluster | None]":
        if self.scheduler is None:
            return nullcontext()

        from ..distance.runners._cluster import connected

        return connected(self.scheduler)

    def _pairs(
        self, records: list[Record], min_length: int, directed: bool
    ) -> tuple["Pairs", list[Record]]:
        """The pairs to measure, and the records on the strands on which they are compared."""
        settings = self.settings
        if not settings.is_model:
            oriented = ready_for_scripts(records, settings, min_length, self.notify)

            from ..distance.transformation._script_pairs import ScriptPairs

            return ScriptPairs(oriented, settings, min_length, directed), oriented

        from ..distance.models._model_pairs import AlignedPairs, ColumnPairs

        warn_unused(settings, settings.unused_settings, self.notify)
        is_protein = holds_protein(records)
        held: list[str] = []
        oriented = records if is_protein else on_one_strand(records, settings, held.append)
        if uses_own_alignment(records, oriented, settings, is_protein, self.notify):
            return ColumnPairs(records, settings, is_protein), records
        for notice in held:
            self.notify(notice)
        lengths = [len(record) for record in records]
        if (cells := (sum(lengths) ** 2 - sum(n * n for n in lengths)) // 2) > _MANY_CELLS:
            self.notify(
                f"Aligning every pair takes {cells:.0e} steps, so expect a long wait. An alignment "
                "from another program, given as the input, is measured far faster."
            )
        return AlignedPairs(oriented, settings, is_protein), oriented

    def _build(self, matrix: Matrix, rooting: Rooting) -> "TreeNode":
        self.progress("Building the tree", 0, 1)

        from ..trees.building._build import build_tree

        tree = build_tree(*matrix, self.settings.method_for(len(matrix.names)), self.progress)
        tree = unrooted(tree, self.notify) if len(tree.children) > 2 else tree
        tree = rooting.apply(tree, self.notify)
        self.progress("Building the tree", 1, 1)
        return tree
