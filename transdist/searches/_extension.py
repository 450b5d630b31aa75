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
from ..alignments._scoring import ScaledScores, Scoring
from ..alignments.pairwise import _rows
from ..alignments.pairwise._grid import AlignmentGrid, score_type
from ..alignments.pairwise._paths import best_path, score_of
from ..alignments.pairwise._problem import AlignmentPath, Problem
from ..alignments.pairwise._rows import (
    ANYWHERE,
    BOTH,
    FillRules,
    Moves,
    Scores,
    fill_rows,
    start_rows,
    trace_back,
)

WINDOW = 2_000  # letters of each sequence that the kernel can extend over
_OUTGROWN = -1  # the kernel's answer if an extension reaches the end of the window


class Extender:
    """One thread's working arrays, with which it extends seeds.

    `x_drop` is a scaled score, and `reach` is how many diagonals a path may move by. `check_stop`
    is called now and then in a long extension, and may raise to stop it.
    """

    def __init__(
        self, scoring: Scoring, word: int, x_drop: int, reach: int, check_stop: Callable[[], None]
    ) -> None:
        self.scoring = scoring
        self._word = word
        self._x_drop = x_drop
        self._band = (-reach, reach)
        self._check_stop = check_stop

        scaled = scoring.scaled
        dtype = _window_score_type(scaled, x_drop)
        unreachable = int(np.iinfo(dtype).min // 4)  # minus infinity, with room to subtract from it
        self._costs = (
            scaled.gap_open,
            scaled.gap_extend,
            unreachable,
            reach,
            x_drop,
            scaled.max_gain,
        )
        self._scores = aligned_zeros(_rows.score_array_shape(len(scaled.table), WINDOW), dtype)
        self._moves = np.empty((WINDOW + 1, WINDOW // LANES + 1, _rows.KINDS_OF_MOVE), np.uint16)
        self._lefts = np.zeros(WINDOW + 1, np.int32)
        self._state = np.zeros(_rows.STATE_SIZE, np.int64)
        self._no_patches = np.zeros((0, 3), np.int64)
        self._steps = np.empty(2 * WINDOW, np.uint8)

    def extended(self, first: Codes, second: Codes, i: int, j: int, length: int) -> AlignmentPath:
        """Return the path that grows from the seed of this length that starts in cell (i, j).

        It grows both ways from within the seed's best word, since its ends may be off the best
        path.
        """
        scaled = self.scoring.scaled
        middle = _best_word(first, second, i, j, length, self._word, scaled.table) + self._word // 2
        i += middle
        j += middle
        before, (rows, columns), score_before = self._one_way(first[:i][::-1], second[:j][::-1])
        after, _, score_after = self._one_way(first[i:], second[j:])
        steps = np.concatenate([before[::-1], after])
        path = AlignmentPath(
            scaled.real_score(score_before + score_after), (i - rows, j - columns), steps
        )
        # If both halves start with the same kind of gap, they have paid twice for opening it.
        if len(before) and len(after) and before[0] == after[0] != BOTH:
            return path._replace(score=score_of(path, Problem(first, second, self.scoring)))
        return path

    def _one_way(self, first: Codes, second: Codes) -> tuple[Codes, tuple[int, int], int]:
        """Extend from the start of both sequences. Return the steps, last cell and scaled score."""
        first_step, score, rows, columns = _extend_in_window(
            np.ascontiguousarray(first[:WINDOW]),
            np.ascontiguousarray(second[:WINDOW]),
            self.scoring.scaled.table,
            self._costs,
            self._scores,
            self._moves,
            self._lefts,
            self._no_patches,
            self._state,
            self._steps,
        )
        if first_step != _OUTGROWN:
            return self._steps[first_step:].copy(), (rows, columns), score
        path = self._beyond_window(first, second)
        return path.steps, path.end, round(path.score * self.scoring.scaled.scale)

    def _beyond_window(self, first: Codes, second: Codes) -> AlignmentPath:
        """Extend in ever larger windows, until the extension ends within one.

        The X-drop finds the end and the diagonals, and the path is then traced within those.
        """
        window = WINDOW
        while True:
            window *= 4
            problem = Problem(
                first[:window].copy(),
                second[:window].copy(),
                self.scoring,
                ends=ANYWHERE,
                band=self._band,
                check_stop=self._check_stop,
            )
            grid = AlignmentGrid(problem, x_drop=self._x_drop).fill()
            low, high = grid.diagonals_used()
            ends_within = grid.row + max(0, high) < window
            if ends_within or window >= max(len(first), len(second)):
                _, end = grid.end()
                return best_path(replace(problem, band=(low, high)).part((0, 0), end))


def _window_score_type(scaled: ScaledScores, x_drop: int) -> type[np.signedinteger]:
    """Return the integer type for the scores of a window.

    16 bits take half the time of 32, and are enough for the usual scores.
    """
    # In 16 bits, -8,192 stands for an unreachable cell. Every score must stay above that, and at
    # least 8,192 short of overflowing.
    quarter = -np.iinfo(np.int16).min // 4
    highest = WINDOW * scaled.max_gain
    deepest = x_drop + 4 * LANES * scaled.largest  # with the lanes that run past a row's end
    if highest < 3 * quarter and deepest < quarter:
        return np.int16
    return score_type((2 * WINDOW + 4 * LANES) * scaled.largest + x_drop)


@kernel
def _best_word(
    first: Codes, second: Codes, i: int, j: int, length: int, word: int, table: Int64s
) -> int:
    """Return where in a seed the word with the highest score starts."""
    score = 0
    best = 0
    start = 0
    for last in range(length):
        score += table[first[i + last], second[j + last]]
        if last >= word:
            score -= table[first[i + last - word], second[j + last - word]]
        if last == word - 1 or (last >= word and score > best):
            best = score
            start = last + 1 - word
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
    """Extend from the start of both sequences under the X-drop, and write the path into `steps`.

    Returns the index in `steps` where the path starts, its score, and the row and the column of its
    last cell. The index is _OUTGROWN if the window was too small. The other arrays are working
    space, as `fill_rows` describes them.
    """
    gap_open, gap_extend, unreachable, reach, x_drop, max_gain = costs
    rules = FillRules(
        gap_open=gap_open,
        gap_extend=gap_extend,
        unreachable=unreachable,
        starts=0,
        ends=ANYWHERE,
        columns=len(second),
        low=-reach,
        high=reach,
        x_drop=x_drop,
        max_gain=max_gain,
    )
    best = scores[-2]
    down = scores[-1]
    start_rows(second, table, rules, gap_before=False, scores=scores, state=state)
    fill_rows(first, scores, no_patches, rules, best, down, moves, lefts, state, len(first))
    if state[_rows.ROW] + max(0, state[_rows.HIGHEST_DIAGONAL]) >= WINDOW:
        return _OUTGROWN, 0, 0, 0
    rows = state[_rows.END_ROW]
    columns = state[_rows.END_COLUMN]
    _, _, first_step = trace_back(moves, lefts, rules, rows, columns, BOTH, steps)
    return first_step, state[_rows.SCORE], rows, columns
