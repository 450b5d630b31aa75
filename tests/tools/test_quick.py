"""The choice of tests for `make quick` stays true as files are added and moved."""

from tests.conftest import ROOT, SLOW_FILES, is_quick_file

TESTS = ROOT / "tests"


def test_every_folder_of_tests_has_a_quick_file():
    files = list(TESTS.glob("*/test_*.py"))
    quick_folders = {path.parent for path in files if is_quick_file(path)}
    assert quick_folders == {path.parent for path in files}


def test_every_slow_file_exists():
    assert [pattern for pattern in SLOW_FILES if not any(TESTS.glob(pattern))] == []
