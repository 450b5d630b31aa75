"""Factors that another program found, stored under digests of their two sequences.

Since no names are used, they outlast a renaming. They also serve a pair in both directions and on
either strand.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product
from pathlib import PureWindowsPath
from typing import NamedTuple

from .._core.errors import TransdistError
from ..sequences._alphabets import digest_of, reverse_complement


class Hit(NamedTuple):
    """One supplied factor: ungapped pieces, with one indel between every two.

    A piece is (start in the source, start in the target, length), counted from 0. If the hit is
    inverted, positions in the source are on the source's reverse complement.
    """

    inverted: bool
    pieces: tuple[tuple[int, int, int], ...]

    @property
    def length(self) -> int:
        """The number of bases that it spans in the target."""
        _, first_start, _ = self.pieces[0]
        _, last_start, last_length = self.pieces[-1]
        return last_start + last_length - first_start

    @property
    def is_sound(self) -> bool:
        """Whether no piece is empty or starts before 0, and exactly one indel parts every two."""
        for (in_source, in_target, length), (next_source, next_target, _) in pairwise(self.pieces):
            gaps = (next_source - in_source - length, next_target - in_target - length)
            if min(gaps) != 0 or max(gaps) == 0:
                return False
        for in_source, in_target, length in self.pieces:
            if in_source < 0 or in_target < 0 or length < 1:
                return False
        return self.length > 0


class StrandDigests(NamedTuple):
    """What identifies a sequence among the supplied factors."""

    digests: tuple[str, str]  # of the sequence, and of its reverse complement
    length: int

    def digest(self, is_reversed: bool) -> str:
        forward, reverse = self.digests
        return reverse if is_reversed else forward


def strands_of(dna: str) -> StrandDigests:
    return StrandDigests((digest_of(dna), digest_of(reverse_complement(dna))), len(dna))


@dataclass(frozen=True)
class SuppliedFactors:
    """The factors that were read from a file, keyed by the digests of a source and a target."""

    file: str
    hits: Mapping[tuple[str, str], tuple[Hit, ...]] = field(repr=False, hash=False)

    def __str__(self) -> str:
        return self.file

    @property
    def file_name(self) -> str:
        """The file's name without its folders, also where a project came from another system."""
        return PureWindowsPath(self.file).name

    @property
    def size(self) -> int:
        """The number of hits, over all pairs."""
        return sum(map(len, self.hits.values()))

    def between(self, source: StrandDigests, target: StrandDigests) -> list[Hit]:
        """Return a pair's hits, sorted, whichever direction and strands they were supplied for."""
        hits = set(self._hits_from(source, target))
        for hit in self._hits_from(target, source):
            if hit.inverted:  # after the swap, it must be the source that is read in reverse
                hit = _on_other_strands(hit, target.length, source.length)
            hits.add(_with_roles_swapped(hit))
        return sorted(hits)

    def _hits_from(self, source: StrandDigests, target: StrandDigests) -> Iterator[Hit]:
        """Yield the hits that were supplied in this direction, for any strands of the two."""
        for source_reversed, target_reversed in product((False, True), repeat=2):
            key = source.digest(source_reversed), target.digest(target_reversed)
            for hit in self.hits.get(key, ()):
                in_source, in_target, length = hit.pieces[-1]
                # This can happen only in a damaged project.
                if in_source + length > source.length or in_target + length > target.length:
                    raise TransdistError(f"the factors of {self.file} are damaged; load them again")
                if target_reversed:
                    hit = _on_other_strands(hit, source.length, target.length)
                # Reversing either sequence turns a direct hit into an inverted one, and back.
                yield Hit(hit.inverted ^ source_reversed ^ target_reversed, hit.pieces)


def _on_other_strands(hit: Hit, source_length: int, target_length: int) -> Hit:
    """Return a hit with its positions on the reverse complements of both sequences."""
    pieces = tuple(
        (source_length - in_source - length, target_length - in_target - length, length)
        for in_source, in_target, length in reversed(hit.pieces)
    )
    return Hit(hit.inverted, pieces)


def _with_roles_swapped(hit: Hit) -> Hit:
    pieces = tuple((in_target, in_source, length) for in_source, in_target, length in hit.pieces)
    return Hit(hit.inverted, pieces)
