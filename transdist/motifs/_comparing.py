"""How far two matrices agree: their uncertainty, and the chance of a word that is a site of both.

The measures are those of Varré (2008). The uncertainty of one matrix against another is the most
bits by which it can outscore the other on any word. The matrices are laid side by side without
gaps, and filled up with columns of zeros. Weights are arrays of [column, base].
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Float32s, Floats, Int64s
from .._core.jit import kernel
from ._settings import TOLERANCE

_LEAST_IMPROVEMENT = 1e-6  # of a correlation; a smaller one may be the rounding of 32-bit floats
_FINEST_UNIT = 2.0**-8  # bits; pairs of scores are first merged on a grid of this size


class MatrixOverlap(NamedTuple):
    """A way to lay two matrices side by side."""

    is_reversed: bool  # whether the second is reverse-complemented
    shift: int  # the column of the first at which the second starts

    def of(self, first: Floats, second: Floats) -> Floats:
        """Return the weights of both in this layout, as [column, base, matrix]."""
        start = min(self.shift, 0)
        end = max(len(first), self.shift + len(second))
        both = np.zeros((end - start, 4, 2))
        both[-start : len(first) - start, :, 0] = first
        second_start = self.shift - start
        both[second_start : second_start + len(second), :, 1] = on_strand(second, self.is_reversed)
        return both


def on_strand(weights: Floats, is_reversed: bool) -> Floats:
    """Return the weights as they are, or their reverse complement."""
    return weights[::-1, ::-1] if is_reversed else weights


def uncertainties(both: Floats) -> tuple[float, float]:
    """Return the most by which the first matrix can outscore the second, and the reverse.

    `both` is [column, base, matrix], from `MatrixOverlap.of`.
    """
    difference = both[:, :, 0] - both[:, :, 1]
    first_ahead = float(difference.max(axis=1).sum())
    second_ahead = float(-difference.min(axis=1).sum())
    return first_ahead + 0.0, second_ahead + 0.0  # adding turns -0 into 0


def least_uncertain(first: Floats, second: Floats) -> MatrixOverlap:
    """Return the overlap with the least sum of the uncertainties in both directions.

    Each column adds to that sum the range (max - min) of the two matrices' differences. A column
    that faces zeros adds the range of its weights. So two columns that face each other save their
    two ranges less the range of their difference, and the best overlap is that which saves the
    most.
    """
    savings = []  # [strand, shift + len(second) - 1]
    for stranded in (second, on_strand(second, is_reversed=True)):
        # These are all [column of the first, column of the second].
        apart = np.ptp(first, axis=1)[:, np.newaxis] + np.ptp(stranded, axis=1)
        facing = np.ptp(first[:, np.newaxis] - stranded, axis=2)
        shifts = np.subtract.outer(np.arange(len(first)), np.arange(len(second))) + len(second) - 1
        savings.append(np.bincount(shifts.ravel(), weights=(apart - facing).ravel()))
    # Rounded, so that floating-point error does not break a tie.
    strand, place = divmod(int(np.round(savings, 9).argmax()), len(savings[0]))
    return MatrixOverlap(is_reversed=strand == 1, shift=place - len(second) + 1)


def correlations(frequencies: list[Floats]) -> tuple[Float32s, Int64s, Int64s]:
    """Return for all pairs the best correlation of their frequencies, its strand and its shift.

    Each result is an array of [first, second]. In a tie, the forward strand and the smaller shift
    win.
    """
    total = len(frequencies)
    longest = max(map(len, frequencies))
    # vectors[strand, matrix] has the four frequencies of one column after another.
    vectors = np.zeros((2, total, 4 * longest), np.float32)
    for number, matrix in enumerate(frequencies):
        # The mean frequency is 1/4. Once centred and scaled, a dot product is a correlation.
        centred = matrix - 0.25
        normalised = centred / (np.linalg.norm(centred) or 1)
        vectors[0, number, : matrix.size] = normalised.ravel()
        vectors[1, number, : matrix.size] = on_strand(normalised, is_reversed=True).ravel()

    best = np.full((total, total), -2, np.float32)  # below any correlation
    strands = np.zeros((total, total), np.int64)
    shifts = np.zeros((total, total), np.int64)
    for strand in (0, 1):
        for shift in sorted(range(1 - longest, longest), key=abs):
            first_start = 4 * max(shift, 0)
            second_start = 4 * max(-shift, 0)
            width = 4 * (longest - abs(shift))
            firsts = vectors[0, :, first_start : first_start + width]
            seconds = vectors[strand, :, second_start : second_start + width]
            correlation = firsts @ seconds.T
            is_better = correlation > best + _LEAST_IMPROVEMENT
            best[is_better] = correlation[is_better]
            strands[is_better] = strand
            shifts[is_better] = shift
    return best, strands, shifts


class _Half(NamedTuple):
    """The joint distribution of the two matrices' scores over half of the columns."""

    scores: Floats  # [pair, matrix], where a pair is the two scores that some word gets
    probabilities: Floats  # of each pair
    error: float  # the most by which the scores have been rounded down


def chance_of_both(
    both: Floats, background: Floats, thresholds: Floats, max_pairs: int
) -> tuple[float, float]:
    """Return the lower and the upper bound of the chance that a word reaches both thresholds.

    `both` is [column, base, matrix]. The columns are split into two halves, and the pairs of scores
    that each half can give are listed. The bounds are equal unless a half has over `max_pairs` of
    them, and has to be rounded.
    """
    # The columns are dealt out in turn, those with the widest ranges first.
    order = np.argsort(-np.ptp(both, axis=1).sum(axis=1), kind="stable")
    needed = thresholds - TOLERANCE
    # For each matrix, how far a site may fall short of the best possible score.
    allowed_loss = both.max(axis=1).sum(axis=0) - needed
    first = _half_of(both[order[0::2]], background, allowed_loss, max_pairs)
    second = _half_of(both[order[1::2]], background, allowed_loss, max_pairs)
    lower = _chance_of_reaching(first, second, needed)
    error = first.error + second.error
    upper = _chance_of_reaching(first, second, needed - error) if error else lower
    return lower, upper


def _half_of(columns: Floats, background: Floats, allowed_loss: Floats, max_pairs: int) -> _Half:
    """List the pairs of scores of these columns that are within `allowed_loss` of the best."""
    scores = np.zeros((1, 2))
    probabilities = np.ones(1)
    best = np.zeros(2)
    error = 0.0
    unit = _FINEST_UNIT
    for column in columns:
        if len(scores) > max_pairs // 4:  # the next column turns each pair into four
            scores, probabilities, unit = _merged(scores, probabilities, unit, max_pairs // 4)
            error += unit
        best += column.max(axis=0)
        scores = (scores[:, np.newaxis] + column).reshape(-1, 2)
        least = best - allowed_loss - error
        is_kept = (scores[:, 0] >= least[0]) & (scores[:, 1] >= least[1])
        scores = scores[is_kept]
        probabilities = np.outer(probabilities, background).ravel()[is_kept]
    return _Half(scores, probabilities, error)


def _merged(
    scores: Floats, probabilities: Floats, unit: float, max_pairs: int
) -> tuple[Floats, Floats, float]:
    """Round the scores down to a unit, which is doubled until at most `max_pairs` are distinct.

    Return those pairs, their probabilities and the unit.
    """
    while True:
        cells = np.floor(scores / unit).astype(np.int64)
        keys = (cells[:, 0] << 32) + cells[:, 1]
        distinct, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        if len(distinct) <= max_pairs:
            merged_probabilities = np.bincount(groups, weights=probabilities).astype(float)
            return cells[firsts].astype(float) * unit, merged_probabilities, unit
        unit *= 2


def _chance_of_reaching(first: _Half, second: _Half, needed: Floats) -> float:
    """Return the chance that the two halves add up to `needed` for both matrices.

    This is a dominance sum in two dimensions. Each pair of scores of the first half is a query, and
    each of the second is an offer. An offer is enough for a query if it makes up what that lacks
    for both matrices. The queries are answered by a sweep along the first matrix's score, with a
    Fenwick tree over the second's.
    """
    # `lacking` and `offered` both fall in the first matrix's score. They are negated for
    # `searchsorted`, which needs them to rise.
    query_order = np.argsort(first.scores[:, 0])
    offer_order = np.argsort(second.scores[:, 0])[::-1]
    lacking = needed - first.scores[query_order]
    offered = second.scores[offer_order]
    offers_in_reach = np.searchsorted(-offered[:, 0], -lacking[:, 0], "right")
    # For the second matrix, rank 1 is the highest score.
    ranked = np.sort(-offered[:, 1])
    offer_ranks = np.searchsorted(ranked, -offered[:, 1]) + 1
    query_ranks = np.searchsorted(ranked, -lacking[:, 1], "right")
    return _sweep(
        offers_in_reach,
        query_ranks,
        offer_ranks,
        first.probabilities[query_order],
        second.probabilities[offer_order],
        np.zeros(len(offered) + 1),
    )


@kernel
def _sweep(
    offers_in_reach: Int64s,
    query_ranks: Int64s,
    offer_ranks: Int64s,
    query_probabilities: Floats,
    offer_probabilities: Floats,
    tree: Floats,
) -> float:
    """Sum the chances of all queries together with the offers that are enough for them.

    Those are among the query's first `offers_in_reach`, and have its rank or a lower one. `tree`
    starts as zeros, and becomes the Fenwick tree of the offers' chances by rank.
    """
    total = 0.0
    added = 0
    for query in range(len(offers_in_reach)):
        while added < offers_in_reach[query]:
            node = offer_ranks[added]
            while node < len(tree):
                tree[node] += offer_probabilities[added]
                node += node & -node
            added += 1
        enough = 0.0
        node = query_ranks[query]
        while node:
            enough += tree[node]
            node &= node - 1
        total += query_probabilities[query] * enough
    return total
