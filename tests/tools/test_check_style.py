"""Each rule of tools/check_style.py, with code that breaks it and code that keeps it."""

import pytest

from tools import check_style

# Words of the message, a failing example and a passing one.
EXAMPLES = [
    ("what it holds", "for own in lengths: pass", "for known in lengths: pass"),
    ("what it holds", "def f(own_name): pass", "def test_its_own_name(): pass"),
    ("one thing", "a, b = 1, 2", "a, b = pair"),
    ("one thing", "a, b = b, a + b", "a, b = b, a"),
    ("one claim", "assert (a, b) == (1, 2)", "assert shape == (1, 2)"),
    ("positional", "def f(a, b, c, d, e, f, g): pass", "def f(self, a, b, c, d, e, f, *, g): pass"),
    ("positional", "def f(a, b, c, d, e, f, /, g): pass", "@kernel\ndef f(a,b,c,d,e,f,g): pass"),
    ("truth value", "'+-'[a > b]", "lengths[lengths > 0]"),
    ("truth value", "pair[a in b]", "pair[a - b]"),
    ("truth value", "def f(): return pair[not a]", "@helper\ndef f(): return pair[not a]"),
]


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """A function that checks these texts as the modules of a package, and returns the faults."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "transdist").mkdir()

    def faults_in(*texts):
        for number, text in enumerate(texts):
            (tmp_path / "transdist" / f"module{number}.py").write_text(text)
        exit_code = check_style.main(["transdist"])
        faults = capsys.readouterr().out.splitlines()
        assert exit_code == (1 if faults else 0)
        return faults

    return faults_in


@pytest.mark.parametrize(("words", "failing", "passing"), EXAMPLES)
def test_a_rule_finds_the_fault_and_leaves_its_like(check, words, failing, passing):
    [fault] = check(failing)
    assert "module0.py:1: " in fault
    assert words in fault
    assert check(passing) == []


def test_a_kernel_may_have_no_starred_item(check):
    [fault] = check("@kernel\ndef f(a, b): return (*a, b)")
    assert "cannot allocate" in fault
    assert check("def f(a, b): return (*a, b)") == []


def test_two_classes_may_not_share_a_name(check):
    [fault] = check("class Layout: pass", "class Layout: pass")
    assert fault.endswith("module0.py:1 has a class Layout too")
    assert check("class Layout: pass", "class PageLayout: pass") == []
