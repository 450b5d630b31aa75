"""Which copies keep the order of the source, and which were moved or repeated."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from ._script import Copy


def in_source_order(copies: Sequence[Copy]) -> list[bool]:
    """Mark the chain of copies that advances through the source and covers the most bases.

    An inverted copy is never in it.
    """
    # A staircase of the best chains so far: the further one has come, the more it has covered.
    reached: list[int] = []
    chains: list[tuple[int, int]] = []  # (bases covered, last copy)
    previous = []
    for index, copy in enumerate(copies):
        if copy.strand == "-":
            previous.append(-1)
            continue
        # Neighbours may share a few bases of the source around an insertion, so a copy only has
        # to be half past the one before.
        step = bisect_right(reached, copy.source + copy.source_length // 2)
        covered, before = chains[step - 1] if step else (0, -1)
        previous.append(before)
        covered += copy.length
        reach = copy.source + copy.source_length
        step = end = bisect_left(reached, reach)
        if step and chains[step - 1][0] >= covered:
            continue
        while end < len(chains) and chains[end][0] <= covered:
            end += 1
        reached[step:end], chains[step:end] = [reach], [(covered, index)]

    marks = [False] * len(copies)
    index = max(chains)[1] if chains else -1
    while index >= 0:
        marks[index], index = True, previous[index]
    return marks
