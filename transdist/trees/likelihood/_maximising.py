"""L-BFGS (Liu and Nocedal 1989). Importing SciPy's takes longer than all the fits of a run."""

from collections import deque
from collections.abc import Callable

import numpy as np

from ..._core.arrays import Floats

_HISTORY_LENGTH = 12  # how many of the latest steps estimate the curvature
_MAX_STEPS = 300
_MAX_BACKTRACKS = 6  # ever shorter tries in one direction
_BACKTRACK_FACTOR = 3  # by which a step that gained nothing is shortened
_STEPS_WATCHED = 3  # this many steps together must gain the tolerance, or the climb ends

# The latest steps, oldest first, each with the drop of the gradient along it: s and y in the paper.
_History = deque[tuple[Floats, Floats]]


def maximise(
    function: Callable[[Floats], tuple[float, Floats]],
    start: Floats,
    tolerance: float,
    longest_steps: Floats,
) -> tuple[Floats, float]:
    """Return the best point and its value. `function` gives a value and its gradient.

    The variables must be scaled so that their second derivatives are about -1. No step moves one
    by more than its entry in `longest_steps`, since a steep start would otherwise leap past the
    nearest peak. It stops when the last few steps together have gained less than `tolerance`.
    """
    point = start
    value, gradient = function(start)
    history: _History = deque(maxlen=_HISTORY_LENGTH)
    values = [value]
    for _ in range(_MAX_STEPS):
        step = _quasi_newton_step(gradient, history)
        step = step / max(1.0, float(np.max(np.abs(step) / longest_steps)))
        for _ in range(_MAX_BACKTRACKS):
            new_value, new_gradient = function(point + step)
            if new_value > value:
                break
            expected_gain = _dot(step, gradient)
            if expected_gain < tolerance / 10:  # what is left is lost in rounding
                return point, value
            step = step / _BACKTRACK_FACTOR
        else:
            return point, value

        gradient_drop = gradient - new_gradient
        if (
            _dot(step, gradient_drop) > 0
        ):  # only a step along which the function is concave may be used
            history.append((step, gradient_drop))
        point = point + step
        value = new_value
        gradient = new_gradient
        values.append(value)
        if len(values) > _STEPS_WATCHED and value - values[-1 - _STEPS_WATCHED] < tolerance:
            break
    return point, value


def _quasi_newton_step(gradient: Floats, history: _History) -> Floats:
    """Return the gradient times the estimated inverse of the curvature: the two-loop recursion."""
    direction = gradient
    alphas = []
    for step, gradient_drop in reversed(history):
        alpha = _dot(step, direction) / _dot(step, gradient_drop)
        alphas.append(alpha)
        direction = direction - alpha * gradient_drop
    if history:  # where the history says nothing, assume the curvature along the latest step
        step, gradient_drop = history[-1]
        direction = direction * (_dot(step, gradient_drop) / _dot(gradient_drop, gradient_drop))
    for (step, gradient_drop), alpha in zip(history, reversed(alphas), strict=True):
        beta = _dot(gradient_drop, direction) / _dot(step, gradient_drop)
        direction = direction + (alpha - beta) * step
    return direction


def _dot(x: Floats, y: Floats) -> float:
    """Return the dot product, but not by BLAS, whose rounding can depend on its threads."""
    return float(np.sum(x * y))
