"""How much of an overlap fixes the places of its reads.

Two reads that end in the same tandem repeat fit at every shift by its unit, and also if hundreds of
bases lie between them. So only the bases outside such repeats count, and are called distinctive.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.arrays import Flags
from ..sequences._alphabets import reverse_complement
from ._contig import Contig

MIN_DISTINCTIVE_BASES = 12  # distinctive bases; by chance, as many agree once in 17 million times
_FEWEST_TO_TRUST = 20  # as in the shortest overlap that is merged by default
_SHARE_OF_TWO_BASES = 0.9  # above it, a base tells about one bit, and not two
REPEAT_CONTEXT = 500  # bases on each side of an overlap, without which a repeat may not show
_AT_END = 60  # bases in which a repeat may have been all that two contigs shared

# A repeat is a window of bases that nearly equals the window one unit later.
_LONGEST_UNIT = 100  # that of most minisatellites is shorter
_LONGEST_SHORT_UNIT = 6  # of a microsatellite
_SHORTEST_WINDOW = 12  # 10 or more of its bases repeat by chance about once in 27,000 times
_LONGER_WINDOWS = 16, 50  # the limits for the many longer units, which give chance more tries
_SHARE_REPEATED = 0.8  # a changed base spoils two comparisons, so this allows one in ten
_EDGE_DIVISOR = 7  # a seventh of a window must repeat exactly at each end, which spares the flanks

_LONG_KMER = 24  # it does not recur by chance, even among As and Ts
_SHORT_KMER = 6  # short enough to fit between the flaws of a repeat
_COPIES = 3  # of a k-mer in a repeat, so that it is part of the unit and not of a flaw

# These search an array of flags as its bytes.
_STRETCH = re.compile(b"\x01+")
_FLAW = re.compile(b"(?<=\x01)\x00{1,3}(?=\x01)")  # up to three bases between two stretches


def in_repeat(letters: str) -> Flags:
    """Say for each letter whether it is part of a tandem repeat, which need not be perfect."""
    is_covered = _in_repeated_windows(letters)
    # Where flaws lie close together, only single k-mers show that the repeat goes on.
    kmers_of_units = set[str]()
    for kmers in _kmers_of_stretches(letters, is_covered):
        kmers_of_units.update(kmer for kmer, copies in Counter(kmers).items() if copies >= _COPIES)
    for kmer in kmers_of_units:
        for match in re.finditer(f"(?={kmer})", letters):  # also those that overlap
            is_covered[match.start() : match.start() + _SHORT_KMER] = True
    is_covered |= _in_long_kmers_that_recur(letters)
    for flaw in _FLAW.finditer(is_covered.tobytes()):
        is_covered[flaw.start() : flaw.end()] = True
    return is_covered


def distinctive_bases(letters: str, is_counted: Flags) -> int:
    """Count the marked letters that lie outside repeats, or half if nearly all are of two bases."""
    codes = np.frombuffer(letters.encode(), np.uint8)[is_counted & ~in_repeat(letters)]
    base_counts = np.sort([np.count_nonzero(codes == base) for base in b"ACGT"])
    total = int(base_counts.sum())
    of_commonest_two = base_counts[2:].sum()
    return total // 2 if of_commonest_two > _SHARE_OF_TWO_BASES * total else total


def weakest_join(contig: Contig) -> int | None:
    """Return the distinctive bases of an overlap that holds the contig together, if too few."""
    weak_joins = []
    for start, end in _joins(contig):
        before = contig.calls[max(0, start - REPEAT_CONTEXT) : start].replace("-", "")
        shared = contig.calls[start:end].replace("-", "")
        after = contig.calls[end : end + REPEAT_CONTEXT].replace("-", "")
        is_shared = np.repeat([False, True, False], [len(before), len(shared), len(after)])
        distinctive = distinctive_bases(before + shared + after, is_shared)
        unambiguous = sum(map(shared.count, "ACGT"))
        if distinctive < min(_FEWEST_TO_TRUST, unambiguous):
            weak_joins.append(distinctive)
    return min(weak_joins, default=None)


def end_in_same_repeat(first: str, second: str) -> bool:
    """Say whether two contigs each have an end in the same tandem repeat, on either strand."""
    kmers = _repeated_kmers_at_ends(second)
    return not _repeated_kmers_at_ends(first).isdisjoint([*kmers, *map(reverse_complement, kmers)])


def _in_repeated_windows(letters: str) -> Flags:
    """Mark the windows that nearly recur one unit later, and their copies, for every unit."""
    size = len(letters)
    codes = np.frombuffer(letters.encode(), np.uint8)
    units = np.arange(1, _LONGEST_UNIT + 1)
    unit_later = sliding_window_view(np.pad(codes, (0, _LONGEST_UNIT)), size)[1:]
    recurs = (unit_later == codes) & (codes != ord("N"))  # [unit - 1, place]
    # sums[row, end] - sums[row, start] is how many bases of a slice recur.
    sums = np.pad(recurs.cumsum(axis=1, dtype=np.int32), ((0, 0), (1, 0)))

    # The first bases of a window are looked at first, which rules out nearly all.
    in_opening = sums[:, _SHORTEST_WINDOW:] - sums[:, :-_SHORTEST_WINDOW]
    rows, starts = np.nonzero(in_opening >= _SHARE_REPEATED * _SHORTEST_WINDOW)
    is_short_unit = units <= _LONGEST_SHORT_UNIT
    windows = np.where(is_short_unit, _SHORTEST_WINDOW, units.clip(*_LONGER_WINDOWS))[rows]
    ends = np.minimum(starts + windows, size)
    edges = windows // _EDGE_DIVISOR
    in_window = sums[rows, ends] - sums[rows, starts]
    in_first_edge = sums[rows, np.minimum(starts + edges, size)] - sums[rows, starts]
    in_last_edge = sums[rows, ends] - sums[rows, ends - edges]
    has_exact_edges = (in_first_edge == edges) & (in_last_edge == edges)
    is_repeat = (in_window >= _SHARE_REPEATED * windows) & has_exact_edges

    # Both the window and its copy, but not what may lie between them.
    shifts = np.outer([0, 1], units[rows[is_repeat]])
    opened = np.bincount((starts[is_repeat] + shifts).ravel(), minlength=size + 1)
    closed = np.bincount((ends[is_repeat] + shifts).ravel(), minlength=size + 1)
    is_covered: Flags = np.cumsum(opened - closed)[:size] > 0
    return is_covered


def _in_long_kmers_that_recur(letters: str) -> Flags:
    """Mark the long k-mers that come twice, which finds units that are too long for the windows."""
    is_covered = np.zeros(len(letters), bool)
    first_place: dict[str, int] = {}
    for start in range(len(letters) - _LONG_KMER + 1):
        first = first_place.setdefault(letters[start : start + _LONG_KMER], start)
        if first < start:
            is_covered[first : first + _LONG_KMER] = True
            is_covered[start : start + _LONG_KMER] = True
    return is_covered


def _joins(contig: Contig) -> Iterator[tuple[int, int]]:
    """Yield the columns that each read which lengthens the contig shares with those before it."""
    first, *others = sorted(contig.rows, key=lambda row: (row.column, -row.end))
    reach = first.end
    for row in others:
        if row.end > reach:
            yield row.column, reach
            reach = row.end


def _repeated_kmers_at_ends(calls: str) -> set[str]:
    letters = calls.replace("-", "")
    first_letters = letters[: _AT_END + REPEAT_CONTEXT]
    last_letters = letters[-(_AT_END + REPEAT_CONTEXT) :]
    kmers = set[str]()
    for end, tip in ((first_letters, slice(_AT_END)), (last_letters, slice(-_AT_END, None))):
        kmers.update(*_kmers_of_stretches(end[tip], in_repeat(end)[tip]))
    return kmers


def _kmers_of_stretches(letters: str, is_covered: Flags) -> Iterator[list[str]]:
    """Yield the short k-mers of each covered stretch."""
    for stretch in _STRETCH.finditer(is_covered.tobytes()):
        starts = range(stretch.start(), stretch.end() - _SHORT_KMER + 1)
        yield [letters[start : start + _SHORT_KMER] for start in starts]
