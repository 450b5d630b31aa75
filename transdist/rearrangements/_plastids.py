"""A chloroplast's inverted repeat, and the small single-copy region between its two copies.

The two copies recombine, so a plant has that region both ways round (Palmer 1983), and a record may
show either.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._core.arrays import Int32s, Int64s
from ..sequences._alphabets import reverse_complement
from ..sequences._encoding import sorted_words, words_of
from ._blocks import HERE, LENGTH, THERE, anchors_between

_WORD = 14
_VOTES_BY_CHANCE, _LEAST_VOTES = 0.01, 20  # for each position, and above that in all
_LEAST_SHARE = 0.45  # of the median length of the repeat
_SHORTEST_REPEAT, _SHORTEST_MATCH, _LONGEST_GAP = 4_000, 100, 500


class Region(NamedTuple):
    """On a circle of `around` bases. It may run on across the origin."""

    start: int
    length: int
    around: int

    def holds_middle_of(self, span: tuple[int, int]) -> bool:
        return (sum(span) // 2 - self.start) % self.around < self.length


class Plastome(NamedTuple):
    """Its four parts, as they follow each other."""

    large: Region
    first_copy: Region
    small: Region
    second_copy: Region


def plastome_of(bases: str) -> Plastome | None:
    size = len(bases)
    anchors = anchors_between(bases, bases, _SHORTEST_MATCH, strands=[-1])
    anchors = anchors[anchors[:, HERE] + anchors[:, LENGTH] <= anchors[:, THERE]]
    if not len(anchors):
        return None
    # From the longest match outwards, over the few differences that the two copies may have.
    sums = anchors[:, HERE] + anchors[:, THERE] + anchors[:, LENGTH]
    anchors = anchors[np.abs(sums - sums[anchors[:, LENGTH].argmax()]) <= _LONGEST_GAP]
    gaps = anchors[1:, HERE] - anchors[:-1, HERE] - anchors[:-1, LENGTH]
    chain = max(
        np.split(anchors, np.flatnonzero(gaps > _LONGEST_GAP) + 1),
        key=lambda own: own[:, LENGTH].sum(),
    )
    outer = [int(chain[0, HERE]), int(chain[0, THERE] + chain[0, LENGTH])]
    inner = int(chain[-1, HERE] + chain[-1, LENGTH]), int(chain[-1, THERE])
    complement = reverse_complement(bases)[::-1]
    while outer[1] - outer[0] < size - 1 and bases[outer[0] - 1] == complement[outer[1] % size]:
        outer = [outer[0] - 1, outer[1] + 1]  # the record may begin inside a copy
    if inner[0] - outer[0] < _SHORTEST_REPEAT:
        return None
    edges = [outer[1], outer[0] + size, inner[0] + size, inner[1] + size, outer[1] + size]
    parts = [Region(start % size, end - start, size) for start, end in pairwise(edges)]
    return Plastome(*(parts if parts[0].length >= parts[2].length else parts[2:] + parts[:2]))


class RepeatLayout(NamedTuple):
    """What is left out so that nothing comes twice, and the part that a flip turns round.
    `is_flipped` if that is the other way round from the first genome's."""

    repeat_length: int
    left_out: list[Region]
    small: Region
    is_flipped: bool


def layouts_of(genomes: Sequence[tuple[str, Plastome]]) -> Iterator[RepeatLayout]:
    """The same copy of the repeat is left out of each genome, on whichever strand it is written.

    A repeat grows by taking in its neighbours. Such an end, which another genome has only once,
    is kept in the copy where it stood before, so that the growth is not taken for inversions.
    """
    singles = [[bases_in(own, bases) for own in (p.large, p.small)] for bases, p in genomes]
    repeats = [bases_in(parts.first_copy, bases) for bases, parts in genomes]
    of_first = [sorted_words(bases, _WORD) for bases in singles[0]]
    ways = [list(map(_is_same_way, of_first, own)) for own in singles]
    if 2 * sum(large for large, _ in ways) < len(ways):  # so that most lose their last copy
        ways = [[not large, not small] for large, small in ways]
    # A genome that has lost much of its repeat is too rearranged to say where a part once stood.
    least = _LEAST_SHARE * np.median(list(map(len, repeats)))
    voters = (own for own in zip(singles, ways, repeats, strict=True) if len(own[2]) >= least)
    once = np.sort(np.concatenate([_single_words(*own) for own in voters]))
    for (_, parts), repeat, (large, small) in zip(genomes, repeats, ways, strict=True):
        yield _layout(parts, _strand_votes(repeat, once), large, large != small)


def _single_words(regions: list[str], are_forward: list[bool], repeat: str) -> Int32s:
    """On the strand that most genomes are written on, and without those that the repeat has too."""
    forward = (
        bases if is_forward else reverse_complement(bases)
        for bases, is_forward in zip(regions, are_forward, strict=True)
    )
    both_ways = sorted_words(f"{repeat}N{reverse_complement(repeat)}", _WORD)
    words = sorted_words("N".join(forward), _WORD)
    return words.compress(_among(words, both_ways) == 0)


def _layout(parts: Plastome, votes: Int64s, is_forward: bool, is_flipped: bool) -> RepeatLayout:
    """The first copy runs from the large region to the small one, and the second back."""
    large, first, small, second = parts

    def region(start: int, end: int) -> Region:
        return Region(start % large.around, max(end - start, 0), large.around)

    def in_copy(outer: tuple[int, int], inner: tuple[int, int]) -> list[list[Region]]:
        """Two stretches, each measured from its own end of the repeat, in either copy."""
        (a, b), (c, d) = outer, inner
        return [
            [region(first.start + a, first.start + b), region(small.start - d, small.start - c)],
            [region(large.start - b, large.start - a), region(second.start + c, second.start + d)],
        ]

    half = len(votes) // 2 - _WORD
    inwards = votes[::-1][:half] * (1 if is_flipped else -1)
    outer, inner = _moving_stretch(-votes[:half]), _moving_stretch(inwards)
    core = (outer[1], (second if is_forward else first).length - inner[1])
    dropped = int(is_forward)
    left_out = [
        in_copy(core, (0, 0))[dropped][0],
        *in_copy((0, outer[0]), (0, inner[0]))[dropped],
        *in_copy(outer, inner)[1 - dropped],
    ]
    grown = max(inner[1], _moving_stretch(-inwards)[1])
    turning = region(small.start - grown, small.start + small.length + grown)
    return RepeatLayout(second.length, left_out, turning, is_flipped)


def _moving_stretch(votes: Int64s) -> tuple[int, int]:
    """It is at the very end of the repeat, unless that has since grown from the other side."""
    if end := _end_with_votes(votes):
        return min(end, _end_with_votes(-votes[:end], _LEAST_VOTES // 4)), end
    start = _end_with_votes(-votes)
    return start, start + _end_with_votes(votes[start:])


def _strand_votes(bases: str, words: Int32s) -> Int64s:
    """At each position, 1 if its word is among these sorted ones, and -1 if its complement is."""
    forward, backward = (words_of(own, _WORD) for own in (bases, reverse_complement(bases)))
    return _among(forward, words) - _among(backward, words)[::-1]


def _among(wanted: Int32s, words: Int32s) -> Int64s:
    return np.asarray(np.append(words, -2)[np.searchsorted(words, wanted)] == wanted, np.int64)


def _end_with_votes(votes: Int64s, least: int = _LEAST_VOTES) -> int:
    """The length of the start that has the most votes, if they are too many for chance."""
    sums = np.cumsum(votes - _VOTES_BY_CHANCE)
    return int(sums.argmax()) + _WORD if sums.max(initial=0) >= least else 0


def _is_same_way(words: Int32s, bases: str) -> bool:
    """Whether more of it matches a relative's sorted words on the same strand than on the other."""
    pieces = (bases[start : start + 2 * _WORD] for start in range(0, len(bases), 10 * _WORD))
    return bool(_strand_votes("N".join(pieces), words).sum() >= 0)


def bases_in(region: Region, bases: str) -> str:
    return (bases + bases)[region.start : region.start + region.length]


def with_bases(region: Region, bases: str, new: str) -> str:
    fitting = min(region.length, len(bases) - region.start)
    beyond = new[fitting:]
    return (
        beyond + bases[len(beyond) : region.start] + new[:fitting] + bases[region.start + fitting :]
    )
