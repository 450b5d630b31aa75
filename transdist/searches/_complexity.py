"""Which seeds owe their score to an uneven composition, as in a stretch of little but A and T.

Two such stretches agree at far more than a quarter of their bases by chance. So a seed is judged
by its own composition, in the spirit of BLAST's composition-based statistics (Schäffer et al.
2001): its score is multiplied by the lambda of that composition, over the lambda of an even one.

Between two such sequences, an extension with gaps gains by chance alone, and would run on to their
ends. So it is made with scores from which that gain has been taken.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._core.arrays import Codes, Flags, Floats, Int32s, Int64s
from ..alignments._scoring import Scoring, mean_match_and_mismatch
from ._seeds import FIRST, LENGTH, SCORE

# A seed's composition counts as even while two of its bases are alike with at most this chance. The
# chance is 0.25 at 50% A and T, and 0.3 at 72%.
_EVEN_UP_TO = 0.3
_MARGIN = 1.5  # multiplies the penalty, since some stretches are far more uneven than the whole


class Complexity:
    """A judge of the composition of one query's seeds."""

    def __init__(self, query: Codes, scoring: Scoring) -> None:
        self._query = query
        self._scoring = scoring

    def is_too_low(self, seeds: Int64s, min_score: int) -> Flags:
        """Say of each seed whether it falls short of `min_score` once its composition counts."""
        starts = seeds[:, FIRST]
        ends = starts + seeds[:, LENGTH]
        counts = (self._counts_before[ends] - self._counts_before[starts]).astype(float)
        bases = counts.sum(axis=1)
        # The chance that two different bases of a seed are alike.
        alike = (counts * (counts - 1)).sum(axis=1) / np.maximum(bases * (bases - 1), 1)
        discount = self._lambdas(alike) / self._lambdas(np.array([0.25]))
        is_low: Flags = (alike > _EVEN_UP_TO) & (discount * seeds[:, SCORE] < min_score)
        return is_low

    def stricter_scoring(self, subject: Codes) -> Scoring:
        """Return the scoring with a penalty taken off the score of every pair of letters.

        The penalty is in proportion to what a random pair from the query and the subject scores
        above a random pair from an even composition.
        """
        scoring = self._scoring
        table = scoring.table
        in_query = np.bincount(self._query, minlength=len(table)) / len(self._query)
        in_subject = np.bincount(subject, minlength=len(table)) / len(subject)
        even = scoring.is_unambiguous / scoring.is_unambiguous.sum()
        gain = in_query @ table @ in_subject - even @ table @ even
        # In hundredths of the best score, so that the scores still scale to small integers.
        penalty = round(_MARGIN * max(0.0, float(gain)) / table.max(), 2) * table.max()
        return replace(scoring, table=table - penalty)

    @cached_property
    def _counts_before(self) -> Int32s:
        """How many of each base come before each place of the query, as [place, base]."""
        is_base = self._query[:, np.newaxis] == np.flatnonzero(self._scoring.is_unambiguous)
        return np.pad(is_base.cumsum(axis=0, dtype=np.int32), ((1, 0), (0, 0)))

    def _lambdas(self, alike: Floats) -> Floats:
        """Return lambda for each chance p that two bases are alike.

        It solves p exp(lambda match) + (1 - p) exp(lambda mismatch) = 1. That is simple to solve
        for p, so p is tabulated for a range of lambdas. Where chance alone gains, lambda is next to
        nothing.
        """
        bases = self._scoring.is_unambiguous
        match, mismatch = mean_match_and_mismatch(self._scoring.table[np.ix_(bases, bases)])
        if not mismatch < 0 < match:
            return np.ones(len(alike))
        tabulated = np.linspace(2, 1e-4, 200) / match  # falling, so that p rises
        gain = np.exp(tabulated * match)
        loss = np.exp(tabulated * mismatch)
        lambdas: Floats = np.interp(alike, (1 - loss) / (gain - loss), tabulated)
        return lambdas
