"""The distance matrix of a set, with notices about the pairs that deserve one."""

from contextlib import closing

import numpy as np

from .._errors import Notify, Progress, count, some_of
from ._formula import (
    Flags,
    Floats,
    barely_overlaps,
    distances_from,
    is_saturated,
    saturated_distance,
)
from ._matrix import DECIMALS, Matrix, row_blocks
from ._pairs import Pairs, SolvedTile
from ._tiles import Tile


def distance_matrix(pairs: Pairs, threads: int, notify: Notify, progress: Progress) -> Matrix:
    """Distances in the order of the records; if directed, from each row to each column."""
    settings, lengths = pairs.settings, pairs.solver.encoded.lengths

    def reduce(result: SolvedTile) -> tuple[Tile, Floats, Flags, Flags]:
        tile, wanted, solved, likeness = result
        shorter = np.minimum.outer(lengths[tile.rows], lengths[tile.columns])
        return (
            tile,
            wanted * distances_from(likeness, settings),
            wanted & is_saturated(likeness, settings),
            wanted & barely_overlaps(solved.measures, shorter, settings),
        )

    matrix = np.zeros((pairs.size, pairs.size))
    saturated, barely_overlapping = _FlaggedPairs(pairs), _FlaggedPairs(pairs)
    with closing(pairs.solve(reduce, threads, "Comparing pairs", progress)) as results:
        for tile, distances, too_far, too_little in results:
            matrix[tile.rows, tile.columns] = distances
            saturated.add(tile, too_far)
            barely_overlapping.add(tile, too_little)

    if saturated.pairs:
        notify(
            f"Saturated: {saturated.summary()}. These pairs are unrelated, "
            f"or do not overlap. They are set {saturated_distance(settings):.2f} apart, so their "
            "places in a tree are unreliable."
        )
    if barely_overlapping.pairs:
        notify(
            f"Little overlap: {barely_overlapping.summary()}. Their "
            "distances rest on under a quarter of the shorter sequence."
        )
    return Matrix(pairs.names, for_records(matrix, pairs))


def for_records(by_pair: Floats, pairs: Pairs) -> Floats:
    """From the solved pairs of distinct sequences, which it overwrites, to every record."""
    if not pairs.directed:
        share = 0.5 if pairs.both_ways else 1.0
        for rows in row_blocks(pairs.size):
            rest = slice(rows.start, None)
            both = share * (by_pair[rows, rest] + by_pair[rest, rows].T)
            by_pair[rows, rest], by_pair[rest, rows] = both, both.T
    np.round(by_pair, DECIMALS, out=by_pair)
    distances: Floats = by_pair[np.ix_(pairs.places, pairs.places)]
    return distances


class _FlaggedPairs:
    """Counts the pairs that deserve a notice, and who is in them."""

    def __init__(self, of: Pairs) -> None:
        self._of = of
        self._per_sequence = np.zeros(of.size, np.int64)

    @property
    def pairs(self) -> int:
        return int(self._per_sequence.sum()) // 2

    def add(self, tile: Tile, flagged: Flags) -> None:
        self._per_sequence[tile.rows] += flagged.sum(axis=1)
        self._per_sequence[tile.columns] += flagged.sum(axis=0)

    def summary(self) -> str:
        # One stray sequence is flagged with every other, so name only the most involved.
        counts = self._per_sequence[self._of.places]
        involved = np.flatnonzero(2 * counts > counts.max()).tolist()
        ranked = sorted((-counts[index], self._of.names[index]) for index in involved)
        names = some_of([name for _, name in ranked])
        return f"{self.pairs:,} of {count(self._of.total, 'comparison')}; most involved: {names}"
