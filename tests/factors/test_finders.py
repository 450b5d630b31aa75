"""Both finders against the naive search in tests/literal.py."""

import random

import numpy as np
import pytest

import transdist
from tests import literal
from tests.synthetic import dna, mutated, small_pair
from transdist.factors._maximal import maximal_factors
from transdist.sequences._encoding import encode_set

FINDERS = ("link-table", "suffix-array")


def rows(source, target, min_length, finder):
    return maximal_factors(encode_set([source, target]), 0, 1, min_length, finder)


def found(*arguments):
    return sorted((t + diagonal, t, end - t) for t, end, diagonal in rows(*arguments).tolist())


@pytest.mark.parametrize("finder", FINDERS)
def test_small_pairs(finder):
    for seed in range(300):
        source, target, min_length = small_pair(seed)
        for length in (1, min_length):
            expected = sorted(literal.maximal_factors(source, target, length))
            assert found(source, target, length, finder) == expected, seed


@pytest.mark.parametrize("finder", FINDERS)
@pytest.mark.parametrize("length", [31, 32, 33, 63, 64, 65, 97])
def test_factors_around_the_width_of_a_vector(finder, length):
    shared = dna(random.Random(length), length)
    assert found(f"A{shared}A", f"CC{shared}C", 20, finder) == [(1, 2, length)]
    assert found(shared, shared, length, finder) == [(0, 0, length)]
    assert found(shared, shared, length + 1, finder) == []


@pytest.mark.parametrize("finder", FINDERS)
def test_an_ambiguous_letter_does_not_match_itself(finder):
    assert found("GATTNNRRCCAG", "GATTNNRRCCAG", 4, finder) == [(0, 0, 4), (8, 8, 4)]


@pytest.mark.parametrize("min_length", [4, 7, 12, 25])
def test_the_finders_agree_on_genes_in_content_and_order(genes, min_length):
    first, *others = list(genes.values())[::7]
    for other in others:
        by_links, by_suffixes = (rows(first, other, min_length, finder) for finder in FINDERS)
        assert np.array_equal(by_links, by_suffixes)


def test_the_finders_agree_on_repeats():
    chance = random.Random(1)
    repeats = "A" * 300 + "CA" * 200 + "GATTACA" * 60
    pair = mutated(chance, repeats, 0.02), mutated(chance, repeats, 0.02)
    by_links, by_suffixes = (rows(*pair, 6, finder) for finder in FINDERS)
    assert len(by_links) > 5000
    assert np.array_equal(by_links, by_suffixes)


@pytest.mark.parametrize("finder", FINDERS)
@pytest.mark.filterwarnings("ignore:At minimum length")
def test_too_many_factors_are_refused_by_name(finder):
    chance = random.Random(2)
    pair = transdist.Record("p", dna(chance, 6000)), transdist.Record("q", dna(chance, 6000))
    with pytest.raises(transdist.TransdistError, match=r"p with q.*raise the minimum length"):
        transdist.script(*pair, min_length=2, finder=finder)
