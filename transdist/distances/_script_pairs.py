"""Pairs measured by the transformation distance."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from .._arrays import Codes, Flags, Floats, Int64s
from .._errors import Progress
from ..scripts._costs import costs_named
from ..sequences._encoding import encode_set
from ..sequences._letters import as_dna, known_bases
from ..sequences._record import Record
from . import _formula
from ._blocks import MEASURING_BLOCKS, BlockedPairs, draw_blocks, replicate_matrices
from ._measures import Ruler
from ._pairs import Pairs, Replicates, Tile
from ._repeats import check_repeats
from ._ruler import lay_on_ruler
from ._script_blocks import bases_in_blocks, distances_of_sums, scaled_blocks
from ._settings import Settings
from ._stored import LITTLE_OVERLAP, REPETITIVE, SATURATED
from ._tiles import Solved, TileSolver


class ScriptPairs(Pairs):
    def __init__(
        self, records: Sequence[Record], settings: Settings, min_length: int, directed: bool = False
    ) -> None:
        letters = [as_dna(record.sequence) for record in records]
        super().__init__([record.name for record in records], letters, settings, directed)
        name_of = dict(zip(letters, self.names, strict=True))
        self.solver = TileSolver(
            encode_set(self.sequences),
            self.sequences,
            [name_of[dna] for dna in self.sequences],
            settings.graph,
            costs_named(*settings.pricing),
            settings.factor_rules(min_length),
        )
        self.recipe = partial(ScriptPairs, records, settings, min_length, directed)
        self.deciding = settings.deciding_distances(min_length)
        self.ceiling = _formula.saturated_distance(settings)
        self.meaningless = _formula.meaningless_distance(settings)
        self.known_letters = np.array([known_bases(dna) for dna in self.sequences])
        self.can_bridge = settings.relative == "overlap" and not directed
        self.tile_shape = self.solver.tile_shape()

    def check(self) -> None:
        check_repeats(self.sequences, self.solver.names, self.solver.rules)

    def measure(self, tile: Tile, wanted: Flags) -> tuple[Floats, Codes]:
        solved, likeness = self._solve(self.solver, tile, wanted)
        lengths, settings = self.solver.encoded.lengths, self.settings
        shorter = np.minimum.outer(lengths[tile.rows], lengths[tile.columns])
        flags = SATURATED * _formula.is_saturated(likeness, settings)
        flags += LITTLE_OVERLAP * _formula.barely_overlaps(solved.measures, shorter, settings)
        flags += REPETITIVE * solved.is_cut_short
        return _formula.distances_from(likeness, settings), flags.astype(np.uint8)

    def replicates(
        self, distances: Floats, rounds: int, seed: int, threads: int, progress: Progress
    ) -> Replicates:
        ruler, strays = lay_on_ruler(
            self.sequences, self.solver, self.settings, distances, progress
        )
        return Replicates(
            strays, self.matrices(ruler, draw_blocks(rounds, seed), threads, progress)
        )

    def matrices(
        self, ruler: Ruler, draws: Int64s, threads: int, progress: Progress
    ) -> Iterator[Floats]:
        solver, bases = (
            replace(self.solver, ruler=ruler),
            bases_in_blocks(self.solver.encoded, ruler),
        )

        def keep(tile: Tile, wanted: Flags) -> BlockedPairs:
            solved, likeness = self._solve(solver, tile, wanted)
            cells = self.cells_of(tile, wanted)
            whole_targets = bases[cells % self.size] if self.settings.relative == "weight" else None
            own = _formula.Likeness(*(part[wanted] for part in likeness))
            return BlockedPairs(cells, scaled_blocks(solved.blocks[wanted], own, whole_targets))

        solving = self.over_tiles(keep, threads, MEASURING_BLOCKS, progress, solver.tile_shape())
        with closing(solving) as results:
            chunks = list(results)
        yield from replicate_matrices(
            self, chunks, draws, partial(distances_of_sums, self.settings)
        )

    def _solve(
        self, solver: TileSolver, tile: Tile, wanted: Flags
    ) -> tuple[Solved, _formula.Likeness]:
        solved, lengths = solver.solve(tile, wanted), solver.encoded.lengths
        pair_lengths = lengths[tile.rows, np.newaxis], lengths[tile.columns]
        return solved, _formula.likeness_of(
            solved.measures, *pair_lengths, self.settings, solver.costs
        )
