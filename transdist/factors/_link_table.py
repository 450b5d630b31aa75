"""Maximal factors from a k-mer link table, of several sources against one target at a time.

The table links each k-mer to its places in the sources, grouped by the base before it. A factor
is maximal on the left exactly when the bases before it differ, so the search skips one group
and meets every maximal factor once, at its start.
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

_GROUPS = AMBIGUOUS_IN_SOURCE + 1  # the base before: A, C, G, T or none
_LONGEST_KMER = 11
_COLUMN_BITS = 6
# In a repeat, nearly all the matches of a k-mer may be too short, and never fill the table.
_MAX_VISITS_A_CELL = 16
MAX_SOURCES = 1 << _COLUMN_BITS
LONGEST_SOURCE = 1 << (31 - _COLUMN_BITS)

# Consecutive links that all match the target at `start`. Visits are numbered across all runs.
_RUN = np.dtype([("start", np.int32), ("link_offset", np.int64), ("end_visit", np.int64)], True)
Runs = NDArray[Any]


class LinkTable(NamedTuple):
    kmer_length: int
    first_link: Int32s  # of each group of each k-mer
    links: Int32s  # position in the source << _COLUMN_BITS | the source's column
    origins: Int64s  # where each source starts in the encoded set


def build_link_table(encoded: EncodedSet, sources: range, min_length: int) -> LinkTable:
    lengths = encoded.lengths[sources.start : sources.stop]
    bases = int(lengths.sum())
    # Past about one place per k-mer, a longer k-mer only makes the table larger.
    kmer_length = min(min_length, bases.bit_length() // 2 + 1, _LONGEST_KMER)
    table = LinkTable(
        kmer_length,
        first_link=np.zeros(_GROUPS * 4**kmer_length + 2, np.int32),
        links=np.empty(bases, np.int32),
        origins=encoded.starts[sources.start : sources.stop],
    )
    _fill(table, encoded, lengths)
    return table


def new_runs(target_length: int) -> Runs:
    return np.empty(2 * target_length + 1, _RUN)


@kernel
def _fill(table: LinkTable, encoded: EncodedSet, lengths: Int64s) -> None:
    """Sort the places by (k-mer, base before): count each group, then place its members."""
    kmer_length, first_link, links, origins = table
    codes = encoded.as_source
    for placing in range(2):
        for column in range(len(origins)):
            origin = origins[column]
            kmer = known = 0
            for last in range(origin, origin + lengths[column]):
                kmer = (kmer << 2 | codes[last] & 3) & ((1 << 2 * kmer_length) - 1)
                known = known + 1 if codes[last] < AMBIGUOUS_IN_SOURCE else 0
                if known < kmer_length:
                    continue
                place = last + 1 - kmer_length
                group = _GROUPS * kmer + codes[place - 1]
                if placing:
                    links[first_link[group + 1]] = (place - origin) << _COLUMN_BITS | column
                    first_link[group + 1] += 1
                else:
                    first_link[group + 2] += 1
        if not placing:
            for group in range(1, len(first_link)):
                first_link[group] += first_link[group - 1]


@kernel
def find_factors(
    table: LinkTable,
    encoded: EncodedSet,
    target: int,
    min_length: int,
    runs: Runs,
    factors: Integers,
    found: Integers,
) -> int:
    """Write each source's factors into its column, and how many there are into `found`.

    Listing the links first and then visiting them in one flat loop leaves the processor almost
    no branch to guess, so it can wait for many reads from memory at once.
    """
    for column in range(len(found)):
        found[column] = 0
    origin, run = encoded.starts[target], 0
    visits = _list_runs(table, encoded, target, runs)
    if visits > _MAX_VISITS_A_CELL * len(factors) * len(found):
        return TABLE_FULL
    for visit in range(visits):
        run += visit == runs[unsigned(run)]["end_visit"]
        start = runs[unsigned(run)]["start"]
        link = table.links[unsigned(visit + runs[unsigned(run)]["link_offset"])]
        position, column = link >> _COLUMN_BITS, link & (MAX_SOURCES - 1)
        length = _match_length(encoded, table.origins[column] + position, origin + start)
        if length < min_length:
            continue
        row = unsigned(found[column])
        if found[column] == len(factors):
            return TABLE_FULL
        found[column] += 1
        factors[row, START, column] = start
        factors[row, END, column] = start + length
        factors[row, DIAGONAL, column] = position - start
    return 0


@helper
def _list_runs(table: LinkTable, encoded: EncodedSet, target: int, runs: Runs) -> int:
    """List the runs of links on each side of every skipped group; return the number of links."""
    kmer_length, first_link = table.kmer_length, table.first_link
    codes, origin = encoded.as_target, encoded.starts[target]
    kmer = known = visits = run = 0
    for last in range(encoded.lengths[target]):
        code = codes[unsigned(origin + last)]
        known = known + 1 if code < AMBIGUOUS_IN_SOURCE else 0
        base_before = kmer >> 2 * (kmer_length - 1)
        kmer = (kmer << 2 | code & 3) & ((1 << 2 * kmer_length) - 1)
        if known < kmer_length:
            continue
        # With no known base before it, every match is maximal on the left: nothing is skipped.
        skipped = _GROUPS * kmer + base_before
        resumed = skipped + (known > kmer_length)
        start = last + 1 - kmer_length
        run, visits = _add_run(runs, run, visits, start, first_link, _GROUPS * kmer, skipped)
        run, visits = _add_run(runs, run, visits, start, first_link, resumed, _GROUPS * (kmer + 1))
    return visits


@helper
def _add_run(
    runs: Runs, run: int, visits: int, start: int, first_link: Int32s, group: int, end_group: int
) -> tuple[int, int]:
    """An empty run is written too, which is cheaper than a branch, and then overwritten."""
    first, end = first_link[unsigned(group)], first_link[unsigned(end_group)]
    entry = runs[unsigned(run)]
    entry["start"] = start
    entry["link_offset"] = first - visits
    entry["end_visit"] = visits + end - first
    return run + (end > first), visits + end - first


@helper
def _match_length(encoded: EncodedSet, in_source: int, in_target: int) -> int:
    sources, targets = encoded.as_source, encoded.as_target
    length = 0
    while True:
        equal = compare_bytes(sources, in_source + length, targets, in_target + length, 255, 0)
        matched = int(trailing_zeros(~equal))
        if matched < BYTES_AT_ONCE:
            return length + matched
        length += BYTES_AT_ONCE
