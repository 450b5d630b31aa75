"""The part of the table in which two profiles are aligned.

Exact matches between their consensus sequences are chained. The corridor follows those anchors with
a margin, and holds the whole rectangle between one anchor and the next.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Codes, Float32s, Int32s
from ..._core.jit import helper, kernel
from ..._core.lanes import count_ones
from ._profiles import FILLED, REACHED

_WORD = 8
_MIN_ANCHOR = 14
_MARGIN = 16
_TRIPLETS_FOR_A_BASE, _LONG_ANCHOR = 0.4, 40
# In bits, of which a matching base has two. Chance alone gives two sequences a match of as many
# bits as the logarithm of their table's size, and a chain must be well beyond that.
_ANCHOR_COST, _BEYOND_CHANCE = 14, 9
_NO_BASE, _ABSENT, _REPEATED = 4, -1, -2
# The fields of an anchor.
_IN_FIRST, _IN_SECOND, _LENGTH, _CHAIN_BITS, _PREVIOUS = range(5)


class Corridor(NamedTuple):
    """`bounds` has the first and the last column of each row of the table. `bits` is the weight of
    the anchors as evidence; without any it is 0, and the corridor is the whole table."""

    bounds: Int32s
    bits: int


class Corridors:
    """It holds working space, so each thread needs its own."""

    def __init__(self) -> None:
        self._places = np.full(4**_WORD, _ABSENT, np.int32)

    def between(self, first: Float32s, second: Float32s) -> Corridor:
        longest = max(len(first), len(second))
        bases, columns = np.empty((2, longest), np.uint8), np.empty((2, longest), np.int32)
        anchors = np.empty((longest // _MIN_ANCHOR + 1, 5), np.int32)
        bounds = whole_table(first, second)
        bits = _narrow(first, second, bases, columns, self._places, anchors, bounds)
        return Corridor(bounds, bits)


def whole_table(first: Float32s, second: Float32s) -> Int32s:
    corridor = np.zeros((2, len(first) + 1), np.int32)
    corridor[1] = len(second)
    return corridor


@kernel
def _narrow(
    first: Float32s,
    second: Float32s,
    bases: Codes,
    columns: Int32s,
    places: Int32s,
    anchors: Int32s,
    corridor: Int32s,
) -> int:
    in_first = _consensus(first, bases[0], columns[0])
    in_second = _consensus(second, bases[1], columns[1])
    found = _find_anchors(bases[0, :in_first], bases[1, :in_second], places, anchors)
    anchor = _best_chain(anchors, found)
    by_chance = math.log2(1 + in_first * in_second)
    if anchor < 0 or anchors[anchor, _CHAIN_BITS] < by_chance + _BEYOND_CHANCE:
        return 0
    low, high, bits = corridor[0], corridor[1], anchors[anchor, _CHAIN_BITS]
    while anchor >= 0:
        for step in range(anchors[anchor, _LENGTH]):
            base = anchors[anchor, _IN_FIRST] + step
            column = columns[1, anchors[anchor, _IN_SECOND] + step]
            if base + _MARGIN < in_first:
                low[columns[0, base + _MARGIN]] = column
            if base >= _MARGIN:
                high[columns[0, base - _MARGIN]] = column
        anchor = anchors[anchor, _PREVIOUS]
    for row in range(len(high) - 2, -1, -1):
        high[row] = min(high[row], high[row + 1])
    for row in range(1, len(low)):  # where anchors overlap, a row must still touch the one above
        low[row] = min(max(low[row], low[row - 1]), high[row - 1])
    return int(bits)


@helper
def _consensus(profile: Float32s, bases: Codes, columns: Int32s) -> int:
    """The commonest base of each column that most rows fill. Returns how many there are."""
    length = 0
    for column in range(len(profile)):
        best, share = _NO_BASE, np.float32(0)
        for base in range(4):
            best = base if profile[column, base] > share else best
            share = max(share, profile[column, base])
        bases[length], columns[length] = best, column
        length += 2 * profile[column, FILLED] > profile[column, REACHED]
    return length


@helper
def _find_anchors(first: Codes, second: Codes, places: Int32s, anchors: Int32s) -> int:
    """They do not overlap in `first`. Each has a word that `second` has only once.

    `places` is left as it was.
    """
    word = 0
    for j in range(len(second)):
        word = _next_word(word, second[j])
        places[word] = j if places[word] == _ABSENT else _REPEATED
    found = end = word = 0
    for i in range(len(first)):
        word = _next_word(word, first[i])
        if i < end or places[word] < 0:
            continue
        shift = places[word] - i
        start = stop = i
        while start > max(end, -shift) and _is_match(first, second, start - 1, shift):
            start -= 1
        while stop < min(len(first), len(second) - shift) and _is_match(first, second, stop, shift):
            stop += 1
        if stop - start >= _MIN_ANCHOR and not _is_repetitive(first, start, stop):
            anchors[found, _IN_FIRST], anchors[found, _IN_SECOND] = start, start + shift
            anchors[found, _LENGTH] = stop - start
            found, end = found + 1, stop
    word = 0
    for j in range(len(second)):
        word = _next_word(word, second[j])
        places[word] = _ABSENT
    return found


@helper
def _is_repetitive(bases: Codes, start: int, stop: int) -> bool:
    """A microsatellite matches itself at many shifts. It has few different triplets."""
    seen = 0
    for place in range(start, stop - 2):
        seen |= 1 << (16 * bases[place] + 4 * bases[place + 1] + bases[place + 2])
    return bool(count_ones(np.int64(seen)) < _TRIPLETS_FOR_A_BASE * min(stop - start, _LONG_ANCHOR))


@helper
def _next_word(word: int, base: int) -> int:
    return (word << 2 | base & 3) & ((1 << 2 * _WORD) - 1)


@helper
def _is_match(first: Codes, second: Codes, place: int, shift: int) -> bool:
    return bool(first[place] == second[place + shift] != _NO_BASE)


@helper
def _best_chain(anchors: Int32s, found: int) -> int:
    """Link each anchor to the best before it. Returns the last of the best chain, or -1."""
    last, most = -1, 0
    for own in range(found):
        i, j = anchors[own, _IN_FIRST], anchors[own, _IN_SECOND]
        bits, previous = 0, -1
        for other in range(own - 1, -1, -1):
            end = anchors[other, _IN_SECOND] + anchors[other, _LENGTH]
            # An anchor may run a little into the next, where a gap could lie on either side.
            if anchors[other, _CHAIN_BITS] > bits and end <= j + _MARGIN // 2:
                shift = abs(j - i - anchors[other, _IN_SECOND] + anchors[other, _IN_FIRST])
                linked = anchors[other, _CHAIN_BITS] - int(2 * math.log2(1 + shift))
                if linked > bits:
                    bits, previous = linked, other
        bits += 2 * anchors[own, _LENGTH] - _ANCHOR_COST
        anchors[own, _CHAIN_BITS], anchors[own, _PREVIOUS] = bits, previous
        if bits > most:
            last, most = own, bits
    return last
