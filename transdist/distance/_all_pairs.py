"""The distance matrix of a set, with notices about the pairs that deserve one."""

import logging
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from .._core.arrays import Codes, Floats
from .._core.errors import Notify, Progress, count
from ..sequences._alphabets import digest_of
from ._imputation import find_imputable_pairs
from ._matrix import DECIMALS
from ._pair_notices import pair_notices
from ._pairs import MEASURED, Measured, Pairs
from ._settings import COMPARING
from ._stored import ESTIMATED, REPETITIVE, SATURATED, StoredDistances
from .runners._threads import Measuring
from .runners._work_folder import WorkFolder

_log = logging.getLogger("transdist")


def distance_matrix(
    pairs: Pairs,
    measuring: Measuring,
    notify: Notify,
    progress: Progress,
    earlier: StoredDistances | None = None,
    work_dir: Path | None = None,
) -> StoredDistances:
    """Distances in the order of the records; if directed, from each row to each column.

    Only the pairs that `earlier` and the work folder lack are solved.
    """
    digests = [digest_of(pairs.context + residues) for residues in pairs.sequences]
    rows = np.array(earlier.rows_of(digests, pairs.cache_key) if earlier else [-1] * pairs.size)
    here, there = np.ix_(rows >= 0, rows >= 0), np.ix_(rows[rows >= 0], rows[rows >= 0])
    matrix = np.zeros((pairs.size, pairs.size))
    flags = np.zeros(matrix.shape, np.uint8)
    flags[here] = MEASURED

    pairs.check()
    folder = None if work_dir is None else WorkFolder(work_dir, pairs.cache_key, digests)
    _measure_the_rest(pairs, matrix, flags, measuring, progress, folder)
    flags &= ~np.uint8(MEASURED)
    pairs.join_directions(matrix)
    if earlier:
        matrix[here], flags[here] = earlier.distances[there], earlier.flags[there]

    _review(pairs, matrix, flags, notify)
    records = np.ix_(pairs.unique_index, pairs.unique_index)
    of_records = tuple(digests[place] for place in pairs.unique_index)
    return StoredDistances(pairs.cache_key, of_records, matrix[records], flags[records])


def _measure_the_rest(
    pairs: Pairs,
    matrix: Floats,
    flags: Codes,
    measuring: Measuring,
    progress: Progress,
    folder: WorkFolder | None,
) -> None:
    def enter(measured: Measured) -> int:
        place, is_new = (measured.tile.rows, measured.tile.columns), measured.flags > 0
        np.copyto(matrix[place], measured.distances, where=is_new)
        np.copyto(flags[place], measured.flags, where=is_new)
        return int(np.count_nonzero(is_new))

    with ExitStack() as stack:
        for measured in stack.enter_context(closing(folder)).stored() if folder else ():
            # A directed run stores directions that another run must not add in.
            enter(measured._replace(flags=measured.flags * pairs.wanted_in(measured.tile)))
        done, total = 0, pairs.total
        if flags.any():
            total = sum(int(wanted.sum()) for _, wanted in pairs.wanted_tiles(flags=flags))
        if folder:
            folder.require_room(total)
            if total < pairs.total:
                kept = f"{pairs.total - total:,} of {count(pairs.total, 'comparison')}"
                _log.info(f"Going on from {folder.path}, which has {kept}.")
            elif total and folder.has_other_work:
                _log.info(
                    f"Starting afresh in {folder.path}: the other work there is for other "
                    "sequences or settings."
                )
        progress(COMPARING, done, total)
        tiles = pairs.wanted_tiles(flags=flags)
        for measured in stack.enter_context(closing(measuring(pairs, tiles))):
            if folder:
                folder.add(measured)
            done += enter(measured)
            progress(COMPARING, done, total)


def _review(pairs: Pairs, matrix: Floats, flags: Codes, notify: Notify) -> None:
    """Estimate the distances of fragments that do not overlap, and give the notices."""
    unrelated = (flags & SATURATED > 0) | (matrix > pairs.meaningless)
    unrelated |= unrelated.T
    unmeasured = flags & ~np.uint8(REPETITIVE) > 0
    unmeasured = unrelated | unmeasured | unmeasured.T
    if pairs.can_impute:
        pairs.imputed = imputed = find_imputable_pairs(matrix, unmeasured, pairs.known_counts)
        imputed.fill_in(matrix, pairs.ceiling, DECIMALS)
        flags[imputed.first, imputed.second] |= ESTIMATED
        flags[imputed.second, imputed.first] |= ESTIMATED * pairs.both_ways
    for notice in pair_notices(pairs, flags, unrelated):
        notify(notice)
