import csv
from pathlib import Path
from typing import NamedTuple

import pytest

import transdist
from transdist.cli._main import run

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def genes():
    return {record.name: record.sequence for record in transdist.example()}


@pytest.fixture(scope="session")
def phyla():
    with (ROOT / "resources/example/phyla.tsv").open() as table:
        return {row["name"]: row["phylum"] for row in csv.DictReader(table, delimiter="\t")}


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
