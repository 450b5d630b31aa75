"""Profiles: what the rows of an alignment have in each column, as weighted shares of them."""

import numpy as np

from ..._core.arrays import Float32s, Int32s
from ..._core.jit import helper, kernel
from ...sequences._alphabets import BASES_OF

# A profile has one line for each column. Its first four fields are the shares of A, C, G and T.
FILLED = 4  # the share of rows with a letter, N included
GAP_OPENS, GAP_CLOSES = 5, 6  # of those in which this is the first, or the last, column of a gap
REACHED = 7  # of those that have begun and not ended, so that a missing end is no gap
FIELDS = 8


def _columns_of_letters() -> Float32s:
    columns = np.zeros((256, FIELDS), np.float32)
    columns[:, [FILLED, REACHED]] = 1
    for letter, bases in BASES_OF.items():
        if len(bases) < 4:  # an N scores nothing against anything
            columns[ord(letter), ["ACGT".index(base) for base in bases]] = 1 / len(bases)
    return columns


_COLUMN_OF_LETTER = _columns_of_letters()


def sequence_profile(letters: str) -> Float32s:
    return _COLUMN_OF_LETTER.take(np.frombuffer(letters.encode("ascii"), np.uint8), axis=0)


def reversed_profile(profile: Float32s) -> Float32s:
    """The same columns from last to first, which are related to nothing."""
    backwards = profile[::-1].copy()
    backwards[:, [GAP_OPENS, GAP_CLOSES]] = backwards[:, [GAP_CLOSES, GAP_OPENS]]
    return backwards


@kernel
def add_profile(part: Float32s, columns: Int32s, weight: float, whole: Float32s) -> None:
    """Add a profile to that of a larger alignment, in which its own columns are `columns`."""
    share = np.float32(weight)
    for own in range(len(part)):
        column = columns[own]
        for field in range(FIELDS):
            whole[column, field] += share * part[own, field]
        if own and column > columns[own - 1] + 1:
            _add_gap(part, own, columns[own - 1], column, share, whole)


@helper
def _add_gap(
    part: Float32s, own: int, before: int, after: int, share: np.float32, whole: Float32s
) -> None:
    """New columns lie between `before` and `after`. They lengthen any gap beside them."""
    inside = min(part[own - 1, REACHED], part[own, REACHED])
    for column in range(before + 1, after):
        whole[column, REACHED] += share * inside
    whole[before + 1, GAP_OPENS] += share * min(inside, part[own - 1, FILLED])
    whole[after - 1, GAP_CLOSES] += share * min(inside, part[own, FILLED])
    whole[after, GAP_OPENS] -= share * part[own, GAP_OPENS]
    whole[before, GAP_CLOSES] -= share * part[own - 1, GAP_CLOSES]


@kernel
def identity(first: Float32s, of_first: Int32s, second: Float32s, of_second: Int32s) -> float:
    """The mean identity of a row of one profile with a row of the other, where both have a base.

    `of_first` and `of_second` say which columns the two were given.
    """
    same, compared, j = 0.0, 0.0, 0
    for i in range(len(first)):
        while j < len(second) - 1 and of_second[j] < of_first[i]:
            j += 1
        if of_second[j] == of_first[i]:
            a, b = first[i], second[j]
            same += a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
            compared += (a[0] + a[1] + a[2] + a[3]) * (b[0] + b[1] + b[2] + b[3])
    return same / compared if compared else 0.0
