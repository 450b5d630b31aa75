"""Every public name is documented in full, and its examples run as a user would type them."""

import dataclasses
import doctest
import inspect
import re

import pytest

import transdist
from transdist._core.context import RunContext
from transdist._core.settings import declared_settings
from transdist.alignments._settings import ScoreSettings
from transdist.workflows._settings import RunOptions, Settings

PUBLIC = {name: getattr(transdist, name) for name in transdist.__all__}
PUBLIC["Script.apply"] = transdist.Script.apply
PUBLIC["WeightMatrix.weights"] = transdist.WeightMatrix.weights
FUNCTIONS = [name for name, item in PUBLIC.items() if inspect.isfunction(item)]
DATA_CLASSES = [name for name, item in PUBLIC.items() if dataclasses.is_dataclass(item)]


def sections_of(item):
    """The text under each numpydoc heading."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(item), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def names_in(section):
    """The names that its entries describe. One entry may have several, as in `a, b : int`."""
    entries = [line.partition(" : ")[0] for line in section.splitlines() if line[:1].strip()]
    return [name.lstrip("*") for entry in entries for name in entry.split(", ")]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    if name in FUNCTIONS:
        assert any(example.want for example in test.examples), "no example shows a result"
    report = []
    result = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert not result.failed, "".join(report)
    assert not list(tmp_path.iterdir()), "an example left a file in the current folder"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_every_section_and_describes_every_parameter(name):
    sections = sections_of(PUBLIC[name])
    assert {"Returns", "Raises", "Examples"} <= sections.keys()
    parameters = [
        parameter for parameter in inspect.signature(PUBLIC[name]).parameters if parameter != "self"
    ]
    assert names_in(sections.get("Parameters", "")) == parameters


@pytest.mark.parametrize("name", DATA_CLASSES)
def test_a_class_describes_every_attribute(name):
    item = PUBLIC[name]
    fields = [field.name for field in dataclasses.fields(item)]
    properties = [
        attribute for attribute, member in vars(item).items() if isinstance(member, property)
    ]
    public = {attribute for attribute in fields + properties if not attribute.startswith("_")}
    assert set(names_in(sections_of(item)["Attributes"])) == public


@pytest.mark.parametrize(
    ("name", "owner"),
    [("tree", Settings), ("tree", RunOptions), ("tree", RunContext), ("align", ScoreSettings)],
)
def test_the_help_names_every_setting_with_its_choices(name, owner):
    for setting, declared in declared_settings(owner).items():
        entry = re.search(rf"^ *{setting} : (.+)$", PUBLIC[name].__doc__, re.MULTILINE)
        assert entry, f"{setting} is missing"
        assert tuple(re.findall(r'"(.+?)"', entry[1])) == declared.choices


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_placeholder_has_become_a_list_of_settings(name):
    function = PUBLIC[name]
    assert "lists them here" not in " ".join(function.__doc__.split())
    takes_settings = inspect.getfullargspec(function).varkw is not None
    assert ("They are:" in function.__doc__) == takes_settings
