"""The sequences of a scan joined into one array, the text. A place is an index into it."""

from collections.abc import Sequence

import numpy as np

from .._core.arrays import Codes, Int64s
from .._core.jit import kernel
from ..sequences._encoding import AMBIGUOUS_IN_SOURCE, encode
from ._slices import WIDTH, Hits

_BLANK = ord(" ")


class ScanText:
    """The sequences end to end, with an ambiguous base between them.

    A circular one is followed by its start again, so that windows run on across the origin.
    `longest` is the width of the widest matrix.
    """

    def __init__(
        self, sequences: Sequence[str], are_circular: Sequence[bool], longest: int
    ) -> None:
        self.lengths = np.array(list(map(len, sequences)))
        # How many of each sequence's first bases are written again after its end.
        self._repeated = np.where(are_circular, np.minimum(self.lengths, longest), 0)
        # Where each sequence starts, with a last entry for the end of the text.
        self.starts = np.cumsum([0, *(self.lengths + self._repeated + 1)])
        padding = longest + 2 * WIDTH  # `SlicingIndex.hits` may read this far past the end
        self.codes = np.full(self.starts[-1] + padding, AMBIGUOUS_IN_SOURCE, np.uint8)
        for bases, start, repeated in zip(sequences, self.starts, self._repeated, strict=False):
            end = start + len(bases)
            self.codes[start:end] = encode(bases)
            self.codes[end : end + repeated] = self.codes[start : start + repeated]

    def windows(self, widths: Int64s) -> Int64s:
        """Count the windows of each width that have no ambiguous base, on both strands."""
        distinct = np.unique(widths)
        counts = _windows_in(self.codes, distinct)  # indexed by the width
        for number in np.flatnonzero(self._repeated):
            start = self.starts[number]
            # The windows within the repeated start were counted twice.
            counts -= _windows_in(self.codes[start : start + self._repeated[number]], distinct)
            too_wide = distinct[distinct > self.lengths[number]]
            if len(too_wide):  # a window cannot go round twice
                runs = _run_lengths(self.codes[start : self.starts[number + 1]])
                for width in too_wide:
                    counts[width] -= np.maximum(runs - width + 1, 0).sum()
        return 2 * counts[widths]

    def within(self, hits: Hits, widths: Int64s) -> Hits:
        """Drop the hits that start in a circle's repeated part, or are longer than the circle."""
        numbers = self.numbers_at(hits.places)
        lengths = self.lengths[numbers]
        starts_inside = hits.places - self.starts[numbers] < lengths
        matrix_of_hit = hits.lanes // 2  # each matrix has two lanes, one for each strand
        is_kept = starts_inside & (widths[matrix_of_hit] <= lengths)
        return Hits(hits.places[is_kept], hits.lanes[is_kept], hits.scores[is_kept])

    def bases(self, places: Int64s, widths: Int64s, are_reversed: Int64s) -> list[str]:
        """Return the bases of each of these windows, as they read on its strand."""
        letters = np.empty(widths.sum() + len(widths), np.uint8)
        alphabet = np.frombuffer(b"ACGT", np.uint8)
        _spell_windows(self.codes, places, widths, are_reversed, alphabet, letters)
        return letters.tobytes().decode().split()

    def numbers_at(self, places: Int64s) -> Int64s:
        """Return the number of the sequence in which each place lies."""
        return np.searchsorted(self.starts, places, "right") - 1


@kernel
def _spell_windows(
    codes: Codes,
    places: Int64s,
    widths: Int64s,
    are_reversed: Int64s,
    alphabet: Codes,
    letters: Codes,
) -> None:
    """Write the windows into `letters`, each followed by a blank."""
    written = 0
    for index in range(len(places)):
        start = places[index]
        width = widths[index]
        for offset in range(width):
            if are_reversed[index]:  # the complement of a code is 3 - code
                letters[written + offset] = alphabet[3 - codes[start + width - 1 - offset]]
            else:
                letters[written + offset] = alphabet[codes[start + offset]]
        letters[written + width] = _BLANK
        written += width + 1


def _windows_in(codes: Codes, widths: Int64s) -> Int64s:
    """Return `counts[width]`, the number of windows without an ambiguous base.

    `widths` must ascend. The entries of all other widths are 0.
    """
    lengths = _run_lengths(codes)
    # A run has length - width + 1 windows. Runs are counted by length up to a cap, and each base
    # beyond that adds one window of every width.
    cap = int(widths[-1]) + 1
    runs_of_length = np.bincount(np.minimum(lengths, cap), minlength=cap + 1)
    beyond_cap = int(np.maximum(lengths - cap, 0).sum())
    counts = np.zeros(cap, np.int64)
    for width in widths:
        counts[width] = beyond_cap + runs_of_length[width:] @ np.arange(1, cap - width + 2)
    return counts


def _run_lengths(codes: Codes) -> Int64s:
    """Return the length of each run of unambiguous bases."""
    is_known = np.concatenate([[False], codes < AMBIGUOUS_IN_SOURCE, [False]])
    edges = np.flatnonzero(is_known[1:] != is_known[:-1])
    return np.asarray(edges[1::2] - edges[::2])
