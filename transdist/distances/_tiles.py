"""The scripts of one tile: a few sources against a run of targets."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._jit import kernel
from .._lanes import LANES, aligned_zeros
from ..factors._link_table import (
    MOST_SOURCES,
    LinkTable,
    Runs,
    build_link_table,
    find_factors,
    new_runs,
)
from ..factors._maximal import TooManyFactorsError, maximal_factors, pick_finder
from ..factors._table import FIELDS, TABLE_FULL, Integers
from ..scripts._compact import trace_back
from ..scripts._costs import Costs
from ..scripts._graphs import ScriptGraph
from ..scripts._sweep import MOST_ROWS, can_sweep, lane_type, new_state, sweep
from ..sequences._encoding import EncodedSet, Int32s
from ._formula import Flags
from ._measures import MEASURES, measure_script

_TARGET_BASES_PER_TILE = 1_000_000  # some 0.15 s of work: short enough to stop between tiles
_PAIRS_PER_SLOW_TILE = 8

# Rows of the factor table. A tile with a pair that needs more is solved pair by pair.
_ROWS_TO_TRY = (1_000, 8_000, MOST_ROWS)


class Tile(NamedTuple):
    sources: range
    targets: range

    @property
    def rows(self) -> slice:
        return slice(self.sources.start, self.sources.stop)

    @property
    def columns(self) -> slice:
        return slice(self.targets.start, self.targets.stop)


@dataclass(frozen=True)
class TileSolver:
    encoded: EncodedSet
    names: list[str]
    graph: str
    costs: Costs
    min_length: int
    finder: str

    def tile_shape(self) -> tuple[int, int]:
        """How many sources and targets make one tile."""
        if not self._side_by_side():
            return 1, _PAIRS_PER_SLOW_TILE
        return MOST_SOURCES, max(1, int(_TARGET_BASES_PER_TILE / self.encoded.lengths.mean()))

    def solve(self, tile: Tile, wanted: Flags) -> Int32s:
        """`measures[source, target, measure]` of the pairs where `wanted[source, target]`."""
        measures = np.zeros((*wanted.shape, MEASURES), np.int32)
        if not (self._side_by_side() and self._solve_side_by_side(tile, wanted, measures)):
            for row, column in np.argwhere(wanted):
                self._solve_pair(tile.sources[row], tile.targets[column], measures[row, column])
        return measures

    def _side_by_side(self) -> bool:
        longest = int(self.encoded.lengths.max())
        finder = pick_finder(self.finder, longest)
        return finder == "link-table" and can_sweep(self.graph, self.costs, longest)

    def _solve_side_by_side(self, tile: Tile, wanted: Flags, measures: Int32s) -> bool:
        table = build_link_table(self.encoded, tile.sources, self.min_length)
        dtype = lane_type(self.encoded.lengths.max())
        source_lengths = aligned_zeros((MOST_SOURCES,), dtype)
        source_lengths[: len(tile.sources)] = self.encoded.lengths[tile.sources]
        solved = 0
        for rows in _ROWS_TO_TRY:
            room = _Room(
                runs=new_runs(self.encoded.lengths[tile.targets].max()),
                factors=aligned_zeros((rows, FIELDS, MOST_SOURCES), dtype),
                found=aligned_zeros((MOST_SOURCES,), dtype),
                state=new_state(rows, dtype),
                copies=np.empty((rows, FIELDS), np.int32),
            )
            corner = tile.sources.start, tile.targets.start
            solved = _solve_targets(
                self.encoded, table, source_lengths, corner, solved,
                self.min_length, self.costs, room, wanted, measures,
            )  # fmt: skip
            if solved == len(tile.targets):
                return True
        return False

    def _solve_pair(self, source: int, target: int, measures: Int32s) -> None:
        lengths = int(self.encoded.lengths[source]), int(self.encoded.lengths[target])
        try:
            factors = maximal_factors(self.encoded, source, target, self.min_length, self.finder)
            graph = ScriptGraph(self.graph, factors, *lengths, self.min_length)
            weight, copies = graph.lightest_path(self.costs)
        except TooManyFactorsError as error:
            raise error.naming(self.names[source], self.names[target]) from None
        measure_script(self.encoded, source, target, weight, copies, self.costs, measures)


class _Room(NamedTuple):
    """Working arrays, so that nothing is allocated per pair."""

    runs: Runs
    factors: Integers
    found: Integers
    state: Integers
    copies: Int32s


@kernel
def _solve_targets(
    encoded: EncodedSet,
    table: LinkTable,
    source_lengths: Integers,
    corner: tuple[int, int],
    solved: int,
    min_length: int,
    costs: Costs,
    room: _Room,
    wanted: Flags,
    measures: Int32s,
) -> int:
    """Go on from target number `solved`; return how many are solved when the room runs out."""
    runs, factors, found, state, copies = room
    sources, targets = wanted.shape
    for column in range(solved, targets):
        target = corner[1] + column
        length = encoded.lengths[target]
        if find_factors(table, encoded, target, min_length, runs, factors, found) == TABLE_FULL:
            return column
        for row in range(sources):
            found[row] *= wanted[row, column]
        for row in range(sources):
            if row % LANES == 0:
                sweep(factors, found, source_lengths, row, length, min_length, costs, state)
            if wanted[row, column]:
                lane = row % LANES
                saved, first = trace_back(factors, row, state, lane, min_length, costs, copies)
                weight, result = 2 * length - saved, measures[row, column]
                measure_script(
                    encoded, corner[0] + row, target, weight, copies[first:], costs, result
                )
    return int(targets)
