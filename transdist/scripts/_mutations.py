"""What the mutations inside a copy cost, in bits.

A mutated copy is a chain of identical runs, with one mutation between every two. Each costs

    flag + k * bits(identical bases before it + 1) + the change itself

where `flag` is the cost of a yes or no, `k` that of a binary digit, and `bits` counts a number's
digits. docs/methods/factors.md has the cost of each change.
"""

import numpy as np

from .._core.arrays import Int64s
from .._core.jit import helper
from ..factors._runs import Factors
from ..factors._table import DIAGONAL, END, START
from ..sequences._encoding import TRANSITION
from ._costs import Costs, bits_of_each


@helper
def marker_cost(costs: Costs) -> int:
    """Return the cost of saying that a copy has mutations. An exact copy pays nothing for this.

    The marker is an escape of one digit. It is free in a coding whose flags are.
    """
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
    # In order: an escape of one digit, a bit for insertion or deletion, the length, the bases.
    indel_bits = costs.k + 1 + costs.k * bits_of_each(indel_length) + 2 * inserted_bases
    substitution_bits = np.where(factors.substituted == TRANSITION, costs.transition, 2)
    change_bits = np.where(indel_length > 0, indel_bits, substitution_bits)
    identical = previous_runs[:, END] - previous_runs[:, START]
    # The flag says whether another mutation follows.
    position_bits = costs.flag + identical_count_costs(costs, identical)
    return np.where(factors.is_first, 0, position_bits + change_bits)
