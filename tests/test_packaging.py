"""The wheel, used from outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import transdist
from tests.conftest import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder into which the wheel is unpacked."""
    work = tmp_path_factory.mktemp("wheel")
    leftovers = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")
    shutil.copytree(ROOT, work / "source", ignore=leftovers)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", work]
    subprocess.run([*build, work / "source"], check=True, capture_output=True)
    (wheel,) = work.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(work / "site")
    return work / "site"


def files_in(folder):
    paths = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix() for path in paths if path.is_file()}


def test_the_wheel_holds_every_file_under_one_name(installed):
    moved = {f"{top}/{name}" for top in ("gui", "resources") for name in files_in(ROOT / top)}
    assert files_in(installed / "transdist") == files_in(ROOT / "transdist") | moved
    assert [path.name for path in installed.iterdir() if not path.suffix] == ["transdist"]


def test_it_runs_where_nothing_can_be_written(installed, tmp_path):
    # Permissions do not stop root, so a file takes the place of each folder that a cache needs.
    site = shutil.copytree(installed, tmp_path / "site")
    for package in list(site.rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path / "home"), "PYTHONPATH": str(site)}
    program = "from transdist.cli._main import main; main()"
    command = [sys.executable, "-c", program, "tree", "--example"]
    result = subprocess.run(command, capture_output=True, text=True, env=env, cwd=tmp_path)
    assert result.stdout == transdist.newick(transdist.tree(transdist.example()))
    assert "set NUMBA_CACHE_DIR" in result.stderr


def test_a_missing_system_library_is_named(monkeypatch):
    from tools import check_system

    monkeypatch.setattr(check_system, "LIBRARIES", {"libabsent.so.9": ("absent9", "absent")})
    assert "libabsent.so.9 is missing: apt install absent9" in next(check_system.problems())
