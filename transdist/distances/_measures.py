"""What a distance needs to know of a script: four whole numbers."""

from .._jit import helper, kernel
from .._lanes import BYTES_AT_ONCE, compare_bytes, count_ones
from ..factors._table import DIAGONAL, END, START
from ..scripts._costs import Costs, closing_cost, place_cost
from ..sequences._encoding import TRANSVERSION, TRANSVERSION_MASK, EncodedSet, Int32s

BITS, SAVED, OVERLAP, TRANSVERSIONS = range(4)
MEASURES = 4

# A copy this long is rarely there by chance, so its diagonal shows how the two sequences lie.
_ANCHOR_LENGTH = 12


@kernel
def measure_script(
    encoded: EncodedSet,
    source: int,
    target: int,
    weight: int,
    copies: Int32s,
    costs: Costs,
    measures: Int32s,
) -> None:
    source_length, target_length = encoded.lengths[source], encoded.lengths[target]
    saved = 2 * target_length - weight
    if len(copies):
        # Where a sequence happens to begin and end says nothing about its descent.
        saved += place_cost(costs, copies[0, START], copies[0, DIAGONAL], 0, source_length)
        saved += closing_cost(costs, source_length - target_length - copies[-1, DIAGONAL])
    measures[BITS] = weight
    measures[SAVED] = saved
    measures[OVERLAP] = _overlap(encoded, source, target, copies)
    measures[TRANSVERSIONS] = _transversions(encoded, source, target, copies)


@helper
def _overlap(encoded: EncodedSet, source: int, target: int, copies: Int32s) -> int:
    """The unambiguous bases of the target that do not hang beyond either end of the source."""
    source_length, target_length = encoded.lengths[source], encoded.lengths[target]
    first, last = 0, len(copies) - 1
    while first <= last and copies[first, END] - copies[first, START] < _ANCHOR_LENGTH:
        first += 1
    while first <= last and copies[last, END] - copies[last, START] < _ANCHOR_LENGTH:
        last -= 1
    if first > last:
        return _known_bases(encoded, target, 0, target_length)

    entry, exit_ = copies[first, DIAGONAL], copies[last, DIAGONAL]
    in_target = _known_bases(
        encoded, target, max(0, -entry), min(target_length, source_length - exit_)
    )
    source_start, source_end = max(0, entry), min(source_length, target_length + exit_)
    if source_end <= source_start:  # the blocks were swapped
        return in_target
    in_source = _known_bases(encoded, source, source_start, source_end)
    # Ns in the source hide bases of the target too, unless they are padding or face other Ns.
    hidden = min(source_end - source_start - in_source, max(0, in_target - in_source))
    return max(in_target - hidden, _ANCHOR_LENGTH)


@helper
def _known_bases(encoded: EncodedSet, index: int, start: int, end: int) -> int:
    origin, ambiguous_before = encoded.starts[index], encoded.ambiguous_before
    return int(end - start - (ambiguous_before[origin + end] - ambiguous_before[origin + start]))


@helper
def _transversions(encoded: EncodedSet, source: int, target: int, copies: Int32s) -> int:
    """Purines that face a pyrimidine between consecutive copies.

    The gap has one length in the target and one in the source. That many bases of the shorter
    are compared: the first half on the diagonal of the copy before, the rest on the next one's.
    """
    source_origin, target_origin = encoded.starts[source], encoded.starts[target]
    total = 0
    for copy in range(1, len(copies)):
        gap_start, before = copies[copy - 1, END], copies[copy - 1, DIAGONAL]
        gap_end, after = copies[copy, START], copies[copy, DIAGONAL]
        facing = max(0, gap_end - gap_start + min(0, after - before))
        left = facing // 2
        right_start = gap_end - (facing - left)
        total += _count_transversions(
            encoded, source_origin + gap_start + before, target_origin + gap_start, left
        )
        total += _count_transversions(
            encoded, source_origin + right_start + after, target_origin + right_start, facing - left
        )
    return total


@helper
def _count_transversions(encoded: EncodedSet, in_source: int, in_target: int, length: int) -> int:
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
