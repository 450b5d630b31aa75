"""A chloroplast's inverted repeat, and the small single-copy region between its two copies.

The two copies recombine, so a plant has that region both ways round (Palmer 1983), and a record may
show either. The repeat's outer end borders the large single-copy region, and its inner end the
small one.

Where a part of the repeat once stood is decided by votes. Each k-mer (word) of the repeat votes for
the strand on which the other genomes have it in their single-copy regions.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._core.arrays import Int32s, Int64s
from ..sequences._alphabets import reverse_complement
from ..sequences._encoding import sorted_words, words_of
from ._blocks import IN_FIRST, IN_SECOND, LENGTH, anchors_between

_SHORTEST_REPEAT = 4_000  # bases in one copy
_SHORTEST_MATCH = 100  # bases in which the two copies agree exactly
_LONGEST_GAP = 500  # bases between two such matches of one repeat

_WORD = 14  # bases in the words that show where a stretch stands in a relative
_VOTES_BY_CHANCE = 0.01  # for each position
_LEAST_VOTES = 20  # in all, above those by chance
_LEAST_SHARE = 0.45  # of the median length of the repeat, for a genome to have a vote
_NO_WORD = -2  # equals no word, not even the -1 of an ambiguous one


class Region(NamedTuple):
    """A stretch of a circle of `around` bases. It may run on across the origin."""

    start: int
    length: int
    around: int

    def holds_middle_of(self, span: tuple[int, int]) -> bool:
        return (sum(span) // 2 - self.start) % self.around < self.length


class Plastome(NamedTuple):
    """The four parts of a chloroplast genome, as they follow each other."""

    large: Region
    first_copy: Region
    small: Region
    second_copy: Region


class RepeatLayout(NamedTuple):
    """How a chloroplast genome is made comparable with the others.

    `left_out` is dropped so that nothing comes twice. `small` is the part that a flip turns round,
    and `is_flipped` if that is the other way round from the first genome's.
    """

    repeat_length: int
    left_out: list[Region]
    small: Region
    is_flipped: bool


class _SingleCopyStrands(NamedTuple):
    """Whether each single-copy region of a genome is written on the forward strand."""

    is_large_forward: bool
    is_small_forward: bool


class _RepeatStretch(NamedTuple):
    """A part of the repeat, measured from one of the repeat's ends."""

    near: int  # the bases from that end to where the part begins
    far: int  # and to where it stops


def plastome_of(bases: str) -> Plastome | None:
    """Return the four parts of a circular genome, or None if it has no long inverted repeat."""
    chain = _matches_of_repeat(bases)
    if chain is None:
        return None
    size = len(bases)
    left_start = int(chain[0, IN_FIRST])
    left_end = int(chain[-1, IN_FIRST] + chain[-1, LENGTH])
    right_start = int(chain[-1, IN_SECOND])
    right_end = int(chain[0, IN_SECOND] + chain[0, LENGTH])

    # The record may begin inside a copy, which then goes on across the origin.
    complement = reverse_complement(bases)[::-1]
    while right_end - left_start < size - 1:
        if bases[left_start - 1] != complement[right_end % size]:
            break
        left_start -= 1
        right_end += 1
    if left_end - left_start < _SHORTEST_REPEAT:
        return None

    borders = [right_end, left_start + size, left_end + size, right_start + size, right_end + size]
    outside, left_copy, between, right_copy = (
        Region(start % size, end - start, size) for start, end in pairwise(borders)
    )
    if outside.length >= between.length:
        return Plastome(large=outside, first_copy=left_copy, small=between, second_copy=right_copy)
    return Plastome(large=between, first_copy=right_copy, small=outside, second_copy=left_copy)


def _matches_of_repeat(bases: str) -> Int64s | None:
    """Return the anchors between the two copies of the longest inverted repeat, if there is any."""
    anchors = anchors_between(bases, bases, _SHORTEST_MATCH, strands=[-1])
    # Each match is found from both of its sides.
    anchors = anchors[anchors[:, IN_FIRST] + anchors[:, LENGTH] <= anchors[:, IN_SECOND]]
    if not len(anchors):
        return None
    # From the longest match outwards, over the few differences that the two copies may have.
    antidiagonals = anchors[:, IN_FIRST] + anchors[:, IN_SECOND] + anchors[:, LENGTH]
    shifts = antidiagonals - antidiagonals[anchors[:, LENGTH].argmax()]
    anchors = anchors[np.abs(shifts) <= _LONGEST_GAP]
    gaps = anchors[1:, IN_FIRST] - anchors[:-1, IN_FIRST] - anchors[:-1, LENGTH]
    chains = np.split(anchors, np.flatnonzero(gaps > _LONGEST_GAP) + 1)
    return max(chains, key=lambda chain: chain[:, LENGTH].sum())


def layouts_of(genomes: Sequence[tuple[str, Plastome]]) -> Iterator[RepeatLayout]:
    """Yield each genome's layout. All lose the same copy, on whichever strand they are written.

    A repeat grows by taking in its neighbours. Such an end, which another genome has only once,
    is kept in the copy where it stood before, so that the growth is not taken for inversions.
    """
    single_copy = [
        (bases_in(parts.large, bases), bases_in(parts.small, bases)) for bases, parts in genomes
    ]
    repeats = [bases_in(parts.first_copy, bases) for bases, parts in genomes]
    all_strands = _strands_of(single_copy)

    # A genome that has lost much of its repeat is too rearranged to say where a part once stood.
    shortest_repeat = _LEAST_SHARE * np.median(list(map(len, repeats)))
    words_by_genome = [
        _single_copy_words(regions, strands, repeat)
        for regions, strands, repeat in zip(single_copy, all_strands, repeats, strict=True)
        if len(repeat) >= shortest_repeat
    ]
    single_copy_words = np.sort(np.concatenate(words_by_genome))
    for (_, parts), repeat, strands in zip(genomes, repeats, all_strands, strict=True):
        yield _layout(parts, _strand_votes(repeat, single_copy_words), strands)


def _strands_of(single_copy: Sequence[tuple[str, str]]) -> list[_SingleCopyStrands]:
    """Compare each genome's large and small region with the first genome's.

    Forward is the strand on which most large regions are written, so that most genomes lose their
    last copy.
    """
    large_words, small_words = (sorted_words(bases, _WORD) for bases in single_copy[0])
    strands = [
        _SingleCopyStrands(_is_same_strand(large_words, large), _is_same_strand(small_words, small))
        for large, small in single_copy
    ]
    if 2 * sum(genome.is_large_forward for genome in strands) < len(strands):
        return [_SingleCopyStrands(not large, not small) for large, small in strands]
    return strands


def _single_copy_words(regions: Sequence[str], strands: _SingleCopyStrands, repeat: str) -> Int32s:
    """Return the regions' words on the forward strand, without those that the repeat has too."""
    forward_regions = (
        bases if is_forward else reverse_complement(bases)
        for bases, is_forward in zip(regions, strands, strict=True)
    )
    repeat_words = sorted_words(f"{repeat}N{reverse_complement(repeat)}", _WORD)
    words = sorted_words("N".join(forward_regions), _WORD)
    return words.compress(_occurrences(words, repeat_words) == 0)


def _layout(parts: Plastome, votes: Int64s, strands: _SingleCopyStrands) -> RepeatLayout:
    """Choose what to leave out, by the `_strand_votes` along the first copy.

    The first copy runs from the large region to the small one, and the second back. One of them is
    dropped, but for a stretch at either end that the votes place in it. That stretch is left out of
    the other copy instead.
    """
    is_flipped = strands.is_large_forward != strands.is_small_forward
    half = len(votes) // 2 - _WORD
    outer_votes = -votes[:half]
    inner_votes = votes[::-1][:half] if is_flipped else -votes[::-1][:half]
    outer = _moved_stretch(outer_votes)
    inner = _moved_stretch(inner_votes)

    if strands.is_large_forward:
        dropped_length = parts.second_copy.length
        in_dropped_copy = _in_second_copy
        in_kept_copy = _in_first_copy
    else:
        dropped_length = parts.first_copy.length
        in_dropped_copy = _in_first_copy
        in_kept_copy = _in_second_copy
    core = _RepeatStretch(outer.far, dropped_length - inner.far)
    dropped_core, _ = in_dropped_copy(parts, core, _RepeatStretch(0, 0))
    left_out = [
        dropped_core,
        *in_dropped_copy(parts, _RepeatStretch(0, outer.near), _RepeatStretch(0, inner.near)),
        *in_kept_copy(parts, outer, inner),
    ]

    # What the repeat has taken from the small region turns round with that.
    growth = max(inner.far, _moved_stretch(-inner_votes).far)
    small = parts.small
    flippable = _region(parts, small.start - growth, small.start + small.length + growth)
    return RepeatLayout(parts.second_copy.length, left_out, flippable, is_flipped)


def _in_first_copy(parts: Plastome, outer: _RepeatStretch, inner: _RepeatStretch) -> list[Region]:
    """Return where a stretch at the outer end and one at the inner end lie in the first copy."""
    outer_end = parts.first_copy.start
    inner_end = parts.small.start
    return [
        _region(parts, outer_end + outer.near, outer_end + outer.far),
        _region(parts, inner_end - inner.far, inner_end - inner.near),
    ]


def _in_second_copy(parts: Plastome, outer: _RepeatStretch, inner: _RepeatStretch) -> list[Region]:
    """Return where a stretch at the outer end and one at the inner end lie in the second copy."""
    outer_end = parts.large.start
    inner_end = parts.second_copy.start
    return [
        _region(parts, outer_end - outer.far, outer_end - outer.near),
        _region(parts, inner_end + inner.near, inner_end + inner.far),
    ]


def _region(parts: Plastome, start: int, end: int) -> Region:
    around = parts.large.around
    return Region(start % around, max(end - start, 0), around)


def _moved_stretch(votes: Int64s) -> _RepeatStretch:
    """Return the stretch with positive votes, which are given from one end of the repeat.

    It is at the very end of the repeat, unless that has since grown from the other side.
    """
    if far := _length_with_votes(votes):
        near = _length_with_votes(-votes[:far], _LEAST_VOTES // 4)
        return _RepeatStretch(min(far, near), far)
    near = _length_with_votes(-votes)
    return _RepeatStretch(near, near + _length_with_votes(votes[near:]))


def _length_with_votes(votes: Int64s, least_votes: int = _LEAST_VOTES) -> int:
    """Return the length of the prefix with the most votes, or 0 if chance may explain them."""
    sums = np.cumsum(votes - _VOTES_BY_CHANCE)
    return int(sums.argmax()) + _WORD if sums.max(initial=0) >= least_votes else 0


def _strand_votes(bases: str, words: Int32s) -> Int64s:
    """Vote at each position: 1 if its word is among these sorted ones, -1 if its complement is."""
    forward = words_of(bases, _WORD)
    backward = words_of(reverse_complement(bases), _WORD)
    return _occurrences(forward, words) - _occurrences(backward, words)[::-1]


def _occurrences(wanted: Int32s, words: Int32s) -> Int64s:
    """Return 1 for each wanted word that is among these sorted ones, and 0 for each other."""
    nearest = np.append(words, _NO_WORD)[np.searchsorted(words, wanted)]
    return np.asarray(nearest == wanted, np.int64)


def _is_same_strand(words: Int32s, bases: str) -> bool:
    """Say whether `bases` match a relative's sorted words no worse than their other strand."""
    # A fifth of the bases is sampled.
    pieces = (bases[start : start + 2 * _WORD] for start in range(0, len(bases), 10 * _WORD))
    return bool(_strand_votes("N".join(pieces), words).sum() >= 0)


def bases_in(region: Region, bases: str) -> str:
    """Return a region's bases, from those of the whole circle."""
    return (bases + bases)[region.start : region.start + region.length]


def with_bases(region: Region, bases: str, new: str) -> str:
    """Return the circle with `new` in place of a region's bases."""
    length_to_origin = min(region.length, len(bases) - region.start)
    past_origin = new[length_to_origin:]
    before = bases[len(past_origin) : region.start]
    after = bases[region.start + length_to_origin :]
    return past_origin + before + new[:length_to_origin] + after
