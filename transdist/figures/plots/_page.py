"""A page measured in points from its top left corner, and its rendering with text kept as text."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..._core.errors import Notify
from .._labels import printable
from .._palette import INK
from ..sheets._rendering import POINTS_PER_INCH
from ..sheets._typeface import Typeface

TEXT_SIZE = 8.0
MARGIN = 12.0

DPI = 300
_MAX_PIXELS = 60_000_000
_LONGEST_SIDE_PIXELS = 32_000  # many viewers stop at 32,767
_LEGIBLE_DPI = 100
RASTER_FORMATS = "png", "tiff", "tif"

_STYLE = {
    "font.size": TEXT_SIZE,
    "text.parse_math": False,  # a name such as $x$ is not a formula
    "svg.fonttype": "none",
    "svg.hashsalt": "transdist",  # the same figure gives the same file
    "pdf.fonttype": 42,
    "text.hinting": "no_hinting",  # or text would be wider in a PNG than it was measured
    "axes.linewidth": 0.5,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DRAWING = threading.Lock()  # matplotlib keeps its style in one global


class Page:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH))
        self.canvas = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        self.canvas.set_axis_off()

    def text(self, x: float, y: float, text: str, size: float = TEXT_SIZE, **style: Any) -> None:
        style = {"color": INK, "va": "center_baseline", "rotation_mode": "anchor"} | style
        self.canvas.text(x, y, printable(text), fontsize=size, **style)

    def lines(
        self, lines: Sequence[Any], colours: Any = INK, width: float = 0.7, **style: Any
    ) -> None:
        style = {"capstyle": "projecting", "joinstyle": "miter"} | style
        collection = LineCollection(lines, colors=colours, linewidths=width, **style)
        self.canvas.add_collection(collection, autolim=False)

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        bottom = self.height - top - height
        box = left / self.width, bottom / self.height, width / self.width, height / self.height
        return self.figure.add_axes(box)


def text_width(text: str, size: float = TEXT_SIZE) -> float:
    return size * _usual_typeface().width(printable(text))


@cache
def _usual_typeface() -> Typeface:
    return Typeface()


def wrapped(text: str, room: float, size: float = TEXT_SIZE) -> str:
    if (width := text_width(text, size)) <= room:
        return printable(text)
    return textwrap.fill(printable(text), int(0.92 * len(text) * room / width))


def render(draw: Callable[[], Page], file_format: str, notify: Notify) -> bytes:
    with our_style():
        page = draw()
        texts = page.figure.findobj(Text)
        typeface = Typeface(text="".join(text.get_text() for text in texts))
        for text in texts:
            text.set_fontfamily([*typeface.families, "sans-serif"])
        tell_of_missing(typeface, file_format, notify)
        dpi, file = dpi_for(page.width, page.height, DPI), io.BytesIO()
        if file_format in RASTER_FORMATS and dpi < _LEGIBLE_DPI:
            tell_of_resolution(dpi, notify)
        packed = {"pil_kwargs": {"compression": "tiff_lzw"}} if "tif" in file_format else {}
        options: dict[str, Any] = {"metadata": _UNDATED.get(file_format), **packed}
        page.figure.savefig(file, format=file_format, dpi=dpi, **options)
        return file.getvalue()


@contextmanager
def our_style() -> Iterator[None]:
    style = _STYLE | {"font.family": [*Typeface().families, "sans-serif"]}
    with _DRAWING, matplotlib.style.context(["default", style]), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support"
        )
        yield


def dpi_for(width: float, height: float, wanted: int) -> int:
    """Less than is wanted if the page, in points, would have too many pixels."""
    width, height = width / POINTS_PER_INCH, height / POINTS_PER_INCH
    by_area = math.sqrt(_MAX_PIXELS / (width * height))
    return max(1, int(min(wanted, by_area, _LONGEST_SIDE_PIXELS / max(width, height))))


def tell_of_missing(typeface: Typeface, file_format: str, notify: Notify) -> None:
    if missing := typeface.missing[:20]:
        drawn = "depend on the viewer's fonts" if file_format == "svg" else "show as boxes"
        notify(f"No installed font has {missing}, so in the figure they {drawn}.")


def tell_of_resolution(dpi: int, notify: Notify) -> None:
    notify(f"The figure is so large that its picture has only {dpi} dpi; use SVG or PDF.")
