"""The SH-like test of each branch (Guindon et al. 2010)."""

from collections.abc import Collection

import numpy as np

from ..._core.arrays import Float32s, Floats, Int64s
from .._splits import percentage
from ._model import SH_RESAMPLINGS
from ._quartets import site_preferences
from ._search import Search
from ._search_tree import Space, branches_of, joins_from

_TIE = 0.05  # in log-likelihood; a branch that leads by less than this has no support


def sh_like_supports(
    search: Search, weights: Floats, repeated_leaves: Collection[int], seed: int
) -> dict[int, int]:
    """The percentage for the branch above each inner node of `search.joins()`, and above each leaf
    that stands for several identical sequences.

    A branch leads the better of its two NNIs by some log-likelihood. The columns are resampled,
    with all three trees made equally good on average. The support is how often chance then gives
    the best of them a smaller lead than the real one.
    """
    branches, numbers = branches_of(search.tree), joins_from(search.tree)[1]
    is_tested = np.arange(len(numbers)) > len(numbers) // 2
    is_tested[list(repeated_leaves)] = True
    branches = branches[is_tested[branches].all(axis=1)]
    if not len(branches):
        return {}
    lane_of = search.layout.lanes_of_columns()
    excess = _resampled_excess(weights, seed)

    def test(part: Int64s, space: Space) -> Int64s:
        state = search.layout.sites, search.tree, space
        by_lane = np.vstack([site_preferences(*state, u, v) for u, v in part.tolist()])
        by_column = by_lane[:, lane_of]
        lead = -(by_column * weights).sum(axis=1).reshape(-1, 2).max(axis=1)
        second, third = (by_column @ excess).reshape(len(part), 2, -1).swapaxes(0, 1)
        high, low = np.maximum(second, third), np.minimum(second, third)
        by_chance = np.where(high > 0, high - np.maximum(low, 0), -high)
        wins: Int64s = np.count_nonzero(lead[:, None] > by_chance + _TIE, axis=1)
        return wins

    wins = np.concatenate(search.on_threads(test, branches)).tolist()
    nodes = (numbers[far] if near else near for near, far in branches.tolist())
    return {node: percentage(own, SH_RESAMPLINGS) for node, own in zip(nodes, wins, strict=True)}


def _resampled_excess(weights: Floats, seed: int) -> Float32s:
    """How many times more than it occurs each resampling draws each distinct column."""
    chance = np.random.default_rng(seed)
    columns = np.repeat(np.arange(len(weights)), weights.astype(int))
    excess = np.empty((SH_RESAMPLINGS, len(weights)), np.float32)
    for own in excess:
        drawn = columns[chance.integers(len(columns), size=len(columns))]
        own[:] = np.bincount(drawn, minlength=len(weights)) - weights
    return excess.T
