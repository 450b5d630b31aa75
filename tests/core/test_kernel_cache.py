"""Compiled kernels are reused for the same code, and never for other code."""

import ast
import os
import subprocess
import sys
import time
from importlib.util import resolve_name

import pytest

from tests.conftest import ROOT, copy_folder
from transdist._core.source import modules_used_by

# The smallest kernel there could be, which takes a helper from another file as the real ones do.
KERNEL = """
from ._core.jit import kernel
from ._trial_helper import cost

@kernel
def total(number):
    return cost(number) + 1
"""
HELPER = """
from ._core.jit import helper

@helper
def cost(number):
    return {} * number
"""
PROGRAM = """
import logging, os, pathlib, platformdirs
platformdirs.user_cache_path = lambda *_, **__: pathlib.Path("cache").absolute()
logging.basicConfig(format="%(message)s")
logging.getLogger("transdist").setLevel("INFO")
from transdist._trial import total
{}
print(total(10))
"""


@pytest.fixture
def run(tmp_path):
    """Runs the kernel in a copy of the package; returns its result and its standard error."""
    copy_folder(ROOT / "transdist", tmp_path / "transdist")
    (tmp_path / "transdist/_trial.py").write_text(KERNEL)
    (tmp_path / "transdist/_trial_helper.py").write_text(HELPER.format(2))

    def run(before="", **variables):
        env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        command = [sys.executable, "-B", "-c", PROGRAM.format(before)]
        done = subprocess.run(
            command, cwd=tmp_path, env=env | variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return int(done.stdout), done.stderr

    return run


def test_a_changed_helper_in_another_file_makes_its_kernels_compile_again(run, tmp_path):
    result, messages = run()
    assert result == 21
    assert messages.count("Compiling for this processor") == 1
    os.utime(helper := tmp_path / "transdist/_trial_helper.py")  # as installing it again does
    assert run() == (21, "")

    helper.write_text(HELPER.format(3))
    assert run() == (31, messages)
    assert run() == (31, "")
    assert not list((tmp_path / "transdist").rglob("*.nb[ic]"))


def test_a_constant_two_imports_away_makes_the_kernel_compile_again(run, tmp_path):
    helper = "from . import _trial_constant\n" + HELPER.format("_trial_constant.FACTOR")
    (tmp_path / "transdist/_trial_helper.py").write_text(helper)
    (tmp_path / "transdist/_trial_constant.py").write_text("FACTOR = 4")
    assert run()[0] == 41
    (tmp_path / "transdist/_trial_constant.py").write_text("FACTOR = 5")
    assert run()[0] == 51


def test_a_changed_help_text_compiles_nothing(run, tmp_path):
    run()
    for name in ("cli/commands/_tree.py", "workflows/_settings.py", "distance/_settings.py"):
        with (tmp_path / "transdist" / name).open("a") as source:
            source.write('"""Another help text."""\n')
    assert run() == (21, "")


def test_the_digest_follows_every_import_that_python_does():
    """The imports are found by a pattern, which Python's parser checks here."""
    for path in (ROOT / "transdist").rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        used = modules_used_by(module)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                assert not node.names[0].name.startswith("transdist"), module
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                assert not node.module.startswith("transdist"), module
            elif isinstance(node, ast.ImportFrom):
                origin = resolve_name(
                    "." * node.level + (node.module or ""), module.rpartition(".")[0]
                )
                for name in (origin, *(f"{origin}.{alias.name}" for alias in node.names)):
                    if (ROOT / f"{name.replace('.', '/')}.py").exists():
                        assert name in used, module


def test_code_that_changes_under_a_running_process_is_not_stored(run, tmp_path):
    assert run("open('transdist/_trial_helper.py', 'a').write('# upgraded')")[0] == 21
    assert not list(tmp_path.rglob("*.nb[ic]"))


def test_damaged_files_are_compiled_again_and_mended(run, tmp_path):
    run()
    for path in tmp_path.rglob("*.nb[ic]"):
        path.write_bytes(path.read_bytes()[:30])
    result, messages = run()
    assert result == 21
    assert messages.startswith("Compiling")
    assert run() == (21, "")


@pytest.mark.parametrize("filler", [b"\0", b"\xcc"])
def test_damaged_machine_code_in_a_file_that_still_loads_is_never_run(run, tmp_path, filler):
    run()
    [path] = tmp_path.rglob("*.nbc")
    stored = bytearray(path.read_bytes())
    start = 250  # past the headers of the pickle and of the object file, where the code begins
    stored[start : start + 200] = filler * 200
    path.write_bytes(stored)
    result, messages = run()
    assert result == 21
    assert messages.startswith("Compiling")
    assert run() == (21, "")


def test_the_file_of_another_kernel_is_not_taken(run, tmp_path):
    with (tmp_path / "transdist/_trial.py").open("a") as source:
        source.write("\n@kernel\ndef other(number):\n    return -number\n")
    run("from transdist._trial import other; other(1)")
    first, second = tmp_path.rglob("*.nbc")
    first_code = first.read_bytes()
    second_code = second.read_bytes()
    first.write_bytes(second_code)
    second.write_bytes(first_code)
    assert run()[0] == 21


def test_only_long_unused_versions_of_our_own_are_removed(run, tmp_path):
    days = {"kernels-" + "a" * 16: 45, "kernels-" + "b" * 16: 10, "notes": 400}
    for name, age in days.items():
        (folder := tmp_path / "cache" / name).mkdir(parents=True)
        (folder / "file").touch()
        os.utime(folder, (time.time() - age * 86_400,) * 2)
    run()
    assert [(tmp_path / "cache" / name / "file").exists() for name in days] == [False, True, True]


def test_other_users_of_numba_keep_their_own_cache(run, tmp_path):
    (tmp_path / "other.py").write_text("import numba\n@numba.njit(cache=True)\ndef f(): return 1")
    messages = run("import numba, other; other.f(); assert numba.config.CACHE_DIR == ''")[1]
    assert messages.count("Compiling") == 1
    assert [path.parent for path in tmp_path.rglob("other*.nbi")] == [tmp_path / "__pycache__"]


def test_without_a_writable_folder_it_runs_and_its_advice_works(run, tmp_path):
    (tmp_path / "cache").touch()  # permissions would not stop an administrator
    result, messages = run()
    assert result == 21
    assert messages.count("set NUMBA_CACHE_DIR to a writable folder") == 1
    assert "later runs reuse it" in run(NUMBA_CACHE_DIR="elsewhere")[1]
    assert run(NUMBA_CACHE_DIR="elsewhere") == (21, "")


def test_a_first_run_compiles_only_what_it_needs_and_a_second_nothing(tmp_path):
    command = [sys.executable, "-m", "transdist.cli", "matrix", "--example"]
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run(command, capture_output=True, text=True, env=env) for _ in range(2)
    )
    assert first.stderr.count("Compiling") == 1
    assert second.stderr == ""
    assert second.stdout == first.stdout
    compiled = {path.name.split(".")[0] for path in tmp_path.rglob("*.nbi")}
    assert "_sweep" in compiled
    assert not compiled & {"_points", "_suffix_array"}
