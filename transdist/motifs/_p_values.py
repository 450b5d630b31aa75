"""From scores to p-values and back, by the refinement of TFM-Pvalue (Touzet and Varré 2007).

A round rounds the weights down to multiples of a unit, and lists the distribution of the rounded
scores. That gives a lower and an upper bound. Each round has a finer unit, and so closer bounds,
until they meet or the next round would take more than `work`. The finest unit is tried first, since
it usually fits and then gives the exact answer at once.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from .._core.arrays import Floats
from ._distribution import FINEST, Distribution, TooLargeError
from ._results import Threshold
from ._settings import TOLERANCE

# The work of a round is the number of scores that it lists or looks up.
FULL_WORK = 60_000_000  # for one or two matrices
LEAST_WORK = 1_500_000  # for each of very many
_COARSEST = 2.0**-4  # bits; the unit of the first round
_FINER_BY = 8  # from round to round
_BISECTIONS = 50  # about this many p-values are looked up in the search for a threshold
_NEARLY_ONE = 1 - 1e-12  # a sum of chances may fall just short of what it equals


def work_for(matrices: int) -> int:
    """Return the work allowed for each of this many matrices, which share `2 * FULL_WORK`."""
    return min(max(2 * FULL_WORK // matrices, LEAST_WORK), FULL_WORK)


def threads_for(work: int, threads: int) -> int:
    """Return how many threads to use: the fewer, the more work each may do.

    A thread's memory grows in proportion to its work, up to 200 MB.
    """
    return min(threads, max(1, FULL_WORK // (4 * work)))


def p_values(
    weights: Floats, background: Floats, scores: Floats, work: int
) -> tuple[Floats, Floats]:
    """Return the lower and the upper bound of each score's p-value. The scores must ascend."""
    scores = scores - TOLERANCE
    with suppress(TooLargeError):
        tails = _distribution(
            weights, background, unit=FINEST, floor=scores[0], queries=len(scores), work=work
        ).tails(scores)
        exact = np.minimum(tails, 1)
        return exact, exact

    lower = np.zeros(len(scores))
    upper = np.ones(len(scores))
    with suppress(TooLargeError):
        for unit in _units():
            unsettled = np.flatnonzero(lower < upper * _NEARLY_ONE)
            if not len(unsettled):
                break
            asked = scores[unsettled]
            distribution = _distribution(
                weights, background, unit=unit, floor=asked[0], queries=len(asked), work=work
            )
            lower[unsettled] = distribution.tails(asked)
            upper[unsettled] = np.minimum(distribution.tails(asked - distribution.error), 1)
    # Bounds that differ only by rounding are made equal, which marks the p-value as exact.
    return np.where(lower < upper * _NEARLY_ONE, lower, upper), upper


def p_value_of(weights: Floats, background: Floats, score: float, work: int) -> Threshold:
    """Return one score with its p-value."""
    lower_bounds, upper_bounds = p_values(weights, background, np.array([score]), work)
    lower = float(lower_bounds[0])
    upper = float(upper_bounds[0])
    return Threshold(score, upper, score_bounds=(score, score), p_value_bounds=(lower, upper))


def threshold_for(weights: Floats, background: Floats, p_value: float, work: int) -> Threshold:
    """Return the highest score that a word has and whose p-value is at least this."""

    def refined(unit: float, known_low: float) -> Threshold:
        """Return one round's bounds, given that the threshold is no lower than `known_low`."""
        floor = known_low - 2 * TOLERANCE
        distribution = _distribution(
            weights, background, unit=unit, floor=floor, queries=_BISECTIONS, work=work
        )
        low = distribution.threshold(p_value * _NEARLY_ONE)
        high = low + distribution.error
        # A true score is up to `error` above its rounded one. The lower score has the upper bound.
        extremes = np.array([low - distribution.error, high]) - TOLERANCE
        upper, lower = np.minimum(distribution.tails(extremes), 1)
        lower = upper if unit == FINEST else max(lower, p_value)
        return Threshold(
            score=low,
            p_value=float(upper),
            score_bounds=(low, high),
            p_value_bounds=(float(lower), float(upper)),
        )

    threshold = refined(_COARSEST, -math.inf)
    with suppress(TooLargeError):
        return refined(FINEST, threshold.score)
    with suppress(TooLargeError):
        for unit in _units(_COARSEST / _FINER_BY):
            threshold = refined(unit, threshold.score)
    return threshold


def _units(unit: float = _COARSEST) -> Iterator[float]:
    """Yield the unit of each round, from this one on."""
    while unit > TOLERANCE:
        yield unit
        unit /= _FINER_BY


def _distribution(
    weights: Floats, background: Floats, *, unit: float, floor: float, queries: int, work: int
) -> Distribution:
    """Make the distribution of one round.

    The first round is small, and is always made, so that there are bounds.
    """
    if unit == _COARSEST:
        work = 100 * FULL_WORK + queries  # in effect, no limit
    return Distribution(weights, background, unit=unit, floor=floor, queries=queries, work=work)
