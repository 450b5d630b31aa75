"""The settings of a scan with weight matrices.

This module imports no numpy, so that a project can be opened without loading it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from .._core.errors import SettingsError
from .._core.settings import check_choice, check_number
from ._matrix import checked_background, in_order_of_bases

DEFAULT_P_VALUE = 1e-4  # of the weakest site
DEFAULT_SIMILARITY = 0.2  # from which two matrices count as alike
TOLERANCE = 1e-9  # bits; a score this near a threshold is at it
BackgroundChoice = Literal["uniform", "input"] | Sequence[float]


@dataclass(frozen=True)
class MotifSettings:
    """How counts become weights, and which windows are sites.

    `min_score`, if there is one, replaces `p_value`. A `background` from the "input" is counted on
    both strands. `circular` is None where each record says so itself.
    """

    p_value: float = DEFAULT_P_VALUE
    min_score: float | None = None
    background: BackgroundChoice = "uniform"
    pseudocount: float = 1.0
    circular: bool | None = None

    def __post_init__(self) -> None:
        check_number("pseudocount", self.pseudocount, 0, 1e9)
        if self.min_score is not None:
            check_number("the score", self.min_score, -1e9, 1e9)
        if isinstance(self.background, str):
            check_choice("background", self.background, ("uniform", "input"))
        else:
            checked_background(self.background)
            frequencies = tuple(map(float, in_order_of_bases(self.background)))
            object.__setattr__(self, "background", frequencies)
        if self.circular not in (None, True, False):
            raise SettingsError(f"circular must be True, False or None, not {self.circular!r}")


def parse_background(text: str) -> BackgroundChoice:
    """Read a background: "uniform", "input", or four numbers between commas or blanks."""
    if text == "uniform":
        return "uniform"
    if text == "input":
        return "input"
    # If blanks part the numbers, a comma within one is a decimal comma, as in "0,3 0,2 0,2 0,3".
    is_parted_by_blanks = len(text.split()) == 4
    words = re.split(r",?\s+", text.strip()) if is_parted_by_blanks else text.split(",")
    try:
        return [float(word.replace(",", ".")) for word in words]
    except ValueError:
        raise SettingsError(
            f"the background {text!r} is not four numbers for A, C, G and T, as in 0.3,0.2,0.2,0.3"
        ) from None
