"""The call of each column, from the reads' calls, their qualities and their second peaks.

Each read votes for its base with its quality, and for both bases of a double peak. The base with
the most votes is called if it leads by 10, which makes it ten times as likely. Otherwise the call
is the ambiguity code of the bases that are that close. No vote counts for more than 40, so two
calls of over 30 are always a conflict, however much better one of them is.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Flags, Floats, Int64s
from ..sequences._alphabets import BASES_OF
from ._contig import AGREED, CONFLICT, DOUBLE_PEAK, SETTLED, Contig, ContigRow
from ._peaks import second_peaks
from ._read import Read
from ._trimming import qualities_of

_HIGHEST_VOTE = 40
_CLEAR_LEAD = 10  # in Phred units, a factor of ten
_HIGHEST_QUALITY = 93  # that FASTQ can hold

# A table of votes has a row each for A, C, G and T, and then one for a gap.
GAP_ROW = 4
VOTE_ROWS = 5

# A set of bases is a bit mask with a bit for each of those rows: A is 1, C is 2, and M is 3.
_BIT_OF_ROW = 1 << np.arange(VOTE_ROWS)[:, np.newaxis]
_GAP = 1 << GAP_ROW
_LETTER_OF = np.frombuffer(b"NACMGRSVTWYHKDBN-", np.uint8)  # by the set's bits
_BITS_OF = np.zeros(256, np.uint8)  # by the letter's ASCII code
_BITS_OF[ord("-")] = _GAP
for _letter, _bases in BASES_OF.items():
    _BITS_OF[ord(_letter)] = sum(1 << "ACGT".index(base) for base in _bases)
_ANY_BASE = _BITS_OF[ord("N")]


class ReadEvidence(NamedTuple):
    """A read's quality and `second_peaks` at each of its places, worked out once."""

    qualities: Int64s
    second_bases: Codes
    second_shares: Floats

    @classmethod
    def of(cls, read: Read) -> "ReadEvidence":
        qualities = qualities_of(read)
        return cls(qualities, *second_peaks(read, qualities))


class RowCalls(NamedTuple):
    """What a row says in each of its columns, on the contig's strand.

    `called` and `second` are sets of bases. `second_shares` is the second peak's height, as a share
    of the called one's.
    """

    columns: slice
    called: Codes
    qualities: Int64s
    second: Codes
    second_shares: Floats

    @classmethod
    def of(cls, row: ContigRow, evidence: ReadEvidence) -> "RowCalls":
        called = _BITS_OF[np.frombuffer(row.letters.encode(), np.uint8)]
        size = len(called)
        calls = cls(
            slice(row.column, row.end),
            called,
            qualities=np.zeros(size, np.int64),
            second=np.zeros(size, np.uint8),
            second_shares=np.zeros(size),
        )
        places = np.arange(*row.kept)
        second_bases = evidence.second_bases[places]
        if row.is_reversed:
            places = places[::-1]
            second_bases = 3 - second_bases[::-1]  # their complements
        has_base = called != _GAP
        calls.qualities[has_base] = evidence.qualities[places]
        calls.second[has_base] = 1 << second_bases
        calls.second_shares[has_base] = evidence.second_shares[places]
        return calls

    @property
    def both_peaks(self) -> Codes:
        return self.called | self.second

    def has_double_peak(self, peak_ratio: float) -> Flags:
        """Say where the second peak reaches this share of the first. A ratio of 0 finds none."""
        return (self.second_shares >= peak_ratio) & (peak_ratio > 0)

    def bases_voted_for(self, has_double_peak: Flags) -> Codes:
        return np.where(has_double_peak, self.both_peaks, self.called)


def votes_for(bases: Codes, qualities: Int64s) -> Int64s:
    """Return one read's table of votes, from its set of bases in each column. N has no vote."""
    is_for = ((bases & _BIT_OF_ROW) > 0) & (bases != _ANY_BASE)
    return np.where(is_for, np.clip(qualities, 1, _HIGHEST_VOTE), 0)


def letters_of(votes: Int64s) -> str:
    """Return the call of each column of a table of votes."""
    return _LETTER_OF[_elected_bases(votes)].tobytes().decode()


def contig_of(
    rows: Sequence[ContigRow], evidence: Sequence[ReadEvidence], peak_ratio: float
) -> Contig:
    """Call the consensus of these rows. `evidence` has an entry for each read of the sample."""
    width = max(row.end for row in rows)
    reads = [RowCalls.of(row, evidence[row.read]) for row in rows]
    _weigh_indels(reads, width)
    voted_bases = _bases_voted_for(reads, width, peak_ratio)
    votes = np.zeros((VOTE_ROWS, width), np.int64)
    for read, bases in zip(reads, voted_bases, strict=True):
        votes[:, read.columns] += votes_for(bases, read.qualities)
    calls = _elected_bases(votes)

    is_unclear = _is_near_lead(votes).sum(axis=0) > 1
    is_double_peak = is_unclear & _some_read_has_whole_call(reads, voted_bases, calls)
    marks = np.select(
        [is_double_peak, is_unclear, _reads_differ(reads, width)],
        [ord(DOUBLE_PEAK), ord(CONFLICT), ord(SETTLED)],
        default=ord(AGREED),
    )
    qualities = np.where(is_unclear, 0, _qualities_of_calls(reads, calls))
    return Contig(
        rows=tuple(rows),
        calls=_LETTER_OF[calls].tobytes().decode(),
        qualities=qualities.astype(np.uint8).tobytes(),
        marks=marks.astype(np.uint8).tobytes().decode(),
    )


def _is_near_lead(votes: Int64s) -> Flags:
    is_near: Flags = (votes > votes.max(axis=0) - _CLEAR_LEAD) & (votes > 0)
    return is_near


def _elected_bases(votes: Int64s) -> Int64s:
    """Return the set of bases that is called in each column."""
    calls: Int64s = np.where(_is_near_lead(votes), _BIT_OF_ROW, 0)[:GAP_ROW].sum(axis=0)
    # No ambiguity code means "a base or a gap", so between those two the most votes win.
    calls[votes[GAP_ROW] > votes[:GAP_ROW].max(axis=0)] = _GAP
    return calls


def _qualities_of_calls(reads: Sequence[RowCalls], calls: Int64s) -> Int64s:
    """Return the qualities of the reads that have each call, less those of the reads against it."""
    balance = np.zeros(len(calls), np.int64)
    for read in reads:
        against = np.where(read.called != _ANY_BASE, -read.qualities, 0)
        agrees = read.called == calls[read.columns]
        balance[read.columns] += np.where(agrees, read.qualities, against)
    return np.clip(balance, 0, _HIGHEST_QUALITY)


def _some_read_has_whole_call(
    reads: Sequence[RowCalls], voted_bases: Sequence[Codes], calls: Int64s
) -> Flags:
    """Say where the call is of several bases, and a single read votes for just those.

    It may do so by its second peak, or because the base caller wrote the code of a double peak.
    """
    has_call = np.zeros(len(calls), bool)
    for read, bases in zip(reads, voted_bases, strict=True):
        are_several = (bases & (bases - 1)) > 0  # more than one bit is set
        is_known = read.called != _ANY_BASE
        has_call[read.columns] |= is_known & are_several & (bases == calls[read.columns])
    return has_call


def _reads_differ(reads: Sequence[RowCalls], width: int) -> Flags:
    """Say where the reads' letters are not all the same, leaving out Ns."""
    in_any = np.zeros(width, np.uint8)
    in_all = np.full(width, _ANY_BASE | _GAP, np.uint8)
    for read in reads:
        is_known = read.called != _ANY_BASE
        in_any[read.columns] |= np.where(is_known, read.called, 0)
        in_all[read.columns] &= np.where(is_known, read.called, _ANY_BASE | _GAP)
    return (in_any & ~in_all) > 0


def _bases_voted_for(reads: Sequence[RowCalls], width: int, peak_ratio: float) -> list[Codes]:
    """Return the sets of bases that each read votes for.

    Where one read has a double peak, half as high a second peak in another bears it out.
    """
    is_seen = np.zeros((width, _GAP + 1), bool)  # [column, set of bases]
    for read in reads:
        places = np.flatnonzero(read.has_double_peak(peak_ratio))
        is_seen[read.columns][places, read.both_peaks[places]] = True
    voted_bases = []
    for read in reads:
        is_borne_out = is_seen[read.columns][np.arange(len(read.called)), read.both_peaks]
        has_double_peak = is_borne_out & read.has_double_peak(peak_ratio / 2)
        voted_bases.append(read.bases_voted_for(has_double_peak))
    return voted_bases


def _weigh_indels(reads: Sequence[RowCalls], width: int) -> None:
    """Set the reads' qualities, in place, in the columns where some read has a gap.

    There each read's vote is its lowest quality in the run of that base, and for a gap also on
    either side. A base too many may be any one of its run.
    """
    counts = np.zeros((width, _GAP + 1), np.int32)  # [column, set of bases]
    for read in reads:
        counts[read.columns][np.arange(len(read.called)), read.called] += 1
    commonest = counts[:, :_GAP].argmax(axis=1)
    for read in reads:
        places = np.flatnonzero(counts[read.columns, _GAP])
        read.qualities[places] = _lowest_in_runs(read, places, commonest[read.columns][places])


def _lowest_in_runs(read: RowCalls, places: Int64s, faced_bases: Int64s) -> Int64s:
    """Return the read's lowest quality in the run of one base around each of these places.

    `faced_bases` has the base that a gap at each place stands against.
    """
    is_gap = read.called == _GAP
    qualities = np.where(is_gap, _HIGHEST_QUALITY, read.qualities.clip(max=_HIGHEST_QUALITY))
    run_bases = np.where(is_gap[places], faced_bases, read.called[places])
    lowest: Int64s = qualities[places]
    for step in (-1, 1):
        # All the runs are walked at once, and drop out as they end.
        runs = np.arange(len(places))
        reached = places + step
        while len(runs):
            is_inside = (reached >= 0) & (reached < len(is_gap))
            runs = runs[is_inside]
            reached = reached[is_inside]
            goes_on = is_gap[reached] | (read.called[reached] == run_bases[runs])
            is_counted = goes_on | is_gap[places[runs]]
            lowest[runs[is_counted]] = np.minimum(lowest[runs], qualities[reached])[is_counted]
            runs = runs[goes_on]
            reached = reached[goes_on] + step
    return lowest
