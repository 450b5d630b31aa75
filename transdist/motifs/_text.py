"""The sequences of a scan as one array, and the way back from a place in it."""

from collections.abc import Sequence

import numpy as np

from .._core.arrays import Codes, Int64s
from .._core.jit import kernel
from ..sequences._encoding import AMBIGUOUS_IN_SOURCE, encode
from ._slices import WIDTH, Hits


class ScanText:
    """The sequences end to end, with an ambiguous base between them. A circular one is followed by
    its own start, so that windows run on across the origin."""

    def __init__(
        self, sequences: Sequence[str], are_circular: Sequence[bool], longest: int
    ) -> None:
        self.lengths = np.array(list(map(len, sequences)))
        again = np.minimum(self.lengths, longest) * np.array(are_circular)
        self.starts = np.cumsum([0, *(self.lengths + again + 1)])
        self.codes = np.full(self.starts[-1] + longest + 2 * WIDTH, AMBIGUOUS_IN_SOURCE, np.uint8)
        for bases, start, more in zip(sequences, self.starts, again, strict=False):
            self.codes[start : start + len(bases)] = encode(bases)
            self.codes[start + len(bases) :][:more] = self.codes[start : start + more]
        self._again = again

    def windows(self, widths: Int64s) -> Int64s:
        """How many of each width have no ambiguous base, on both strands."""
        longest, runs = int(widths.max()), np.zeros(int(widths.max()) + 2, np.int64)
        counts = np.zeros(longest + 1, np.int64)

        def in_runs(lengths: Int64s, sign: int) -> None:
            runs[:] = np.bincount(np.minimum(lengths, longest + 1), minlength=longest + 2)
            beyond = int(np.maximum(lengths - longest - 1, 0).sum())
            for width in np.unique(widths):
                counts[width] += sign * (
                    beyond + runs[width:] @ np.arange(1, len(runs) - width + 1)
                )

        in_runs(_run_lengths(self.codes), 1)
        for number in np.flatnonzero(self._again):
            start, length = self.starts[number], self.lengths[number]
            in_runs(_run_lengths(self.codes[start : start + self._again[number]]), -1)
            if length < longest:  # a window cannot go round twice
                own = _run_lengths(self.codes[start : self.starts[number + 1]])
                for width in np.unique(widths[widths > length]):
                    counts[width] -= np.maximum(own - width + 1, 0).sum()
        return 2 * counts[widths]

    def within(self, hits: Hits, widths: Int64s) -> Hits:
        numbers = self.numbers_at(hits.places)
        lengths = self.lengths[numbers]
        kept = (hits.places - self.starts[numbers] < lengths) & (widths[hits.lanes // 2] <= lengths)
        return Hits(*(own[kept] for own in hits))

    def bases(self, places: Int64s, widths: Int64s, are_reversed: Int64s) -> list[str]:
        letters = np.empty(widths.sum() + len(widths), np.uint8)
        _spell(self.codes, places, widths, are_reversed, np.frombuffer(b"ACGT ", np.uint8), letters)
        return letters.tobytes().decode().split()

    def numbers_at(self, places: Int64s) -> Int64s:
        return np.searchsorted(self.starts, places, "right") - 1


@kernel
def _spell(
    codes: Codes,
    places: Int64s,
    widths: Int64s,
    are_reversed: Int64s,
    alphabet: Codes,
    letters: Codes,
) -> None:
    at = 0
    for index in range(len(places)):
        first, width = places[index], widths[index]
        for offset in range(width):
            if are_reversed[index]:
                letters[at + offset] = alphabet[3 - codes[first + width - 1 - offset]]
            else:
                letters[at + offset] = alphabet[codes[first + offset]]
        letters[at + width] = alphabet[4]
        at += width + 1


def _run_lengths(codes: Codes) -> Int64s:
    is_known = np.concatenate([[False], codes < AMBIGUOUS_IN_SOURCE, [False]])
    edges = np.flatnonzero(is_known[1:] != is_known[:-1])
    return np.asarray(edges[1::2] - edges[::2])
