"""A distance matrix with its names."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .._core.arrays import Floats

# Rounding to these makes a matrix file hold exactly the numbers that the tree was built from.
DECIMALS = 10

_ROWS_AT_ONCE = 64


class Matrix(NamedTuple):
    names: list[str]
    distances: "Floats"


def row_blocks(size: int) -> Iterator[slice]:
    """Working on a few rows at a time is quick in numpy, and needs no second matrix."""
    for first in range(0, size, _ROWS_AT_ONCE):
        yield slice(first, min(first + _ROWS_AT_ONCE, size))
