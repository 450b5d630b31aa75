"""The Z-score against shuffles that Biopython scores, and its law against scipy's."""

import random
from statistics import mean, stdev

import pytest
from scipy.stats import gumbel_r

import transdist
from tests.literal_alignment import biopython_score
from tests.synthetic import dna, family, mutated

PROTEIN = {"scores": "BLOSUM62", "gap_open": 11, "gap_extend": 1}
RESIDUES = "ACDEFGHIKLMNPQRSTVWY"


def test_each_side_agrees_with_shuffles_scored_by_biopython():
    chance = random.Random(1)
    first = dna(chance, 70, RESIDUES)
    second = dna(chance, 30, "SSSSSSDE") + first[20:32] + dna(chance, 60, RESIDUES)
    found = transdist.z_score(first, second, shuffles=3000)
    assert found.score == biopython_score(first, second, "local", **PROTEIN)
    for z, shuffled, fixed in ((found.z_first, first, second), (found.z_second, second, first)):
        shuffles = ("".join(chance.sample(shuffled, len(shuffled))) for _ in range(2000))
        scores = [biopython_score(each, fixed, "local", **PROTEIN) for each in shuffles]
        assert z == pytest.approx((found.score - mean(scores)) / stdev(scores), rel=0.08)
    assert found.z == min(found.z_first, found.z_second)
    assert found.p_value == pytest.approx(gumbel_r(-0.45005, 0.779697).sf(found.z), rel=1e-3)


def test_the_seed_decides_and_neither_order_nor_threads_do():
    first, second = family(2, 2, length=200, rate=0.3).values()
    found = transdist.z_score(first, second, seed=7, threads=1)
    assert transdist.z_score(first, second, seed=7, threads=2) == found
    assert transdist.z_score(second, first, seed=7).z == found.z
    assert transdist.z_score(first, second, seed=8).z != found.z


def test_p_values_of_unrelated_pairs_are_about_even():
    chance = random.Random(3)
    found = [transdist.z_score(dna(chance, 150), dna(chance, 150), threads=1) for _ in range(200)]
    assert 0.4 < mean(each.p_value for each in found) < 0.62
    assert sum(each.p_value < 0.05 for each in found) <= 18
    assert max(each.z for each in found) < 8


@pytest.mark.filterwarnings("ignore:With these scores:transdist.Notice")
def test_a_shared_bias_scores_high_but_is_not_significant():
    chance = random.Random(4)
    plain, biased = (
        transdist.z_score(*(dna(chance, 200, letters) for _ in range(2)))
        for letters in (RESIDUES, RESIDUES + "S" * 20)
    )
    assert biased.score > 3 * plain.score
    assert biased.z < 4


def test_a_member_stands_out_from_a_stranger():
    chance = random.Random(5)
    members = family(5, 4, length=200, rate=0.1)
    relative = mutated(chance, members["s0"], 0.2)
    found = transdist.family_z_score(relative, members)
    assert found.members["s2"] == transdist.z_score(relative, members["s2"])
    assert found.mean_z == pytest.approx(mean(each.z for each in found.members.values()))
    assert found.max_z > found.mean_z > 8
    assert transdist.family_z_score(dna(chance, 200), members).max_z < 8


def test_shuffles_that_cannot_differ_give_zero_and_a_notice():
    with pytest.warns(transdist.Notice, match="Every shuffle"):
        assert transdist.z_score("A" * 40, "A" * 30).z == 0


def test_cheap_gaps_get_a_notice():
    chance = random.Random(6)
    with pytest.warns(transdist.Notice, match="only a rough guide"):
        transdist.z_score(dna(chance, 500), dna(chance, 500), gap_open=5, gap_extend=0.5)


@pytest.mark.parametrize(
    ("length", "options", "message"),
    [
        (300_000, {}, "use fewer shuffles"),
        (1500, {"gap_costs": "log"}, "use affine ones"),
        (10, {"shuffles": 1}, "shuffles must be"),
        (10, {"scores": "edit"}, "no local score"),
    ],
)
def test_refusals(length, options, message):
    letters = dna(random.Random(7), length)
    with pytest.raises(transdist.TransdistError, match=message):
        transdist.z_score(letters, letters, **options)
