"""The four whole numbers that a distance needs of a script; see docs/methods/distance.md."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Codes, Int32s, Int64s
from ..._core.jit import helper, kernel, unsigned
from ..._core.lanes import BYTES_AT_ONCE, compare_bytes, count_ones
from ...factors._table import DIAGONAL, END, START
from ...scripts._costs import Costs, gap_cost, length_cost, place_cost
from ...sequences._encoding import TRANSVERSION, TRANSVERSION_MASK, EncodedSet

SAVED, OVERLAP, TRANSVERSIONS, BITS = range(4)
MEASURES = 4
BLOCK_MEASURES = 3

# A copy this long is rarely there by chance, so its diagonal shows how the two sequences lie.
ANCHOR_LENGTH = 12


class ReferenceBlocks(NamedTuple):
    """For each position of an encoded set: its block, and where its run in that block ends."""

    block: Codes
    run_end: Int32s


class CopyJunctions(NamedTuple):
    """For a script given as identical runs: the junction before each, and the anchoring runs."""

    bits: Int64s
    transversions: Int64s
    anchors: Int32s


@kernel
def measure_script(
    encoded: EncodedSet,
    source: int,
    target: int,
    weight: int,
    copies: Int32s,
    junctions: CopyJunctions | None,
    costs: Costs,
    measures: Int32s,
    reference: ReferenceBlocks | None,
    blocks: NDArray[np.float32],
) -> None:
    """Only the overlap counts: where a sequence was cut says nothing about its descent.

    With `junctions`, the rows of `copies` are the identical runs of the copies.
    With `reference`, the first three measures are also added up in `blocks[measure, block]`.
    """
    source_length, origin = encoded.lengths[source], encoded.starts[target]
    origins = encoded.starts[source], origin
    anchors = copies if junctions is None else junctions.anchors
    first, last, overlap = _overlap(encoded, source, target, anchors)
    saved = transversions = 0
    written, before, copied = first, 0, False
    for index in range(len(copies)):
        copy = unsigned(index)
        start, end, diagonal = copies[copy, START], copies[copy, END], copies[copy, DIAGONAL]
        if start < first or end > last:
            continue
        in_gap, spent = 0, length_cost(costs, end - start) - 2 * (start - written)
        spent += gap_cost(costs, start - written, diagonal - before if copied else 0)
        if junctions is not None:
            if copied:
                in_gap = junctions.transversions[copy]
                spent = junctions.bits[copy] - 2 * (start - written)
        elif copied:
            spent += place_cost(costs, start, diagonal, before, source_length)
            in_gap = gap_transversions(encoded, origins, written, before, start, diagonal)
        saved += 2 * (end - start) - spent
        transversions += in_gap
        if reference is not None:
            # A copy's cost is charged to the junction before it. Spread over the copy, a single
            # mutation would show in every replicate and earn full support.
            gap = origin + written, origin + max(start, written + 1)
            _spread(reference, blocks, SAVED, (origin + start, origin + end), 2 * (end - start))
            _spread(reference, blocks, SAVED, gap, -spent)
            _spread(reference, blocks, TRANSVERSIONS, gap, in_gap)
        written, before, copied = end, diagonal, True
    measures[BITS] = weight
    measures[SAVED] = saved + 2 * (last - written) - gap_cost(costs, last - written, 0)
    measures[OVERLAP] = overlap
    measures[TRANSVERSIONS] = transversions
    if reference is not None:
        while first < last:
            end = min(last, reference.run_end[origin + first] - origin)
            blocks[OVERLAP, reference.block[origin + first]] += _known_bases(
                encoded, target, first, end
            )
            first = end


@helper
def _spread(
    reference: ReferenceBlocks,
    blocks: NDArray[np.float32],
    measure: int,
    span: tuple[int, int],
    amount: int,
) -> None:
    start, end = span
    per_base = amount / (end - start)
    while start < end:
        stop = min(end, reference.run_end[start])
        blocks[measure, reference.block[start]] += per_base * (stop - start)
        start = stop


@helper
def _overlap(encoded: EncodedSet, source: int, target: int, copies: Int32s) -> tuple[int, int, int]:
    """The part of the target that does not hang beyond the source, and its comparable bases."""
    source_length, target_length = encoded.lengths[source], encoded.lengths[target]
    first, last = 0, len(copies) - 1
    while first <= last and copies[first, END] - copies[first, START] < ANCHOR_LENGTH:
        first += 1
    while first <= last and copies[last, END] - copies[last, START] < ANCHOR_LENGTH:
        last -= 1
    if first > last:
        return 0, target_length, _known_bases(encoded, target, 0, target_length)

    entry, exit_ = copies[first, DIAGONAL], copies[last, DIAGONAL]
    start, end = max(0, -entry), min(target_length, source_length - exit_)
    in_target = _known_bases(encoded, target, start, end)
    source_start, source_end = max(0, entry), min(source_length, target_length + exit_)
    if source_end <= source_start:  # the blocks were swapped
        return start, end, in_target
    in_source = _known_bases(encoded, source, source_start, source_end)
    # Ns in the source hide bases of the target too, unless they are padding or face other Ns.
    hidden = min(source_end - source_start - in_source, max(0, in_target - in_source))
    return start, end, max(in_target - hidden, ANCHOR_LENGTH)


@helper
def _known_bases(encoded: EncodedSet, index: int, start: int, end: int) -> int:
    origin, ambiguous_before = encoded.starts[index], encoded.ambiguous_before
    return int(end - start - (ambiguous_before[origin + end] - ambiguous_before[origin + start]))


@helper
def gap_transversions(
    encoded: EncodedSet, origins: tuple[int, int], start: int, before: int, end: int, after: int
) -> int:
    """Purines that face a pyrimidine between a copy on diagonal `before` and one on `after`.

    The gap has one length in the target and one in the source. That many bases of the shorter
    are compared: the first half on the diagonal before, the rest on the one after.
    """
    source, target = origins
    facing = max(0, end - start + min(0, after - before))
    left = facing // 2
    resume = end - (facing - left)
    in_left = count_transversions(encoded, source + start + before, target + start, left)
    in_right = count_transversions(encoded, source + resume + after, target + resume, end - resume)
    return in_left + in_right


@helper
def count_transversions(encoded: EncodedSet, in_source: int, in_target: int, length: int) -> int:
    sources, targets = encoded.as_source, encoded.as_target
    total = 0
    while True:
        found = compare_bytes(
            sources, in_source, targets, in_target, TRANSVERSION_MASK, TRANSVERSION
        )
        if length <= BYTES_AT_ONCE:
            return total + int(count_ones(found & ((1 << length) - 1)))
        total += count_ones(found)
        in_source += BYTES_AT_ONCE
        in_target += BYTES_AT_ONCE
        length -= BYTES_AT_ONCE
