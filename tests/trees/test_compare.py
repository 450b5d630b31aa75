import random

import dendropy
import pytest
from dendropy.calculate.treecompare import symmetric_difference
from skbio import TreeNode

import transdist
from tests.synthetic import supports
from transdist.api._conversion import to_tree_node
from transdist.io.trees._files import parse_tree


def parsed(text):
    return to_tree_node(parse_tree(text, "t", pytest.fail))


def random_tree(chance, size):
    """With some polytomies, a root of two or three branches and a different label on each."""
    clades = [f"t{number}:{chance.random():.3f}" for number in range(size)]
    while len(clades) > 3:
        chance.shuffle(clades)
        joined = [clades.pop() for _ in range(chance.choice([2, 2, 3]))]
        clades.append(f"({','.join(joined)}){len(clades)}:{chance.random():.3f}")
    return f"({','.join(clades)});"


@pytest.mark.parametrize("seed", range(20))
def test_the_distance_equals_dendropys(seed):
    chance = random.Random(seed)
    texts = [random_tree(chance, 4 + seed // 2) for _ in range(2)]
    theirs = dendropy.TreeList.get(data="".join(texts), schema="newick", rooting="force-unrooted")
    assert transdist.compare_trees(*map(parsed, texts)).distance == symmetric_difference(*theirs)


def test_the_differing_branches_come_with_their_support():
    found = transdist.compare_trees(parsed("((a,b)70,c,(d,e)99);"), parsed("((a,c),b,(d,e));"))
    assert found.only_in_first == (transdist.Branch(("a", "b"), 70),)
    assert found.only_in_second == (transdist.Branch(("a", "c")),)
    assert found.shared == 1
    assert found.distance == 2
    assert found.normalised == 0.5


def test_leaves_of_one_tree_alone_are_left_out_with_a_notice():
    with pytest.warns(transdist.Notice, match="only the second tree has: x"):
        found = transdist.compare_trees(parsed("((a,b),c,d);"), parsed("(((a,x),b),c,d);"))
    assert found.leaves == 4
    assert found.distance == 0


def test_trees_on_other_names_are_refused():
    with pytest.raises(transdist.TransdistError, match="share 0 leaf names"):
        transdist.compare_trees(parsed("(a,b,c);"), TreeNode.read(["(x,y,z);"]))


@pytest.mark.filterwarnings("ignore:The two branches at the old root")
@pytest.mark.parametrize("seed", range(12))
def test_rerooting_leaves_each_support_on_its_branch(seed):
    tree = transdist.reroot(parsed(random_tree(random.Random(seed), 12)), outgroup="t0")
    before = supports(tree)
    for leaf in list(tree.tips()):
        tree = parsed(transdist.newick(transdist.reroot(tree, outgroup=leaf.name)))
        assert supports(tree) == before
    assert supports(transdist.reroot(tree, midpoint=True)) == before


def test_support_that_scikit_bio_read_as_names_is_rerooted_too():
    tree = TreeNode.read(["(a,b,((c,d)90,e)70);"])
    assert transdist.newick(transdist.reroot(tree, outgroup="c")) == "(c,(d,(e,(a,b)70)90));\n"


def test_a_clade_keeps_its_name_unless_the_root_splits_it():
    with pytest.warns(transdist.Notice, match="their names are gone: CD"):
        rooted = transdist.reroot(parsed("((a,b)AB,(c,d)CD,e);"), outgroup="c")
    assert transdist.newick(rooted) == "(c,(d,(e,(a,b)AB)));\n"
