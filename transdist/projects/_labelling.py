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
    """Records from a database get the labels of a journal, if those tell them all apart."""
    leaves = project.drawn_style.leaves
    known = sum(fields_of(record).keys() >= {ORGANISM, ACCESSION} for record in project.records)
    if leaves.template != "name" or leaves.species_names or 2 * known <= len(project.records):
        return project
    labels = set(map(replace(leaves, template="journal").shown, project.by_name))
    return project.labelled(template="journal") if len(labels) == len(project.records) else project


def with_metadata(project: Project, added: Metadata) -> Project:
    """The groups follow, if they are from a column that has changed."""
    changed = project.labelled(metadata=merged([project.style.leaves.metadata, added]))
    title = project.style.leaves.group_title
    same = next((other for other in added if title and title_key(other) == title_key(title)), None)
    return changed if same is None else changed.with_groups(added[same])


def with_group_column(project: Project, title: str) -> Project:
    """Groups that were made one by one become a column first, so that they are not lost."""
    leaves = project.style.leaves
    if leaves.groups and not leaves.group_title:
        project = with_metadata(project, {"group": leaves.groups})
    groups = grouped_by(project.drawn_style.leaves, title, project.names).groups
    return project.labelled(groups=groups, group_title=title).styled(colour_by_group=True)


def likely_group_column(metadata: Metadata) -> str | None:
    """The first whose values repeat, and are few enough for a colour each."""

    def suits(values: Mapping[str, str]) -> bool:
        return 1 < len(set(values.values())) <= min(len(COLOURS), len(values) - 1)

    return next((t for t, own in metadata.items() if suits(own) and not field_titled(t)), None)


def coloured_values(leaves: LeafStyle, strips: tuple[str, ...], names: list[str]) -> dict[str, str]:
    """The groups and the values of the strips, with their colours, but for gradients."""
    drawn = strips_of(strips, leaves, [[name] for name in names])
    of_strips = {value: own for strip in drawn if not strip.gradient for value, own in strip.key}
    return {group: mark.colour for group, mark in leaves.marks.items()} | of_strips
