"""The shells of Windows pass `*`, `?` and `~` on as they were typed."""

from pathlib import Path

import pytest

from tests.synthetic import family, fasta

NAMES = "Müller.fasta", "run[1].fasta", "run[2].fasta", "with blank.fasta"


@pytest.fixture(autouse=True)
def files(cli):
    for name, entry in zip(NAMES, family(0, 4).items(), strict=True):
        Path(name).write_text(fasta(dict([entry])))


@pytest.mark.parametrize(
    ("patterns", "names"),
    [(["*.fasta"], NAMES), (["run[?].fasta", "M*"], [*NAMES[1:3], NAMES[0]])],
)
def test_a_pattern_stands_for_its_matches(cli, patterns, names):
    result = cli("matrix", *patterns)
    assert result.code == 0
    assert result.out == cli("matrix", *names).out


def test_a_pattern_may_fill_several_arguments(cli):
    Path("1.nwk").write_text("((a,b),c,d);")
    Path("2.nwk").write_text("((a,c),b,d);")
    assert "distance  2" in cli("compare-trees", "?.nwk").out


def test_the_value_of_an_option_is_no_pattern(cli):
    assert "the outgroup 'run*' is not" in cli("tree", "*.fasta", "--outgroup", "run*").messages[0]


def test_a_pattern_without_a_match_says_so(cli):
    assert cli("tree", "*.fa").messages[0].startswith("Error: no file matches *.fa;")


def test_the_home_folder(cli, monkeypatch, tmp_path):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert cli("tree", "~/*.fasta", "-o", "~/t.nwk").code == 0
    assert Path("t.nwk").read_text("utf-8") == cli("tree", *NAMES).out
