"""The options that ask for figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ..._core.errors import Notify
from ..._core.paths import source_name
from ...figures._options import (
    LAYOUTS,
    MIN_SUPPORT_SHOWN,
    LeafStyle,
    TreeLayout,
    TreeStyle,
    figure_format,
)
from ...io._groups import example_groups_file, read_groups
from ...io.trees._files import read_tree_file
from ...workflows._figures import other_tree
from ._common import file_option
from ._groups import Decorator, option_group
from ._input import Input
from ._paths import PATH


@dataclass(frozen=True)
class LeafOptions:
    groups_file: Path | None
    species_names: bool

    def style(self, names: Sequence[str], notify: Notify, given: Input | None = None) -> LeafStyle:
        """The bundled example is coloured by phylum unless told otherwise."""
        table = self.groups_file
        if table is None and given and not given.paths and given.reading.names == "id":
            table = example_groups_file()
        return LeafStyle(read_groups(table, names, notify) if table else {}, self.species_names)


@dataclass(frozen=True)
class TreeFigureOptions:
    figures: tuple[Path, ...]
    layout: TreeLayout
    leaves: LeafOptions
    shared_with_file: Path | None
    min_support: float

    def style(self, names: Sequence[str], notify: Notify, given: Input | None = None) -> TreeStyle:
        leaves, other = self.leaves.style(names, notify, given), None
        if path := self.shared_with_file:
            title = source_name(Path(path.name))
            other = other_tree(title, read_tree_file(path, notify), names, notify)
        return TreeStyle(self.layout, leaves, self.min_support, shared_with=other)


def figure_option(flag: str, parameter: str, help_text: str) -> Decorator:
    """Repeating such an option gives the figure in several formats."""

    def check(_: click.Context, __: click.Parameter, paths: Sequence[Path]) -> Sequence[Path]:
        for path in paths:
            figure_format(path)
        return paths

    return click.option(
        flag, parameter, type=PATH, metavar="FILE", multiple=True, callback=check, help=help_text
    )


def _tree_figure_options(
    figures: tuple[Path, ...],
    layout: TreeLayout,
    groups_file: Path | None,
    species_names: bool,
    shared_with_file: Path | None,
    min_support: float,
) -> TreeFigureOptions:
    leaves = LeafOptions(groups_file, species_names)
    return TreeFigureOptions(figures, layout, leaves, shared_with_file, min_support)


_OF_LEAVES = (
    file_option("--groups", "Colour the names by this table of names and groups.", is_input=True),
    click.option(
        "--species-names", is_flag=True, help="Draw names in italics, with blanks for underscores."
    ),
)

leaf_options = option_group("leaves", LeafOptions, *_OF_LEAVES)

tree_figure_options = option_group(
    "drawing",
    _tree_figure_options,
    figure_option("--figure", "figures", "Draw the tree: .svg, .pdf or .png."),
    click.option(
        "--layout",
        type=click.Choice(LAYOUTS),
        default=LAYOUTS[0],
        help=f"The shape of the drawn tree. [default: {LAYOUTS[0]}]",
    ),
    *_OF_LEAVES,
    file_option(
        "--shared-with",
        "Count the branches that this tree file has too, and dot them.",
        is_input=True,
    ),
    click.option(
        "--min-support",
        type=click.FloatRange(0, 100),
        default=MIN_SUPPORT_SHOWN,
        metavar="N",
        help=f"Draw only support values from N up. [default: {MIN_SUPPORT_SHOWN}]",
    ),
)
