"""How far two matrices agree: their uncertainty, and the chance of a word that is a site of both
(Varré 2008). They are laid side by side without gaps, and filled up with columns of zeros."""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Float32s, Floats, Int64s
from .._core.jit import kernel
from ._settings import TOLERANCE


class MatrixOverlap(NamedTuple):
    """The second matrix, or its reverse complement, starts at this column of the first."""

    is_reversed: bool
    shift: int

    def of(self, first: Floats, second: Floats) -> Floats:
        """[column, base, matrix]"""
        start, end = min(self.shift, 0), max(len(first), self.shift + len(second))
        both = np.zeros((end - start, 4, 2))
        both[-start : len(first) - start, :, 0] = first
        both[self.shift - start :][: len(second), :, 1] = on_strand(second, self.is_reversed)
        return both


def on_strand(weights: Floats, is_reversed: bool) -> Floats:
    return weights[::-1, ::-1] if is_reversed else weights


def uncertainties(both: Floats) -> tuple[float, float]:
    difference = both[:, :, 0] - both[:, :, 1]
    return float(difference.max(axis=1).sum()) + 0.0, float(-difference.min(axis=1).sum()) + 0.0


def least_uncertain(first: Floats, second: Floats) -> MatrixOverlap:
    """By the sum of the uncertainties in both directions."""
    savings = []
    for own in (second, on_strand(second, True)):
        apart = np.ptp(first, axis=1)[:, np.newaxis] + np.ptp(own, axis=1)
        saved = apart - np.ptp(first[:, np.newaxis] - own, axis=2)
        shifts = np.subtract.outer(np.arange(len(first)), np.arange(len(own))) + len(own) - 1
        savings.append(np.bincount(shifts.ravel(), saved.ravel()))
    strand, place = divmod(int(np.round(savings, 9).argmax()), len(savings[0]))
    return MatrixOverlap(bool(strand), place - len(second) + 1)


def correlations(frequencies: list[Floats]) -> tuple[Float32s, Int64s, Int64s]:
    """For all pairs, the best correlation of their frequencies, its strand and its shift."""
    size, longest = len(frequencies), max(map(len, frequencies))
    strands = np.zeros((2, size, 4 * longest), np.float32)
    for number, own in enumerate(frequencies):
        centred = (own - 0.25) / (np.linalg.norm(own - 0.25) or 1)
        strands[:, number, : own.size] = centred.ravel(), on_strand(centred, True).ravel()
    best, layouts = np.full((size, size), -2, np.float32), np.zeros((2, size, size), np.int64)
    for strand in (0, 1):
        for shift in sorted(range(1 - longest, longest), key=abs):
            left, right, width = 4 * max(shift, 0), 4 * max(-shift, 0), 4 * (longest - abs(shift))
            new = strands[0, :, left : left + width] @ strands[strand, :, right : right + width].T
            is_better = new > best + 1e-6
            best[is_better], layouts[:, is_better] = new[is_better], [[strand], [shift]]
    return best, layouts[0], layouts[1]


class _Half(NamedTuple):
    """The pairs of scores of some columns, which may have been rounded down by up to `error`."""

    scores: Floats
    chances: Floats
    error: float


def chance_of_both(
    both: Floats, shares: Floats, thresholds: Floats, most: int
) -> tuple[float, float]:
    """Its two bounds, which are equal unless a half has over `most` pairs of scores."""
    order = np.argsort(-np.ptp(both, axis=1).sum(axis=1), kind="stable")
    needed, best = thresholds - TOLERANCE, both.max(axis=1).sum(axis=0)
    first, second = (_half(both[order[n::2]], shares, best - needed, most) for n in (0, 1))
    lower = _chance_of_reaching(first, second, needed)
    error = first.error + second.error
    return lower, _chance_of_reaching(first, second, needed - error) if error else lower


def _half(columns: Floats, shares: Floats, allowed: Floats, most: int) -> _Half:
    scores, chances, error, best, unit = np.zeros((1, 2)), np.ones(1), 0.0, np.zeros(2), 2.0**-8
    for column in columns:
        if len(scores) > most // 4:
            scores, chances, unit = _merged(scores, chances, unit, most // 4)
            error += unit
        best += column.max(axis=0)
        scores = (scores[:, np.newaxis] + column).reshape(-1, 2)
        least = best - allowed - error
        is_kept = (scores[:, 0] >= least[0]) & (scores[:, 1] >= least[1])
        scores, chances = scores[is_kept], np.outer(chances, shares).ravel()[is_kept]
    return _Half(scores, chances, error)


def _merged(
    scores: Floats, chances: Floats, unit: float, most: int
) -> tuple[Floats, Floats, float]:
    while True:
        cells = np.floor(scores / unit).astype(np.int64)
        keys, firsts, places = np.unique((cells[:, 0] << 32) + cells[:, 1], True, True)
        if len(keys) <= most:
            return (
                cells[firsts].astype(float) * unit,
                np.bincount(places, chances).astype(float),
                unit,
            )
        unit *= 2


def _chance_of_reaching(first: _Half, second: _Half, needed: Floats) -> float:
    """A sweep along the first matrix's score, with a Fenwick tree over the second's."""
    asking, offered = (np.argsort(own.scores[:, 0]) for own in (first, second))
    wanted, has = needed - first.scores[asking], second.scores[offered[::-1]]
    ranked = np.sort(-has[:, 1])
    counts = np.searchsorted(-has[:, 0], -wanted[:, 0], "right")
    ranks = np.searchsorted(ranked, -has[:, 1]) + 1
    wanted_ranks = np.searchsorted(ranked, -wanted[:, 1], "right")
    chances = first.chances[asking], second.chances[offered[::-1]]
    return _sweep(counts, wanted_ranks, ranks, *chances, np.zeros(len(has) + 1))


@kernel
def _sweep(
    counts: Int64s, wanted: Int64s, ranks: Int64s, asking: Floats, offered: Floats, tree: Floats
) -> float:
    total, added = 0.0, 0
    for index in range(len(counts)):
        while added < counts[index]:
            node = ranks[added]
            while node < len(tree):
                tree[node] += offered[added]
                node += node & -node
            added += 1
        node, enough = wanted[index], 0.0
        while node:
            enough += tree[node]
            node &= node - 1
        total += asking[index] * enough
    return total
