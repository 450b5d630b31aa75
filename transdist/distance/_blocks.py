"""Bootstrap matrices from blocks along the sequences, with one draw of blocks for all pairs."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Floats, Int64s
from .._core.lanes import LANES
from .._core.parallel import results_as_finished
from ._pairs import Pairs

BLOCKS = 64
_VALUES_PER_BATCH = 8_000_000


class BlockedPairs(NamedTuple):
    """Every pair's measures are kept block by block, so that a replicate compares nothing."""

    cells: Int64s  # as `Pairs.cells_of` gives them
    blocks: NDArray[Any]  # [pair, measure, block]


def draw_blocks(replicates: int, seed: int) -> Int64s:
    """How often each replicate draws each block. A longer run begins with a shorter one's."""
    drawn = np.random.default_rng(seed).integers(BLOCKS, size=(replicates, BLOCKS))
    return np.array([np.bincount(row, minlength=BLOCKS) for row in drawn])


def block_edges(coordinates: Sequence[Floats]) -> Floats:
    """The blocks hold equal numbers of letters, so a long overhang does not use them up."""
    return np.quantile(np.concatenate(coordinates), np.arange(1, BLOCKS) / BLOCKS)


def medoid_of(distances: Floats, lengths: Int64s) -> int:
    """By the median, so that outliers do not decide; of the longer half, to cover the gene."""
    remoteness = np.array([np.median(row) for row in distances])
    return int(np.where(lengths >= np.median(lengths), remoteness, np.inf).argmin())


def replicate_matrices(
    pairs: Pairs,
    chunks: Sequence[BlockedPairs],
    draws: Int64s,
    distances_of: Callable[[NDArray[Any], Int64s], Floats],
    threads: int,
) -> Iterator[Callable[[], Floats]]:
    """`distances_of` takes a chunk's blocks and some draws, and gives [replicate, pair].

    Several replicates share each pass over the blocks, which are too many for any cache.
    """
    cells = np.concatenate([np.zeros(0, np.int64), *(chunk.cells for chunk in chunks)])
    starts = np.cumsum([0, *(len(chunk.cells) for chunk in chunks)]).tolist()

    def fill(values: list[Floats], batch: Int64s, index: int) -> None:
        for own, part in zip(values, distances_of(chunks[index].blocks, batch), strict=True):
            own[starts[index] : starts[index + 1]] = part

    size = min(LANES, max(2, _VALUES_PER_BATCH // max(1, len(cells))))
    for first in range(0, len(draws), size):
        batch = draws[first : first + size]
        values = [np.empty(len(cells)) for _ in batch]  # apart, so that each can be freed
        for _ in results_as_finished(partial(fill, values, batch), range(len(chunks)), threads):
            pass
        while values:
            yield partial(pairs.replicate_matrix, cells, values.pop(0))
