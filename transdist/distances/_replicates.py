"""Bootstrap matrices: the ruler's blocks are drawn with replacement, one draw for all pairs."""

from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Int64s
from .._errors import Progress
from ._all_pairs import join_directions
from ._formula import Likeness, distances_from, saturated_distance
from ._matrix import DECIMALS
from ._measures import BLOCKS, OVERLAP, SAVED, TRANSVERSIONS, Ruler
from ._pairs import Pairs, SolvedTile

# A distance depends only on ratios, so each pair's blocks are scaled to fill 16 bits. Any 64 of
# them then add up exactly in float32, whatever order and however many threads BLAS uses.
_FULL_SCALE = 32_000
_CELLS_PER_BATCH = 16_000_000


class _BlockedPairs(NamedTuple):
    cells: Int64s  # of the flattened matrix
    blocks: NDArray[np.int16]  # [pair, measure, block]


def draw_blocks(replicates: int, seed: int) -> Int64s:
    """How often each replicate draws each block. A longer run begins with a shorter one's."""
    drawn = np.random.default_rng(seed).integers(BLOCKS, size=(replicates, BLOCKS))
    return np.array([np.bincount(row, minlength=BLOCKS) for row in drawn])


class Resampler:
    """Keeps every pair's measures block by block, so that a replicate needs no script."""

    def __init__(self, pairs: Pairs, ruler: Ruler, threads: int, progress: Progress) -> None:
        self._pairs = pairs
        encoded = pairs.solver.encoded
        spans = zip(encoded.starts, encoded.starts + encoded.lengths, strict=True)
        self._bases = np.array([np.bincount(ruler.block[a:b], minlength=BLOCKS) for a, b in spans])
        solving = pairs.solve(self._keep, threads, "Measuring blocks", progress, ruler)
        with closing(solving) as results:
            self._chunks = list(results)

    def matrices(self, draws: Int64s) -> Iterator[Floats]:
        size = self._pairs.size
        batch = max(1, _CELLS_PER_BATCH // size**2)
        cells = np.concatenate([np.zeros(0, np.int64), *(chunk.cells for chunk in self._chunks)])
        for first in range(0, len(draws), batch):
            weights = draws[first : first + batch].T.astype(np.float32)
            by_replicate, done = np.empty((weights.shape[1], len(cells))), 0
            for chunk in self._chunks:
                by_replicate[:, done : done + len(chunk.blocks)] = self._distances(
                    chunk.blocks, weights
                ).T
                done += len(chunk.blocks)
            for values in by_replicate:
                distinct = np.zeros((size, size))
                distinct.put(cells, values)
                join_directions(distinct, self._pairs)
                if self._pairs.bridges:
                    ceiling = saturated_distance(self._pairs.settings)
                    self._pairs.bridges.fill_in(distinct, ceiling, DECIMALS)
                yield distinct[np.ix_(self._pairs.places, self._pairs.places)]

    def _keep(self, result: SolvedTile) -> _BlockedPairs:
        tile, wanted, solved, likeness = result
        rows, columns = np.nonzero(wanted)
        targets = columns + tile.targets.start
        blocks = solved.blocks[wanted]
        saved, bases, transversions = (blocks[:, m] for m in (SAVED, OVERLAP, TRANSVERSIONS))
        if self._pairs.settings.relative == "weight":
            bases[:] = self._bases[targets]

        # Whatever belongs to no block is shared out, so that the blocks, each drawn once, give
        # the pair's own distance.
        all_bases = np.maximum(bases.sum(axis=1), 1)
        missing = 2 * likeness.similarity[wanted] - saved.sum(axis=1) / all_bases
        saved += missing[:, np.newaxis] * bases
        counted = np.maximum(transversions.sum(axis=1), 0.5)
        transversions *= (likeness.transversions[wanted] * all_bases / counted)[:, np.newaxis]

        blocks *= _FULL_SCALE / np.maximum(np.abs(blocks).max(axis=(1, 2), keepdims=True), 1)
        cells = (rows + tile.sources.start) * self._pairs.size + targets
        return _BlockedPairs(cells, np.rint(blocks).astype(np.int16))

    def _distances(self, blocks: NDArray[np.int16], weights: NDArray[np.float32]) -> Floats:
        drawn = blocks.reshape(-1, BLOCKS).astype(np.float32) @ weights
        sums = drawn.astype(np.float64).reshape(*blocks.shape[:2], weights.shape[1])
        # A draw can miss every block of a short fragment. That pair keeps its own distance.
        missed = sums[:, OVERLAP] == 0
        if missed.any():
            sums = np.where(missed[:, np.newaxis], blocks.sum(axis=2, keepdims=True), sums)
        bases = np.maximum(sums[:, OVERLAP], 1)
        likeness = Likeness(sums[:, SAVED] / (2 * bases), sums[:, TRANSVERSIONS] / bases)
        return distances_from(likeness, self._pairs.settings)
