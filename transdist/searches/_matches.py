"""The dots of a dot plot, for bases or amino acids."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from .._core.arrays import Int64s
from ..alignments._scoring import scoring_for
from ..alignments._settings import EDIT, ScoreSettings, Strand
from ..alignments.pairwise._align import Pair
from ..sequences._record import Record
from ._seeds import FIRST, LENGTH, SECOND, TooManyMatchesError, WordIndex

_MAX_BY_CHANCE = 400


class Matches(NamedTuple):
    """`lines[n]` is the two ends of a match, each a point between letters of the two sequences."""

    lines: Int64s
    shortest: int


def find_matches(first: Record, second: Record, strands: Collection[Strand]) -> Matches:
    """Every exact match of a length that chance reaches seldom enough to leave the plot clear."""
    scoring = scoring_for([first, second], ScoreSettings(EDIT), lambda _: None, both_strands=True)
    kinds = 16 if scoring.is_protein else 4
    word = max(2, math.ceil(math.log(len(first) * len(second) / _MAX_BY_CHANCE, kinds)))
    pairs = [Pair(first, second, scoring, strand) for strand in strands]
    # An ambiguous letter ends a match, even with itself.
    table = np.where(np.diag(scoring.is_plain), 1, -1)
    while True:
        index = WordIndex(pairs[0].first, scoring.is_plain, word)
        try:
            found = [index.segments(pair.second, table, 0, 0) for pair in pairs]
            break
        except TooManyMatchesError:
            if (word := 2 * word) > 1000:
                return Matches(np.zeros((0, 2, 2), np.int64), max(len(first), len(second)) + 1)
    lines = []
    for pair, rows in zip(pairs, found, strict=True):
        starts = rows[:, [FIRST, SECOND]]
        ends = np.stack([starts, starts + rows[:, [LENGTH]]], axis=1)
        lines.append(ends if pair.strand == "+" else ends * (1, -1) + (0, len(second)))
    return Matches(np.concatenate(lines), word)
