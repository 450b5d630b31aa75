"""The hits of weight matrices in whole sequences, a piece at a time, with their significance."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Floats, Int64s
from .._core.parallel import results_in_order
from ._p_values import p_values, threads_for
from ._settings import TOLERANCE
from ._slices import Hits, SlicingIndex
from ._text import ScanText

_PIECE, _MOST_IN_PIECE = 1 << 17, 1 << 17  # windows, and hits
MOST_HELD = 2_000_000  # hits; with more, the sequences are scanned a second time
_STEPS, _STEPS_IN_ALL = 4096, 2_000_000  # of scores, at which hits that are not held are counted


class Significant(NamedTuple):
    hits: Hits
    p_values: Floats
    q_values: Floats


class Scan:
    """`slack` has, for each matrix, the most by which a p-value so far may be too high, as a share
    of it."""

    def __init__(
        self,
        matrices: Sequence[Floats],
        thresholds: Sequence[float],
        text: ScanText,
        threads: int,
        progress: Callable[[int, int], None],
    ) -> None:
        self._matrices, self._thresholds, self._text = matrices, thresholds, text
        self._threads, self._progress = threads, progress
        self._index = SlicingIndex(matrices, thresholds)
        self.widths = np.array(list(map(len, matrices)))
        self.slack = np.zeros(len(matrices))

    def pieces(self) -> Iterator[Hits]:
        """In the order of their places."""
        size, at_once = int(self._text.starts[-1]), 4 * self._threads
        ranges = [(start, min(start + _PIECE, size)) for start in range(0, size, _PIECE)]
        for first in range(0, len(ranges), at_once):
            self._progress(first, len(ranges))
            yield from self._pieces_in(ranges[first : first + at_once])

    def _pieces_in(self, ranges: list[tuple[int, int]]) -> Iterator[Hits]:
        def scanned(own: tuple[int, int]) -> Hits | None:
            most = max(_MOST_IN_PIECE, 2 * len(self._matrices))
            hits = self._index.hits(self._text.codes, *own, most)
            return None if hits is None else self._text.within(hits, self.widths)

        found = results_in_order(scanned, ranges, self._threads)
        for (start, end), hits in zip(ranges, found, strict=True):
            if hits is None:
                step = -(-(end - start) // 4)
                yield from self._pieces_in(
                    [(n, min(n + step, end)) for n in range(start, end, step)]
                )
            else:
                yield hits

    def held(self) -> Hits | None:
        """All the hits, or None if they are too many."""
        hits = next(self._batches(MOST_HELD + 1))
        return hits if len(hits.places) <= MOST_HELD else None

    def _batches(self, least: int) -> Iterator[Hits]:
        """Pieces joined to at least so many hits, since each matrix has a cost for each batch."""
        pieces, size = [], 0
        for hits in self.pieces():
            pieces.append(hits)
            if (size := size + len(hits.places)) >= least:
                yield _joined(pieces)
                size = 0
        if pieces:
            yield _joined(pieces)

    def of_held(self, hits: Hits, shares: Floats, work: int) -> Significant:
        """The q-values are Benjamini and Hochberg's (1995), for each matrix on its own."""
        found = self._with_p_values(hits, shares, work)
        windows = self._text.windows(self.widths)
        for number, own in _by_matrix(hits):
            own = own[np.argsort(found.p_values[own], kind="stable")]
            rates = found.p_values[own] * windows[number] / np.arange(1, len(own) + 1)
            found.q_values[own] = np.minimum(np.minimum.accumulate(rates[::-1])[::-1], 1)
        return found

    def streamed(self, shares: Floats, work: int) -> Iterator[Significant]:
        """The hits are first only counted, at steps of their scores. A q-value is then that of the
        step below, which is no lower than its own."""
        size = min(_STEPS, _STEPS_IN_ALL // len(self._matrices))
        steps = [
            np.linspace(max(least, own.min(axis=1).sum()), own.max(axis=1).sum(), size)
            for own, least in zip(self._matrices, self._thresholds, strict=True)
        ]

        def step_of(number: int, scores: Floats) -> Int64s:
            return np.maximum(np.searchsorted(steps[number], scores + TOLERANCE, "right") - 1, 0)

        counts: dict[int, Int64s] = {}
        for hits in self._batches(MOST_HELD // 2):
            for number, own in _by_matrix(hits):
                more = np.bincount(step_of(number, hits.scores[own]), minlength=size)
                counts[number] = counts.get(number, 0) + more
        windows, rates = self._text.windows(self.widths), {}
        for number, own in counts.items():
            chances = p_values(self._matrices[number], shares, steps[number], work)[1]
            at_least = np.maximum(np.cumsum(own[::-1])[::-1], 1)
            rates[number] = np.minimum.accumulate(chances * windows[number] / at_least).clip(0, 1)
        for hits in self._batches(MOST_HELD // 2):
            found = self._with_p_values(hits, shares, work)
            for number, own in _by_matrix(hits):
                found.q_values[own] = rates[number][step_of(number, hits.scores[own])]
            yield found

    def _with_p_values(self, hits: Hits, shares: Floats, work: int) -> Significant:
        found = Significant(hits, np.empty(len(hits.scores)), np.empty(len(hits.scores)))

        def fill(of_matrix: tuple[int, Int64s]) -> None:
            number, own = of_matrix
            scores, places = np.unique(hits.scores[own], return_inverse=True)
            lower, upper = p_values(self._matrices[number], shares, scores, work)
            found.p_values[own] = upper[places]
            self.slack[number] = max(self.slack[number], (1 - lower / upper).max())

        results_in_order(fill, _by_matrix(hits), threads_for(work, self._threads))
        return found


def _joined(pieces: list[Hits]) -> Hits:
    """It empties the list, so that the hits are not held twice."""
    hits = Hits(*map(np.concatenate, zip(*pieces, strict=True)))
    pieces.clear()
    return hits


def _by_matrix(hits: Hits) -> Iterator[tuple[int, Int64s]]:
    numbers = hits.lanes // 2
    order = np.argsort(numbers, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1) if len(order) else ():
        yield int(numbers[own[0]]), own
