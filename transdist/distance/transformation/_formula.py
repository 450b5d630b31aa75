"""From the measures of scripts to distances, a tile at a time."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Flags, Floats, Int32s, Int64s
from ...scripts._costs import W2MAX, Costs, bits_of_each
from .._pairs import MIN_OVERLAP
from .._settings import DistanceSettings
from ._measures import BITS, OVERLAP, SAVED, TRANSVERSIONS

_MIN_SIMILARITY = 0.02
_TRANSVERSIONS_BY_CHANCE = 0.5


class Similarity(NamedTuple):
    """What the formula needs of each pair; transversions are per base."""

    similarity: Floats
    transversions: Floats


def similarity_of(
    measures: Int32s,
    source_lengths: Int64s,
    target_lengths: Int64s,
    settings: DistanceSettings,
    costs: Costs,
) -> Similarity:
    overlap = np.maximum(measures[..., OVERLAP], 1)
    if settings.relative == "overlap":
        similarity = measures[..., SAVED] / (2.0 * overlap)
    else:
        similarity = 1 - measures[..., BITS] / _inserting_all(source_lengths, target_lengths, costs)
    return Similarity(similarity, measures[..., TRANSVERSIONS] / overlap)


def distances_from(measured: Similarity, settings: DistanceSettings) -> Floats:
    similarity = np.clip(measured.similarity, 0 if settings.relative == "overlap" else None, 1)
    from_transversions = settings.transversions * measured.transversions
    if settings.correction == "none":
        return 1 - similarity * np.exp(-from_transversions)
    # In place, because a bootstrap does this for every pair of every replicate.
    ceiling, distances = saturated_distance(settings), similarity
    np.maximum(distances, _MIN_SIMILARITY, out=distances)
    np.log(np.divide(1, distances, out=distances), out=distances)
    distances += from_transversions
    np.minimum(distances, ceiling, out=distances)
    distances[is_saturated(measured, settings)] = ceiling
    return distances


def is_saturated(measured: Similarity, settings: DistanceSettings) -> Flags:
    return measured.similarity <= _MIN_SIMILARITY


def barely_overlaps(measures: Int32s, shorter_lengths: Int64s, settings: DistanceSettings) -> Flags:
    too_little = measures[..., OVERLAP] < MIN_OVERLAP * shorter_lengths
    return too_little & (settings.relative == "overlap")


def saturated_distance(settings: DistanceSettings) -> float:
    """Unrelated sequences have no copies to count transversions between, so chance stands in."""
    if settings.correction == "none":
        return 1.0
    return -math.log(_MIN_SIMILARITY) + settings.transversions * _TRANSVERSIONS_BY_CHANCE


def meaningless_distance(settings: DistanceSettings) -> float:
    """Chance now and then brings an unrelated pair just under the ceiling, but not this far."""
    return saturated_distance(settings) * (0.75 if settings.correction == "log" else 0.97)


def _inserting_all(source_lengths: Int64s, target_lengths: Int64s, costs: Costs) -> Int64s:
    """The weight of the script that copies nothing: `gap_cost` from a to z, for arrays."""
    is_w2max = costs.weight == W2MAX
    priced = np.maximum(source_lengths, target_lengths) if is_w2max else target_lengths
    return is_w2max + 2 * priced + costs.flag * (1 + costs.k * bits_of_each(priced))
