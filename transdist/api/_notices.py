"""Notices as Python's warnings."""

import sys
import warnings
from types import FrameType

from .._core.errors import Notice


def warn(notice: str) -> None:
    """Warn at once, and point at the line of the caller's own program."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("transdist.", "contextlib")):
        frame = frame.f_back
        level += 1
    warnings.warn(notice, Notice, stacklevel=level)
