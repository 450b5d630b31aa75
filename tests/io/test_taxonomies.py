"""Groups from classifiers' tables and from iTOL's files."""

import random
from pathlib import Path

import pytest

from tests.damage import clear_refusal, damaged
from tests.figures.test_tree_figures import texts_in
from tests.synthetic import family
from transdist import Record, TransdistError
from transdist.io._groups import groups_in
from transdist.io._keys import keys_of
from transdist.io._leaf_tables import read_leaf_table
from transdist.io._metadata import metadata_in
from transdist.io.trees._files import parse_tree

GENES = dict(zip("abcd", family(0, 4).values(), strict=True))
KEYS = keys_of(GENES, [Record(*gene) for gene in GENES.items()])
NEWICK = "((a:1,b:1)Left:1,(c:1,d:1):1);"
TREE = parse_tree(NEWICK, "t", pytest.fail)
GROUPS = {"a": "One", "b": "One", "c": "Two", "d": "Two"}


def rows(form):
    return "".join(
        form.format(name=name, group=group, bases=GENES[name], n=n, colour=f"#00ff0{n // 2}") + "\n"
        for n, (name, group) in enumerate(GROUPS.items())
    )


STRIP = "DATASET_COLORSTRIP\n#SEPARATOR COMMA\nSEPARATOR {}\nDATASET_LABEL{}host\n"
FILES = {
    "mothur's consensus": "OTU\tSize\tTaxonomy\n"
    + rows('{name}\t1{n}\tBacteria(100);"{group}"(9{n});"{group}"_unclassified(80);'),
    "mothur's reads": rows("{name}\tBacteria(92);{group}(40);G{n}(40);"),
    "QIIME 2": "Feature ID\tTaxon\tConfidence\n#q2:types\tcategorical\tnumeric\n"
    + rows("{name}\tk__Bacteria; p__{group}; c__\t0.9"),
    "SILVA for QIIME": rows("{name}\tD_0__Bacteria;D_1__{group}"),
    "GTDB-Tk": "user_genome\tclassification\tani\n" + rows("{name}\td__B;p__{group};s__\tN/A"),
    "SINTAX": rows("{name}\td:Bacteria(1.00),p:{group}(0.9{n})\t+"),
    "DADA2": '"","Kingdom","Phylum","Genus"\n' + rows('"{bases}","Bacteria","{group}",NA'),
    "strip": STRIP.format("TAB", "\t") + "DATA\n#a comment\n" + rows("{name}\t{colour}\t{group}"),
    "strip with a legend": STRIP.format("SPACE", " ")
    + "LEGEND_COLORS rgba(0,255,0,0.5) #00FF01\nLEGEND_LABELS One Two\nDATA\n"
    + rows("{name} {colour}"),
    "strip of clades": STRIP.format("COMMA", ",")
    + "DATA\nLeft,#0f0,One\na|d,#00ff01,Two\n",
    "ranges": "TREE_COLORS\nSEPARATOR COMMA\nDATA\na|b,range,#00ff00,One\nc,label,#123456,bold\n"
    "c|d,range,#00ff01,Two\n",
}  # fmt: skip


def read(text, path, tree=TREE):
    notices = []
    path.write_text(text, encoding="utf-8")
    return read_leaf_table(path, KEYS, notices.append, tree), notices


@pytest.mark.parametrize("kind", FILES)
def test_groups(kind, tmp_path):
    table = read(FILES[kind], tmp_path / "g")[0]
    assert groups_in(table, KEYS, lambda _: None).of_name == GROUPS
    if kind.startswith(("strip", "ranges")):
        assert table.colours == {"One": "#00ff00", "Two": "#00ff01"}


def test_any_rank_can_be_chosen(cli):
    Path("t.nwk").write_text(NEWICK)
    Path("g.tsv").write_text(FILES["mothur's reads"])
    result = cli("convert-tree", "t.nwk", "--groups", "g.tsv")
    assert "from the phylum, the first rank that differs" in result.messages[0]
    cli(
        "convert-tree", "t.nwk", "--groups", "g.tsv", "--group-column", "class", "--figure", "t.svg"
    )
    assert {"G0", "G3"} <= set(texts_in(Path("t.svg")))


def test_itols_colours_reach_the_figure_and_its_labels_rename(cli):
    Path("t.nwk").write_text(NEWICK)
    Path("g.txt").write_text(FILES["strip of clades"])
    for options in (["--groups", "g.txt"], ["--metadata", "g.txt", "--strip", "host"]):
        cli("convert-tree", "t.nwk", *options, "--figure", "t.svg")
        assert "#00ff01" in Path("t.svg").read_text("utf-8")
    Path("n.txt").write_text("LABELS\nSEPARATOR COMMA\nDATA\na,New name\nc|d,Right\n")
    result = cli("convert-tree", "t.nwk", "--rename", "n.txt")
    assert result.out.startswith("(('New name':1,b:1)")
    assert "left out the rows about clades: c|d" in result.messages[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DATASET_BINARY\nSEPARATOR TAB\nDATA\na\t1", "of the kind DATASET_BINARY"),
        (STRIP.format("TAB", "\t") + "DATA\na #ff0000", "line 6: .* check SEPARATOR"),
        (STRIP.format("TAB", "\t") + "DATA\n", "no rows under a line DATA"),
    ],
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(TransdistError, match=message):
        read(text, tmp_path / "g")


@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_file_is_read_or_clearly_refused(kind, tmp_path):
    chance = random.Random(kind)
    for number in range(150):
        with clear_refusal("groups.txt"):
            text = damaged(FILES[kind], chance)
            tree = TREE if number % 2 else None
            table = read(text, tmp_path / "groups.txt", tree)[0]
            assert groups_in(table, KEYS, lambda _: None).of_name.keys() <= KEYS.keys()
            assert all(
                column.keys() <= KEYS.keys() for column in metadata_in(table, KEYS, print).values()
            )
