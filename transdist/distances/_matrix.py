"""A distance matrix with its names."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ._formula import Floats

# Rounding to these makes a matrix file hold exactly the numbers that the tree was built from.
DECIMALS = 10


class Matrix(NamedTuple):
    names: list[str]
    distances: "Floats"
