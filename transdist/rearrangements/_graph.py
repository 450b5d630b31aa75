"""The breakpoint graph of a signed permutation, and from it the inversion distance.

The distance is that of Hannenhalli and Pevzner (1999): n + 1 - cycles + hurdles + fortress. The
components are found in one pass, as by Bader, Moret and Yan (2001).

Reality (black) edges are the adjacencies that the permutation has, and desire (grey) edges those of
the sorted one. Reality edge i lies just before place i of the permutation, so inverting [i, j) cuts
the edges i and j. A cycle, and a component, go by the number of their first edge. One is good if it
is oriented or a single edge, and else bad.
"""

import numpy as np

from .._core.arrays import Int32s
from .._core.jit import helper, kernel

# The rows of the working space.
_PLACE = 0  # of each extremity of a gene
CYCLE = 1  # of each edge
_LAST_EDGE = 2  # of each cycle, and later of each component
_IS_GOOD = 3  # for each cycle, and later for each component
_PARENT = 4  # of each cycle, in a union-find forest whose roots are the components
_SCRATCH = 5  # the extremity at each place, and later a stack of components
_BAD = 6  # the bad components, as they follow each other round the circle
_VISITS = 7  # how often each component is in that list
HURDLES = 8  # an edge of each hurdle
ROWS = 9


def working_space(genes: int) -> Int32s:
    """Return the array that the kernels here work in, for up to this many genes."""
    return np.empty((ROWS, 2 * genes + 4), np.int32)


@kernel
def count_cycles(order: Int32s, size: int, work: Int32s) -> int:
    """Count the cycles of the first `size` genes of `order`, between fixed ends.

    The rows CYCLE, _LAST_EDGE and _IS_GOOD of `work` are left filled.
    """
    # Gene x has the extremities 2x - 1 and 2x, and the fixed ends are 0 and 2 * size + 1.
    extremity = work[_SCRATCH]
    extremity[0] = 0
    extremity[2 * size + 1] = 2 * size + 1
    for index in range(size):
        gene = order[index]
        extremity[2 * index + 1] = 2 * gene - 1 if gene > 0 else -2 * gene
        extremity[2 * index + 2] = 2 * gene if gene > 0 else -2 * gene - 1
    place_of = work[_PLACE]
    for index in range(2 * size + 2):
        place_of[extremity[index]] = index

    # Reality edge i joins the places 2i and 2i + 1, and a desire edge the extremities 2x and
    # 2x + 1. So `^ 1` crosses an edge of either sort, and `>> 1` gives a place's reality edge.
    cycle = work[CYCLE]
    last_edge = work[_LAST_EDGE]
    is_good = work[_IS_GOOD]
    cycle[: size + 1] = -1
    cycles = 0
    for first_edge in range(size + 1):
        if cycle[first_edge] >= 0:
            continue
        cycles += 1
        place = 2 * first_edge
        furthest_edge = first_edge
        is_oriented = 0  # whether some reality edge is crossed from right to left
        while cycle[place >> 1] < 0:
            cycle[place >> 1] = first_edge
            furthest_edge = max(furthest_edge, place >> 1)
            is_oriented |= place & 1
            place = place_of[extremity[place ^ 1] ^ 1]
        last_edge[first_edge] = furthest_edge
        is_good[first_edge] = is_oriented | (furthest_edge == first_edge)
    return cycles


@helper
def _component_of(parent: Int32s, cycle: int) -> int:
    """Return the root above a cycle, and halve the path to it in place."""
    while parent[cycle] != cycle:
        parent[cycle] = parent[parent[cycle]]
        cycle = parent[cycle]
    return cycle


@helper
def _join_interleaving_cycles(size: int, work: Int32s) -> None:
    """Join the cycles into components in the row _PARENT, and zero their _VISITS."""
    cycle = work[CYCLE]
    last_edge = work[_LAST_EDGE]
    is_good = work[_IS_GOOD]
    parent = work[_PARENT]
    visits = work[_VISITS]
    stack = work[_SCRATCH]  # the components that have begun and not yet ended
    depth = 0
    for edge in range(size + 1):
        if cycle[edge] == edge:
            parent[edge] = edge
            visits[edge] = 0
            stack[depth] = edge
            depth += 1
        component = _component_of(parent, cycle[edge])
        # Those above it are still open, so they interleave with it.
        while stack[depth - 1] != component:
            depth -= 1
            other = stack[depth]
            parent[other] = component
            last_edge[component] = max(last_edge[component], last_edge[other])
            is_good[component] |= is_good[other]
        if last_edge[component] == edge:
            depth -= 1


@helper
def _list_bad_components(size: int, work: Int32s) -> int:
    """Fill the row _BAD, with none twice in succession, and return the length of that list."""
    cycle = work[CYCLE]
    is_good = work[_IS_GOOD]
    parent = work[_PARENT]
    bad = work[_BAD]
    length = 0
    for edge in range(size + 1):
        component = _component_of(parent, cycle[edge])
        if not is_good[component] and (length == 0 or bad[length - 1] != component):
            bad[length] = component
            length += 1
    if length > 1 and bad[0] == bad[length - 1]:  # the list is a circle too
        length -= 1
    return length


@kernel
def count_hurdles(size: int, work: Int32s) -> tuple[int, int]:
    """Return the number of hurdles, and 1 for a fortress or else 0.

    It must follow `count_cycles`, and leaves an edge of each hurdle in the row HURDLES.
    """
    _join_interleaving_cycles(size, work)
    length = _list_bad_components(size, work)
    bad = work[_BAD]
    visits = work[_VISITS]
    for index in range(length):
        visits[bad[index]] += 1

    # A hurdle separates no two bad components, so it comes only once in the list. It is a
    # superhurdle if the component around it would become a hurdle without it.
    hurdles = 0
    superhurdles = 0
    for index in range(length):
        if visits[bad[index]] == 1:
            work[HURDLES, hurdles] = bad[index]
            hurdles += 1
            before = bad[(index + length - 1) % length]
            after = bad[(index + 1) % length]
            if before == after and visits[before] == 2:
                superhurdles += 1
    is_fortress = hurdles % 2 == 1 and hurdles == superhurdles
    return hurdles, 1 if is_fortress else 0


@kernel
def sorting_distance(order: Int32s, size: int, work: Int32s) -> int:
    """Return the fewest inversions that turn the first `size` genes into 1, 2, ..., size."""
    cycles = count_cycles(order, size, work)
    hurdles, fortress = count_hurdles(size, work)
    return size + 1 - cycles + hurdles + fortress


@kernel
def best_signs(
    order: Int32s, starts: Int32s, ends: Int32s, floor: int, best: Int32s, work: Int32s
) -> tuple[int, int]:
    """Try both signs of each slice `order[starts[i] : ends[i]]`, in every combination.

    Return the least distance, and the least lower bound n + 1 - cycles, which leaves out hurdles.
    `best` gets the order with the best signs, and `order` is spoilt. The search stops once the
    distance is down to `floor`.
    """
    size = len(order)
    least_distance = size + 2  # more than any
    least_bound = size + 2
    for step in range(1 << len(starts)):
        if step:  # a Gray code changes one sign at a time: that of the step's lowest set bit
            flipped = 0
            while not (step >> flipped) & 1:
                flipped += 1
            for index in range(starts[flipped], ends[flipped]):
                order[index] = -order[index]
        bound = size + 1 - count_cycles(order, size, work)
        least_bound = min(least_bound, bound)
        if bound >= least_distance:
            continue
        hurdles, fortress = count_hurdles(size, work)
        distance = bound + hurdles + fortress
        if distance < least_distance:
            least_distance = distance
            for index in range(size):
                best[index] = order[index]
            if least_distance <= floor:
                break
    return least_distance, least_bound
