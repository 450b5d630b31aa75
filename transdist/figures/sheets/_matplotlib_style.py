"""The settings of matplotlib under which every figure is measured and drawn."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style

from ._typeface import Typeface

TEXT_SIZE = 8.0  # points
SMALL_TEXT_SIZE = 7  # points, for ticks, keys and notes

_STYLE = {
    "font.size": TEXT_SIZE,
    "text.parse_math": False,  # a name such as $x$ is not a formula
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "transdist",  # the same figure gives the same file
    "pdf.fonttype": 42,  # TrueType
    "text.hinting": "no_hinting",  # or text would be wider in a PNG than it was measured
    "axes.linewidth": 0.5,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "xtick.labelsize": SMALL_TEXT_SIZE,
    "ytick.labelsize": SMALL_TEXT_SIZE,
}
_STYLE_LOCK = threading.Lock()  # matplotlib keeps its style in one global


@contextmanager
def matplotlib_style() -> Iterator[None]:
    """Put these settings in place of the user's, for one thread at a time."""
    style = _STYLE | {"font.family": [*Typeface().families, "sans-serif"]}
    with _STYLE_LOCK, matplotlib.style.context(["default", style]), warnings.catch_warnings():
        # `tell_of_missing` reports such characters once.
        warnings.filterwarnings(
            "ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support"
        )
        yield
