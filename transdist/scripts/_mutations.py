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
    """Return the cost of saying that a copy has mutations. An exact copy pays nothing for this."""
    return costs.flag * costs.k


def identical_count_costs(costs: Costs, identical: Int64s) -> Int64s:
    """Return the costs of saying that these many identical bases come before a mutation."""
    return costs.k * bits_of_each(identical + 1)


def mutation_costs(factors: Factors, costs: Costs) -> Int64s:
    """Return for each run the cost of the mutation before it, or 0 for the first of a factor."""
    runs = factors.runs.astype(np.int64)
    previous_runs = np.roll(runs, 1, axis=0)
    indel_length = abs(runs[:, DIAGONAL] - previous_runs[:, DIAGONAL])
    inserted_bases = runs[:, START] - previous_runs[:, END]
    # An indel has an escape of one digit, a bit for insertion or deletion, its length and bases.
    indel_bits = costs.k + 1 + costs.k * bits_of_each(indel_length) + 2 * inserted_bases
    substitution_bits = np.where(factors.substituted == TRANSITION, costs.transition, 2)
    change_bits = np.where(indel_length > 0, indel_bits, substitution_bits)
    identical = previous_runs[:, END] - previous_runs[:, START]
    position_bits = costs.flag + identical_count_costs(costs, identical)
    return np.where(factors.is_first, 0, position_bits + change_bits)
