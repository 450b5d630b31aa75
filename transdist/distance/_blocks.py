"""Bootstrap matrices from blocks along the sequences, with one draw of blocks for all pairs."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Floats, Int64s
from ._pairs import Pairs

BLOCKS = 64
MATCHING_UP, MEASURING_BLOCKS = "Matching up the sequences", "Measuring blocks"
_CELLS_PER_BATCH = 16_000_000


class BlockedPairs(NamedTuple):
    """Every pair's measures are kept block by block, so that a replicate compares nothing."""

    cells: Int64s  # of the flattened matrix
    blocks: NDArray[Any]  # [pair, measure, block]


def draw_blocks(replicates: int, seed: int) -> Int64s:
    """How often each replicate draws each block. A longer run begins with a shorter one's."""
    drawn = np.random.default_rng(seed).integers(BLOCKS, size=(replicates, BLOCKS))
    return np.array([np.bincount(row, minlength=BLOCKS) for row in drawn])


def block_edges(coordinates: Sequence[Floats]) -> Floats:
    """The blocks hold equal numbers of letters, so a long overhang does not use them up."""
    return np.quantile(np.concatenate(coordinates), np.arange(1, BLOCKS) / BLOCKS)


def medoid_of(distances: Floats, lengths: Int64s) -> int:
    """By the median, so that a few outliers do not decide; of the longer half, to cover the gene."""
    remoteness = np.array([np.median(row) for row in distances])
    return int(np.where(lengths >= np.median(lengths), remoteness, np.inf).argmin())


def replicate_matrices(
    pairs: Pairs,
    chunks: Sequence[BlockedPairs],
    draws: Int64s,
    distances_of: Callable[[Floats, NDArray[Any]], Floats],
) -> Iterator[Floats]:
    """`distances_of` takes the drawn sums, by pair, measure and replicate, and the blocks."""
    batch = max(1, _CELLS_PER_BATCH // pairs.size**2)
    cells = np.concatenate([np.zeros(0, np.int64), *(chunk.cells for chunk in chunks)])
    for first in range(0, len(draws), batch):
        weights = draws[first : first + batch].T.astype(np.float32)
        by_replicate, done = np.empty((weights.shape[1], len(cells))), 0
        for _, blocks in chunks:
            # Whole numbers this small add up exactly in float32, in any order that BLAS takes.
            drawn = blocks.reshape(-1, BLOCKS).astype(np.float32) @ weights
            sums = drawn.astype(np.float64).reshape(*blocks.shape[:2], weights.shape[1])
            by_replicate[:, done : done + len(blocks)] = distances_of(sums, blocks).T
            done += len(blocks)
        for values in by_replicate:
            yield pairs.replicate_matrix(cells, values)


def own_where_missed(sums: Floats, blocks: NDArray[Any], sites: Floats) -> Floats:
    """A draw can miss every block of a short fragment. That pair keeps its own distance."""
    if sites.all():
        return sums
    return np.where(sites[:, np.newaxis] == 0, blocks.sum(axis=2, keepdims=True), sums)
