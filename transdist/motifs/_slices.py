"""Scanning with the slicing index and early exit (Liefooghe, Touzet and Varré 2006).

A matrix is cut into slices of a few columns. For each word of that length, a slice's table has its
loss: how far it scores below the slice's best word. One row holds that for a group of 16 matrices
on both strands, which are summed at once in SIMD vectors. Each strand of a matrix is called a lane.
Losses are rounded down, so no site is missed, and a window that survives is then scored exactly.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from .._core.arrays import Codes, Floats, Int32s, Int64s
from .._core.jit import helper, kernel, unsigned
from .._core.lanes import (
    LANES,
    aligned_zeros,
    any_lane,
    floored_sum,
    lane_bits,
    load,
    maximum,
)
from ..sequences._encoding import AMBIGUOUS_IN_SOURCE
from ._settings import TOLERANCE

WIDTH = 5  # columns in a slice; its table then has 64 kB, so a group's tables stay in the cache
_WORDS = 4**WIDTH  # that a slice can meet
_GROUP = 2 * LANES  # strands of matrices that are summed at once, in two vectors
_UNCHECKED = 3  # slices that are summed before the first test, which costs more than a lookup
_ALLOWANCE = 30_000  # the loss that a site may have, on the scale of the tables

Int16s = NDArray[np.int16]


class Hits(NamedTuple):
    """Windows that reach a threshold, as three arrays of one length."""

    places: Int64s  # where each starts in the text
    lanes: Int32s  # twice the number of the matrix, plus 1 for the other strand
    scores: Floats


class SlicingIndex:
    """The tables for scanning with some matrices, each of which has a threshold."""

    def __init__(self, matrices: Sequence[Floats], thresholds: Sequence[float]) -> None:
        self.longest = max(map(len, matrices))
        strands = []  # the weights of each lane
        for weights in matrices:
            strands += [weights, weights[::-1, ::-1]]
        self._weights = np.concatenate(strands)
        self._column_starts = np.cumsum([0, *map(len, strands)])
        self._thresholds = np.repeat(thresholds, 2) - TOLERANCE

        # Matrices of one length share a group, since a group needs the slices of its longest.
        shortest_first = np.argsort(np.diff(self._column_starts), kind="stable")
        groups = np.split(shortest_first, range(_GROUP, len(strands), _GROUP))
        self._lanes = np.zeros(len(groups) * _GROUP, np.int32)  # of each place in each group
        self._lanes[: len(strands)] = shortest_first
        slice_counts = [math.ceil(len(strands[lanes[-1]]) / WIDTH) for lanes in groups]
        self._slice_starts = np.cumsum([0, *slice_counts])
        self._tables = aligned_zeros((self._slice_starts[-1], _WORDS, _GROUP), np.int16)
        for number, lanes in enumerate(groups):
            tables = self._tables[self._slice_starts[number] : self._slice_starts[number + 1]]
            _fill_tables(tables, [strands[lane] for lane in lanes], self._thresholds[lanes])

    def hits(self, codes: Codes, start: int, end: int, most: int) -> Hits | None:
        """Return the hits that start in this range, or None if there are over `most`.

        They are in the order of their places, and then of their lanes. The codes must go on for
        `longest` and two slices beyond the range.
        """
        codes = codes[start : end + self.longest + 2 * WIDTH]
        words = np.empty(len(codes) - WIDTH + 1, np.uint16)
        _number_words(codes, words)
        places = np.empty(most, np.int64)
        lanes = np.empty(most, np.int32)
        scores = np.empty(most)
        total = _scan(
            codes,
            words,
            end - start,
            self._tables,
            self._slice_starts,
            self._lanes,
            self._weights,
            self._column_starts,
            self._thresholds,
            places,
            lanes,
            scores,
        )
        if total < 0:
            return None
        order = np.argsort(places[:total] * len(self._lanes) + lanes[:total])
        return Hits(places[order] + start, lanes[order], scores[order])


def _fill_tables(tables: Int16s, strands: list[Floats], thresholds: Floats) -> None:
    """Write `tables[slice, word, member]` for the members of one group.

    An entry is minus the word's loss, and the first slice adds the allowance. So a window can be a
    site only if its entries sum to 0 or more.
    """
    losses = np.zeros((len(tables) * WIDTH, 4, _GROUP), np.int32)  # [column, base, member]
    can_hit = np.zeros(_GROUP, bool)
    for member, (weights, threshold) in enumerate(zip(strands, thresholds, strict=True)):
        best = weights.max(axis=1, keepdims=True)
        allowed = best.sum() - threshold + TOLERANCE
        can_hit[member] = allowed > 0
        scaled = (best - weights) * (_ALLOWANCE / max(allowed, TOLERANCE))
        losses[: len(weights), :, member] = np.minimum(scaled, _ALLOWANCE + 1)
    for number, table in enumerate(tables):
        credit = _ALLOWANCE if number == 0 else 0
        sums = np.where(can_hit, credit, -1).astype(np.int32)[np.newaxis]
        for column in losses[number * WIDTH : (number + 1) * WIDTH]:
            sums = (sums[:, np.newaxis] - column).reshape(-1, _GROUP)
        table[:] = np.maximum(sums, -_ALLOWANCE - 1)  # that is too much already, and fits 16 bits


@kernel
def _number_words(codes: Codes, words: NDArray[np.uint16]) -> None:
    """Write the word of a slice's width that starts at each place, as a number in base 4.

    An ambiguous base counts as A here, and is found when the window is scored.
    """
    for place in range(len(words)):
        word = 0
        for offset in range(WIDTH):
            word = word << 2 | codes[unsigned(place + offset)] & 3
        words[unsigned(place)] = word


@helper
def _with_slice(
    low: int, high: int, tables: Int16s, words: NDArray[np.uint16], table_number: int, place: int
) -> tuple[int, int]:
    """Add to the two vectors of a group what the word at a place has in one slice's table."""
    word = words[unsigned(place)]
    return (
        floored_sum(low, load(tables, (table_number, word, 0))),
        floored_sum(high, load(tables, (table_number, word, LANES))),
    )


@kernel
def _scan(
    codes: Codes,
    words: NDArray[np.uint16],
    windows: int,
    tables: Int16s,
    slice_starts: Int64s,
    lanes: Int32s,
    weights: Floats,
    column_starts: Int64s,
    thresholds: Floats,
    hit_places: Int64s,
    hit_lanes: Int32s,
    hit_scores: Floats,
) -> int:
    """Write the hits among the first `windows`, and return their number, or -1 for lack of room."""
    total = 0
    for group in range(len(slice_starts) - 1):
        first = slice_starts[group]
        slices = slice_starts[group + 1] - first
        for place in range(windows):
            # What is left of the allowance, for the group's first 16 members and for the others.
            word = words[unsigned(place)]
            low = load(tables, (first, word, 0))
            high = load(tables, (first, word, LANES))
            if slices > 1:
                low, high = _with_slice(low, high, tables, words, first + 1, place + WIDTH)
            if slices > 2:
                low, high = _with_slice(low, high, tables, words, first + 2, place + 2 * WIDTH)
            if not any_lane(maximum(low, high) >= 0):
                continue
            for number in range(_UNCHECKED, slices):
                slice_place = place + number * WIDTH
                low, high = _with_slice(low, high, tables, words, first + number, slice_place)

            # A bit for each member that is left, which is then scored exactly.
            alive = np.int64(lane_bits(low >= 0)) | np.int64(lane_bits(high >= 0)) << LANES
            while alive:
                lane = lanes[group * _GROUP + trailing_zeros(alive)]
                alive &= alive - 1
                score = 0.0
                code_bits = 0
                for offset in range(column_starts[lane + 1] - column_starts[lane]):
                    code_bits |= codes[place + offset]
                    score += weights[column_starts[lane] + offset, codes[place + offset] & 3]
                if code_bits < AMBIGUOUS_IN_SOURCE and score >= thresholds[lane]:
                    if total == len(hit_places):
                        return -1
                    hit_places[total] = place
                    hit_lanes[total] = lane
                    hit_scores[total] = score
                    total += 1
    return total
