"""The scores of one sequence with many others, without the alignments.

A batch of the others is scored at once, each in one lane of a SIMD vector. The grid is filled in
blocks of columns, and each block in strips of rows, so that the work stays in the fastest cache.
"""

from collections.abc import Sequence
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Codes, Int64s
from ..._core.errors import Progress
from ..._core.jit import helper, kernel, unsigned
from ..._core.lanes import (
    WIDE_LANES,
    aligned_zeros,
    floor_of,
    floored_sum,
    lanes_like,
    load_wide,
    maximum,
    store,
)
from ..._core.parallel import results_as_finished
from ..._core.stages import Stage
from .._scoring import ScaledScores, Scoring
from ._grid import score_type
from ._paths import best_score, check_size
from ._problem import free_ends, problem_for
from ._rows import ANYWHERE, FREE_FIRST, FREE_SECOND, Scores

_FEW = 2  # up to this many sequences are quicker one by one than in lanes
_BLOCK_COLUMNS = 16
_STRIP_ROWS = 256

# The fields of a block's column. The first four are what it carries from strip to strip.
_DIAGONAL = 0  # the score above and to the left of the next cell
_FROM_ABOVE = 1  # the score of the next cell if a gap from above reaches it
_HIGHEST = 2  # the column's highest score so far
_LAST = 3  # the score of its latest cell
_PAIRS = 4  # from here on, the column's score with each letter


class _BatchRules(NamedTuple):
    """What stays the same while the lanes are filled. Scores and costs are scaled to integers."""

    gap_open: int
    gap_extend: int
    free: int  # where paths may start and end, as from `free_ends`
    zero: int  # the value in a lane that stands for a score of 0
    floor: int  # the lowest value of a lane
    ceiling: int  # and the highest


def many_scores(
    first: Codes,
    others: Sequence[Codes],
    scoring: Scoring,
    mode: str,
    threads: int,
    progress: Progress,
) -> list[float]:
    """Return the best score of `first` with each of the others, in their order."""
    longest = max(others, key=len, default=first[:0])
    check_size(problem_for(first, longest, scoring, mode))
    batches = _batches(len(first), others, mode, size=1 if scoring.gap_cost else WIDE_LANES)

    def score_batch(batch: list[int]) -> dict[int, float]:
        batch_scores = _batch_scores(first, [others[index] for index in batch], scoring, mode)
        return dict(zip(batch, batch_scores, strict=True))

    scores: dict[int, float] = {}
    with closing(results_as_finished(score_batch, batches, threads)) as results:
        for result in results:
            scores |= result
            progress(Stage.SCORING, len(scores), len(others))
    return [scores[index] for index in range(len(others))]


def _batches(first_length: int, others: Sequence[Codes], mode: str, size: int) -> list[list[int]]:
    """Group the indices of the others into batches of rising length and the same free ends."""
    by_free_ends: dict[int, list[int]] = {}
    for index in sorted(range(len(others)), key=lambda index: len(others[index])):
        free = free_ends(mode, first_length, len(others[index]))
        by_free_ends.setdefault(free, []).append(index)
    return [
        group[start : start + size]
        for group in by_free_ends.values()
        for start in range(0, len(group), size)
    ]


def _batch_scores(first: Codes, seconds: list[Codes], scoring: Scoring, mode: str) -> list[float]:
    """Return the best score of `first` with each sequence of a batch.

    Narrow integers are quicker, so they are tried first. Any sequence whose score overflows them is
    scored again in wider ones.
    """
    scaled = scoring.scaled
    free = free_ends(mode, len(first), len(seconds[0]))
    scores: dict[int, float] = {}
    for dtype in _lane_types(len(first), len(seconds[-1]), scaled, free):
        waiting = [index for index in range(len(seconds)) if index not in scores]
        if len(waiting) <= _FEW:
            break
        by_lane = _scores_in_lanes(
            first, [seconds[index] for index in waiting], scaled, free, dtype
        )
        scores |= {waiting[lane]: scaled.real_score(score) for lane, score in by_lane.items()}
    for index, second in enumerate(seconds):
        if index not in scores:
            scores[index] = best_score(problem_for(first, second, scoring, mode))
    return [scores[index] for index in range(len(seconds))]


def _lane_types(
    rows: int, columns: int, scaled: ScaledScores, free: int
) -> list[type[np.signedinteger]]:
    """Return the integer types to try, from the narrowest to one that surely holds every score."""
    is_local = bool(free & ANYWHERE)
    most_gained = scaled.max_gain * min(rows, columns)
    most_lost = 0 if is_local else scaled.gap_extend * (rows + columns)
    largest_score = max(most_gained, most_lost) + 4 * scaled.largest
    # A local score that overflows is noticed and computed again, so it is worth trying any type
    # that holds the score of a single step.
    needed = 2 * scaled.largest if is_local else largest_score
    narrow = [dtype for dtype in (np.int8, np.int16) if needed < np.iinfo(dtype).max]
    return [*narrow, score_type(2 * largest_score)]


def _scores_in_lanes(
    first: Codes,
    seconds: list[Codes],
    scaled: ScaledScores,
    free: int,
    dtype: type[np.signedinteger],
) -> dict[int, int]:
    """Score each of `seconds` in a lane of this type. Return, by lane, those that did not overflow.

    A local score is never negative, so it counts from the lowest value of the type. Sums stop at
    the highest value, the ceiling, so a result that equals it has overflowed.
    """
    lengths = np.array([len(second) for second in seconds])
    even_length = lengths[-1] + lengths[-1] % 2  # columns are filled two at a time
    residues = np.zeros((even_length, WIDE_LANES), np.uint8)
    for lane, second in enumerate(seconds):
        residues[: len(second), lane] = second
    floor = floor_of(np.iinfo(dtype).bits)
    ceiling = np.iinfo(dtype).max
    zero = floor if free & ANYWHERE else 0

    # The grid's left border: for each row its score, and that score with a gap to the right.
    column = aligned_zeros((len(first), 2, WIDE_LANES), dtype)
    column += zero
    if not free & (FREE_FIRST | ANYWHERE):
        gap_costs = scaled.gap_open + scaled.gap_extend * np.arange(len(first), dtype=dtype)
        column -= gap_costs[:, None, None]
    if not free & ANYWHERE:
        column[:, 1] -= scaled.gap_open

    block = aligned_zeros((_BLOCK_COLUMNS, _PAIRS + len(scaled.table), WIDE_LANES), dtype)
    scores = np.full(len(seconds), ceiling)
    rules = _BatchRules(
        scaled.gap_open, scaled.gap_extend, free=free, zero=zero, floor=floor, ceiling=ceiling
    )
    _fill_columns(first, residues, lengths, scaled.table, rules, column, block, scores)
    return {lane: score - zero for lane, score in enumerate(scores.tolist()) if score < ceiling}


@kernel
def _fill_columns(
    first: Codes,
    residues: Codes,
    lengths: Int64s,
    table: Int64s,
    rules: _BatchRules,
    column: Scores,
    block: Scores,
    scores: Int64s,
) -> None:
    """Run the recurrence of `_rows.py` by columns, and write each lane's result into `scores`.

    - `residues[j, lane]` are the second sequences, whose `lengths` are in rising order.
    - `column[i, 0, lane]` is `best` in row i + 1 of the latest column. `column[i, 1, lane]` is
      `across` there.
    - `block[j, field, lane]` is working space for the columns of one block.
    """
    gap_open, gap_extend, free, zero, floor, ceiling = rules
    top = zero  # the score in row 0 of the latest column
    bottom = load_wide(column, (len(first) - 1, 0, 0))  # and that in its last row
    best_so_far = bottom if free & FREE_SECOND else lanes_like(bottom, floor)
    finished = 0  # lanes whose sequence has ended
    overflowed = 0  # leading lanes that have reached the ceiling
    for start in range(0, len(residues), len(block)):
        width = min(len(block), len(residues) - start)
        # Set up the block's scores of pairs, and its top border.
        for j in range(width):
            for letter in range(len(table)):
                for lane in range(WIDE_LANES):
                    block[j, _PAIRS + letter, lane] = table[letter, residues[start + j, lane]]
            store(block, (j, _DIAGONAL, 0), lanes_like(bottom, top))
            if not free & (FREE_SECOND | ANYWHERE):
                top = -gap_open - gap_extend * (start + j)
            store(block, (j, _HIGHEST, 0), lanes_like(bottom, top))
            store(block, (j, _FROM_ABOVE, 0), floored_sum(lanes_like(bottom, top), -gap_open))

        for row in range(0, len(first), _STRIP_ROWS):
            for j in range(0, width, 2):
                _fill_strip(first, row, min(row + _STRIP_ROWS, len(first)), rules, column, block, j)

        # Leave in _LAST the result of a sequence that ends with that column.
        for j in range(width):
            bottom = load_wide(block, (j, _LAST, 0))
            highest = load_wide(block, (j, _HIGHEST, 0))
            best_so_far = maximum(best_so_far, highest if free & ANYWHERE else bottom)
            result = best_so_far if free & (FREE_SECOND | ANYWHERE) else bottom
            store(block, (j, _LAST, 0), maximum(result, highest) if free & FREE_FIRST else result)
            while finished < len(lengths) and lengths[finished] == start + j + 1:
                scores[finished] = block[j, _LAST, finished]
                finished += 1
        while overflowed < len(lengths) and block[width - 1, _LAST, overflowed] >= ceiling:
            overflowed += 1
        if overflowed == len(lengths):
            return


@helper
def _fill_strip(
    first: Codes, start: int, stop: int, rules: _BatchRules, column: Scores, block: Scores, j: int
) -> None:
    """Fill the rows from `start` to `stop` of columns j and j + 1.

    Each cell has to wait for the one above it. With two columns, the processor can work on one
    while the other waits.
    """
    carried = _load_carried(block, j)
    next_carried = _load_carried(block, j + 1)
    for i in range(unsigned(start), unsigned(stop)):
        left = load_wide(column, (i, 0, 0)), load_wide(column, (i, 1, 0))
        pairs = load_wide(block, (j, _PAIRS + first[i], 0))
        carried, left = _fill_cell(carried, left, pairs, rules)
        next_pairs = load_wide(block, (j + 1, _PAIRS + first[i], 0))
        next_carried, left = _fill_cell(next_carried, left, next_pairs, rules)
        store(column, (i, 0, 0), left[0])
        store(column, (i, 1, 0), left[1])
    _store_carried(block, j, carried)
    _store_carried(block, j + 1, next_carried)


@helper
def _fill_cell(carried: Any, left: Any, pairs: Any, rules: _BatchRules) -> tuple[Any, Any]:
    """Fill one cell. Return `carried` for the cell below it, and `left` for the cell to its right.

    `carried` has the fields _DIAGONAL, _FROM_ABOVE, _HIGHEST and _LAST. `left` has `best` and
    `across` of the cell to the left. `pairs` is the score of the cell's two letters.
    """
    diagonal, from_above, highest, _ = carried
    beside, from_left = left
    score = maximum(maximum(floored_sum(diagonal, pairs), from_left), from_above)
    opened = floored_sum(score, -rules.gap_open)
    down = maximum(floored_sum(from_above, -rules.gap_extend), opened)
    across = maximum(floored_sum(from_left, -rules.gap_extend), opened)
    return (beside, down, maximum(highest, score), score), (score, across)


@helper
def _load_carried(block: Scores, j: int) -> Any:
    """Return the four carried fields of a column. The last is never read, so it is not loaded."""
    highest = load_wide(block, (j, _HIGHEST, 0))
    return (
        load_wide(block, (j, _DIAGONAL, 0)),
        load_wide(block, (j, _FROM_ABOVE, 0)),
        highest,
        highest,
    )


@helper
def _store_carried(block: Scores, j: int, carried: Any) -> None:
    for field in range(_PAIRS):
        store(block, (j, field, 0), carried[field])
