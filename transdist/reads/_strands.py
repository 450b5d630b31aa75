"""Whether two reads are of one strand or of opposite ones, by the words that they share.

Names alone cannot tell the primers Bt2a and Bt2b from two specimens. But two specimens are read
with one primer, and so on one strand.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Literal

from ..sequences._alphabets import reverse_complement

Relation = Literal["same", "opposite", ""]

_WORD = 16  # two unrelated reads share one about once in 5,000 times
_FEWEST_SHARED = 5  # as in an overlap of 20 bases
_FEWEST_TRIPLETS = 9  # different ones in a word, which those of microsatellites do not have
_LOOKED_AT = 1_500  # bases at each end; a Sanger read has fewer in all
_READS_KEPT = 64  # with their words, which take some 200 kB for each
_STEP = 8  # between the words that are kept of a whole plate


class ReadStrands:
    def __init__(self, reads: Sequence[str]) -> None:
        self._reads = reads
        self.are_known = any(reads)
        self._words = lru_cache(_READS_KEPT)(self._words_of)

    def relation(self, first: int, second: int) -> Relation:
        """Empty if the two do not overlap."""
        words = self._words(first)[0]
        same, opposite = (_enough(words & others) for others in self._words(second))
        if same == opposite:
            return ""
        return "same" if same else "opposite"

    def facing_any_other(self, numbers: Sequence[int]) -> list[int]:
        """Those of these reads that overlap another of them on the opposite strand."""
        holders: dict[str, int] = {}
        for number in numbers:
            holders |= dict.fromkeys(_words_in(self._ends(number), _STEP), number)
        facing = []
        for number in numbers:
            words = _words_in(reverse_complement(self._ends(number)))
            if _enough({word for word in words if holders.get(word, number) != number}):
                facing.append(number)
        return facing

    def _words_of(self, number: int) -> tuple[set[str], set[str]]:
        """On the read's strand, and on the other."""
        bases = self._ends(number)
        return _words_in(bases), _words_in(reverse_complement(bases))

    def _ends(self, number: int) -> str:
        bases = self._reads[number]
        if len(bases) > 2 * _LOOKED_AT:
            return f"{bases[:_LOOKED_AT]}N{bases[-_LOOKED_AT:]}"
        return bases


def _words_in(bases: str, step: int = 1) -> set[str]:
    return {bases[start : start + _WORD] for start in range(0, len(bases) - _WORD + 1, step)}


def _enough(shared: set[str]) -> bool:
    return len(list(islice(filter(_is_complex, shared), _FEWEST_SHARED))) == _FEWEST_SHARED


def _is_complex(word: str) -> bool:
    triplets = {word[start : start + 3] for start in range(len(word) - 2)}
    return "N" not in word and len(triplets) >= _FEWEST_TRIPLETS
