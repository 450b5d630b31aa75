"""A block of letters as one image, put together from a small picture of each letter.

That takes the same time whatever the font, and every letter stays in its column.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from transdist._core.arrays import Codes
from transdist.figures._palette import BASE_COLOURS

from .._theme import Colours, colours, faded, ink, letter_font
from ..widgets._basic import CENTRE

DOT = ord(".")
MIN_LETTER_WIDTH = 6.0  # in a narrower cell there is only the colour
_FORMAT = QImage.Format.Format_RGB32
_FIRST, _END = ord(" "), ord("Z") + 1


def image_of(letters: Codes, width: float, height: float, pixel_ratio: float) -> QImage:
    """It is meant to be drawn with cells of this size."""
    size = (1, 1)
    if width >= MIN_LETTER_WIDTH:
        size = round(width * pixel_ratio), round(height * pixel_ratio)
    tiles = _tiles(*size, colours())
    pixels = np.ascontiguousarray(tiles[letters - _FIRST].transpose(0, 2, 1, 3))
    down, across = letters.shape[0] * size[1], letters.shape[1] * size[0]
    return QImage(pixels.data, across, down, 4 * across, _FORMAT).copy()


@lru_cache(maxsize=4)
def _tiles(width: int, height: int, theme: Colours) -> NDArray[np.uint32]:
    sheet = QImage(width, height * (_END - _FIRST), _FORMAT)
    sheet.fill(QColor(theme.base))
    font, has_letters = letter_font(), width > 1
    font.setPixelSize(max(1, round(min(1.15 * width, 0.8 * height))))
    with QPainter(sheet) as painter:
        painter.setFont(font)
        for number, letter in enumerate(map(chr, range(_FIRST, _END))):
            cell = QRectF(0, number * height, width, height)
            if letter in BASE_COLOURS:
                strength = 0.38 if has_letters else 0.7
                painter.fillRect(cell, faded(ink(BASE_COLOURS[letter]), strength))
            elif letter.isalpha() or letter == "?":
                painter.fillRect(cell, faded(theme.muted, 0.3))
            elif letter == "." and not has_letters:
                painter.fillRect(cell, QColor(theme.line))
            if has_letters:
                painter.setPen(QColor(theme.disabled if letter == "-" else theme.text))
                painter.drawText(cell, CENTRE, "\N{MIDDLE DOT}" if letter == "." else letter)
    return np.frombuffer(sheet.constBits(), np.uint32).reshape(-1, height, width).copy()
