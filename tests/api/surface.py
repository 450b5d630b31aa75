"""The public surface as plain data. `released.json` holds that of the last release."""

import dataclasses
import inspect

import click

import transdist
from transdist.cli import _main


def parameters_of(function):
    """By name: its place if it can be given by place, its kind and its default."""
    parameters = enumerate(inspect.signature(function).parameters.values())
    return {
        parameter.name: [
            place if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else None,
            parameter.kind.name,
            None if parameter.default is parameter.empty else repr(parameter.default),
        ]
        for place, parameter in parameters
    }


def surface():
    found = {}
    for name in transdist.__all__:
        item = getattr(transdist, name)
        if inspect.isfunction(item) or dataclasses.is_dataclass(item):
            found |= {f"{name}({key})": value for key, value in parameters_of(item).items()}
        if inspect.isclass(item):
            found |= {f"{name}.{member}": None for member in vars(item) if member[0] != "_"}
        found[name] = None
    return found | options_of(_main._commands)


def options_of(group, prefix=""):
    """Every command, subcommand and option, with the choices that each option takes."""
    found = {}
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        title = prefix + name
        found[f"transdist-cli {title}"] = None
        if isinstance(command, click.Group):
            found |= options_of(command, f"{title} ")
        for option in command.params:
            if not isinstance(option, click.Option):
                continue
            for flag in (*option.opts, *option.secondary_opts):
                found[f"{title} {flag}"] = ["flag" if option.is_flag else "value", option.multiple]
                found |= {f"{title} {flag} {c}": None for c in getattr(option.type, "choices", ())}
    return found
