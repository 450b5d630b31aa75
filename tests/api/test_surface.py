"""What programs rely on stays, and what is declared once agrees wherever it is repeated."""

import json
from pathlib import Path
from typing import get_args, get_type_hints

import transdist
from tests.api.surface import surface
from transdist._core.settings import declared_settings
from transdist.api import _settings
from transdist.workflows._settings import Settings


def test_every_released_name_argument_and_flag_is_still_there():
    released = json.loads(Path(__file__).with_name("released.json").read_text("utf-8"))
    now = surface()
    assert len(released) > 1700
    assert {key: now.get(key, "gone") for key in released} == released


def test_the_public_functions_come_from_the_api():
    functions = [getattr(transdist, name) for name in transdist.__all__ if name.islower()]
    assert {function.__module__.split(".")[1] for function in functions} == {"api"}


def test_the_keywords_for_type_checkers_are_the_declared_settings():
    keywords = get_type_hints(_settings.RefiningKeywords) | get_type_hints(_settings.ScoreKeywords)
    declared = _settings.declarations()
    named_arguments = {"method", "threads", "refine", "realign"}
    assert declared.keys() - keywords.keys() == named_arguments
    for name, hint in keywords.items():
        choices = tuple(choice for part in get_args(hint) for choice in get_args(part))
        assert choices == declared[name].choices or not declared[name].choices


def test_every_setting_of_a_tree_has_a_group():
    """Without one, it would have neither an option nor a field in the window."""
    assert [
        name for name, declared in declared_settings(Settings).items() if not declared.group
    ] == []
