"""The alignment of a read with a consensus or with another read, and whether it joins them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Flags, Int64s
from ..alignments._identity import DIFFERENT, SAME, UNKNOWN, kinds_of_columns
from ..alignments._scoring import Scoring
from ..alignments.pairwise._paths import best_path
from ..alignments.pairwise._problem import AlignmentPath, problem_for
from ..alignments.pairwise._rows import ONLY_FIRST, ONLY_SECOND
from ._repeats import MIN_DISTINCTIVE_BASES, REPEAT_CONTEXT, distinctive_bases
from ._settings import AssemblySettings
from ._trimming import error_rates

_LETTERS = "ACGTRYSWKMBDHVN"
_SCORES = {SAME: 2, DIFFERENT: -4, UNKNOWN: 0}
_GAP_OPEN = 6
_GAP_EXTEND = 3
_MIN_SCORE = 30  # that of 15 matching bases
_ERROR_ALLOWANCE = 2  # this many times the errors that the qualities predict are forgiven
_FEW_CONFLICTS = 2  # so few never keep two reads apart, however short their overlap


class Overlap(NamedTuple):
    """An alignment of two sequences.

    The three arrays have an entry for each column. `in_first` and `in_second` have the index of
    that sequence's letter or, at a gap, of its letter before the gap. `kinds` has SAME, DIFFERENT
    or UNKNOWN.
    """

    first: str
    second: str
    path: AlignmentPath
    in_first: Int64s
    in_second: Int64s
    kinds: Codes

    @classmethod
    def of(cls, first: str, second: str, mode: str = "overlap") -> "Overlap":
        """Align two sequences, by default with their overhanging ends free."""
        scoring = _scoring()
        path = best_path(problem_for(scoring.encode(first), scoring.encode(second), scoring, mode))
        letters_used = path.cells()[1:].T  # [sequence, column], up to and with that column
        in_first, in_second = np.maximum(letters_used - 1, 0)
        first_row = np.where(path.steps == ONLY_SECOND, ord("-"), _bytes(first)[in_first])
        second_row = np.where(path.steps == ONLY_FIRST, ord("-"), _bytes(second)[in_second])
        kinds = kinds_of_columns(first_row, second_row, is_protein=False)
        return cls(first, second, path, in_first, in_second, kinds)

    @property
    def differences(self) -> int:
        return int(np.count_nonzero(self.kinds == DIFFERENT))

    @property
    def compared(self) -> int:
        """The number of columns whose letters are known to agree or to differ."""
        return int(np.count_nonzero(self.kinds != UNKNOWN))

    def is_beyond_chance(self, settings: AssemblySettings) -> bool:
        """Say whether it is long and good enough, and more than a repeat."""
        least_score = min(_MIN_SCORE, _SCORES[SAME] * settings.min_overlap)
        if self.path.score < least_score or len(self.kinds) < settings.min_overlap:
            return False
        return self.count_distinctive(self.kinds == SAME) >= min(
            MIN_DISTINCTIVE_BASES, settings.min_overlap
        )

    def agrees(
        self, first_qualities: Int64s, second_qualities: Int64s, settings: AssemblySettings
    ) -> bool:
        """Say whether the differences are few, or explained by the qualities of the letters."""
        first_errors = error_rates(first_qualities[self.in_first])
        second_errors = error_rates(second_qualities[self.in_second])
        expected_errors = (first_errors + second_errors)[self.kinds != UNKNOWN].sum()
        unexplained = self.differences - _ERROR_ALLOWANCE * expected_errors
        allowed = max(_FEW_CONFLICTS, settings.max_conflicts / 100 * self.compared)
        return bool(unexplained <= allowed)

    def count_distinctive(self, columns: Flags) -> int:
        """Count the flagged columns that lie outside tandem repeats, in the sequence with fewer."""
        return min(
            _count_distinctive(self.first, self.in_first[columns]),
            _count_distinctive(self.second, self.in_second[columns]),
        )


def _count_distinctive(letters: str, places: Int64s) -> int:
    """Count the letters at these ascending places that lie outside repeats."""
    if not len(places):
        return 0
    start = max(0, places[0] - REPEAT_CONTEXT)
    around = letters[start : places[-1] + REPEAT_CONTEXT]
    is_counted = np.zeros(len(around), bool)
    is_counted[places - start] = True
    return distinctive_bases(around, is_counted)


@cache
def _scoring() -> Scoring:
    """Return the scores of all pairs of bases and ambiguity codes."""
    letters = _bytes(_LETTERS)
    code_of = np.zeros(256, np.uint8)
    code_of[letters] = range(len(letters))
    kinds = kinds_of_columns(letters[:, np.newaxis], letters, is_protein=False)
    table = np.vectorize(_SCORES.get)(kinds).astype(float)
    return Scoring("", _LETTERS, code_of, table, gap_open=_GAP_OPEN, gap_extend=_GAP_EXTEND)


def _bytes(letters: str) -> Codes:
    return np.frombuffer(letters.encode(), np.uint8)
