"""The options that ask for figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..._core.errors import Notify
from ..._core.paths import source_name
from ...figures._options import LAYOUTS, MIN_SUPPORT_SHOWN, LeafStyle, TreeStyle, figure_format
from ...io._groups import example_groups_file, read_groups
from ...io.trees._files import read_tree_file
from ...workflows._figures import other_tree
from ._paths import PATH
from ._shared import file_option, together


def _check_formats(_: click.Context, __: click.Parameter, paths: Sequence[Path]) -> Sequence[Path]:
    for path in paths:
        figure_format(path)
    return paths


# What every option that names a figure file has in common. Repeating it gives several formats.
FIGURE: dict[str, Any] = {
    "type": PATH,
    "metavar": "FILE",
    "multiple": True,
    "callback": _check_formats,
}

leaf_options = together(
    file_option("--groups", "Colour the names by this table of names and groups."),
    click.option(
        "--species-names", is_flag=True, help="Draw names in italics, with blanks for underscores."
    ),
)

tree_figure_options = together(
    click.option("--figure", "figures", help="Draw the tree: .svg, .pdf or .png.", **FIGURE),
    click.option(
        "--layout",
        type=click.Choice(LAYOUTS),
        default=LAYOUTS[0],
        help=f"The shape of the drawn tree. [default: {LAYOUTS[0]}]",
    ),
    leaf_options,
    file_option("--shared-with", "Count the branches that this tree file has too, and dot them."),
    click.option(
        "--min-support",
        type=click.FloatRange(0, 100),
        default=MIN_SUPPORT_SHOWN,
        metavar="N",
        help=f"Draw only support values from N up. [default: {MIN_SUPPORT_SHOWN}]",
    ),
)


def leaf_style(options: dict[str, Any], names: Sequence[str], notify: Notify) -> LeafStyle:
    """The bundled example is coloured by phylum unless told otherwise."""
    table = options["groups_file"]
    if table is None and options.get("example") and options["names"] == "id":
        table = example_groups_file()
    return LeafStyle(read_groups(table, names, notify) if table else {}, options["species_names"])


def tree_style(
    options: dict[str, Any], names: Sequence[str], caption: str, notify: Notify
) -> TreeStyle:
    leaves = leaf_style(options, names, notify)
    other = None
    if path := options["shared_with_file"]:
        other = other_tree(
            source_name(Path(path.name)), read_tree_file(path, notify), names, notify
        )
    return TreeStyle(options["layout"], leaves, options["min_support"], caption, shared_with=other)
