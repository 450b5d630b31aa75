"""Support, figures and exports, through the commands."""

import json
from pathlib import Path

import pytest

import transdist
from tests.synthetic import fasta, supports, three_cherries

SEQUENCES = three_cherries(0)


@pytest.fixture(autouse=True)
def files(cli):
    Path("in.fa").write_text(fasta(SEQUENCES))
    Path("first.nwk").write_text("((a:1,b:1)70:1,c:1,(d:1,e:1)99:1);")
    Path("second.nwk").write_text("((a,c),b,(d,e));")


def test_the_bootstrap_and_its_files(cli):
    command = "tree in.fa --bootstrap 7 --seed 3 --replicates r.nwk --consensus c.nex"
    expected = transdist.bootstrap(SEQUENCES, 7, seed=3)
    assert cli(*command.split()).out == transdist.newick(expected.tree)
    assert Path("r.nwk").read_text("utf-8") == "".join(map(transdist.newick, expected.replicates))
    assert supports(transdist.read_tree("c.nex")) == supports(expected.consensus)


@pytest.mark.parametrize("file_format", ["tsv", "csv", "phylip", "phylip-strict", "nexus"])
def test_a_written_matrix_gives_the_same_tree(cli, file_format):
    cli("matrix", "in.fa", "--format", file_format, "-o", "m")
    assert cli("tree", "m") == cli("tree", "in.fa")


def test_figures_in_three_formats(cli):
    Path("groups.csv").write_text("name;clade\n" + "".join(f"{n};in {n[0]}\n" for n in SEQUENCES))
    command = "tree in.fa --groups groups.csv --figure t.svg --figure t.pdf --heatmap h.png"
    assert cli(*command.split()).messages == ["Wrote t.svg, t.pdf, h.png"]
    assert ">in x</text>" in Path("t.svg").read_text("utf-8")
    assert Path("t.pdf").read_bytes().startswith(b"%PDF")
    assert Path("h.png").read_bytes().startswith(b"\x89PNG")


def test_figures_of_a_matrix_and_a_script(cli):
    cli("matrix", "in.fa", "--directed", "--figure", "h.svg")
    cli("script", "in.fa", "--figure", "r.svg", "--dotplot", "d.svg")
    assert ">Distance</text>" in Path("h.svg").read_text("utf-8")
    assert "copied in order" in Path("r.svg").read_text("utf-8")
    assert "other match of 6 bases or more" in Path("d.svg").read_text("utf-8")


def test_stability(cli):
    report = json.loads(cli("stability", "in.fa", "--json", "--tree", "t.nwk").out)
    assert {"leaves": ["a1", "a2"], "survival": 100} in report["branches"]
    assert report["wandering"].keys() == SEQUENCES.keys()
    assert supports(transdist.read_tree("t.nwk"))[frozenset({"b1", "b2"})] == 100
    assert cli("stability", "in.fa").out.startswith("100 rounds, each without 2 random sequences")


def test_compare_trees(cli):
    listing = cli("compare-trees", "first.nwk", "second.nwk").out
    assert listing.startswith("Robinson-Foulds distance  2 (normalised 0.500)")
    assert "     70       2  a, b\n" in listing
    report = json.loads(cli("compare-trees", "first.nwk", "second.nwk", "--json").out)
    assert report["only_in_second"] == [{"leaves": ["a", "c"], "support": None}]


def test_short_names_are_mapped_back(cli):
    Path("names.tsv").write_text("short\tname\na\tFull name\n")
    result = cli("convert-tree", "second.nwk", "--rename", "names.tsv")
    assert result.out == "(('Full name',c),b,(d,e));\n"


def test_convert_tree(cli):
    rerooted = cli("convert-tree", "first.nwk", "--outgroup", "a").out
    assert rerooted == "(a:0.5,(b:1,(c:1,(d:1,e:1)99:1)70:1):0.5);\n"


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("tree in.fa --consensus c.nwk", 2, "need --bootstrap N"),
        ("tree in.fa -o t.pdf", 2, "use --figure t.pdf"),
        ("tree first.nwk", 1, "is a finished tree"),
        ("tree in.fa --figure t.jpg", 2, "end it in .svg, .pdf, .png or .tiff"),
        ("tree in.fa --figure t.svg --groups second.nwk", 1, "has none of the names"),
        ("compare-trees first.nwk in.fa", 1, "in.fa, line 1, column 1: a tree starts with ("),
        ("convert-tree second.nwk --midpoint", 1, "has no branch lengths"),
        ("convert-tree first.nwk -o first.nwk", 2, "is also an input"),
    ],
)
def test_errors(cli, command, code, message):
    result = cli(*command.split())
    assert result.code == code
    assert result.out == ""
    assert len(result.messages) == 1
    assert message in result.messages[0]
