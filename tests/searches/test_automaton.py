"""The automata against the sizes in Comet's (1998) tables, and primers against a plain table."""

import random

import numpy as np
import pytest
from Bio.Data.IUPACData import ambiguous_dna_values

import transdist
from tests.literal_alignment import biopython_score, fewest_errors
from tests.synthetic import dna, mutated, reverse_complement
from transdist.searches._automaton import BEST_SO_FAR, ENDING_HERE, WHOLE, compile_query

pytestmark = pytest.mark.filterwarnings("ignore:Not found:transdist.Notice")


def profile_of(query, letters, match, mismatch):
    return np.array([[match if a == b else mismatch for b in query] for a in letters])


def fits(wanted, letter):
    return set(ambiguous_dna_values[letter]) <= set(ambiguous_dna_values[wanted])


@pytest.mark.parametrize(
    ("query", "sizes"),
    [
        ("AAAA", [(15, 4), (164, 14), (87, 11)]),
        ("ATTA", [(43, 5), (305, 12), (139, 9)]),
        ("ATGC", [(84, 6), (365, 10), (191, 8)]),
        ("ATCGA", [(199, 8), (1680, 13), (599, 12)]),
        ("ATCGAT", [(439, 9), (6162, 16), (1840, 13)]),
        ("ATCGATC", [(919, 10), (23116, 18), (5489, 16)]),
        ("ATCGATCG", [(1873, 12), (79205, 23), (15842, 18)]),  # the thesis prints a depth of 19
    ],
)
def test_states_and_depths_of_the_thesis(query, sizes):
    profile = profile_of(query, "ACGT", 10, -9)
    built = [compile_query(profile, 10, kind) for kind in (WHOLE, BEST_SO_FAR, ENDING_HERE)]
    assert [(len(each.scores), each.depth) for each in built] == sizes


@pytest.mark.parametrize(
    ("query", "states"),
    [
        ("BAAABF", 83),
        ("KIIKLHEN", 472),
        ("VKIIKLHEN", 1114),
        ("AASDTGSTYL", 2397),
        ("LVIVSVFDLAS", 4928),
        ("KNVIGARRASWR", 12033),
        ("RAANQDYVITRTN", 24331),
    ],
)
def test_states_of_the_search_with_errors(query, states):
    profile = profile_of(query, [*set(query), "any other"], 0, -1)
    assert len(compile_query(profile, 1, ENDING_HERE).scores) == states


def test_each_automaton_gives_the_score_of_its_alignment():
    options = {"match": 10, "mismatch": -9, "gap_open": 10, "gap_extend": 10}
    profile = profile_of("ATCGA", "ACGT", 10, -9)
    whole, best, ending = (compile_query(profile, 10, k) for k in (WHOLE, BEST_SO_FAR, ENDING_HERE))
    for seed in range(50):
        text = dna(random.Random(seed), 6 + seed)
        codes = np.array(["ACGT".index(letter) for letter in text], np.uint8)
        states = whole.run(codes)
        weights = whole.weights[np.append(0, states[:-1]), codes].sum()
        assert weights + whole.scores[states[-1]] == biopython_score(
            text, "ATCGA", "global", **options
        )
        within = biopython_score(text, "ATCGA", "semiglobal", **options)
        assert best.scores[best.run(codes)[-1]] == within
        assert ending.scores[ending.run(codes)].max() == within


def test_the_last_row_of_the_thesis():
    automaton = compile_query(profile_of("AAAA", "ATG", 0, -1), 1, ENDING_HERE)
    states = automaton.run(np.array([0, 1, 2, 0, 0, 0], np.uint8))
    assert (-automaton.scores[states]).tolist() == [3, 3, 3, 2, 2, 1]


@pytest.mark.parametrize("errors", range(4))
def test_the_best_site_has_the_fewest_errors_on_either_strand(errors):
    hits = 0
    for seed in range(6):
        chance = random.Random(seed)
        site = dna(chance, 14)
        primer = site[:3] + "N" + site[4:9] + ("Y" if site[9] in "CT" else "R") + site[10:]
        texts = {}
        for number in range(25):
            text = (
                dna(chance, number % 7 * 5, "ACGTN")
                + mutated(chance, site, 0.17)
                + dna(chance, number % 3 * 9)
            )
            texts[str(number)] = reverse_complement(text) if number % 2 else text
        found = {each.name: each for each in transdist.find_primer(primer, texts, errors=errors)}
        for name, text in texts.items():
            fewest = min(
                min(fewest_errors(primer, strand, fits))
                for strand in (text, reverse_complement(text))
            )
            assert (name in found) == (fewest <= errors)
            if each := found.get(name):
                hits += 1
                cut = text[each.start : each.end]
                assert each.rows[1].replace("-", "") == (
                    cut if each.strand == "+" else reverse_complement(cut)
                )
                wrong = sum("-" in pair or not fits(*pair) for pair in zip(*each.rows, strict=True))
                assert each.errors == wrong
                assert wrong == fewest
    assert hits


def test_every_site_is_listed_once_and_a_last_mismatch_is_no_gap():
    primer = "GATTACAGGCTTCA"
    text = primer + primer + "CCCCC" + reverse_complement(primer) + "CCCCC" + primer[:-1] + "GGGGG"
    found = transdist.find_primer(primer, [text], every=True)
    sites = [(each.start, each.end, each.strand, each.errors) for each in found]
    assert sites == [(0, 14, "+", 0), (14, 28, "+", 0), (33, 47, "-", 0), (52, 66, "+", 1)]


def test_a_degenerate_primer_as_it_is_printed_is_found_in_rna(genes):
    gene = genes["Escherichia_coli"]
    (found,) = transdist.find_primer("5'-GTGYCAGCMGCCGCGGTAA-3'", [gene.replace("T", "U")])
    assert found.start == gene.index("GTGCCAGCAGCCGCGGTAA")
    assert found.errors == 0


def test_a_peptide_is_found_in_proteins():
    (found,) = transdist.find_primer("KIIKLHEN", ["MSTVKIVKLHENGGF"], errors=1)
    assert found.start == 4
    assert found.end == 12
    assert found.errors == 1


@pytest.mark.parametrize(
    ("primer", "errors", "message"),
    [
        (dna(random.Random(1), 60), 15, "over 250,000 states; allow fewer, or use a search"),
        ("ACGT", 4, "would be found anywhere"),
        ("ACGTEACGT", 1, "'E', which is not a base"),
        ("ACGTACGT", -1, "errors must be a whole number"),
    ],
)
def test_refusals(primer, errors, message):
    with pytest.raises(transdist.TransdistError, match=message):
        transdist.find_primer(primer, ["ACGTACGT"], errors=errors)
