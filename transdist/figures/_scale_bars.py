"""Round numbers for scale bars and for the steps of an axis."""

import math

_TOLERANCE = 1.0001  # so that a rounding error does not push a round number over the limit


def round_length(longest: float) -> float:
    """Return the length for a scale bar: 1, 2 or 5 times a power of ten, and at most `longest`."""
    power = 10.0 ** math.floor(math.log10(longest))
    return max(step * power for step in (1, 2, 5) if step * power <= longest * _TOLERANCE)
