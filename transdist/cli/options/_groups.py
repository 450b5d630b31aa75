"""Options that reach a command as one typed value, and options made from declared settings."""

import math
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any

import click

from ..._core.settings import Setting
from ._paths import INPUT_PATH, PATH

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def option_group(parameter: str, make: Callable[..., object], *options: Decorator) -> Decorator:
    """Add the options, and call `make` with their values to give the command one `parameter`."""

    def with_options(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    declared = click.command()(with_options(lambda: None)).params
    names = [own.name for own in declared if own.expose_value]

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def grouped(**values: object) -> object:
            own = {str(name): values.pop(str(name)) for name in names}
            return command(**values, **{parameter: make(**own)})

        return with_options(grouped)

    return decorate


def setting_option(declared: Setting, flag: str = "", has_default: bool = False) -> Decorator:
    """Unless `has_default`, an option that is not given is None, so that a preset can decide."""
    names = flag or declared.flag, declared.name
    text = declared.help + (f" [default: {declared.default_text}]" if declared.default_text else "")
    option = partial(
        click.option, *names, help=text, default=declared.default if has_default else None
    )
    if declared.kind is bool:
        return option(is_flag=True, flag_value=not declared.default)
    if declared.choices:
        return option(
            type=click.Choice(declared.choices, case_sensitive=declared.name != "distance")
        )
    if declared.kind is int:
        most = None if declared.maximum == math.inf else int(declared.maximum)
        return option(type=click.IntRange(int(declared.minimum), most), metavar="N")
    if declared.kind is float:
        return option(type=float, metavar="X")
    if declared.name.endswith("_dir"):
        return option(type=PATH, metavar="DIR")
    return option(type=INPUT_PATH, metavar="FILE") if declared.kind is Path else option()
