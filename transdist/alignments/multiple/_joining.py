"""How two groups of aligned sequences are joined, and whether they should be."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Float32s, Int32s
from ._corridor import Corridors, whole_table
from ._pair import ProfilePair, Scores, align_profiles
from ._profiles import FIELDS, add_profile, identity, reversed_profile, sequence_profile

# Profiles that share no anchor differ at most sites, so a mismatch says little against a column.
_ANCHORED = Scores(match=2.0, transition=-0.5, transversion=-1.0, gap_open=8.0, gap_extend=0.2)
_DISTANT = Scores(match=2.0, transition=1.0, transversion=0.5, gap_open=5.0, gap_extend=0.0)
# Either of these settles that two profiles are related. Two primers alone reach neither.
_SURE_BITS, _SURE_IDENTITY = 100, 0.7
# The lead over a reversed profile that chance does not reach: a constant, and so much for the
# square root of the length. That is about four standard deviations, for 30 to 4,000 random bases.
_LEAD, _LEAD_BY_LENGTH = 4.0, 1.5
WEAK_IDENTITY = 0.5  # two random sequences can be aligned to about 0.45


class _Members(NamedTuple):
    """How an alignment was put together: each part, with the columns that it went to."""

    sequence: int = -1  # where it is only one
    parts: tuple[tuple["_Members", Int32s], ...] = ()


class WeakJoin(NamedTuple):
    """The mean identity between its two sides, and the sequences of the smaller."""

    identity: float
    sequences: list[int]


class Group(NamedTuple):
    """Sequences that are aligned with each other."""

    profile: Float32s
    members: _Members
    size: int
    bases: int
    weak_joins: tuple[WeakJoin, ...] = ()

    @classmethod
    def of(cls, number: int, letters: str) -> "Group":
        return cls(sequence_profile(letters), _Members(number), 1, len(letters))

    def sequences(self) -> list[int]:
        return sorted(sequence for sequence, _ in self.columns())

    def columns(self) -> Iterator[tuple[int, Int32s]]:
        """Each sequence, with the column of each of its letters."""
        waiting = [(self.members, np.arange(len(self.profile), dtype=np.int32))]
        while waiting:
            members, columns = waiting.pop()
            waiting += [(part, columns.take(own)) for part, own in members.parts]
            if not members.parts:
                yield members.sequence, columns


def joined_if_related(first: Group, second: Group, corridors: Corridors) -> Group | None:
    one, other = first.profile, second.profile
    corridor, anchored = corridors.between(one, other), None
    if corridor.bits:
        anchored = align_profiles(one, other, corridor.bounds, _ANCHORED)
        if corridor.bits >= _SURE_BITS or _identity(first, second, anchored) >= _SURE_IDENTITY:
            return _joined(first, second, anchored)
    table = whole_table(one, other)
    distant = align_profiles(one, other, table, _DISTANT)
    chance = align_profiles(one, reversed_profile(other), table, _DISTANT)
    lead = _LEAD + _LEAD_BY_LENGTH * math.sqrt(min(len(one), len(other)))
    return (
        _joined(first, second, anchored or distant) if distant.score > chance.score + lead else None
    )


def joined_anyway(first: Group, second: Group) -> Group:
    """From end to end. With only a short overlap, a tree would show the two as close."""
    table, scores = whole_table(first.profile, second.profile), _DISTANT._replace(end_gap=1.0)
    joined = _joined(first, second, align_profiles(first.profile, second.profile, table, scores))
    return joined._replace(weak_joins=first.weak_joins + second.weak_joins)


def _identity(first: Group, second: Group, pair: ProfilePair) -> float:
    return identity(first.profile, pair.first, second.profile, pair.second)


def _joined(first: Group, second: Group, pair: ProfilePair) -> Group:
    """Each weighs as the square root of its size, so that near copies do not drown the rest."""
    weight = 1 / (1 + math.sqrt(second.size / first.size))
    profile = np.zeros((pair.width, FIELDS), np.float32)
    add_profile(first.profile, pair.first, weight, profile)
    add_profile(second.profile, pair.second, 1 - weight, profile)
    weak_joins = first.weak_joins + second.weak_joins
    if (between := _identity(first, second, pair)) < WEAK_IDENTITY:
        smaller = min(second, first, key=lambda group: group.size)
        weak_joins += (WeakJoin(between, smaller.sequences()),)
    return Group(
        profile,
        _Members(parts=((first.members, pair.first), (second.members, pair.second))),
        first.size + second.size,
        first.bases + second.bases,
        weak_joins,
    )
