"""A script with inverted or mutated copies, prepared for `measure_script`.

A junction is what lies between two consecutive identical runs: a mutation, or the arc between two
copies.
"""

import numpy as np

from ..._core.arrays import Int64s
from ..._core.jit import helper, kernel
from ...factors._runs import INVERTED_SOURCE, SOURCE, TARGET, Factors
from ...factors._table import DIAGONAL, END, START
from ...scripts._costs import Costs, gap_cost, length_cost, position_cost
from ...scripts._mutations import marker_cost, mutation_costs
from ...sequences._encoding import TRANSVERSION, TRANSVERSION_MASK, EncodedSet
from ._measures import CopyJunctions, count_transversions, gap_transversions


def junctions_of(pair: EncodedSet, copies: Factors, costs: Costs) -> CopyJunctions:
    """Return the cost and the transversions of the junction before each run of a script."""
    lengths = copies.runs[:, END] - copies.runs[:, START]
    # Only copies from the strand that gives most of the target may decide where the two overlap.
    is_mostly_inverted = 2 * lengths[copies.inverted].sum() > lengths.sum()
    follows_transversion = (copies.substituted & TRANSVERSION_MASK) == TRANSVERSION
    # This fills in the junctions within the copies, which are their mutations.
    junctions = CopyJunctions(
        bits=mutation_costs(copies, costs),
        transversions=follows_transversion.astype(np.int64),
        anchors=copies.runs[copies.inverted == is_mostly_inverted],
    )
    first_runs = np.append(np.flatnonzero(copies.is_first), len(copies.runs))
    _fill_between_copies(pair, copies, first_runs, costs, junctions)
    return junctions


@kernel
def _fill_between_copies(
    pair: EncodedSet, copies: Factors, first_runs: Int64s, costs: Costs, junctions: CopyJunctions
) -> None:
    """Write into `junctions` the cost and the transversions between every two copies.

    Copy c has the runs from `first_runs[c]` up to `first_runs[c + 1]`. The cost is that of the
    insertion before a copy, and of the copy itself without its mutations.
    """
    runs = copies.runs
    target_origin = pair.starts[TARGET]
    for copy in range(1, len(first_runs) - 1):
        first_run = first_runs[copy]
        last_run = first_runs[copy + 1] - 1
        start = runs[first_run, START]
        diagonal = runs[first_run, DIAGONAL]
        length = runs[last_run, END] - start
        previous_end = runs[first_run - 1, END]
        previous_diagonal = runs[first_run - 1, DIAGONAL]

        bits = gap_cost(costs, start - previous_end, diagonal - previous_diagonal)
        bits += length_cost(costs, length)
        bits += position_cost(costs, start, diagonal, previous_diagonal, pair.lengths[SOURCE])
        if last_run > first_run:
            bits += marker_cost(costs)
        junctions.bits[first_run] = bits

        source_origin = _strand_origin(pair, copies.inverted[first_run])
        if copies.inverted[first_run] == copies.inverted[first_run - 1]:
            origins = (source_origin, target_origin)
            transversions = gap_transversions(
                pair, origins, previous_end, previous_diagonal, start, diagonal
            )
        else:
            # The two copies are from different strands. The bases between them are compared on
            # the strand and diagonal of the longer, since the other may be there by chance.
            previous_length = previous_end - runs[first_runs[copy - 1], START]
            if previous_length >= length:
                source_origin = _strand_origin(pair, copies.inverted[first_run - 1])
                diagonal = previous_diagonal
            # On that diagonal, only this part of the gap faces the source.
            left = max(previous_end, -diagonal)
            right = min(start, pair.lengths[SOURCE] - diagonal)
            transversions = count_transversions(
                pair, source_origin + left + diagonal, target_origin + left, right - left
            )
        junctions.transversions[first_run] = transversions


@helper
def _strand_origin(pair: EncodedSet, is_inverted: bool) -> int:
    """Return where one strand of the source starts in the encoded pair."""
    return int(pair.starts[INVERTED_SOURCE if is_inverted else SOURCE])
