import os
import stat
import sys
from pathlib import Path

import pytest

from tests.synthetic import family, fasta
from transdist import TransdistError
from transdist._core.files import write_files
from transdist.workflows.distances._measuring import Comparison

FILES = {
    "good.fa": fasta(family(0, 3)),
    "empty.fa": "",
    "one.fa": ">a\nACGTACGTAC\n",
    "words.fa": "Nothing to see here.\n",
    "protein.fa": ">p\nMKVLAAGIVGLPNVGKSTLF\n>q\nMKVLSSGIVGLPNVGKSTEF\n",
    "old.nwk": "(old);",
}


@pytest.fixture(autouse=True)
def files(cli):
    for name, text in FILES.items():
        Path(name).write_text(text)
    os.link("good.fa", "link.fa")


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("tree empty.fa -o old.nwk", 1, "empty.fa is empty"),
        ("tree one.fa -o new.nwk", 1, "one.fa: a is the only sequence"),
        ("script one.fa", 1, "one.fa: a is the only sequence"),
        ("matrix words.fa -o new.tsv", 1, "words.fa, line 1: this is not FASTA"),
        ("tree protein.fa -o old.nwk", 1, "protein.fa, line 1: p looks like a protein"),
        ("script protein.fa", 1, "looks like a protein"),
        ("tree missing.fa", 1, "cannot read missing.fa"),
        ("tree good.fa --outgroup zebra -o new.nwk", 1, "outgroup 'zebra' is not among"),
        ("script good.fa --source zebra", 1, "the names are s0, s1, s2"),
        ("tree good.fa -o nowhere/new.nwk", 1, "its folder does not exist"),
        ("tree good.fa -o new.nwk --matrix .", 1, "it is a folder"),
        ("tree good.fa -o good.fa/new.nwk", 1, f"cannot write {Path('good.fa/new.nwk')}"),
        (f"tree good.fa -o {'n' * 300}", 1, "cannot write"),
        ("batch good.fa --out-dir old.nwk", 1, "a file has that name"),
        ("tree good.fa -o link.fa", 2, "link.fa is also an input"),
        ("tree good.fa -o x --matrix ./x", 2, "two outputs"),
        ("tree", 2, "no input"),
        ("tree good.fa --example", 2, "not both"),
        ("tree good.fa --midpoint --outgroup s0", 2, "not both"),
        ("tree good.fa --method ml", 2, "--method"),
        ("tree good.fa --threads 0", 2, "--threads"),
        ("tree good.fa --transversions -1", 2, "transversions must be"),
        ("batch good.fa", 2, "--out-dir"),
        ("trea", 2, "No such command"),
    ],
)
def test_one_line_before_any_work_and_no_file_touched(cli, monkeypatch, command, code, message):
    monkeypatch.setattr(Comparison, "measure", lambda *_, **__: pytest.fail("work began"))
    result = cli(*command.split())
    assert result.code == code
    assert result.out == ""
    assert len(result.messages) == 1
    assert message in result.messages[0]
    expected = FILES | {"link.fa": FILES["good.fa"]}
    assert {path.name: path.read_text("utf-8") for path in Path().iterdir()} == expected


def test_a_traceback_needs_debug(cli, monkeypatch):
    monkeypatch.setattr(Comparison, "measure", lambda *_, **__: 1 / 0)
    plain = cli("tree", "good.fa")
    assert plain.code == 1
    assert len(plain.messages) == 1
    assert "unexpected ZeroDivisionError" in plain.messages[0]
    for command in ("--debug tree good.fa", "tree good.fa --debug"):
        assert cli(*command.split()).messages[0].startswith("Traceback")


def test_a_failure_while_writing_keeps_the_old_file_and_costs_no_other():
    def disk_fills_up():
        yield "half"
        raise OSError(28, "No space left on device")

    before = set(Path().iterdir())
    with pytest.raises(TransdistError, match=r"cannot write old\.nwk: No space left"):
        write_files({Path("old.nwk"): disk_fills_up(), Path("new.tsv"): ["whole"]})
    assert Path("old.nwk").read_text("utf-8") == "(old);"
    assert Path("new.tsv").read_text("utf-8") == "whole"
    assert set(Path().iterdir()) == before | {Path("new.tsv")}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows lacks Unix permissions")
def test_replacing_a_file_keeps_its_links_and_permissions(cli):
    Path("old.nwk").chmod(0o640)
    Path("latest.nwk").symlink_to("old.nwk")
    assert cli("tree", "good.fa", "-o", "latest.nwk").code == 0
    assert "s0" in Path("old.nwk").read_text("utf-8")
    assert stat.S_IMODE(Path("old.nwk").stat().st_mode) == 0o640


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no mkfifo")
def test_a_pipe_is_written_to_and_not_replaced(cli):
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert cli("tree", "good.fa", "-o", "pipe").code == 0
    assert os.read(reader, 1000).endswith(b";\n")
    os.close(reader)
