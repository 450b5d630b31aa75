"""The list of commands. Each is imported only when it is needed, so the program starts sooner."""

from importlib import import_module

import click

from .._core.wildcards import expand_wildcards

# The module in `commands/` that defines each command. The function there is named after the
# command: `z-score` is `z_score_command`.
_MODULE_OF_COMMAND = {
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
        return sorted(_MODULE_OF_COMMAND)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # An unknown name loads every command, since click takes its "Did you mean" from those.
        names_to_load = [cmd_name] if cmd_name in _MODULE_OF_COMMAND else list(_MODULE_OF_COMMAND)
        for name in names_to_load:
            module = import_module(f".commands.{_MODULE_OF_COMMAND[name]}", __package__)
            self.add_command(getattr(module, f"{name.replace('-', '_')}_command"))
        return self.commands.get(cmd_name)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """Find the command, and expand the wildcards in its arguments.

        The shells of Windows leave that to the program. click can do it, but it also rewrites the
        values of options, such as a motif or the output, mistakes brackets in a file's name for a
        pattern, and does not sort the matches.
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
