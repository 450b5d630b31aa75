"""From the measures of scripts to distances, a tile at a time.

docs/methods/distance.md explains the formulas, under "From scripts to distances".
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Flags, Floats, Int32s, Int64s
from ...scripts._costs import W2MAX, Costs, bits_of_each
from .._pairs import MIN_OVERLAP
from .._settings import DistanceSettings
from ._measures import BITS, OVERLAP, SAVED, TRANSVERSIONS

_MIN_SIMILARITY = 0.02  # a pair with no more than this is saturated
_TRANSVERSIONS_BY_CHANCE = 0.5  # of the bases, between unrelated sequences

# The share of the largest distance beyond which a pair is taken as unrelated.
_MEANINGLESS_IF_CORRECTED = 0.75
_MEANINGLESS_IF_UNCORRECTED = 0.97


class Similarity(NamedTuple):
    """What the formula needs of each pair."""

    similarity: Floats  # the share of the bits that copying saves
    transversions: Floats  # for each base of the overlap


def similarity_of(
    measures: Int32s,
    source_lengths: Int64s,
    target_lengths: Int64s,
    settings: DistanceSettings,
    costs: Costs,
) -> Similarity:
    """Return the similarities of the pairs in `measures[..., measure]`.

    Relative to the overlap, a similarity is saved / (2 * overlap). Relative to the weight, it is
    1 - weight / the weight of the script that copies nothing.
    """
    overlap = np.maximum(measures[..., OVERLAP], 1)
    if settings.relative == "overlap":
        similarity = measures[..., SAVED] / (2.0 * overlap)
    else:
        without_copies = _weight_without_copies(source_lengths, target_lengths, costs)
        similarity = 1 - measures[..., BITS] / without_copies
    return Similarity(similarity, transversions=measures[..., TRANSVERSIONS] / overlap)


def distances_from(measured: Similarity, settings: DistanceSettings) -> Floats:
    """Return -ln(similarity) + x * transversions, where x is the setting `transversions`.

    Without the correction, it is 1 - similarity * exp(-x * transversions).
    """
    least_similarity = 0 if settings.relative == "overlap" else None
    similarity = np.clip(measured.similarity, least_similarity, 1)
    transversion_term = settings.transversions * measured.transversions
    if settings.correction == "none":
        return 1 - similarity * np.exp(-transversion_term)

    # The rest is in place, because a bootstrap does this for every pair of every replicate.
    ceiling = saturated_distance(settings)
    distances = similarity
    np.maximum(distances, _MIN_SIMILARITY, out=distances)
    np.divide(1, distances, out=distances)
    np.log(distances, out=distances)
    distances += transversion_term
    np.minimum(distances, ceiling, out=distances)
    distances[is_saturated(measured)] = ceiling
    return distances


def is_saturated(measured: Similarity) -> Flags:
    return measured.similarity <= _MIN_SIMILARITY


def barely_overlaps(measures: Int32s, shorter_lengths: Int64s, settings: DistanceSettings) -> Flags:
    """Mark the pairs whose distance is relative to an overlap that is too short to trust."""
    is_too_short = measures[..., OVERLAP] < MIN_OVERLAP * shorter_lengths
    return is_too_short & (settings.relative == "overlap")


def saturated_distance(settings: DistanceSettings) -> float:
    """Return the largest distance, which a saturated pair gets."""
    if settings.correction == "none":
        return 1.0
    # Unrelated sequences have no copies to count transversions between, so chance stands in.
    return -math.log(_MIN_SIMILARITY) + settings.transversions * _TRANSVERSIONS_BY_CHANCE


def meaningless_distance(settings: DistanceSettings) -> float:
    """Return the distance beyond which a pair is taken as unrelated.

    Chance now and then brings an unrelated pair just under the ceiling, but not this far.
    """
    if settings.correction == "log":
        return saturated_distance(settings) * _MEANINGLESS_IF_CORRECTED
    return saturated_distance(settings) * _MEANINGLESS_IF_UNCORRECTED


def _weight_without_copies(source_lengths: Int64s, target_lengths: Int64s, costs: Costs) -> Int64s:
    """Return the weight of the script that copies nothing: `gap_cost` from a to z, for arrays."""
    if costs.weight == W2MAX:
        return 1 + _insertion_costs(np.maximum(source_lengths, target_lengths), costs)
    return _insertion_costs(target_lengths, costs)


def _insertion_costs(lengths: Int64s, costs: Costs) -> Int64s:
    return 2 * lengths + costs.flag * (1 + costs.k * bits_of_each(lengths))
