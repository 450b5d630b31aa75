"""Scores against Biopython and a literal recurrence; the thesis's values are Comet's (1998)."""

import math
import random
import tracemalloc

import pytest
from Bio.Align import PairwiseAligner

import transdist
from tests.literal_alignment import MODES, biopython_score, gotoh, paired_places, rescored
from tests.synthetic import dna, mutated, reverse_complement
from transdist.alignments.pairwise import _grid, _paths

pytestmark = pytest.mark.filterwarnings(
    "ignore:Nothing of|Only |The alignment reaches:transdist.Notice"
)
RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
PLAIN = {"match": 5, "mismatch": -4, "gap_open": 16, "gap_extend": 4}


def random_case(seed, longest=70):
    chance = random.Random(seed)
    letters, options = chance.choice(
        [
            ("ACGT", {"match": chance.randint(1, 6), "mismatch": -chance.randint(0, 9)}),
            ("AC", {"match": 1.5, "mismatch": -0.25}),
            ("ACGTN", {"scores": "NUC.4.4"}),
            (RESIDUES, {"scores": chance.choice(["BLOSUM62", "PAM250", "GONNET1992"])}),
        ]
    )
    options["gap_extend"] = chance.choice([0, 0.5, 1, 2, 5])
    options["gap_open"] = options["gap_extend"] + chance.choice([0, 0, 1, 3, 10])
    first = dna(chance, chance.randint(1, longest), letters)
    kept = (
        first[chance.randint(0, 8) : chance.randint(0, longest)]
        + first[chance.randint(0, longest) :]
    )
    second = dna(chance, chance.randint(1, 9), letters) + mutated(chance, kept, 0.2)
    return (
        first,
        chance.choice(
            [second, second[:-1] or "A", dna(chance, chance.randint(1, longest), letters)]
        ),
        options,
    )


@pytest.fixture(params=["table", "linear space"])
def either_space(request, monkeypatch):
    if request.param == "linear space":
        monkeypatch.setattr(_paths, "MAX_TABLE", 0)
        monkeypatch.setattr(_grid, "_CELLS_BETWEEN_STOP_CHECKS", 500)


@pytest.mark.filterwarnings("ignore:These look like:transdist.Notice")
class TestAgainstOthers:
    @pytest.mark.parametrize("mode", MODES)
    def test_affine_scores_equal_biopythons(self, mode, either_space):
        for seed in range(150):
            first, second, options = random_case(seed)
            found = transdist.align(first, second, mode=mode, **options)
            assert found.score == pytest.approx(biopython_score(first, second, mode, **options))
            assert found.score == pytest.approx(rescored(found, first, second, **options))

    @pytest.mark.parametrize("mode", MODES)
    @pytest.mark.parametrize(
        "gaps",
        [
            {"gap_costs": lambda n: 3 + 2 * math.log(n)},
            {"gap_costs": lambda n: n * n},
            {"gap_costs": lambda n: 2 if n % 3 == 0 else 9},
            {"gap_open": 1, "gap_extend": 3},
        ],
        ids=["concave", "convex", "codons", "cheap opening"],
    )
    def test_any_gap_costs_equal_biopythons(self, mode, gaps):
        for seed in range(25):
            first, second, options = random_case(seed, 20)
            options = {k: v for k, v in options.items() if not k.startswith("gap")} | gaps
            found = transdist.align(first, second, mode=mode, **options)
            assert found.score == pytest.approx(biopython_score(first, second, mode, **options))
            assert found.score == pytest.approx(rescored(found, first, second, **options))

    @pytest.mark.parametrize("mode", MODES)
    def test_many_scores_equal_biopythons(self, mode):
        for seed in range(24):
            first, second, options = random_case(seed)
            chance = random.Random(seed)
            others = [second, *(dna(chance, chance.randint(1, 90), first) for _ in range(40))]
            expected = [biopython_score(first, other, mode, **options) for other in others]
            found = transdist.alignment_scores(first, others, mode=mode, **options)
            assert found == pytest.approx(expected)

    @pytest.mark.parametrize("mode", ["global", "local"])
    def test_a_band_gives_the_best_path_within_it(self, mode, either_space):
        for seed in range(80):
            first, second, options = random_case(seed, 45)
            found = transdist.align(first, second, mode=mode, band=seed % 5, **options)
            expected = gotoh(first, second, mode == "local", band=seed % 5, **options)
            assert found.score == pytest.approx(expected)
            assert found.score == pytest.approx(rescored(found, first, second, **options))

    @pytest.mark.parametrize("mode", MODES)
    def test_affine_and_cubic_recurrences_agree_in_a_band(self, mode, either_space):
        for seed in range(40):
            first, second, options = random_case(seed, 45)
            quick = transdist.align(first, second, mode=mode, band=seed % 4, **options)
            opening = options.pop("gap_open")
            extending = options.pop("gap_extend")
            costs = [opening, opening + extending]
            slow = transdist.align(
                first, second, mode=mode, band=seed % 4, gap_costs=costs, **options
            )
            assert quick.score == pytest.approx(slow.score)

    def test_each_local_alignment_is_the_best_that_avoids_the_earlier(self, either_space):
        for seed in range(40):
            first, second, options = random_case(seed, 40)
            barred = set()
            found = transdist.local_alignments(first, second, 5, **options)
            for each in found:
                expected = gotoh(first, second, is_local=True, barred=barred, **options)
                assert each.score == pytest.approx(expected)
                assert each.score == pytest.approx(rescored(each, first, second, **options))
                assert not barred & paired_places(each)
                barred |= paired_places(each)
            if len(found) != 5:
                assert gotoh(first, second, is_local=True, barred=barred, **options) == 0


def test_local_alignments_with_any_gaps_find_each_repeat():
    unit = dna(random.Random(1), 30)
    repeated = "T" * 20 + unit + "T" * 20 + unit + "T" * 20
    found = transdist.local_alignments(repeated, unit, 2, gap_costs="log")
    assert sorted(each.first_span for each in found) == [(20, 50), (70, 100)]


def test_edit_distance_equals_biopythons():
    unit_costs = PairwiseAligner(match_score=0, mismatch_score=-1, gap_score=-1)
    for seed in range(60):
        first, second, _ = random_case(seed, 25)
        assert transdist.edit_distance(first, second) == -unit_costs.score(first, second)
    assert transdist.edit_distance("kitten", "sitting") == 3
    assert transdist.edit_distance("", "ACG") == 3
    assert transdist.edit_distance("ACGU", "ACGT") == 0


@pytest.mark.parametrize(
    ("first", "second", "scores", "expected"),
    [
        ("AAAA", "CCCC", (10, -9, 10, 1), -26),  # the printed borders would give -17
        ("ATTACG", "ATATCG", (1, 0, 0, 0), 5),
        ("ATTACG", "ATATCG", (1, 0, 99, 99), 4),
        ("AAAA", "ATGAAA", (10, -9, 10, 10), 20),
        ("ATTACG", "ATATCG", (5, -4, 6, 2), 13),
    ],
)
def test_values_of_the_thesis(first, second, scores, expected):
    options = dict(zip(PLAIN, scores, strict=True))
    assert transdist.align(first, second, **options).score == expected


def test_a_local_alignment_is_the_global_one_of_its_stretches(genes):
    first = genes["Escherichia_coli"][:700]
    second = genes["Thermotoga_maritima"][300:]
    local = transdist.align(first, second, mode="local")
    stretches = first[slice(*local.first_span)], second[slice(*local.second_span)]
    assert transdist.align(*stretches).score == local.score
    assert local.score > transdist.align(first, second).score


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("match", [109, 110, 1000, 1_000_000, 999_999.123456])
def test_scores_beyond_16_and_32_bits_stay_exact(mode, match):
    chance = random.Random(2)
    first = dna(chance, 300)
    others = [first, mutated(chance, first, 0.1), dna(chance, 280), "A"]
    options = {"match": match, "mismatch": -match, "gap_open": match, "gap_extend": match / 2}
    expected = [biopython_score(first, other, mode, **options) for other in others]
    found = transdist.alignment_scores(first, others, mode=mode, **options)
    assert found == pytest.approx(expected, rel=1e-11, abs=1e-3)
    single = transdist.align(first, others[1], mode=mode, **options)
    assert single.score == pytest.approx(expected[1], rel=1e-11)


@pytest.mark.parametrize("lengths", [range(20, 84), range(13_080, 13_112)], ids=["8", "16"])
def test_local_scores_that_outgrow_their_bits_one_step_at_a_time(lengths):
    others = ["A" * length for length in lengths]
    found = transdist.alignment_scores(others[-1], others, mode="local")
    assert found == [5 * length for length in lengths]


def test_a_few_high_scores_among_low_ones_are_exact():
    chance = random.Random(7)
    first = dna(chance, 300)
    others = [dna(chance, 100) + first[: chance.choice([0, 40, 45, 50, 300])] for _ in range(70)]
    expected = [biopython_score(first, other, "local", **PLAIN) for other in others]
    assert transdist.alignment_scores(first, others, mode="local", **PLAIN) == expected


def test_two_genomes_align_in_little_memory():
    chance = random.Random(3)
    first = dna(chance, 16_500)
    second = mutated(chance, first[:9000] + first[9700:], 0.15)
    transdist.align("ACGT", "ACGT")
    tracemalloc.start()
    found = transdist.align(first, second, **PLAIN)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 25e6  # a table of one bit a cell would take 33 MB
    assert found.score == biopython_score(first, second, "global", **PLAIN)
    assert found.score == rescored(found, first, second, **PLAIN)


def test_spans_identity_and_cigar_leave_out_the_overhangs():
    found = transdist.align("TTTTTTGATTACAGGCATTAGC", "GATTACAGCATTCGCAAAA", mode="overlap")
    assert found.rows == ("TTTTTTGATTACAGGCATTAGC----", "------GATTACA-GCATTCGCAAAA")
    assert found.first_span == (6, 22)
    assert found.second_span == (0, 15)
    assert found.columns == 16
    assert found.gaps == 1
    assert found.identity == 14 / 16
    assert found.cigar == "7M1D8M4S"


def test_the_other_strand_is_placed_on_the_sequence_as_given():
    chance = random.Random(4)
    gene = dna(chance, 60)
    second = "N" * 7 + reverse_complement(gene[10:50]) + "N" * 20
    found = transdist.align(gene, second, mode="local", strand="-")
    assert found.first_span == (10, 50)
    assert found.second_span == (7, 47)
    assert found.cigar == "20S40M7S"


def test_rna_keeps_its_letters_and_pairs_with_dna():
    found = transdist.align("ACGUUGCA", "ACGTTGCA")
    assert found.rows == ("ACGUUGCA", "ACGTTGCA")
    assert found.score == 40
    assert found.identity == 1


def test_transitions_can_cost_less():
    options = {"match": 2, "transition": -1, "transversion": -3, "gap_open": 50}
    assert transdist.align("AACCGGTT", "AGCUGCTA", **options).score == 4 * 2 - 2 * 1 - 2 * 3


def test_a_narrow_band_gets_a_notice(genes):
    gene = genes["Escherichia_coli"][:300]
    with pytest.warns(transdist.Notice, match="edge of the band"):
        transdist.align(gene[:100] + gene[106:], gene[:200] + gene[206:], band=6)


@pytest.mark.parametrize(
    ("first", "options", "message"),
    [
        ("MKVLUEEQPLF", {}, "position 5 the letter U, which BLOSUM62 lacks; replace it, or give"),
        ("MKVLEEQPLF", {"scores": "NUC.4.4"}, "letter E, which NUC.4.4 lacks; use BLOSUM62"),
        ("ACGTNACGT", {"scores": "HOXD70"}, "letter N, which HOXD70 lacks; use NUC.4.4"),
        ("ACG!T", {}, "contains '!'"),
        ("", {}, "first is empty"),
        ("ACGT" * 800, {"gap_costs": "log"}, "use affine ones"),
        ("ACGT" * 100_000, {}, "use a narrow band, or search"),
        ("ACGT", {"scores": "BLOSUM63"}, "neither a file nor a known matrix; the names are"),
        ("ACGT", {"gap_open": -3}, "gap open is a cost"),
        ("ACGT", {"match": math.nan}, "match must be a number"),
        ("ACGT", {"scores": "PAM30", "match": 1}, "either scores or match"),
        ("ACGT", {"gap_costs": lambda n: -n}, "a gap of 1 would cost -1"),
        ("ACGT", {"gap_costs": "1,x"}, "such as 10,12,13"),
        ("ACGT", {"mode": "glocal"}, "mode must be one of"),
        ("MKVLEEQPLF", {"strand": "-"}, "no other strand"),
        ("MKVLEEQPLF", {"transition": -1}, "proteins have no transitions"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_way_out(first, options, message):
    with pytest.raises(transdist.TransdistError, match=message):
        transdist.align(first, first or "A", **options)


def test_a_protein_is_not_aligned_with_a_gene(genes):
    with pytest.raises(transdist.TransdistError, match="give only one kind"):
        transdist.align("MKVLEEQPLF", genes["Escherichia_coli"])
