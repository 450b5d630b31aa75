"""Where the factors may be cut into copies, and how many copies that makes.

A copy is a start and an end on one factor. It is exact if both are in one run, else mutated.
"""

from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags, Int64s
from ..factors._maximal import FEWER_ERRORS, TooManyFactorsError
from ..factors._rules import NO_ERRORS, FactorRules
from ..factors._runs import Factors, concatenated_ranges, factor_spans, is_last_of_factor
from ..factors._table import END, START

# The two kinds of copy.
EXACT = 0
MUTATED = 1

# The two bounds of a half-open range of starts.
FIRST = 0
STOP = 1

_MAX_POINTS = 2_000_000  # starts, or ends; a pair with more is refused


class Points(NamedTuple):
    """The places where copies can start, or end, in order of factor and then of position."""

    position: Int64s  # in the target
    run: Int64s
    # Whether `min_block` identical bases follow a start, or precede an end. A mutated copy needs
    # that at both its ends.
    has_block: Flags


@dataclass(frozen=True)
class Cuts:
    """The starts and the ends of all copies, and which of them go together.

    `partners[end, EXACT or MUTATED, FIRST or STOP]` bounds the range of the starts that are far
    enough before an end. For a mutated copy, only those of them count that have a block.
    """

    starts: Points
    ends: Points
    partners: Int64s

    def copies_by_start(self) -> Int64s:
        """Return how many copies begin at each start."""
        exact = self._ranges_over_each_start(EXACT)
        mutated = self._ranges_over_each_start(MUTATED)
        return exact + np.where(self.starts.has_block, mutated, 0)

    def copies_by_end(self) -> Int64s:
        """Return how many copies finish at each end."""
        blocks_before_start = np.append(0, np.cumsum(self.starts.has_block))
        exact = self.partners[:, EXACT]
        mutated = blocks_before_start[self.partners[:, MUTATED]]
        copies: Int64s = exact[:, STOP] - exact[:, FIRST] + mutated[:, STOP] - mutated[:, FIRST]
        return copies

    def latest_starts(self) -> Int64s:
        """Return for each end the position where its shortest copy starts, or -1 if it has none."""
        with_block = np.where(self.starts.has_block, np.arange(len(self.starts.position)), -1)
        last_block_before = np.maximum.accumulate(np.append(-1, with_block))
        latest_exact = self.partners[:, EXACT, STOP] - 1
        latest_mutated = last_block_before[self.partners[:, MUTATED, STOP]]
        latest = np.column_stack([latest_exact, latest_mutated])
        is_in_range = latest >= self.partners[:, :, FIRST]
        latest = np.where(is_in_range, latest, -1).max(axis=1)
        positions: Int64s = np.append(self.starts.position, -1)[latest]
        return positions

    def _ranges_over_each_start(self, copy_kind: int) -> Int64s:
        """Return for each start how many ends have it among their partners of this kind."""
        size = len(self.starts.position) + 1
        opened = np.bincount(self.partners[:, copy_kind, FIRST], minlength=size)
        closed = np.bincount(self.partners[:, copy_kind, STOP], minlength=size)
        return np.cumsum(opened - closed)[:-1]


def cuts_of(factors: Factors, rules: FactorRules, graph: str, target_length: int) -> Cuts:
    """List where the copies of a graph can start and end.

    In the full and valid graphs, that is at any base. In the compact graph, a copy ends with a run,
    and starts with one or where another copy can end.
    """
    run_start = factors.runs[:, START].astype(np.int64)
    run_end = factors.runs[:, END].astype(np.int64)
    # A copy that starts in its factor's last run is exact, and needs the minimum length there. From
    # any other run it may go on, and needs only a block. The same holds for ends and first runs.
    is_first = factors.is_first
    shortest_part = min(rules.min_block, rules.min_length)
    last_start = run_end - np.where(is_last_of_factor(is_first), rules.min_length, shortest_part)
    first_end = run_start + np.where(is_first, rules.min_length, shortest_part)

    def check_count(points_by_run: Int64s) -> None:
        if points_by_run.sum() > _MAX_POINTS:
            cause = f"a copy could start at over {_MAX_POINTS:,} places in the {graph} graph"
            raise too_many_points(cause, factors, rules, graph, _MAX_POINTS)

    if graph == "compact":
        end_runs = np.flatnonzero(first_end <= run_end)
        end_positions = run_end[end_runs]
        inner_starts = np.unique(end_positions)
    else:
        end_counts = (run_end + 1 - first_end).clip(0)
        check_count(end_counts)
        end_positions, end_runs = concatenated_ranges(first_end, end_counts)
        inner_starts = np.arange(target_length + 1)

    # In a run, a copy can start at the first base, and at the later `inner_starts` up to
    # `last_start`. To list both at once, each run also takes the entry just before those
    # `inner_starts`, which `np.maximum` then moves up to the run's first base.
    first_inner, stop_inner = np.searchsorted(inner_starts, [run_start, last_start], side="right")
    start_counts = np.where(run_start <= last_start, stop_inner + 1 - first_inner, 0)
    check_count(start_counts)
    entries, start_runs = concatenated_ranges(first_inner, start_counts)
    start_positions = np.maximum(np.append(0, inner_starts)[entries], run_start[start_runs])

    starts = Points(
        position=start_positions,
        run=start_runs,
        has_block=run_end[start_runs] - start_positions >= rules.min_block,
    )
    ends = Points(
        position=end_positions,
        run=end_runs,
        has_block=end_positions - run_start[end_runs] >= rules.min_block,
    )
    return Cuts(starts, ends, _partners_of(factors, starts, ends, rules.min_length, target_length))


def _partners_of(
    factors: Factors, starts: Points, ends: Points, min_length: int, target_length: int
) -> Int64s:
    """Return `Cuts.partners`: for each end, the starts in its run, and those in earlier runs."""
    # A point's key, factor * stride + position, ascends over all the starts.
    stride = target_length + 1
    start_keys = factors.factor_of_run[starts.run] * stride + starts.position
    factor_keys = factors.factor_of_run[ends.run] * stride
    run_keys = factor_keys + factors.runs[ends.run, START]
    first_of_factor, first_of_run = np.searchsorted(start_keys, [factor_keys, run_keys])
    first_too_near = np.searchsorted(
        start_keys, factor_keys + ends.position - min_length, side="right"
    )
    partners = np.empty((len(ends.run), 2, 2), np.int64)
    partners[:, EXACT, FIRST] = first_of_run
    partners[:, EXACT, STOP] = np.maximum(first_too_near, first_of_run)
    partners[:, MUTATED, FIRST] = first_of_factor
    partners[:, MUTATED, STOP] = np.where(
        ends.has_block, first_too_near.clip(first_of_factor, first_of_run), first_of_factor
    )
    return partners


def too_many_points(
    cause: str, factors: Factors, rules: FactorRules, graph: str, limit: int
) -> TooManyFactorsError:
    """Return the error for too large a graph. It names a minimum length that meets the `limit`."""
    other_remedy = "" if graph == "compact" else "use the compact graph, or "
    if rules.errors != NO_ERRORS and factors.has_mutations:
        return TooManyFactorsError(cause, other_remedy + FEWER_ERRORS)
    spans = factor_spans(factors.runs, factors.is_first)
    is_exact = np.bincount(factors.factor_of_run) == 1

    def is_long_enough(min_length: int) -> bool:
        # A mutated factor has points all along it, for any minimum length that it reaches.
        points = np.where(is_exact, spans + 1 - min_length, spans)[spans >= min_length]
        return bool(points.sum(dtype=np.int64) <= limit)

    needed_length = bisect_left(range(spans.max() + 2), x=True, key=is_long_enough)
    return TooManyFactorsError(cause, f"{other_remedy}raise the minimum length to {needed_length}")
