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
from ..factors._runs import Factors, ranges
from ..factors._table import END, START

EXACT, MUTATED = range(2)
FIRST, STOP = range(2)
_MAX_POINTS = 2_000_000


class Points(NamedTuple):
    """In order of factor, then of position in the target."""

    position: Int64s
    run: Int64s
    has_block: Flags  # enough identical bases lie on the copy's side for it to be mutated


@dataclass(frozen=True)
class Cuts:
    """`partners[end, kind]` is the range of the starts that are far enough before that end."""

    starts: Points
    ends: Points
    partners: Int64s

    def copies_by_start(self) -> Int64s:
        size = len(self.starts.position) + 1
        exact, mutated = (
            np.cumsum(np.bincount(first, minlength=size) - np.bincount(stop, minlength=size))[:-1]
            for first, stop in (self.partners[:, EXACT].T, self.partners[:, MUTATED].T)
        )
        copies: Int64s = exact + mutated * self.starts.has_block
        return copies

    def copies_by_end(self) -> Int64s:
        blocks_before = np.append(0, np.cumsum(self.starts.has_block))
        exact, mutated = self.partners[:, EXACT], blocks_before[self.partners[:, MUTATED]]
        copies: Int64s = exact[:, STOP] - exact[:, FIRST] + mutated[:, STOP] - mutated[:, FIRST]
        return copies

    def latest_starts(self) -> Int64s:
        """For each end, the position where its shortest copy starts, or -1."""
        indices = np.where(self.starts.has_block, np.arange(len(self.starts.position)), -1)
        last_block = np.maximum.accumulate(np.append(-1, indices))
        latest = np.column_stack(
            [self.partners[:, EXACT, STOP] - 1, last_block[self.partners[:, MUTATED, STOP]]]
        )
        latest = np.where(latest >= self.partners[:, :, FIRST], latest, -1).max(axis=1)
        positions: Int64s = np.append(self.starts.position, -1)[latest]
        return positions


def cuts_of(factors: Factors, rules: FactorRules, graph: str, target_length: int) -> Cuts:
    """In the compact graph a copy ends with a run, and starts with one or where a copy can end."""
    start, end = (factors.runs[:, column].astype(np.int64) for column in (START, END))
    length, opens, least = rules.min_length, factors.opens, min(rules.min_block, rules.min_length)
    last_start = end - np.where(np.roll(opens, -1), length, least)
    first_end = start + np.where(opens, length, least)

    def listed(first: Int64s, counts: Int64s) -> tuple[Int64s, Int64s]:
        if counts.sum() > _MAX_POINTS:
            cause = f"a copy could start at over {_MAX_POINTS:,} places in the {graph} graph"
            raise too_many_points(cause, factors, rules, graph, _MAX_POINTS)
        return ranges(first, counts)

    if graph == "compact":
        end_runs = np.flatnonzero(first_end <= end)
        end_positions = end[end_runs]
        inner = np.unique(end_positions)
    else:
        end_positions, end_runs = listed(first_end, (end + 1 - first_end).clip(0))
        inner = np.arange(target_length + 1)

    own, stop = np.searchsorted(inner, [start, last_start], side="right")
    indices, start_runs = listed(own, np.where(start <= last_start, stop + 1 - own, 0))
    # The first of each run is the last of `inner` that is not past its start, or that start.
    start_positions = np.maximum(np.append(0, inner)[indices], start[start_runs])

    starts = Points(
        start_positions, start_runs, end[start_runs] - start_positions >= rules.min_block
    )
    ends = Points(end_positions, end_runs, end_positions - start[end_runs] >= rules.min_block)
    keys = factors.owner[start_runs] * (target_length + 1) + start_positions
    origin = factors.owner[end_runs] * (target_length + 1)
    of_factor, of_run = np.searchsorted(keys, [origin, origin + start[end_runs]])
    far_enough = np.searchsorted(keys, origin + end_positions - length, side="right")
    partners = np.empty((len(end_runs), 2, 2), np.int64)
    partners[:, EXACT, FIRST], partners[:, MUTATED, FIRST] = of_run, of_factor
    partners[:, EXACT, STOP] = np.maximum(far_enough, of_run)
    partners[:, MUTATED, STOP] = np.where(
        ends.has_block, far_enough.clip(of_factor, of_run), of_factor
    )
    return Cuts(starts, ends, partners)


def too_many_points(
    cause: str, factors: Factors, rules: FactorRules, graph: str, most: int
) -> TooManyFactorsError:
    """Names a minimum length that leaves no more points than `most`."""
    other = "" if graph == "compact" else "use the compact graph, or "
    if rules.errors != NO_ERRORS and factors.has_mutations:
        return TooManyFactorsError(cause, other + FEWER_ERRORS)
    opens = factors.opens
    spans = factors.runs[np.roll(opens, -1), END] - factors.runs[opens, START]
    # A mutated factor has points all along it, for any minimum length that it reaches.
    is_exact = np.bincount(factors.owner) == 1

    def is_enough(length: int) -> bool:
        points = np.where(is_exact, spans + 1 - length, spans)[spans >= length]
        return bool(points.sum(dtype=np.int64) <= most)

    enough = bisect_left(range(spans.max() + 2), True, key=is_enough)
    return TooManyFactorsError(cause, f"{other}raise the minimum length to {enough}")
