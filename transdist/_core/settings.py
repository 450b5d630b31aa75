"""Settings that are declared once, and the checks of their values.

A setting is a field of a frozen dataclass, made with `setting`. Its type gives its choices. The
command line's options, Python's help, the window's dialogs and the project file all read that.
"""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import Field, dataclass, field, fields, replace
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from .errors import SettingsError


@dataclass(frozen=True)
class Setting:
    default: Any
    help: str
    group: str = ""  # lets a command or a function take only those that concern it
    minimum: float = 0
    maximum: float = math.inf
    automatic: str = ""  # what the default does, where it is None
    presets: Mapping[str, Any] = field(default_factory=dict)  # those with another default
    name: str = ""
    kind: type = str
    choices: tuple[str, ...] = ()

    @property
    def default_text(self) -> str:
        """For help texts. It is empty where there is nothing to say."""
        if self.default is None or self.kind is bool:
            return self.automatic
        others = "".join(f"; under {name}, {value}" for name, value in self.presets.items())
        return f"{self.default}{others}"

    def check(self, value: object) -> None:
        if value is None:
            return
        if self.choices:
            check_choice(self.name, value, self.choices)
        elif self.kind is int:
            check_whole(self.name, value, int(self.minimum), self.maximum)
        elif self.kind is float:
            check_number(self.name, value, self.minimum, self.maximum)
        elif self.kind is bool and not isinstance(value, bool):
            raise SettingsError(f"{self.name} must be True or False, not {value!r}")
        elif self.kind is Path and not isinstance(value, str | os.PathLike):
            raise SettingsError(f"{self.name} must be the path of a file, not {value!r}")


_declared: dict[type[Any], list[Setting]] = {}


def setting(
    default: Any,
    help: str,
    group: str = "",
    *,
    minimum: float = 0,
    maximum: float = math.inf,
    automatic: str = "",
    presets: Mapping[str, Any] | None = None,
) -> Any:
    declared = Setting(default, help, group, minimum, maximum, automatic, presets or {})
    return field(default=default, metadata={"setting": declared})


def declared_settings(owner: type[Any], *groups: str) -> dict[str, Setting]:
    """Those of a dataclass by name, or only those in some groups."""
    if owner not in _declared:
        _declared[owner] = [_completed(own) for own in fields(owner) if "setting" in own.metadata]
    return {own.name: own for own in _declared[owner] if not groups or own.group in groups}


def _completed(own: Field[Any]) -> Setting:
    declared: Setting = own.metadata["setting"]
    kind, choices = _kind_and_choices(own.type)
    return replace(declared, name=own.name, kind=kind, choices=choices)


def check_settings(settings: Any) -> None:
    for name, declared in declared_settings(settings.__class__).items():
        declared.check(getattr(settings, name))


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise SettingsError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def check_whole(name: str, value: object, least: int, most: float = math.inf) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        raise SettingsError(f"{name} must be a whole number {_span(least, most)}, not {value!r}")


def check_number(name: str, value: object, least: float, most: float = math.inf) -> None:
    is_valid = isinstance(value, Real) and least <= float(value) <= most and math.isfinite(value)
    if value is not None and not is_valid:
        raise SettingsError(f"{name} must be a number {_span(least, most)}, not {value!r}")


def _span(least: float, most: float) -> str:
    return f"from {least:,.0f} up" if most == math.inf else f"from {least:,.0f} to {most:,.0f}"


def _kind_and_choices(annotation: Any) -> tuple[type, tuple[str, ...]]:
    is_union = get_origin(annotation) in (Union, UnionType)
    parts = [part for part in get_args(annotation) if part is not NoneType] if is_union else []
    parts = parts or [annotation]
    if all(get_origin(part) is Literal for part in parts):
        return str, tuple(choice for part in parts for choice in get_args(part))
    return (parts[0] if len(parts) == 1 and parts[0] in (bool, int, float, Path) else str), ()
