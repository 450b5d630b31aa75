"""The measures of scripts, block by block, and the distances of blocks drawn from them."""

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats, Int64s
from ...sequences._encoding import EncodedSet
from .._blocks import BLOCKS, drawn_sums, own_where_missed
from .._settings import DistanceSettings
from ._formula import Similarity, distances_from
from ._measures import OVERLAP, SAVED, TRANSVERSIONS, ReferenceBlocks

_FULL_SCALE = 32_000  # a distance depends only on ratios, so each pair's blocks can fill 16 bits


def bases_in_blocks(encoded: EncodedSet, reference: ReferenceBlocks) -> Int64s:
    spans = zip(encoded.starts, encoded.starts + encoded.lengths, strict=True)
    return np.array([np.bincount(reference.block[a:b], minlength=BLOCKS) for a, b in spans])


def scaled_blocks(
    blocks: NDArray[np.float32], measured: Similarity, whole_targets: Int64s | None
) -> NDArray[np.int16]:
    """`whole_targets` gives the bases in each block, where those count instead of the overlap."""
    saved, bases, transversions = (blocks[:, m] for m in (SAVED, OVERLAP, TRANSVERSIONS))
    if whole_targets is not None:
        bases[:] = whole_targets

    # Whatever belongs to no block is shared out, so that the blocks, each drawn once, give the
    # pair's own distance.
    all_bases = np.maximum(bases.sum(axis=1), 1)
    missing = 2 * measured.similarity - saved.sum(axis=1) / all_bases
    saved += missing[:, np.newaxis] * bases
    counted = np.maximum(transversions.sum(axis=1), 0.5)
    transversions *= (measured.transversions * all_bases / counted)[:, np.newaxis]

    blocks *= _FULL_SCALE / np.maximum(np.abs(blocks).max(axis=(1, 2), keepdims=True), 1)
    return np.rint(blocks).astype(np.int16)


def drawn_distances(settings: DistanceSettings, blocks: NDArray[np.int16], draws: Int64s) -> Floats:
    """[replicate, pair]"""
    sums = drawn_sums(blocks, draws)
    sums = own_where_missed(sums, blocks, sums[:, OVERLAP])
    bases = np.maximum(sums[:, OVERLAP], 1)
    measured = Similarity(sums[:, SAVED] / (2 * bases), sums[:, TRANSVERSIONS] / bases)
    return distances_from(measured, settings).T
