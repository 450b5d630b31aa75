"""Eight single-precision numbers that a kernel works on at once; `lanes.py` has the integers.

Inside a kernel, `+ - * /` work lane by lane, and a plain number stands for the same value in every
lane. Sums are taken in the order that is written, so a result never depends on the threads. A
product and a sum may be fused, so its last digit can depend on the processor.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from .jit import helper
from .lanes import constant, pick, vector_pointer

WIDTH = 8
Vector = Any  # only numba knows the type

_FLOATS, _WORDS = ir.VectorType(ir.FloatType(), WIDTH), ir.VectorType(ir.IntType(32), WIDTH)
_MANTISSA_BITS, _BIAS = 23, 127
_SQRT_2, _LOG_2 = float(np.sqrt(2)), float(np.log(2))


class _FloatLanes(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="transdist.FloatLanes")


@register_model(_FloatLanes)
class _FloatLanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _FloatLanes) -> None:
        super().__init__(manager, lanes, _FLOATS)


_LANES = _FloatLanes()


def _lanewise(emit: Any, *arguments: Any, result: Any = _LANES) -> Any:
    """The signature and code generator of an intrinsic whose arguments all become vectors."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = []
        for value, kind in zip(values, signature.args, strict=True):
            if kind != _LANES:
                scalar = context.cast(builder, value, kind, types.float32)
                first = builder.insert_element(constant(_FLOATS, 0), scalar, ir.IntType(32)(0))
                vectors.append(pick(builder, first, first, [0] * WIDTH))
            else:
                vectors.append(value)
        return emit(builder, *vectors)

    return result(*arguments), generate


def _define_operator(operation: Any, instruction: str) -> None:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        return getattr(builder, instruction)(a, b, flags=("contract",))

    apply = intrinsic(lambda _, left, right: _lanewise(emit, left, right))

    def implement(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if _LANES in (left, right) else None

    overload(operation, strict=False, jit_options={"forceinline": True})(implement)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _emit_maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _emit_exchanges(builder: Any, value: Any, combine: Any, distances: tuple[int, ...]) -> Any:
    for distance in distances:
        partners = [lane ^ distance for lane in range(WIDTH)]
        value = combine(value, pick(builder, value, value, partners))
    return value


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _lanewise(lambda builder, vector: vector, number)


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    return _lanewise(_emit_maximum, a, b)


@intrinsic
def total(_: Any, value: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        sums = _emit_exchanges(builder, vector, builder.fadd, (4, 2, 1))
        return builder.fpext(builder.extract_element(sums, ir.IntType(32)(0)), ir.DoubleType())

    return _lanewise(emit, value, result=types.float64)


@intrinsic
def sum_of_four(_: Any, value: Any) -> Any:
    """Lanes 0 to 3 each get the sum of those four, and so do lanes 4 to 7."""
    return _lanewise(
        lambda builder, own: _emit_exchanges(builder, own, builder.fadd, (1, 2)), value
    )


@intrinsic
def maximum_of_four(_: Any, value: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        return _emit_exchanges(builder, vector, lambda a, b: _emit_maximum(builder, a, b), (1, 2))

    return _lanewise(emit, value)


@intrinsic
def exponent(_: Any, value: Any) -> Any:
    """The binary logarithm of a positive number, rounded down."""

    def emit(builder: Any, vector: Any) -> Any:
        biased = builder.lshr(builder.bitcast(vector, _WORDS), constant(_WORDS, _MANTISSA_BITS))
        return builder.sitofp(builder.sub(biased, constant(_WORDS, _BIAS)), _FLOATS)

    return _lanewise(emit, value)


@intrinsic
def power_of_two(_: Any, value: Any) -> Any:
    """For whole numbers from -126 to 127."""

    def emit(builder: Any, vector: Any) -> Any:
        biased = builder.add(builder.fptosi(vector, _WORDS), constant(_WORDS, _BIAS))
        return builder.bitcast(builder.shl(biased, constant(_WORDS, _MANTISSA_BITS)), _FLOATS)

    return _lanewise(emit, value)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The eight numbers of a float32 array that begin at the index, which is a tuple."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(vector_pointer(context, builder, signature, values, _LANES), align=4)

    return (_LANES(array, index), generate) if array.dtype == types.float32 else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        place = vector_pointer(context, builder, signature, values, _LANES)
        builder.store(values[2], place, align=4)

    return (types.void(array, index, _LANES), generate) if array.dtype == types.float32 else None


@helper
def log(value: Vector) -> Vector:
    """Of a positive number. With a power of two taken out, a few terms of a series suffice."""
    power = exponent(value * _SQRT_2)
    rest = value * power_of_two(0 - power)
    ratio = (rest - 1) / (rest + 1)
    square = ratio * ratio
    return power * _LOG_2 + ratio * (2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7))))


@helper
def expm1(value: Vector) -> Vector:
    """`exp(value) - 1` for a value that is not positive, to full precision also near 0."""
    small = maximum(value, -20) * (1 / 128)
    series = 1 / 6 + small * (1 / 24 + small * (1 / 120))
    result = small * (1 + small * (1 / 2 + small * series))
    for _ in range(7):  # each step doubles the argument
        result = result * (result + 2)
    return result
