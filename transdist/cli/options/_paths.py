"""The types of path arguments, and the check of the outputs before a run."""

import os
from pathlib import Path
from typing import Any

import click

from ..._core.files import check_outputs
from ..._core.wildcards import expand_home
from .._invocation import Invocation, current_invocation
from ._outputs import formats_of


class _PathType(click.Path):
    """A path with its `~` expanded, which the shells of Windows do not do.

    With `is_input`, the path is also recorded, so that no output can overwrite it. click does not
    check that it is readable: the library does, with the same messages as in the API and window.
    """

    def __init__(self, is_input: bool) -> None:
        super().__init__(path_type=Path, readable=False)
        self._is_input = is_input

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(expand_home(os.fspath(value)))
        if self._is_input and ctx:
            ctx.ensure_object(Invocation).inputs.append(path)
        return path


PATH = _PathType(is_input=False)  # an output, or an input whose files are recorded once listed
INPUT_PATH = _PathType(is_input=True)


def require_writable(*outputs: Path | None) -> None:
    """Raise an error unless each output can be written and would overwrite no input.

    None stands for standard output, or for a file that was not asked for. The extension of each
    output option of the running command is checked too, whether or not it is among `outputs`.
    """
    check_outputs(outputs, current_invocation().inputs)
    context = click.get_current_context()
    for option in context.command.params:
        if option.type is not PATH:
            continue
        name = str(option.name)
        if formats := formats_of(name, context):
            formats.check(context.params[name])
