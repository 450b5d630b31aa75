"""Whatever the user opens, drops or pastes, recognised by its content."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .._errors import TransdistError
from ..analysis._input import tree_input_in
from ..analysis._run import Compared
from ..distances._matrix import Matrix
from ..distances._matrix_reading import looks_like_matrix
from ..figures._options import LeafStyle, TreeStyle
from ..sequences._groups import example_groups_file, read_groups
from ..sequences._inputs import example_file, list_files, read_files, read_lines, source_name
from ..sequences._text import decode_lines
from ..trees._files import looks_like_tree, parse_tree
from ..trees._flat import flatten
from ._file import is_project_file, read_project
from ._project import Project, Recipe
from ._steps import Task, result_of

_PASTED = Path("the pasted text")
_TABLE_SUFFIXES = (".csv", ".tsv")


class Opened(NamedTuple):
    project: Project
    is_whole: bool = False  # a project file, which cannot be added to another


def open_example(task: Task) -> Project:
    records = read_files([example_file()], "id", task.notify)
    groups = read_groups(example_groups_file(), [record.name for record in records], task.notify)
    style = TreeStyle(leaves=LeafStyle(groups, species_names=True))
    return Project(tuple(records), style=style, arguments=("--example",))


def open_files(task: Task, paths: Sequence[Path], names: Sequence[str]) -> Opened:
    """A project of what the files hold. A table beside sequences, here or in `names`, is groups."""
    if projects := [path for path in paths if is_project_file(path)]:
        if len(paths) > 1:
            raise TransdistError(f"{source_name(projects[0])} is a project; open it alone")
        return Opened(read_project(paths[0]), is_whole=True)
    texts = [(path, read_lines(path, task.notify)) for path in list_files(paths, task.notify)]
    tables = [
        path
        for path, lines in texts
        if path.suffix.lower() in _TABLE_SUFFIXES and not looks_like_matrix(lines)
    ]
    others = [text for text in texts if text[0] not in tables]
    if not (others or names):
        raise TransdistError(
            f"{source_name(tables[0])} is neither sequences nor a distance matrix; "
            "if it holds groups, open the sequences first"
        )
    opened = _project_of(task, others) if others else Project()
    for table in tables:
        opened = opened.with_groups(read_groups(table, [*names, *opened.names], task.notify))
    arguments = tuple(source_name(path.absolute()) for path in paths if path not in tables)
    return Opened(replace(opened, arguments=arguments))


def open_groups(task: Task, path: Path, names: Sequence[str]) -> Opened:
    return Opened(Project().with_groups(read_groups(path, names, task.notify)))


def open_text(task: Task, text: str) -> Opened:
    lines = decode_lines(text.encode(errors="replace"), str(_PASTED), task.notify)
    return Opened(_project_of(task, [(_PASTED, lines)]))


def added_to(project: Project, addition: Project, notices: Sequence[str]) -> Project:
    """Sequences and groups join those of the project; a tree or a matrix replaces its own."""
    told = [*project.notices, *notices]
    if addition.records:
        project = project.with_records(addition.records, addition.arguments, told.append)
    elif addition.result or addition.tree:
        project = replace(project, result=addition.result, tree=addition.tree)
        project = replace(project, rooting=addition.rooting).styled(caption=addition.style.caption)
        project = project if project.records else replace(project, arguments=addition.arguments)
    if addition.groups:
        project = project.with_groups(addition.groups)
    return replace(project, notices=tuple(told))


def _project_of(task: Task, texts: list[tuple[Path, list[str]]]) -> Project:
    for path, lines in texts:
        if looks_like_tree(lines) and not looks_like_matrix(lines):
            if len(texts) > 1:
                raise TransdistError(f"{source_name(path)} is a tree; open it alone")
            return Project(
                tree=flatten(parse_tree("\n".join(lines), source_name(path), task.notify))
            )
    data = tree_input_in(texts, "id", task.notify)
    if isinstance(data, Matrix):
        return Project(result=result_of(Compared(data), Recipe(support=False), {}, []))
    return Project(tuple(data))
