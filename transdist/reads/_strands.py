"""Whether two reads are of one strand or of opposite ones, by the k-mers that they share.

Names alone cannot tell the primers Bt2a and Bt2b from two specimens. But two specimens are read
with one primer, and so on one strand. Unlike in `_kmer_index`, k-mers are strings here, and one
with an ambiguity code other than N counts too.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Literal

from ..sequences._alphabets import reverse_complement
from ._read import KMER_LENGTH

Relation = Literal["same", "opposite", ""]

_FEWEST_SHARED = 5  # k-mers, as in an overlap of 20 bases
_FEWEST_TRIPLETS = 9  # different ones in a k-mer, which those of microsatellites do not have
_END_LENGTH = 1_500  # bases that are looked at, at each end; a Sanger read has fewer in all
_READS_CACHED = 64  # with their k-mers, which take some 200 kB for each
_STEP = 8  # bases between the k-mers that are kept when a whole plate is indexed


class ReadStrands:
    """The relative strands of a plate's reads. `are_known` is false if only names were given."""

    def __init__(self, reads: Sequence[str]) -> None:
        self._reads = reads
        self.are_known = any(reads)
        self._cached_kmers = lru_cache(_READS_CACHED)(self._kmers_of_both_strands)

    def relation(self, first: int, second: int) -> Relation:
        """Return how two reads lie. It is empty if they overlap in neither way, or in both."""
        kmers, _ = self._cached_kmers(first)
        forward_kmers, reverse_kmers = self._cached_kmers(second)
        is_same = _shows_overlap(kmers & forward_kmers)
        is_opposite = _shows_overlap(kmers & reverse_kmers)
        if is_same == is_opposite:
            return ""
        return "same" if is_same else "opposite"

    def facing_any_other(self, numbers: Sequence[int]) -> list[int]:
        """Return those of these reads that overlap another of them on the opposite strand."""
        read_with: dict[str, int] = {}  # the last read that has each k-mer
        for number in numbers:
            read_with |= dict.fromkeys(_kmers_in(self._ends(number), _STEP), number)
        facing = []
        for number in numbers:
            kmers = _kmers_in(reverse_complement(self._ends(number)))
            in_other_reads = {kmer for kmer in kmers if read_with.get(kmer, number) != number}
            if _shows_overlap(in_other_reads):
                facing.append(number)
        return facing

    def _kmers_of_both_strands(self, number: int) -> tuple[set[str], set[str]]:
        bases = self._ends(number)
        return _kmers_in(bases), _kmers_in(reverse_complement(bases))

    def _ends(self, number: int) -> str:
        """Return a read's bases, with an N in place of the middle of a long one."""
        bases = self._reads[number]
        if len(bases) > 2 * _END_LENGTH:
            return f"{bases[:_END_LENGTH]}N{bases[-_END_LENGTH:]}"
        return bases


def _kmers_in(bases: str, step: int = 1) -> set[str]:
    starts = range(0, len(bases) - KMER_LENGTH + 1, step)
    return {bases[start : start + KMER_LENGTH] for start in starts}


def _shows_overlap(shared_kmers: set[str]) -> bool:
    complex_kmers = filter(_is_complex, shared_kmers)
    return len(list(islice(complex_kmers, _FEWEST_SHARED))) == _FEWEST_SHARED


def _is_complex(kmer: str) -> bool:
    triplets = {kmer[start : start + 3] for start in range(len(kmer) - 2)}
    return "N" not in kmer and len(triplets) >= _FEWEST_TRIPLETS
