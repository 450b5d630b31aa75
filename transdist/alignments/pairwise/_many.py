"""The scores of one sequence with many others, one of them in each lane of a vector."""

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
from .._scoring import Scoring, Units
from ._grid import score_type
from ._paths import best_score, check_size
from ._problem import free_ends, problem_for
from ._rows import ANYWHERE, FREE_FIRST, FREE_SECOND, Scores

_FEW = 2  # so many are quicker one by one
_BLOCK, _STRIP = 16, 256  # columns and rows
# What a column of a block carries from strip to strip; then its score with each letter.
_DIAGONAL, _FROM_ABOVE, _HIGHEST, _LAST, _PAIRS = range(5)


class _Rules(NamedTuple):
    gap_open: int
    gap_extend: int
    free: int
    zero: int
    floor: int
    ceiling: int


def many_scores(
    first: Codes,
    others: Sequence[Codes],
    scoring: Scoring,
    mode: str,
    threads: int,
    progress: Progress,
) -> list[float]:
    check_size(problem_for(first, max(others, key=len, default=first[:0]), scoring, mode))
    by_ends: dict[int, list[int]] = {}
    for index in sorted(range(len(others)), key=lambda index: len(others[index])):
        by_ends.setdefault(free_ends(mode, len(first), len(others[index])), []).append(index)
    size = 1 if scoring.gap_cost else WIDE_LANES
    batches = [
        group[start : start + size]
        for group in by_ends.values()
        for start in range(0, len(group), size)
    ]

    def work(batch: list[int]) -> dict[int, float]:
        found = _batch_scores(first, [others[index] for index in batch], scoring, mode)
        return dict(zip(batch, found, strict=True))

    scores: dict[int, float] = {}
    with closing(results_as_finished(work, batches, threads)) as results:
        for result in results:
            scores |= result
            progress(Stage.SCORING, len(scores), len(others))
    return [scores[index] for index in range(len(others))]


def _batch_scores(first: Codes, seconds: list[Codes], scoring: Scoring, mode: str) -> list[float]:
    """In the narrowest lanes that provably hold the scores, or prove to have held them."""
    units, free = scoring.units, free_ends(mode, len(first), len(seconds[0]))
    longest = len(seconds[-1])
    most_gained = max(0, int(units.table.max())) * min(len(first), longest)
    most_lost = 0 if free & ANYWHERE else units.gap_extend * (len(first) + longest)
    reach = max(most_gained, most_lost) + 4 * units.largest
    widths: list[type[np.signedinteger]] = [
        dtype
        for dtype in (np.int8, np.int16)
        if (2 * units.largest if free & ANYWHERE else reach) < np.iinfo(dtype).max
    ]
    scores: dict[int, float] = {}
    for dtype in [*widths, score_type(2 * reach)]:
        waiting = [lane for lane in range(len(seconds)) if lane not in scores]
        if len(waiting) <= _FEW:
            break
        found = _run(first, [seconds[lane] for lane in waiting], units, free, dtype)
        scores |= {waiting[place]: units.real(score) for place, score in found.items()}
    return [
        scores[lane] if lane in scores else best_score(problem_for(first, second, scoring, mode))
        for lane, second in enumerate(seconds)
    ]


def _run(
    first: Codes, seconds: list[Codes], units: Units, free: int, dtype: type[np.signedinteger]
) -> dict[int, int]:
    """The scores that stayed below the lanes' ceiling.

    A local score counts from the lanes' floor. One that is too high for them stops at the ceiling,
    and the highest is kept, so it cannot go unseen.
    """
    lengths = np.array([len(second) for second in seconds])
    residues = np.zeros((lengths[-1] + lengths[-1] % 2, WIDE_LANES), np.uint8)
    for lane, second in enumerate(seconds):
        residues[: len(second), lane] = second
    floor, ceiling = floor_of(np.iinfo(dtype).bits), np.iinfo(dtype).max
    zero = floor if free & ANYWHERE else 0
    column = aligned_zeros((len(first), 2, WIDE_LANES), dtype)
    column += zero
    if not free & (FREE_FIRST | ANYWHERE):
        border = units.gap_open + units.gap_extend * np.arange(len(first), dtype=dtype)
        column -= border[:, None, None]
    if not free & ANYWHERE:
        column[:, 1] -= units.gap_open
    block = aligned_zeros((_BLOCK, _PAIRS + len(units.table), WIDE_LANES), dtype)
    scores = np.full(len(seconds), ceiling)
    rules = _Rules(units.gap_open, units.gap_extend, free, zero, floor, ceiling)
    _fill_columns(first, residues, lengths, units.table, rules, column, block, scores)
    return {lane: score - zero for lane, score in enumerate(scores.tolist()) if score < ceiling}


@kernel
def _fill_columns(
    first: Codes,
    residues: Codes,
    lengths: Int64s,
    table: Int64s,
    rules: _Rules,
    column: Scores,
    block: Scores,
    scores: Int64s,
) -> None:
    """The recurrence of `_rows.py`, by columns. `lengths` are in rising order.

    `column[i]` holds row i + 1 of the latest column, and the same with a gap to the right. A
    block of columns goes through it a strip at a time, which stays in the fastest cache.
    """
    gap_open, gap_extend, free, top, floor, ceiling = rules
    bottom = load_wide(column, (len(first) - 1, 0, 0))
    record = bottom if free & FREE_SECOND else lanes_like(bottom, floor)
    finished = too_high = 0
    for start in range(0, len(residues), len(block)):
        width = min(len(block), len(residues) - start)
        for j in range(width):
            for letter in range(len(table)):
                for lane in range(WIDE_LANES):
                    block[j, _PAIRS + letter, lane] = table[letter, residues[start + j, lane]]
            store(block, (j, _DIAGONAL, 0), lanes_like(bottom, top))
            if not free & (FREE_SECOND | ANYWHERE):
                top = -gap_open - gap_extend * (start + j)
            store(block, (j, _HIGHEST, 0), lanes_like(bottom, top))
            store(block, (j, _FROM_ABOVE, 0), floored_sum(lanes_like(bottom, top), -gap_open))

        for row in range(0, len(first), _STRIP):
            for j in range(0, width, 2):
                _fill_strip(first, row, min(row + _STRIP, len(first)), rules, column, block, j)

        for j in range(width):
            bottom, highest = load_wide(block, (j, _LAST, 0)), load_wide(block, (j, _HIGHEST, 0))
            record = maximum(record, highest if free & ANYWHERE else bottom)
            result = record if free & (FREE_SECOND | ANYWHERE) else bottom
            store(block, (j, _LAST, 0), maximum(result, highest) if free & FREE_FIRST else result)
            while finished < len(lengths) and lengths[finished] == start + j + 1:
                scores[finished] = block[j, _LAST, finished]
                finished += 1
        while too_high < len(lengths) and block[width - 1, _LAST, too_high] >= ceiling:
            too_high += 1
        if too_high == len(lengths):
            return


@helper
def _fill_strip(
    first: Codes, start: int, stop: int, rules: _Rules, column: Scores, block: Scores, j: int
) -> None:
    """Columns j and j + 1, so that one has work while the other waits for its last row."""
    this, following = _take_up(block, j), _take_up(block, j + 1)
    for i in range(unsigned(start), unsigned(stop)):
        left = load_wide(column, (i, 0, 0)), load_wide(column, (i, 1, 0))
        this, left = _cell(this, left, load_wide(block, (j, _PAIRS + first[i], 0)), rules)
        following, left = _cell(
            following, left, load_wide(block, (j + 1, _PAIRS + first[i], 0)), rules
        )
        store(column, (i, 0, 0), left[0])
        store(column, (i, 1, 0), left[1])
    _put_down(block, j, this)
    _put_down(block, j + 1, following)


@helper
def _cell(carried: Any, left: Any, pairs: Any, rules: _Rules) -> tuple[Any, Any]:
    """What it hands down its column, and to the right."""
    (diagonal, from_above, highest, _), (beside, from_left) = carried, left
    score = maximum(maximum(floored_sum(diagonal, pairs), from_left), from_above)
    opened = floored_sum(score, -rules.gap_open)
    down = maximum(floored_sum(from_above, -rules.gap_extend), opened)
    across = maximum(floored_sum(from_left, -rules.gap_extend), opened)
    return (beside, down, maximum(highest, score), score), (score, across)


@helper
def _take_up(block: Scores, j: int) -> Any:
    highest = load_wide(block, (j, _HIGHEST, 0))
    return (
        load_wide(block, (j, _DIAGONAL, 0)),
        load_wide(block, (j, _FROM_ABOVE, 0)),
        highest,
        highest,
    )


@helper
def _put_down(block: Scores, j: int, carried: Any) -> None:
    for kind in range(_PAIRS):
        store(block, (j, kind, 0), carried[kind])
