"""What each operation costs, in bits. The functions run in Python and inside kernels alike.

docs/methods/distance.md has the formulas, with the same `flag`, `k` and `bits`. Writing a base
takes 2 bits, which is the factor 2 here and in the solvers.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.cpython.unsafe.numbers import leading_zeros
from numba.extending import overload

from .._core.arrays import Int64s
from .._core.jit import helper
from ._choices import Coding, Weight

# The values of the setting `weight`, which differ in how they give a copy's position.
W0 = 0  # by its start in the source
W0_FIXED = 1  # by that start, with as many digits as the source's length has
W1 = 2  # by its diagonal
W2 = 3  # by the change of diagonal from the previous copy
W2MAX = 4  # as W2, but an insertion is priced at the longer of its gaps in the two sequences

_WEIGHTS = {"w0": W0, "w0-fixed": W0_FIXED, "w1": W1, "w2": W2, "w2max": W2MAX}
_FLAG_AND_K = {"self-delimited": (1, 2), "plain": (1, 1), "main": (0, 1)}


class Costs(NamedTuple):
    """A weight and a coding, as numbers that a kernel can take."""

    weight: int  # W0 to W2MAX
    flag: int  # what a yes or no costs, such as copy or insertion, or a sign
    k: int  # what each binary digit of a number costs
    strand: int = 0  # what every copy pays to say which strand it takes
    transition: int = 2  # what the new base of a transition costs


def costs_named(
    weight: Weight, coding: Coding, inversions: bool = False, cheap_transitions: bool = False
) -> Costs:
    """Return the costs under these settings."""
    flag, k = _FLAG_AND_K[coding]
    return Costs(
        weight=_WEIGHTS[weight],
        flag=flag,
        k=k,
        strand=1 if inversions else 0,
        transition=1 if cheap_transitions else 2,
    )


def bits(value: int) -> int:
    """Return the number of binary digits of `abs(value)`, which is 1 for 0."""
    return max(1, int(value).bit_length())


def bits_of_each(values: Int64s) -> Int64s:
    """Return `bits` of each number of an array. None may be negative."""
    _, exponents = np.frexp(values | 1)  # setting the lowest bit gives 0 its one digit
    digit_counts: Int64s = exponents.astype(np.int64)
    return digit_counts


@overload(bits, strict=False, jit_options={"forceinline": True})
def _bits_in_kernels(value: Any) -> Any:
    """Give numba its version of `bits`, since it lacks `int.bit_length`."""
    if isinstance(value, types.Integer):
        return lambda value: 64 - leading_zeros(np.int64(abs(value)) | 1)
    return None


@helper
def insertion_cost(costs: Costs, length: int) -> int:
    """Return the cost of inserting bases: the bases, a flag and the length, or 0 for no bases."""
    return 2 * length + costs.flag * (1 + costs.k * bits(length)) if length else 0


@helper
def gap_cost(costs: Costs, length: int, shift: int) -> int:
    """Return the cost of the insertion on an arc.

    The arc skips `length` bases of the target, and changes the diagonal by `shift`. So it skips
    `length + shift` bases of the source.
    """
    if costs.weight == W2MAX:
        return 1 + insertion_cost(costs, max(length, abs(length + shift)))
    return insertion_cost(costs, length)


@helper
def length_cost(costs: Costs, length: int) -> int:
    """Return the cost of a copy without its position: a flag, its strand and its length."""
    return costs.flag + costs.strand + costs.k * bits(length)


@helper
def position_cost(
    costs: Costs, start: int, diagonal: int, previous_diagonal: int, source_length: int
) -> int:
    """Return the cost of saying where a copy comes from. `start` is in the target."""
    if costs.weight == W0:
        return costs.k * bits(start + diagonal)
    if costs.weight == W0_FIXED:
        return costs.k * bits(source_length)
    if costs.weight == W1:
        return costs.flag + costs.k * bits(diagonal)
    return costs.flag + costs.k * bits(diagonal - previous_diagonal)


@helper
def closing_cost(costs: Costs, shift: int) -> int:
    """Return the cost of leaving the last copy's diagonal for that on which both sequences end.

    Only W2 and W2MAX have it.
    """
    return costs.flag + costs.k * bits(shift) if costs.weight >= W2 else 0
