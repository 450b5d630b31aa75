"""How two groups of aligned sequences are joined, and whether they should be."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Float32s, Int32s
from ._corridor import CorridorFinder, whole_table
from ._pair import ProfilePair, Scores, align_profiles
from ._profiles import FIELDS, add_profile, identity, reversed_profile, sequence_profile

# The scores for profiles that share anchors, which are long exact matches; see `_corridor.py`.
_ANCHORED = Scores(match=2.0, transition=-0.5, transversion=-1.0, gap_open=8.0, gap_extend=0.2)
# Profiles that share no anchor differ at most sites, so a mismatch says little against a column.
_DISTANT = Scores(match=2.0, transition=1.0, transversion=0.5, gap_open=5.0, gap_extend=0.0)

# Either of these settles that two profiles are related. Two shared primer sites reach neither.
_SURE_BITS = 100  # the score of their chain of anchors
_SURE_IDENTITY = 0.7  # their identity, once they are aligned along that chain
# Otherwise they must outscore the alignment with one of them reversed, by a margin of
# _MARGIN + _MARGIN_PER_ROOT_OF_LENGTH * sqrt(length). That is about four standard deviations, for
# 30 to 4,000 random bases.
_MARGIN = 4.0
_MARGIN_PER_ROOT_OF_LENGTH = 1.5
WEAK_IDENTITY = 0.5  # a join under this is unreliable; random sequences align to about 0.45


class _Members(NamedTuple):
    """How an alignment was put together: from one sequence, or by joining two alignments."""

    sequence: int = -1  # its number, if this is one sequence
    parts: tuple[tuple["_Members", Int32s], ...] = ()  # each with the columns that it went to


class WeakJoin(NamedTuple):
    """A join of two groups that are too different to be aligned reliably."""

    identity: float  # the mean identity between the two groups
    sequences: list[int]  # the numbers of those in the smaller group


class Group(NamedTuple):
    """Sequences that are aligned with each other."""

    profile: Float32s
    members: _Members
    size: int  # the number of sequences
    bases: int  # the sum of their lengths
    weak_joins: tuple[WeakJoin, ...] = ()

    @classmethod
    def of(cls, number: int, letters: str) -> "Group":
        """Return the group of one sequence."""
        return cls(sequence_profile(letters), _Members(number), size=1, bases=len(letters))

    def sequences(self) -> list[int]:
        return sorted(sequence for sequence, _ in self.columns())

    def columns(self) -> Iterator[tuple[int, Int32s]]:
        """Yield each sequence, with the column of each of its letters."""
        stack = [(self.members, np.arange(len(self.profile), dtype=np.int32))]
        while stack:
            members, columns = stack.pop()
            for part, columns_of_part in members.parts:
                stack.append((part, columns.take(columns_of_part)))
            if not members.parts:
                yield members.sequence, columns


def joined_if_related(first: Group, second: Group, finder: CorridorFinder) -> Group | None:
    """Align two groups, or return None if they match no better than chance."""
    corridor = finder.between(first.profile, second.profile)
    anchored = None
    if corridor.bits:
        anchored = align_profiles(first.profile, second.profile, corridor.bounds, _ANCHORED)
        if corridor.bits >= _SURE_BITS or _identity(first, second, anchored) >= _SURE_IDENTITY:
            return _joined(first, second, anchored)

    # A reversed profile has the same composition, so it shows what chance alone scores.
    table = whole_table(first.profile, second.profile)
    distant = align_profiles(first.profile, second.profile, table, _DISTANT)
    by_chance = align_profiles(first.profile, reversed_profile(second.profile), table, _DISTANT)
    shorter_length = min(len(first.profile), len(second.profile))
    margin = _MARGIN + _MARGIN_PER_ROOT_OF_LENGTH * math.sqrt(shorter_length)
    if distant.score > by_chance.score + margin:
        return _joined(first, second, anchored or distant)
    return None


def joined_anyway(first: Group, second: Group) -> Group:
    """Align two unrelated groups from end to end.

    With only a short overlap, a tree would show the two as close. This join does not count as a
    weak one, since unrelated sequences get a notice of their own.
    """
    table = whole_table(first.profile, second.profile)
    pair = align_profiles(first.profile, second.profile, table, _DISTANT._replace(end_gap=1.0))
    return _joined(first, second, pair)._replace(weak_joins=first.weak_joins + second.weak_joins)


def _identity(first: Group, second: Group, pair: ProfilePair) -> float:
    return identity(first.profile, pair.first, second.profile, pair.second)


def _joined(first: Group, second: Group, pair: ProfilePair) -> Group:
    """Merge two groups along an alignment of their profiles.

    Each weighs as the square root of its size, so that near copies do not drown the rest.
    """
    # This is sqrt(first.size) / (sqrt(first.size) + sqrt(second.size)).
    first_weight = 1 / (1 + math.sqrt(second.size / first.size))
    profile = np.zeros((pair.width, FIELDS), np.float32)
    add_profile(first.profile, pair.first, first_weight, profile)
    add_profile(second.profile, pair.second, 1 - first_weight, profile)
    weak_joins = first.weak_joins + second.weak_joins
    mean_identity = _identity(first, second, pair)
    if mean_identity < WEAK_IDENTITY:
        smaller = first if first.size < second.size else second
        weak_joins += (WeakJoin(mean_identity, smaller.sequences()),)
    return Group(
        profile=profile,
        members=_Members(parts=((first.members, pair.first), (second.members, pair.second))),
        size=first.size + second.size,
        bases=first.bases + second.bases,
        weak_joins=weak_joins,
    )
