"""Whatever the user opens, drops or pastes, recognised by its content."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._core.context import RunContext
from ..._core.errors import TransdistError
from ..._core.paths import source_name
from ...distance._settings import MODELS_FOR_PROTEINS
from ...factors._supplied import SuppliedFactors
from ...figures._labels import column_named, field_titled
from ...figures._options import LeafStyle, TreeStyle
from ...io._bit_stream import read_stream, target_in
from ...io._groups import example_groups_file, groups_in, read_groups
from ...io._itol import LABEL_COLUMN
from ...io._keys import Keys, keys_of
from ...io._leaf_tables import read_leaf_table
from ...io._metadata import metadata_in
from ...io._sheet_choice import SheetChoiceError, reading_sheets, sheet_arguments
from ...io._sources import (
    Source,
    example_file,
    is_project_file,
    list_files,
    read_sources,
)
from ...io._text import decode_lines
from ...io._tree_input import holds_tree, holds_tree_or_matrix, ready_matrix_in
from ...io.motifs._parsing import holds_weight_matrices
from ...io.motifs._reading import is_weight_matrix_file, matrices_in, read_weight_files
from ...io.sequences._fields import ORGANISM
from ...io.sequences._reading import AS_WRITTEN, Available, Reading, contents_of, read_files
from ...io.sequences._sanger_reads import may_hold_reads, reads_in
from ...io.trees._files import parse_tree
from ...reads._pairing import guess_samples
from ...reads._read import Read
from ...sequences._record import Record
from ...trees._tree import Tree, tell_of_missing_lengths
from ...workflows._external_hits import supply_factors
from ...workflows._settings import Settings
from ...workflows.distances._result import Distances
from ...workflows.figures._styling import style_of_records
from ...workflows.trees._results import OpenedTree
from .._isolates import with_all_samples
from .._labelling import likely_group_column, with_fitting_labels, with_group_column, with_metadata
from .._order_view import settings_for_orders
from .._project import Project
from .._repeating import input_arguments
from ._sorting import tables_among

_PASTED = "the pasted text"


class Opened(NamedTuple):
    project: Project
    is_whole: bool = False  # a project file, which cannot be added to another
    available: Available | None = None
    reads: Sequence[Read] = ()  # not yet in the project
    may_be_similarities: bool = False  # the values of its matrix


# One of the functions below, with what it is to open filled in.
Opener = Callable[[RunContext, Reading], Opened]


class SheetQuestion(NamedTuple):
    workbook: str
    titles: Sequence[str]


def open_or_ask(
    context: RunContext, opener: Opener, reading: Reading, sheets: Sequence[str]
) -> Opened | SheetQuestion:
    """What the opener gives with these sheets, unless one is still to be chosen."""
    try:
        with reading_sheets(*sheets):
            return opener(context, reading)
    except SheetChoiceError as error:
        if set(error.titles) <= set(sheets):  # asking again would not settle it
            raise
        return SheetQuestion(error.workbook, error.titles)


def open_example(context: RunContext) -> Project:
    records = read_files([example_file()], AS_WRITTEN, context.notify)
    groups = read_groups(example_groups_file(), [record.name for record in records], context.notify)
    leaves = LeafStyle(groups, True, metadata={"phylum": groups}, group_title="phylum")
    style = TreeStyle(leaves=leaves)
    return Project(tuple(records), style=style, arguments=("--example",))


def open_files(
    context: RunContext,
    reading: Reading,
    paths: Sequence[Path],
    names: Sequence[str],
    records: Sequence[Record] = (),
    tree: Tree | None = None,
) -> Opened:
    """A project of what the files hold. A table is about their sequences, or about those that are
    open already, which have these `names` and `records`, and this `tree`."""
    if projects := [path for path in paths if is_project_file(path)]:
        if len(paths) > 1:
            raise TransdistError(f"{source_name(projects[0])} is a project; open it alone")
        from ..storage._file import read_project  # the window imports this module as it starts

        return Opened(read_project(paths[0]), is_whole=True)
    if of_motifs := [path for path in paths if is_weight_matrix_file(path)]:
        rest = [path for path in paths if path not in of_motifs]
        opened = (
            open_files(context, reading, rest, names, records, tree) if rest else Opened(Project())
        )
        matrices = tuple(read_weight_files(of_motifs, context.notify))
        return opened._replace(project=opened.project.with_motifs(matrices=matrices))
    tables = tables_among(paths, keys_of(names, records), reading)
    others = [path for path in paths if path not in tables]
    if not (others or names):
        raise TransdistError(
            f"{source_name(tables[0])} is a table with neither sequences nor a distance matrix; "
            "if it holds groups, open the sequences or the tree first"
        )
    files = list_files(others, context.notify)
    sources = list(read_sources(files, context.notify, otherwise=holds_tree_or_matrix))
    reads: list[Read] = []
    if reading.finds_reads and may_hold_reads(sources):
        reads, sources = reads_in(sources, False, context.notify, context.progress)
    opened = _opened(context, sources, reading) if sources else Opened(Project())
    project, samples = opened.project, [own.sample for own in guess_samples(reads)]
    for table in tables:
        keys = keys_of([*names, *project.names, *samples], [*records, *project.records])
        project = _with_table(context, project, table, keys, project.tree or tree)
    arguments = () if reads else (*input_arguments(others, reading), *sheet_arguments())
    return opened._replace(project=replace(project, arguments=arguments), reads=reads)


def open_table(
    context: RunContext,
    _: Reading,
    path: Path,
    names: Sequence[str],
    records: Sequence[Record],
    tree: Tree | None = None,
) -> Opened:
    return Opened(_with_table(context, Project(), path, keys_of(names, records), tree))


def _with_table(
    context: RunContext, project: Project, path: Path, keys: Keys, tree: Tree | None
) -> Project:
    """Every column is kept. One that looks like groups colours the names."""
    table, notices = read_leaf_table(path, keys, context.notify, tree), list[str]()
    metadata = metadata_in(table, keys, notices.append)
    project, title = with_metadata(project, metadata), next(iter(metadata), "")
    project = project.labelled(colours={**project.style.leaves.colours, **table.colours})
    if list(metadata) == [LABEL_COLUMN] and not table.colours:  # iTOL's labels are no groups
        return project.labelled(template=f"{{{LABEL_COLUMN}}}")
    if table.ranks:
        metadata = {own: metadata[own] for own in table.distinct_titles[table.ranks.start :]}
    elif len(table.titles) <= 2 and field_titled(title) in (None, ORGANISM):
        groups, title = groups_in(table, keys, context.notify)
        return project.with_groups(groups).labelled(group_title=title)
    for notice in notices:
        context.notify(notice)
    likely = likely_group_column(metadata) or (next(iter(metadata)) if table.ranks else None)
    return project.with_groups(metadata[likely]).labelled(group_title=likely) if likely else project


def open_factors(context: RunContext, path: Path, records: Sequence[Record]) -> SuppliedFactors:
    return supply_factors(path, records, context)


def open_stream(context: RunContext, _: Reading, path: Path, sources: Sequence[Record]) -> Opened:
    return Opened(Project((target_in(read_stream(path), sources, source_name(path)),)))


def open_text(context: RunContext, reading: Reading, text: str) -> Opened:
    lines = decode_lines(text.encode(errors="replace"), _PASTED, context.notify)
    sources = [Source(_PASTED, "pasted", lines)]
    if holds_weight_matrices(lines):
        return Opened(Project().with_motifs(matrices=tuple(matrices_in(sources, context.notify))))
    return _opened(context, sources, reading)


def added_to(project: Project, addition: Project, notices: Sequence[str]) -> Project:
    """Sequences and groups join those of the project; a tree or a matrix replaces its own.

    So do samples, since they were merged together with the project's reads.
    """
    messages = [*project.notices, *notices]
    if addition.samples:
        project = with_all_samples(
            project, addition.samples, addition.assembly_settings, messages.append
        )
    if addition.records:
        settings = project.build_settings.settings
        if (
            addition.has_proteins
            and not project.records
            and settings.distance not in MODELS_FOR_PROTEINS
        ):
            build_settings = replace(project.build_settings, settings=Settings(distance="jc69"))
            project = replace(project, build_settings=build_settings)
            messages.append(
                "These are proteins, so the method is now JC69, a distance from alignments."
            )
        asked = addition.build_settings.settings
        cannot_stay = asked.distance == "dcj" and settings.distance.endswith("inversion")
        if asked.is_rearrangement and (cannot_stay or not settings.is_rearrangement):
            project = project.with_build_settings(replace(project.build_settings, settings=asked))
            title = "DCJ" if asked.distance == "dcj" else asked.distance
            messages.append(f"To compare gene orders, the method is now the {title} distance.")
        elif settings.is_rearrangement and not (addition.has_genomes or project.records):
            project = replace(
                project, build_settings=replace(project.build_settings, settings=Settings())
            )
        is_first = not project.records
        project = project.with_records(addition.records, addition.arguments, messages.append)
        project = with_fitting_labels(project) if is_first else project
    elif addition.results:
        project = project.without_results(*project.results).with_results(*addition.results)
        project = replace(project, rooting=addition.rooting)
        project = project if project.records else replace(project, arguments=addition.arguments)
    if matrices := addition.motifs.matrices:
        project = replace(project, motifs=project.motifs.adding(matrices, messages.append))
    leaves = addition.style.leaves
    if leaves.colours:  # as an iTOL file gives them
        project = project.labelled(colours={**project.style.leaves.colours, **leaves.colours})
    project = with_metadata(project, leaves.metadata) if leaves.metadata else project
    if leaves.template != LeafStyle().template:
        project = project.labelled(template=leaves.template)
    if leaves.group_title:
        project = with_group_column(
            project, column_named(leaves.group_title, project.style.leaves.metadata, "column")
        )
    elif addition.groups:
        project = project.with_groups(addition.groups)
    return replace(project, notices=tuple(messages))


def _opened(context: RunContext, sources: list[Source], reading: Reading) -> Opened:
    for name, _, lines, _ in (source for source in sources if holds_tree(source.lines)):
        if len(sources) > 1:
            raise TransdistError(f"{name} is a tree; open it alone")
        tree = parse_tree("\n".join(lines), name, context.notify)
        tell_of_missing_lengths(tree, context.notify)
        return Opened(Project().with_results(OpenedTree(tree=tree)))
    if read := ready_matrix_in(sources, reading, context.notify):
        distances = Distances.of_ready_matrix(read.matrix, Settings())
        return Opened(Project(distances=distances), may_be_similarities=read.may_be_similarities)
    records, available = contents_of(sources, reading, context.notify)
    project = Project(tuple(records), style=style_of_records(records))
    if reading.is_for_orders or project.has_only_orders:
        asked = replace(project.build_settings, settings=settings_for_orders(records))
        project = replace(project, build_settings=asked)
    return Opened(project, available=available)
