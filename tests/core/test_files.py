"""Outputs on the drives, and beside the programs, that people have."""

import codecs
import os
import sys
import unicodedata
from pathlib import Path

import pytest

import transdist
from tests.conftest import only_on
from tests.synthetic import family, fasta
from transdist._core import files as _files
from transdist._core.files import check_outputs, write_files

SEQUENCES = family(0, 4)


@pytest.fixture(autouse=True)
def folder(cli, monkeypatch):
    Path("in.fa").write_text(fasta(SEQUENCES))
    monkeypatch.setattr(_files, "_PAUSES_SECONDS", (0, 0))


def hold(monkeypatch, name, refusals=10**9):
    """Refuse to replace a file, as Windows does while another program has it open."""
    replace = Path.replace
    left = iter(range(refusals))

    def refusing(path, target):
        if target.name == name and next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    Path(name).write_text("old")
    monkeypatch.setattr(Path, "replace", refusing)


def test_the_result_is_kept_beside_a_file_that_was_opened_during_the_run(cli, monkeypatch):
    tree = cli("tree", "in.fa").out
    matrix = cli("matrix", "in.fa", "--format", "csv").out
    hold(monkeypatch, "m.csv")
    Path("m-new.csv").write_text("from an earlier refusal")
    result = cli("tree", "in.fa", "--matrix", "m.csv", "--project", "p.transdist")
    assert result.code == 1
    assert result.out == tree
    assert "close it and try again" in result.messages[0]
    assert "m-new-2.csv" in result.messages[0]
    kept = [Path(name).read_text("utf-8") for name in ("m.csv", "m-new.csv", "m-new-2.csv")]
    assert kept == ["old", "from an earlier refusal", matrix]
    assert Path("p.transdist").exists()
    assert not list(Path().glob("*.part"))


def test_a_file_that_is_held_only_for_a_moment_is_written(monkeypatch):
    hold(monkeypatch, "t.nwk", refusals=2)
    write_files({Path("t.nwk"): ["new"]})
    assert Path("t.nwk").read_text("utf-8") == "new"


@only_on("win32", "files that a reader locks")
def test_files_that_windows_really_holds(cli):
    import _winapi

    Path("t.nwk").write_text("old")
    with open("t.nwk"), pytest.raises(transdist.TransdistError, match="close it and try again"):
        write_files({Path("t.nwk"): ["new"]})
    assert Path("t-new.nwk").read_text("utf-8") == "new"

    # Excel lets others read, but not write.
    handle = _winapi.CreateFile("t.nwk", _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0)
    result = cli("tree", "in.fa", "-o", "t.nwk")
    _winapi.CloseHandle(handle)
    assert "close it and try again" in result.messages[0]
    assert Path("t.nwk").read_text("utf-8") == "old"


@only_on("win32", "these rules for names")
def test_a_name_that_windows_refuses_is_refused_before_the_work(cli):
    assert "Windows allows none of" in cli("tree", "in.fa", "-o", "12:30.nwk").messages[0]


def test_a_drive_without_inode_numbers(cli, monkeypatch):
    stat = Path.stat

    def without_inode(path, **options):
        mode, _, *rest = stat(path, **options)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(Path, "stat", without_inode)
    assert [cli("tree", "in.fa", "-o", "t.nwk").code for _ in range(2)] == [0, 0]
    assert "is also an input" in cli("tree", "in.fa", "-o", Path.cwd() / "in.fa").messages[0]


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_two_outputs_that_differ_only_in_case(monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    with pytest.raises(transdist.SettingsError, match="two outputs"):
        check_outputs([Path("Tree.nwk"), Path("tree.nwk")], [])


@pytest.mark.parametrize(
    "command", ["matrix in.fa", "search in.fa", "find-primer {} in.fa", "z-score in.fa"]
)
def test_csv_with_accents_is_marked_for_excel_and_plain_csv_is_not(cli, command):
    words = command.format(SEQUENCES["s1"][:20]).split()
    assert cli(*words, "-o", "plain.csv").code == 0
    Path("in.fa").write_bytes(fasta(SEQUENCES).replace("s1", "Müller").encode())
    assert cli(*words, "-o", "out.csv").code == 0
    plain, accented = (Path(name).read_bytes() for name in ("plain.csv", "out.csv"))
    assert b"," in plain
    assert accented == codecs.BOM_UTF8 + plain.replace(b"s1", "Müller".encode())
    assert "\ufeff" not in cli(*words).out


def test_a_marked_matrix_reads_back():
    matrix = transdist.distances({"Müller": SEQUENCES["s0"], "b": SEQUENCES["s1"]})
    transdist.write_matrix(matrix, "m.csv")
    assert transdist.read_matrix("m.csv") == matrix


def test_order_and_names_do_not_depend_on_the_system(cli):
    (genes := Path("genes")).mkdir()
    as_on_a_mac = unicodedata.normalize("NFD", "Émile")
    for name, letters in zip(("b", as_on_a_mac, "a", "Z"), SEQUENCES.values(), strict=True):
        (genes / f"{name}.fa").write_text(f">x\n{letters}\n")
    expected = ["Z", "a", "b", "Émile"]
    assert [record.name for record in transdist.read(genes, per_file=True)] == expected
    assert cli("matrix", genes / "*.fa", "--per-file").out.split()[:4] == expected

    Path("groups.csv").write_bytes(f"Z,x\na,x\nb,y\n{as_on_a_mac},y\n".encode())
    drawn = cli("matrix", genes, "--per-file", "--groups", "groups.csv", "--figure", "m.svg")
    assert drawn.messages == ["Wrote m.svg"]
