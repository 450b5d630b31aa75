"""What each operation costs, in bits. The functions run in Python and inside kernels alike."""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.cpython.unsafe.numbers import leading_zeros
from numba.extending import overload

from .._core.arrays import Int64s
from .._core.jit import helper
from ._choices import Coding, Weight

W0, W0_FIXED, W1, W2, W2MAX = range(5)
_WEIGHTS = {"w0": W0, "w0-fixed": W0_FIXED, "w1": W1, "w2": W2, "w2max": W2MAX}
_FLAG_AND_K = {"self-delimited": (1, 2), "plain": (1, 1), "main": (0, 1)}


class Costs(NamedTuple):
    weight: int
    flag: int
    k: int
    strand: int = 0  # what every copy pays to say which strand it takes
    transition: int = 2  # what the new base of a transition costs


def costs_named(
    weight: Weight, coding: Coding, inversions: bool = False, cheap_transitions: bool = False
) -> Costs:
    return Costs(_WEIGHTS[weight], *_FLAG_AND_K[coding], int(inversions), 2 - cheap_transitions)


def bits(value: int) -> int:
    return max(1, int(value).bit_length())


def bits_of_each(values: Int64s) -> Int64s:
    lengths: Int64s = np.frexp(values | 1)[1].astype(np.int64)
    return lengths


@overload(bits, strict=False, jit_options={"forceinline": True})
def _bits_in_kernels(value: Any) -> Any:
    if isinstance(value, types.Integer):
        return lambda value: 64 - leading_zeros(np.int64(abs(value)) | 1)
    return None


@helper
def insertion_cost(costs: Costs, length: int) -> int:
    return 2 * length + costs.flag * (1 + costs.k * bits(length)) if length else 0


@helper
def gap_cost(costs: Costs, length: int, shift: int) -> int:
    """The insertion on an arc that skips `length` bases of the target and changes diagonal."""
    if costs.weight == W2MAX:
        return 1 + insertion_cost(costs, max(length, abs(length + shift)))
    return insertion_cost(costs, length)


@helper
def length_cost(costs: Costs, length: int) -> int:
    """A copy without its place."""
    return costs.flag + costs.strand + costs.k * bits(length)


@helper
def place_cost(costs: Costs, start: int, diagonal: int, previous: int, source_length: int) -> int:
    """Saying where a copy comes from, given its start in the target and the previous diagonal."""
    if costs.weight == W0:
        return costs.k * bits(start + diagonal)
    if costs.weight == W0_FIXED:
        return costs.k * bits(source_length)
    if costs.weight == W1:
        return costs.flag + costs.k * bits(diagonal)
    return costs.flag + costs.k * bits(diagonal - previous)


@helper
def closing_cost(costs: Costs, shift: int) -> int:
    """Leaving the last copy's diagonal for the one on which both sequences end."""
    return costs.flag + costs.k * bits(shift) if costs.weight >= W2 else 0
