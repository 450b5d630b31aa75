"""From what the user asks of a tree figure to its style, with every name and column checked."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, Literal

from ..._core.errors import Notify, SettingsError, TransdistError, some_of
from ..._core.settings import check_choice
from ...figures._labels import TYPE_STRAIN, check_template, column_named, is_type_strain
from ...figures._options import LeafStyle, NamedClade, TreeStyle
from ...figures.tree._style_file import with_style_file
from ...io._groups import groups_among, groups_in
from ...io._keys import Keys, name_finder
from ...io._leaf_tables import GROUP, LeafTable
from ...io._metadata import merged, metadata_among, metadata_in
from ...io._renaming import Renaming
from ...io.sequences._fields import ORGANISM, STRAIN, TYPE
from ...sequences._names import composed, find_name
from ...sequences._record import Record
from ...trees._simplifying import common_ancestor
from ...trees._tree import Tree

Look = Literal["bracket", "box", "triangle"]
LOOKS: tuple[Look, ...] = ("bracket", "box", "triangle")
Table = Path | Mapping[str, Mapping[str, object]]


@dataclass(frozen=True)
class Styling:
    """What is None or empty is left as the `style_file` has it, or at its default.

    `of_tree` and `of_figure` are fields of the style and of its figure. Each of `clades` is a name,
    a look, and some leaves whose common ancestor is meant. After a `renaming`, a leaf may be given
    by its old name too.
    """

    style_file: Path | None = None
    metadata: Sequence[Table] = ()
    groups: Path | Mapping[str, str] | None = None
    group_column: str | None = None
    labels: str | None = None
    species_names: bool = False
    highlight: Sequence[str] = ()
    strips: Sequence[str] = ()
    colours: Mapping[str, str] = field(default_factory=dict)
    clades: Sequence[tuple[str, Look, Sequence[str]]] = ()
    clade_column: str | None = None
    clade_look: Look = "bracket"
    of_tree: Mapping[str, Any] = field(default_factory=dict)
    of_figure: Mapping[str, Any] = field(default_factory=dict)
    renaming: Renaming = field(default_factory=Renaming)

    def style(
        self,
        names: Sequence[str],
        records: Iterable[Record],
        notify: Notify,
        tree: Tree | None = None,
        start: TreeStyle | None = None,
    ) -> TreeStyle:
        """All but the clades, which need the tree. So a mistake shows before that is built.

        A finished `tree` lets a table be about its clades, and `start` is the style of a project.
        """
        check_choice("clade_look", self.clade_look, LOOKS)
        by_name = {record.name: record for record in records}
        keys = self.renaming.keys(names, by_name.values())
        style = start or style_of_records(by_name.values())
        read = {
            path: self.renaming.read_table(path, keys, notify, tree)
            for path in dict.fromkeys(
                p for p in (*self.metadata, self.groups) if isinstance(p, Path)
            )
        }
        tables = [read[own] if isinstance(own, Path) else own for own in self.metadata]
        if self.group_column and isinstance(self.groups, Path):
            tables.append(read[self.groups])
        metadata = merged([style.leaves.metadata, *(_columns(own, keys, notify) for own in tables)])
        colours = {value: own for table in read.values() for value, own in table.colours.items()}
        leaves = replace(
            style.leaves,
            metadata=metadata,
            records=by_name,
            colours={**style.leaves.colours, **colours},
        )
        style = replace(style, leaves=leaves)
        if self.style_file:
            style = fitted(with_style_file(style, self.style_file, notify), names, notify)
        leaves, columns = style.leaves, style.leaves.columns
        if self.labels is not None:
            check_template(self.labels, columns)
        leaves = replace(
            leaves,
            template=leaves.template if self.labels is None else self.labels,
            species_names=self.species_names or leaves.species_names,
            highlighted=leaves.highlighted.union(
                name
                for wanted in self.highlight
                for name in self._named(wanted, keys, "sequence to highlight")
            ),
            colours={
                **leaves.colours,
                **{str(v): colour_named(c) for v, c in self.colours.items()},
            },
        )
        if self.group_column:
            leaves = grouped_by(leaves, column_named(self.group_column, columns, "column"), names)
        elif isinstance(self.groups, Path):
            groups = groups_in(read[self.groups], keys, notify).of_name
            leaves = replace(leaves, groups=groups, group_title="")
        elif self.groups is not None:
            groups = groups_among(self.groups, keys, "the mapping of groups", notify)
            leaves = replace(leaves, groups=groups, group_title="")
        if self.group_column or self.groups is not None:
            style = replace(style, colour_by_group=style.colour_by_group or start is not None)
        strips = tuple(column_named(title, columns, "column") for title in self.strips)
        figure = replace(style.figure, **self.of_figure)
        style = replace(
            style, leaves=leaves, strips=strips or style.strips, figure=figure, **self.of_tree
        )
        self._check(style, keys, notify)
        return style

    def with_clades(self, style: TreeStyle, tree: Tree, notify: Notify) -> TreeStyle:
        keys = self.renaming.keys(tree.node_of, style.leaves.records.values())
        wanted = []
        if self.clade_column:
            title = column_named(self.clade_column, style.leaves.columns, "column")
            style = with_clades_of_column(style, tree, title, self.clade_look, notify)
        for name, look, members in self.clades:
            leaves = {
                leaf
                for member in members
                for leaf in self._named(member, keys, f"member of {name}")
            }
            if (node := common_ancestor(tree, leaves)) == 0 and (
                look == "triangle" or len(leaves) < len(keys)
            ):
                raise TransdistError(
                    f"the smallest clade with the members of {name} is the whole tree; check them, "
                    "or root the tree on a sequence outside it"
                )
            wanted.append((frozenset(tree.leaves_under(node)), name, look))
            _tell_of_other_genera(name, tree.leaves_under(node), style.leaves, notify)
        for clade, name, look in wanted:
            style = with_named_clade(style, clade, name, look)
        return style

    def _check(self, style: TreeStyle, keys: Keys, notify: Notify) -> None:
        leaves = style.leaves
        if self.clade_column:
            column_named(self.clade_column, leaves.columns, "column")
        for name, _, members in self.clades:
            if not (name.strip() and members):
                raise SettingsError(f"the clade {name!r} needs a name and at least one member")
            for member in members:
                self._named(member, keys, f"member of {name}")
        known = {*leaves.groups.values(), *(name for name, _, _ in self.clades)}
        for title in filter(None, (*style.strips, self.clade_column)) if self.colours else ():
            own = column_named(title, leaves.columns, "column")
            known.update(leaves.fields(name).get(own, "") for name in keys)
        known = set(map(composed, known))
        if unknown := [value for value in map(str, self.colours) if composed(value) not in known]:
            choices = some_of(sorted(filter(None, known))) or "none, since nothing is coloured"
            raise SettingsError(
                f"there is no value {unknown[0]!r} to colour; the choices are {choices}"
            )
        if self.labels is not None:
            tell_of_unmarked_types(leaves, list(keys), notify)

    def _named(self, wanted: str, keys: Keys, role: str) -> list[str]:
        """By a name, an accession or a pattern such as Iso*."""
        if wanted in keys:
            return [wanted]
        if found := name_finder(keys)(wanted):
            return [found]
        for spellings in ({name: name for name in keys}, self.renaming.old_names):
            pattern = composed(wanted)
            if fitting := [
                n for n, text in spellings.items() if fnmatchcase(composed(text), pattern)
            ]:
                return fitting
        names = list(keys)
        return [names[find_name(names, wanted, role)]]


def style_of_records(records: Iterable[Record]) -> TreeStyle:
    """The groups that a MEGA file gives its sequences colour them from the start."""
    if not (groups := {record.name: record.group for record in records if record.group}):
        return TreeStyle()
    return TreeStyle(leaves=LeafStyle(groups, metadata={GROUP: groups}, group_title=GROUP))


def grouped_by(leaves: LeafStyle, title: str, names: Iterable[str]) -> LeafStyle:
    """In the order of the table, if the column is from one."""
    ordered = dict.fromkeys([*leaves.metadata.get(title, ()), *names])
    groups = {name: value for name in ordered if (value := leaves.fields(name).get(title))}
    return replace(leaves, groups=groups, group_title=title)


def fitted(style: TreeStyle, names: Sequence[str], notify: Notify) -> TreeStyle:
    """A style from another tree, without what needs columns that this one lacks."""
    leaves, missing = style.leaves, []

    def column(title: str) -> str:
        try:
            return column_named(title, leaves.columns, "column")
        except SettingsError:
            missing.append(title)
            return ""

    strips = tuple(filter(None, map(column, style.strips)))
    title = column(leaves.group_title) if leaves.group_title else ""
    leaves = grouped_by(leaves, title, names) if title else replace(leaves, group_title="")
    for title in re.findall(r"\{([^{}]+?)(?::italic)?\}", leaves.template):
        column(title)
    if missing:
        lacking = some_of(list(dict.fromkeys(missing)))
        notify(f"The style uses columns that these sequences lack: {lacking}.")
    return replace(style, leaves=leaves, strips=strips)


def with_named_clade(style: TreeStyle, clade: frozenset[str], name: str, look: Look) -> TreeStyle:
    """An empty name takes the name away."""
    named = {other: own for other, own in style.named.items() if other != clade}
    if name:
        named[clade] = NamedClade(name, "box" if look == "box" else "bracket")
    collapsed = style.collapsed | {clade} if look == "triangle" else style.collapsed - {clade}
    return replace(style, named=named, collapsed=collapsed)


def with_clades_of_column(
    style: TreeStyle, tree: Tree, title: str, look: Look, notify: Notify
) -> TreeStyle:
    """Each largest clade whose leaves all have one value is named after it."""
    from ...figures.tree._drawing import groups_of_clades

    values = groups_of_clades(tree, grouped_by(style.leaves, title, tree.node_of).groups)
    tops = [n for n, own in enumerate(values) if own and (n == 0 or values[tree.parents[n]] != own)]
    for node in tops:
        own: Look = "bracket" if look == "triangle" and (tree.is_leaf(node) or not node) else look
        style = with_named_clade(style, frozenset(tree.leaves_under(node)), str(values[node]), own)
    found = [str(values[node]) for node in tops]
    if split := [value for value in dict.fromkeys(found) if found.count(value) > 1]:
        notify(f"These are not one clade each, so every part is named: {some_of(split)}.")
    return style


def colour_named(given: str) -> str:
    """A name from CSS, or a code such as #c1121f."""
    from PIL import ImageColor

    try:
        return "#" + bytes(ImageColor.getrgb(str(given).strip())[:3]).hex()
    except ValueError:
        raise SettingsError(f"{given!r} is no colour; give one like #c1121f or darkred") from None


def tell_of_unmarked_types(leaves: LeafStyle, names: Sequence[str], notify: Notify) -> None:
    unmarked = []
    for name in names:
        fields = leaves.fields(name)
        strain, is_settled = (
            fields.get(STRAIN, ""),
            TYPE in fields or TYPE_STRAIN in fields or is_type_strain(fields),
        )
        if re.search(r"\d ?T$", strain) and not is_settled and strain in leaves.shown(name):
            unmarked.append(strain)
    if unmarked:
        notify(
            "A final T is printed as it is, since nothing else says that these are type strains: "
            f'{some_of(unmarked)}. For a superscript T, write "yes" in a column "type".'
        )


def _tell_of_other_genera(name: str, held: list[str], leaves: LeafStyle, notify: Notify) -> None:
    genera = dict.fromkeys(leaves.fields(own).get(ORGANISM, "").partition(" ")[0] for own in held)
    if name in genera and (others := [own for own in genera if own not in (name, "")]):
        notify(f"The clade named {name} also holds {some_of(others)}.")


def _columns(
    table: LeafTable | Mapping[str, Mapping[str, object]], keys: Keys, notify: Notify
) -> dict[str, dict[str, str]]:
    if isinstance(table, LeafTable):
        return metadata_in(table, keys, notify)
    return metadata_among(table, keys, "the metadata", notify)
