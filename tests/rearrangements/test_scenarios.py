import random

import pytest

import transdist
from tests.literal_orders import (
    common_intervals,
    hannenhalli_pevzner,
    identity,
    inversions,
    inverted,
    is_together,
    layers,
    perfect_distance,
    readings,
    replayed,
    searched,
    shuffled,
    substituted,
    with_hurdles,
)
from transdist import Chromosome, Notice, TransdistError


def steps_to_sort(order, shape="unstated", perfect=False):
    """Counted only after they have been replayed."""
    goal = identity(len(order))
    found = transdist.scenario(Chromosome(order, shape), Chromosome(goal, shape), perfect=perfect)
    assert found.source in readings(order, shape)
    assert found.target in readings(goal, shape)
    orders = replayed(found.source, found.steps)
    assert orders[-1] == found.target
    assert found.orders() == [tuple(map(str, stage)) for stage in orders]
    if perfect:
        for genes in common_intervals([order, goal], shape == "circular"):
            assert all(is_together(genes, stage, shape == "circular") for stage in orders)
    else:
        assert found.distance == len(found.steps)
    return len(found.steps)


@pytest.mark.parametrize("size", range(1, 5))
def test_every_small_permutation_is_sorted_in_the_fewest_steps(size):
    for steps, layer in enumerate(layers(size)):
        assert {steps_to_sort(tuple(order)) for order in layer.tolist()} == {steps}


def test_hurdles_and_fortresses_are_cleared_in_the_fewest_steps():
    chance = random.Random(1)
    for order in [with_hurdles(chance) for _ in range(120)]:
        assert steps_to_sort(order) == hannenhalli_pevzner(order)[0]


@pytest.mark.parametrize("shape", ["linear", "circular"])
def test_a_target_may_be_read_another_way(shape):
    chance = random.Random(2)
    for order in [shuffled(chance, 9) for _ in range(25)]:
        least = min(hannenhalli_pevzner(reading)[0] for reading in readings(order, shape))
        assert steps_to_sort(order, shape) == least


def test_a_long_scenario():
    assert 990 <= steps_to_sort(shuffled(random.Random(3), 1000)) <= 1001


def test_on_a_circle_the_short_side_is_inverted_even_across_the_origin():
    source = Chromosome((-10, 2, 3, 4, 5, 6, 7, 8, 9, -1), "circular")
    found = transdist.scenario(source, Chromosome(identity(10), "circular"))
    ((start, end),) = found.steps
    assert sorted(map(abs, found.source[start:end])) == [1, 10]


@pytest.mark.parametrize("shape", ["unstated", "linear", "circular"])
def test_perfect_scenarios_are_as_short_as_search_finds(shape):
    chance = random.Random(4)
    orders = [shuffled(chance, chance.randint(2, 5)) for _ in range(30)]
    prime = [(2, 4, 1, 3), (3, 1, 4, 2)]
    for pattern in [(1, 2), (2, 1), (-1, 2), *prime] * 3:
        inner = {gene: shuffled(chance, 1) for gene in pattern}
        signed = tuple(gene * chance.choice((1, -1)) for gene in chance.choice(prime))
        inner[pattern[0]] = signed if len(pattern) == 2 else shuffled(chance, 2)
        orders.append(substituted(pattern, inner))
    for order in orders:
        assert steps_to_sort(order, shape, perfect=True) == perfect_distance(order, shape), order


def neutral_blocks(pattern):
    """Figeac and Varré's block costs 5 inversions whichever way it ends up."""
    return substituted(pattern, dict.fromkeys(pattern, (4, 1, 3, 5, 2)))


def test_the_examples_of_figeac_and_varre():
    assert steps_to_sort((-2, -3, 1), perfect=True) == 5
    assert steps_to_sort((3, 2, 5, 1, 4), perfect=True) == 6
    # The blocks' signs are open, so what remains is the unsigned distance.
    unsigned = searched(
        identity(6), lambda current: (tuple(map(abs, o)) for o in inversions(current))
    )
    for pattern in [(2, 4, 6, 1, 3, 5), (3, 6, 1, 4, 2, 5), (4, 1, 6, 3, 5, 2)]:
        assert steps_to_sort(neutral_blocks(pattern), perfect=True) == 5 * 6 + unsigned[pattern]


def test_a_perfect_scenario_has_a_limit():
    order = neutral_blocks((*range(2, 23, 2), *range(1, 23, 2)))
    with pytest.raises(TransdistError, match="22 intervals together, and the limit is 20"):
        transdist.scenario(order, identity(len(order)), perfect=True)


def remarks(source, target):
    return transdist.scenario(source.split(), target.split()).remarks


def test_a_transposition_is_pointed_out():
    assert remarks("a b c d e f", "a c d e b f") == ("One transposition would move b past c d e.",)
    assert remarks("a -b c d e", "a c d -b e") == ("One transposition would move b past c d.",)
    assert remarks("a b c d e", "a -d -c -b e") == ()
    assert remarks("a b c d e", "a c d -b e") == ()
    assert remarks("a b c d", "a -b -c d") == ()
    assert remarks("a b c d e f", "a -e -c -d -b f") == ("One transposition would move c past d.",)
    # A gene that moves to the other strand, half way round, is no transposition of the rest.
    circles = [Chromosome(genes, "circular") for genes in ((1, 2, 3, 4), (1, 3, -2, 4))]
    assert transdist.scenario(*circles).remarks == ()


def test_a_tandem_duplication_with_loss_is_pointed_out_with_its_direction():
    (there,) = remarks("x a b c d e f y", "x b d f a c e y")
    assert "from source to target, would reorder a b c d e f, if the first copy kept b d f" in there
    (back,) = remarks("x b d f a c e y", "x a b c d e f y")
    assert "from target to source" in back
    assert back.endswith("kept b d f.")


@pytest.mark.parametrize("shape", ["unstated", "circular"])
def test_any_single_transposition_is_found(shape):
    chance = random.Random(5)
    for _ in range(60):
        order = shuffled(chance, 20)
        a, b, c = sorted(chance.sample(range(21), 3))
        moved = order[:a] + order[b:c] + order[a:b] + order[c:]
        if moved not in readings(order, shape):
            target = Chromosome(chance.choice(readings(moved, shape)), shape)
            (remark,) = transdist.scenario(Chromosome(order, shape), target).remarks
            assert remark.startswith("One transposition")


def test_names_and_copies():
    source = ["cox1", "trnM", "nad5", "cob", "trnM", "lone"]
    target = ["COI", "trnM", "-trnM", "-CYTB", "-ND5"]
    with pytest.warns(Notice) as told:
        found = transdist.scenario(source, target, duplicates="matching")
    assert "source also has lone" in str(told[-1].message)
    assert found.steps == ((2, 5),)
    assert found.target == inverted(found.source, 2, 5)
    assert list(found.names.values()) == ["cox1", "trnM", "nad5", "cob", "trnM_copy2"]
