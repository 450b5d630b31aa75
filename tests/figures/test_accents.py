"""Text is the same whether an accent is part of its letter or a separate character."""

import re
from pathlib import Path
from unicodedata import normalize

import pytest

import transdist

COMPOSED = "Rhône"
DECOMPOSED = "Rho\u0302ne"
FORMS = [(COMPOSED, DECOMPOSED), (DECOMPOSED, COMPOSED)]
TREE = "((a:1,b:1):1,(c:1,d:1):1,e:1);"


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def drawn(cli, *options, tree=TREE):
    result = cli("convert-tree", write("t.nwk", tree), *options, "--figure", "t.svg")
    assert result.code == 0, result.messages
    return Path("t.svg").read_text("utf-8")


def texts(svg):
    return re.findall(r">([^<>\n]+)</", svg)


def sites(first=COMPOSED, second=DECOMPOSED):
    return write("m.csv", f"name,site\na,{first}\nb,{second}\nc,Aare\nd,Aare\ne,Inn\n")


@pytest.mark.parametrize(("first", "second"), FORMS)
@pytest.mark.parametrize("option", ["--group-column", "--strip", "--clade-column"])
def test_both_forms_are_one_value_that_is_written_as_it_first_came(cli, option, first, second):
    svg = drawn(cli, "--metadata", sites(first, second), option, "site")
    assert [text for text in texts(svg) if text.startswith("Rh")] == [first]


def test_a_table_of_groups_gives_one_entry_too(cli):
    assert normalize("NFC", drawn(cli, "--groups", sites())).count(COMPOSED) == 1


def test_a_mapping_of_groups_gives_one_entry_too(tmp_path):
    tree = transdist.read_tree(write(tmp_path / "t.nwk", "(a:1,b:1,c:1);"))
    groups = {"a": COMPOSED, "b": DECOMPOSED, "c": "Inn"}
    transdist.draw_tree(tree, tmp_path / "t.svg", groups=groups)
    assert normalize("NFC", (tmp_path / "t.svg").read_text("utf-8")).count(COMPOSED) == 1


def test_a_label_keeps_the_form_of_its_cell(cli):
    svg = drawn(cli, "--metadata", sites(), "--group-column", "site", "--labels", "{name} {site}")
    assert {f"a {COMPOSED}", f"b {DECOMPOSED}"} <= set(texts(svg))


@pytest.mark.parametrize(("stored", "typed"), FORMS)
@pytest.mark.parametrize("option", ["--group-column", "--strip"])
def test_a_colour_finds_its_value(cli, option, stored, typed):
    options = "--metadata", sites(stored, stored), option, "site", "--colour", f"{typed}=#123456"
    assert "#123456" in drawn(cli, *options)


@pytest.mark.parametrize(("stored", "typed"), FORMS)
def test_a_column_is_found(cli, stored, typed):
    table = write("m.csv", f"name,{stored}\na,upper\nb,lower\n")
    assert "a upper" in texts(drawn(cli, "--metadata", table, "--labels", f"{{name}} {{{typed}}}"))


@pytest.mark.parametrize(("stored", "typed"), FORMS)
def test_a_leaf_is_found_by_a_table_a_pattern_and_an_outgroup(cli, stored, typed):
    table = write("m.csv", f"name,host\n{typed}1,trout\n")
    options = "--groups", table, "--highlight", f"{typed}*", "--outgroup", f"{typed}1"
    assert {f"{stored}1", "trout"} <= set(
        texts(drawn(cli, *options, tree=TREE.replace("a", f"{stored}1")))
    )


def test_a_repeated_row_may_have_the_other_form(cli):
    table = write("m.csv", f"name,site\na,{COMPOSED}\na,{DECOMPOSED}\n")
    assert COMPOSED in texts(drawn(cli, "--metadata", table, "--groups", table))


def test_a_sequence_is_found_by_the_other_form(cli):
    genes = write("g.fasta", f">x\nGATTACAGATTACA\n>y\nGATTACAGG\n>{DECOMPOSED}\nGATTACAGATCACA\n")
    assert DECOMPOSED in cli("align", genes, "--second", COMPOSED).out
