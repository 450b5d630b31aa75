"""Maximal factors from a k-mer index, of several sources against one target at a time.

The index is called a link table, and a link is one occurrence of a k-mer in a source. A k-mer's
links are grouped by the base before it. A match is maximal on the left exactly when the bases
before it differ, so the search skips the group of the target's base, extends every other link to
the right, and meets each maximal factor once.

A source's column is its number among the indexed sources, and the last index into the factor table
of `_table.py`.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from .._core.arrays import Int32s, Int64s
from .._core.jit import helper, kernel, unsigned
from .._core.lanes import BYTES_AT_ONCE, compare_bytes
from ..sequences._encoding import AMBIGUOUS_IN_SOURCE, EncodedSet
from ._table import DIAGONAL, END, START, TABLE_FULL, Integers

_GROUPS = AMBIGUOUS_IN_SOURCE + 1  # of a k-mer's places, by the base before: A, C, G, T or none
_LONGEST_KMER = 11  # the table then has 5 * 4**11 groups, which take 84 MB
_COLUMN_BITS = 6  # the low bits of a link, which say in which source it lies
MAX_SOURCES = 1 << _COLUMN_BITS
LONGEST_SOURCE = 1 << (31 - _COLUMN_BITS)  # the other bits of a link hold the position

# In a repeat, nearly all the matches of a k-mer may be too short, and never fill the factor table.
# So the search also gives up if it would visit this many links for each place in that table.
_MAX_VISITS_PER_CELL = 16

# A range of consecutive links, whose k-mers all match the target at `start`. A visit extends one
# link. The visits are numbered from 0 through all the ranges, and a range has those from the
# previous range's `end_visit` up to its own. Its visit v goes to `links[v + link_offset]`.
_LINK_RANGE = np.dtype(
    [("start", np.int32), ("link_offset", np.int64), ("end_visit", np.int64)], align=True
)
LinkRanges = NDArray[Any]


class LinkTable(NamedTuple):
    """An index of the k-mers of up to `MAX_SOURCES` sources.

    The places of a k-mer after the base b are the group g = _GROUPS * kmer + b, and their links are
    `links[first_link[g] : first_link[g + 1]]`.
    """

    kmer_length: int
    first_link: Int32s
    links: Int32s  # position in the source << _COLUMN_BITS | the source's column
    origins: Int64s  # where each source starts in the encoded set


def build_link_table(encoded: EncodedSet, sources: range, min_length: int) -> LinkTable:
    """Index some consecutive sequences of a set, to find factors of `min_length` or more."""
    lengths = encoded.lengths[sources.start : sources.stop]
    base_count = int(lengths.sum())
    # Past about one place per k-mer, at k = log4(bases), a longer k only makes the table larger.
    longest_useful = base_count.bit_length() // 2 + 1
    kmer_length = min(min_length, longest_useful, _LONGEST_KMER)
    table = LinkTable(
        kmer_length,
        first_link=np.zeros(_GROUPS * 4**kmer_length + 2, np.int32),  # + 2 for the counting sort
        links=np.empty(base_count, np.int32),
        origins=encoded.starts[sources.start : sources.stop],
    )
    _fill_link_table(table, encoded, lengths)
    return table


def new_link_ranges(target_length: int) -> LinkRanges:
    """Return working space for `find_factors`, which lists up to two ranges for each k-mer."""
    return np.empty(2 * target_length + 1, _LINK_RANGE)


@kernel
def _fill_link_table(table: LinkTable, encoded: EncodedSet, lengths: Int64s) -> None:
    """Fill `first_link` and `links`, by a counting sort of the places by (k-mer, base before).

    The first pass counts group g in `first_link[g + 2]`, so that after summing up, the group's
    start is in `first_link[g + 1]`. The second pass advances that entry as it places the links,
    and so leaves it at the start of group g + 1.
    """
    kmer_length, first_link, links, origins = table
    codes = encoded.as_source
    for is_placing in range(2):  # the first pass counts, and the second places
        for column in range(len(origins)):
            origin = origins[column]
            kmer = 0
            known_in_a_row = 0
            for last in range(origin, origin + lengths[column]):
                kmer = _next_kmer(kmer, codes[last], kmer_length)
                known_in_a_row = known_in_a_row + 1 if codes[last] < AMBIGUOUS_IN_SOURCE else 0
                if known_in_a_row < kmer_length:
                    continue
                place = last + 1 - kmer_length
                group = _GROUPS * kmer + codes[place - 1]
                if is_placing:
                    links[first_link[group + 1]] = (place - origin) << _COLUMN_BITS | column
                    first_link[group + 1] += 1
                else:
                    first_link[group + 2] += 1
        if not is_placing:
            for group in range(1, len(first_link)):
                first_link[group] += first_link[group - 1]


@helper
def _next_kmer(kmer: int, code: int, kmer_length: int) -> int:
    """Drop a k-mer's first base and append another. Each takes two bits, the last the lowest."""
    return (kmer << 2 | code & 3) & ((1 << 2 * kmer_length) - 1)


@kernel
def find_factors(
    table: LinkTable,
    encoded: EncodedSet,
    target: int,
    min_length: int,
    link_ranges: LinkRanges,
    factors: Integers,
    factor_counts: Integers,
) -> int:
    """Find the maximal factors of every source with one target. Return 0, or `TABLE_FULL`.

    It writes them into `factors[row, field, source]`, and their number into
    `factor_counts[source]`.

    Listing the links first and then visiting them in one flat loop leaves the processor almost
    no branch to guess, so it can wait for many reads from memory at once.
    """
    for column in range(len(factor_counts)):
        factor_counts[column] = 0
    origin = encoded.starts[target]
    visits = _list_link_ranges(table, encoded, target, link_ranges)
    if visits > _MAX_VISITS_PER_CELL * len(factors) * len(factor_counts):
        return TABLE_FULL
    current = 0
    for visit in range(visits):
        # Go on to the next range once this one is used up, without a branch.
        current += visit == link_ranges[unsigned(current)]["end_visit"]
        start = link_ranges[unsigned(current)]["start"]
        link = table.links[unsigned(visit + link_ranges[unsigned(current)]["link_offset"])]
        position = link >> _COLUMN_BITS
        column = link & (MAX_SOURCES - 1)
        length = _match_length(encoded, table.origins[column] + position, origin + start)
        if length < min_length:
            continue
        row = unsigned(factor_counts[column])
        if factor_counts[column] == len(factors):
            return TABLE_FULL
        factor_counts[column] += 1
        factors[row, START, column] = start
        factors[row, END, column] = start + length
        factors[row, DIAGONAL, column] = position - start
    return 0


@helper
def _list_link_ranges(
    table: LinkTable, encoded: EncodedSet, target: int, link_ranges: LinkRanges
) -> int:
    """List the links at which a maximal factor may start, and return how many there are.

    For each k-mer of the target, they are the two ranges on either side of the skipped group, whose
    base before is the target's.
    """
    kmer_length = table.kmer_length
    first_link = table.first_link
    codes = encoded.as_target
    origin = encoded.starts[target]
    kmer = 0
    known_in_a_row = 0
    visits = 0
    listed = 0
    for last in range(encoded.lengths[target]):
        code = codes[unsigned(origin + last)]
        known_in_a_row = known_in_a_row + 1 if code < AMBIGUOUS_IN_SOURCE else 0
        base_before = kmer >> (2 * (kmer_length - 1))  # the one that is about to be dropped
        kmer = _next_kmer(kmer, code, kmer_length)
        if known_in_a_row < kmer_length:
            continue
        first_group = _GROUPS * kmer
        skipped_group = first_group + base_before
        # With no known base before it, every match is maximal on the left, and nothing is skipped.
        # Adding the comparison spares a branch.
        resumed_group = skipped_group + (known_in_a_row > kmer_length)
        start = last + 1 - kmer_length
        listed, visits = _add_link_range(
            link_ranges, listed, visits, start, first_link, first_group, skipped_group
        )
        listed, visits = _add_link_range(
            link_ranges, listed, visits, start, first_link, resumed_group, first_group + _GROUPS
        )
    return visits


@helper
def _add_link_range(
    link_ranges: LinkRanges,
    listed: int,
    visits: int,
    start: int,
    first_link: Int32s,
    first_group: int,
    end_group: int,
) -> tuple[int, int]:
    """Append the links of some consecutive groups. Return the new numbers of ranges and visits."""
    first = first_link[unsigned(first_group)]
    end = first_link[unsigned(end_group)]
    link_range = link_ranges[unsigned(listed)]
    link_range["start"] = start
    link_range["link_offset"] = first - visits
    link_range["end_visit"] = visits + end - first
    # An empty range is written too, which is cheaper than a branch, but it is not counted.
    return listed + (end > first), visits + end - first


@helper
def _match_length(encoded: EncodedSet, in_source: int, in_target: int) -> int:
    """Return how many bases are identical from these two positions of the encoded set on."""
    sources = encoded.as_source
    targets = encoded.as_target
    length = 0
    while True:  # the ambiguous code after each sequence ends it
        # Bit n is set if the two codes at offset n are equal in all their bits (0xFF).
        equal_bits = compare_bytes(
            sources, in_source + length, targets, in_target + length, 0xFF, 0
        )
        matched = int(trailing_zeros(~equal_bits))
        if matched < BYTES_AT_ONCE:
            return length + matched
        length += BYTES_AT_ONCE
