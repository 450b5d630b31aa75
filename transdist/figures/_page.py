"""A page measured in points from its top left corner, and its rendering with text kept as text."""

import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from .._core.errors import Notify

INK, GREY, PALE = "#1a1a1a", "#595959", "#a8a8a8"
TEXT_SIZE, SMALL_TEXT_SIZE = 8.0, 6.0
MARGIN = 12.0

_POINTS_PER_INCH = 72
_DPI = 300
_MAX_PIXELS = 60_000_000
_LONGEST_SIDE_PIXELS = 32_000  # many viewers stop at 32,767
_LEGIBLE_DPI = 100

_JOURNAL_FONTS = ("Arial", "Liberation Sans")
_BUNDLED_FONT = "DejaVu Sans"
_STYLE = {
    "font.size": TEXT_SIZE,
    "text.parse_math": False,  # a name such as $x$ is not a formula
    "svg.fonttype": "none",
    "svg.hashsalt": "transdist",  # the same figure gives the same file
    "pdf.fonttype": 42,
    "axes.linewidth": 0.5,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DRAWING = threading.Lock()  # matplotlib keeps its style in one global
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


class Page:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure((width / _POINTS_PER_INCH, height / _POINTS_PER_INCH))
        self.canvas = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        self.canvas.set_axis_off()

    def text(self, x: float, y: float, text: str, size: float = TEXT_SIZE, **style: Any) -> None:
        style = {"color": INK, "va": "center_baseline", "rotation_mode": "anchor"} | style
        self.canvas.text(x, y, shown(text), fontsize=size, **style)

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


def shown(text: str) -> str:
    return _CONTROL.sub(" ", text)


def text_width(text: str, size: float = TEXT_SIZE) -> float:
    return size * sum(map(_character_width, shown(text)))


def wrapped(text: str, room: float, size: float = TEXT_SIZE) -> str:
    if (width := text_width(text, size)) <= room:
        return shown(text)
    return textwrap.fill(shown(text), int(0.92 * len(text) * room / width))


@cache
def _character_width(character: str) -> float:
    """Its advance, as a share of the font size. Kerning only ever makes a text narrower."""
    font = font_manager.FontProperties(family=_fonts(), size=100)
    between, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{character}|", "||")
    )
    return float(between - without) / 100


def render(draw: Callable[[], Page], file_format: str, notify: Notify) -> bytes:
    with _DRAWING, _our_style():
        page = draw()
        if missing := _find_fonts_for(page):
            drawn = "depend on the viewer's fonts" if file_format == "svg" else "show as boxes"
            notify(f"No installed font has {missing[:20]}, so in the figure they {drawn}.")
        dpi = _dpi_for(page)
        if file_format == "png" and dpi < _LEGIBLE_DPI:
            notify(f"The figure is so large that the PNG has only {dpi} dpi; use SVG or PDF.")
        file = io.BytesIO()
        page.figure.savefig(file, format=file_format, dpi=dpi, metadata=_UNDATED.get(file_format))
        return file.getvalue()


@contextmanager
def _our_style() -> Iterator[None]:
    style = _STYLE | {"font.family": [*_fonts(), "sans-serif"]}
    with matplotlib.style.context(["default", style]), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support"
        )
        yield


def _dpi_for(page: Page) -> int:
    width, height = page.width / _POINTS_PER_INCH, page.height / _POINTS_PER_INCH
    by_area = math.sqrt(_MAX_PIXELS / (width * height))
    return max(1, int(min(_DPI, by_area, _LONGEST_SIDE_PIXELS / max(width, height))))


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [*[name for name in _JOURNAL_FONTS if name in installed][:1], _BUNDLED_FONT]


def _find_fonts_for(page: Page) -> str:
    """Add installed fonts for characters that the usual ones lack; return those still missing."""
    texts = page.figure.findobj(Text)
    missing = {
        character for text in texts for character in text.get_text() if not character.isascii()
    }
    families = list(_fonts())
    candidates = sorted(
        font_manager.fontManager.ttflist, key=lambda font: font.name not in families
    )
    for font in candidates:
        if not missing:
            break
        if font.style != "normal" or font.name.startswith("Last Resort"):
            continue
        try:
            glyph_of = font_manager.get_font(font.fname).get_char_index
        except (OSError, RuntimeError):  # the font was removed since matplotlib listed it
            continue
        if found := {character for character in missing if glyph_of(ord(character))}:
            missing -= found
            if font.name not in families:
                families.append(font.name)
    if families != _fonts():
        for text in texts:
            text.set_fontfamily([*families, "sans-serif"])
    return "".join(sorted(missing))
