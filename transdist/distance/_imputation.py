"""Distances between fragments that do not overlap, estimated through longer relatives."""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags, Floats, Int64s

_NEAREST_TRIED, _LONGEST_TRIED = 40, 10
_MIN_SPAN = 0.8  # of the two fragments' lengths together; a shorter relative cannot part them


class ImputedPairs(NamedTuple):
    """Pairs of fragments, each with its nearest relative that also overlaps the other."""

    first: Int64s
    second: Int64s
    near_first: Int64s
    near_second: Int64s

    def estimate(self, distances: Floats) -> Floats:
        """The four-point condition of a tree fixes a sixth distance from the other five
        (Landry, Lapointe and Kirsch 1996)."""
        first, second, near_first, near_second = self
        apart = distances[first, near_first] + distances[second, near_second]
        across = distances[first, near_second] + distances[second, near_first]
        estimates: Floats = np.maximum(apart, across) - distances[near_first, near_second]
        return estimates.clip(0)

    def fill_in(self, distances: Floats, ceiling: float, decimals: int) -> None:
        values = np.minimum(self.estimate(distances), ceiling).round(decimals)
        distances[self.first, self.second] = distances[self.second, self.first] = values


def find_imputable_pairs(distances: Floats, unmeasured: Flags, lengths: Int64s) -> ImputedPairs:
    """`unmeasured` marks, both ways, the pairs whose own distance says nothing."""
    rows = np.flatnonzero(unmeasured.any(axis=1))
    # For each unmeasured pair that has one: the first's relative, and the pair as one number.
    guides, pairs = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for row in rows:
        others = np.flatnonzero(unmeasured[row])
        needed = _MIN_SPAN * (lengths[row] + lengths[others])
        usable = ~unmeasured[row] & (lengths > lengths[row]) & (lengths >= needed.min())
        relatives = np.flatnonzero(usable)[np.argsort(distances[row, usable], kind="stable")]
        if not len(relatives):
            continue
        longest = np.sort(np.argsort(-lengths[relatives], kind="stable")[:_LONGEST_TRIED])
        tried = np.append(relatives[:_NEAREST_TRIED], relatives[longest])
        spans = ~unmeasured[np.ix_(tried, others)] & (lengths[tried, np.newaxis] >= needed)
        has_guide = spans.any(axis=0)
        guides.append(tried[spans.argmax(axis=0)][has_guide])
        pairs.append(row * len(distances) + others[has_guide])

    guide, pair = np.concatenate(guides), np.concatenate(pairs)  # which is sorted
    first, second = np.divmod(pair, len(distances))
    reverse = second * len(distances) + first
    place = np.searchsorted(pair, reverse).clip(max=len(pair) - 1)
    kept = (first < second) & (pair[place] == reverse) & ~unmeasured[guide, guide[place]]
    return ImputedPairs(first[kept], second[kept], guide[kept], guide[place][kept])
