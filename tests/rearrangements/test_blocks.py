import random
import warnings

import pytest

import transdist
from tests.genomes import chloroplast, genbank
from tests.synthetic import dna, mutated, reverse_complement
from transdist import Notice, TransdistError


def told_and_found(genomes, function=transdist.gene_orders, **settings):
    with warnings.catch_warnings(record=True, action="always", category=Notice) as told:
        found = function(genomes, **settings)
    return " ".join(str(warning.message) for warning in told), found


def orders(genomes, **settings):
    return [str(record.chromosomes[0]) for record in told_and_found(genomes, **settings)[1]]


def inversions(genomes, **settings):
    found = told_and_found(genomes, transdist.distances, distance="inversion", **settings)[1]
    return found.data[0, 1:].tolist()


@pytest.mark.parametrize("rate", [0, 0.1])
def test_blocks_have_their_order_strand_and_place(rate):
    chance = random.Random(1)
    a, b, c, d = (dna(chance, length) for length in (3000, 2000, 900, 4000))
    other = a + c + dna(chance, 500) + reverse_complement(b) + d
    first, second = transdist.gene_orders([a + b + c + d, mutated(chance, other, rate)])
    assert str(first.chromosomes[0]) == "1 2 3 4"
    assert str(second.chromosomes[0]) == "1 3 -2 4"
    places = [end for span in second.chromosomes[0].spans for end in span]
    assert places == pytest.approx([0, 3000, 3000, 3900, 4400, 6400, 6400, 10400], abs=200)


def test_the_blocks_of_several_genomes_are_cut_at_each_ones_breakpoints():
    a, b, c, d = (dna(random.Random(seed), 1500) for seed in range(4))
    genomes = [a + b + c + d, a + reverse_complement(b + c) + d, a + b + d + c]
    assert orders(genomes) == ["1 2 3 4", "1 -3 -2 4", "1 2 4 3"]


def test_a_short_inversion_counts_only_if_asked():
    a, b, c = (dna(random.Random(length), length) for length in (12_000, 70, 12_001))
    genomes = [a + b + c, a + reverse_complement(b) + c]
    assert orders(genomes) == ["1", "1"]
    assert orders(genomes, block_length=40) == ["1 2 3", "1 -2 3"]


def test_unrelated_sequences_are_named():
    genomes = {name: dna(random.Random(name), 5000) for name in ("one", "other")}
    with pytest.raises(TransdistError, match="one shares no block of 100 bases with other"):
        transdist.gene_orders(genomes)


def test_two_nested_inversions_in_a_chloroplast():
    told, found = told_and_found([chloroplast(1), chloroplast(2, large="ACbD")])
    assert [str(record.chromosomes[0]) for record in found] == ["1 2 3 4 @", "1 3 -2 4 @"]
    assert "Left out one copy of the inverted repeat" in told
    assert "flipped" not in told


def test_a_chloroplast_is_the_same_from_any_origin_and_on_either_strand():
    other = chloroplast(2, large="AbCD")
    written = [other[shift:] + other[:shift] for shift in (0, 5000, 19_000, 26_000, 35_000)]
    genomes = [chloroplast(1), *written, *map(reverse_complement, written)]
    assert inversions(genomes) == [1] * 10


def test_a_flip_of_the_small_single_copy_region_is_told_and_can_be_undone():
    genomes = {
        "first": chloroplast(1),
        "isomer": chloroplast(2, is_flipped=True),
        "both": chloroplast(3, large="AbCD", is_flipped=True),
    }
    told, _ = told_and_found(genomes)
    assert "flipped in isomer, both, compared with first. For isomer, that is the only" in told
    assert inversions(genomes) == [1, 2]
    assert inversions(genomes, align_ssc=True) == [0, 1]


@pytest.mark.parametrize(
    "grown",
    [
        {"repeat": "RX", "small": "YZ"},
        {"repeat": "Rz", "small": "XY"},
        {"repeat": "DR", "large": "ABC"},
        {"repeat": "aR", "large": "BCD"},
        {"repeat": "DaRz", "large": "BC", "small": "XY"},
        {"repeat": "RzX", "small": "Y"},
    ],
    ids=lambda growth: growth["repeat"],
)
def test_the_growth_of_the_repeat_is_no_inversion(grown):
    unflipped = chloroplast(2, **grown)
    flipped = chloroplast(3, is_flipped=True, **grown)
    genomes = [chloroplast(1), chloroplast(4), unflipped, reverse_complement(unflipped), flipped]
    assert inversions(genomes, align_ssc=True) == [0, 0, 0, 0]
    assert inversions([unflipped, chloroplast(1), chloroplast(4)]) == [0, 0]


@pytest.mark.filterwarnings("ignore::transdist.Notice")
def test_the_genes_of_one_copy_of_the_repeat_are_left_out(tmp_path):
    places = {"psbA": 1, "rbcL": 9, "rrn16": 19, "ndhF": 23, "ycf1": 31}
    features = [("CDS", f"{n}001..{n}300", f'gene="{gene}"') for gene, n in places.items()]
    features.append(("CDS", "complement(35001..35300)", 'gene="rrn16"'))
    records = (
        genbank(name, features, chloroplast(name, is_flipped=name == "b"), "linear", "plastid")
        for name in "ab"
    )
    (tmp_path / "in.gb").write_text("".join(records))
    genomes = transdist.read(tmp_path / "in.gb")
    assert orders(genomes) == ["psbA rbcL rrn16 ndhF ycf1 @"] * 2
    assert orders(genomes, align_ssc=True)[1] == "psbA rbcL rrn16 -ycf1 -ndhF @"


def test_what_blocks_cannot_show_is_told():
    mitochondrion = dna(random.Random(2), 16_000)
    told, _ = told_and_found([mitochondrion] * 2, align_ssc=True)
    assert "Blocks miss the moves of tRNAs" in told
    assert "no flip is ignored" in told
    told, _ = told_and_found({"a": chloroplast(1), "pea": chloroplast(2)[:32_000]})
    assert "Found no inverted repeat in pea" in told
