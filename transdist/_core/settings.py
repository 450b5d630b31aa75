"""Settings that are declared once, and the checks of their values."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any

from .errors import SettingsError


def check_choice(name: str, value: Any, choices: Sequence[str]) -> None:
    if value not in choices:
        raise SettingsError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def check_whole(name: str, value: Any, least: int, most: float = math.inf) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        span = f"{least} up" if most == math.inf else f"{least} to {most:,}"
        raise SettingsError(f"{name} must be a whole number from {span}, not {value!r}")
