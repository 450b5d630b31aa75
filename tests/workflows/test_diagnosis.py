import csv
import json
import random
from dataclasses import replace
from itertools import combinations, permutations
from statistics import fmean

import pytest

import transdist
from tests.synthetic import AWKWARD_NAMES, dna, family, fasta
from transdist.io.reports._diagnosis import verdict_text

PARTS = ["min-length", "symmetry", "triangles", "distribution", "graphs", "scripts"]


@pytest.fixture(scope="module")
def few(genes):
    return dict(sorted(genes.items())[::10])


@pytest.fixture(scope="module")
def found(few):
    return transdist.diagnose(few)


def longer_first(sequences):
    return [sorted(pair, key=len, reverse=True) for pair in combinations(sequences.values(), 2)]


def test_the_sweep_holds_the_means_of_the_scripts(few, found):
    rows = {row["min_length"]: row for row in found.tables["min-length"]}
    for length in (found.effort_point, 7, 13):
        scripts = [transdist.script(*pair, min_length=length) for pair in longer_first(few)]
        distances = transdist.distances(few, min_length=length).condensed_form()
        assert rows[length]["bits"] == pytest.approx(fmean(s.bits for s in scripts), abs=0.05)
        assert rows[length]["arcs"] == pytest.approx(fmean(s.arcs for s in scripts), abs=0.5)
        assert rows[length]["distance"] == pytest.approx(distances.mean(), abs=1e-4)

    def effort(length):
        here = rows[length]
        below = rows[length - 1]
        return (below["arcs"] - here["arcs"]) / (here["bits"] - below["bits"])

    assert effort(found.effort_point) >= 200_000 > effort(found.effort_point + 1)
    assert rows[found.effort_point]["effort"] == round(effort(found.effort_point))


def test_symmetry_graphs_and_scripts_agree_with_the_other_functions(few, found):
    directed = transdist.distances(few, directed=True)
    assert len(found.tables["symmetry"]) == 10
    for row in found.tables["symmetry"]:
        assert row["first_to_second"] == round(directed[row["first"], row["second"]], 6)
        assert row["second_to_first"] == round(directed[row["second"], row["first"]], 6)
    bits = {
        graph: [transdist.script(*pair, graph=graph).bits for pair in longer_first(few)]
        for graph in ("full", "compact", "valid")
    }
    for row in found.tables["graphs"]:
        errors = [
            100 * (weight / best - 1)
            for weight, best in zip(bits[row["graph"]], bits["full"], strict=True)
        ]
        assert row["max_error_percent"] == round(max(errors), 2)
        assert row["pairs_with_error"] == sum(error > 0 for error in errors)
    assert [(row["source"], row["target"], row["bits"]) for row in found.tables["scripts"]] == [
        (a, b, transdist.script(few[a], few[b]).bits) for a, b in permutations(few, 2)
    ]


def test_a_chimera_breaks_the_triangle_and_strangers_are_saturated():
    chance = random.Random(1)
    left = dna(chance, 400)
    right = dna(chance, 400)
    sequences = {
        "left": left,
        "right": right,
        "chimera": left[:200] + right[200:],
        "x": dna(chance, 400),
    }
    with pytest.warns(transdist.Notice):
        found = transdist.diagnose(sequences)
    worst, *others = found.tables["triangles"]
    assert worst["first"] == "left"
    assert worst["second"] == "right"
    assert worst["through"] == "chimera"
    assert worst["excess"] > 2
    assert not any(row["excess"] for row in others)
    assert found.findings["triangles"].startswith("In 1 of 4 triangles (25.00%)")
    counts = [
        sum(row[key] for row in found.tables["distribution"]) for key in ("pairs", "saturated")
    ]
    assert counts == [6, 4]
    assert verdict_text(found) == "Look closely at: triangle inequality, distribution."
    assert found.shuffled == pytest.approx(5.41, abs=0.01)


def test_the_verdict_names_the_graphs_only_if_the_compact_one_is_well_off(found):
    def verdict(graph, error):
        rows = [{"graph": graph, "max_error_percent": error}]
        return verdict_text(replace(found, tables=found.tables | {"graphs": rows}))

    assert verdict("compact", 2.1) == "Look closely at: the three graphs."
    assert verdict("compact", 1.9) == verdict("valid", 9) == "No check raises a concern."


def test_a_large_set_is_sampled_by_its_seed_alone():
    sequences = family(2, 80, 150, 0.01)
    backwards = dict(reversed(sequences.items()))
    first, again = (transdist.diagnose(given, sample=8, seed=3) for given in (sequences, backwards))
    assert len(first.names) == 8
    assert first.total == 80
    assert first.names == again.names
    assert first.findings == again.findings
    assert transdist.diagnose(sequences, sample=8, seed=4).names != first.names
    assert len(transdist.diagnose(sequences).names) == 50


def test_a_graph_that_refuses_is_named_and_the_rest_is_done(monkeypatch):
    monkeypatch.setattr("transdist.scripts._cuts._MAX_POINTS", 100)
    found = transdist.diagnose(family(3, 3))
    assert [(row["graph"], row["max_error_percent"]) for row in found.tables["graphs"]] == [
        ("compact", None)
    ]
    assert "too long for the full graph" in found.findings["graphs"]


@pytest.mark.parametrize("sequences", [{"a": "GATTACAGG", "b": "GATTACAGG"}, family(4, 2)])
def test_two_sequences_are_enough(sequences, tmp_path):
    transdist.write_diagnosis(transdist.diagnose(sequences), tmp_path / "new", "svg")
    assert "A triangle needs three" in (tmp_path / "new/findings.txt").read_text("utf-8")
    assert len(list((tmp_path / "new").glob("*.svg"))) == 6


def test_the_command_writes_every_part_with_names_as_text(cli, tmp_path):
    (tmp_path / "in.fa").write_text(
        fasta(dict(zip(AWKWARD_NAMES[:4], family(5, 4).values(), strict=True)))
    )
    reading = "diagnose", "in.fa", "--names", "header", "--errors", "indels"
    result = cli(*reading, "--out-dir", "out", "--format", "svg")
    assert result.out == (tmp_path / "out/findings.txt").read_text("utf-8")
    assert result.out.startswith("All 4 sequences, with seed 1. ")
    assert {path.stem for path in tmp_path.glob("out/*.tsv")} == set(PARTS)
    assert ">$x$<" in (tmp_path / "out/scripts.svg").read_text("utf-8")
    with (tmp_path / "out/scripts.tsv").open() as table:
        assert "'=1+1" in {row["source"] for row in csv.DictReader(table, delimiter="\t")}
    assert list(json.loads(cli(*reading, "--json").out)["tables"]) == PARTS
    with pytest.raises(transdist.SettingsError, match="sample must be"):
        transdist.diagnose(family(5, 4), sample=1)
