"""Paths on the command line, with the `~` that the shells of Windows pass on."""

import os
from pathlib import Path
from typing import Any

import click

from ..._core.files import check_outputs
from ..._core.wildcards import expand_home
from .._invocation import Invocation, current_invocation
from ._outputs import formats_of


class _PathType(click.Path):
    """A path with its `~` expanded. An input's is recorded, so that no output replaces it.

    Paths are checked where they are used, with the same messages for every front end.
    """

    def __init__(self, is_input: bool) -> None:
        super().__init__(path_type=Path, readable=False)
        self._is_input = is_input

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(expand_home(os.fspath(value)))
        if self._is_input and ctx:
            ctx.ensure_object(Invocation).inputs.append(path)
        return path


PATH = _PathType(is_input=False)
INPUT_PATH = _PathType(is_input=True)


def require_writable(*outputs: Path | None) -> None:
    """Make sure that the results have somewhere to go, replace no input and suit their endings."""
    check_outputs(outputs, current_invocation().inputs)
    context = click.get_current_context()
    for option in context.command.params:
        if option.type is not PATH:
            continue
        name = str(option.name)
        if formats := formats_of(name, context):
            formats.check(context.params[name])
