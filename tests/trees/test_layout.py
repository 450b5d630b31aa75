import numpy as np
import pytest

import transdist
from tests.synthetic import ladder_text
from transdist.api._conversion import to_tree_node
from transdist.io.trees._files import parse_tree
from transdist.trees._layout import lay_out

TREE = "((a:1,b:2):1,(c:1,(d:2,e:1):1):2,f:3);"


def layout_of(text, kind, **options):
    return lay_out(parse_tree(text, "t", pytest.fail), kind, **options)


def test_rectangular_coordinates():
    layout = layout_of("((a:1,b:2):1,c:4);", "rectangular")
    assert layout.points.tolist() == [[0, 1.25], [1, 0.5], [2, 0], [3, 1], [4, 2]]
    assert layout.branch(3).tolist() == [[1, 0.5], [1, 1], [3, 1]]


def test_circular_radii_are_distances_from_the_root():
    layout = layout_of(TREE, "circular")
    np.testing.assert_allclose(np.hypot(*layout.points[layout.leaves].T), [2, 3, 3, 5, 4, 3])
    np.testing.assert_allclose(np.diff(layout.angles[layout.leaves]), np.pi / 3)


def test_unrooted_branches_have_their_lengths():
    layout = layout_of(TREE, "unrooted")
    drawn = np.hypot(*(layout.points - layout.points[layout.parents])[1:].T)
    np.testing.assert_allclose(drawn, [1, 1, 2, 2, 1, 1, 2, 1, 3])


def test_a_collapsed_clade_is_one_leaf_that_reaches_its_farthest_member():
    layout = layout_of(TREE, "rectangular", collapsed={4})
    assert layout.tips.tolist() == [[2, 0], [3, 1], [5, 2], [3, 3]]
    assert layout.wedge(2)[:, 0].tolist() == [2, 5, 5]


def test_without_lengths_the_leaves_are_level():
    layout = layout_of("((a,b),c);", "rectangular")
    assert layout.points[layout.leaves, 0].tolist() == [2, 2, 2]


@pytest.mark.parametrize("kind", ["rectangular", "circular", "unrooted"])
def test_a_ladder_of_5000_leaves(kind):
    layout = layout_of(ladder_text(5000), kind)
    assert len(np.unique(layout.points[layout.leaves].round(9), axis=0)) == 5000


@pytest.mark.parametrize("suffix", ["nwk", "nex", "xml"])
def test_that_ladder_is_written_read_and_rerooted(suffix, tmp_path):
    text = ladder_text(5000)
    path = tmp_path / f"ladder.{suffix}"
    transdist.write_tree(to_tree_node(parse_tree(text, "t", pytest.fail)), path)
    tree = transdist.read_tree(path)
    assert transdist.newick(tree) == text
    rooting = {"midpoint": True} if suffix == "nwk" else {"outgroup": "t0"}
    assert transdist.compare_trees(tree, transdist.reroot(tree, **rooting)).distance == 0
