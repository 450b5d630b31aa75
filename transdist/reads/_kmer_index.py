"""Which reads of a sample share k-mers, so that each is aligned only with those that may fit."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.arrays import Int64s
from ..sequences._alphabets import reverse_complement
from ..sequences._encoding import encode
from ._read import KMER_LENGTH

FEW_READS = 8  # so few are all tried with each other, even if they share no k-mer
_STEP = 4  # bases between the k-mers that are looked up, which finds any 19 bases in common


class ReadKmerIndex:
    """The distinct k-mers of every read in one sorted array, each beside the index of its read."""

    def __init__(self, reads: Sequence[str]) -> None:
        self._reads = reads
        kmers_by_read = [np.unique(_encoded_kmers(bases)) for bases in reads]
        kmers = np.concatenate(kmers_by_read)
        read_numbers = np.repeat(np.arange(len(reads)), list(map(len, kmers_by_read)))
        order = kmers.argsort()
        self._kmers = kmers[order]
        self._read_numbers = read_numbers[order]

    def shared_with(self, number: int) -> Int64s:
        """Count the k-mers that each read shares with this one.

        The shape is [strand, read]. Row 0 is for this read as it is, and row 1 for its reverse
        complement.
        """
        bases = self._reads[number]
        return np.stack([self._count_shared(bases), self._count_shared(reverse_complement(bases))])

    def _count_shared(self, bases: str) -> Int64s:
        kmers = np.unique(_encoded_kmers(bases)[::_STEP])
        starts = np.searchsorted(self._kmers, kmers, "left")
        sizes = np.searchsorted(self._kmers, kmers, "right") - starts
        # The ranges from each start to start + size, one after the other.
        entries_before = sizes.cumsum() - sizes
        entries = np.arange(sizes.sum()) + np.repeat(starts - entries_before, sizes)
        return np.bincount(self._read_numbers[entries], minlength=len(self._reads))


def _encoded_kmers(bases: str) -> Int64s:
    """Return the k-mers that have no ambiguous letter, each as a number in base 4."""
    if len(bases) < KMER_LENGTH:
        return np.zeros(0, np.int64)
    windows = sliding_window_view(encode(bases), KMER_LENGTH)
    is_unambiguous = (windows < 4).all(axis=1)
    kmers: Int64s = windows[is_unambiguous] @ 4 ** np.arange(KMER_LENGTH, dtype=np.int64)
    return kmers
