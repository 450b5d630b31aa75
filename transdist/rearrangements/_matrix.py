"""The distances between all the genomes of a set, on all their genes or on some."""

import numpy as np

from .._core.arrays import Flags, Floats, Int64s
from .._core.parallel import Pool
from ._copies import PairedGenomes, pair_copies
from ._distances import BREAKPOINT, MEASURES, pair_distance, pair_space, row_of_distances
from ._genomes import GenomeSet
from ._settings import Rearrangement
from ._unsigned import unsigned_distance


class OrderPairs:
    """The pairs of a set of genomes, whose distances can be taken on any choice of genes.

    That choice is `kept`, a flag for each gene number, which a jackknife draws anew for each
    replicate.

    Where a gene has several copies, it must be decided which stand for each other. With
    `matches_all`, as many as possible are paired (the matching rule), and otherwise only one (the
    exemplar rule). They are paired once for each pair of genomes, and stay so in every replicate.
    """

    def __init__(self, genomes: GenomeSet, distance: Rearrangement, matches_all: bool) -> None:
        self._genomes = genomes.genomes
        self._family_count = len(genomes.names)
        self._measure = MEASURES.get(distance)  # None for the unsigned distance
        self._matches_all = matches_all
        # All the genomes end to end, for the kernel. Genome i begins at `_starts[i]`.
        self._genes = np.concatenate([genome.genes for genome in self._genomes])
        self._ends = np.concatenate([genome.ends for genome in self._genomes])
        self._starts = np.cumsum([0, *(len(genome.genes) for genome in self._genomes)])
        self._has_copies = np.array([genome.has_copies for genome in self._genomes])
        self._paired: dict[tuple[int, int], PairedGenomes] = {}
        # Each thread borrows a scratch array, and gives it back for the next row.
        self._scratch_arrays = Pool(lambda: pair_space(self._family_count))

    @property
    def inexact_pairs(self) -> int:
        """How many pairs so far had too many choices of copies to try them all."""
        return sum(not pair.is_exact for pair in self._paired.values())

    def row(self, row: int, kept: Flags, out: Floats) -> None:
        """Write one genome's distances to the later genomes into `out`, on the `kept` genes."""
        later = np.arange(row + 1, len(self._genomes))
        if self._measure is not None:
            # One call does all the pairs that have no copies.
            needs_pairing = self._has_copies[later] | self._has_copies[row]
            self._fill_row(row, later[~needs_pairing], self._measure, kept, out)
            later = later[needs_pairing]
        for other in later.tolist():
            out[other] = self._distance(self._pair(row, other), kept)

    def matrix(self, kept: Flags) -> Floats:
        """Return the square matrix of the distances on the `kept` genes."""
        upper = np.zeros((len(self._genomes), len(self._genomes)))
        for row, out in enumerate(upper):
            self.row(row, kept, out)
        return upper + upper.T

    def _fill_row(self, row: int, others: Int64s, measure: int, kept: Flags, out: Floats) -> None:
        with self._scratch_arrays.borrow() as work:
            row_of_distances(
                self._genes, self._ends, self._starts, row, others, measure, kept, out, work
            )

    def _distance(self, pair: PairedGenomes, kept: Flags) -> int:
        first = pair.first
        second = pair.second
        kept = pair.extend_to_copies(kept)
        if self._measure is None:
            return unsigned_distance(first.only(kept), second.only(kept))
        work = pair_space(len(kept))
        return pair_distance(
            first.genes, first.ends, second.genes, second.ends, self._measure, kept, work
        )

    def _pair(self, row: int, other: int) -> PairedGenomes:
        """Return two genomes with their copies paired, so that no gene comes twice in either."""
        first = self._genomes[row]
        second = self._genomes[other]
        if not (self._has_copies[row] or self._has_copies[other]):
            return PairedGenomes(first, second, originals=[], is_exact=True)
        if (row, other) not in self._paired:
            # For the unsigned distance, the copies are chosen for the fewest breakpoints.
            measure = BREAKPOINT if self._measure is None else self._measure
            self._paired[row, other] = pair_copies(
                first, second, self._family_count, matches_all=self._matches_all, measure=measure
            )
        return self._paired[row, other]
