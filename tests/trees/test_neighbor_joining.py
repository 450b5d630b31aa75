import numpy as np
import pytest
from skbio import DistanceMatrix
from skbio.tree import nj

import transdist
from tests.synthetic import family, sides
from transdist.trees.building._neighbor_joining import neighbour_joining


@pytest.mark.parametrize("seed", range(12))
def test_the_quick_joining_gives_scikit_bios_tree(seed):
    chance, size = np.random.default_rng(seed), (4, 5, 60, 300)[seed % 4]
    distances = np.triu(chance.random((size, size)), 1) * 10.0 ** (seed - 6)
    distances += distances.T
    if seed > 7:
        distances = transdist.distances(family(seed, size, 300, 0.01), threads=1).data
        distances += np.add.outer(*[chance.random(size)] * 2) * (1 - np.eye(size))
        distances += (noise := np.triu(chance.random((size, size)), 1) * 1e-6) + noise.T
    expected = nj(DistanceMatrix(distances, [str(row) for row in range(size)], validate=False))
    found = neighbour_joining(distances.copy(), lambda *_: None)
    assert sides(found) == sides(expected)
    names = [str(row) for row in range(size)]
    assert found.cophenet(names).data == pytest.approx(expected.cophenet(names).data)


def test_the_quick_joining_survives_ties_and_serves_large_trees():
    size = 1500
    star = DistanceMatrix(1 - np.eye(size), [f"t{row}" for row in range(size)])
    stages = []
    tree = transdist.tree(star, method="nj", progress=lambda *report: stages.append(report))
    assert [leaf.length for leaf in tree.tips()] == pytest.approx([0.5] * size)
    assert ("Building the tree", 0, size**2) in stages
