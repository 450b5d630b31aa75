import random
from collections import Counter

import pytest
from scipy.stats import false_discovery_control

import transdist
from tests.literal_motifs import (
    CREB1,
    every_window,
    every_word,
    other_strand,
    random_background,
    random_matrix,
    tail,
    threshold_of,
    weights_of,
)
from tests.synthetic import dna
from transdist import Notice, Record, TransdistError
from transdist._core.context import RunContext
from transdist.motifs import _scanning
from transdist.motifs._settings import MotifSettings
from transdist.workflows.motifs._scanning import MotifScorer

pytestmark = pytest.mark.filterwarnings("ignore::transdist.Notice")
BEST = "CCTGGTGACGTC"


def some_sequences(chance):
    sizes = chance.choices([1, 3, 7, 12, 30, 150], k=chance.randint(1, 4))
    letters = chance.choice(["ACGT", "ACGT" * 8 + "NR", "AT"])
    return {f"s{n}": "".join(chance.choices(letters, k=size)) for n, size in enumerate(sizes)}


@pytest.mark.parametrize("seed", range(80))
def test_the_hits_are_those_of_a_plain_loop(seed, monkeypatch):
    chance = random.Random(seed)
    monkeypatch.setattr(_scanning, "_PIECE", chance.choice([16, 100, 1 << 17]))
    monkeypatch.setattr(_scanning, "_MOST_IN_PIECE", chance.choice([1, 1 << 17]))
    widths = chance.choices([1, 4, 5, 6, 10, 11, 16, 21], k=chance.choice([1, 3, 17, 35]))
    matrices = [random_matrix(chance, width, f"m{n}") for n, width in enumerate(widths)]
    sequences = some_sequences(chance)
    background = random_background(chance)
    sequences["planted"] = matrices[0].consensus + "N" + other_strand(matrices[-1].consensus)
    circular = chance.random() < 0.5
    windows = [
        (matrix.id, *window)
        for matrix in matrices
        for window in every_window(weights_of(matrix, background), sequences, circular)
    ]
    # A score that a window has, so that one is exactly at the threshold.
    scores = sorted(window[-1] for window in windows)
    least = scores[int(len(windows) * chance.choice([0, 0.8, 0.99]))]
    sites = transdist.scan(
        matrices, sequences, min_score=least, background=background, circular=circular
    )
    expected = {window[:5]: window[5] for window in windows if window[5] >= least - 1e-9}
    found = {(s.matrix, s.sequence, s.start, s.strand, s.site): s.score for s in sites}
    assert len(sites) == len(expected)
    assert found == pytest.approx(expected, abs=1e-9)
    places = [(list(sequences).index(site.sequence), site.start) for site in sites]
    assert places == sorted(places)


@pytest.mark.parametrize("seed", range(40))
def test_p_values_are_enumerated_and_q_values_are_scipys(seed):
    chance = random.Random(seed)
    matrices = [random_matrix(chance, chance.randint(2, 8), name) for name in "abc"]
    sequences = some_sequences(chance)
    background = random_background(chance)
    sequences["long"] = dna(chance, 200)
    circular = chance.random() < 0.5
    sites = transdist.scan(
        matrices, sequences, p_value=0.05, background=background, circular=circular
    )
    assert sites
    for matrix in matrices:
        weights = weights_of(matrix, background)
        words = every_word(weights, background)
        least = threshold_of(words, 0.05)
        if tail(words, least) > 0.1:
            least += 1e-6
        windows = list(every_window(weights, sequences, circular))
        chances = [
            min(tail(words, window[4]), 1) if window[4] >= least - 1e-9 else 1 for window in windows
        ]
        rates = false_discovery_control(list(map(float, chances)))
        expected = {
            window[:3]: (pytest.approx(p, rel=1e-9), pytest.approx(q, rel=1e-9))
            for window, p, q in zip(windows, chances, rates, strict=True)
            if window[4] >= least - 1e-9
        }
        mine = (site for site in sites if site.matrix == matrix.id)
        assert {(s.sequence, s.start, s.strand): (s.p_value, s.q_value) for s in mine} == expected


def test_a_record_says_whether_it_is_circular():
    bases = BEST[5:] + "A" * 30 + BEST[:5]
    records = [Record("line", bases), Record("ring", bases, "a plasmid [topology=circular]")]
    (site,) = transdist.scan(CREB1, records)
    assert site.sequence == "ring"
    assert site.start == 37
    assert site.end == 49
    assert site.site == BEST
    assert transdist.scan(CREB1, records, circular=False) == []


def test_rna_and_lower_case_are_scanned():
    (site,) = transdist.scan(CREB1, {"a": "aa" + BEST.lower().replace("t", "u") + "aa"})
    assert site.start == 2
    assert site.site == BEST


def test_the_background_is_counted_on_both_strands():
    with pytest.warns(Notice, match="0.375000,0.125000,0.125000,0.375000"):
        (site,) = transdist.scan(CREB1, {"a": BEST + "A" * 22}, background="input")
    weights = weights_of(CREB1, (0.375, 0.125, 0.125, 0.375))
    assert site.score == pytest.approx(next(every_window(weights, {"a": BEST}))[4])


def test_a_short_matrix_gives_no_hits_that_are_far_likelier_than_asked():
    with pytest.warns(Notice, match=r"so there is no hit of motif \(0\.0039\)"):
        assert transdist.scan(transdist.weight_matrix(["GATA"] * 9), {"a": "CGATAC"}) == []


def test_too_many_hits_are_streamed_or_refused(monkeypatch):
    records = [Record("a", dna(random.Random(0), 3000))]
    notices = []
    held = transdist.scan(CREB1, records, p_value=0.5)
    monkeypatch.setattr(_scanning, "MOST_HELD", 100)
    monkeypatch.setattr(_scanning, "_PIECE", 500)
    with pytest.raises(TransdistError, match=r"MA0018\.1 would give over 100 hits"):
        transdist.scan(CREB1, records, p_value=0.5)
    scoring = MotifScorer(
        [CREB1], MotifSettings(0.5), records, RunContext(notify=notices.append, threads=2)
    )
    streamed = list(scoring.sites(may_stream=True))
    assert "written as they are found" in notices[0]
    assert [site[:7] for site in streamed] == [site[:7] for site in held]
    for rough, exact in zip(streamed, held, strict=True):
        assert rough.p_value == pytest.approx(exact.p_value, rel=1e-9)
        assert exact.q_value * (1 - 1e-9) <= rough.q_value <= exact.q_value * 1.02


def test_any_number_of_threads_gives_the_same():
    sequences = {"a": dna(random.Random(0), 400_000)}
    sites = transdist.scan(CREB1, sequences, threads=1)
    assert Counter(site.strand for site in sites) == pytest.approx({"+": 40, "-": 40}, abs=20)
    assert transdist.scan(CREB1, sequences, threads=3) == sites


@pytest.mark.parametrize(
    ("sequences", "cause"),
    [({}, "no sequences"), ({"a": ""}, "no sequences"), ({"p": "MEEPQLLIFEEL" * 5}, "protein")],
)
def test_what_cannot_be_scanned(sequences, cause):
    with pytest.raises(TransdistError, match=cause):
        transdist.scan(CREB1, sequences)
