"""The three graphs against the literal ones in tests/literal.py."""

import random
from itertools import combinations, product

import pytest

import transdist
from tests import literal
from tests.synthetic import dna, mutated, small_pair

COSTS = list(product(literal.WEIGHTS, literal.CODINGS))
SEEDS = range(80)


def script(source, target, min_length, graph, weight="w2", coding="plain"):
    settings = {"min_length": min_length, "graph": graph, "weight": weight, "coding": coding}
    return transdist.script(source, target, preset="classic", **settings)


def check_is_a_real_script(found, source, target, min_length, weight, coding):
    copies = [step for step in found.operations if isinstance(step, transdist.Copy)]
    path = [(copy.source, copy.target, copy.length) for copy in copies]
    assert found.bits == literal.path_cost(path, source, target, weight, coding)
    assert found.bits == sum(step.bits for step in found.operations)
    assert found.apply(source) == target
    assert all(copy.length >= min_length for copy in copies)
    position = 0
    for step in found.operations:
        assert step.target == position
        position += step.length


@pytest.mark.parametrize("graph", ["full", "valid"])
@pytest.mark.parametrize("seed", SEEDS)
def test_full_and_valid_equal_the_literal_graph(seed, graph):
    pair = small_pair(seed)
    judge = literal.Graph(*pair, graph)
    for weight, coding in COSTS:
        found = script(*pair, graph, weight, coding)
        assert found.nodes == len(judge.nodes)
        assert found.arcs == len(judge.arcs)
        assert found.bits == judge.distance(weight, coding), (weight, coding)
        check_is_a_real_script(found, *pair, weight, coding)


@pytest.mark.parametrize("seed", SEEDS)
def test_compact_and_valid_are_never_below_full(seed):
    chance = random.Random(seed)
    source = dna(chance, 150, chance.choice(["ACGT", "AAACCG", "AC"]))
    larger = source, mutated(chance, source, 0.15), chance.randint(4, 7)
    for pair, (weight, coding) in product([small_pair(seed), larger], COSTS):
        full, compact, valid = (
            script(*pair, graph, weight, coding) for graph in ("full", "compact", "valid")
        )
        assert full.bits <= min(compact.bits, valid.bits)
        check_is_a_real_script(compact, *pair, weight, coding)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_size_of_the_compact_graph(seed):
    source, target, min_length = small_pair(seed)
    spans = [(t, t + n) for _, t, n in literal.maximal_factors(source, target, min_length)]
    inner_arcs = sum(
        f[0] < g[0] and f[1] < g[1] and g[1] - f[0] >= 2 * min_length
        for f, g in product(spans, spans)
    )
    found = script(source, target, min_length, "compact")
    assert found.nodes == len(spans) + 2
    assert found.arcs == inner_arcs + 2 * len(spans) + 1


@pytest.mark.parametrize("graph", ["full", "valid"])
@pytest.mark.parametrize("coding", literal.CODINGS)
def test_w2_is_unchanged_by_reversing_both_sequences(graph, coding):
    for seed in range(200):
        source, target, min_length = small_pair(seed)
        forwards = script(source, target, min_length, graph, "w2", coding)
        backwards = script(source[::-1], target[::-1], min_length, graph, "w2", coding)
        assert forwards.bits == backwards.bits, seed


@pytest.mark.parametrize("min_length", [6, 7])
def test_compact_stays_close_to_full_on_real_genes(genes, min_length):
    letters = list(genes.values())
    for pair in [*combinations(letters[:14], 2), *combinations(letters[14::3], 2)]:
        full, compact = (script(*pair, min_length, graph).bits for graph in ("full", "compact"))
        assert full <= compact <= full + max(4, 0.02 * full)


def test_earlier_copies_give_way_to_a_short_one():
    # One A is lost from a run, and only 6 bases follow it: the last copy needs the A before them.
    head = "GCTCGTCCTGGTCTTCGCGT"
    source = f"{head}AAACTGGCT"
    target = f"{head}AACTGGCT"
    copies = script(source, target, 7, "compact", coding="main").operations
    assert [(copy.source, copy.length) for copy in copies] == [(0, 21), (22, 7)]


def test_the_size_of_a_full_graph_is_exact_past_64_bits():
    from math import comb

    import numpy as np

    from transdist.factors._rules import FactorRules
    from transdist.factors._runs import exact_factors
    from transdist.scripts._graphs import ScriptGraph

    n = 200_000
    factors = exact_factors(np.array([[0, n, 0]], np.int32))
    nodes, arcs = ScriptGraph("full", factors, n, n, FactorRules(1)).size()
    # A node is two cut points a < b; an arc between nodes is a < b <= c < d.
    assert nodes == comb(n + 1, 2) + 2
    assert arcs == comb(n + 2, 4) + 2 * comb(n + 1, 2) + 1 > 2**64


def test_a_full_graph_that_is_too_large_names_the_alternative():
    with pytest.raises(transdist.TransdistError, match="use the compact graph"):
        script("A" * 3000, "A" * 3000, 5, "full")
