"""A distance matrix with its names."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .._core.arrays import Floats

# Rounding to these makes a matrix file hold exactly the numbers that the tree was built from.
DECIMALS = 10

_ROWS_AT_ONCE = 64  # of `row_blocks`


class Matrix(NamedTuple):
    """Square distances, whose rows and columns are in the order of the names."""

    names: list[str]
    distances: "Floats"

    def rows(self) -> Iterator["Floats"]:
        return iter(self.distances)


def row_blocks(size: int) -> Iterator[slice]:
    """Yield slices that cover a matrix's rows, a few at a time.

    Working on those is quick in numpy, and needs no second matrix.
    """
    for first in range(0, size, _ROWS_AT_ONCE):
        yield slice(first, min(first + _ROWS_AT_ONCE, size))


def mirror_upper_triangle(matrix: "Floats") -> None:
    """Make a square matrix symmetric in place, from what is above its diagonal."""
    import numpy as np

    for rows in row_blocks(len(matrix)):
        corner = np.triu(matrix[rows, rows], 1)
        matrix[rows, rows] = corner + corner.T
        matrix[rows.stop :, rows] = matrix[rows, rows.stop :].T
