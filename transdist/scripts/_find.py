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
from ._costs import Costs, closing_cost, gap_cost, length_cost, position_cost
from ._graphs import ScriptGraph
from ._mutations import marker_cost, mutation_costs
from ._script import Copy, Insert, Mutation, Script


def find_script(
    source: Record, target: Record, graph_kind: Graph, costs: Costs, rules: FactorRules
) -> Script:
    """Return the lightest script that the graph has for writing the target from the source."""
    try:
        _, factors = factors_between(as_dna(source.sequence), as_dna(target.sequence), rules)
        graph = ScriptGraph(graph_kind, factors, len(source), len(target), rules)
        path = graph.lightest_path(costs)
    except TooManyFactorsError as error:
        raise error.naming(source.name, target.name) from None
    nodes, arcs = graph.size()
    return Script(
        source=source.name,
        target=target.name,
        bits=path.weight,
        nodes=nodes,
        arcs=arcs,
        operations=tuple(_priced_operations(path.copies, source.sequence, target.sequence, costs)),
        source_length=len(source),
        _uracils=tuple(match.start() for match in re.finditer("U", target.sequence)),
        _has_strands=rules.inversions,
        _is_cut_short=path.is_cut_short,
    )


def _priced_operations(
    copies: Factors, source: str, target: str, costs: Costs
) -> Iterator[Copy | Insert]:
    """Yield the copies and the insertions around them, each with its cost.

    Bits that belong to no operation are charged to the copy beside them.
    """
    inverted_source = other_strand(source) if copies.inverted.any() else ""
    runs = copies.runs.tolist()
    mutation_bits = mutation_costs(copies, costs).tolist()
    first_runs = np.flatnonzero(copies.is_first).tolist()
    written = 0
    previous_diagonal = 0
    pending_copy = None  # held back, because the last one also pays for closing the script
    for first_run, stop_run in pairwise([*first_runs, len(runs)]):
        if pending_copy:
            yield pending_copy
        start, _, first_diagonal = runs[first_run]
        _, end, last_diagonal = runs[stop_run - 1]

        bits = length_cost(costs, end - start)
        bits += position_cost(costs, start, first_diagonal, previous_diagonal, len(source))
        gap_bits = gap_cost(costs, start - written, first_diagonal - previous_diagonal)
        if start > written:
            yield Insert(target=written, text=target[written:start], bits=gap_bits)
        else:
            bits += gap_bits

        if copies.inverted[first_run]:
            strand = "-"
            copied_strand = inverted_source
            start_in_source = len(source) - end - last_diagonal
        else:
            strand = "+"
            copied_strand = source
            start_in_source = start + first_diagonal
        mutations = tuple(
            _mutation_between(runs[run - 1], runs[run], copied_strand, target, mutation_bits[run])
            for run in range(first_run + 1, stop_run)
        )
        if mutations:
            bits += marker_cost(costs) + sum(mutation_bits[first_run:stop_run])

        pending_copy = Copy(
            source=start_in_source,
            target=start,
            length=end - start,
            bits=bits,
            strand=strand,
            mutations=mutations,
        )
        written = end
        previous_diagonal = last_diagonal

    tail = target[written:]
    shift = len(source) - len(target) - previous_diagonal
    gap_bits = gap_cost(costs, len(tail), shift)
    if pending_copy:
        closing_bits = closing_cost(costs, shift)
        if not tail:
            closing_bits += gap_bits
        yield replace(pending_copy, bits=pending_copy.bits + closing_bits)
    if tail:
        yield Insert(target=written, text=tail, bits=gap_bits)


def _mutation_between(
    run_before: list[int], run_after: list[int], source: str, target: str, bits: int
) -> Mutation:
    """Return the mutation that parts two identical runs, each given as (start, end, diagonal)."""
    _, start, diagonal_before = run_before
    end, _, diagonal_after = run_after
    return Mutation(
        target=start,
        removed=source[start + diagonal_before : end + diagonal_after],
        text=target[start:end],
        bits=bits,
    )
