"""Whatever the user opens, drops or pastes, recognised by its content."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .._errors import TransdistError
from .._parallel import thread_count
from ..analysis._input import holds_tree, tree_input_in
from ..analysis._run import Compared
from ..analysis._supplying import supply_factors
from ..distances._matrix import Matrix
from ..distances._matrix_reading import looks_like_matrix
from ..distances._settings import MODELS_FOR_PROTEINS, settings_of_method
from ..factors._supplied import SuppliedFactors
from ..figures._options import LeafStyle, TreeStyle
from ..scripts._stream import read_stream, target_in
from ..sequences._groups import example_groups_file, read_groups
from ..sequences._reading import AS_WRITTEN, Reading, read_files
from ..sequences._record import Record
from ..sequences._sources import (
    Source,
    example_file,
    list_files,
    read_lines,
    read_sources,
    source_name,
)
from ..sequences._text import decode_lines
from ..sequences.formats import format_of
from ..trees._files import parse_tree
from ..trees._flat import flatten
from ._file import is_project_file, read_project
from ._project import Project, Recipe
from ._steps import Task, result_of

_PASTED = "the pasted text"
_TABLE_SUFFIXES = (".csv", ".tsv")


class Opened(NamedTuple):
    project: Project
    is_whole: bool = False  # a project file, which cannot be added to another
    on_offer: Mapping[str, int] = {}  # see `records_in`


def open_example(task: Task) -> Project:
    records = read_files([example_file()], AS_WRITTEN, task.notify)
    groups = read_groups(example_groups_file(), [record.name for record in records], task.notify)
    style = TreeStyle(leaves=LeafStyle(groups, species_names=True))
    return Project(tuple(records), style=style, arguments=("--example",))


def open_files(task: Task, paths: Sequence[Path], names: Sequence[str], reading: Reading) -> Opened:
    """A project of what the files hold. A table beside sequences, here or in `names`, is groups."""
    if projects := [path for path in paths if is_project_file(path)]:
        if len(paths) > 1:
            raise TransdistError(f"{source_name(projects[0])} is a project; open it alone")
        return Opened(read_project(paths[0]), is_whole=True)
    tables = [path for path in paths if _holds_groups(path)]
    others = [path for path in paths if path not in tables]
    if not (others or names):
        raise TransdistError(
            f"{source_name(tables[0])} is neither sequences nor a distance matrix; "
            "if it holds groups, open the sequences first"
        )
    sources = list(read_sources(list_files(others, task.notify), task.notify))
    project, _, on_offer = _opened(task, sources, reading) if sources else Opened(Project())
    for table in tables:
        project = project.with_groups(read_groups(table, [*names, *project.names], task.notify))
    arguments = (*(source_name(path.absolute()) for path in others), *reading.arguments())
    return Opened(replace(project, arguments=arguments), on_offer=on_offer)


def open_groups(task: Task, path: Path, names: Sequence[str], _: Reading) -> Opened:
    return Opened(Project().with_groups(read_groups(path, names, task.notify)))


def open_factors(
    task: Task, path: Path, records: Sequence[Record], threads: int | None
) -> SuppliedFactors:
    return supply_factors(path, records, thread_count(threads), *task)


def open_stream(task: Task, path: Path, sources: Sequence[Record], _: Reading) -> Opened:
    return Opened(Project((target_in(read_stream(path), sources, source_name(path)),)))


def open_text(task: Task, text: str, reading: Reading) -> Opened:
    lines = decode_lines(text.encode(errors="replace"), _PASTED, task.notify)
    return _opened(task, [Source(_PASTED, "pasted", lines)], reading)


def added_to(project: Project, addition: Project, notices: Sequence[str]) -> Project:
    """Sequences and groups join those of the project; a tree or a matrix replaces its own."""
    told = [*project.notices, *notices]
    if addition.records:
        settings = project.recipe.settings
        if (
            addition.has_proteins
            and not project.records
            and settings.distance not in MODELS_FOR_PROTEINS
        ):
            recipe = replace(project.recipe, settings=settings_of_method("jc69"))
            project = replace(project, recipe=recipe)
            told.append(
                "These are proteins, so the method is now JC69, a distance from alignments."
            )
        project = project.with_records(addition.records, addition.arguments, told.append)
    elif addition.result or addition.tree:
        project = replace(project, result=addition.result, tree=addition.tree)
        project = replace(project, rooting=addition.rooting).styled(caption=addition.style.caption)
        project = project if project.records else replace(project, arguments=addition.arguments)
    if addition.groups:
        project = project.with_groups(addition.groups)
    return replace(project, notices=tuple(told))


def _holds_groups(path: Path) -> bool:
    if path.suffix.lower() not in _TABLE_SUFFIXES:
        return False
    lines = read_lines(path, notify=lambda _: None)
    return not (looks_like_matrix(lines) or format_of(lines))


def _opened(task: Task, sources: list[Source], reading: Reading) -> Opened:
    for name, _, lines, _ in filter(holds_tree, sources):
        if len(sources) > 1:
            raise TransdistError(f"{name} is a tree; open it alone")
        return Opened(Project(tree=flatten(parse_tree("\n".join(lines), name, task.notify))))
    on_offer: Counter[str] = Counter()
    data = tree_input_in(sources, reading, task.notify, on_offer)
    if isinstance(data, Matrix):
        return Opened(Project(result=result_of(Compared(data), Recipe(support=False), {}, [])))
    return Opened(Project(tuple(data)), on_offer=on_offer)
