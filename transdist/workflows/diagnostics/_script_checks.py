"""How the minimum copy length and the kind of graph affect a few pairs' scripts and running time.

A pair's lightest script is the shortest path through a graph, whose nodes are the stretches that
may be copied (the factors). The number of its arcs measures the work. The "full" graph gives the
optimum, and the "valid" and the "compact" graph are smaller.
"""

import time
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from ..._core.errors import TransdistError, count
from ..._core.parallel import interruptibly
from ...distance._diagnosis import EFFORT_ARCS_A_BIT, Rows
from ...distance._settings import DistanceSettings
from ...factors._finding import factors_between
from ...factors._maximal import TooManyFactorsError
from ...factors._rules import ERRORS, FactorRules
from ...scripts._choices import GRAPHS, Graph
from ...scripts._costs import Costs, costs_named
from ...scripts._graphs import ScriptGraph
from ...sequences._alphabets import as_dna
from ...sequences._record import Record
from ._part import DiagnosisPart

Pair = tuple[Record, Record]  # a source and a target

_LENGTHS_ABOVE = 6  # how far above the minimum length in use the sweep starts
_SHORTEST_TRIED = 3  # where it ends at the latest, unless a shorter length is in use
_FINDING_FOR_SUPPLIED_FACTORS = (
    "The factors were supplied, so a shorter minimum length finds no more of them."
)

# A pair that is solved only to load the kernels.
_TINY_SOURCE = "GATTACAGGCTTAACCGTCA"
_TINY_TARGET = "GATTACAGGATTAACCGTCA"


class _Solution(NamedTuple):
    """The weight of a pair's lightest script, the size of its graph, and the time that it took."""

    bits: int
    nodes: int
    arcs: int
    seconds: float


def load_kernels(settings: DistanceSettings) -> None:
    """Run every numba function once, so that no time that is reported includes their loading."""
    for errors in ERRORS:
        rules = FactorRules(
            min_length=4, finder=settings.finder, errors=errors, min_block=4, max_error_block=1
        )
        for graph in GRAPHS:
            _solve(_TINY_SOURCE, _TINY_TARGET, graph, costs_named(*settings.pricing), rules)


def check_min_lengths(
    pairs: Sequence[Pair],
    settings: DistanceSettings,
    used_length: int,
    distance_at: Callable[[Pair, int], float],
    on_step: Callable[[], None],
) -> tuple[DiagnosisPart, int | None]:
    """Try a range of minimum lengths, and return their table with the effort point, if any.

    A length's effort is how many arcs the next shorter one adds for each bit that it saves. The
    effort point (Varré 2000) is the longest length at which that reaches `EFFORT_ARCS_A_BIT`, so
    that a shorter one is not worth its time. The sweep goes from long to short, under the compact
    graph, to just past both that point and `used_length`, which is the length in use.

    `distance_at(pair, length)` measures one pair, and `on_step` is called before each is solved.
    """
    rows: Rows = []
    effort_point = None
    longest = used_length + _LENGTHS_ABOVE
    shortest = min(used_length, _SHORTEST_TRIED)
    for length in range(longest, shortest - 1, -1):
        if effort_point is not None and length < min(effort_point, used_length) - 1:
            break
        try:
            solutions = _solve_all(pairs, "compact", settings, length, on_step)
            mean_distance = fmean(distance_at(pair, length) for pair in pairs)
        except TransdistError:
            if length >= used_length:
                raise
            break  # a length that was only tried may well be refused
        row: dict[str, Any] = {
            "min_length": length,
            "distance": round(mean_distance, 4),
            **_means(solutions),
            "effort": None,  # until the next shorter length is known
        }
        if rows:
            longer = rows[-1]
            added_arcs = row["arcs"] - longer["arcs"]
            saved_bits = longer["bits"] - row["bits"]
            effort = added_arcs / max(1, saved_bits)
            longer["effort"] = max(0, round(effort))
            if effort_point is None and effort >= EFFORT_ARCS_A_BIT and settings.factors is None:
                effort_point = length + 1
        rows.append(row)
    rows.reverse()

    if settings.factors is None:
        finding = _effort_finding(rows, effort_point, used_length)
    else:
        finding = _FINDING_FOR_SUPPLIED_FACTORS
    if len(pairs) > 1:
        finding += f" The values are means of {len(pairs)} pairs."
    return DiagnosisPart(rows, finding), effort_point


def _effort_finding(rows: Rows, effort_point: int | None, used_length: int) -> str:
    """Say how short a minimum length is worth its time, and how the one in use compares."""
    row_of = {row["min_length"]: row for row in rows}
    if effort_point is None:
        shortest = rows[0]["min_length"]
        finding = (
            f"Down to {shortest}, no step takes {EFFORT_ARCS_A_BIT:,} more arcs for each bit saved"
        )
    else:
        shortest = effort_point
        finding = (
            f"A minimum length under {shortest} is not worth the time (the thesis's effort point): "
            f"going to {shortest - 1} takes {row_of[shortest]['effort']:,} more arcs for each bit "
            "saved"
        )
    finding += f". These settings use {used_length}"
    if shortest < used_length:
        surplus = row_of[used_length]["bits"] / row_of[shortest]["bits"] - 1
        finding += f", at which scripts weigh {surplus:.1%} more than at {shortest}"
        finding += "; lighter ones need not give a better tree"
    return finding + "."


def check_graphs(
    pairs: Sequence[Pair], settings: DistanceSettings, min_length: int, on_step: Callable[[], None]
) -> DiagnosisPart:
    """Solve the pairs under each graph, and compare its scripts with those of the full graph.

    A graph's error is by how many percent its script is heavier than the full graph's.
    """
    solutions_by_graph = {}
    sentences = []
    for graph in GRAPHS:
        try:
            solutions_by_graph[graph] = _solve_all(pairs, graph, settings, min_length, on_step)
        except TooManyFactorsError:
            sentences.append(f"These sequences are too long for the {graph} graph.")

    optima = solutions_by_graph.get("full")
    rows: Rows = []
    for graph, solutions in solutions_by_graph.items():
        row: dict[str, Any] = {
            "graph": graph,
            **_means(solutions),
            "mean_error_percent": None,
            "max_error_percent": None,
            "pairs_with_error": None,
        }
        rows.append(row)
        if not optima:
            continue
        errors = [
            100 * (solution.bits / optimum.bits - 1)
            for solution, optimum in zip(solutions, optima, strict=True)
        ]
        miss_count = sum(1 for error in errors if error > 0)
        row["mean_error_percent"] = round(fmean(errors), 2)
        row["max_error_percent"] = round(max(errors), 2)
        row["pairs_with_error"] = miss_count
        if graph != "full":
            by_how_much = f", by at most {max(errors):.2f}%" if miss_count else ""
            sentences.append(
                f"The {graph} graph misses the lightest script in {miss_count:,} of "
                f"{count(len(pairs), 'pair')}{by_how_much}."
            )
    return DiagnosisPart(rows, " ".join(sentences))


def _solve_all(
    pairs: Sequence[Pair],
    graph: Graph,
    settings: DistanceSettings,
    min_length: int,
    on_step: Callable[[], None],
) -> list[_Solution]:
    costs = costs_named(*settings.pricing)
    rules = settings.factor_rules(min_length)
    solutions = []
    for source, target in pairs:
        on_step()
        solutions.append(
            _solve(as_dna(source.sequence), as_dna(target.sequence), graph, costs, rules)
        )
    return solutions


def _solve(source: str, target: str, graph: Graph, costs: Costs, rules: FactorRules) -> _Solution:
    """Find a pair's factors and the lightest path through their graph, and time both."""

    def solve_and_time() -> _Solution:
        began = time.perf_counter()
        _, factors = factors_between(source, target, rules)
        script_graph = ScriptGraph(graph, factors, len(source), len(target), rules)
        bits = script_graph.lightest_path(costs).weight
        seconds = time.perf_counter() - began
        nodes, arcs = script_graph.size()
        return _Solution(bits=bits, nodes=nodes, arcs=arcs, seconds=seconds)

    return interruptibly(solve_and_time)


def _means(solutions: Sequence[_Solution]) -> dict[str, float]:
    """Return the columns of a table that hold the means of these solutions."""
    bits, nodes, arcs, seconds = map(fmean, zip(*solutions, strict=True))
    return {
        "bits": round(bits, 1),
        "nodes": round(nodes),
        "arcs": round(arcs),
        "milliseconds": round(1000 * seconds, 2),
    }
