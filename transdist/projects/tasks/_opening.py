"""Whatever the user opens, drops or pastes, recognised by its content."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._core.errors import TransdistError
from ..._core.parallel import thread_count
from ..._core.paths import source_name
from ...distance._matrix import Matrix
from ...distance._settings import MODELS_FOR_PROTEINS, settings_of_choice
from ...factors._supplied import SuppliedFactors
from ...figures._options import LeafStyle, TreeStyle
from ...io._bit_stream import read_stream, target_in
from ...io._groups import example_groups_file, read_groups
from ...io._sources import Source, example_file, list_files, read_lines, read_sources
from ...io._text import decode_lines
from ...io.matrices._reading import looks_like_matrix
from ...io.sequences._formats import format_of
from ...io.sequences._reading import AS_WRITTEN, Reading, read_files
from ...io.trees._files import parse_tree
from ...sequences._record import Record
from ...trees._tree import flatten
from ...workflows._external_hits import supply_factors
from ...workflows._input import holds_tree, tree_input_in
from ...workflows._run import DistanceResult
from .._file import is_project_file, read_project
from .._project import BuildSettings, Project
from ._task import Task
from ._trees import result_of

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
    reported = [*project.notices, *notices]
    if addition.records:
        settings = project.build_settings.settings
        if (
            addition.has_proteins
            and not project.records
            and settings.distance not in MODELS_FOR_PROTEINS
        ):
            build_settings = replace(project.build_settings, settings=settings_of_choice("jc69"))
            project = replace(project, build_settings=build_settings)
            reported.append(
                "These are proteins, so the method is now JC69, a distance from alignments."
            )
        project = project.with_records(addition.records, addition.arguments, reported.append)
    elif addition.result or addition.tree:
        project = replace(project, result=addition.result, tree=addition.tree)
        project = replace(project, rooting=addition.rooting).styled(caption=addition.style.caption)
        project = project if project.records else replace(project, arguments=addition.arguments)
    if addition.groups:
        project = project.with_groups(addition.groups)
    return replace(project, notices=tuple(reported))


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
        return Opened(
            Project(result=result_of(DistanceResult(data), BuildSettings(support=False), {}, []))
        )
    return Opened(Project(tuple(data)), on_offer=on_offer)
