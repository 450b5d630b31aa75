"""A shortest series of inversions that sorts a signed permutation.

The theory of Hannenhalli and Pevzner (1999) says where to look for the next inversion, and each one
is taken only once the distance has been seen to fall.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from .._core.arrays import Int32s
from ._genomes import on_other_strand
from ._graph import CYCLE, HURDLES, count_cycles, count_hurdles, sorting_distance, working_space

Step = tuple[int, int]  # the slice that is inverted


def sorting_steps(order: Int32s) -> Iterator[Step]:
    """Yield the fewest inversions that turn `order` into 1, 2, 3... It is not itself changed."""
    order = order.astype(np.int32)  # a copy
    size = len(order)
    work = working_space(size)
    for remaining in reversed(range(sorting_distance(order, size, work))):
        for step in _candidate_steps(order, work):
            _invert(order, step)
            if sorting_distance(order, size, work) == remaining:
                yield step
                break
            _invert(order, step)  # undoes it
        else:
            raise AssertionError("some inversion always brings a permutation nearer")


def _invert(order: Int32s, step: Step) -> None:
    start, end = step
    order[start:end] = on_other_strand(order[start:end])


def _candidate_steps(order: Int32s, work: Int32s) -> Iterator[Step]:
    """Return inversions of which at least one lowers the distance. `work` is overwritten."""
    size = len(order)
    count_cycles(order, size, work)
    hurdle_count, _ = count_hurdles(size, work)
    if not hurdle_count:
        return _oriented_steps(order)
    return _steps_on_hurdles(work[HURDLES, :hurdle_count].tolist(), work[CYCLE, : size + 1].copy())


def _steps_on_hurdles(hurdles: list[int], cycle_of_edge: Int32s) -> Iterator[Step]:
    """Yield the inversions that merge two hurdles, and then those that cut one."""
    # Two that are merged must not be neighbours if there are over three.
    for offset in (2, 1):
        for one, other in zip(hurdles, hurdles[offset:], strict=False):
            yield min(one, other), max(one, other)
    for hurdle in hurdles:
        yield from combinations(np.flatnonzero(cycle_of_edge == hurdle).tolist(), 2)


def _oriented_steps(order: Int32s) -> Iterator[Step]:
    """Yield the inversions that make neighbours of two genes x and x + 1 that differ in sign."""
    size = len(order)
    framed = np.concatenate([[0], order, [size + 1]])
    place_of = np.empty(size + 2, np.int64)
    place_of[np.abs(framed)] = np.arange(size + 2)
    is_forward = framed[place_of] >= 0
    lower_genes = np.flatnonzero(is_forward[:-1] != is_forward[1:])
    # The cuts are just after both genes if x is forward, and else just before both.
    places = np.sort([place_of[lower_genes], place_of[lower_genes + 1]], axis=0)
    starts, ends = np.where(is_forward[lower_genes], places, places - 1)
    for index in np.argsort(ends - starts, kind="stable"):  # short ones are the likelier
        yield int(starts[index]), int(ends[index])
