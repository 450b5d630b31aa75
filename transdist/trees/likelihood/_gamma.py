"""The gamma distribution of rates among sites, whose mean is 1.

SciPy has these two functions, but importing them takes as long as aligning 1,000 genes.
"""

import math
from functools import lru_cache

import numpy as np

from ..._core.arrays import Floats
from ._model import CATEGORIES

_PRECISION = 1e-13


@lru_cache(maxsize=8)
def category_rates(shape: float) -> tuple[float, ...]:
    """The mean rate of each quarter of the sites (Yang 1994)."""
    cuts = [_quantile(shape, part / CATEGORIES) for part in range(1, CATEGORIES)]
    shares = [0.0, *(_share_below(shape + 1, cut) for cut in cuts), 1.0]
    return tuple((CATEGORIES * np.diff(shares)).tolist())


def share_nearest(rates: Floats, shape: float) -> Floats:
    """The share of sites whose rate is nearest to each of these, on a logarithmic scale."""
    cuts = (shape * np.sqrt(rates[1:] * rates[:-1])).tolist()
    return np.diff([0.0, *(_share_below(shape, cut) for cut in cuts), 1.0])


def _share_below(shape: float, value: float) -> float:
    """The regularised incomplete gamma function, by its series."""
    if value > 2 * shape + 50:
        return 1.0
    term = series = 1 / shape
    divisor = shape
    while term > _PRECISION * series:
        divisor += 1
        term *= value / divisor
        series += term
    return series * _density_of_log(shape, value)


def _density_of_log(shape: float, value: float) -> float:
    return math.exp(shape * math.log(value) - value - math.lgamma(shape))


def _quantile(shape: float, share: float) -> float:
    """Newton's method on the logarithm, from the mean, where the distribution is steepest."""
    value, step = shape, 1.0
    while abs(step) > 1e4 * _PRECISION:
        step = (share - _share_below(shape, value)) / _density_of_log(shape, value)
        value *= math.exp(step)
    return value
