"""The endings that are typed in the dialogs for exporting."""

import gzip
from pathlib import Path

import pytest

TREE = "(('a 1':1,b:1):1,c:1,d:1);\n"


@pytest.fixture
def export(user):
    user.drop("t.nwk", TREE)
    return lambda name, kind=None: user.export(user.tree.exports.tree, name, kind)


def test_an_ending_of_another_format_is_refused(user, export):
    export("tree.qza")
    assert "stands for a QIIME 2 artifact" in user.answer()
    assert not Path("tree.qza").exists()


def test_any_ending_of_a_format_wins_over_the_chosen_one(export):
    assert gzip.decompress(export("tree.nexus.gz").read_bytes()).startswith(b"#NEXUS")


def test_the_chosen_format_wins_among_those_of_one_ending(export):
    assert export("tree.nwk", "RAxML").read_text() == TREE.replace("'a 1'", "a_1")
