"""The corridor: the band of the dynamic-programming table in which two profiles are aligned.

An anchor is a long exact match between their consensus sequences. The corridor follows the best
chain of anchors with a margin, and holds the whole rectangle between one anchor and the next.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Codes, Float32s, Int32s
from ..._core.jit import helper, kernel
from ..._core.lanes import count_ones
from ._profiles import FILLED, REACHED

_WORD = 8  # the bases of a seed, from which an anchor is extended
_MIN_ANCHOR = 14  # bases
_MARGIN = 16  # bases on each side of an anchor
# Two anchors of a chain may overlap by this much, as they do where a gap could lie on either side.
_MAX_OVERLAP = _MARGIN // 2

# An anchor needs this many different triplets for each of its bases, or it is a microsatellite.
_MIN_TRIPLETS_PER_BASE = 0.4
_LONG_ANCHOR = 40  # a longer one needs no more triplets than this one, since there are only 64

# Chains are scored in bits. Sequences of m and n bases have a match of log2(m * n) bits by chance.
_BITS_PER_BASE = 2
_ANCHOR_COST = 14  # the bits that are subtracted for each anchor of a chain
_BEYOND_CHANCE = 9  # the bits by which a chain must exceed chance

_NO_BASE = 4  # in a consensus, where A, C, G and T are 0 to 3
# The word index has the position at which each word ends in the second consensus, or one of these.
_ABSENT = -1
_REPEATED = -2

# The fields of an anchor.
_FIRST_START = 0  # in the first consensus
_SECOND_START = 1  # in the second
_LENGTH = 2
_CHAIN_BITS = 3  # the score of the best chain that ends with it
_PREVIOUS = 4  # the anchor before it in that chain, or _NO_ANCHOR
_ANCHOR_FIELDS = 5
_NO_ANCHOR = -1


class Corridor(NamedTuple):
    """The cells of the table that are worth filling, and how sure that is.

    The table has a row for each column of the first profile, after a row 0. `bits` is the weight of
    the anchors as evidence; without any it is 0, and the corridor is the whole table.
    """

    bounds: Int32s  # (2, rows): the first and the last column of each row
    bits: int


class CorridorFinder:
    """Finds the corridor of two profiles. It holds working space, so each thread needs its own."""

    def __init__(self) -> None:
        self._word_index = np.full(4**_WORD, _ABSENT, np.int32)

    def between(self, first: Float32s, second: Float32s) -> Corridor:
        longest = max(len(first), len(second))
        bases = np.empty((2, longest), np.uint8)
        columns = np.empty((2, longest), np.int32)
        anchors = np.empty((longest // _MIN_ANCHOR + 1, _ANCHOR_FIELDS), np.int32)
        bounds = whole_table(first, second)
        bits = _narrow(first, second, bases, columns, self._word_index, anchors, bounds)
        return Corridor(bounds, bits)


def whole_table(first: Float32s, second: Float32s) -> Int32s:
    """Return the bounds of a corridor that leaves nothing out."""
    bounds = np.zeros((2, len(first) + 1), np.int32)
    bounds[1] = len(second)
    return bounds


@kernel
def _narrow(
    first: Float32s,
    second: Float32s,
    bases: Codes,
    columns: Int32s,
    word_index: Int32s,
    anchors: Int32s,
    bounds: Int32s,
) -> int:
    """Narrow `bounds` to the best chain of anchors and return its bits, or 0 if it could be chance.

    The other arrays are working space. `bases` gets the two consensus sequences, and `columns` the
    profile's column of each of their bases.
    """
    first_length = _consensus(first, bases[0], columns[0])
    second_length = _consensus(second, bases[1], columns[1])
    count = _find_anchors(bases[0, :first_length], bases[1, :second_length], word_index, anchors)
    anchor = _best_chain(anchors, count)
    bits_by_chance = math.log2(1 + first_length * second_length)
    if anchor == _NO_ANCHOR or anchors[anchor, _CHAIN_BITS] < bits_by_chance + _BEYOND_CHANCE:
        return 0
    bits = anchors[anchor, _CHAIN_BITS]

    # Take a matched pair of bases in cell (row, column). `_MARGIN` bases below that row the path
    # must have reached the column, and `_MARGIN` bases above it the path must not have passed it.
    first_column_of_row = bounds[0]
    last_column_of_row = bounds[1]
    while anchor != _NO_ANCHOR:
        for offset in range(anchors[anchor, _LENGTH]):
            position = anchors[anchor, _FIRST_START] + offset
            column = columns[1, anchors[anchor, _SECOND_START] + offset]
            if position + _MARGIN < first_length:
                first_column_of_row[columns[0, position + _MARGIN]] = column
            if position >= _MARGIN:
                last_column_of_row[columns[0, position - _MARGIN]] = column
        anchor = anchors[anchor, _PREVIOUS]
    # The rows between take their bounds from those.
    for row in range(len(last_column_of_row) - 2, -1, -1):
        last_column_of_row[row] = min(last_column_of_row[row], last_column_of_row[row + 1])
    for row in range(1, len(first_column_of_row)):
        leftmost = max(first_column_of_row[row], first_column_of_row[row - 1])
        # Where anchors overlap, a row must still touch the one above.
        first_column_of_row[row] = min(leftmost, last_column_of_row[row - 1])
    return int(bits)


@helper
def _consensus(profile: Float32s, bases: Codes, columns: Int32s) -> int:
    """Write a profile's consensus to `bases`, and return its length.

    It has the commonest base of each column in which over half of the rows that reach it have a
    letter. `columns` gets the column of each of those bases.
    """
    length = 0
    for column in range(len(profile)):
        commonest = _NO_BASE
        largest_share = np.float32(0)
        for base in range(4):
            commonest = base if profile[column, base] > largest_share else commonest
            largest_share = max(largest_share, profile[column, base])
        # Free of branches on purpose: every column is written, and only a filled one is counted.
        bases[length] = commonest
        columns[length] = column
        length += 2 * profile[column, FILLED] > profile[column, REACHED]
    return length


@helper
def _find_anchors(first: Codes, second: Codes, word_index: Int32s, anchors: Int32s) -> int:
    """Write the exact matches of two sequences to `anchors`, and return how many there are.

    They do not overlap in `first`. Each has a word that `second` has only once. `word_index` is
    left as it was.
    """
    word = 0
    for position in range(len(second)):
        word = _next_word(word, second[position])
        word_index[word] = position if word_index[word] == _ABSENT else _REPEATED

    count = 0
    previous_stop = 0
    word = 0
    for position in range(len(first)):
        word = _next_word(word, first[position])
        if position < previous_stop or word_index[word] < 0:
            continue
        shift = word_index[word] - position  # the diagonal of the match
        start = position
        while start > max(previous_stop, -shift) and _is_match(first, second, start - 1, shift):
            start -= 1
        stop = position
        while stop < min(len(first), len(second) - shift) and _is_match(first, second, stop, shift):
            stop += 1
        if stop - start >= _MIN_ANCHOR and not _is_repetitive(first, start, stop):
            anchors[count, _FIRST_START] = start
            anchors[count, _SECOND_START] = start + shift
            anchors[count, _LENGTH] = stop - start
            count += 1
            previous_stop = stop

    word = 0
    for position in range(len(second)):
        word = _next_word(word, second[position])
        word_index[word] = _ABSENT
    return count


@helper
def _is_repetitive(bases: Codes, start: int, stop: int) -> bool:
    """Say whether a stretch has few different triplets.

    A microsatellite does, and it matches itself at many shifts.
    """
    triplets = 0  # a bit for each of the 64
    for position in range(start, stop - 2):
        triplets |= 1 << (16 * bases[position] + 4 * bases[position + 1] + bases[position + 2])
    needed = _MIN_TRIPLETS_PER_BASE * min(stop - start, _LONG_ANCHOR)
    return bool(count_ones(np.int64(triplets)) < needed)


@helper
def _next_word(word: int, base: int) -> int:
    """Append a base to a word, which has two bits for each base, and drop its oldest base."""
    return ((word << 2) | (base & 3)) & ((1 << 2 * _WORD) - 1)


@helper
def _is_match(first: Codes, second: Codes, position: int, shift: int) -> bool:
    return bool(first[position] == second[position + shift] != _NO_BASE)


@helper
def _best_chain(anchors: Int32s, count: int) -> int:
    """Link each anchor to the best before it. Return the last of the best chain, or `_NO_ANCHOR`.

    A link that changes the diagonal by d costs 2 * log2(1 + d) bits.
    """
    best_anchor = _NO_ANCHOR
    best_bits = 0
    for anchor in range(count):
        second_start = anchors[anchor, _SECOND_START]
        diagonal = second_start - anchors[anchor, _FIRST_START]
        bits = 0
        previous = _NO_ANCHOR
        for earlier in range(anchor - 1, -1, -1):
            earlier_end = anchors[earlier, _SECOND_START] + anchors[earlier, _LENGTH]
            if anchors[earlier, _CHAIN_BITS] > bits and earlier_end <= second_start + _MAX_OVERLAP:
                earlier_diagonal = anchors[earlier, _SECOND_START] - anchors[earlier, _FIRST_START]
                link_cost = int(2 * math.log2(1 + abs(diagonal - earlier_diagonal)))
                linked_bits = anchors[earlier, _CHAIN_BITS] - link_cost
                if linked_bits > bits:
                    bits = linked_bits
                    previous = earlier
        bits += _BITS_PER_BASE * anchors[anchor, _LENGTH] - _ANCHOR_COST
        anchors[anchor, _CHAIN_BITS] = bits
        anchors[anchor, _PREVIOUS] = previous
        if bits > best_bits:
            best_anchor = anchor
            best_bits = bits
    return best_anchor
