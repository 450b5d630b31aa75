"""Our Neighbor-Joining and balanced NNI, with scikit-bio's as the judge."""

import numpy as np
import pytest
from skbio import DistanceMatrix
from skbio.tree import nj, nni

import transdist
from tests.synthetic import family, sides
from transdist.api._conversion import to_tree_node
from transdist.trees.building import _neighbor_joining, _nni
from transdist.trees.building._build import build_tree


def symmetric(values):
    return np.triu(values, 1) + np.triu(values, 1).T


def matrix_of(kind, size, seed):
    """None has ties, which the two programs may break differently."""
    rng = np.random.default_rng(seed)
    noise = symmetric(rng.random((size, size)))
    if kind == "random":
        return noise * 10.0 ** (3 * seed - 6)
    if kind == "genes":
        return transdist.distances(family(seed, size, 300, 0.01)).data + 1e-4 * noise
    # A ladder, which is deeper than the weights of NNI reach.
    places = np.cumsum(rng.random(size))
    spokes = rng.random(size)
    return symmetric(abs(places - places[:, None]) + spokes + spokes[:, None]) + 3 * noise


def check_against_scikit_bio(distances, method):
    names = [str(row) for row in range(len(distances))]
    matrix = DistanceMatrix(distances.copy(), names, validate=False)
    expected = nj(matrix) if method == "nj" else nni(nj(matrix), matrix)
    found = to_tree_node(build_tree(distances, [[name] for name in names], method))
    assert sides(found) == sides(expected)
    assert found.cophenet(names).data == pytest.approx(expected.cophenet(names).data, rel=1e-9)
    assert np.array_equal(distances, matrix.data)  # it was only borrowed
    return found


@pytest.mark.parametrize("method", ["nj", "nj-nni"])
@pytest.mark.parametrize("kind", ["random", "genes", "ladder"])
@pytest.mark.parametrize(("seed", "size"), list(enumerate([4, 5, 7, 60, 300])))
def test_the_tree_is_that_of_scikit_bio(method, kind, seed, size):
    check_against_scikit_bio(matrix_of(kind, size, seed), method)


def test_pausing_for_progress_changes_nothing(monkeypatch):
    for module in (_neighbor_joining, _nni):
        monkeypatch.setattr(module, "_CELLS_BETWEEN_REPORTS", 500)
    distances = matrix_of("random", 80, 2)
    plain, improved = (check_against_scikit_bio(distances, m) for m in ("nj", "nj-nni"))
    assert len(sides(plain) - sides(improved)) > 5


@pytest.mark.parametrize("method", ["nj", "nj-nni"])
def test_ties_everywhere_and_a_large_tree(method):
    size = 1500
    star = DistanceMatrix(1 - np.eye(size), [f"t{row}" for row in range(size)])
    stages = []
    tree = transdist.tree(star, method=method, progress=lambda *report: stages.append(report))
    assert [leaf.length for leaf in tree.tips()] == pytest.approx([0.5] * size)
    first_report = ("Building the tree", 0, size**2)
    assert first_report in stages


def test_nni_finishes_on_a_star():
    """Every tree fits a star equally well, so rounding errors could keep it swapping for ever."""
    for seed in range(40):
        spokes = np.round(np.random.default_rng(seed).random(140), 10)
        tree = build_tree(
            symmetric(spokes + spokes[:, None]), [[str(n)] for n in range(140)], "nj-nni"
        )
        lengths = {int(name): tree.lengths[leaf] for name, leaf in tree.node_of.items()}
        assert lengths == pytest.approx(dict(enumerate(spokes)), abs=1e-9)
