"""Inverted and mutated copies against the literal graphs in tests/literal_copies.py."""

import json
import random
from itertools import combinations, groupby, product
from math import log

import pytest

import transdist
from tests import literal, literal_copies
from tests.synthetic import (
    dna,
    family,
    fasta,
    mutated,
    reverse_complement,
    small_mutated_pair,
    supports,
    three_cherries,
)
from transdist import Copy
from transdist.factors._finding import factors_between
from transdist.factors._rules import FactorRules

COSTS = list(product(literal.WEIGHTS, literal.CODINGS))
SEEDS = range(60)


def rules_for(seed):
    chance = random.Random(-seed)
    lengths = {"min_length": chance.randint(4, 6), "min_block": chance.choice([2, 3, 3, 4, 5])}
    return lengths | {"max_error_block": chance.randint(1, 3), "inversions": seed % 2 == 0}


def as_literal(copy, source):
    columns = ""
    written = copy.target
    for mutation in copy.mutations:
        columns += "M" * (mutation.target - written)
        if mutation.text and mutation.removed:
            columns += "X"
        else:
            columns += "I" * len(mutation.text) + "D" * len(mutation.removed)
        written = mutation.target + len(mutation.text)
    start = len(source) - copy.source - copy.source_length if copy.strand == "-" else copy.source
    return (
        int(copy.strand == "-"),
        start,
        copy.target,
        columns + "M" * (copy.target + copy.length - written),
    )


def check_against(judge, source, target, graph, settings, is_exact=True):
    cheap = settings.get("cheap_transitions", False)
    for weight, coding in random.Random(target).sample(COSTS, 5):
        found = transdist.script(
            source, target, preset="classic", graph=graph, weight=weight, coding=coding, **settings
        )
        pricing = weight, coding, settings["inversions"], cheap
        copies = [as_literal(step, source) for step in found.operations if isinstance(step, Copy)]
        assert set(copies) <= set(judge.nodes)
        path = literal_copies.Graph(source, target, copies)
        path.arcs = [(index, index + 1) for index in range(len(copies) + 1)]
        assert found.bits == path.distance(*pricing)
        assert found.bits == sum(step.bits for step in found.operations)
        assert found.apply(source) == target
        if is_exact:
            assert found.bits == judge.distance(*pricing), (weight, coding)
            assert found.nodes == len(judge.nodes)
            assert found.arcs == len(judge.arcs)
        else:
            assert found.bits >= judge.distance(*pricing)


def maximal_factors(source, target, rules):
    """What the finder gives, with columns judged from the letters and not from its runs."""
    _, factors = factors_between(source, target, FactorRules(errors="indels", **rules))
    rows = zip(
        factors.factor_of_run.tolist(),
        factors.inverted.tolist(),
        factors.runs.tolist(),
        strict=True,
    )
    for (_, inverted), rows_of_factor in groupby(rows, key=lambda row: row[:2]):
        runs = [row[2] for row in rows_of_factor]
        letters = literal_copies.strand(source, inverted)
        columns = ""
        t, _, before = runs[0]
        for start, end, diagonal in runs:
            columns += "D" * (diagonal - before) + "I" * (before - diagonal)
            t = start if diagonal != before else t
            columns += "".join(
                "M" if literal.matches(letters, target, p + diagonal, p) else "X"
                for p in range(t, end)
            )
            t = end
            before = diagonal
        yield int(inverted), runs[0][0] + runs[0][2], runs[0][0], columns


@pytest.mark.parametrize("seed", SEEDS)
def test_inversions_equal_the_literal_graph(seed):
    source, target = small_mutated_pair(seed)
    settings = {"inversions": True, "min_length": 3 + seed % 3}
    nodes = literal_copies.ungapped_factors(
        source, target, **settings, min_block=1, max_error_block=0
    )
    for graph in ("full", "valid", "compact"):
        judge = literal_copies.Graph(source, target, nodes, graph == "valid")
        check_against(judge, source, target, graph, settings, is_exact=graph != "compact")


@pytest.mark.parametrize("seed", SEEDS)
def test_substitutions_equal_the_literal_graph(seed):
    source, target = small_mutated_pair(seed)
    rules = rules_for(seed)
    nodes = literal_copies.ungapped_factors(source, target, **rules)
    settings = rules | {"errors": "substitutions", "cheap_transitions": seed % 3 == 0}
    for graph in ("full", "valid"):
        judge = literal_copies.Graph(source, target, nodes, graph == "valid")
        check_against(judge, source, target, graph, settings)


@pytest.mark.parametrize("seed", SEEDS)
def test_indels_equal_the_literal_graph(seed):
    source, target = small_mutated_pair(seed)
    rules = rules_for(seed)
    factors = list(maximal_factors(source, target, rules))
    length = rules["min_length"]
    for *_, columns in factors:
        assert literal_copies.is_factor(columns, rules["min_block"], rules["max_error_block"])
    parts = [
        part
        for factor in factors
        for part in literal_copies.parts(factor, length, rules["min_block"])
    ]
    nodes = [copy for copy, _, _ in parts]
    assert set(nodes) >= set(literal_copies.ungapped_factors(source, target, **rules))
    settings = rules | {"errors": "indels", "cheap_transitions": seed % 3 == 0}
    for graph in ("full", "valid"):
        judge = literal_copies.Graph(source, target, nodes, graph == "valid")
        check_against(judge, source, target, graph, settings)
    judge = literal_copies.Graph(source, target, nodes)
    check_against(judge, source, target, "compact", settings, is_exact=False)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_compact_graph_of_mutated_factors_equals_the_literal_one(seed):
    source, target = small_mutated_pair(seed)
    source = source + "GATCCTAGA"
    target = target + "GATCGTAGA"  # so that one has a mutation
    rules = rules_for(seed) | {"min_length": 4, "min_block": 4}
    parts = [
        part
        for factor in maximal_factors(source, target, rules)
        for part in literal_copies.parts(factor, 4, 4)
    ]
    ends = {
        t + literal_copies.in_target(columns) for (_, _, t, columns), _, closes in parts if closes
    }
    nodes = [copy for copy, opens, closes in parts if closes and (opens or copy[2] in ends)]
    judge = literal_copies.Graph(source, target, nodes)
    check_against(judge, source, target, "compact", rules | {"errors": "indels"})


def test_the_small_cases_reach_every_kind_of_mutation():
    kinds = set()
    for seed in SEEDS:
        source, target = small_mutated_pair(seed)
        for inverted, _, _, columns in maximal_factors(source, target, rules_for(seed)):
            kinds |= {(inverted, column) for column in columns}
    assert kinds == set(product((0, 1), "MXID"))


@pytest.mark.parametrize(("weight", "coding"), COSTS)
def test_errors_never_make_the_full_graph_heavier(genes, weight, coding):
    chance = random.Random(weight + coding)
    source = dna(chance, 300, "AACGT")
    pairs = [(source, mutated(chance, source, 0.2)), chance.sample(sorted(genes.values()), 2)]
    for pair, block in product(pairs, (4, 6, 9)):
        costs = {"preset": "classic", "graph": "full", "weight": weight, "coding": coding}
        exact = transdist.script(*pair, **costs)
        by_errors = [
            transdist.script(*pair, errors=errors, min_block=block, **costs)
            for errors in ("substitutions", "indels")
        ]
        assert exact.bits >= by_errors[0].bits >= by_errors[1].bits
        assert by_errors[1].apply(pair[0]) == pair[1]


@pytest.mark.parametrize("graph", ["compact", "full", "valid"])
def test_an_inversion_takes_three_copies(cli, tmp_path, graph):
    source = dna(random.Random(5), 2000)
    target = source[:800] + reverse_complement(source[800:1300]) + source[1300:]
    (tmp_path / "in.fa").write_text(fasta({"s": source, "t": target}))
    steps = json.loads(cli("script", "in.fa", "--inversions", "--json", "--graph", graph).out)
    assert [(step["op"], step["strand"]) for step in steps["operations"]] == [
        ("copy", "+"), ("copy", "-"), ("copy", "+"),
    ]  # fmt: skip
    middle = steps["operations"][1]
    taken, written = (
        slice(middle[key], middle[key] + middle["length"]) for key in ("source", "target")
    )
    assert reverse_complement(source[taken]) == target[written]
    assert abs(middle["length"] - 500) < 10
    assert "strand" not in cli("script", "in.fa", "--json").out


def test_mutations_are_listed_and_priced():
    left = "GCTCGTCCTGGTCTTC"
    middle = "CATTAGGACTACGGAT"
    right = "TGACCGATACAGGCAT"
    source = f"{left}A{middle}G{right}ACGACTTGACCATG"
    target = f"{left}G{middle}{right}GGACGACTTGACCATG".replace("T", "U")
    settings = {"errors": "indels", "min_length": 6, "weight": "w0-fixed"}
    (copy,) = transdist.script(source, target, **settings).operations
    # flag + bits(17) + 2, and flag + bits(17) + 1 + 1 + bits(size) + 2 a base inserted
    assert [(each.target, str(each), each.bits) for each in copy.mutations] == [
        (16, "A>G", 8), (33, "-G", 9), (49, "+GG", 14),
    ]  # fmt: skip
    cheap = transdist.script(source, target, cheap_transitions=True, **settings)
    assert cheap.operations[0].bits == copy.bits - 1
    assert copy.source_length == len(source)
    assert copy.length == len(target)


@pytest.mark.parametrize("errors", ["none", "indels"])
def test_an_inversion_barely_moves_a_distance(errors):
    chance = random.Random(6)
    source = dna(chance, 1500)
    near = mutated(chance, source, 0.05)
    for start, end in ((500, 1000), (0, 400), (1100, len(near))):
        turned = near[:start] + reverse_complement(near[start:end]) + near[end:]
        sequences = [source, near, turned]
        settings = {"errors": errors, "strands": "as-given"}
        distances = transdist.distances(sequences, inversions=True, **settings)
        assert distances[0, 2] == pytest.approx(distances[0, 1], abs=0.06)
        assert transdist.distances(sequences, **settings)[0, 2] > distances[0, 1] + 0.2


def test_a_distance_counts_the_bits_and_transversions_inside_copies():
    source = dna(random.Random(7), 400)
    swap = {"A": "CG", "C": "AT", "G": "TA", "T": "GC"}  # a transversion, a transition
    target = (
        f"{source[:100]}{swap[source[100]][0]}{source[101:300]}{swap[source[300]][1]}{source[301:]}"
    )
    distance = transdist.distances([source, target], errors="substitutions", min_length=9)[0, 1]
    # The first run is priced as a copy of its own: flag + bits(100). Then flag + bits(n + 1) + 2.
    saved = 800 - (1 + 7) - (1 + 7 + 2) - (1 + 8 + 2)
    assert distance == pytest.approx(-log(saved / 800) + 3 / 400)


def test_classic_distances_are_the_scripts_weights(genes):
    some = list(genes.values())[:4]
    settings = {"preset": "classic", "errors": "indels", "inversions": True}
    distances = transdist.distances(some, directed=True, **settings)
    for a, b in combinations(range(4), 2):
        bits = transdist.script(some[a], some[b], **settings).bits
        assert distances[a, b] == pytest.approx(bits / literal.insertion(len(some[b]), "plain"))


def test_support_works_with_errors_and_inversions():
    tree = transdist.tree(three_cherries(1), bootstrap=50, errors="indels", inversions=True)
    found = supports(tree)
    assert found[frozenset({"b1", "b2"})] == found[frozenset({"c1", "c2"})] == 100
    assert min(found.values()) < 90


def test_settings_without_effect_get_a_notice_and_wrong_ones_an_error():
    pair = list(family(1, 2).values())
    with pytest.warns(
        transdist.Notice, match="no errors allowed in a copy, min_block had no effect"
    ):
        transdist.script(*pair, min_block=4)
    for wrong in (
        {"inversions": "yes"},
        {"errors": "some"},
        {"max_error_block": 0},
        {"factors": 3},
    ):
        with pytest.raises(transdist.SettingsError, match=f"{next(iter(wrong))} must be"):
            transdist.script(*pair, **wrong)
