"""From the measures of scripts to distances, a tile at a time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..scripts._costs import W2MAX, Costs
from ..sequences._encoding import Int32s, Int64s
from ._measures import BITS, OVERLAP, SAVED, TRANSVERSIONS
from ._settings import Settings

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_LEAST_SIMILARITY = 0.02
_TRANSVERSIONS_BY_CHANCE = 0.5
_LEAST_OVERLAP = 0.25  # of the shorter sequence


class TileDistances(NamedTuple):
    distances: Floats
    saturated: Flags
    barely_overlapping: Flags


def tile_distances(
    measures: Int32s,
    source_lengths: Int64s,
    target_lengths: Int64s,
    settings: Settings,
    costs: Costs,
) -> TileDistances:
    source_lengths = source_lengths[:, np.newaxis]
    overlap = np.maximum(measures[..., OVERLAP], 1)
    saturated = barely_overlapping = np.zeros(overlap.shape, np.bool_)

    if settings.relative == "overlap":
        similarity = np.clip(measures[..., SAVED] / (2.0 * overlap), 0, 1)
        barely_overlapping = overlap < _LEAST_OVERLAP * np.minimum(source_lengths, target_lengths)
    else:
        similarity = 1 - measures[..., BITS] / _inserting_all(source_lengths, target_lengths, costs)
    transversions = measures[..., TRANSVERSIONS] / overlap

    if settings.correction == "none":
        distances = 1 - similarity * np.exp(-settings.transversions * transversions)
        return TileDistances(distances, saturated, barely_overlapping)
    saturated = similarity <= _LEAST_SIMILARITY
    ceiling = saturated_distance(settings)
    distances = np.log(1 / np.maximum(similarity, _LEAST_SIMILARITY))
    distances = np.minimum(distances + settings.transversions * transversions, ceiling)
    return TileDistances(np.where(saturated, ceiling, distances), saturated, barely_overlapping)


def saturated_distance(settings: Settings) -> float:
    """Unrelated sequences have no copies to count transversions between, so chance stands in."""
    return -math.log(_LEAST_SIMILARITY) + settings.transversions * _TRANSVERSIONS_BY_CHANCE


def _inserting_all(source_lengths: Int64s, target_lengths: Int64s, costs: Costs) -> Int64s:
    """The weight of the script that copies nothing: `gap_cost` from a to z, for arrays."""
    is_w2max = costs.weight == W2MAX
    priced = np.maximum(source_lengths, target_lengths) if is_w2max else target_lengths
    bit_lengths: Int64s = np.frexp(priced)[1].astype(np.int64)
    return is_w2max + 2 * priced + costs.flag * (1 + costs.k * bit_lengths)
