"""The changes to a project's labels and metadata. None of them renames a sequence."""

from collections.abc import Mapping
from dataclasses import replace

from ..figures._labels import field_titled
from ..figures._options import LeafStyle
from ..figures._palette import COLOURS
from ..figures.tree._strips import strips_of
from ..io._leaf_tables import title_key
from ..io._metadata import Metadata, merged
from ..io.sequences._fields import ACCESSION, ORGANISM, fields_of
from ..workflows.figures._styling import grouped_by
from ._project import Project


def with_fitting_labels(project: Project) -> Project:
    """Return the project with the "journal" labels, if most records have organism and accession.

    It stays as it is if labels were chosen already, or if two records would get the same one.
    """
    leaves = project.drawn_style.leaves
    if leaves.template != "name" or leaves.species_names:
        return project
    from_database = [
        record for record in project.records if fields_of(record).keys() >= {ORGANISM, ACCESSION}
    ]
    if 2 * len(from_database) <= len(project.records):
        return project
    journal_style = replace(leaves, template="journal")
    labels = {journal_style.shown(name) for name in project.by_name}
    if len(labels) != len(project.records):
        return project
    return project.labelled(template="journal")


def with_metadata(project: Project, added: Metadata) -> Project:
    """Return the project with more columns.

    If the leaves are grouped by one of these columns, its new values become their groups.
    """
    leaves = project.style.leaves
    changed = project.labelled(metadata=merged([leaves.metadata, added]))
    if leaves.group_title:
        for title, values in added.items():
            if title_key(title) == title_key(leaves.group_title):
                return changed.with_groups(values)
    return changed


def with_group_column(project: Project, title: str) -> Project:
    """Return the project grouped and coloured by a column.

    Groups that came from no column become a column first, so that they are not lost.
    """
    leaves = project.style.leaves
    if leaves.groups and not leaves.group_title:
        project = with_metadata(project, {"group": leaves.groups})
    groups = grouped_by(project.drawn_style.leaves, title, project.names).groups
    return project.labelled(groups=groups, group_title=title).styled(colour_by_group=True)


def likely_group_column(metadata: Metadata) -> str | None:
    """Return the title of the first column that looks like groups, and is no field of a label."""
    for title, values in metadata.items():
        if _looks_like_groups(values) and not field_titled(title):
            return title
    return None


def _looks_like_groups(values: Mapping[str, str]) -> bool:
    """Say whether a column's values differ, repeat, and are few enough for a colour each."""
    distinct_count = len(set(values.values()))
    return 1 < distinct_count < len(values) and distinct_count <= len(COLOURS)


def coloured_values(leaves: LeafStyle, strips: tuple[str, ...], names: list[str]) -> dict[str, str]:
    """Return the colour of each group, and of each value in a strip that is no gradient."""
    drawn_strips = strips_of(strips, leaves, [[name] for name in names])
    colours = {group: mark.colour for group, mark in leaves.marks.items()}
    for strip in drawn_strips:
        if not strip.gradient:
            colours.update(strip.key)
    return colours
