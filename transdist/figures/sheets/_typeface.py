"""The font of a figure: finding it, and measuring text in it."""

from functools import cache

import numpy as np
from matplotlib import font_manager
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from ..._core.arrays import Codes, Floats
from ..._core.errors import SettingsError, some_of
from .._labels import Label, TextRun
from ._shapes import RAISED_SIZE

_JOURNAL_FONTS = ("Arial", "Liberation Sans")
BUNDLED_FONT = "DejaVu Sans"


class Typeface:
    """`families` begins with the chosen font, and goes on with any that `text` needs besides.
    `missing` are the characters that no installed font has."""

    def __init__(self, font: str | None = None, text: str = "") -> None:
        first = (
            _named(font)
            if font
            else next(n for n in (*_JOURNAL_FONTS, BUNDLED_FONT) if n in installed_fonts())
        )
        families = list(dict.fromkeys([first, BUNDLED_FONT]))
        missing = {character for character in text if not character.isascii()}
        every = font_manager.fontManager.ttflist
        for entry in sorted(every, key=lambda own: own.name not in families) if missing else ():
            if entry.style != "normal" or entry.name.startswith("Last Resort") or not missing:
                continue
            try:
                glyph_of = font_manager.get_font(entry.fname).get_char_index
            except (OSError, RuntimeError):  # the font was removed since matplotlib listed it
                continue
            if found := {character for character in missing if glyph_of(ord(character))}:
                missing -= found
                families += [entry.name] if entry.name not in families else []
        self.families, self.missing = tuple(families), "".join(sorted(missing))

    def properties(self, size: float, italic: bool, bold: bool) -> font_manager.FontProperties:
        return _properties(self.families, size, italic, bold)

    def width(self, text: str, italic: bool = False, bold: bool = False) -> float:
        """As a multiple of the size. Kerning only ever makes a text narrower."""
        return sum(_advance(self.families, character, italic, bold) for character in text)

    def outline(self, run: TextRun) -> Path:
        """At a size of 1, letter by letter, which suits only scripts that join none."""
        points, codes, left = [], [], 0.0
        for character in run.text:
            if not character.isspace():
                glyph = _glyph(self.families, character, run.italic, run.bold)
                points.append(glyph[0] + np.array([left, 0]))
                codes.append(glyph[1])
            left += self.width(character, run.italic, run.bold)
        return Path(np.concatenate(points), np.concatenate(codes))

    def measure(self, label: Label) -> float:
        return sum(
            self.width(run.text, run.italic, run.bold) * (RAISED_SIZE if run.raised else 1)
            for run in label
        )


@cache
def installed_fonts() -> tuple[str, ...]:
    """The TrueType ones, which a PDF can embed."""
    every = font_manager.fontManager.ttflist
    names = {own.name for own in every if own.fname.lower().endswith((".ttf", ".ttc"))}
    # matplotlib brings some that hold only the signs of mathematics.
    of_signs = ("cm", "STIXSize", "STIXNon", "Last Resort", ".")
    return tuple(
        sorted(n for n in names if not n.startswith(of_signs) and not n.endswith(" Display"))
    )


def _named(font: str) -> str:
    for name in installed_fonts():
        if name.casefold() == font.strip().casefold():
            return name
    raise SettingsError(
        f"the font {font!r} is not installed as TrueType; there are {some_of(installed_fonts())}"
    )


@cache
def _properties(
    families: tuple[str, ...], size: float, italic: bool, bold: bool
) -> font_manager.FontProperties:
    return font_manager.FontProperties(
        family=list(families),
        style="italic" if italic else "normal",
        weight="bold" if bold else "normal",
        size=size,
    )


@cache
def _glyph(
    families: tuple[str, ...], character: str, italic: bool, bold: bool
) -> tuple[Floats, Codes]:
    font = _properties(families, 100, italic, bold)
    points, codes = text_to_path.get_text_path(font, character, ismath=False)
    return np.reshape(points, (-1, 2)) / text_to_path.FONT_SCALE, np.array(codes, np.uint8)


@cache
def _advance(families: tuple[str, ...], character: str, italic: bool, bold: bool) -> float:
    font = _properties(families, 100, italic, bold)
    between, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{character}|", "||")
    )
    return float(between - without) / 100
