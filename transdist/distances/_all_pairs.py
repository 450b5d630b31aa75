"""The distance matrix of a set, with notices about the pairs that deserve one."""

from contextlib import closing

import numpy as np

from .._arrays import Codes, Floats
from .._errors import Notify, Progress
from ..sequences._letters import known_bases
from ._bridges import find_bridges
from ._formula import (
    barely_overlaps,
    distances_from,
    is_saturated,
    meaningless_distance,
    saturated_distance,
)
from ._matrix import DECIMALS, row_blocks
from ._pair_notices import pair_notices
from ._pairs import Pairs, SolvedTile
from ._stored import ESTIMATED, LITTLE_OVERLAP, SATURATED, StoredDistances, digest_of
from ._tiles import Tile


def distance_matrix(
    pairs: Pairs,
    threads: int,
    notify: Notify,
    progress: Progress,
    earlier: StoredDistances | None = None,
) -> StoredDistances:
    """Distances in the order of the records; if directed, from each row to each column.

    Only the pairs that `earlier` lacks are solved.
    """
    settings, lengths = pairs.settings, pairs.solver.encoded.lengths
    deciding = settings.deciding_distances(pairs.solver.min_length)
    digests = [digest_of(dna) for dna in pairs.sequences]
    rows = np.array(earlier.rows_of(digests, deciding) if earlier else [-1] * pairs.size)
    known = rows >= 0

    def reduce(result: SolvedTile) -> tuple[Tile, Floats, Codes]:
        tile, wanted, solved, likeness = result
        shorter = np.minimum.outer(lengths[tile.rows], lengths[tile.columns])
        marks = SATURATED * is_saturated(likeness, settings)
        marks += LITTLE_OVERLAP * barely_overlaps(solved.measures, shorter, settings)
        return tile, wanted * distances_from(likeness, settings), (wanted * marks).astype(np.uint8)

    matrix = np.zeros((pairs.size, pairs.size))
    flags = np.zeros(matrix.shape, np.uint8)
    with closing(pairs.solve(reduce, threads, "Comparing pairs", progress, known=known)) as results:
        for tile, distances, marks in results:
            matrix[tile.rows, tile.columns], flags[tile.rows, tile.columns] = distances, marks
    join_directions(matrix, pairs)
    if earlier:
        here, there = np.ix_(known, known), np.ix_(rows[known], rows[known])
        matrix[here], flags[here] = earlier.distances[there], earlier.flags[there]

    unrelated = (flags & SATURATED > 0) | (matrix > meaningless_distance(settings))
    unrelated |= unrelated.T
    unmeasured = unrelated | (flags > 0) | (flags.T > 0)
    if settings.relative == "overlap" and not pairs.directed:
        bases = np.array([known_bases(dna) for dna in pairs.sequences])
        pairs.bridges = bridges = find_bridges(matrix, unmeasured, bases)
        bridges.fill_in(matrix, saturated_distance(settings), DECIMALS)
        flags[bridges.first, bridges.second] |= ESTIMATED
        flags[bridges.second, bridges.first] |= ESTIMATED * pairs.both_ways
    for notice in pair_notices(pairs, flags, unrelated):
        notify(notice)
    records = np.ix_(pairs.places, pairs.places)
    of_records = tuple(digests[place] for place in pairs.places)
    return StoredDistances(deciding, of_records, matrix[records], flags[records])


def join_directions(by_pair: Floats, pairs: Pairs) -> None:
    """Turn the solved pairs of distinct sequences into their finished matrix, in place."""
    if not pairs.directed:
        share = 0.5 if pairs.both_ways else 1.0
        for rows in row_blocks(pairs.size):
            rest = slice(rows.start, None)
            both = share * (by_pair[rows, rest] + by_pair[rest, rows].T)
            by_pair[rows, rest], by_pair[rest, rows] = both, both.T
    np.round(by_pair, DECIMALS, out=by_pair)
