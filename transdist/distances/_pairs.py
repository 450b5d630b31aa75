"""The pairs of a set, cut into tiles and solved on all cores."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from .._arrays import Flags, Int64s
from .._errors import Progress
from .._parallel import results_as_finished
from ..scripts._costs import costs_named
from ..sequences._encoding import encode_set
from ..sequences._letters import as_dna
from ..sequences._record import Record
from ._bridges import Bridges
from ._formula import Likeness, likeness_of
from ._measures import Ruler
from ._settings import Settings
from ._tiles import Solved, Tile, TileSolver

_Result = TypeVar("_Result")


class SolvedTile(NamedTuple):
    tile: Tile
    wanted: Flags
    solved: Solved
    likeness: Likeness


class Pairs:
    """Each distinct sequence is compared once; `places` gives each record's among them.

    They are ordered by content, longest first. That makes the shorter of a pair its target, and
    the result independent of the order of the records.
    """

    def __init__(
        self, records: Sequence[Record], settings: Settings, min_length: int, directed: bool = False
    ) -> None:
        letters = [as_dna(record.sequence) for record in records]
        name_of = {dna: record.name for dna, record in zip(letters, records, strict=True)}
        self.names = [record.name for record in records]
        self.settings = settings
        self.directed = directed
        self.both_ways = directed or settings.direction == "both"
        self.sequences = sorted(name_of, key=lambda dna: (-len(dna), dna))
        self.size = len(self.sequences)
        self.total = self._pairs_among(self.size)
        place_of = {dna: place for place, dna in enumerate(self.sequences)}
        self.places: Int64s = np.array([place_of[dna] for dna in letters])
        self.bridges: Bridges | None = None  # found with the matrix, and used in its replicates
        self.solver = TileSolver(
            encode_set(self.sequences),
            [name_of[dna] for dna in self.sequences],
            settings.graph,
            costs_named(settings.weight, settings.coding),
            min_length,
            settings.finder,
        )

    def solve(
        self,
        reduce: Callable[[SolvedTile], _Result],
        threads: int,
        stage: str,
        progress: Progress,
        ruler: Ruler | None = None,
        known: Flags | None = None,
    ) -> Generator[_Result, None, None]:
        """Yield `reduce` of every tile, in no fixed order. It runs on the worker threads.

        A pair of two `known` sequences is skipped.
        """
        skipped = np.zeros(self.size, bool) if known is None else known
        solver = replace(self.solver, ruler=ruler)
        lengths = solver.encoded.lengths

        def work(tile: Tile) -> tuple[int, _Result]:
            wanted = (np.not_equal if self.both_ways else np.less).outer(tile.sources, tile.targets)
            wanted &= ~np.logical_and.outer(skipped[tile.rows], skipped[tile.columns])
            solved = solver.solve(tile, wanted)
            pair_lengths = lengths[tile.rows, np.newaxis], lengths[tile.columns]
            likeness = likeness_of(solved.measures, *pair_lengths, self.settings, solver.costs)
            return int(wanted.sum()), reduce(SolvedTile(tile, wanted, solved, likeness))

        done, total = 0, self.total - self._pairs_among(int(skipped.sum()))
        progress(stage, done, total)
        tiles = (
            tile
            for tile in self._tiles(*solver.tile_shape())
            if not (skipped[tile.rows].all() and skipped[tile.columns].all())
        )
        with closing(results_as_finished(work, tiles, threads)) as results:
            for pairs, result in results:
                yield result
                done += pairs
                progress(stage, done, total)

    def _pairs_among(self, size: int) -> int:
        return size * (size - 1) // (1 if self.both_ways else 2)

    def _tiles(self, height: int, width: int) -> Iterator[Tile]:
        for top in range(0, self.size, height):
            sources = range(top, min(top + height, self.size))
            for left in range(0 if self.both_ways else top + 1, self.size, width):
                yield Tile(sources, range(left, min(left + width, self.size)))
