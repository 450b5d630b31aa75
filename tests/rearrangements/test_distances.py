import random
import warnings
from itertools import permutations, product

import numpy as np
import pytest

import transdist
from tests.literal_orders import (
    adjacencies,
    double_cuts,
    hannenhalli_pevzner,
    identity,
    inversions,
    inverted,
    layers,
    readings,
    searched,
    shuffled,
    substituted,
    with_hurdles,
)
from tests.synthetic import sides
from transdist import Chromosome, Notice, TransdistError
from transdist.rearrangements._graph import sorting_distance, working_space


def distance(first, second, kind="inversion", **settings):
    return transdist.distances([first, second], distance=kind, **settings).data[0, 1]


def quietly(*arguments, **settings):
    with warnings.catch_warnings(action="ignore", category=Notice):
        return distance(*arguments, **settings)


def from_first(genomes, kind, **settings):
    return transdist.distances(genomes, distance=kind, **settings).data[0, 1:].tolist()


@pytest.mark.parametrize("size", range(1, 8))
def test_the_inversion_distance_is_that_of_breadth_first_search(size):
    work = working_space(size)
    assert sum(map(len, layers(size))) == 2**size * len(list(permutations(range(size))))
    for steps, layer in enumerate(layers(size)):
        assert {sorting_distance(order, size, work) for order in layer.astype(np.int32)} == {steps}


def test_the_literal_formula_is_that_of_breadth_first_search_too():
    for steps, layer in enumerate(layers(4)):
        assert {hannenhalli_pevzner(order)[0] for order in layer.tolist()} == {steps}


def test_hurdles_and_fortresses():
    chance = random.Random(1)
    orders = [with_hurdles(chance) for _ in range(250)]
    expected = list(map(hannenhalli_pevzner, orders))
    assert sum(fortress for _, _, fortress in expected) >= 5
    assert {hurdles for _, hurdles, _ in expected} >= set(range(1, 7))
    for order, (steps, _, _) in zip(orders, expected, strict=True):
        assert distance(order, identity(len(order))) == steps, order


def test_a_fortress_costs_one_more():
    # Three hurdles, each inside a component that would become one. It has 6 cycles and 3 hurdles.
    protected = substituted((1, 3, 2, 4), {1: (1,), 3: (1, 3, 2, 4), 2: (1,), 4: (1,)})
    order = substituted((1, 2, 3), dict.fromkeys((1, 2, 3), protected))
    breakpoints = distance(order, identity(21), "breakpoint")
    assert distance(order, identity(21)) == breakpoints - 6 + 3 + 1


@pytest.mark.parametrize(
    ("order", "breakpoints", "steps"),
    [
        ((1, -5, 4, -3, 2), 5, 3),  # cabbage and turnip (Palmer and Herbon 1988)
        ((1, -7, 6, -10, 9, -8, 2, -11, -3, 5, 4), 11, 7),  # the X of mouse and human
        ((3, -5, 8, -6, 4, -7, 9, 2, 1, 10, -11), 12, 7),  # these two are Varré's (2008)
        ((-4, 1, -3, 6, -7, -5, 2), 8, 6),
    ],
)
def test_published_orders(order, breakpoints, steps):
    assert distance(order, identity(len(order)), "breakpoint") == breakpoints
    assert distance(identity(len(order)), order) == steps


@pytest.mark.parametrize("shape", ["unstated", "linear", "circular"])
def test_a_chromosome_is_the_same_however_it_is_written(shape):
    chance = random.Random(2)
    steps = searched(identity(5), inversions)
    orders = [identity(5), *chance.sample(sorted(steps), 200)]
    names = dict(zip(identity(5), shuffled(chance, 5), strict=True))
    names |= {-gene: -name for gene, name in names.items()}
    genomes = [Chromosome(tuple(map(names.get, order)), shape) for order in orders]
    expected = [min(map(steps.get, readings(order, shape))) for order in orders[1:]]
    assert from_first(genomes, "inversion") == expected


def karyotype(chance, size):
    genes = shuffled(chance, size)
    cuts = sorted(chance.sample(range(1, size), chance.randint(0, 2)))
    edges = zip([0, *cuts], [*cuts, size], strict=True)
    return [(genes[start:end], chance.random() < 0.4) for start, end in edges]


@pytest.mark.filterwarnings("ignore:These are linear")
@pytest.mark.parametrize("seed", range(3))
def test_dcj_and_breakpoints_with_several_chromosomes(seed):
    chance = random.Random(seed)
    first, *others = genomes = [karyotype(chance, 5) for _ in range(150)]
    given = [
        [
            Chromosome(genes, "circular" if is_circular else "linear")
            for genes, is_circular in genome
        ]
        for genome in genomes
    ]
    mine = adjacencies(first)
    steps = searched(adjacencies(first), double_cuts)
    theirs = list(map(adjacencies, others))
    assert from_first(given, "dcj") == [steps[genome] for genome in theirs]
    assert from_first(given, "breakpoint") == [max(len(mine - o), len(o - mine)) for o in theirs]


@pytest.mark.parametrize("shape", ["unstated", "linear", "circular"])
def test_the_unsigned_distance_is_that_of_breadth_first_search(shape):
    def moves(order):
        return (tuple(map(abs, moved)) for moved in inversions(order))

    chance = random.Random(3)
    steps = searched(identity(8), moves)
    for order in chance.sample(sorted(steps), 250):
        least = min(steps[tuple(map(abs, reading))] for reading in readings(order, shape))
        signed = Chromosome(tuple(gene * chance.choice((1, -1)) for gene in order), shape)
        assert distance(signed, Chromosome(identity(8), shape), "unsigned-inversion") == least


def test_runs_of_two_genes_may_need_their_other_sign():
    # These are long enough for hurdles, which the runs' obvious signs would make.
    for pattern in permutations(identity(4)):
        for runs in product([(1, 2), (2, 1), (1, 2, 3)], repeat=2):
            order = substituted(pattern, dict(enumerate([*runs, (1, 2), (1,)], 1)))
            signed = np.array(list(product((1, -1), repeat=len(order))), np.int32) * order
            work = working_space(len(order))
            least = min(
                sorting_distance(signed_order, len(order), work)
                for signed_order in signed.astype(np.int32)
            )
            assert distance(order, identity(len(order)), "unsigned-inversion") == least, order


def test_the_unsigned_distance_has_a_limit():
    genomes = {"calm": identity(60), "wild": shuffled(random.Random(4), 60)}
    with pytest.raises(TransdistError, match=r"calm and wild differ too much.*limit is 20"):
        transdist.distances(genomes, distance="unsigned-inversion")


def test_pairs_are_compared_on_the_genes_that_they_share():
    genomes = {"a": [1, 2, 3, 4, 5], "b": [1, -2, 3, 4, 5, 6], "c": [1, 3, -4, 5]}
    with pytest.warns(Notice, match="both have. b also has 6; c lacks 2"):
        assert from_first(genomes, "inversion") == [1, 1]
    with pytest.warns(Notice, match="every genome has"):
        assert from_first(genomes, "inversion", shared_genes="all") == [0, 1]


def without_copies(order, matched):
    """`matched` gives the places that stay, and a number for each."""
    return [matched[n] * (1 if gene > 0 else -1) for n, gene in enumerate(order) if n in matched]


@pytest.mark.parametrize("rule", ["exemplar", "matching"])
def test_copies_are_chosen_for_the_least_distance(rule):
    chance = random.Random(5)
    for _ in range(25):
        pair = [list(shuffled(chance, 5)) for _ in range(2)]
        for order, gene in product(pair, (1, 1, -2)):
            if chance.random() < 0.6:
                order.insert(chance.randint(0, len(order)), gene)
        ways = []
        for gene in identity(5):
            a, b = (
                [n for n, signed_gene in enumerate(order) if abs(signed_gene) == gene]
                for order in pair
            )
            size = 1 if rule == "exemplar" else min(len(a), len(b))
            both = product(permutations(a, size), permutations(b, size))
            ways.append({frozenset(zip(*places, strict=True)) for places in both})
        found = []
        for way in product(*ways):
            matches = sorted(
                (match for pairing in way for match in pairing), key=lambda match: match[1]
            )
            signs = [1 if pair[1][there] > 0 else -1 for _, there in matches]
            numbers = {here: (n + 1) * signs[n] for n, (here, _) in enumerate(matches)}
            found.append(hannenhalli_pevzner(without_copies(pair[0], numbers))[0])
        assert quietly(*pair, duplicates=rule) == min(found), pair


def test_too_many_copies_are_paired_by_their_neighbours():
    repeat = list(range(21, 36))
    first = [*identity(10), *repeat, *range(11, 21), *inverted(repeat, 0, 15), 36]
    with pytest.warns(Notice) as told:
        assert distance(first, inverted(first, 2, 6), duplicates="matching") == 1
    assert "may not be the least" in str(told[-1].message)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ([1, 2, 2, 3], "odd has the gene 2 repeated"),
        ([1, 0, 2, 3], "odd has a gene '0'"),
        ([1, 2, 8, 9], "shares 2 genes with odd"),
        ([Chromosome((1, 2)), Chromosome((3, 4))], "odd has 2 chromosomes.*DCJ"),
        ("ACGT" * 50, "odd has no annotated"),
    ],
)
def test_faults_name_the_genome(second, message):
    with pytest.raises(TransdistError, match=message):
        transdist.distances({"plain": [1, 2, 3, 4], "odd": second}, distance="inversion")


def evolved(chance, order, steps):
    for _ in range(steps):
        order = inverted(order, *sorted(chance.sample(range(len(order) + 1), 2)))
    return order


@pytest.mark.parametrize("kind", ["breakpoint", "inversion", "dcj"])
def test_the_jackknife_supports_true_branches_and_no_ties(kind):
    chance = random.Random(6)
    genomes = {}
    for clade in "abc":
        ancestor = evolved(chance, identity(200), 8)
        genomes |= {f"{clade}{n}": evolved(chance, ancestor, 2) for n in range(2)}
    genomes |= dict.fromkeys(["same1", "same2", "same3"], evolved(chance, identity(200), 8))
    tree = transdist.tree(genomes, distance=kind, bootstrap=60)
    for names in ("a0 a1", "b0 b1", "c0 c1", "same1 same2 same3"):
        assert frozenset(names.split()) in sides(tree)
    supports = {node.subset(): node.support for node in tree.non_tips()}
    for clade, support in supports.items():
        side = min(clade, frozenset(genomes) - clade, key=len)
        if len({name[0] for name in side}) == 1:
            is_tie = len(side) == 2 and min(side).startswith("same")
            assert support < 70 if is_tie else support >= 95
