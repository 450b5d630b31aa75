"""The options that ask for figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import click

from ..._core.errors import Notify, without_repeats
from ..._core.files import Content
from ..._core.paths import source_name
from ..._core.settings import declared_settings
from ...figures._labels import PRESETS
from ...figures._options import (
    LAYOUTS,
    MIN_SUPPORT_SHOWN,
    FigureSettings,
    LeafStyle,
    TreeStyle,
    figure_format,
)
from ...figures.tree._style_file import style_text
from ...io._groups import example_groups_file
from ...projects._inputs import tree_from
from ...sequences._record import Record
from ...trees._simplifying import condensed
from ...trees._tree import Tree
from ...workflows.figures._files import check_font, other_tree, tree_caption, tree_figure
from ...workflows.figures._styling import LOOKS, Look, Styling
from ._common import file_option
from ._groups import Decorator, option_group, setting_option
from ._input import Input
from ._paths import INPUT_PATH, PATH

_OF_FIGURE = declared_settings(FigureSettings)


@dataclass(frozen=True)
class LeafOptions:
    styling: Styling

    def style(
        self, names: Sequence[str], notify: Notify, given: Input, records: Iterable[Record]
    ) -> LeafStyle:
        return _for_input(self.styling, given).style(names, records, notify).leaves


@dataclass(frozen=True)
class TreeFigureOptions:
    figures: tuple[Path, ...]
    styling: Styling
    shared_with_file: Path | None
    caption_file: Path | None
    saved_style_file: Path | None

    @property
    def outputs(self) -> list[Path]:
        return [*self.figures, *filter(None, (self.caption_file, self.saved_style_file))]

    def style(
        self,
        names: Sequence[str],
        notify: Notify,
        given: Input | None = None,
        records: Iterable[Record] = (),
        tree: Tree | None = None,
        start: TreeStyle | None = None,
    ) -> TreeStyle:
        style = _for_input(self.styling, given).style(names, records, notify, tree, start)
        check_font(style.figure.font)
        if path := self.shared_with_file:
            title = source_name(Path(path.name))
            read = self.styling.renaming.applied_to(tree_from(path, notify))
            other = other_tree(title, read, names, notify)
            style = replace(style, shared_with=other)
        return style

    def written(self, tree: Tree, notify: Notify) -> Tree:
        """The tree for a text file. Without a figure, --condense can only be meant for that."""
        if (least := self.styling.of_figure.get("condense")) is None or self.figures:
            return tree
        own = condensed(tree, least, notify=notify)
        notify(
            f"Collapsed {len(tree.parents) - len(own.parents):,} of the branches, by their support."
        )
        return own

    def files(
        self, tree: Tree, style: TreeStyle, notify: Notify, method: str = ""
    ) -> dict[Path | None, Content]:
        """The figures, the caption and the saved style, with the clades that were asked for.

        The clades are found as each file is made, so that a mistake in them costs no other output.
        """
        notify = without_repeats(notify)

        @cache
        def with_clades() -> TreeStyle:
            return self.styling.with_clades(style, tree, notify)

        def figure(path: Path) -> bytes:
            return tree_figure(tree, with_clades(), path, notify)

        files: dict[Path | None, Content] = {path: partial(figure, path) for path in self.figures}
        if self.caption_file:
            files[self.caption_file] = lambda: [tree_caption(tree, with_clades(), method)]
        if self.saved_style_file:
            files[self.saved_style_file] = lambda: [style_text(with_clades())]
        return files


def figure_option(flag: str, parameter: str, help_text: str) -> Decorator:
    """Repeating such an option gives the figure in several formats."""

    def check(_: click.Context, __: click.Parameter, paths: Sequence[Path]) -> Sequence[Path]:
        for path in paths:
            figure_format(path)
        return paths

    return click.option(
        flag, parameter, type=PATH, metavar="FILE", multiple=True, callback=check, help=help_text
    )


def _for_input(styling: Styling, given: Input | None) -> Styling:
    """The example has its phyla as a column, and is coloured by them unless told otherwise."""
    if not given or given.paths or given.reading.names != "id":
        return styling
    styling = replace(styling, metadata=(example_groups_file(), *styling.metadata))
    is_told = styling.groups or styling.group_column or styling.style_file
    return styling if is_told else replace(styling, group_column="phylum")


def _pairs(texts: Sequence[str], flag: str, form: str, last: bool) -> list[tuple[str, str]]:
    split = [text.rpartition("=") if last else text.partition("=") for text in texts]
    if wrong := [text for text, parts in zip(texts, split, strict=True) if not all(parts)]:
        raise click.UsageError(f"{flag} takes {form}, not {wrong[0]!r}")
    return [(before.strip(), after.strip()) for before, _, after in split]


def _tree_figure_options(figures: tuple[Path, ...], **values: Any) -> TreeFigureOptions:
    clades: list[tuple[str, Look, Sequence[str]]] = []
    for flag, look in zip(("clade", "shade", "collapse"), LOOKS, strict=True):
        for name, members in _pairs(values[flag], f"--{flag}", "NAME=LEAF,LEAF", last=False):
            clades.append((name, look, [own.strip() for own in members.split(",") if own.strip()]))
    of_tree = {name: values[name] for name in ("layout", "min_support", "cladogram")}
    styling = Styling(
        style_file=values["style_file"],
        metadata=values["metadata"],
        groups=values["groups_file"],
        group_column=values["group_column"],
        labels=values["labels"],
        species_names=values["species_names"],
        highlight=values["highlight"],
        strips=values["strip"],
        colours=dict(_pairs(values["colour"], "--colour", "VALUE=COLOUR", last=True)),
        clades=clades,
        clade_column=values["clade_column"],
        clade_look=values["clade_look"],
        of_tree={name: value for name, value in of_tree.items() if value is not None},
        of_figure={name: values[name] for name in _OF_FIGURE if values[name] is not None},
    )
    FigureSettings(**styling.of_figure)
    files = (values[f"{name}_file"] for name in ("shared_with", "caption", "save_style"))
    return TreeFigureOptions(figures, styling, *files)


def _repeated(*flags: str, metavar: str, text: str) -> Decorator:
    return click.option(*flags, multiple=True, metavar=metavar, help=f"{text} It can be repeated.")


_OF_LEAVES = (
    file_option("--groups", "Colour the names by this table of names and groups.", is_input=True),
    click.option(
        "--species-names",
        is_flag=True,
        help="Draw names as species, in italics and with blanks for underscores.",
    ),
)

_LABELS_OPTION = click.option(
    "--labels",
    metavar="TEMPLATE",
    help='What a leaf says, such as "{organism} {strain} ({accession})", with any column of '
    f"the metadata; or a preset: {', '.join(PRESETS)}. [default: name]",
)

label_options = option_group(
    "leaves", lambda labels: LeafOptions(Styling(labels=labels)), _LABELS_OPTION
)

leaf_options = option_group(
    "leaves",
    lambda groups_file, species_names: LeafOptions(
        Styling(groups=groups_file, species_names=species_names)
    ),
    *_OF_LEAVES,
)

tree_figure_options = option_group(
    "drawing",
    _tree_figure_options,
    figure_option(
        "--figure", "figures", "Draw the tree: .svg, .pdf, .png or .tiff. It can be repeated."
    ),
    click.option(
        "--layout",
        type=click.Choice(LAYOUTS),
        help=f"The shape of the drawn tree. [default: {LAYOUTS[0]}]",
    ),
    click.option("--cladogram", is_flag=True, default=None, help="Draw it without branch lengths."),
    _LABELS_OPTION,
    _repeated("--highlight", metavar="NAME", text="Set this sequence, or all like Iso*, in bold."),
    click.option(
        "--metadata",
        type=INPUT_PATH,
        metavar="FILE",
        multiple=True,
        help="A table with a row for each sequence, or the FASTA or GenBank file of the leaves.",
    ),
    click.option("--group-column", metavar="NAME", help="Colour the names by this column."),
    *_OF_LEAVES,
    _repeated(
        "--strip", metavar="COLUMN", text="Add a strip, or a ring, of this column's colours."
    ),
    _repeated(
        "--colour", "--color", metavar="VALUE=COLOUR", text="Such as soil=#7a4522 or gut=red."
    ),
    _repeated(
        "--clade", metavar="NAME=LEAF,LEAF", text="Name the clade of these leaves by a bracket."
    ),
    _repeated("--shade", metavar="NAME=LEAF,LEAF", text="Name it by a shaded box."),
    _repeated("--collapse", metavar="NAME=LEAF,LEAF", text="Collapse it to a named triangle."),
    click.option(
        "--clade-column", metavar="NAME", help="Name every clade of one value of this column."
    ),
    click.option(
        "--clade-look",
        type=click.Choice(LOOKS),
        default=LOOKS[0],
        help="How those are drawn. [default: bracket]",
    ),
    file_option(
        "--shared-with",
        "Count the branches that this tree file has too, and dot them.",
        is_input=True,
    ),
    click.option(
        "--min-support",
        type=click.FloatRange(0, 100),
        metavar="N",
        help=f"Draw only support values from N up. [default: {MIN_SUPPORT_SHOWN}]",
    ),
    *(
        setting_option(own, f"--no-{name.replace('_', '-')}" if own.default is True else "")
        for name, own in _OF_FIGURE.items()
    ),
    file_option("--caption", "Also write a caption for the figure."),
    file_option("--style", "Start from the style in this file.", is_input=True),
    file_option("--save-style", "Save the style as JSON, for the next tree."),
)
