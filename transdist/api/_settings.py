"""The settings as keyword arguments: their types for type checkers, and their help for people.

A `TypedDict` cannot be derived from a dataclass, so these repeat the declared names and types. A
test holds the two to each other.
"""

import os
import textwrap
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypedDict, TypeVar

from .._core.errors import Progress, ignore
from .._core.settings import Setting, declared_settings
from ..alignments._settings import GapCosts, Scores, ScoreSettings
from ..distance._settings import (
    AlignmentSource,
    Correction,
    Direction,
    Distance,
    Preset,
    Relative,
    Strands,
)
from ..factors._rules import Errors, Finder
from ..scripts._choices import Coding, Graph, Weight
from ..workflows._run import Run
from ..workflows._settings import RunOptions, Settings, split_options
from ._notices import warn

FilePath = str | os.PathLike[str]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_PLACEHOLDER = "`help` lists them here."
_KIND_NAMES = {"Path": "str or Path"}


class CopyKeywords(TypedDict, total=False):
    preset: Preset | None
    min_length: int | None
    inversions: bool | None
    errors: Errors | None
    min_block: int | None
    max_error_block: int | None
    cheap_transitions: bool | None
    graph: Graph | None
    weight: Weight | None
    finder: Finder | None
    factors: FilePath | None


class ScriptKeywords(CopyKeywords, total=False):
    coding: Coding | None


class FormulaKeywords(ScriptKeywords, total=False):
    direction: Direction | None
    relative: Relative | None
    transversions: float | None
    correction: Correction | None
    strands: Strands | None


class DistanceKeywords(FormulaKeywords, total=False):
    distance: Distance | None
    alignment: AlignmentSource | None
    work_dir: FilePath | None
    scheduler: str | None
    check_memory: bool | None


class ScoreKeywords(TypedDict, total=False):
    scores: Scores | None
    match: float | None
    mismatch: float | None
    transition: float | None
    transversion: float | None
    gap_open: float | None
    gap_extend: float | None
    gap_costs: GapCosts | None


def make_run(
    keywords: Mapping[str, object], threads: int | None, progress: Progress | None = None
) -> Run:
    if not isinstance(keywords.get("scheduler"), str | None):
        raise TypeError("scheduler must be an address; for a cluster, give its scheduler_address")
    return Run(*split_options({**keywords, "threads": threads}), warn, progress or ignore)


def score_settings(keywords: ScoreKeywords) -> ScoreSettings:
    if unknown := keywords.keys() - ScoreKeywords.__optional_keys__:
        known = ", ".join(ScoreKeywords.__annotations__)
        raise TypeError(f"unknown setting {unknown.pop()!r}; the settings of scores are {known}")
    return ScoreSettings(**keywords)


def declarations() -> dict[str, Setting]:
    return {
        name: declared
        for owner in (Settings, RunOptions, ScoreSettings)
        for name, declared in declared_settings(owner).items()
    }


def lists_settings(keywords: Any) -> Callable[[_Function], _Function]:
    """Put the help of each of a `TypedDict`'s keys in place of the docstring's placeholder."""

    def decorate(function: _Function) -> _Function:
        before, found, after = (function.__doc__ or "").partition(_PLACEHOLDER)
        if found:  # there is no docstring under python -OO
            last_line = before.rpartition("\n")[2]
            indent = last_line[: len(last_line) - len(last_line.lstrip())]
            entries = "\n".join(map(_entry, keywords.__annotations__))
            function.__doc__ = f"{before}They are:\n\n{textwrap.indent(entries, indent)}{after}"
        return function

    return decorate


@cache
def _entry(name: str) -> str:
    declared = declarations()[name]
    kind = _KIND_NAMES.get(declared.kind.__name__, declared.kind.__name__)
    if declared.choices:
        kind = "{" + ", ".join(f'"{choice}"' for choice in declared.choices) + "}"
    default = str(declared.default) if declared.kind is bool else declared.default_text
    text = f"{declared.help} The default is {default}." if default else declared.help
    return f"{name} : {kind}\n" + textwrap.indent(textwrap.fill(text, 80), "    ")
