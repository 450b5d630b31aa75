"""The breakpoint, inversion and DCJ distances of two genomes, on the genes that both have.

A gene has two extremities. An adjacency is two extremities that touch, and a telomere is one that
ends a linear chromosome. The mate of an extremity is the other one of its adjacency.
"""

import numpy as np

from .._core.arrays import Codes, Flags, Floats, Int32s, Int64s
from .._core.jit import helper, kernel
from ._genomes import CIRCULAR, GOES_ON
from ._graph import ROWS, sorting_distance

# The distances, as numbers that a kernel can take.
BREAKPOINT, INVERSION, DCJ = range(3)
MEASURES = {"breakpoint": BREAKPOINT, "inversion": INVERSION, "dcj": DCJ}

# The rows of the scratch array `work`, after the `ROWS` that the breakpoint graph uses.
_LABELS = ROWS  # of each gene number; see `_label_shared_genes`
_FIRST = ROWS + 1  # the mates in the first genome or, for inversions, its renumbered genes
_SECOND = ROWS + 2  # the mates in the second genome or, for inversions, another reading of those
_SEEN = ROWS + 3  # whether the walk through the adjacency graph has met each extremity

_TELOMERE = -1  # the mate of an extremity that touches no other


def pair_space(family_count: int) -> Int32s:
    """Return the working space of `pair_distance`, for gene numbers below `family_count`."""
    return np.zeros((ROWS + 4, 2 * family_count + 4), np.int32)


@kernel
def pair_distance(
    first: Int32s,
    first_ends: Codes,
    second: Int32s,
    second_ends: Codes,
    measure: int,
    is_kept: Flags,
    work: Int32s,
) -> int:
    """Return the distance on the shared genes that are kept. Neither may have a gene twice.

    `is_kept` is indexed by gene number. `work` is from `pair_space`, and is overwritten.
    """
    labels = work[_LABELS]
    size = _label_shared_genes(first, second, is_kept, labels)
    if measure == INVERSION:
        return _inversion_distance(first, first_ends[-1] == CIRCULAR, size, work)
    _fill_mates(first, first_ends, labels, work[_FIRST])
    _fill_mates(second, second_ends, labels, work[_SECOND])
    if measure == BREAKPOINT:
        return _breakpoint_distance(work[_FIRST], work[_SECOND], size)
    return _dcj_distance(work[_FIRST], work[_SECOND], size, work[_SEEN])


@helper
def _label_shared_genes(first: Int32s, second: Int32s, is_kept: Flags, labels: Int32s) -> int:
    """Fill `labels` for the genes of both genomes, and return how many are shared and kept.

    The k-th such gene of the second genome, counted from 1, gets k + 1 with the sign that it has
    there. The label 1 is taken: it marks a kept gene that only the first genome has. Any other gene
    gets 0.
    """
    for gene in second:
        labels[abs(gene)] = 0
    for gene in first:
        labels[abs(gene)] = is_kept[abs(gene)]
    size = 0
    for gene in second:
        if labels[abs(gene)]:
            size += 1
            labels[abs(gene)] = (size + 1) * (1 if gene > 0 else -1)
    return size


@helper
def _renumbered(gene: int, labels: Int32s) -> int:
    """Return a gene's signed number once the second genome reads 1, 2, 3..., or 0 if unshared."""
    number = labels[abs(gene)]
    if number > 0:
        number -= 1
    elif number < 0:
        number += 1
    return int(number if gene > 0 else -number)


@kernel
def _inversion_distance(genes: Int32s, is_circular: bool, size: int, work: Int32s) -> int:
    """Return the fewest inversions from one chromosome to the genome that labelled its genes."""
    if size == 0:
        return 0
    order = work[_FIRST]
    reread = work[_SECOND]
    filled = 0
    place_of_last = 0
    for gene in genes:
        number = _renumbered(gene, work[_LABELS])
        if number:
            order[filled] = number
            if abs(number) == size:
                place_of_last = filled
            filled += 1

    if not is_circular:  # it may be read from either end
        for index in range(size):
            reread[index] = -order[size - 1 - index]
        return min(sorting_distance(order, size, work), sorting_distance(reread, size, work))

    # The last gene stands still, and serves as both ends. The circle is read on from it.
    strand = 1 if order[place_of_last] > 0 else -1
    place = place_of_last
    for index in range(size - 1):
        place += strand
        if place == size:
            place = 0
        elif place < 0:
            place = size - 1
        reread[index] = strand * order[place]
    return sorting_distance(reread, size - 1, work)


@kernel
def _fill_mates(genes: Int32s, ends: Codes, labels: Int32s, mates: Int32s) -> None:
    """Write into `mates`, for each extremity of a shared gene, the extremity that it touches.

    Gene x has the extremities 2x - 2 and 2x - 1, so `^ 1` leads from either to the other.
    """
    opening = _TELOMERE  # the first extremity of this chromosome
    previous = _TELOMERE  # its last so far
    for index in range(len(genes)):
        number = _renumbered(genes[index], labels)
        if number:
            # A reversed gene begins with its second extremity. This is branch-free, for speed.
            left = 2 * abs(number) - 2 + (number < 0)
            mates[left] = previous
            if previous == _TELOMERE:
                opening = left
            else:
                mates[previous] = left
            previous = left ^ 1
        if ends[index] != GOES_ON and previous != _TELOMERE:
            if ends[index] == CIRCULAR:
                mates[previous] = opening
                mates[opening] = previous
            else:
                mates[previous] = _TELOMERE
                mates[opening] = _TELOMERE
            previous = _TELOMERE


@kernel
def _breakpoint_distance(first_mates: Int32s, second_mates: Int32s, size: int) -> int:
    """Count the adjacencies and telomeres of each genome that the other lacks; take the larger."""
    only_in_first = 0
    only_in_second = 0
    for extremity in range(2 * size):
        if first_mates[extremity] != second_mates[extremity]:
            # Branch-free. An adjacency counts at its higher extremity, and a telomere always.
            only_in_first += first_mates[extremity] < extremity
            only_in_second += second_mates[extremity] < extremity
    return max(only_in_first, only_in_second)


@kernel
def _dcj_distance(first_mates: Int32s, second_mates: Int32s, size: int, seen: Int32s) -> int:
    """Return the double-cut-and-join distance. `seen` is overwritten.

    It is genes - cycles - odd paths / 2 in the adjacency graph (Bergeron, Mixtacki and Stoye 2006),
    which is walked by following the mates of the two genomes in turn.
    """
    seen[: 2 * size] = 0
    odd_paths = 0  # a path starts at a telomere of either genome
    for start in range(2 * size):
        if seen[start] or (first_mates[start] != _TELOMERE and second_mates[start] != _TELOMERE):
            continue
        extremity = start
        follows_second = first_mates[start] == _TELOMERE
        length = 0
        while extremity != _TELOMERE:
            seen[extremity] = 1
            length += 1
            extremity = second_mates[extremity] if follows_second else first_mates[extremity]
            follows_second = not follows_second
        odd_paths += length % 2

    cycles = 0  # all that is on no path is on a cycle
    for start in range(2 * size):
        if seen[start]:
            continue
        cycles += 1
        extremity = start
        while not seen[extremity]:
            seen[extremity] = 1
            seen[first_mates[extremity]] = 1
            extremity = second_mates[first_mates[extremity]]
    return size - cycles - odd_paths // 2


@kernel
def row_of_distances(
    genes: Int32s,
    ends: Codes,
    starts: Int64s,
    row: int,
    others: Int64s,
    measure: int,
    is_kept: Flags,
    out: Floats,
    work: Int32s,
) -> None:
    """Write the distance from genome `row` to each of `others` into `out[other]`.

    The genomes lie end to end in `genes` and `ends`, genome i from `starts[i]` to `starts[i + 1]`.
    """
    first = genes[starts[row] : starts[row + 1]]
    first_ends = ends[starts[row] : starts[row + 1]]
    for other in others:
        second = genes[starts[other] : starts[other + 1]]
        second_ends = ends[starts[other] : starts[other + 1]]
        out[other] = pair_distance(first, first_ends, second, second_ends, measure, is_kept, work)
