"""The distance matrix of a set's distinct sequences, filled in a tile at a time."""

import logging
from collections.abc import Generator
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from .._core.errors import Notify, count
from ..sequences._alphabets import digest_of
from ._imputation import find_imputable_pairs
from ._matrix import DECIMALS, row_blocks
from ._pair_notices import pair_notices
from ._pairs import MEASURED, UNRELATED, Measured, Pairs
from ._stored import ESTIMATED, LITTLE_OVERLAP, SATURATED, StoredDistances
from .runners._threads import Measuring
from .runners._work_folder import WorkFolder

_log = logging.getLogger("transdist")


class MatrixBuilder:
    """Only the pairs that `earlier` and the work folder lack are measured."""

    def __init__(
        self, pairs: Pairs, earlier: StoredDistances | None = None, work_dir: Path | None = None
    ) -> None:
        pairs.check()
        self._pairs, self._earlier, self._work_dir = pairs, earlier, work_dir
        self._digests = tuple(digest_of(pairs.context + own) for own in pairs.sequences)
        self._matrix = np.zeros((pairs.size, pairs.size))
        self._flags = np.zeros(self._matrix.shape, np.uint8)
        rows = np.array(earlier.rows_of(self._digests, pairs.cache_key) if earlier else [-1])
        self._reused = np.flatnonzero(rows >= 0)
        self._earlier_rows = rows[self._reused]
        self._flags[np.ix_(self._reused, self._reused)] = MEASURED

    def measure(self, measuring: Measuring) -> Generator[tuple[int, int], None, None]:
        """Yields how many pairs are done, and how many there are to do. Closing it stops them."""
        pairs = self._pairs
        with ExitStack() as stack:
            folder = None
            if self._work_dir is not None:
                folder = WorkFolder(self._work_dir, pairs.cache_key, self._digests)
                for stored in stack.enter_context(closing(folder)).stored():
                    # A directed run stores directions that another run must not add in.
                    self._enter(stored._replace(flags=stored.flags * pairs.wanted_in(stored.tile)))
            done, total = 0, pairs.total
            if self._flags.any():
                total = sum(
                    int(wanted.sum()) for _, wanted in pairs.wanted_tiles(flags=self._flags)
                )
            if folder:
                folder.require_room(total)
                _report_resuming(folder, total, pairs.total)
            yield done, total
            tiles = pairs.wanted_tiles(flags=self._flags)
            for measured in stack.enter_context(closing(measuring(pairs, tiles))):
                if folder:
                    folder.add(measured)
                done += self._enter(measured)
                yield done, total

    def finish(self, notify: Notify) -> StoredDistances:
        """Once every pair is measured. If directed, a distance is from its row to its column."""
        pairs, matrix, flags = self._pairs, self._matrix, self._flags
        flags &= ~np.uint8(MEASURED)
        pairs.join_directions(matrix)
        if self._earlier:
            here = np.ix_(self._reused, self._reused)
            there = np.ix_(self._earlier_rows, self._earlier_rows)
            matrix[here], flags[here] = self._earlier.distances[there], self._earlier.flags[there]
        if flags.any() or matrix.max() > pairs.meaningless:
            self._impute()
            for notice in pair_notices(pairs, flags):
                notify(notice)
            flags &= ~np.uint8(UNRELATED)
        return StoredDistances(pairs.cache_key, self._digests, matrix, flags)

    def _enter(self, measured: Measured) -> int:
        place, is_new = (measured.tile.rows, measured.tile.columns), measured.flags > 0
        np.copyto(self._matrix[place], measured.distances, where=is_new)
        np.copyto(self._flags[place], measured.flags, where=is_new)
        return int(np.count_nonzero(is_new))

    def _impute(self) -> None:
        """Flag the unrelated pairs, and estimate the distances of fragments that do not overlap."""
        pairs, matrix, flags = self._pairs, self._matrix, self._flags
        unmeasured = np.empty(matrix.shape, bool)
        for rows in row_blocks(pairs.size):
            either_way = flags[rows] | flags[:, rows].T
            farther = (
                np.maximum(matrix[rows], matrix[:, rows].T) if pairs.directed else matrix[rows]
            )
            unrelated = (either_way & SATURATED > 0) | (farther > pairs.meaningless)
            unmeasured[rows] = unrelated | (either_way & (LITTLE_OVERLAP | ESTIMATED) > 0)
            flags[rows] |= unrelated * np.uint8(UNRELATED)
        if pairs.can_impute:
            pairs.imputed = imputed = find_imputable_pairs(matrix, unmeasured, pairs.known_counts)
            imputed.fill_in(matrix, pairs.ceiling, DECIMALS)
            flags[imputed.first, imputed.second] |= ESTIMATED
            if pairs.both_ways:
                flags[imputed.second, imputed.first] |= ESTIMATED


def _report_resuming(folder: WorkFolder, left: int, total: int) -> None:
    if left < total:
        kept = f"{total - left:,} of {count(total, 'comparison')}"
        _log.info(f"Going on from {folder.path}, which has {kept}.")
    elif total and folder.has_other_work:
        _log.info(
            f"Starting afresh in {folder.path}: the other work there is for other sequences or "
            "settings."
        )
