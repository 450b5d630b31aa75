"""The measures of scripts, block by block, and the distances of blocks drawn from them."""

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Flags, Floats, Int32s, Int64s
from ..._core.jit import float_kernel, kernel
from ..._core.lanes import LANES, aligned_zeros, load, load_wide, store, sum_of_two_products
from ...sequences._encoding import EncodedSet
from .._blocks import BLOCKS
from .._settings import DistanceSettings
from ._formula import Similarity, distances_from
from ._measures import BLOCK_MEASURES, OVERLAP, SAVED, TRANSVERSIONS, ReferenceBlocks

Blocks = NDArray[np.int16]  # [pair, measure, block]

_FULL_SCALE = 32_000  # a distance depends only on ratios, so each pair's blocks can fill 16 bits


def bases_in_blocks(encoded: EncodedSet, reference: ReferenceBlocks) -> Int64s:
    spans = zip(encoded.starts, encoded.starts + encoded.lengths, strict=True)
    return np.array([np.bincount(reference.block[a:b], minlength=BLOCKS) for a, b in spans])


def scaled_blocks(blocks: NDArray[np.float32], measured: Similarity, wanted: Flags) -> Blocks:
    """Of a tile's wanted pairs. `blocks` is [source, target, measure, block], and is spoilt."""
    scaled = np.empty((np.count_nonzero(wanted), BLOCK_MEASURES, BLOCKS), np.int16)
    _scale(blocks, measured, wanted, scaled)
    return scaled


def drawn_distances(settings: DistanceSettings, blocks: Blocks, draws: Int64s) -> Floats:
    """[replicate, pair], for up to 16 replicates."""
    # For every two blocks: how often each replicate draws the one, and the other.
    counts = aligned_zeros((BLOCKS // 2, 2 * LANES), np.int16)
    counts[:, : 2 * len(draws)] = (
        draws.reshape(len(draws), -1, 2).swapaxes(0, 1).reshape(BLOCKS // 2, -1)
    )
    drawn = Similarity(np.empty((len(draws), len(blocks))), np.empty((len(draws), len(blocks))))
    sums = aligned_zeros((BLOCK_MEASURES + 1, LANES), np.int32)
    _sum_drawn(blocks, blocks.view(np.int32), counts, sums, drawn)
    return distances_from(drawn, settings)


@float_kernel
def _scale(
    blocks: NDArray[np.float32], measured: Similarity, wanted: Flags, scaled: Blocks
) -> None:
    """Whatever belongs to no block is shared out, so that the blocks, each drawn once, give the
    pair's own distance."""
    pair = 0
    for row in range(wanted.shape[0]):
        for column in range(wanted.shape[1]):
            if not wanted[row, column]:
                continue
            own, saved, bases, transversions = blocks[row, column], 0.0, 0.0, 0.0
            for block in range(BLOCKS):
                saved += own[SAVED, block]
                bases += own[OVERLAP, block]
                transversions += own[TRANSVERSIONS, block]
            bases = max(bases, 1.0)
            missing = np.float32(2 * measured.similarity[row, column] - saved / bases)
            factor = np.float32(
                measured.transversions[row, column] * bases / max(transversions, 0.5)
            )
            for block in range(BLOCKS):
                own[SAVED, block] += missing * own[OVERLAP, block]
                own[TRANSVERSIONS, block] *= factor

            largest = np.float32(1)
            for measure in range(BLOCK_MEASURES):
                for block in range(BLOCKS):
                    size = abs(own[measure, block])
                    largest = size if size > largest else largest
            scale = np.float32(_FULL_SCALE) / largest
            for measure in range(BLOCK_MEASURES):
                for block in range(BLOCKS):
                    scaled[pair, measure, block] = np.int32(np.rint(own[measure, block] * scale))
            pair += 1


@kernel
def _sum_drawn(
    blocks: Blocks, in_twos: Int32s, counts: NDArray[np.int16], sums: Int32s, drawn: Similarity
) -> None:
    """Each replicate has a lane. The last row of `sums` stays zero."""
    for pair in range(len(blocks)):
        saved = bases = transversions = load(sums, (BLOCK_MEASURES, 0))
        for two in range(BLOCKS // 2):
            times = load_wide(counts, (two, 0))
            saved = saved + sum_of_two_products(times, in_twos[pair, SAVED, two])
            bases = bases + sum_of_two_products(times, in_twos[pair, OVERLAP, two])
            transversions = transversions + sum_of_two_products(
                times, in_twos[pair, TRANSVERSIONS, two]
            )
        store(sums, (SAVED, 0), saved)
        store(sums, (OVERLAP, 0), bases)
        store(sums, (TRANSVERSIONS, 0), transversions)

        for lane in range(len(drawn.similarity)):
            # A draw can miss every block of a short fragment. That pair keeps its own distance.
            if not sums[OVERLAP, lane]:
                for measure in range(BLOCK_MEASURES):
                    sums[measure, lane] = 0
                    for block in range(BLOCKS):  # numba's sum() would import SciPy in every run
                        sums[measure, lane] += blocks[pair, measure, block]
        for lane in range(len(drawn.similarity)):
            per_base = 1 / max(sums[OVERLAP, lane], 1)
            drawn.similarity[lane, pair] = sums[SAVED, lane] * per_base / 2
            drawn.transversions[lane, pair] = sums[TRANSVERSIONS, lane] * per_base
