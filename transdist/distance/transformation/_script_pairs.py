"""Pairs measured by the transformation distance."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from ..._core.arrays import Codes, Flags, Floats, Int64s
from ..._core.errors import Progress
from ..._core.stages import Stage
from ...scripts._costs import costs_named
from ...sequences._alphabets import as_dna, known_bases
from ...sequences._encoding import encode_set
from ...sequences._record import Record
from .._blocks import BlockedPairs, draw_blocks, replicate_matrices
from .._pairs import Pairs, Replicates, Tile
from .._settings import DistanceSettings
from .._stored import LITTLE_OVERLAP, REPETITIVE, SATURATED
from . import _formula
from ._measures import OVERLAP, ReferenceBlocks
from ._reference_coordinates import map_to_reference
from ._repeats import check_repeats
from ._script_blocks import bases_in_blocks, drawn_distances, scaled_blocks
from ._tiles import Solved, TileSolver


class ScriptPairs(Pairs):
    def __init__(
        self,
        records: Sequence[Record],
        settings: DistanceSettings,
        min_length: int,
        directed: bool = False,
    ) -> None:
        residues = [as_dna(record.sequence) for record in records]
        super().__init__([record.name for record in records], residues, settings, directed)
        name_of = dict(zip(residues, self.names, strict=True))
        self.solver = TileSolver(
            encode_set(self.sequences),
            self.sequences,
            [name_of[dna] for dna in self.sequences],
            settings.graph,
            costs_named(*settings.pricing),
            settings.factor_rules(min_length),
        )
        self.constructor = partial(ScriptPairs, records, settings, min_length, directed)
        self.cache_key = settings.cache_key(min_length)
        self.ceiling = _formula.saturated_distance(settings)
        self.meaningless = _formula.meaningless_distance(settings)
        self.known_counts = np.array([known_bases(dna) for dna in self.sequences])
        self.can_impute = settings.relative == "overlap" and not directed
        self.tile_shape = self.solver.tile_shape()

    def check(self) -> None:
        check_repeats(self.sequences, self.solver.names, self.solver.rules)

    def measure(self, tile: Tile, wanted: Flags) -> tuple[Floats, Codes]:
        solved, measured = self._solve(self.solver, tile, wanted)
        lengths, settings = self.solver.encoded.lengths, self.settings
        shorter = np.minimum.outer(lengths[tile.rows], lengths[tile.columns])
        flags = SATURATED * _formula.is_saturated(measured, settings)
        flags += LITTLE_OVERLAP * _formula.barely_overlaps(solved.measures, shorter, settings)
        flags += REPETITIVE * solved.is_cut_short
        return _formula.distances_from(measured, settings), flags.astype(np.uint8)

    def expect_replicates(self) -> None:
        self.solver = replace(self.solver, kept={})
        self.tile_shape = self.solver.tile_shape()

    def replicates(
        self, distances: Floats, rounds: int, seed: int, threads: int, progress: Progress
    ) -> Replicates:
        reference, unmapped = map_to_reference(
            self.sequences, self.solver, self.settings, distances, progress
        )
        return Replicates(
            unmapped, self.matrices(reference, draw_blocks(rounds, seed), threads, progress)
        )

    def matrices(
        self, reference: ReferenceBlocks, draws: Int64s, threads: int, progress: Progress
    ) -> Iterator[Callable[[], Floats]]:
        solver, bases = (
            replace(self.solver, reference=reference),
            bases_in_blocks(self.solver.encoded, reference),
        )

        def keep(tile: Tile, wanted: Flags) -> BlockedPairs:
            solved, measured = self._solve(solver, tile, wanted)
            if self.settings.relative == "weight":  # then the whole target counts, not the overlap
                solved.blocks[:, :, OVERLAP] = bases[tile.columns]
            blocks = scaled_blocks(solved.blocks, measured, wanted)
            return BlockedPairs(self.cells_of(tile, wanted), blocks)

        solving = self.over_tiles(
            keep, threads, Stage.MEASURING_BLOCKS, progress, solver.tile_shape()
        )
        with closing(solving) as results:
            chunks = list(results)
        yield from replicate_matrices(
            self, chunks, draws, partial(drawn_distances, self.settings), threads
        )

    def _solve(
        self, solver: TileSolver, tile: Tile, wanted: Flags
    ) -> tuple[Solved, _formula.Similarity]:
        solved, lengths = solver.solve(tile, wanted), solver.encoded.lengths
        pair_lengths = lengths[tile.rows, np.newaxis], lengths[tile.columns]
        return solved, _formula.similarity_of(
            solved.measures, *pair_lengths, self.settings, solver.costs
        )
