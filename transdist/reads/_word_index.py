"""Which reads of a sample share words, so that each is aligned only with those that may fit."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.arrays import Int64s
from ..sequences._alphabets import reverse_complement
from ..sequences._encoding import encode

FEW_READS = 8  # so few are all tried with each other, even if they share no word
_WORD = 16  # two unrelated reads share one about once in 5,000 times
_STEP = 4  # between the words that are looked up, which finds any 19 bases in common


class ReadWordIndex:
    def __init__(self, reads: Sequence[str]) -> None:
        self._reads = reads
        words = [np.unique(_words_of(bases)) for bases in reads]
        every = np.concatenate(words)
        order = every.argsort()
        self._words = every[order]
        self._holders = np.repeat(np.arange(len(reads)), list(map(len, words)))[order]

    def shared_with(self, number: int) -> Int64s:
        """How many words of this read each read has: a row for each strand, this one first."""
        bases = self._reads[number]
        return np.stack([self._count(bases), self._count(reverse_complement(bases))])

    def _count(self, bases: str) -> Int64s:
        words = np.unique(_words_of(bases)[::_STEP])
        starts = np.searchsorted(self._words, words, "left")
        sizes = np.searchsorted(self._words, words, "right") - starts
        places = np.arange(sizes.sum()) + np.repeat(starts - (sizes.cumsum() - sizes), sizes)
        return np.bincount(self._holders[places], minlength=len(self._reads))


def _words_of(bases: str) -> Int64s:
    """Those without an ambiguous letter, each as a number."""
    if len(bases) < _WORD:
        return np.zeros(0, np.int64)
    windows = sliding_window_view(encode(bases), _WORD)
    words: Int64s = windows[(windows < 4).all(axis=1)] @ 4 ** np.arange(_WORD, dtype=np.int64)
    return words
