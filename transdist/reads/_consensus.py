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

_HIGHEST_VOTE, _CLEAR_LEAD, _HIGHEST_QUALITY = 40, 10, 93

# A set of bases is four bits, one each for A, C, G and T. A gap is the fifth.
_GAP = 16
_CHOICES = 1 << np.arange(5)[:, np.newaxis]
_LETTER_OF = np.frombuffer(b"NACMGRSVTWYHKDBN-", np.uint8)
_BITS_OF = np.zeros(256, np.uint8)
_BITS_OF[ord("-")] = _GAP
for _letter, _bases in BASES_OF.items():
    _BITS_OF[ord(_letter)] = sum(1 << "ACGT".index(base) for base in _bases)
_ANY = _BITS_OF[ord("N")]


class Evidence(NamedTuple):
    """What a read says at each of its places, worked out once."""

    qualities: Int64s
    second_bases: Codes
    second_shares: Floats

    @classmethod
    def of(cls, read: Read) -> "Evidence":
        qualities = qualities_of(read)
        return cls(qualities, *second_peaks(read, qualities))


class Calls(NamedTuple):
    """What a row says in each of its columns. `called` and `second` are sets of bases."""

    columns: slice
    called: Codes
    qualities: Int64s
    second: Codes
    shares: Floats

    @classmethod
    def of(cls, row: ContigRow, evidence: Evidence) -> "Calls":
        called = _BITS_OF[np.frombuffer(row.letters.encode(), np.uint8)]
        size = len(called)
        calls = cls(
            slice(row.column, row.end),
            called,
            qualities=np.zeros(size, np.int64),
            second=np.zeros(size, np.uint8),
            shares=np.zeros(size),
        )
        has_base = called != _GAP
        places = np.arange(*row.kept)[:: -1 if row.is_reversed else 1]
        bases = evidence.second_bases[places]
        calls.qualities[has_base] = evidence.qualities[places]
        calls.second[has_base] = 1 << (3 - bases if row.is_reversed else bases)
        calls.shares[has_base] = evidence.second_shares[places]
        return calls

    @property
    def both(self) -> Codes:
        return self.called | self.second

    def is_double(self, peak_ratio: float) -> Flags:
        return (self.shares >= peak_ratio) & (peak_ratio > 0)

    def voted(self, is_double: Flags) -> Codes:
        return np.where(is_double, self.both, self.called)


def votes_for(voted: Codes, qualities: Int64s) -> Int64s:
    """A row each for A, C, G, T and a gap, with one read's votes in each of its columns."""
    is_for = (voted & _CHOICES > 0) & (voted != _ANY)
    return np.where(is_for, np.clip(qualities, 1, _HIGHEST_VOTE), 0)


def letters_of(votes: Int64s) -> str:
    """The call of each column."""
    return _LETTER_OF[_elected(votes)].tobytes().decode()


def contig_of(rows: Sequence[ContigRow], evidence: Sequence[Evidence], peak_ratio: float) -> Contig:
    width = max(row.end for row in rows)
    reads = [Calls.of(row, evidence[row.read]) for row in rows]
    _weigh_indels(reads, width)
    voted = _with_double_peaks(reads, width, peak_ratio)
    votes = np.zeros((len(_CHOICES), width), np.int64)
    for read, bases in zip(reads, voted, strict=True):
        votes[:, read.columns] += votes_for(bases, read.qualities)
    calls = _elected(votes)

    agreeing = np.zeros(width, np.int64)
    has_two = np.zeros(width, bool)
    in_any = np.zeros(width, np.uint8)
    in_all = np.full(width, _ANY | _GAP, np.uint8)
    for read, bases in zip(reads, voted, strict=True):
        call = calls[read.columns]
        is_known = read.called != _ANY
        against = np.where(is_known, -read.qualities, 0)
        agreeing[read.columns] += np.where(read.called == call, read.qualities, against)
        # A base caller may itself have written the code of a double peak.
        has_two[read.columns] |= is_known & (bases & (bases - 1) > 0) & (bases == call)
        in_any[read.columns] |= np.where(is_known, read.called, 0)
        in_all[read.columns] &= np.where(is_known, read.called, _ANY | _GAP)
    differs = in_any & ~in_all > 0
    is_unclear = _is_close(votes).sum(axis=0) > 1
    marks = np.select(
        [is_unclear & has_two, is_unclear, differs],
        [ord(DOUBLE_PEAK), ord(CONFLICT), ord(SETTLED)],
        ord(AGREED),
    )
    qualities = np.where(is_unclear, 0, np.clip(agreeing, 0, _HIGHEST_QUALITY))
    return Contig(
        tuple(rows),
        _LETTER_OF[calls].tobytes().decode(),
        qualities.astype(np.uint8).tobytes(),
        marks.astype(np.uint8).tobytes().decode(),
    )


def _is_close(votes: Int64s) -> Flags:
    is_close: Flags = (votes > votes.max(axis=0) - _CLEAR_LEAD) & (votes > 0)
    return is_close


def _elected(votes: Int64s) -> Int64s:
    calls: Int64s = np.where(_is_close(votes), _CHOICES, 0)[:4].sum(axis=0)
    # No code stands for a base or none, so there the better call is taken, and marked.
    calls[votes[4] > votes[:4].max(axis=0)] = _GAP
    return calls


def _with_double_peaks(reads: Sequence[Calls], width: int, peak_ratio: float) -> list[Codes]:
    """The bases that each read votes for. Where one read has a double peak, half as high a second
    peak in another bears it out."""
    is_seen = np.zeros((width, _GAP + 1), bool)  # [column, set of bases]
    for read in reads:
        places = np.flatnonzero(read.is_double(peak_ratio))
        is_seen[read.columns][places, read.both[places]] = True
    voted = []
    for read in reads:
        is_borne_out = is_seen[read.columns][np.arange(len(read.called)), read.both]
        voted.append(read.voted(is_borne_out & read.is_double(peak_ratio / 2)))
    return voted


def _weigh_indels(reads: Sequence[Calls], width: int) -> None:
    """Where some read has a gap, each read's vote is its lowest quality in the run of that base,
    and for a gap also on either side. A base too many may be any one of its run."""
    counts = np.zeros((width, _GAP + 1), np.int32)  # [column, set of bases]
    for read in reads:
        counts[read.columns][np.arange(len(read.called)), read.called] += 1
    commonest = counts[:, :_GAP].argmax(axis=1)
    for read in reads:
        places = np.flatnonzero(counts[read.columns, _GAP])
        read.qualities[places] = _lowest_in_runs(read, places, commonest[read.columns][places])


def _lowest_in_runs(read: Calls, places: Int64s, faced: Int64s) -> Int64s:
    """`faced` is the base that a gap at each of these places stands against."""
    is_gap = read.called == _GAP
    qualities = np.where(is_gap, _HIGHEST_QUALITY, read.qualities.clip(max=_HIGHEST_QUALITY))
    bases = np.where(is_gap[places], faced, read.called[places])
    lowest: Int64s = qualities[places]
    for step in (-1, 1):
        # All the runs are walked at once, and drop out as they end.
        runs = np.arange(len(places))
        reached = places + step
        while (is_inside := (reached >= 0) & (reached < len(is_gap))).any():
            runs = runs[is_inside]
            reached = reached[is_inside]
            goes_on = is_gap[reached] | (read.called[reached] == bases[runs])
            counts = goes_on | is_gap[places[runs]]
            lowest[runs[counts]] = np.minimum(lowest[runs], qualities[reached])[counts]
            runs = runs[goes_on]
            reached = reached[goes_on] + step
    return lowest
