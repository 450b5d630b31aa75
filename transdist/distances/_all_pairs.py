"""The distance matrix of a set, with notices about the pairs that deserve one."""

from contextlib import closing

import numpy as np

from .._arrays import Codes, Flags, Floats
from .._errors import Notify, Progress
from ..sequences._letters import digest_of
from ._bridges import find_bridges
from ._matrix import DECIMALS
from ._pair_notices import pair_notices
from ._pairs import Pairs, Tile
from ._stored import ESTIMATED, SATURATED, StoredDistances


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
    digests = [digest_of(pairs.context + letters) for letters in pairs.sequences]
    rows = np.array(earlier.rows_of(digests, pairs.deciding) if earlier else [-1] * pairs.size)
    known = rows >= 0

    def work(tile: Tile, wanted: Flags) -> tuple[Tile, Floats, Codes]:
        distances, marks = pairs.measure(tile, wanted)
        return tile, wanted * distances, wanted * marks

    matrix = np.zeros((pairs.size, pairs.size))
    flags = np.zeros(matrix.shape, np.uint8)
    measuring = pairs.over_tiles(work, threads, "Comparing pairs", progress, known=known)
    with closing(measuring) as results:
        for tile, distances, marks in results:
            matrix[tile.rows, tile.columns], flags[tile.rows, tile.columns] = distances, marks
    pairs.join_directions(matrix)
    if earlier:
        here, there = np.ix_(known, known), np.ix_(rows[known], rows[known])
        matrix[here], flags[here] = earlier.distances[there], earlier.flags[there]

    unrelated = (flags & SATURATED > 0) | (matrix > pairs.meaningless)
    unrelated |= unrelated.T
    unmeasured = unrelated | (flags > 0) | (flags.T > 0)
    if pairs.can_bridge:
        pairs.bridges = bridges = find_bridges(matrix, unmeasured, pairs.known_letters)
        bridges.fill_in(matrix, pairs.ceiling, DECIMALS)
        flags[bridges.first, bridges.second] |= ESTIMATED
        flags[bridges.second, bridges.first] |= ESTIMATED * pairs.both_ways
    for notice in pair_notices(pairs, flags, unrelated):
        notify(notice)
    records = np.ix_(pairs.places, pairs.places)
    of_records = tuple(digests[place] for place in pairs.places)
    return StoredDistances(pairs.deciding, of_records, matrix[records], flags[records])
