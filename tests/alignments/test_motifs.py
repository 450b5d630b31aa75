"""Patterns against regular expressions, and the motif recurrence against a literal one."""

import random
import re

import pytest

import transdist
from tests.literal_alignment import gotoh, pair_score, rescored
from tests.synthetic import dna
from transdist.alignments.pairwise._patterns import parse_pattern

pytestmark = pytest.mark.filterwarnings("ignore:The motif|No motif|Nothing of:transdist.Notice")


@pytest.mark.parametrize(
    ("pattern", "expression"),
    [
        ("C-x(2,4)-[DE]-{C}.", "C.{2,4}[DE][^C]"),
        ("<A-x(0,2)-C", "^A.{0,2}C"),
        ("C(2)-x(1,3)-D(1,2)-x>", "C{2}.{1,3}D{1,2}.$"),
        ("A-C-[D>]", "AC(D|$)"),
        ("x(0,2)-E-x(1,2)", ".{0,2}E.{1,2}"),
    ],
)
def test_every_occurrence_is_found_once(pattern, expression):
    total = 0
    for seed in range(60):
        letters = dna(random.Random(seed), 25, "ACDE")
        found = [
            (way[0], way[-1])
            for way in parse_pattern(pattern, is_protein=True).occurrences(letters)
        ]
        expected = [
            (start, end)
            for start in range(25)
            for end in range(start + 1, 26)
            if re.compile(f"(?:{expression})(?=.{{{25 - end}}}$)").match(letters, start)
        ]
        assert sorted(found) == expected
        total += len(found)
    assert total


def test_iupac_letters_take_rna_and_only_the_ambiguity_that_they_cover():
    found = parse_pattern("TRN", is_protein=False).occurrences(
        "UAC TGN TRA TNA TCA".replace(" ", "C")
    )
    assert [way[0] for way in found] == [0, 4, 8]


@pytest.mark.parametrize(
    "pattern",
    ["", "C-[AG", "C--A", "C-x(4,2)", "C-x(2", "A-", "x(0)", "C-{}", "A<C", "TATEA", "A.*C"],
)
def test_a_malformed_pattern_is_refused_with_an_example(pattern):
    with pytest.raises(transdist.SettingsError, match="write it like TTGACA"):
        transdist.align("ACGT", "ACGT", motifs=[pattern])


@pytest.mark.parametrize("mode", ["local", "global"])
@pytest.mark.parametrize("reward", [{"motif_factor": 3}, {"motif_bonus": 7}, {"motif_factor": 1.5}])
def test_scores_equal_the_literal_recurrence(mode, reward):
    options = {"match": 3, "mismatch": -2, "gap_open": 5, "gap_extend": 1}
    score = pair_score(**options)
    used = 0
    for seed in range(30):
        chance = random.Random(seed)
        first = dna(chance, 35)
        second = dna(chance, 30)
        found_in = [
            [
                (a, b)
                for a in range(len(letters))
                for b in range(a, len(letters) + 1)
                if re.fullmatch("[AG]C.{1,3}[AT]", letters[a:b])
            ]
            for letters in (first, second)
        ]
        jumps = []
        for a, b in found_in[0]:
            for c, d in found_in[1]:
                plain = sum(
                    score(first[i], second[j]) for i, j in [(a, c), (a + 1, c + 1), (b - 1, d - 1)]
                )
                plain += gotoh(
                    first[a + 2 : b - 1], second[c + 2 : d - 1], is_local=False, **options
                )
                gain = plain * reward.get("motif_factor", 1) + reward.get("motif_bonus", 0)
                jumps.append(((a, c), (b, d), gain))
        found = transdist.align(
            first, second, mode=mode, motifs="R-C-N(1,3)-W", **reward, **options
        )
        assert found.score == gotoh(first, second, mode == "local", jumps=jumps, **options)
        assert found.score == rescored(found, first, second, **options) + found.bonus
        for _, start, end in found.motifs:
            used += 1
            assert all(
                re.fullmatch("[AG]C.{1,3}[AT]", row[start:end].replace("-", ""))
                for row in found.rows
            )
    assert used > 10


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("FLEEVKQGNLER", "WLGAPAPYPDPL", -14),
        ("ECLEEACSLEEAREVFEDAEQTDEFW", "EPKREVCELNPDCDELADHIGFQEAY", 13),
        ("VKPLIVFDGGPLPCK", "IRPIFVFDGEAPLLK", 31),
        ("AASDTGSTYLAG", "VLFDTGSADFWV", 9),
        ("AASDTGSTYLAG", "VLLDSGTSLLNA", 13),
    ],
)
def test_motif_scores_of_the_thesis(first, second, expected):
    whole = f"<x({len(first)})>"
    assert transdist.align(first, second, motifs=whole, motif_bonus=100).score == 100 + expected


def test_a_factor_of_two_adds_the_motifs_own_score():
    found = transdist.align(
        "VKPLIVFDGGPLPCK", "IRPIFVFDGEAPLLK", motifs="[VI]-[KR]-P-x(3)-F-D-G-x(5)-K"
    )
    assert found.score == 62
    assert found.bonus == 31


def test_gaps_go_only_into_the_variable_stretch():
    pattern = "C-P-x(6,8)-[LIVYST]-x-C-C"
    above, below = transdist.align("CPSPEEPKYACC", "CPEFTSRYKSLLCC", motifs=pattern).rows
    assert above[:2] == "CP"
    assert above[-4:] == "YACC"
    assert above.count("-") == 2
    assert below == "CPEFTSRYKSLLCC"


def test_a_bonus_bridges_a_long_gap():
    chance = random.Random(5)
    core = dna(chance, 60)
    first = core + "TATAATGC"
    second = core + dna(chance, 40, "CG") + "TATAATGC"
    assert transdist.align(first, second, mode="local").first_span[1] < 66
    assert transdist.align(first, second, motifs="TATAWTGC", motif_factor=6).first_span == (0, 68)


def test_a_motif_that_is_everywhere_is_refused(genes):
    with pytest.raises(transdist.TransdistError, match="make it more specific"):
        transdist.align(genes["Escherichia_coli"], genes["Vibrio_cholerae"], motifs="R-N(1,99)")
