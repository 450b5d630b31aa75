"""Arithmetic on `Bases`, the partial likelihoods of eight lanes as a kernel holds them.

`Bases` has a vector for each of A, C, G and T. In memory the four lie side by side, as one line of
`LINE` numbers, so an array of lines has the shape (lines, LINE). A transition matrix takes four
lines, one for each of its rows, and may differ from lane to lane.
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
    """Return x[a] * y[a] for each base a."""
    return x[0] * y[0], x[1] * y[1], x[2] * y[2], x[3] * y[3]


@helper
def scaled(x: Bases, factor: Vector, floor: float) -> Bases:
    """Return x[a] * factor + floor. The floor keeps later products from underflowing."""
    return (
        x[0] * factor + floor,
        x[1] * factor + floor,
        x[2] * factor + floor,
        x[3] * factor + floor,
    )


@helper
def plus_multiple(x: Bases, y: Bases, factor: Vector) -> Bases:
    """Return x[a] + y[a] * factor for each base a."""
    return x[0] + y[0] * factor, x[1] + y[1] * factor, x[2] + y[2] * factor, x[3] + y[3] * factor


@helper
def dot(x: Bases, y: Bases) -> Vector:
    """Return the sum over the bases a of x[a] * y[a]."""
    return x[0] * y[0] + x[1] * y[1] + x[2] * y[2] + x[3] * y[3]


@helper
def sum_of(x: Bases) -> Vector:
    return (x[0] + x[1]) + (x[2] + x[3])


@helper
def propagated(matrices: Float32s, first_line: int, x: Bases) -> Bases:
    """Return the partial x as seen from the other end of a branch: sum over b of P[a, b] * x[b].

    The branch's transition matrix P is the four lines of `matrices` from `first_line` on.
    """
    return (
        dot(read(matrices, first_line), x),
        dot(read(matrices, first_line + 1), x),
        dot(read(matrices, first_line + 2), x),
        dot(read(matrices, first_line + 3), x),
    )
