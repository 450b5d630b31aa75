"""The rearrangement distances of a set of genomes, and jackknife support for their tree."""

import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from ..._core.errors import count
from ..._core.parallel import results_as_finished
from ..._core.stages import Stage
from ...distance._stored import DistanceResult, StoredDistances
from ...rearrangements._settings import JACKKNIFE_LEAVES_OUT, REARRANGEMENTS
from ...sequences._alphabets import digest_of
from ...sequences._record import Record
from ...trees._rooting import Rooting
from ...trees._tree import Tree
from .._estimates import Estimate, RunSize
from .._preprocess import warn_unused
from .._run import Run
from .._settings import Resampling
from ..trees._bootstrap import MIN_DISTINCT, TOO_FEW_FOR_SUPPORT, SupportedTree, supported_by
from ._comparable_orders import comparable, require_one_chromosome
from ._extracting import with_gene_orders


class OrderComparison:
    """The pairs of a set of gene orders, checked and ready to be measured."""

    def __init__(self, run: Run, records: Sequence[Record], rounds: int = 0) -> None:
        settings = run.settings
        (distance,) = (own for own in REARRANGEMENTS if own == settings.distance)
        warn_unused(settings, settings.unused_settings, run.notify)
        if unused := run.options.given_for_pairs:
            run.notify(f"With gene orders, {', '.join(unused)} had no effect.")
        self._run, self._rounds, self.ordered = run, rounds, with_gene_orders(run, records)
        is_inversion, by_all = distance.endswith("inversion"), settings.shared_genes == "all"
        if is_inversion:
            require_one_chromosome(self.ordered)
        genomes = comparable(run, self.ordered, is_inversion, by_all)
        self._size = RunSize(len(records), len(records), method=settings.tree_method)
        if run.options.check_memory:
            self._size.require_memory()

        import numpy as np

        from ...rearrangements._matrix import OrderPairs

        self._pairs = OrderPairs(genomes, distance, settings.duplicates == "matching")
        self._kept = genomes.in_every_genome() if by_all else np.arange(len(genomes.names)) > 0

    def measure(self) -> DistanceResult:
        import numpy as np

        run, size = self._run, len(self.ordered)
        upper, done = np.zeros((size, size)), 0

        def fill(row: int) -> int:
            self._pairs.row(row, self._kept, upper[row])
            return size - 1 - row

        with closing(results_as_finished(fill, range(size), run.threads)) as rows:
            for pairs in rows:
                run.progress(Stage.COMPARING, done := done + pairs, size * (size - 1) // 2)
        if inexact := self._pairs.inexact_pairs:
            run.notify(
                f"For {count(inexact, 'pair')} of genomes, the copies could be paired in too many "
                "ways to try all, so the distance may not be the least."
            )
        names = [record.name for record in self.ordered]
        # A distance depends on the whole set and on the settings of the orders, so each row's
        # digest covers both.
        of_set = digest_of(">".join(" ".join(map(str, own.chromosomes)) for own in self.ordered))
        of_set += str(run.settings.of_orders)
        digests = tuple(digest_of(f"{of_set} {row}") for row in range(size))
        flags = np.zeros((size, size), np.uint8)
        stored = StoredDistances(run.settings.cache_key(1), digests, upper + upper.T, flags)
        return DistanceResult(names, list(range(size)), stored)

    def estimate(self) -> Estimate:
        """From the pace of the first genome's pairs."""
        import numpy as np

        size = len(self.ordered)
        self._pairs.row(size - 2, self._kept, np.zeros(size))  # so that loading is not counted
        began = time.perf_counter()
        self._pairs.row(0, self._kept, np.zeros(size))
        seconds, of_tree = (time.perf_counter() - began) * size / 2, self._size.estimate(0, 0)
        total = (of_tree.seconds + seconds) * (1 + self._rounds) / self._run.threads
        return replace(
            of_tree, pairs=size * (size - 1) // 2, seconds=total, replicates=self._rounds
        )

    def with_support(
        self, run: Run, tree: Tree, rooting: Rooting, resampling: Resampling
    ) -> SupportedTree:
        """A gene cannot be drawn twice into an order, so each replicate leaves some out instead."""
        import numpy as np

        from ...rearrangements._genomes import FRAME
        from ...trees.building._build import build_tree

        names = [record.name for record in self.ordered]
        if len(names) < MIN_DISTINCT:
            run.notify(TOO_FEW_FOR_SUPPORT)
        genes = np.flatnonzero(self._kept[FRAME + 1 :]) + FRAME + 1

        def build(number: int) -> Tree:
            chance, kept = np.random.default_rng([resampling.seed, number]), self._kept.copy()
            kept[chance.permutation(genes)[: round(JACKKNIFE_LEAVES_OUT * len(genes))]] = False
            # Whole numbers often tie. In a new order each time, no tie passes for support.
            order = chance.permutation(len(names))
            matrix = self._pairs.matrix(kept)[np.ix_(order, order)]
            leaves = [[names[row]] for row in order]
            return build_tree(matrix, leaves, run.settings.tree_method, is_replicate=True)

        builders = (partial(build, number) for number in range(resampling.rounds))
        kind = f"jackknife support (%) in {count(resampling.rounds, 'replicate')}"
        return supported_by(run, tree, builders, rooting, resampling, kind=kind)
