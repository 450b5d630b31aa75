"""Paths on the command line, with the `*`, `?` and `~` that the shells of Windows pass on."""

import os
from pathlib import Path
from typing import Any

import click

from ..._core.wildcards import expand_home, expand_wildcards


class _PathType(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(expand_home(os.fspath(value)), param, ctx)


# Paths are checked where they are used, with the same messages for every front end.
PATH = _PathType(path_type=Path, readable=False)


class ExpandingGroup(click.Group):
    """Expands wildcards in the arguments of its commands.

    click's own expansion also rewrites the values of options, such as a motif or the output, takes
    brackets in a name for a pattern, and leaves the order to the file system.
    """

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        options = [p for p in (command.params if command else ()) if isinstance(p, click.Option)]
        with_value = {flag for option in options if not option.is_flag for flag in option.opts}
        expanded: list[str] = []
        for before, word in zip(["", *words], words, strict=False):
            expanded += [word] if before in with_value else expand_wildcards([word])
        return name, command, expanded
