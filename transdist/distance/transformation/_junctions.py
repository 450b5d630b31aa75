"""A script with inverted or mutated copies, prepared for `measure_script`."""

import numpy as np

from ..._core.arrays import Int64s
from ..._core.jit import kernel
from ...factors._runs import INVERTED_SOURCE, SOURCE, TARGET, Factors
from ...factors._table import DIAGONAL, END, START
from ...scripts._costs import Costs, gap_cost, length_cost, place_cost
from ...scripts._mutations import marker_cost, mutation_costs
from ...sequences._encoding import TRANSVERSION, TRANSVERSION_MASK, EncodedSet
from ._measures import CopyJunctions, count_transversions, gap_transversions


def junctions_of(pair: EncodedSet, copies: Factors, costs: Costs) -> CopyJunctions:
    runs, opens = copies.runs, copies.opens
    lengths = runs[:, END] - runs[:, START]
    # Only the strand that most of the target is copied from shows how the two sequences lie.
    is_reversed = 2 * lengths[copies.inverted].sum() > lengths.sum()
    is_transversion = copies.substituted & TRANSVERSION_MASK == TRANSVERSION
    junctions = CopyJunctions(
        mutation_costs(copies, costs),
        is_transversion.astype(np.int64),
        runs[copies.inverted == is_reversed],
    )
    _add_arcs(pair, copies, np.flatnonzero(np.append(opens, True)), costs, junctions)
    return junctions


@kernel
def _add_arcs(
    pair: EncodedSet, copies: Factors, first_runs: Int64s, costs: Costs, junctions: CopyJunctions
) -> None:
    runs, inverted = copies.runs, copies.inverted
    for copy in range(1, len(first_runs) - 1):
        first, last = first_runs[copy], first_runs[copy + 1] - 1
        start, diagonal = runs[first, START], runs[first, DIAGONAL]
        written, before = runs[first - 1, END], runs[first - 1, DIAGONAL]
        junctions.bits[first] = (
            gap_cost(costs, start - written, diagonal - before)
            + length_cost(costs, runs[last, END] - start)
            + place_cost(costs, start, diagonal, before, pair.lengths[SOURCE])
            + marker_cost(costs) * (last > first)
        )
        source, target = pair.starts[INVERTED_SOURCE * inverted[first]], pair.starts[TARGET]
        if inverted[first] == inverted[first - 1]:
            found = gap_transversions(pair, (source, target), written, before, start, diagonal)
        else:  # the gap is taken to go on from the longer copy, since the other may be chance
            if written - runs[first_runs[copy - 1], START] >= runs[last, END] - start:
                source, diagonal = pair.starts[INVERTED_SOURCE * inverted[first - 1]], before
            left, right = max(written, -diagonal), min(start, pair.lengths[SOURCE] - diagonal)
            found = count_transversions(pair, source + left + diagonal, target + left, right - left)
        junctions.transversions[first] = found
