"""The hits of weight matrices in whole sequences, a piece at a time, with their significance."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Floats, Int64s
from .._core.parallel import results_in_order
from ._p_values import p_values, threads_for
from ._settings import TOLERANCE
from ._slices import Hits, SlicingIndex
from ._text import ScanText

_PIECE = 1 << 17  # windows that a thread scans at once
_MOST_IN_PIECE = 1 << 17  # hits; a piece with more is scanned again in parts
_PARTS = 4  # of such a piece
_PIECES_PER_THREAD = 4  # between reports of progress
MOST_HELD = 2_000_000  # hits that are held in memory; more are streamed, by scanning again
# The q-values of streamed hits come from a histogram of their scores, with this many steps.
_STEPS = 4096  # for one matrix
_STEPS_IN_ALL = 2_000_000  # for all of them together


class ScoredHits(NamedTuple):
    """Hits, each with its p-value and its q-value."""

    hits: Hits
    p_values: Floats
    q_values: Floats


class Scan:
    """A scan of one text with some matrices, each of which has a threshold.

    Call `held` for all the hits, and `significance_of` for their p-values and q-values. If they are
    too many to hold, call `streamed` instead. `work` limits the effort for each matrix's p-values,
    as in `_p_values.py`.

    Where that limit is reached, a p-value is only an upper bound. `slack[matrix]` is the largest
    relative error, 1 - lower bound / upper bound, of the p-values so far.
    """

    def __init__(
        self,
        matrices: Sequence[Floats],
        thresholds: Sequence[float],
        text: ScanText,
        threads: int,
        progress: Callable[[int, int], None],
    ) -> None:
        self._matrices = matrices
        self._thresholds = thresholds
        self._text = text
        self._threads = threads
        self._progress = progress
        self._index = SlicingIndex(matrices, thresholds)
        self.widths = np.array(list(map(len, matrices)))
        self.slack = np.zeros(len(matrices))

    def pieces(self) -> Iterator[Hits]:
        """Yield the hits of one piece of the text after another."""
        spans = _spans(0, int(self._text.starts[-1]), _PIECE)
        at_once = _PIECES_PER_THREAD * self._threads
        for first in range(0, len(spans), at_once):
            self._progress(first, len(spans))
            yield from self._pieces_in(spans[first : first + at_once])

    def _pieces_in(self, spans: list[tuple[int, int]]) -> Iterator[Hits]:
        results = results_in_order(self._hits_in, spans, self._threads)
        for (start, end), hits in zip(spans, results, strict=True):
            if hits is None:
                part_length = math.ceil((end - start) / _PARTS)
                yield from self._pieces_in(_spans(start, end, part_length))
            else:
                yield hits

    def _hits_in(self, span: tuple[int, int]) -> Hits | None:
        """Return the hits that start in a span, or None if they are too many."""
        start, end = span
        max_hits = max(_MOST_IN_PIECE, 2 * len(self._matrices))  # so that all hits at one place fit
        hits = self._index.hits(self._text.codes, start, end, max_hits)
        return None if hits is None else self._text.within(hits, self.widths)

    def held(self) -> Hits | None:
        """Return all the hits, or None if they are too many."""
        hits = next(self._batches(MOST_HELD + 1))
        return hits if len(hits.places) <= MOST_HELD else None

    def _batches(self, min_hits: int) -> Iterator[Hits]:
        """Yield the hits in batches of at least `min_hits`, but for the last.

        Pieces are joined because each batch has a fixed cost for every matrix.
        """
        pieces = []
        size = 0
        for hits in self.pieces():
            pieces.append(hits)
            size += len(hits.places)
            if size >= min_hits:
                yield _take_joined(pieces)
                size = 0
        if pieces:
            yield _take_joined(pieces)

    def significance_of(self, hits: Hits, background: Floats, work: int) -> ScoredHits:
        """Return the significance of all the hits of the scan.

        The q-values are Benjamini and Hochberg's (1995), for each matrix separately: the least of
        p-value * windows / rank, over a hit and all that are worse.
        """
        scored = self._with_p_values(hits, background, work)
        windows = self._text.windows(self.widths)
        for matrix, indices in _by_matrix(hits):
            best_first = indices[np.argsort(scored.p_values[indices], kind="stable")]
            ranks = np.arange(1, len(best_first) + 1)
            false_discovery_rates = scored.p_values[best_first] * windows[matrix] / ranks
            least_from_here = np.minimum.accumulate(false_discovery_rates[::-1])[::-1]
            scored.q_values[best_first] = np.minimum(least_from_here, 1)
        return scored

    def streamed(self, background: Floats, work: int) -> Iterator[ScoredHits]:
        """Yield the hits with their significance in batches, by scanning twice.

        The first scan only makes a histogram of the scores. In the second, a hit gets the q-value
        of the step below its score, which is no lower than the exact one.
        """
        steps = self._score_steps()
        q_values_of_steps = self._q_values_at(steps, background, work)
        for hits in self._batches(MOST_HELD // 2):
            scored = self._with_p_values(hits, background, work)
            for matrix, indices in _by_matrix(hits):
                below = _step_below(steps[matrix], hits.scores[indices])
                scored.q_values[indices] = q_values_of_steps[matrix][below]
            yield scored

    def _score_steps(self) -> list[Floats]:
        """Return for each matrix even steps from the lowest score of a hit to the highest."""
        step_count = min(_STEPS, _STEPS_IN_ALL // len(self._matrices))
        steps = []
        for weights, threshold in zip(self._matrices, self._thresholds, strict=True):
            lowest = max(threshold, weights.min(axis=1).sum())
            steps.append(np.linspace(lowest, weights.max(axis=1).sum(), step_count))
        return steps

    def _q_values_at(self, steps: list[Floats], background: Floats, work: int) -> dict[int, Floats]:
        """Count the hits, and return the q-value at each step for each matrix that has any."""
        counts: dict[int, Int64s] = {}
        for hits in self._batches(MOST_HELD // 2):
            for matrix, indices in _by_matrix(hits):
                below = _step_below(steps[matrix], hits.scores[indices])
                in_batch = np.bincount(below, minlength=len(steps[matrix]))
                counts[matrix] = counts.get(matrix, 0) + in_batch

        windows = self._text.windows(self.widths)
        q_values = {}
        for matrix, at_step in counts.items():
            _, upper = p_values(self._matrices[matrix], background, steps[matrix], work)
            from_step_up = np.maximum(np.cumsum(at_step[::-1])[::-1], 1)
            # These are the hits expected by chance, over those observed.
            false_discovery_rates = upper * windows[matrix] / from_step_up
            q_values[matrix] = np.minimum.accumulate(false_discovery_rates).clip(0, 1)
        return q_values

    def _with_p_values(self, hits: Hits, background: Floats, work: int) -> ScoredHits:
        """Return the hits with their p-values, and with room for their q-values."""
        scored = ScoredHits(hits, np.empty(len(hits.scores)), np.empty(len(hits.scores)))

        def fill(of_matrix: tuple[int, Int64s]) -> None:
            matrix, indices = of_matrix
            scores, places = np.unique(hits.scores[indices], return_inverse=True)
            lower, upper = p_values(self._matrices[matrix], background, scores, work)
            scored.p_values[indices] = upper[places]
            self.slack[matrix] = max(self.slack[matrix], (1 - lower / upper).max())

        results_in_order(fill, _by_matrix(hits), threads_for(work, self._threads))
        return scored


def _spans(start: int, end: int, length: int) -> list[tuple[int, int]]:
    """Cut a range into spans of this length, of which the last may be shorter."""
    return [(place, min(place + length, end)) for place in range(start, end, length)]


def _step_below(steps: Floats, scores: Floats) -> Int64s:
    """Return the index of the highest step that each score reaches."""
    return np.maximum(np.searchsorted(steps, scores + TOLERANCE, "right") - 1, 0)


def _take_joined(pieces: list[Hits]) -> Hits:
    """Join the pieces and empty their list, so that the hits are not held twice."""
    hits = Hits(*map(np.concatenate, zip(*pieces, strict=True)))
    pieces.clear()
    return hits


def _by_matrix(hits: Hits) -> Iterator[tuple[int, Int64s]]:
    """Yield the number of each matrix that has hits, with their indices."""
    matrix_of_hit = hits.lanes // 2  # matrix m has the lanes 2m and 2m + 1, one for each strand
    if not len(matrix_of_hit):
        return
    order = np.argsort(matrix_of_hit, kind="stable")
    boundaries = np.flatnonzero(np.diff(matrix_of_hit[order])) + 1
    for indices in np.split(order, boundaries):
        yield int(matrix_of_hit[indices[0]]), indices
