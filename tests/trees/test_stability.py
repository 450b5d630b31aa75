import numpy as np
import pytest
from skbio import DistanceMatrix, TreeNode

import transdist
from tests.synthetic import family, supports

TRUE_TREE = "(((a:1,b:2):1,(c:1,d:1):2):1,((e:2,f:1):1,(g:1,h:3):1):1,(i:1,j:1):3);"


def additive():
    return TreeNode.read([TRUE_TREE]).cophenet()


def test_nothing_moves_when_the_distances_fit_a_tree():
    result = transdist.stability(additive(), 30)
    assert list(supports(result.tree).values()) == [100] * 7
    assert set(result.wandering.values()) == {0}
    assert result.rounds == 30
    assert result.dropped == 2


def test_a_leaf_torn_between_two_places_wanders_most():
    matrix = additive()
    torn = (matrix["a"] + matrix["g"]) / 2 + 0.5
    distances = np.block([[matrix.data, torn[:, None]], [torn, 0]])
    result = transdist.stability(DistanceMatrix(distances, [*matrix.ids, "torn"]), 100, drop=0.3)
    assert next(iter(result.wandering)) == "torn"
    assert min(supports(result.tree).values()) < 90


def test_the_seed_decides():
    sequences = family(1, 25, rate=0.002)
    first, again, other = (transdist.stability(sequences, 10, seed=seed) for seed in (1, 1, 2))
    assert supports(first.tree) == supports(again.tree)
    assert supports(first.tree) != supports(other.tree)


def test_too_few_sequences_are_refused_before_any_work():
    with pytest.raises(transdist.TransdistError, match="at least 5"):
        transdist.stability(family(0, 4), progress=lambda *_: pytest.fail("work began"))


@pytest.mark.parametrize("options", [{"drop": 0}, {"drop": 20}, {"rounds": 0}, {"seed": -1}])
def test_bad_settings(options):
    with pytest.raises(transdist.SettingsError):
        transdist.stability(additive(), **options)
