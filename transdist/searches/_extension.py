"""From a seed to an alignment with gaps: both ways, until the score has fallen by the X-drop.

Nearly every extension ends within some thousand letters. A kernel does those whole, on arrays that
are made once, since setting up an `AlignmentGrid` would take longer than filling it. Longer ones
take an `AlignmentGrid`, which traces a path of any length in little memory.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._core.arrays import Codes, Int32s, Int64s
from .._core.jit import kernel
from .._core.lanes import LANES, aligned_zeros
from ..alignments._scoring import Scoring
from ..alignments.pairwise import _rows
from ..alignments.pairwise._grid import AlignmentGrid, score_type
from ..alignments.pairwise._paths import best_path, score_of
from ..alignments.pairwise._problem import AlignmentPath, Problem
from ..alignments.pairwise._rows import (
    ANYWHERE,
    BOTH,
    Moves,
    Rules,
    Scores,
    fill_rows,
    start_rows,
    trace_back,
)

WINDOW = 2_000
_OUTGROWN = -1


class Extender:
    """One thread's working arrays. `reach` is how many diagonals a path may move by.

    `pulse` is called now and then in a long extension, and may raise to stop it.
    """

    def __init__(
        self, scoring: Scoring, word: int, x_drop: int, reach: int, pulse: Callable[[], None]
    ) -> None:
        self.scoring, self._pulse, units = scoring, pulse, scoring.units
        gain, unreachable = units.gain, np.iinfo(np.int16).min // 4
        # Half the width takes half the time, and the usual scores fit.
        is_narrow = WINDOW * gain < -3 * unreachable
        is_narrow &= x_drop + 4 * LANES * units.largest < -unreachable
        longest = (2 * WINDOW + 4 * LANES) * units.largest + x_drop
        dtype = np.int16 if is_narrow else score_type(longest)
        self._word, self._x_drop, self._band = word, x_drop, (-reach, reach)
        unreachable = int(np.iinfo(dtype).min // 4)
        self._costs = units.gap_open, units.gap_extend, unreachable, reach, x_drop, gain
        self._scores = aligned_zeros((len(units.table) + 2, (WINDOW // LANES + 3) * LANES), dtype)
        self._moves = np.empty((WINDOW + 1, WINDOW // LANES + 1, _rows.KINDS_OF_MOVE), np.uint16)
        self._lefts = np.zeros(WINDOW + 1, np.int32)
        self._state = np.zeros(_rows.HIGHEST + 1, np.int64)
        self._no_patches = np.zeros((0, 3), np.int64)
        self._steps = np.empty(2 * WINDOW, np.uint8)

    def extended(self, first: Codes, second: Codes, i: int, j: int, length: int) -> AlignmentPath:
        """Both ways from within the seed's best word, since its ends may be off the best path."""
        units = self.scoring.units
        middle = _best_word(first, second, i, j, length, self._word, units.table) + self._word // 2
        i, j = i + middle, j + middle
        before, (rows, columns), gained = self._one_way(first[:i][::-1], second[:j][::-1])
        after, _, more = self._one_way(first[i:], second[j:])
        steps = np.concatenate([before[::-1], after])
        path = AlignmentPath(units.real(gained + more), (i - rows, j - columns), steps)
        if len(before) and len(after) and before[0] == after[0] != BOTH:  # it is one gap, not two
            return path._replace(score=score_of(path, Problem(first, second, self.scoring)))
        return path

    def _one_way(self, first: Codes, second: Codes) -> tuple[Codes, tuple[int, int], int]:
        """The steps, the cell that they lead to, and their score in units."""
        near = np.ascontiguousarray(first[:WINDOW]), np.ascontiguousarray(second[:WINDOW])
        place, score, rows, columns = _extend_in_window(
            near[0], near[1], self.scoring.units.table, self._costs, self._scores, self._moves,
            self._lefts, self._no_patches, self._state, self._steps,
        )  # fmt: skip
        if place != _OUTGROWN:
            return self._steps[place:].copy(), (rows, columns), score
        path = self._beyond_window(first, second)
        return path.steps, path.end, round(path.score * self.scoring.units.scale)

    def _beyond_window(self, first: Codes, second: Codes) -> AlignmentPath:
        """The X-drop finds the end and the diagonals; the path is traced within those."""
        window = WINDOW
        while True:
            window *= 4
            cut = first[:window].copy(), second[:window].copy()
            problem = Problem(*cut, self.scoring, ends=ANYWHERE, band=self._band, pulse=self._pulse)
            grid = AlignmentGrid(problem, x_drop=self._x_drop).fill()
            low, high = grid.diagonals_used()
            if grid.row + max(0, high) < window or window >= max(len(first), len(second)):
                return best_path(replace(problem, band=(low, high)).part((0, 0), grid.end()[1]))


@kernel
def _best_word(
    first: Codes, second: Codes, i: int, j: int, length: int, word: int, table: Int64s
) -> int:
    """Where in a seed the word with the highest score starts."""
    score = best = start = 0
    for last in range(length):
        score += table[first[i + last], second[j + last]]
        if last >= word:
            score -= table[first[i + last - word], second[j + last - word]]
        if last == word - 1 or (last >= word and score > best):
            best, start = score, last + 1 - word
    return start


@kernel
def _extend_in_window(
    first: Codes,
    second: Codes,
    table: Int64s,
    costs: tuple[int, int, int, int, int, int],
    scores: Scores,
    moves: Moves,
    lefts: Int32s,
    no_patches: Int64s,
    state: Int64s,
    steps: Codes,
) -> tuple[int, int, int, int]:
    """Returns where the path starts in `steps`, or _OUTGROWN; its score; and its last cell."""
    gap_open, gap_extend, unreachable, reach, x_drop, gain = costs
    rules = Rules(
        gap_open, gap_extend, unreachable, 0, ANYWHERE, len(second), -reach, reach, x_drop, gain
    )
    best, down = scores[-2], scores[-1]
    start_rows(second, table, rules, False, scores, state)
    fill_rows(first, scores, no_patches, rules, best, down, moves, lefts, state, len(first))
    if state[_rows.ROW] + max(0, state[_rows.HIGHEST]) >= WINDOW:
        return _OUTGROWN, 0, 0, 0
    rows, columns = state[_rows.END_ROW], state[_rows.END_COLUMN]
    place = trace_back(moves, lefts, rules, rows, columns, BOTH, steps)[2]
    return place, state[_rows.SCORE], rows, columns
