"""From two records to their script."""

import re
from collections.abc import Iterator
from dataclasses import replace

from .._arrays import Int32s
from ..factors._maximal import TooManyFactorsError, maximal_factors
from ..sequences._encoding import encode_set
from ..sequences._record import Record
from ._costs import Costs, closing_cost, gap_cost, length_cost, place_cost
from ._graphs import ScriptGraph
from ._script import Copy, Insert, Script


def find_script(
    source: Record, target: Record, graph_kind: str, costs: Costs, min_length: int, finder: str
) -> Script:
    encoded = encode_set([source.sequence, target.sequence])
    try:
        factors = maximal_factors(encoded, 0, 1, min_length, finder)
        graph = ScriptGraph(graph_kind, factors, len(source), len(target), min_length)
        weight, copies = graph.lightest_path(costs)
    except TooManyFactorsError as error:
        raise error.naming(source.name, target.name) from None
    return Script(
        source.name,
        target.name,
        weight,
        *graph.size(),
        operations=tuple(_operations(copies, len(source), target.sequence, costs)),
        source_length=len(source),
        _uracils=tuple(match.start() for match in re.finditer("U", target.sequence)),
    )


def _operations(
    copies: Int32s, source_length: int, target: str, costs: Costs
) -> Iterator[Copy | Insert]:
    """Price each step. Bits that belong to no operation are charged to the copy beside them."""
    written = previous = 0
    last_copy = None
    for start, end, diagonal in copies.tolist():
        if last_copy:
            yield last_copy
        gap_bits = gap_cost(costs, start - written, diagonal - previous)
        if start > written:
            yield Insert(written, target[written:start], gap_bits)
            gap_bits = 0
        place_bits = place_cost(costs, start, diagonal, previous, source_length)
        copy_bits = gap_bits + length_cost(costs, end - start) + place_bits
        last_copy = Copy(start + diagonal, start, end - start, copy_bits)
        written, previous = end, diagonal

    tail, shift = target[written:], source_length - len(target) - previous
    gap_bits = gap_cost(costs, len(tail), shift)
    if last_copy:
        closing_bits = closing_cost(costs, shift) + (0 if tail else gap_bits)
        yield replace(last_copy, bits=last_copy.bits + closing_bits)
    if tail:
        yield Insert(written, tail, gap_bits)
