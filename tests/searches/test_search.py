"""Seed and extend, on planted stretches and against the exact local alignment."""

import random

import pytest

import transdist
from tests.literal_alignment import biopython_score, paired_places, rescored
from tests.synthetic import dna, mutated, reverse_complement

pytestmark = pytest.mark.filterwarnings("ignore:No hit:transdist.Notice")
PLAIN = {"match": 5, "mismatch": -4, "gap_open": 16, "gap_extend": 4}


@pytest.mark.parametrize("extension", ["xdrop", "banded"])
def test_planted_copies_are_found_whole_on_both_strands(extension):
    for seed in range(8):
        chance = random.Random(seed)
        query = dna(chance, 400)
        copies = [mutated(chance, query, 0.1) for _ in range(2)]
        spacers = [dna(chance, 900) for _ in range(3)]
        subject = spacers[0] + copies[0] + spacers[1] + reverse_complement(copies[1]) + spacers[2]
        found = transdist.search(query, [subject], extension=extension, min_score=150, **PLAIN)
        assert sorted(hit.strand for hit in found) == ["+", "-"]
        for hit in found:
            on_strand = subject if hit.strand == "+" else reverse_complement(subject)
            assert hit.score == biopython_score(query, on_strand, "local", **PLAIN)
            assert hit.score == rescored(hit, query, subject, **PLAIN)


def test_each_extension_crosses_what_it_should():
    chance = random.Random(1)
    query = dna(chance, 600)
    subject = query[:200] + query[203:400] + "N" * 25 + query[400:]

    def pieces(**options):
        found = transdist.search(query, [subject], min_score=300, **options, **PLAIN)
        assert all(hit.score == rescored(hit, query, subject, **PLAIN) for hit in found)
        return sorted(hit.gaps for hit in found)

    assert pieces(extension="ungapped") == [0, 0, 0]
    assert pieces(extension="banded", band=8) == [0, 3]
    assert pieces(x_drop=60) == [0, 3]
    assert pieces() == [28]


def test_an_extension_outgrows_its_first_window():
    chance = random.Random(2)
    genome = dna(chance, 40_000)
    (hit,) = transdist.search(genome, [mutated(chance, genome, 0.05)], min_score=300)
    assert hit.first_span[0] < 20 < 39_980 < hit.first_span[1]


def test_hits_in_real_genes_are_nearly_all_optimal_and_never_overlap(genes):
    query, *others = genes.values()
    found = transdist.search(query, others)
    exact = transdist.alignment_scores(query, others, mode="local")
    by_subject = [[hit for hit in found if hit.second == f"seq{n}"] for n in range(1, 50)]
    assert sum(hits[0].score == best for hits, best in zip(by_subject, exact, strict=True)) >= 40
    for hits in by_subject:
        places = [paired_places(hit) for hit in hits if hit.strand == "+"]
        assert len(set().union(*places)) == sum(map(len, places))


def test_unrelated_sequences_give_next_to_nothing():
    chance = random.Random(3)
    with pytest.warns(transdist.Notice, match="No hit with a word of 11"):
        assert (
            len(transdist.search(dna(chance, 1500), [dna(chance, 1500) for _ in range(100)])) <= 1
        )


def test_proteins_are_searched_on_one_strand():
    chance = random.Random(4)
    domain, rest = (dna(chance, n, "ACDEFGHIKLMNPQRSTVWY") for n in (60, 200))
    (hit,) = transdist.search(domain, [rest[:120] + domain + rest[120:]])
    assert hit.second_span == (120, 180)
    assert hit.strand == "+"


def test_endless_repeats_are_refused():
    with pytest.raises(transdist.TransdistError, match="use longer words"):
        transdist.search("A" * 50_000, ["A" * 50_000])


def test_a_minimum_score_of_zero_is_not_taken_for_the_default():
    rng = random.Random(0)
    query, subject = (dna(rng, 600) for _ in range(2))
    at = {
        least: transdist.search(query, [subject], word=6, min_score=least) for least in (None, 0, 1)
    }
    assert len(at[0]) >= len(at[1]) > len(at[None])


def rich_in_a_and_t(seed):
    """Two sequences that share one gene, and otherwise only their composition."""
    chance = random.Random(seed)
    gene = dna(chance, 1200, "AAATTTCG")
    first, second = (
        dna(chance, 4000, "AT" * 8 + "CG") + copy + dna(chance, 3000, "AT" * 25 + "CG")
        for copy in (gene, mutated(chance, gene, 0.2))
    )
    return first, second


@pytest.mark.parametrize("seed", range(3))
def test_a_shared_composition_gives_no_hits_and_does_not_prolong_one(seed):
    first, second = rich_in_a_and_t(seed)
    with pytest.warns(transdist.Notice, match="Seeds of low complexity"):
        (hit,) = transdist.search(first, [second], **PLAIN)
    assert hit.first_span == pytest.approx((4000, 5200), abs=250)
    assert hit.score == rescored(hit, first, second, **PLAIN)


def test_masking_can_be_turned_off_and_spares_a_short_repeat():
    first, second = (letters[3500:6000] for letters in rich_in_a_and_t(0))
    assert len(transdist.search(first, [second], mask=False, extension="ungapped")) > 100
    flank = dna(random.Random(5), 500)
    assert transdist.search("AT" * 20, [flank + "AT" * 20 + flank])[0].score == 200


def test_too_many_seeds_are_cut_short_with_a_notice(monkeypatch):
    monkeypatch.setattr("transdist.searches._search.MAX_EXTENSIONS", 3)
    chance = random.Random(6)
    unit = dna(chance, 100)
    with pytest.warns(transdist.Notice, match="Only the best 3 seeds"):
        assert (
            len(transdist.search(unit, ["".join(dna(chance, 300) + unit for _ in range(5))])) == 3
        )


@pytest.mark.parametrize("scores", [PLAIN, {"match": 50.5, "mismatch": -40.25}])
def test_short_and_long_extensions_agree(genes, monkeypatch, scores):
    query, *others = list(genes.values())[:12]
    in_one_window = transdist.search(query, others, **scores)
    monkeypatch.setattr("transdist.searches._extension._extend_in_window", lambda *_: (-1, 0, 0, 0))
    beyond = transdist.search(query, others, **scores)
    assert [(hit.second, hit.score) for hit in beyond] == [
        (h.second, h.score) for h in in_one_window
    ]


def test_threads_change_nothing_and_progress_reaches_its_end(genes):
    query, *others = genes.values()
    steps = []
    found = transdist.search(query, others, threads=2, progress=lambda *step: steps.append(step))
    assert found == transdist.search(query, others, threads=1)
    assert len(steps) > 4
    assert steps == sorted(steps)
    assert steps[-1][1] == steps[-1][2]
