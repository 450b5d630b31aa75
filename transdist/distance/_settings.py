"""Every setting of a run, and the two presets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any

from .._core.errors import SettingsError, count
from ..factors._rules import ERRORS, INDELS, NO_ERRORS, FactorRules
from ..factors._supplied import SuppliedFactors

TRANSFORMATION = "transformation"
MODELS = ("p", "jc69", "f81", "k2p", "f84", "gtr")
CHOICES = {
    "distance": (TRANSFORMATION, *MODELS),
    "alignment": ("auto", "input", "pairwise"),
    "preset": ("phylo", "classic"),
    "graph": ("full", "compact", "valid"),
    "weight": ("w0", "w0-fixed", "w1", "w2", "w2max"),
    "coding": ("self-delimited", "plain", "main"),
    "finder": ("auto", "link-table", "suffix-array"),
    "errors": ERRORS,
    "direction": ("shorter", "both"),
    "relative": ("overlap", "weight"),
    "correction": ("log", "none"),
    "strands": ("majority", "as-given"),
    "method": ("auto", "nj", "nj-nni", "bme", "upgma"),
}
# What the window calls a method: a preset of the transformation distance, or a model.
DISTANCE_NAMES = {
    "phylo": "Transformation distance",
    "classic": "Classic (Varré 2000)",
    "p": "p-distance",
}
DISTANCE_NAMES |= {model: model.upper() for model in MODELS[1:]}
TREE_METHOD_NAMES = {
    "nj": "Neighbor-Joining",
    "nj-nni": "Neighbor-Joining, refined",
    "bme": "minimum evolution",
    "upgma": "UPGMA",
}
MAX_TAXA_FOR_NNI = 12_000  # sequences; refining that many takes 7 GB
COMPARING = "Comparing pairs"
MODELS_FOR_PROTEINS = MODELS[:3]
MAX_MIN_LENGTH = 1_000_000_000
MAX_ERROR_BLOCK = 100
_DEFAULT_ERROR_BLOCK = 3
SWITCHES = "inversions", "cheap_transitions"
_LARGEST = {
    "min_length": MAX_MIN_LENGTH,
    "min_block": MAX_MIN_LENGTH,
    "max_error_block": MAX_ERROR_BLOCK,
}
_OF_BLOCKS = "min_block", "max_error_block"
OF_FACTORS = "errors", "factors", *SWITCHES, *_OF_BLOCKS
_OF_SCRIPTS = (
    "direction", "relative", "transversions", "correction", "graph", "weight", "coding", "finder",
    "min_length", *OF_FACTORS,
)  # fmt: skip


@dataclass(frozen=True)
class Settings:
    """docs/method.md says what each one does."""

    preset: str
    direction: str
    relative: str
    transversions: float
    correction: str
    strands: str
    method: str
    graph: str = "compact"
    weight: str = "w2"
    coding: str = "plain"
    finder: str = "auto"
    min_length: int | None = None
    distance: str = TRANSFORMATION
    alignment: str = "auto"
    inversions: bool = False
    errors: str = NO_ERRORS
    min_block: int | None = None
    max_error_block: int = _DEFAULT_ERROR_BLOCK
    cheap_transitions: bool = False
    factors: SuppliedFactors | None = None

    @property
    def is_model(self) -> bool:
        return self.distance != TRANSFORMATION

    @property
    def distance_choice(self) -> str:
        return self.distance if self.is_model else self.preset

    @property
    def unused_settings(self) -> tuple[str, ...]:
        """The settings that these make no use of."""
        if self.is_model:
            return _OF_SCRIPTS
        return ("alignment", *self.unused_in_scripts)

    @property
    def unused_in_scripts(self) -> tuple[str, ...]:
        if self.factors is not None:
            return ("finder", "errors", *_OF_BLOCKS)
        return (*_OF_BLOCKS, "cheap_transitions") if self.errors == NO_ERRORS else ()

    @property
    def pricing(self) -> tuple[str, str, bool, bool]:
        return self.weight, self.coding, self.inversions, self.cheap_transitions

    def factor_rules(self, min_length: int) -> FactorRules:
        rules = FactorRules(min_length, self.finder, self.inversions, supplied=self.factors)
        if self.factors is not None or self.errors == NO_ERRORS:
            return rules
        block, error_block = (
            int(self.min_block or max(3, min_length - 2)),
            int(self.max_error_block),
        )
        return replace(rules, errors=self.errors, min_block=block, max_error_block=error_block)

    def drop_unused(self) -> "Settings":
        """With the usual value for whatever a script makes no use of."""
        return settings_from(vars(self) | dict.fromkeys(self.unused_in_scripts))

    def method_for(self, sequences: int) -> str:
        if self.method != "auto":
            return self.method
        return "nj-nni" if sequences <= MAX_TAXA_FOR_NNI else "nj"

    def cache_key(self, min_length: int) -> "Settings":
        """Equal for any two runs that give a pair the same transformation distance."""
        return replace(self, min_length=min_length, method="nj", finder="auto", alignment="auto")

    def describe_scripts(self, min_length: int) -> str:
        usual = f"{self.graph} graph, weight {self.weight}, {self.coding} coding"
        return ", ".join(
            [usual, f"minimum length {min_length}", *self.describe_factors(min_length)]
        )

    def describe_factors(self, min_length: int) -> list[str]:
        """What may be copied, beyond the exact factors of one strand."""
        rules, parts = self.factor_rules(min_length), ["inversions"] if self.inversions else []
        if self.factors is not None:
            parts.append(f"factors from {self.factors.file_name}")
        elif self.errors != NO_ERRORS:
            parts.append(
                f"substitutions{' and indels' if self.errors == INDELS else ''} in up to "
                f"{count(rules.max_error_block, 'base')} between identical blocks of "
                f"{rules.min_block} or more"
            )
        is_cheap = self.cheap_transitions and "cheap_transitions" not in self.unused_settings
        return parts + (["cheap transitions"] if is_cheap else [])

    def changes(self) -> dict[str, Any]:
        """The settings that differ from their preset's."""
        preset = vars(_PRESETS[self.preset])
        return {name: value for name, value in vars(self).items() if value != preset[name]}

    def min_length_for(self, lengths: Sequence[int]) -> int:
        """The one that was set, or about the length at which a match stops being chance."""
        if self.min_length is not None:
            return int(self.min_length)
        ordered = sorted(length for length in lengths if length) or [0]
        median = (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
        length = 4
        while 4**length < median:
            length += 1
        return length + 1 if self.preset == "phylo" else length


_PRESETS = {
    "phylo": Settings("phylo", "shorter", "overlap", 3.0, "log", "majority", "auto"),
    "classic": Settings("classic", "both", "weight", 0.0, "none", "as-given", "nj"),
}


def settings_from(options: Mapping[str, Any]) -> Settings:
    """A preset with single settings replaced. None stands for the preset's own value."""
    known = [field.name for field in fields(Settings)]
    for name in options:
        if name not in known:
            raise TypeError(f"unknown setting {name!r}; the settings are {', '.join(known)}")
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(given.get("distance"), str):  # the models are usually written in capitals
        given["distance"] = given["distance"].lower()
    for name, value in given.items():
        if expected := _expectation_missed(name, value):
            raise SettingsError(f"{name} must be {expected}, not {value!r}")
    return replace(_PRESETS[given.get("preset", "phylo")], **given)


def settings_of_choice(method: str) -> Settings:
    return settings_from({"distance" if method in MODELS else "preset": method})


def _expectation_missed(name: str, value: Any) -> str | None:
    if name in _LARGEST:
        in_range = isinstance(value, Integral) and 1 <= int(value) <= _LARGEST[name]
        return None if in_range else f"a whole number from 1 to {_LARGEST[name]:,}"
    if name in SWITCHES:
        return None if isinstance(value, bool) else "True or False"
    if name == "factors":
        return None if isinstance(value, SuppliedFactors) else "the path of a file"
    if name == "transversions":
        in_range = isinstance(value, Real) and 0 <= float(value) < math.inf
        return None if in_range else "a number from 0 up"
    return None if value in CHOICES[name] else f"one of {', '.join(CHOICES[name])}"
