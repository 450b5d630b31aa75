"""Which copies keep the order of the source, and which were moved or repeated."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from ._script import Copy


def in_source_order(copies: Sequence[Copy]) -> list[bool]:
    """Mark the chain of copies that advances through the source and covers the most bases."""
    # A staircase of the best chains so far: the further one has come, the more it has covered.
    reached: list[int] = []
    chains: list[tuple[int, int]] = []  # (bases covered, last copy)
    previous = []
    for index, copy in enumerate(copies):
        # Neighbours may share a few bases of the source around an insertion, so a copy only has
        # to be half past the one before.
        step = bisect_right(reached, copy.source + copy.length // 2)
        covered, before = chains[step - 1] if step else (0, -1)
        previous.append(before)
        covered += copy.length
        step = end = bisect_left(reached, copy.source + copy.length)
        if step and chains[step - 1][0] >= covered:
            continue
        while end < len(chains) and chains[end][0] <= covered:
            end += 1
        reached[step:end], chains[step:end] = [copy.source + copy.length], [(covered, index)]

    marks = [False] * len(copies)
    index = max(chains)[1] if chains else -1
    while index >= 0:
        marks[index], index = True, previous[index]
    return marks
