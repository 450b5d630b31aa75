"""The scores of one sequence with many others, one of them in each lane of a vector."""

from collections.abc import Sequence
from contextlib import closing

import numpy as np

from .._arrays import Codes, Int64s
from .._errors import Progress
from .._jit import kernel
from .._lanes import WIDE_LANES, aligned_zeros, lanes_like, load_wide, maximum, store
from .._parallel import results_as_finished
from ._grid import score_type
from ._paths import best_score, check_size
from ._problem import free_ends, problem_for
from ._rows import ANYWHERE, FREE_FIRST, FREE_SECOND, Scores
from ._scoring import Scoring, Units

_NARROW = np.iinfo(np.int16).max


def many_scores(
    first: Codes,
    others: Sequence[Codes],
    scoring: Scoring,
    mode: str,
    threads: int,
    progress: Progress,
) -> list[float]:
    for other in others:
        check_size(problem_for(first, other, scoring, mode))
    by_ends: dict[int, list[int]] = {}
    for index in sorted(range(len(others)), key=lambda index: len(others[index])):
        by_ends.setdefault(free_ends(mode, len(first), len(others[index])), []).append(index)
    size = 1 if scoring.gap_cost else WIDE_LANES
    batches = [
        (free, group[start : start + size])
        for free, group in by_ends.items()
        for start in range(0, len(group), size)
    ]

    def work(batch: tuple[int, list[int]]) -> dict[int, float]:
        free, members = batch
        seconds = [others[index] for index in members]
        if len(members) == 1:
            return {members[0]: best_score(problem_for(first, seconds[0], scoring, mode))}
        found = _batch_scores(first, seconds, scoring.units, free)
        return dict(zip(members, map(scoring.units.real, found.tolist()), strict=True))

    scores: dict[int, float] = {}
    with closing(results_as_finished(work, batches, threads)) as results:
        for result in results:
            scores |= result
            progress("Scoring", len(scores), len(others))
    return [scores[index] for index in range(len(others))]


def _batch_scores(first: Codes, seconds: list[Codes], units: Units, free: int) -> Int64s:
    """In 16 bits where they provably do, or prove to have done; otherwise in 32 or 64."""
    longest = len(seconds[-1])
    most_gained = max(0, int(units.table.max())) * min(len(first), longest)
    most_lost = 0 if free & ANYWHERE else units.gap_extend * (len(first) + longest)
    room = _NARROW - 4 * units.largest
    if most_lost < room and (free & ANYWHERE or most_gained < room):
        scores = _run(first, seconds, units, free, np.int16)
        # A local score rises a step at a time and the highest is kept, so none can wrap unseen.
        if scores.max() < room:
            return scores
    return _run(
        first, seconds, units, free, score_type(most_gained + most_lost + 4 * units.largest)
    )


def _run(
    first: Codes, seconds: list[Codes], units: Units, free: int, dtype: type[np.signedinteger]
) -> Int64s:
    lengths = np.array([len(second) for second in seconds])
    letters = np.zeros((lengths[-1], WIDE_LANES), np.uint8)
    for lane, second in enumerate(seconds):
        letters[: len(second), lane] = second
    column = aligned_zeros((len(first), 2, WIDE_LANES), dtype)
    if not free & (FREE_FIRST | ANYWHERE):
        column -= (units.gap_open + units.gap_extend * np.arange(len(first), dtype=dtype))[
            :, None, None
        ]
    column[:, 1] -= units.gap_open
    floor = 0 if free & ANYWHERE else np.iinfo(dtype).min + units.largest
    pairs = aligned_zeros((len(units.table) + 1, WIDE_LANES), dtype)
    scores = np.zeros(len(seconds), np.int64)
    gaps = units.gap_open, units.gap_extend
    _fill_columns(first, letters, lengths, units.table, *gaps, free, floor, column, pairs, scores)
    return scores


@kernel
def _fill_columns(
    first: Codes,
    letters: Codes,
    lengths: Int64s,
    table: Int64s,
    gap_open: int,
    gap_extend: int,
    free: int,
    floor: int,
    column: Scores,
    pairs: Scores,
    scores: Int64s,
) -> None:
    """The recurrence of `_rows.py`, a column at a time. `lengths` are in rising order.

    `column[i]` holds row i + 1 of the latest column, and the same with a gap to the right.
    """
    bottom = load_wide(column, (len(first) - 1, 0, 0))
    lowest = lanes_like(bottom, floor)
    record = bottom if free & FREE_SECOND else lowest
    top, finished = 0, 0
    for j in range(len(letters)):
        for letter in range(len(table)):
            for lane in range(WIDE_LANES):
                pairs[letter, lane] = table[letter, letters[j, lane]]
        diagonal = lanes_like(bottom, top)
        if not free & (FREE_SECOND | ANYWHERE):
            top = -gap_open - gap_extend * j
        highest = lanes_like(bottom, top)
        from_above = highest - gap_open
        for i in range(len(first)):
            from_left = load_wide(column, (i, 1, 0))
            by_pair = diagonal + load_wide(pairs, (first[i], 0))
            diagonal = load_wide(column, (i, 0, 0))
            score = maximum(maximum(maximum(by_pair, from_left), lowest), from_above)
            opened = score - gap_open
            store(column, (i, 0, 0), score)
            store(column, (i, 1, 0), maximum(from_left - gap_extend, opened))
            from_above = maximum(from_above - gap_extend, opened)
            highest = maximum(highest, score)

        bottom = load_wide(column, (len(first) - 1, 0, 0))
        record = maximum(record, highest if free & ANYWHERE else bottom)
        result = record if free & (FREE_SECOND | ANYWHERE) else bottom
        store(pairs, (len(table), 0), maximum(result, highest) if free & FREE_FIRST else result)
        while finished < len(lengths) and lengths[finished] == j + 1:
            scores[finished] = pairs[len(table), finished]
            finished += 1
