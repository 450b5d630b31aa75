"""Factors that another program found, kept by the letters of their sequences.

So they outlast a change of name, and serve a pair both ways and on either strand.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product
from pathlib import PureWindowsPath
from typing import NamedTuple

from .._core.errors import TransdistError
from ..sequences._alphabets import digest_of, reverse_complement


class Hit(NamedTuple):
    """Ungapped pieces (source, target, length), from 0, with one indel between every two.

    If it is inverted, positions in the source are on the source's reverse complement.
    """

    inverted: bool
    pieces: tuple[tuple[int, int, int], ...]

    @property
    def length(self) -> int:
        return self.pieces[-1][1] + self.pieces[-1][2] - self.pieces[0][1]

    @property
    def is_sound(self) -> bool:
        gaps = [(s - a - n, t - b - n) for (a, b, n), (s, t, _) in pairwise(self.pieces)]
        has_indels = all(min(gap) == 0 < max(gap) for gap in gaps)
        return (
            has_indels and all(min(s, t, n - 1) >= 0 for s, t, n in self.pieces) and self.length > 0
        )


class StrandDigests(NamedTuple):
    """A sequence by the digests of its two strands."""

    digests: tuple[str, str]
    length: int


def strands_of(dna: str) -> StrandDigests:
    return StrandDigests((digest_of(dna), digest_of(reverse_complement(dna))), len(dna))


@dataclass(frozen=True)
class SuppliedFactors:
    """`hits` are keyed by the digests of a source and a target."""

    file: str
    hits: Mapping[tuple[str, str], tuple[Hit, ...]] = field(repr=False, hash=False)

    def __str__(self) -> str:
        return self.file

    @property
    def file_name(self) -> str:
        """Without its folders, also where a project has come from another system."""
        return PureWindowsPath(self.file).name

    @property
    def size(self) -> int:
        return sum(map(len, self.hits.values()))

    def between(self, source: StrandDigests, target: StrandDigests) -> list[Hit]:
        lengths = source.length, target.length
        swapped = (
            _exchanged(_backwards(hit, *lengths[::-1]) if hit.inverted else hit)
            for hit in self._from(target, source)
        )
        return sorted({*self._from(source, target), *swapped})

    def _from(self, source: StrandDigests, target: StrandDigests) -> Iterator[Hit]:
        for source_reversed, target_reversed in product((False, True), repeat=2):
            key = source.digests[source_reversed], target.digests[target_reversed]
            for hit in self.hits.get(key, ()):
                s, t, n = hit.pieces[-1]
                if s + n > source.length or t + n > target.length:  # only in a damaged project
                    raise TransdistError(f"the factors of {self.file} are damaged; load them again")
                placed = _backwards(hit, source.length, target.length) if target_reversed else hit
                yield Hit(hit.inverted ^ source_reversed ^ target_reversed, placed.pieces)


def _backwards(hit: Hit, source_length: int, target_length: int) -> Hit:
    pieces = ((source_length - s - n, target_length - t - n, n) for s, t, n in hit.pieces[::-1])
    return Hit(hit.inverted, tuple(pieces))


def _exchanged(hit: Hit) -> Hit:
    return Hit(hit.inverted, tuple((t, s, n) for s, t, n in hit.pieces))
