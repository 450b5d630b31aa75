"""A weight matrix as a sequence logo (Schneider and Stephens 1990), for a figure and the window."""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.arrays import Floats
from ...motifs._matrix import BASES, WeightMatrix, title_of
from .._labels import TextRun, printable
from .._palette import BASE_COLOURS
from ..sheets._shapes import Areas, Lines, Measure, Shape, Text, box

COLUMN, BIT = 14.0, 28.0  # in points
LEFT, ABOVE, BELOW = 30.0, 20.0, 16.0
_SIZE = 7.0


def _arc(start: float, end: float) -> Floats:
    angles = np.radians(np.linspace(start, end, 40))
    ring = np.column_stack([np.cos(angles), -np.sin(angles)])
    return np.vstack([0.5 + 0.5 * ring, 0.5 + ring[::-1] * (0.27, 0.34)])


# In a unit square, so that a letter has exactly its height in any font and any format.
_LETTERS = {
    "A": [
        np.array([(0, 1), (0.39, 0), (0.61, 0), (1, 1), (0.77, 1), (0.5, 0.24), (0.23, 1)]),
        box(0.25, 0.6, 0.5, 0.16),
    ],
    "C": [_arc(38, 322)],
    "G": [_arc(38, 360), box(0.52, 0.47, 0.48, 0.15)],
    "T": [box(0, 0, 1, 0.17), box(0.38, 0.1, 0.24, 0.9)],
}


def letter_heights(column: tuple[float, ...]) -> list[float]:
    """In bits: each base's share of the column's information."""
    shares = [own / (sum(column) or 1) for own in column]
    information = 2 + sum(own * math.log2(own) for own in shares if own)
    return [own * information for own in shares]


def letters(matrix: WeightMatrix, left: float, bottom: float) -> Iterator[Areas]:
    for number, column in enumerate(matrix.counts):
        top = bottom
        for bits, base in sorted(zip(letter_heights(column), BASES, strict=True)):
            top -= BIT * bits
            corner, size = (left + COLUMN * (number + 0.03), top), (0.94 * COLUMN, BIT * bits)
            for outline in _LETTERS[base] if bits > 0.002 else ():
                yield Areas([outline * size + corner], BASE_COLOURS[base])


def logo_shapes(matrix: WeightMatrix, top: float, measure: Measure) -> list[Shape]:
    """With its title and its axes."""

    def text(words: str, x: float, y: float, share_before: float, size: float = _SIZE) -> Text:
        length = size * measure(label := (TextRun(printable(words)),))
        return Text(x - share_before * length, y, label, size, length)

    bottom, axis = top + ABOVE + 2 * BIT, LEFT - 3
    ticks = [np.array([(axis - 2.5, bottom - BIT * n), (axis, bottom - BIT * n)]) for n in range(3)]
    unit = text("bits", 9, bottom - BIT, 0)
    return [
        text(title_of(matrix), LEFT, top + ABOVE / 2, 0, 8),
        *letters(matrix, LEFT, bottom),
        Lines([np.array([(axis, bottom), (axis, bottom - 2 * BIT)]), *ticks], width=0.5),
        *(text(str(n), axis - 4.5, bottom - BIT * n, 1) for n in range(3)),
        unit._replace(y=unit.y + unit.length / 2, angle=-math.pi / 2),
        *(text(str(n + 1), LEFT + COLUMN * (n + 0.5), bottom + 7, 0.5) for n in range(len(matrix))),
    ]
