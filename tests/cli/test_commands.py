import csv
import io
import json
from pathlib import Path

import pytest

import transdist
from tests.synthetic import family, fasta, reverse_complement

SEQUENCES = family(0, 5)


@pytest.fixture(autouse=True)
def input_file(cli):
    Path("in.fasta").write_text(fasta(SEQUENCES))


def table(text, delimiter="\t"):
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--preset classic --midpoint", {"preset": "classic", "midpoint": True}),
        ("--method bme --outgroup s1 --threads 1", {"method": "bme", "outgroup": "s1"}),
        ("--graph valid --weight w1", {"graph": "valid", "weight": "w1"}),
        ("--coding main --min-length 9", {"coding": "main", "min_length": 9}),
        ("--direction both --relative weight", {"direction": "both", "relative": "weight"}),
        ("--transversions 0 --correction none", {"transversions": 0, "correction": "none"}),
    ],
)
def test_tree_prints_the_newick_of_the_api_and_nothing_else(cli, flags, options):
    expected = transdist.newick(transdist.tree(SEQUENCES, **options))
    assert cli("tree", "in.fasta", *flags.split()) == (0, expected, [])


def test_tree_writes_its_files(cli):
    result = cli("tree", "--example", "-o", "t.nwk", "--matrix", "m.tsv")
    assert result == (0, "", ["Wrote t.nwk, m.tsv"])
    assert Path("t.nwk").read_text("utf-8") == cli("tree", "--example", "-o", "-").out
    assert Path("m.tsv").read_text("utf-8") == cli("matrix", "--example").out


def test_notices_go_to_standard_error_unless_quiet(cli):
    Path("more.fasta").write_text(fasta({"r\x7f": reverse_complement(SEQUENCES["s0"])}))
    loud, quiet = (cli("tree", "in.fasta", "more.fasta", *flags) for flags in ([], ["--quiet"]))
    (notice,) = loud.messages
    assert notice.startswith("Notice: 1 record was reverse-complemented")
    assert notice.endswith(r": r\x7f.")
    assert quiet == (0, loud.out, [])


@pytest.mark.parametrize("directed", [False, True])
def test_the_matrix_holds_exactly_the_numbers_of_the_api(cli, directed):
    header, *rows = table(cli("matrix", "in.fasta", *["--directed"] * directed).out)
    assert header == ["", *SEQUENCES]
    assert [row[0] for row in rows] == list(SEQUENCES)
    expected = transdist.distances(SEQUENCES, directed=directed).data.tolist()
    assert [list(map(float, row[1:])) for row in rows] == expected


def test_names_stay_text_in_a_table(cli):
    names = ['a, "b"', "tab\there", "=1+1", "菌", "100%"]
    Path("in.fasta").write_bytes(fasta(dict(zip(names, SEQUENCES.values(), strict=True))).encode())
    result = cli("matrix", "in.fasta", "--names", "header", "-o", "m.csv")
    header, *rows = table(Path("m.csv").read_text("utf-8"), ",")
    assert header[1:] == [row[0] for row in rows] == [*names[:2], "'=1+1", *names[3:]]
    assert "formulas: =1+1" in result.messages[0]


def test_script_json_rebuilds_the_target(cli):
    script = json.loads(cli("script", "in.fasta", "--source", "s3", "--target", "s1", "--json").out)
    assert list(script) == ["source", "target", "bits", "nodes", "arcs", "operations"]
    assert script["source"] == "s3"
    assert script["target"] == "s1"
    built = ""
    for step in script["operations"]:
        assert step["target"] == len(built)
        if step["op"] == "insert":
            built += step["text"]
        else:
            built += SEQUENCES["s3"][step["source"] : step["source"] + step["length"]]
    assert built == SEQUENCES["s1"]
    assert sum(step["bits"] for step in script["operations"]) == script["bits"]


@pytest.mark.parametrize(
    ("flags", "pair"),
    [("", ["s0", "s1"]), ("--target s0", ["s1", "s0"]), ("--source s2", ["s2", "s0"])],
)
def test_script_takes_the_first_records_by_default(cli, flags, pair):
    script = json.loads(cli("script", "in.fasta", "--json", *flags.split()).out)
    assert [script["source"], script["target"]] == pair


def test_the_listing_counts_from_one(cli):
    Path("pair.fasta").write_text(">a\nGATTACACCTGATTGGCATCGG\n>b\nGATTACACCTGACCTTGGCATCGG\n")
    lines = cli("script", "pair.fasta").out.splitlines()
    assert lines[2].startswith("Weight    24 bits")
    assert [line.split() for line in lines[-3:]] == [
        ["copy", "1-12", "1-12", "12", "7", "GATTACACCTGA"],
        ["insert", "13-14", "2", "7", "CC"],
        ["copy", "15-24", "13-22", "10", "10", "TTGGCATCGG"],
    ]


def test_batch_goes_on_after_a_bad_file(cli):
    Path("sets").mkdir()
    Path("sets/bad.fasta").write_text("not sequences")
    Path("sets/IN.fa").write_text(fasta(family(1, 3)))
    result = cli("batch", "sets", "missing.fasta", "in.fasta", "--out-dir", "out/new", "--quiet")
    assert result.code == 1
    assert len(result.messages) == 3
    assert result.messages[-1].startswith("4 files: 2 succeeded, 2 failed")
    summary = table(Path("out/new/summary.tsv").read_text("utf-8"))
    assert [row[:4] for row in summary[1:]] == [
        [str(Path("sets/IN.fa")), "ok", "3", "IN.nwk"],
        [str(Path("sets/bad.fasta")), "failed", "", ""],
        ["missing.fasta", "failed", "", ""],
        ["in.fasta", "ok", "5", "in_2.nwk"],
    ]
    assert "is not FASTA" in summary[2][4]
    assert {path.name for path in Path("out/new").iterdir()} == {
        "IN.nwk",
        "in_2.nwk",
        "summary.tsv",
    }
    assert Path("out/new/in_2.nwk").read_text("utf-8") == cli("tree", "in.fasta").out


def test_batch_passes_its_options_on(cli):
    assert cli("batch", "in.fasta", "--out-dir", ".", "--matrices", "--preset", "classic").code == 0
    assert (
        Path("in.matrix.tsv").read_text("utf-8")
        == cli("matrix", "in.fasta", "--preset", "classic").out
    )


def test_an_interrupted_batch_still_says_which_tree_is_which(cli, monkeypatch):
    def interrupt_the_second(records, *_, **__):
        if len(records) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr("transdist.workflows._preprocess.require_two", interrupt_the_second)
    Path("next.fasta").write_text(fasta(family(1, 3)))
    assert cli("batch", "in.fasta", "next.fasta", "--out-dir", "out").code == 130
    summary = table(Path("out/summary.tsv").read_text("utf-8"))
    assert [row[:2] for row in summary[1:]] == [["in.fasta", "ok"], ["next.fasta", "not run"]]


def test_a_minimum_length_that_will_be_slow_gets_a_notice_first(cli):
    Path("long.fasta").write_text(fasta(family(0, 2, length=6000)))
    notice, error = cli("matrix", "long.fasta", "--min-length", "2").messages
    assert "Expect this to be very slow" in notice
    assert "over 1,000,000 segments" in error
