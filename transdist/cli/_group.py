"""The list of commands. Each is imported only when it is run, so that it starts sooner."""

from importlib import import_module

import click

from .._core.wildcards import expand_wildcards

# The module of each. Its function is named after the command, as in `z_score_command`.
_MODULES = {
    "tree": "_tree",
    "assemble": "_assemble",
    "identify": "_identify",
    "msa": "_msa",
    "matrix": "_matrix",
    "script": "_script",
    "compress": "_compress",
    "decompress": "_compress",
    "align": "_align",
    "search": "_search",
    "find-primer": "_find_primer",
    "z-score": "_z_score",
    "score-matrix": "_score_matrix",
    "gene-order": "_gene_order",
    "pwm": "_pwm",
    "batch": "_batch",
    "stability": "_stability",
    "diagnose": "_diagnose",
    "compare-trees": "_compare_trees",
    "convert-tree": "_convert_tree",
    "launcher": "_launcher",
}


class CommandGroup(click.Group):
    """The top level of the command line, which loads its commands on demand."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # click suggests a name for a mistyped one only from among the loaded commands.
        names_to_load = [cmd_name] if cmd_name in _MODULES else list(_MODULES)
        for name in names_to_load:
            module = import_module(f".commands.{_MODULES[name]}", __package__)
            self.add_command(getattr(module, f"{name.replace('-', '_')}_command"))
        return self.commands.get(cmd_name)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """Find the command, and expand the wildcards in its arguments.

        click's own expansion also rewrites the values of options, such as a motif or the output,
        takes brackets in a name for a pattern, and leaves the order to the file system.
        """
        name, command, words = super().resolve_command(ctx, args)
        flags_with_value = _flags_with_value(command, words)
        expanded: list[str] = []
        previous_word = ""
        for word in words:
            if previous_word in flags_with_value:
                expanded.append(word)
            else:
                expanded.extend(expand_wildcards([word]))
            previous_word = word
        return name, command, expanded


def _flags_with_value(command: click.Command | None, words: list[str]) -> set[str]:
    """Return the flags that take a value, of the command or of the subcommand in `words`."""
    if command is None:
        return set()
    if isinstance(command, click.Group) and words:
        command = command.commands.get(words[0], command)
    flags: set[str] = set()
    for parameter in command.params:
        if isinstance(parameter, click.Option) and not parameter.is_flag:
            flags.update(parameter.opts)
    return flags
