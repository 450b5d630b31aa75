"""The distances between all the genomes of a set, on all their genes or on some."""

import numpy as np

from .._core.arrays import Flags, Floats
from .._core.parallel import Pool
from ._copies import PairedGenomes, paired
from ._distances import BREAKPOINT, KINDS, pair_distance, pair_space, row_of_distances
from ._genomes import GenomeSet
from ._settings import Rearrangement
from ._unsigned import unsigned_distance


class OrderPairs:
    """The copies of a pair's duplicated genes are paired once, and stay so in any replicate."""

    def __init__(self, genomes: GenomeSet, distance: Rearrangement, matches_all: bool) -> None:
        self._genomes, self._families = genomes.genomes, len(genomes.names)
        self._kind, self._matches_all = KINDS.get(distance), matches_all
        self._genes = np.concatenate([own.genes for own in self._genomes])
        self._ends = np.concatenate([own.ends for own in self._genomes])
        self._starts = np.cumsum([0, *(len(own.genes) for own in self._genomes)])
        self._is_plain = np.array([not own.has_copies for own in self._genomes])
        self._paired: dict[tuple[int, int], PairedGenomes] = {}
        self._spaces = Pool(lambda: pair_space(self._families))

    @property
    def inexact_pairs(self) -> int:
        return sum(not own.is_exact for own in self._paired.values())

    def row(self, row: int, kept: Flags, out: Floats) -> None:
        """Fills in its distances to the later genomes."""
        later = np.arange(row + 1, len(self._genomes))
        is_quick = self._is_plain[later] & self._is_plain[row] & (self._kind is not None)
        if self._kind is not None:
            with self._spaces.one() as work:
                of_set = self._genes, self._ends, self._starts
                row_of_distances(*of_set, row, later[is_quick], self._kind, kept, out, work)
        for other in later[~is_quick].tolist():
            pair = self._pair(row, other)
            a, b, own = pair.first, pair.second, pair.kept(kept)
            if self._kind is None:
                out[other] = unsigned_distance(a.only(own), b.only(own))
            else:
                work = pair_space(len(own))
                out[other] = pair_distance(a.genes, a.ends, b.genes, b.ends, self._kind, own, work)

    def matrix(self, kept: Flags) -> Floats:
        upper = np.zeros((len(self._genomes),) * 2)
        for row, out in enumerate(upper):
            self.row(row, kept, out)
        return upper + upper.T

    def _pair(self, row: int, other: int) -> PairedGenomes:
        a, b = self._genomes[row], self._genomes[other]
        if self._is_plain[row] and self._is_plain[other]:
            return PairedGenomes(a, b, [], True)
        if (row, other) not in self._paired:
            kind = BREAKPOINT if self._kind is None else self._kind
            self._paired[row, other] = paired(a, b, self._families, self._matches_all, kind)
        return self._paired[row, other]
