"""The distance matrix of a set: every pair, in tiles, on all cores."""

from collections.abc import Iterator, Sequence
from contextlib import closing

import numpy as np

from .._errors import Notify, Progress, count, some_of
from .._parallel import results_as_finished
from ..scripts._costs import costs_named
from ..sequences._encoding import Int64s, encode_set
from ..sequences._letters import as_dna
from ..sequences._record import Record
from ._formula import Flags, Floats, TileDistances, saturated_distance, tile_distances
from ._settings import Settings
from ._tiles import Tile, TileSolver

# Rounding makes a matrix file hold exactly the numbers that the tree was built from.
DECIMALS = 10
_STAGE = "Comparing pairs"


def distance_matrix(
    records: Sequence[Record],
    settings: Settings,
    min_length: int,
    *,
    directed: bool,
    threads: int,
    notify: Notify,
    progress: Progress,
) -> Floats:
    """Distances in the order of the records; if directed, from each row to each column."""
    # Each distinct sequence is compared once. Ordering them by content, longest first, makes the
    # shorter of a pair its target and the result independent of the order of the records.
    letters = [as_dna(record.sequence) for record in records]
    name_of = {dna: record.name for dna, record in zip(letters, records, strict=True)}
    distinct = sorted(name_of, key=lambda dna: (-len(dna), dna))
    encoded, costs = encode_set(distinct), costs_named(settings.weight, settings.coding)
    names = [name_of[dna] for dna in distinct]
    solver = TileSolver(encoded, names, settings.graph, costs, min_length, settings.finder)
    size = len(distinct)
    both_ways = directed or settings.direction == "both"

    def solve(tile: Tile) -> tuple[Tile, Flags, TileDistances]:
        wanted = (np.not_equal if both_ways else np.less).outer(tile.sources, tile.targets)
        lengths = encoded.lengths[tile.sources], encoded.lengths[tile.targets]
        return tile, wanted, tile_distances(solver.solve(tile, wanted), *lengths, settings, costs)

    matrix = np.zeros((size, size))
    saturated, barely_overlapping = _FlaggedPairs(size), _FlaggedPairs(size)
    done, total = 0, size * (size - 1) // (1 if both_ways else 2)
    progress(_STAGE, done, total)
    tiles = _tiles(size, *solver.tile_shape(), both_ways)
    with closing(results_as_finished(solve, tiles, threads)) as results:
        for tile, wanted, result in results:
            matrix[tile.rows, tile.columns] = result.distances * wanted
            saturated.add(tile, result.saturated & wanted)
            barely_overlapping.add(tile, result.barely_overlapping & wanted)
            done += int(wanted.sum())
            progress(_STAGE, done, total)

    if not directed:
        _symmetrise(matrix, share=0.5 if both_ways else 1.0)
    np.round(matrix, DECIMALS, out=matrix)
    place_of = {dna: place for place, dna in enumerate(distinct)}
    places: Int64s = np.array([place_of[dna] for dna in letters])
    if saturated.pairs:
        notify(
            f"Saturated: {saturated.summary(total, records, places)}. These pairs are unrelated, "
            f"or do not overlap. They are set {saturated_distance(settings):.2f} apart, so their "
            "places in a tree are unreliable."
        )
    if barely_overlapping.pairs:
        notify(
            f"Little overlap: {barely_overlapping.summary(total, records, places)}. Their "
            "distances rest on under a quarter of the shorter sequence."
        )
    return matrix[np.ix_(places, places)]


def _tiles(size: int, height: int, width: int, both_ways: bool) -> Iterator[Tile]:
    for top in range(0, size, height):
        for left in range(0 if both_ways else top + 1, size, width):
            yield Tile(range(top, min(top + height, size)), range(left, min(left + width, size)))


def _symmetrise(matrix: Floats, share: float) -> None:
    """Row by row, because `matrix + matrix.T` would need a second matrix."""
    for row in range(len(matrix)):
        matrix[row, row:] = matrix[row:, row] = share * (matrix[row, row:] + matrix[row:, row])


class _FlaggedPairs:
    """Counts the pairs that deserve a notice, and who is in them."""

    def __init__(self, size: int) -> None:
        self._per_sequence = np.zeros(size, np.int64)

    @property
    def pairs(self) -> int:
        return int(self._per_sequence.sum()) // 2

    def add(self, tile: Tile, flagged: Flags) -> None:
        self._per_sequence[tile.rows] += flagged.sum(axis=1)
        self._per_sequence[tile.columns] += flagged.sum(axis=0)

    def summary(self, total: int, records: Sequence[Record], places: Int64s) -> str:
        # One stray sequence is flagged with every other, so name only the most involved.
        counts = self._per_sequence[places]
        involved = np.flatnonzero(2 * counts > counts.max()).tolist()
        ranked = sorted((-counts[index], records[index].name) for index in involved)
        names = some_of([name for _, name in ranked])
        return f"{self.pairs:,} of {count(total, 'comparison')}; most involved: {names}"
