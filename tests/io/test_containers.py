"""Workbooks, QIIME 2 artifacts, and folders and archives with more than data in them."""

import io
import random
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

import transdist
from tests.damage import clear_refusal, damaged
from tests.figures.test_tree_figures import texts_in
from tests.synthetic import family, fasta
from transdist.io import _limits

GENES = dict(zip("abcd", family(0, 4).values(), strict=True))
TREE = "((a:1,b:1)90:1,c:1,d:1);\n"
SHEETS = {
    "Genes": [["name", "sequence"], *map(list, GENES.items())],
    "Distances": [[None, *"abc"], ["a", 0], ["b", 0.25, 0], ["c", 1, 0.5, 0]],
}
NOTES = [["Collected in 2020"], ["run", "reads"], ["first", 12], ["second", 7]]
HOSTS = [["name", "host"], ["a", "eel"], ["b", "eel"], ["c", "cod"], ["d", "cod"]]


def workbook(path, offset=0, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1 + offset):
            for column, value in enumerate(row, 1 + offset):
                sheet.cell(number, column, value)
    book.save(path)
    return path


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def artifact(path, kind, name, data):
    members = {
        "VERSION": "QIIME 2\narchive: 5\n",
        "metadata.yaml": f"uuid: 0a1b\ntype: {kind}\n",
        f"data/{name}": data,
        "provenance/citations.bib": "@article{x,\n title={y}\n}\n",
        "provenance/artifacts/9f/action/old.fasta": ">old\nACGTACGT\n",
    }
    Path(path).write_bytes(zipped({f"0a1b/{member}": text for member, text in members.items()}))
    return path


@pytest.mark.parametrize("offset", [0, 2])
def test_a_workbook_is_read_wherever_a_table_is(cli, offset):
    expected = cli("tree", written("in.fa", fasta(GENES))).out
    result = cli("tree", workbook("s.xlsx", offset, Notes=NOTES, Genes=SHEETS["Genes"]))
    assert result.out == expected
    assert "Notes" in result.messages[0]
    with pytest.warns(transdist.Notice, match="read Distances, and skipped Notes"):
        matrix = transdist.read_matrix(
            workbook("m.xlsx", offset, Notes=NOTES, Distances=SHEETS["Distances"])
        )
    assert matrix["a", "b"] == 0.25
    assert matrix["c", "b"] == 0.5
    workbook("g.xlsx", offset, Notes=NOTES, Hosts=HOSTS)
    for options in (["--groups", "g.xlsx"], ["--metadata", "g.xlsx", "--strip", "host"]):
        cli("convert-tree", written("t.nwk", TREE), *options, "--figure", "t.svg")
        assert {"eel", "cod"} <= set(texts_in(Path("t.svg")))


def written(name, content):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def test_numbers_in_a_workbook_match_names_that_are_numbers(cli):
    workbook("n.xlsx", New=[[101, "x"], [102.0, "y"]])
    result = cli("convert-tree", written("t.nwk", "(101,102,c);"), "--rename", "n.xlsx")
    assert result.out == "(x,y,c);\n"


@pytest.mark.parametrize("kind", SHEETS)
def test_several_sheets_that_could_be_meant_are_named(cli, kind):
    result = cli("tree", workbook("b.xlsx", One=SHEETS[kind], Notes=NOTES, Two=SHEETS[kind]))
    assert result.code == 1
    assert "2 sheets that could be meant (One, Two); save the right one" in result.messages[-1]


def test_a_hidden_sheet_is_not_meant(cli):
    book = load_workbook(workbook("b.xlsx", Old=SHEETS["Genes"][:3], New=SHEETS["Genes"]))
    book["Old"].sheet_state = "hidden"
    book.save("b.xlsx")
    with pytest.warns(transdist.Notice, match="hidden sheets, which were not read: Old"):
        assert len(transdist.read("b.xlsx")) == len(GENES)


def test_a_formula_without_its_result_is_told(cli):
    workbook("g.xlsx", Hosts=[*HOSTS[:-1], ["d", '=LOWER("COD")']])
    result = cli("convert-tree", written("t.nwk", TREE), "--groups", "g.xlsx")
    assert "formulas without results" in result.messages[0]


def test_the_limit_on_cells(cli, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_CELLS", 10)
    assert "over 10 cells" in cli("tree", workbook("b.xlsx", Genes=SHEETS["Genes"])).messages[0]


def test_artifacts_give_their_data(cli):
    expected = cli("tree", written("in.fa", fasta(GENES))).out
    genes = artifact("s.qza", "FeatureData[Sequence]", "dna-sequences.fasta", fasta(GENES))
    assert cli("tree", genes).out == expected
    tree = artifact("t.qza", "Phylogeny[Rooted]", "tree.nwk", TREE)
    assert cli("convert-tree", tree).out == TREE
    matrix = artifact("m.qza", "DistanceMatrix", "distance-matrix.tsv", "\ta\tb\na\t0\t2\nb\t2\t0")
    assert cli("tree", matrix).out == "(a:1,b:1);\n"
    rows = [f"{name}\td__Bacteria; p__{name < 'c'}; c__\t0.9" for name in GENES]
    table = "\n".join(["Feature ID\tTaxon\tConfidence", *rows])
    groups = artifact("x.qza", "FeatureData[Taxonomy]", "taxonomy.tsv", table)
    cli("convert-tree", tree, "--groups", groups, "--figure", "t.svg")
    assert {"True", "False"} <= set(texts_in(Path("t.svg")))


def test_another_artifact_is_refused_by_its_type(cli):
    table = artifact("f.qza", "FeatureTable[Frequency]", "feature-table.biom", b"\x89HDF\x00\x00")
    assert "(FeatureTable[Frequency]), holds no sequences" in cli("tree", table).messages[0]


NOT_DATA = {
    "citations.bib": "@article{x,\n title={y}\n}\n",
    "sizes.log": "12 340\nfinished in time\n",
    "report.docx": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "old.zip": b"PK\x03\x04 cut short",
    "broken.xlsx": zipped({"[Content_Types].xml": "", "xl/workbook.xml": "<"}),
    "empty.fasta": "",
    "failed.fasta": "<!DOCTYPE html><html>Not found</html>",
    "picture.fa": b"\x89PNG\x00\x00\x02",
    "notes.seq": "Sent on Monday.",
    "bad.accnos": "U68591\nU68603\nA12\n",
    "old.nwk": TREE,
    "traits.nex": "#NEXUS\nbegin data; format datatype=standard; matrix\na 010\nb 011\n;end;",
    "counts.csv": "name,reads\na,1\nb,2\n",
    "primers.tsv": "27F\tAGAGTTTGATCMTGGCTCAG\n1492R\tTACGGYTACCTTGTTACGACTT\n",
    "old.transdist": zipped({"project.json": "{}"}),
}


@pytest.mark.parametrize("name", NOT_DATA)
def test_what_is_not_data_is_skipped_with_a_notice(cli, name):
    members = {"genes.txt": fasta(GENES), name: NOT_DATA[name]}
    for member, content in members.items():
        written(f"folder/{member}", content)
    for source in ("folder", written("all.zip", zipped(members))):
        with pytest.warns(transdist.Notice, match=f"skipped.*{name}"):
            assert [record.name for record in transdist.read(source)] == list(GENES)


def test_damaged_sequences_are_not_skipped(cli):
    members = {"genes.fa": fasta(GENES), "more.fa.gz": b"\x1f\x8b cut short"}
    assert (
        "more.fa.gz is a gzip archive"
        in cli("tree", written("a.zip", zipped(members))).messages[-1]
    )


def test_an_archive_gives_its_only_tree(cli):
    members = {"run.treefile": TREE, "run.log": "Done.", "run.ini": "[run]\nseed=1"}
    assert cli("convert-tree", written("a.zip", zipped(members))).out == TREE
    result = cli("convert-tree", written("a.zip", zipped(members | {"run.contree": TREE})))
    assert "2 files that could be meant (run.contree, run.treefile)" in result.messages[0]


@pytest.mark.filterwarnings("ignore::transdist.Notice")
@pytest.mark.parametrize("kind", ["xlsx", "qza"])
def test_a_damaged_one_is_read_or_clearly_refused(cli, kind):
    chance = random.Random(kind)
    path = Path(f"in.{kind}")
    workbook(path, Genes=SHEETS["Genes"]) if kind == "xlsx" else artifact(
        path, "T", "a", fasta(GENES)
    )
    whole = path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for _ in range(150):
        name = chance.choice(list(members))
        place = chance.randrange(len(whole))
        inside = zipped(members | {name: damaged(members[name], chance)})
        path.write_bytes(
            chance.choice([inside, inside, whole[:place] + b"\xff" + whole[place + 1 :]])
        )
        with clear_refusal(path.name):
            assert transdist.read(path)
