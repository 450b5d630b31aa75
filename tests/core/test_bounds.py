"""What `make test-bounds` can find, and what it cannot."""

import json
import os
import subprocess
import sys

import pytest

from tests.conftest import ROOT, copy_folder

KERNELS = """
from ._core.jit import float_kernel, helper, kernel, unsigned
from ._core.lanes import last_lane, load

@helper
def item_of(numbers, index):
    return numbers[unsigned(index)]

@kernel
def read(numbers, index):
    return numbers[index]

@float_kernel
def write(numbers, index):
    numbers[index] = 1

@kernel
def read_in_helper(numbers, index):
    return item_of(numbers, index)

@kernel
def read_vector(numbers, index):
    return last_lane(load(numbers, (index,)))
"""
PROGRAM = """
import json
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from transdist import _trial

numbers = np.zeros(64, np.int32)[:16]  # a view, so that going past its end harms nothing
calls = {
    "read": (_trial.read, 16),
    "write": (_trial.write, 16),
    "read in a helper": (_trial.read_in_helper, 16),
    "read of the last item": (_trial.read, 15),
    "read at -1": (_trial.read, -1),
    "vector load": (_trial.read_vector, 16),
}
errors = {}
with ThreadPoolExecutor(1) as thread:
    for title, (function, index) in calls.items():
        error = thread.submit(function, numbers, index).exception()
        errors[title] = type(error).__name__ if error else None
print(json.dumps(errors))
"""


@pytest.fixture(scope="module")
def errors_of_run(tmp_path_factory):
    """What each call raises, in a usual run and then in a checked one with the same cache."""
    folder = tmp_path_factory.mktemp("bounds")
    copy_folder(ROOT / "transdist", folder / "transdist")
    (folder / "transdist/_trial.py").write_text(KERNELS)
    errors = {}
    for run, setting in (("usual", "0"), ("checked", "1")):
        env = os.environ | {"NUMBA_BOUNDSCHECK": setting, "NUMBA_CACHE_DIR": str(folder / "cache")}
        command = [sys.executable, "-B", "-c", PROGRAM]
        process = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
        assert process.returncode == 0, process.stderr
        errors[run] = json.loads(process.stdout)
    return errors


def test_only_the_checked_run_finds_an_index_past_the_end(errors_of_run):
    for call in ("read", "write", "read in a helper"):
        assert errors_of_run["usual"][call] is None, call
        assert errors_of_run["checked"][call] == "IndexError", call
    assert errors_of_run["checked"]["read of the last item"] is None


def test_vector_loads_and_small_negative_indices_stay_unchecked(errors_of_run):
    """CONTRIBUTING.md and the Makefile warn of this, so mend them if it ever fails."""
    assert errors_of_run["checked"]["vector load"] is None
    assert errors_of_run["checked"]["read at -1"] is None
