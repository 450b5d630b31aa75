"""From two records to their script."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..factors._finding import factors_between
from ..factors._maximal import TooManyFactorsError
from ..factors._rules import FactorRules
from ..factors._runs import Factors
from ..sequences._alphabets import as_dna, other_strand
from ..sequences._record import Record
from ._choices import Graph
from ._costs import Costs, closing_cost, gap_cost, length_cost, place_cost
from ._graphs import ScriptGraph
from ._mutations import marker_cost, mutation_costs
from ._script import Copy, Insert, Mutation, Script


def find_script(
    source: Record, target: Record, graph_kind: Graph, costs: Costs, rules: FactorRules
) -> Script:
    try:
        factors = factors_between(as_dna(source.sequence), as_dna(target.sequence), rules)[1]
        graph = ScriptGraph(graph_kind, factors, len(source), len(target), rules)
        weight, copies, is_cut_short = graph.lightest_path(costs)
    except TooManyFactorsError as error:
        raise error.naming(source.name, target.name) from None
    return Script(
        source.name,
        target.name,
        weight,
        *graph.size(),
        operations=tuple(_operations(copies, source.sequence, target.sequence, costs)),
        source_length=len(source),
        _uracils=tuple(match.start() for match in re.finditer("U", target.sequence)),
        _has_strands=rules.inversions,
        _is_cut_short=is_cut_short,
    )


def _operations(copies: Factors, source: str, target: str, costs: Costs) -> Iterator[Copy | Insert]:
    """Price each step. Bits that belong to no operation are charged to the copy beside them."""
    strands = source, other_strand(source) if copies.inverted.any() else ""
    runs, prices = copies.runs.tolist(), mutation_costs(copies, costs).tolist()
    written = previous = 0
    last_copy = None
    for first, stop in pairwise([*np.flatnonzero(copies.opens).tolist(), len(runs)]):
        if last_copy:
            yield last_copy
        (start, _, diagonal), (_, end, last_diagonal) = runs[first], runs[stop - 1]
        gap_bits = gap_cost(costs, start - written, diagonal - previous)
        if start > written:
            yield Insert(written, target[written:start], gap_bits)
            gap_bits = 0
        inverted = bool(copies.inverted[first])
        mutations = tuple(
            _mutation(runs[row - 1], runs[row], strands[inverted], target, prices[row])
            for row in range(first + 1, stop)
        )
        bits = gap_bits + length_cost(costs, end - start)
        bits += place_cost(costs, start, diagonal, previous, len(source))
        bits += sum(prices[first:stop]) + (marker_cost(costs) if mutations else 0)
        leftmost = len(source) - end - last_diagonal if inverted else start + diagonal
        last_copy = Copy(leftmost, start, end - start, bits, "+-"[inverted], mutations)
        written, previous = end, last_diagonal

    tail, shift = target[written:], len(source) - len(target) - previous
    gap_bits = gap_cost(costs, len(tail), shift)
    if last_copy:
        closing_bits = closing_cost(costs, shift) + (0 if tail else gap_bits)
        yield replace(last_copy, bits=last_copy.bits + closing_bits)
    if tail:
        yield Insert(written, tail, gap_bits)


def _mutation(before: list[int], after: list[int], source: str, target: str, bits: int) -> Mutation:
    (_, start, left), (end, _, right) = before, after
    return Mutation(start, source[start + left : end + right], target[start:end], bits)
