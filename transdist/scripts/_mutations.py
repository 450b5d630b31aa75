"""What the mutations inside a copy cost, in bits. docs/methods/factors.md has the formula."""

import numpy as np

from .._core.arrays import Int64s
from .._core.jit import helper
from ..factors._runs import Factors
from ..factors._table import DIAGONAL, END, START
from ..sequences._encoding import TRANSITION
from ._costs import Costs, bits_of_each


@helper
def marker_cost(costs: Costs) -> int:
    """Saying that a copy has mutations. An exact copy pays nothing for having none."""
    return costs.flag * costs.k


def reach_costs(costs: Costs, identical: Int64s) -> Int64s:
    """Saying how many identical bases come before a mutation."""
    return costs.k * bits_of_each(identical + 1)


def mutation_costs(factors: Factors, costs: Costs) -> Int64s:
    """For each run, the cost of the mutation before it; 0 for the first run of a factor."""
    runs = factors.runs.astype(np.int64)
    before = np.roll(runs, 1, axis=0)
    size, inserted = abs(runs[:, DIAGONAL] - before[:, DIAGONAL]), runs[:, START] - before[:, END]
    indel = costs.k + 1 + costs.k * bits_of_each(size) + 2 * inserted
    substitution = np.where(factors.substituted == TRANSITION, costs.transition, 2)
    place = costs.flag + reach_costs(costs, before[:, END] - before[:, START])
    return np.where(factors.opens, 0, place + np.where(size > 0, indel, substitution))
