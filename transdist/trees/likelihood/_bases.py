"""A vector for each of A, C, G and T: the partial likelihoods of eight lanes, inside a kernel.

In memory the four lie side by side, as one line of `LINE` numbers.
"""

from ..._core.arrays import Float32s
from ..._core.float_lanes import WIDTH, Vector, load, store
from ..._core.jit import helper

LINE = 4 * WIDTH
Bases = tuple[Vector, Vector, Vector, Vector]


@helper
def read(lines: Float32s, line: int) -> Bases:
    return (
        load(lines, (line, 0)),
        load(lines, (line, WIDTH)),
        load(lines, (line, 2 * WIDTH)),
        load(lines, (line, 3 * WIDTH)),
    )


@helper
def write(lines: Float32s, line: int, x: Bases) -> None:
    store(lines, (line, 0), x[0])
    store(lines, (line, WIDTH), x[1])
    store(lines, (line, 2 * WIDTH), x[2])
    store(lines, (line, 3 * WIDTH), x[3])


@helper
def product(x: Bases, y: Bases) -> Bases:
    return x[0] * y[0], x[1] * y[1], x[2] * y[2], x[3] * y[3]


@helper
def scaled(x: Bases, factor: Vector, floor: float) -> Bases:
    """`floor` is added, to keep later products from becoming too small for a float."""
    return (
        x[0] * factor + floor,
        x[1] * factor + floor,
        x[2] * factor + floor,
        x[3] * factor + floor,
    )


@helper
def dot(x: Bases, y: Bases) -> Vector:
    return x[0] * y[0] + x[1] * y[1] + x[2] * y[2] + x[3] * y[3]


@helper
def sum_of(x: Bases) -> Vector:
    return (x[0] + x[1]) + (x[2] + x[3])


@helper
def carried(matrices: Float32s, first: int, x: Bases) -> Bases:
    """At the other end of a branch, whose matrix is the four lines from `first` on."""
    return (
        dot(read(matrices, first), x),
        dot(read(matrices, first + 1), x),
        dot(read(matrices, first + 2), x),
        dot(read(matrices, first + 3), x),
    )
