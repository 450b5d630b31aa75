import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.genomes import BIRD, MAMMAL, genbank, with_genes
from tests.literal_orders import replayed

BRASSICA = ">turnip\n1 2 3 4 5\n>cabbage\n1 -5 4 -3 2\n"


@pytest.fixture
def files(cli):
    Path("brassica.txt").write_text(BRASSICA)
    Path("mito").mkdir()
    orders = {"Hen": BIRD, "Man": MAMMAL, "Owl": BIRD, "Rat": MAMMAL.replace("trnT ", "")}
    for name, order in orders.items():
        Path(f"mito/{name}.gb").write_text(with_genes(name, order))


pytestmark = pytest.mark.usefixtures("files")


def rows(text):
    return [line.split("\t") for line in text.splitlines()]


def texts_in(path):
    return [
        "".join(element.itertext()) for element in ElementTree.parse(path).findall(".//{*}text")
    ]


def test_list_writes_what_the_other_commands_read(cli):
    assert cli("gene-order", "list", "mito", "-o", "orders.txt").code == 0
    assert Path("orders.txt").read_text().startswith(f">Hen\n{BIRD} @\n>Man\n{MAMMAL} @\n")
    Path("numbers.txt").write_text(cli("gene-order", "list", "mito", "--numbers").out)
    assert ">Man\n1 -5 -6 2 3 -4 7 8 @\n" in Path("numbers.txt").read_text()
    for given in ("mito", "orders.txt", "numbers.txt"):
        for distance, expected in (("breakpoint", 3), ("inversion", 3), ("dcj", 2)):
            result = cli("matrix", given, "--distance", distance)
            assert list(map(float, rows(result.out)[1][1:])) == [0, expected, 0, expected]
            assert "Rat lacks" in result.messages[0]


def test_list_as_tables(cli):
    copies = rows(cli("gene-order", "list", "mito", "--table").out)
    assert dict(zip(copies[0], copies[-1], strict=True))["trnT"] == "0"
    places = rows(cli("gene-order", "list", "mito/Man.gb", "--positions").out)
    assert places[2] == ["Man", "1", "ND6", "-", "101", "190"]


@pytest.mark.parametrize(("flags", "steps"), [((), 1), (("--linear",), 1), (("--circular",), 0)])
def test_the_shape_of_an_unmarked_order(cli, flags, steps):
    Path("in.txt").write_text(">a\n1 2 3\n>b\n-3 -2 -1\n")
    assert float(rows(cli("matrix", "in.txt", "--distance", "dcj", *flags).out)[1][2]) == steps


def test_a_scenario_as_json_replays(cli):
    arguments = "gene-order", "scenario", "brassica.txt", "--source", "cabbage", "--json"
    found = json.loads(cli(*arguments).out)
    assert found["distance"] == 3
    assert found["source"] == [1, -5, 4, -3, 2]
    steps = [(step["start"], step["end"]) for step in found["steps"]]
    assert list(replayed(found["source"], steps)[-1]) == found["target"] == [1, 2, 3, 4, 5]


def test_a_scenario_as_text_and_figure(cli):
    arguments = "mito", "--target", "Hen", "--source", "Man", "--labels", "{organism}"
    lines = cli("gene-order", "scenario", *arguments, "--figure", "s.svg").out.splitlines()
    assert lines[:2] == [
        "3 inversions turn Man into Hen (8 shared genes).",
        "One transposition would move ND6 trnE past CYTB trnT trnP.",
    ]
    assert re.sub(r"[\[\]]", "", lines[3]) == f"0  {MAMMAL}"
    assert lines[-1] == f"3  {BIRD}"
    texts = texts_in("s.svg")
    assert {"Genus man", "after step 2", "Genus hen"} < set(texts)
    assert texts.count("CYTB") == 4


def test_clusters(cli):
    three = "mito/Hen.gb", "mito/Man.gb", "mito/Owl.gb"
    found = rows(cli("gene-order", "clusters", *three, "--method", "intervals", "--strong").out)
    assert found[0] == ["cluster", "parent", "kind", "size", "genes"]
    assert {"CYTB trnT trnP", "ND6 trnE"} < {row[-1] for row in found}
    Path("operons.txt").write_text("cob trnT\nCYTB trnT nad6\n")
    found = rows(
        cli("gene-order", "clusters", *three, "--method=hugo", "--operons=operons.txt").out
    )
    assert [(row[2], row[-1]) for row in found[1:]] == [("1", "CYTB trnT ND6"), ("2", "CYTB trnT")]


def test_a_cluster_is_lit_up_in_every_genome(cli):
    arguments = "gene-order", "clusters", "mito", "--method", "teams", "--delta", "1", "--linear"
    number = next(row[0] for row in rows(cli(*arguments).out) if row[-1] == "ND6 trnE")
    assert cli(*arguments, "--cluster", number, "--figure", "c.svg").code == 0
    assert Path("c.svg").read_text(encoding="utf-8").count("#e4e4e4") == 4 * 6 - 1
    assert "no cluster 9" in cli(*arguments, "--cluster", 9, "--figure", "c.svg").messages[-1]


def test_names_stay_text_in_every_kind_of_figure(cli):
    Path("in.txt").write_text(">$x$<b>\n<i> $a b c\n".replace("$a", "a&") + ">two\n<i> -b a& c\n")
    figures = [word for kind in ("svg", "pdf", "png") for word in ("--figure", f"f.{kind}")]
    assert cli("gene-order", "list", "in.txt", *figures).code == 0
    assert {"$x$<b>", "<i>", "a&"} < set(texts_in("f.svg"))
    assert Path("f.pdf").read_bytes().startswith(b"%PDF")


def test_a_tree_with_jackknife_support_goes_into_a_project(cli):
    made = cli("tree", "mito", "--distance=inversion", "--jackknife=20", "--project=p.transdist")
    assert re.search(r"\((Hen:0,Owl|Man:0,Rat):0\)\d+:", made.out)
    assert cli("convert-tree", "p.transdist").out == made.out
    assert cli("gene-order", "list", "p.transdist").out == cli("gene-order", "list", "mito").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gene-order list mito bare.gb --from annotation", "Bare has no annotated CDS"),
        ("matrix twice.txt --distance dcj", "twice.txt, line 3: odd has the gene 2 repeated"),
        ("matrix mito other.gb --distance dcj", "Other shares 1 gene with Hen, too few"),
        ("tree brassica.txt", "turnip is a gene order, and has no sequence"),
        ("script brassica.txt", "turnip is a gene order, and has no sequence"),
        ("gene-order list brassica.txt --from blocks", "turnip has no sequence"),
        ("gene-order scenario mito --source Eel", "Eel"),
        ("gene-order scenario mito/Hen.gb", "two"),
        ("tree mito --distance dcj --refine", "cannot be refined"),
        ("tree mito --jackknife 10", "--jackknife is for gene orders"),
        ("matrix mito --distance dcj --circular --linear", "not both"),
        (
            "gene-order list brassica.txt --figure f.svg --tree t.nwk",
            "only the tree or the genomes",
        ),
    ],
)
def test_errors(cli, arguments, message):
    Path("bare.gb").write_text(genbank("Bare", []))
    Path("other.gb").write_text(with_genes("Other", "COX1 lacZ lacY"))
    Path("twice.txt").write_text(">a\n1 2 3\n>odd\n1 2 -2 3\n")
    Path("t.nwk").write_text("(turnip,kale);")
    result = cli(*arguments.split())
    assert result.code > 0
    if "--figure" not in arguments:  # a figure that fails does not cost the text
        assert result.out == ""
    assert message in result.messages[-1]


def test_genes_stay_text_in_the_header_of_a_table(cli):
    Path("odd.txt").write_text(">a\n=sum() x \xe9 y\n>b\nx =sum() \xe9 y\n", encoding="utf-8")
    cli("gene-order", "list", "odd.txt", "--table", "-o", "copies.csv")
    header = Path("copies.csv").read_text(encoding="utf-8").splitlines()[0]
    assert header == "\N{BYTE ORDER MARK}genome,'=sum(),x,\xe9,y"
