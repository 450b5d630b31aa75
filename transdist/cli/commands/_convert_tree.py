"""`transdist-cli convert-tree`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import Content, check_outputs
from ...io._groups import read_groups
from ...io.trees._files import check_leaves, read_tree_file, tree_pieces
from ...trees._tree import flatten, unflatten
from ...workflows._figures import tree_figure
from ...workflows._rooting import Rooting
from ..options import _shared as _options
from ..options._figures import tree_figure_options, tree_style
from ..options._paths import PATH


@click.command("convert-tree", short_help="Reroot, draw or convert a finished tree.")
@click.argument("source", type=PATH, metavar="TREE")
@_options.output_option
@_options.tree_format_option
@_options.file_option("--rename", "Rename leaves by a table of old and new names.")
@_options.rooting_options
@tree_figure_options
@_options.quiet_options
def convert_tree_command(
    source: Path, output: Path | None, figures: tuple[Path, ...], **options: Any
) -> None:
    """Reroot a tree, draw it, or write it in another format, without computing it again.

    TREE is Newick, NEXUS or PhyloXML. Each support value stays on its own branch.
    """
    rooting = Rooting(options["outgroup"], options["midpoint"])
    console = _options.open_console(options)
    check_outputs(
        [output, *figures],
        [
            source,
            *filter(None, map(options.get, ("groups_file", "rename_file", "shared_with_file"))),
        ],
    )
    tree = read_tree_file(source, console.notice)
    names = [leaf.name for leaf in tree.tips()]
    if table := options["rename_file"]:
        new_names = read_groups(table, names, console.notice, "new name")
        tree = unflatten(flatten(tree).renamed(new_names))[0]
        check_leaves(tree, "the renamed tree")
        names = [leaf.name for leaf in tree.tips()]
    style = tree_style(options, names, "support", console.notice)
    if rooting != Rooting():
        rooting.check(names)
        tree = rooting.apply(tree, console.notice)

    results: dict[Path | None, Content] = {}
    if output or options["file_format"] or not figures:
        results[output] = tree_pieces([tree], output, options["file_format"])
    for path in figures:
        results[path] = tree_figure(flatten(tree), style, path, console.notice)
    console.deliver(results)
    if style.shared_with:
        console.status(style.shared_with.shared_with(flatten(tree))[1] + ".")
