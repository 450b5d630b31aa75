"""Which copies keep the order of the source, and which were moved or repeated."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from ._script import Copy

_NO_COPY = -1


class _CopyChain(NamedTuple):
    """Some copies that advance through the source, known by the last of them."""

    covered_bases: int
    last_copy: int


_EMPTY_CHAIN = _CopyChain(covered_bases=0, last_copy=_NO_COPY)


def in_source_order(copies: Sequence[Copy]) -> list[bool]:
    """Mark the chain of copies that advances through the source and covers the most bases.

    That is a heaviest increasing subsequence. An inverted copy is never in it.
    """
    # The best chains so far form a staircase: the further one has come, the more it has covered.
    chains: list[_CopyChain] = []
    chain_ends: list[int] = []  # in the source
    previous_copy = [_NO_COPY] * len(copies)
    for index, copy in enumerate(copies):
        if copy.strand == "-":
            continue
        # Neighbours may share a few bases of the source around an insertion, so a copy only has
        # to be half past the one before.
        usable_count = bisect_right(chain_ends, copy.source + copy.source_length // 2)
        extended = chains[usable_count - 1] if usable_count else _EMPTY_CHAIN
        previous_copy[index] = extended.last_copy
        covered_bases = extended.covered_bases + copy.length
        end = copy.source + copy.source_length

        # The new chain is of no use if one that ends earlier covers as much. Otherwise it replaces
        # those that end no earlier and cover no more.
        first = bisect_left(chain_ends, end)
        if first and chains[first - 1].covered_bases >= covered_bases:
            continue
        stop = first
        while stop < len(chains) and chains[stop].covered_bases <= covered_bases:
            stop += 1
        chain_ends[first:stop] = [end]
        chains[first:stop] = [_CopyChain(covered_bases, index)]

    is_in_order = [False] * len(copies)
    index = max(chains, default=_EMPTY_CHAIN).last_copy
    while index != _NO_COPY:
        is_in_order[index] = True
        index = previous_copy[index]
    return is_in_order
