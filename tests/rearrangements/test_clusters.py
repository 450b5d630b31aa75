import random
from itertools import combinations, pairwise

import pytest

import transdist
from tests.literal_orders import common_intervals, identity, inverted, overlap, readings, searched
from transdist import Chromosome, Notice, SettingsError, TransdistError


def relatives(chance, size):
    orders = [tuple(chance.sample(identity(size), size))]
    for _ in range(chance.randint(1, 3)):
        order = chance.choice(orders)
        for _ in range(chance.randint(0, 3)):
            order = inverted(order, *sorted(chance.sample(range(size + 1), 2)))
        orders.append(order)
    return orders


def sets(clusters):
    found = [frozenset(map(int, cluster.genes)) for cluster in clusters]
    assert len(found) == len(set(found))
    return set(found)


def require_smallest_parents(clusters):
    for cluster in clusters:
        holders = [
            (len(holder.genes), index)
            for index, holder in enumerate(clusters)
            if holder.kind != "common" and set(cluster.genes) < set(holder.genes)
        ]
        assert cluster.parent == min(holders, default=(0, None))[1]


def test_the_intervals_of_varres_example():
    orders = [(4, 5, 6, 8, 7, 1, 2, 3, 9), identity(9)]
    strong = transdist.gene_clusters(orders, strong=True)
    expected = ["456871239", "45687123", "45687", "87", "123"]
    assert ["".join(cluster.genes) for cluster in strong] == expected
    assert [cluster.parent for cluster in strong] == [None, 0, 1, 2, 1]
    assert len(transdist.gene_clusters(orders)) == 12


def test_intervals_are_those_of_the_definition():
    chance = random.Random(1)
    kinds = set()
    for _ in range(150):
        orders = relatives(chance, chance.randint(3, 12))
        expected = common_intervals(orders)
        found = transdist.gene_clusters(orders)
        assert sets(found) == expected
        strong = {
            interval
            for interval in expected
            if not any(overlap(interval, other) for other in expected)
        }
        assert sets(transdist.gene_clusters(orders, strong=True)) == strong
        require_smallest_parents(found)
        kinds |= {cluster.kind for cluster in found}
    assert kinds == {"linear", "prime", "common"}


def test_intervals_on_circles_do_not_depend_on_the_origin():
    chance = random.Random(2)
    for _ in range(150):
        size = chance.choice([5, 7, 9, 11, 12])
        orders = relatives(chance, size)
        circles = [Chromosome(chance.choice(readings(o, "circular")), "circular") for o in orders]
        # All genes but one are always together on a circle.
        expected = {
            interval
            for interval in common_intervals(orders, is_circular=True)
            if len(interval) != size - 1
        }
        found = transdist.gene_clusters(circles)
        assert sets(found) == expected, circles
        require_smallest_parents(found)
        whole = frozenset(identity(size))
        strong = {
            interval
            for interval in expected
            if not any(overlap(interval, other) and interval | other != whole for other in expected)
        }
        found_strong = sets(transdist.gene_clusters(circles, strong=True))
        assert (
            {interval for interval in strong if 2 * len(interval) < size} <= found_strong <= strong
        )
        assert {*found_strong, *(whole - interval for interval in found_strong)} >= strong


def test_an_interval_does_not_span_two_chromosomes():
    genomes = [[Chromosome((1, 2, 3)), Chromosome((4, 5))], [Chromosome((1, 2, 3, 5, 4))]]
    found = sets(transdist.gene_clusters(genomes))
    assert found == set(map(frozenset, [(1, 2), (2, 3), (1, 2, 3), (4, 5)]))


def test_too_many_intervals_leave_the_strong_ones():
    with pytest.warns(Notice, match="only the strong ones"):
        found = transdist.gene_clusters([identity(600), inverted(identity(600), 3, 6)])
    assert [len(cluster.genes) for cluster in found] == [600, 3]


@pytest.mark.filterwarnings("ignore:Genes without a name", "ignore:No genes stay")
@pytest.mark.parametrize(
    ("delta", "teams"), [(1, []), (2, ["123", "45"]), (3, ["12345"]), (4, ["123456"])]
)
def test_the_teams_of_varres_example(delta, teams):
    found = transdist.gene_clusters([list("12*3**45**6"), list("34152***6")], "teams", delta=delta)
    assert ["".join(team.genes) for team in found] == teams


@pytest.mark.filterwarnings("ignore:No genes stay")
@pytest.mark.parametrize("shape", ["unstated", "linear", "circular"])
def test_teams_are_the_largest_sets_without_a_wide_gap(shape):
    def is_chain(genes, order, delta):
        places = [place for place, gene in enumerate(order) if abs(gene) in genes]
        gaps = [b - a for a, b in pairwise([*places, places[0] + len(order)])]
        return max((sorted(gaps) if shape == "circular" else gaps)[:-1]) <= delta

    chance = random.Random(3)
    for _ in range(40):
        orders = [chance.sample(identity(9), 9) for _ in range(3)]
        delta = chance.randint(1, 3)
        every = (frozenset(subset) for n in range(2, 10) for subset in combinations(identity(9), n))
        chains = [
            subset for subset in every if all(is_chain(subset, order, delta) for order in orders)
        ]
        genomes = [Chromosome(tuple(order), shape) for order in orders]
        found = sets(transdist.gene_clusters(genomes, "teams", delta=delta))
        assert found == {team for team in chains if not any(team < other for other in chains)}


def test_hugo_with_operons():
    operons = ["a b c", "a b a", "b a", "c d", "d c", "e"]
    found = transdist.gene_clusters([list("abcde")] * 2, "hugo", operons=map(str.split, operons))
    # The weights are ab 3, cd 2, ac 1 and bc 1. In the whole, the degrees are 4, 4, 4 and 2.
    assert [("".join(cluster.genes), cluster.level, cluster.parent) for cluster in found] == [
        ("abcd", 1, None), ("cd", 2, 0), ("ab", 3, 0),
    ]  # fmt: skip
    assert [cluster.score for cluster in found] == pytest.approx([7 / (6 * 4), 2 / 4, 3 / 5])


@pytest.mark.parametrize("shape", ["linear", "circular"])
def test_hugo_without_operons_is_single_linkage_of_near_genes(shape):
    chance = random.Random(4)
    for _ in range(40):
        orders = relatives(chance, size := chance.randint(4, 10))
        gamma = chance.randint(1, 3)

        def weight(a, b, orders=orders, gamma=gamma, size=size):
            places = [list(map(abs, order)) for order in orders]
            apart = [abs(unsigned.index(a) - unsigned.index(b)) for unsigned in places]
            return sum((min(n, size - n) if shape == "circular" else n) <= gamma for n in apart)

        genes = identity(size)
        expected = {}
        for level in range(1, len(orders) + 1):
            linked = {a: [b for b in genes if weight(a, b) >= level] for a in genes}
            parts = (frozenset(searched(gene, linked.get)) for gene in genes)
            expected |= {part: level for part in parts if len(part) > 1}
        genomes = [Chromosome(order, shape) for order in orders]
        found = transdist.gene_clusters(genomes, "hugo", gamma=gamma)
        assert {frozenset(map(int, cluster.genes)): cluster.level for cluster in found} == expected
        require_smallest_parents(found)


def test_operons_must_fit():
    genomes = [["cox1", "nad5", "cob"]] * 2
    with pytest.warns(Notice, match="no genome has: lacZ"):
        (found,) = transdist.gene_clusters(genomes, "hugo", operons=[["COI", "CYTB", "lacZ"]])
    assert found.genes == ("cox1", "cob")
    with pytest.raises(TransdistError, match="none of the genomes' genes, such as cox1"):
        transdist.gene_clusters(genomes, "hugo", operons=[["lacZ", "lacY"]])
    with pytest.raises(SettingsError, match="only HUGO"):
        transdist.gene_clusters(genomes, "teams", operons=[["cox1", "cob"]])
