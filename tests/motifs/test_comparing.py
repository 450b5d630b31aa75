import random

import numpy as np
import pytest

import transdist
from tests.literal_motifs import (
    CREB1,
    every_word,
    random_background,
    random_matrix,
    threshold_of,
    weights_of,
)
from transdist import Notice, TransdistError, WeightMatrix
from transdist.motifs._comparing import MatrixOverlap, chance_of_both, least_uncertain
from transdist.workflows.motifs import _comparison as _motif_comparison

pytestmark = pytest.mark.filterwarnings("ignore::transdist.Notice")


def side_by_side(first, second, strand, shift):
    second = [column[::-1] for column in second[::-1]] if strand == "-" else second
    first = [[0] * 4] * max(-shift, 0) + first
    second = [[0] * 4] * max(shift, 0) + second
    width = max(len(first), len(second))
    return [columns + [[0] * 4] * (width - len(columns)) for columns in (first, second)]


def reversed_matrix(matrix, name):
    return WeightMatrix(name, [column[::-1] for column in matrix.counts[::-1]])


@pytest.mark.parametrize("seed", range(50))
def test_the_rates_and_uncertainties_agree_with_enumeration(seed):
    chance = random.Random(seed)
    matrices = [random_matrix(chance, chance.randint(1, 5), name) for name in "ab"]
    background = random_background(chance)
    asked = chance.choice([0.2, 0.01])
    (found,) = transdist.compare_weight_matrices(matrices, p_value=asked, background=background)
    weights = [weights_of(matrix, background) for matrix in matrices]
    least = [threshold_of(every_word(columns, background), asked) - 1e-9 for columns in weights]
    laid = side_by_side(*weights, found.strand, found.shift)
    (first, chances), (second, _) = (every_word(columns, background) for columns in laid)
    a = first >= least[0]
    b = second >= least[1]
    assert found.error == 0
    assert found.only_first == pytest.approx(chances[a & ~b].sum(), rel=1e-9)
    assert found.only_second == pytest.approx(chances[b & ~a].sum(), rel=1e-9)
    assert found.similarity == pytest.approx(chances[a & b].sum() / chances[a | b].sum(), rel=1e-9)
    assert found.uncertainty == pytest.approx((first - second).max())
    assert found.reverse_uncertainty == pytest.approx((second - first).max())


@pytest.mark.parametrize("seed", range(20))
def test_no_shift_or_strand_is_less_uncertain(seed):
    chance = random.Random(seed)
    first, second = (weights_of(random_matrix(chance, chance.randint(1, 12))) for _ in "ab")

    def both_ways(strand, shift):
        return np.ptp(np.subtract(*side_by_side(first, second, strand, shift)), axis=1).sum()

    found = least_uncertain(np.array(first), np.array(second))
    every = [both_ways(strand, n) for strand in "+-" for n in range(1 - len(second), len(first))]
    assert both_ways("-" if found.is_reversed else "+", found.shift) == pytest.approx(min(every))


def test_with_too_little_room_the_bounds_hold_the_true_chance():
    inexact = 0
    for seed in range(30):
        chance = random.Random(seed)
        background = random_background(chance)
        weights = [np.array(weights_of(random_matrix(chance, 9), background)) for _ in "ab"]
        first, second = (every_word(columns, background) for columns in weights)
        least = np.array([threshold_of(words, 0.3) for words in (first, second)])
        true = first[1][(first[0] >= least[0] - 1e-9) & (second[0] >= least[1] - 1e-9)].sum()
        both = MatrixOverlap(is_reversed=False, shift=0).of(*weights)
        low, high = chance_of_both(both, np.array(background), least, 128)
        assert low - 1e-12 <= true <= high + 1e-12
        if low < high:
            inexact += 1
    assert inexact > 15


@pytest.mark.parametrize("for_all_pairs", [100, 3])
def test_shifted_and_reversed_copies_are_grouped(monkeypatch, for_all_pairs):
    monkeypatch.setattr(_motif_comparison, "_MOST_FOR_ALL_PAIRS", for_all_pairs)
    monkeypatch.setattr(_motif_comparison, "_NEAREST", 2)
    box = transdist.weight_matrix(["TATAAAAG", "TATAAATG", "TATATAAG"] * 4, "box")
    lone = transdist.weight_matrix(["CCCCGCCCC"] * 9, "lone")
    cut = WeightMatrix("cut", CREB1.counts[2:])
    matrices = [box, CREB1, lone, cut, reversed_matrix(box, "xob"), reversed_matrix(CREB1, "back")]
    found = {
        (result.first, result.second): result
        for result in transdist.compare_weight_matrices(matrices)
    }
    assert (len(found) == 15) == (for_all_pairs == 100)
    assert {
        pair: (result.group, result.strand, result.shift)
        for pair, result in found.items()
        if result.group
    } == {
        ("MA0018.1", "cut"): (1, "+", 2),
        ("MA0018.1", "back"): (1, "-", 0),
        ("cut", "back"): (1, "-", -2),
        ("box", "xob"): (2, "-", 0),
    }
    assert found["box", "xob"].similarity == 1


def test_rates_that_are_not_exact_are_told_of():
    chance = random.Random(0)
    counts = [[chance.randint(1, 999) for _ in "ACGT"] for _ in range(28)]
    with pytest.warns(Notice, match="too long for 1 pair"):
        (found,) = transdist.compare_weight_matrices([WeightMatrix(name, counts) for name in "ab"])
    assert max(found.only_first, found.only_second) <= found.error < 2e-5


def test_one_matrix_cannot_be_compared():
    with pytest.raises(TransdistError, match="from 2 to"):
        transdist.compare_weight_matrices([CREB1])
