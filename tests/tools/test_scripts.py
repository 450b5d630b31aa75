"""The benchmarks and the tools still import, since no other test runs most of them."""

import runpy
import sys
from importlib.util import find_spec
from unittest.mock import MagicMock

import pytest

from tests.conftest import ROOT

SCRIPTS = sorted([*ROOT.glob("benchmarks/*.py"), *ROOT.glob("tools/*.py")])
# The peers of the `benchmarks` extra, the fuzzer, and a module that Windows lacks.
OPTIONAL_MODULES = [
    "atheris", "edlib", "lightmotif", "MOODS", "MOODS.scan", "MOODS.tools", "parasail", "pyjaspar",
    "resource",
]  # fmt: skip
MISSING_MODULES = [name for name in OPTIONAL_MODULES if not find_spec(name.partition(".")[0])]


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_script_imports(script, monkeypatch):
    """A missing peer gets a stand-in, so that the script's imports of our code are still tried."""
    if script.name == "fuzz_readers.py" and "atheris" not in MISSING_MODULES:
        pytest.skip("the real fuzzer would instrument the code of the later tests")
    monkeypatch.syspath_prepend(script.parent)
    for name in MISSING_MODULES:
        stand_in = MagicMock()
        stand_in.instrument_imports().__exit__.return_value = False  # it must not hide an error
        monkeypatch.setitem(sys.modules, name, stand_in)
    runpy.run_path(str(script))
