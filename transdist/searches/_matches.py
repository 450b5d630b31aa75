"""The dots of a dot plot, for bases or amino acids."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from .._core.arrays import Int64s
from .._core.errors import ignore
from ..alignments._scoring import scoring_for
from ..alignments._settings import EDIT, ScoreSettings, Strand
from ..alignments.pairwise._align import Pair
from ..sequences._record import Record
from ._seeds import FIRST, LENGTH, SECOND, TooManyMatchesError, WordIndex

_MAX_BY_CHANCE = 400  # matches that two random sequences may be expected to have
_LONGEST_WORD = 1000  # letters; if even such words match too often, nothing is drawn


class Matches(NamedTuple):
    """The exact matches of two sequences."""

    lines: Int64s  # (matches, 2, 2): the start and the end of each, as a position in each sequence
    shortest: int  # the minimum length of a match that was looked for


def find_matches(first: Record, second: Record, strands: Collection[Strand]) -> Matches:
    """Find every exact match that is long enough for chance matches not to cloud the plot."""
    scoring = scoring_for([first, second], ScoreSettings(EDIT), ignore, both_strands=True)
    # Two random letters agree once in `odds` times. It is under 20 for amino acids, which are not
    # equally common. So m by n letters share about m * n / odds^word words by chance.
    odds = 16 if scoring.is_protein else 4
    word = max(2, math.ceil(math.log(len(first) * len(second) / _MAX_BY_CHANCE, odds)))
    pairs = [Pair(first, second, scoring, strand) for strand in strands]
    # An ambiguous letter ends a match, even with itself.
    table = np.where(np.diag(scoring.is_unambiguous), 1, -1)
    while True:
        index = WordIndex(pairs[0].first, scoring.is_unambiguous, word)
        try:
            by_strand = [
                index.segments(pair.second, table, x_drop=0, min_score=0) for pair in pairs
            ]
            break
        except TooManyMatchesError:
            word *= 2
            if word > _LONGEST_WORD:
                return Matches(np.zeros((0, 2, 2), np.int64), max(len(first), len(second)) + 1)

    lines = []
    for pair, segments in zip(pairs, by_strand, strict=True):
        starts = segments[:, [FIRST, SECOND]]
        points = np.stack([starts, starts + segments[:, [LENGTH]]], axis=1)
        if pair.strand != "+":
            points[..., 1] = len(second) - points[..., 1]
        lines.append(points)
    return Matches(np.concatenate(lines), word)
