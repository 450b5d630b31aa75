"""Distances between fragments that do not overlap, estimated through longer relatives."""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags, Floats, Int64s

# A fragment's guide is looked for among this many of its nearest relatives, and of its longest.
_NEAREST_TRIED = 40
_LONGEST_TRIED = 10
# A guide has at least this share of the two fragments' lengths together. A shorter one could not
# hold them side by side.
_MIN_SPAN = 0.8


class ImputedPairs(NamedTuple):
    """Pairs of fragments, as rows of the matrix, with a guide for each fragment.

    A fragment's guide is its nearest relative that also overlaps the other fragment.
    """

    first: Int64s
    second: Int64s
    guide_of_first: Int64s
    guide_of_second: Int64s

    def estimate(self, distances: Floats) -> Floats:
        """Return the distance of each pair of fragments f and g, through their guides F and G.

        The four-point condition of a tree fixes a sixth distance from the other five (Landry,
        Lapointe and Kirsch 1996):

            d(f, g) = max(d(f, F) + d(g, G), d(f, G) + d(g, F)) - d(F, G)
        """
        first, second, guide_of_first, guide_of_second = self
        to_near_guides = distances[first, guide_of_first] + distances[second, guide_of_second]
        to_far_guides = distances[first, guide_of_second] + distances[second, guide_of_first]
        between_guides = distances[guide_of_first, guide_of_second]
        estimates: Floats = np.maximum(to_near_guides, to_far_guides) - between_guides
        return estimates.clip(0)

    def fill_in(self, distances: Floats, ceiling: float, decimals: int) -> None:
        """Write the estimates into the matrix, both ways, rounded and at most at the ceiling."""
        estimates = np.minimum(self.estimate(distances), ceiling).round(decimals)
        distances[self.first, self.second] = estimates
        distances[self.second, self.first] = estimates


def find_imputable_pairs(distances: Floats, unmeasured: Flags, lengths: Int64s) -> ImputedPairs:
    """Return the pairs that can be estimated, among those whose measured distance says nothing.

    `unmeasured` is a symmetric matrix that marks those. Each fragment of a pair needs a guide, and
    the two guides need a measured distance between them.
    """
    size = len(distances)
    # An entry for each ordered pair whose first has a guide. Its key is first * size + second.
    guides_by_row = [np.zeros(0, np.int64)]
    keys_by_row = [np.zeros(0, np.int64)]
    for row in np.flatnonzero(unmeasured.any(axis=1)).tolist():
        partners, guides = _guides_of(row, distances, unmeasured, lengths)
        guides_by_row.append(guides)
        keys_by_row.append(row * size + partners)
    first_guide = np.concatenate(guides_by_row)
    keys = np.concatenate(keys_by_row)  # which are sorted

    first, second = np.divmod(keys, size)
    # The second fragment's guide is in the entry of the reversed pair, if there is one.
    reversed_keys = second * size + first
    reversed_entry = np.searchsorted(keys, reversed_keys).clip(max=len(keys) - 1)
    has_both_guides = keys[reversed_entry] == reversed_keys
    second_guide = first_guide[reversed_entry]
    is_kept = (first < second) & has_both_guides & ~unmeasured[first_guide, second_guide]
    return ImputedPairs(
        first=first[is_kept],
        second=second[is_kept],
        guide_of_first=first_guide[is_kept],
        guide_of_second=second_guide[is_kept],
    )


def _guides_of(
    fragment: int, distances: Floats, unmeasured: Flags, lengths: Int64s
) -> tuple[Int64s, Int64s]:
    """Return a fragment's unmeasured partners for which it has a guide, and the guide for each."""
    partners = np.flatnonzero(unmeasured[fragment])
    needed_lengths = _MIN_SPAN * (lengths[fragment] + lengths[partners])
    is_long_enough = (lengths > lengths[fragment]) & (lengths >= needed_lengths.min())
    relatives = np.flatnonzero(~unmeasured[fragment] & is_long_enough)
    if not len(relatives):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    relatives = relatives[np.argsort(distances[fragment, relatives], kind="stable")]
    # The candidates stay in order of distance, so that `argmax` below finds the nearest.
    longest = np.sort(np.argsort(-lengths[relatives], kind="stable")[:_LONGEST_TRIED])
    candidates = np.append(relatives[:_NEAREST_TRIED], relatives[longest])
    # These are [candidate, partner].
    overlaps_partner = ~unmeasured[np.ix_(candidates, partners)]
    can_guide = overlaps_partner & (lengths[candidates, np.newaxis] >= needed_lengths)
    has_guide = can_guide.any(axis=0)
    nearest_guides = candidates[can_guide.argmax(axis=0)]
    return partners[has_guide], nearest_guides[has_guide]
