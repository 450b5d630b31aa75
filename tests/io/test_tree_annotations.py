"""Names and support values, wherever programs put them, through reading, rerooting and writing."""

import random
import re
from pathlib import Path

import dendropy
import pytest
from Bio import Phylo

import transdist
from tests.damage import clear_refusal, damaged
from tests.figures.test_tree_figures import texts_in
from transdist.io import _limits
from transdist.io.trees._files import parse_tree, tree_pieces

# What follows the clade (a,b), and the name and the support that it stands for.
ENDINGS = {
    "87:1": (None, 87),
    "87%:1": (None, 87),
    "95.2/100:1": (None, "95.2/100"),
    "/40:1": (None, "/40"),
    "95%/-:1": (None, "95/-"),
    "'95 (0.99)':1": (None, "95/0.99"),
    "'[95]':1": (None, 95),
    "[87]:1": (None, 87),
    ":1[87]": (None, 87),
    ":1[-0.08,0.25]": (None, "-0.08/0.25"),  # RAxML's internode certainty
    ":1:87": (None, 87),
    ":1::0.9": (None, "/0.9"),
    "Clade:1[87]": ("Clade", 87),  # iTOL
    "'100.0:f__A; g__B':1": ("f__A; g__B", 100.0),  # GTDB-Tk
    "63.0:g__B:1": ("g__B", 63.0),
    "'97%:Group one':1": ("Group one", 97),  # ARB
    "Node5/95/100:1": ("Node5", "95/100"),  # IQ-TREE
    "'0.9:x'/47.0:1": ("x/47.0", 0.9),
    "[&label=90]:1": (None, 90),  # FigTree
    '[&label="61/64",!name="One, two"]:1': ("One, two", "61/64"),
    '[&label="Clade"]:1[&bootstrap=70]': ("Clade", 70),
    '[&"Consensus support(%)"=88.0]:1': (None, 88.0),  # Geneious
    "[&prob=9.5e-01,prob_stddev=1e-02,prob(percent)='95']:1": (None, 0.95),  # MrBayes
    "[&location.prob=0.2,height_95%_HPD={1,2},posterior=0.7]:1": (None, 0.7),  # TreeAnnotator
    "0.909[&support=0.90909090]:1": (None, 0.909),  # SumTrees
    ":1[&&NHX:D=N:B=87]": (None, 87),
    "'[q1=0.6;q2=0.2;pp1=0.98;pp2=0.01]':1": (None, 0.98),  # ASTRAL
    "[&alrt=80.5,ufboot=96]:1": (None, "80.5/96"),
    "87[&gCF=41.5]:1": (None, "87/41.5"),
    "[&myscore=77]:1": (None, 77),
    '[&bootstrap="99:g__B"]:1': ("g__B", 99),
    '[&typed="99:g__B"]:1': ("g__B", 99),
    '[&"Node labels"=870]:1': (None, 870),
    '[&bootstrap="95,2"]:1': (None, 95.2),
    "'88.0:g__B|RED=0.9':1": ("g__B", 88.0),  # PhyloRank
    "HPV16/18:1": ("HPV16/18", None),
    "Node5/95:1": ("Node5", 95),
    "[&height=7]:1": (None, None),
    "1.2.3:1": ("1.2.3", None),
    "007:1": ("007", None),
    "A/Hanoi/2005:1": ("A/Hanoi/2005", None),
    "NA:1": (None, None),
}


def read(text):
    notices = []
    return parse_tree(text, "t", notices.append), notices


def tree_with(ending):
    return f"((a:1,b:1){ending},(c:1,d:1):1,e:1);"


def label_of(tree, *leaves):
    node = tree.find_clade(leaves)
    return tree.names[node], tree.supports[node]


@pytest.mark.parametrize("ending", ENDINGS)
def test_they_are_read_rerooted_and_written(ending, cli):
    tree = read(tree_with(ending))[0]
    assert label_of(tree, "a", "b") == ENDINGS[ending]
    assert tree.lengths[1] == 1
    Path("in.nwk").write_text(tree_with(ending))
    for name in ("t.nwk", "t.nex", "t.xml"):
        result = cli("convert-tree", "in.nwk", "--outgroup", "c", "-o", name)
        again = label_of(read(Path(name).read_text())[0], "a", "b")
        if (ending, name) == ("95%/-:1", "t.xml"):
            assert again == (None, 95)
            assert "holds only the numbers of these support values: 95/-" in result.messages[0]
        elif name == "t.xml" and str(ENDINGS[ending][1]).startswith("/"):
            assert again == (None, float(ENDINGS[ending][1][1:]))  # no branch has a first value
        else:
            assert again == ENDINGS[ending]


def test_other_programs_find_both_in_what_we_write(cli):
    Path("in.nwk").write_text("((a,b)One[95/100],(c,d)Two[/40],e);")
    for name, schema in (("t.nwk", "newick"), ("t.nex", "nexus")):
        cli("convert-tree", "in.nwk", "-o", name)
        theirs = dendropy.Tree.get(path=name, schema=schema).internal_nodes(exclude_seed_node=True)
        labels = [[node.label, *(note.value for note in node.annotations)] for node in theirs]
        assert [":".join(label) for label in labels] == ["95/100:One", "/40:Two"]
        assert Phylo.read(name, schema).count_terminals() == 5
    cli("convert-tree", "in.nwk", "-o", "t.xml", "--support-kind", "SH-aLRT/UFBoot")
    clades = Phylo.read("t.xml", "phyloxml").get_nonterminals()[1:]
    assert [
        (clade.name, [(support.type, support.value) for support in clade.confidences])
        for clade in clades
    ] == [
        ("One", [("SH-aLRT", 95), ("UFBoot", 100)]),
        ("Two", [("UFBoot", 40)]),
    ]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("((a,b)[&height=3,rate=1,posterior=1],c,d);", "annotations.*: height, rate\\."),
        ("((a,b)[&myscore=77],c,d);", "took the support values from myscore"),
        ("((a[a note],b),c,d);", r"1 comment inside the tree, such as \[a note\]"),
        ("((a:1[0],b:1[1]):1[2],c:1[3],d:1[4]);", "numbers in brackets"),
        ("((a:1{0},b:1{1}):1{2},c:1{3},d:1{4});", "edge numbers"),
        ("((a:NaN,b:1),c,d);", "left out 1 length"),
        ("((a one,b),c,d);", "as one name: a one"),
        ("((a,b),c,d);\nLikelihood -12.5", "line 2, column 1: ignored the text"),
        ("<phyloxml><clade><clade><name>a</name><width>2</width></clade><clade><name>b</name>"
         "</clade></clade></phyloxml>", "annotations.*<width>"),
    ],
)  # fmt: skip
def test_what_is_left_out_or_guessed_is_told(text, notice):
    (told,) = read(text)[1]
    assert re.search(notice, told)


def test_beside_numbered_clades_a_shorter_number_is_a_name_too():
    tree = read("((((a,b)2.3.4,c)2.3,d)95,e,f);")[0]
    assert tree.names[1:4] == (None, "2.3", "2.3.4")
    assert tree.supports[1:4] == (95, None, None)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("[Clostridium]_innocuum", "[Clostridium]_innocuum"),
        ("AB1_[Eubacterium]_x", "AB1_[Eubacterium]_x"),
        ("g__[Prevotella]", "g__[Prevotella]"),
        ("[Candida] glabrata", "[Candida] glabrata"),
        ('"Homo (ref), 1"', "Homo (ref), 1"),
        ("a[Comment]", "a"),
    ],
)
def test_names_of_leaves(written, name):
    assert list(read(f"({written}:1,b:1,c:1);")[0].node_of) == [name, "b", "c"]


def test_lengths_may_be_missing_and_the_figure_says_so(cli):
    Path("in.nwk").write_text("((a:,b:2)90,c:1,d);")
    assert cli("convert-tree", "in.nwk").out == "((a,b:2)90,c:1,d);\n"
    assert "3 of the branches" in cli("convert-tree", "in.nwk", "--figure", "t.svg").messages[0]


@pytest.mark.parametrize(
    "block",
    [
        "taxlabels 'Aa bb' [Cc]_d Ee; end; begin trees; tree t = (AA_BB,[Cc]_d,ee);",
        "end; begin trees; translate x 'Aa bb', y [Cc]_d, z Ee; tree t = (X,Y,EE);",
        "end; begin trees; translate 1 Aa bb, 2 [Cc]_d, 3 Ee; tree t = (1,2,3);",
    ],
)
def test_nexus_ignores_case_and_underscores(block):
    assert list(read(f"#NEXUS\nbegin taxa; {block} end;")[0].node_of) == ["Aa bb", "[Cc]_d", "Ee"]


def test_names_that_differ_only_so_stay_apart_but_nexus_gets_a_notice():
    tree, notices = read("(ab,AB,'a b',a_b);")
    text = "".join(tree_pieces([tree], None, "nexus", notices.append))
    assert read(text)[0] == tree
    assert "same name: ab, AB, a b, a_b" in notices[0]


def test_a_blank_matches_an_underscore_between_trees_and_in_an_outgroup(cli):
    Path("1.nwk").write_text("(('A a',b),c,(d,e));")
    Path("2.nwk").write_text("((A_a,b),c,(d,E));")
    result = cli("compare-trees", "1.nwk", "2.nwk")
    assert result.messages == ["Notice: Matched names that differ only by case: E with e."]
    assert "Leaves in both trees      5" in result.out
    assert cli("convert-tree", "1.nwk", "--outgroup", "A_a").out.startswith("('A a',")


def test_the_kind_of_support_is_kept_where_it_can_be(cli):
    Path("in.nex").write_text("#NEXUS\nbegin trees; tree t = ((a,b)[&posterior=0.9],c,d); end;")
    assert (
        'type="posterior probability"' in cli("convert-tree", "in.nex", "--format", "phyloxml").out
    )
    assert "Newick cannot say what" in cli("convert-tree", "in.nex").messages[0]


def test_rerooting_tells_of_a_value_that_it_cannot_keep_and_keeps_nested_names(cli):
    Path("in.nwk").write_text("((((a,b)Genus)Family,c)0.7,(d,e)0.9);")
    result = cli("convert-tree", "in.nwk", "--outgroup", "d")
    assert result.out == "(d,(e,(c,((a,b)Genus)Family)0.7));\n"
    assert "the other was 0.9" in result.messages[0]


@pytest.mark.parametrize(
    ("strong", "weak", "least"),
    [
        ("95.2/100", "12.5/31", 80),
        ("95.2/100", "99/79", 80),
        ("0.99/90", "0.7/95", 80),
        ("0.99/90", "0.7/95", 0.8),
        ("/90", "/40", 80),
        ("0.95", "0.5", 80),
        ("1000", "640", 80),
    ],
)
def test_the_threshold_holds_for_each_value_on_its_own_scale(strong, weak, least, cli):
    Path("in.nwk").write_text(f"((a:1,b:1){strong}:1,(c:1,d:1){weak}:1,e:1);")
    cli("convert-tree", "in.nwk", "--min-support", least, "--figure", "t.svg")
    assert {strong, weak} & set(texts_in(Path("t.svg"))) == {strong}
    assert cli("convert-tree", "in.nwk", "--condense", least).out.count("(") == 2


def test_both_are_drawn(cli):
    Path("in.nwk").write_text("((a:1,b:1)'0.9996:One':1,(c:1,d:1)'0.2:Two':1,e:1);")
    cli("convert-tree", "in.nwk", "--figure", "t.svg")
    assert {"One", "Two", "0.999"} <= set(texts_in(Path("t.svg")))
    cli("convert-tree", "in.nwk", "--figure", "t.svg", "--no-clade-names")
    assert "One" not in texts_in(Path("t.svg"))
    assert "names and all: Two" in cli("convert-tree", "in.nwk", "--condense", 50).messages[0]


def test_deeply_nested_names_stand_beside_their_branches(cli):
    Path("in.nwk").write_text("(((((a,b)N4,c)N3,d)'90:N2',e)N1,f,g);")
    cli("convert-tree", "in.nwk", "--figure", "t.svg")
    assert {"N1", "N2 90", "N3", "N4"} <= set(texts_in(Path("t.svg")))


@pytest.mark.parametrize("text", ["(" * 50, "<phyloxml>" + "<clade>" * 50])
def test_the_limit_on_nodes(text, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_NODES", 20)
    with pytest.raises(transdist.TransdistError, match="over 20 nodes"):
        read(text)


@pytest.mark.parametrize("file_format", [None, "nexus", "phyloxml"])
def test_a_damaged_tree_is_read_or_clearly_refused(file_format):
    chance = random.Random(1)
    for ending in ENDINGS:
        text = tree_with(ending)
        if file_format:
            text = "".join(tree_pieces([read(text)[0]], None, file_format, print))
        for _ in range(25):
            with clear_refusal("t"):
                tree = read(damaged(text, chance))[0]
                for written in ("newick", "phyloxml"):
                    again = read("".join(tree_pieces([tree], None, written, lambda _: None)))[0]
                    assert again.parents == tree.parents


def test_a_value_under_a_bound_is_low_support(cli):
    Path("in.nwk").write_text("((a,b)<50/0.9,(c,d)80/0.9,e);")
    assert cli("convert-tree", "in.nwk", "--min-support", 50, "--figure", "t.svg").code == 0
    assert [text for text in texts_in("t.svg") if "/0.9" in text] == ["80/0.9"]
