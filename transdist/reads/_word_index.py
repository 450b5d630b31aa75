"""Which reads of a sample share words, so that each is aligned only with those that may fit."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.arrays import Int64s
from ..sequences._alphabets import reverse_complement
from ..sequences._encoding import encode
from ._read import WORD_LENGTH

FEW_READS = 8  # so few are all tried with each other, even if they share no word
_STEP = 4  # between the words that are looked up, which finds any 19 bases in common


class ReadWordIndex:
    """The distinct words of every read in one sorted array, each beside the number of its read."""

    def __init__(self, reads: Sequence[str]) -> None:
        self._reads = reads
        words_by_read = [np.unique(_encoded_words(bases)) for bases in reads]
        words = np.concatenate(words_by_read)
        read_numbers = np.repeat(np.arange(len(reads)), list(map(len, words_by_read)))
        order = words.argsort()
        self._words = words[order]
        self._read_numbers = read_numbers[order]

    def shared_with(self, number: int) -> Int64s:
        """Return [strand, read]: how many words of this read each has, on this strand first."""
        bases = self._reads[number]
        return np.stack([self._count_shared(bases), self._count_shared(reverse_complement(bases))])

    def _count_shared(self, bases: str) -> Int64s:
        words = np.unique(_encoded_words(bases)[::_STEP])
        starts = np.searchsorted(self._words, words, "left")
        sizes = np.searchsorted(self._words, words, "right") - starts
        # The ranges from each start to start + size, one after the other.
        entries_before = sizes.cumsum() - sizes
        entries = np.arange(sizes.sum()) + np.repeat(starts - entries_before, sizes)
        return np.bincount(self._read_numbers[entries], minlength=len(self._reads))


def _encoded_words(bases: str) -> Int64s:
    """Return the words that have no ambiguous letter, each as a number in base 4."""
    if len(bases) < WORD_LENGTH:
        return np.zeros(0, np.int64)
    windows = sliding_window_view(encode(bases), WORD_LENGTH)
    is_unambiguous = (windows < 4).all(axis=1)
    words: Int64s = windows[is_unambiguous] @ 4 ** np.arange(WORD_LENGTH, dtype=np.int64)
    return words
