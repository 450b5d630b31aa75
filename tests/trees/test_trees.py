import random
from itertools import combinations

import pytest
from skbio import TreeNode

import transdist
from tests.synthetic import family, sides

METHODS = ("nj", "nj-nni", "bme", "upgma")
ROOTINGS = ({}, {"midpoint": True}, {"outgroup": "s0"})
CLOCKLIKE = "(((a:1,b:1):2,c:3):2,((d:2,e:2):0.5,f:2.5):2.5);"
UNEVEN = "((a:1,b:9):1,(c:1,d:8):1,(e:2,f:3):2);"


def path_lengths(tree):
    return {
        (a.name, b.name): a.distance(b)
        for a, b in combinations(sorted(tree.tips(), key=lambda leaf: leaf.name), 2)
    }


@pytest.mark.parametrize(
    ("newick", "method"),
    [(CLOCKLIKE, method) for method in METHODS] + [(UNEVEN, method) for method in METHODS[:3]],
)
def test_a_tree_is_recovered_from_its_own_distances(newick, method):
    true = TreeNode.read([newick])
    matrix = true.cophenet()
    tree = transdist.tree(matrix, method=method)
    assert sides(tree) == sides(true)
    assert path_lengths(tree) == pytest.approx(path_lengths(true))


def test_the_methods_differ_on_real_data(genes):
    assert len({transdist.newick(transdist.tree(genes, method=m)) for m in METHODS}) == 4


@pytest.mark.parametrize(("preset", "method"), [("phylo", "nj-nni"), ("classic", "nj")])
def test_each_preset_has_its_method(genes, preset, method):
    default, chosen = (transdist.tree(genes, preset=preset, method=m) for m in (None, method))
    assert transdist.newick(default) == transdist.newick(chosen)


def test_the_example_groups_by_phylum(genes, phyla):
    assert list(phyla) == list(genes)
    assert len(set(phyla.values())) >= 8
    found = sides(transdist.tree(genes))
    # 16S does not join Helicobacter and Campylobacter to the other Proteobacteria.
    phyla = phyla | dict.fromkeys(["Helicobacter_pylori", "Campylobacter_jejuni"], "epsilon")
    for phylum in set(phyla.values()):
        assert {name for name in phyla if phyla[name] == phylum} in found, phylum


@pytest.mark.parametrize("rooting", ROOTINGS, ids=str)
@pytest.mark.parametrize("method", METHODS)
class TestEveryMethodAndRooting:
    def test_record_order_does_not_change_the_newick(self, method, rooting):
        sequences = family(1, 25)
        sequences |= {"twin": sequences["s3"], "triplet": sequences["s3"]}
        shuffled = dict(random.Random(0).sample(list(sequences.items()), len(sequences)))
        first, second = (transdist.tree(s, method=method, **rooting) for s in (sequences, shuffled))
        assert transdist.newick(first) == transdist.newick(second)

    def test_two_sequences_are_joined_halfway(self, method, rooting):
        pair = family(2, 2)
        half = transdist.distances(pair)[0, 1] / 2
        tree = transdist.tree(pair, method=method, **rooting)
        assert [(leaf.name, leaf.length) for leaf in tree.children] == [("s0", half), ("s1", half)]

    @pytest.mark.parametrize("distinct", [1, 2, 3, 4, 12])
    @pytest.mark.parametrize("twin_of", ["s0", "last"])
    def test_identical_sequences_sit_together(self, method, rooting, distinct, twin_of):
        sequences = family(3, distinct)
        original = list(sequences)[0 if twin_of == "s0" else -1]
        sequences |= dict.fromkeys(["x", "y"], sequences[original])
        tree = transdist.tree(sequences, method=method, **rooting)
        assert sorted(leaf.name for leaf in tree.tips()) == sorted(sequences)
        lengths = path_lengths(tree)
        assert lengths["x", "y"] == 0
        assert lengths[original, "x"] == 0
        assert all(node.length >= 0 for node in tree.postorder(include_self=False))
        assert all(len(node.children) > 1 for node in tree.non_tips(include_self=True))


@pytest.mark.parametrize("newick", [CLOCKLIKE, UNEVEN])
@pytest.mark.parametrize("outgroup", ["a", "f", "ab", "cdef", "abcde"])
def test_the_outgroup_is_one_side_of_the_root(newick, outgroup):
    expected = path_lengths(TreeNode.read([newick]))
    tree = transdist.reroot(TreeNode.read([newick]), outgroup=list(outgroup))
    halves = [{leaf.name for leaf in half.tips(include_self=True)} for half in tree.children]
    assert len(halves) == 2
    assert set(outgroup) in halves
    assert path_lengths(tree) == pytest.approx(expected)


def test_a_scattered_outgroup_gets_a_notice():
    with pytest.warns(transdist.Notice, match="also holds 2 other sequences: b, d."):
        tree = transdist.reroot(TreeNode.read([UNEVEN]), outgroup=["a", "c"])
    assert {"e", "f"} in [half.subset() for half in tree.children]


def test_the_midpoint_halves_the_longest_path():
    tree = transdist.reroot(TreeNode.read([UNEVEN]), midpoint=True)
    assert tree.find("b").depth() == (9 + 1 + 1 + 8) / 2
    assert tree.find("d").depth() == (9 + 1 + 1 + 8) / 2


@pytest.mark.parametrize("seed", range(20))
def test_the_midpoint_is_that_of_scikit_bio(seed):
    rng = random.Random(seed)
    nodes = [TreeNode(f"t{leaf}", rng.random()) for leaf in range(rng.randint(3, 30))]
    while len(nodes) > 3:
        rng.shuffle(nodes)
        nodes[:2] = [TreeNode(length=rng.random(), children=nodes[:2])]
    tree = TreeNode(children=nodes)
    found = transdist.reroot(tree, midpoint=True)
    expected = tree.root_at_midpoint()
    depths = [{leaf.name: leaf.depth() for leaf in rooted.tips()} for rooted in (found, expected)]
    assert depths[0] == pytest.approx(depths[1])
    assert path_lengths(found) == pytest.approx(path_lengths(tree))
