import random

import numpy as np
import pytest

import transdist
from tests.literal_motifs import (
    CREB1,
    every_word,
    random_background,
    random_matrix,
    tail,
    threshold_of,
    weights_of,
)
from transdist import Notice, SettingsError, TransdistError, WeightMatrix
from transdist.motifs._p_values import p_values, threshold_for

pytestmark = pytest.mark.filterwarnings("ignore::transdist.Notice")


def test_the_weights_are_those_that_the_habilitation_prints():
    printed = {0: -4.08, 1: -1.76, 2: -0.91, 3: -0.38, 4: 0, 5: 0.3, 6: 0.55, 7: 0.77}
    printed |= {10: 1.27, 11: 1.4, 15: 1.84, 16: 1.93}
    expected = [[printed[count] for count in column] for column in CREB1.counts]
    assert np.array(CREB1.weights()) == pytest.approx(np.array(expected), abs=0.011)


@pytest.mark.parametrize(
    ("score", "words"), [(0, 231913), (5, 35095), (8, 6975), (10, 2661), (12, 784), (15, 5)]
)
def test_the_words_of_creb1_are_counted(score, words):
    found = transdist.p_value(CREB1, score)
    assert found.p_value * 4**12 == pytest.approx(words, rel=1e-12)
    assert found.is_exact


@pytest.mark.parametrize(
    ("asked", "score", "words"),
    [(1e-3, 6.509271, 16783), (1e-4, 10.888585, 1678), (1e-5, 13.502117, 183)],
)
def test_the_thresholds_of_creb1(asked, score, words):
    found = transdist.threshold(CREB1, asked)
    assert found.score == pytest.approx(score, abs=1e-6)
    assert found.p_value * 4**12 == pytest.approx(words, rel=1e-12)


@pytest.mark.parametrize("seed", range(60))
def test_both_directions_agree_with_enumeration(seed):
    chance = random.Random(seed)
    matrix = random_matrix(chance, chance.randint(1, 9))
    background = random_background(chance)
    options = {"background": background, "pseudocount": chance.choice([1, 0.01, 8])}
    words = every_word(weights_of(matrix, **options), background)
    best = words[0].max()
    worst = words[0].min()
    for score in (chance.choice(words[0]), chance.uniform(-9, 9), best, worst, best + 1, -1e6):
        found = transdist.p_value(matrix, score, **options)
        assert found.is_exact
        assert found.p_value == pytest.approx(tail(words, score), rel=1e-9, abs=0)
    for asked in (10 ** chance.uniform(-6, 0), tail(words, chance.choice(words[0])), 1, 1e-300):
        found = transdist.threshold(matrix, min(asked, 1), **options)
        assert found.score == pytest.approx(threshold_of(words, min(asked, 1)), abs=1e-9)
        assert found.p_value == pytest.approx(tail(words, found.score), rel=1e-9, abs=0)


def test_with_too_little_room_the_bounds_hold_the_true_value():
    inexact = 0
    for seed in range(40):
        chance = random.Random(seed)
        background = random_background(chance)
        work = chance.choice([60, 400, 1500])
        weights = np.array(weights_of(random_matrix(chance, 9), background))
        words = every_word(weights, background)
        shares = np.array(background)
        scores = np.sort(chance.choices(words[0], k=4))
        lower, upper = p_values(weights, shares, scores, work)
        for low, score, high in zip(lower, scores, upper, strict=True):
            assert low * (1 - 1e-9) <= tail(words, score) <= high * (1 + 1e-9)
        found = threshold_for(weights, shares, 1e-2, work)
        score = threshold_of(words, 1e-2)
        assert found.score_bounds[0] - 1e-9 <= score <= found.score_bounds[1] + 1e-9
        low, high = found.p_value_bounds
        assert low * (1 - 1e-9) <= tail(words, score) <= high * (1 + 1e-9)
        if (lower < upper).any() and not found.is_exact:
            inexact += 1
    assert inexact > 10


def test_a_long_matrix_gets_close_bounds_and_a_notice():
    chance = random.Random(1)
    matrix = WeightMatrix("long", [[chance.randint(1, 999) for _ in "ACGT"] for _ in range(40)])
    with pytest.warns(Notice, match="too much time or memory for long, so proven bounds"):
        found = transdist.p_value(matrix, 0)
    low, high = found.p_value_bounds
    assert not found.is_exact
    assert found.p_value == high
    assert high * 0.999 < low < high
    drawn = np.random.default_rng(0).integers(4, size=(200_000, 40))
    scores = np.array(weights_of(matrix))[np.arange(40), drawn].sum(axis=1)
    assert (scores >= 0).mean() == pytest.approx(high, rel=0.1)


@pytest.mark.parametrize("asked", [0, -1, 1.5, float("nan")])
def test_an_impossible_p_value_names_the_matrix(asked):
    with pytest.raises(SettingsError, match=r"no word of MA0018\.1 can have the p-value"):
        transdist.threshold(CREB1, asked)


def test_what_a_matrix_cannot_reach_is_told():
    with pytest.warns(Notice, match=r"p-value of 1e-12 is impossible.*MA0018\.1 \(6e-08\)"):
        assert transdist.threshold(CREB1, 1e-12).score == pytest.approx(15.430176)
    with pytest.warns(Notice, match=r"best word scores under 16 in MA0018\.1 \(15\.43\)"):
        assert transdist.p_value(CREB1, 16).p_value == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"background": (0.5, 0.5)}, "four numbers"),
        ({"background": (0.5, 0.5, 0, 0)}, "above 0"),
        ({"background": "input"}, "without sequences"),
        ({"pseudocount": 0}, r"MA0018\.1 has a count of 0"),
        ({"pseudocount": -1}, "pseudocount"),
    ],
)
def test_bad_settings(options, cause):
    with pytest.raises(TransdistError, match=cause):
        transdist.p_value(CREB1, 5, **options)
