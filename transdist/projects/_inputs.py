"""A saved project as the input of another run: its sequences, its matrix or its tree."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .._core.errors import Notify, TransdistError, count
from .._core.paths import source_name
from ..distance._matrix import Matrix
from ..io._sources import is_project_file
from ..io._tree_input import TreeInput, read_matrix_file, read_tree_input
from ..io.sequences._reading import Reading, read_files
from ..io.trees._files import read_tree_file
from ..sequences._names import with_distinct_names
from ..sequences._record import Record
from ..trees._tree import Tree

if TYPE_CHECKING:
    from ._project import Project


def records_from(files: Sequence[Path], reading: Reading, notify: Notify) -> list[Record]:
    """Those of any projects come first."""
    if not (projects := list(filter(is_project_file, files))):
        return read_files(files, reading, notify)
    records = [own for path in projects for own in _included(_project(path), path, notify)]
    if others := [path for path in files if path not in projects]:
        records += read_files(others, reading, notify)
    elif (reading.names, reading.feature, reading.per_file) != ("id", None, False):
        notify("The sequences of a project keep their names, and are taken whole.")
    return with_distinct_names(records, notify)


def tree_input_from(files: Sequence[Path], reading: Reading, notify: Notify) -> TreeInput:
    """A project gives its matrix only if it has no sequences."""
    if not any(map(is_project_file, files)):
        return read_tree_input(files, reading, notify)
    if len(files) == 1:
        project = _project(files[0])
        if project.distances and not project.records:
            return project.distances.matrix()
    return records_from(files, reading, notify)


def stored_matrix(path: Path, notify: Notify) -> Matrix | None:
    """None unless it is a project that has one."""
    if not is_project_file(path):
        return None
    project = _project(path)
    if project.distances is None:
        return None
    _tell_if_outdated(project, path, "matrix", notify)
    return project.distances.matrix()


def matrix_from(path: Path, similarities: bool | None, notify: Notify) -> Matrix:
    if not is_project_file(path):
        return read_matrix_file(path, notify, similarities)
    if (matrix := stored_matrix(path, notify)) is None:
        raise TransdistError(f"{source_name(path)} has no distances; build its tree, and save it")
    return matrix


def tree_from(path: Path, notify: Notify) -> Tree:
    return tree_and_project(path, notify)[0]


def tree_and_project(path: Path, notify: Notify) -> "tuple[Tree, Project | None]":
    """Of a refined project, the tree that it shows."""
    if not is_project_file(path):
        return read_tree_file(path, notify), None
    if (project := _project(path)).tree is None:
        raise TransdistError(
            f"{source_name(path)} has no tree yet; build one in the window, or with tree"
        )
    _tell_if_outdated(project, path, "tree", notify)
    return project.tree, project


def _project(path: Path) -> "Project":
    from .storage._file import read_project  # it brings in much that most runs never need

    return read_project(path)


def _included(project: "Project", path: Path, notify: Notify) -> list[Record]:
    if not (records := project.included):
        remedy = "convert-tree gives its tree" if project.tree else "add some in the window"
        raise TransdistError(f"{source_name(path)} has no sequences that are included; {remedy}")
    left = len(project.records) - len(records)
    notify(
        f"{source_name(path)}: took {count(len(records), 'sequence')}, but not its settings"
        + (f", nor the {left:,} that it excludes." if left else ".")
    )
    return records


def _tell_if_outdated(project: "Project", path: Path, what: str, notify: Notify) -> None:
    if project.records and project.outdated and not project.if_current(project.shown):
        notify(f"{source_name(path)}: this is the stored {what}. {project.outdated}")
