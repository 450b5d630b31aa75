import csv
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import transdist
from transdist.cli._main import run

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def environment(tmp_path_factory):
    """Other processes run this clone, wherever they start, and leave the user's log alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(scope="session")
def genes():
    return {record.name: record.sequence for record in transdist.example()}


@pytest.fixture(scope="session")
def phyla():
    with (ROOT / "resources/example/phyla.tsv").open() as table:
        return {row["name"]: row["phylum"] for row in csv.DictReader(table, delimiter="\t")}


def only_on(platform, what):
    return pytest.mark.skipif(sys.platform != platform, reason=f"only {platform} has {what}")


class Result(NamedTuple):
    code: int
    out: str
    messages: list[str]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        code = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        # Whether this test is the one that compiles depends on the tests before it.
        return Result(code, out, [m for m in err.splitlines() if not m.startswith("Compiling")])

    return invoke


def copy_folder(source, target, *ignored):
    """Only the contents: copying metadata takes a call of Windows that Wine lacks."""
    ignore = shutil.ignore_patterns("__pycache__", *ignored)
    return shutil.copytree(source, target, ignore=ignore, copy_function=shutil.copyfile)
