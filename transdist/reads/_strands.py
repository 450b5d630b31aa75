"""Whether two reads are of one strand or of opposite ones, by the words that they share.

Names alone cannot tell the primers Bt2a and Bt2b from two specimens. But two specimens are read
with one primer, and so on one strand. Unlike in `_word_index`, words are strings here, and one with
an ambiguity code other than N counts too.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Literal

from ..sequences._alphabets import reverse_complement
from ._read import WORD_LENGTH

Relation = Literal["same", "opposite", ""]

_FEWEST_SHARED = 5  # as in an overlap of 20 bases
_FEWEST_TRIPLETS = 9  # different ones in a word, which those of microsatellites do not have
_END_LENGTH = 1_500  # bases that are looked at, at each end; a Sanger read has fewer in all
_READS_CACHED = 64  # with their words, which take some 200 kB for each
_STEP = 8  # between the words that are kept of a whole plate


class ReadStrands:
    """The relative strands of a plate's reads. `are_known` is false if only names were given."""

    def __init__(self, reads: Sequence[str]) -> None:
        self._reads = reads
        self.are_known = any(reads)
        self._cached_words = lru_cache(_READS_CACHED)(self._words_of_both_strands)

    def relation(self, first: int, second: int) -> Relation:
        """Return how two reads lie. It is empty if they overlap in neither way, or in both."""
        words, _ = self._cached_words(first)
        forward_words, reverse_words = self._cached_words(second)
        is_same = _shows_overlap(words & forward_words)
        is_opposite = _shows_overlap(words & reverse_words)
        if is_same == is_opposite:
            return ""
        return "same" if is_same else "opposite"

    def facing_any_other(self, numbers: Sequence[int]) -> list[int]:
        """Return those of these reads that overlap another of them on the opposite strand."""
        read_with: dict[str, int] = {}  # the last read that has each word
        for number in numbers:
            read_with |= dict.fromkeys(_words_in(self._ends(number), _STEP), number)
        facing = []
        for number in numbers:
            words = _words_in(reverse_complement(self._ends(number)))
            in_other_reads = {word for word in words if read_with.get(word, number) != number}
            if _shows_overlap(in_other_reads):
                facing.append(number)
        return facing

    def _words_of_both_strands(self, number: int) -> tuple[set[str], set[str]]:
        bases = self._ends(number)
        return _words_in(bases), _words_in(reverse_complement(bases))

    def _ends(self, number: int) -> str:
        """Return a read's bases, with an N in place of the middle of a long one."""
        bases = self._reads[number]
        if len(bases) > 2 * _END_LENGTH:
            return f"{bases[:_END_LENGTH]}N{bases[-_END_LENGTH:]}"
        return bases


def _words_in(bases: str, step: int = 1) -> set[str]:
    starts = range(0, len(bases) - WORD_LENGTH + 1, step)
    return {bases[start : start + WORD_LENGTH] for start in starts}


def _shows_overlap(shared_words: set[str]) -> bool:
    complex_words = filter(_is_complex, shared_words)
    return len(list(islice(complex_words, _FEWEST_SHARED))) == _FEWEST_SHARED


def _is_complex(word: str) -> bool:
    triplets = {word[start : start + 3] for start in range(len(word) - 2)}
    return "N" not in word and len(triplets) >= _FEWEST_TRIPLETS
