"""What a tree is built from: sequences, or a ready distance matrix."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._core.errors import Notify, TransdistError
from ..distance._matrix import Matrix
from ..distance._settings import Settings
from ..io._sources import Source, read_sources
from ..io.matrices._reading import checked_matrix, looks_like_matrix, parse_matrix
from ..io.sequences._formats import format_of
from ..io.sequences._reading import Reading, records_in
from ..io.trees._files import looks_like_tree
from ..sequences._convert import as_records
from ..sequences._record import Record

TreeInput = list[Record] | Matrix


def read_tree_input(files: Sequence[Path], reading: Reading, notify: Notify) -> TreeInput:
    return tree_input_in(list(read_sources(files, notify)), reading, notify)


def tree_input_in(
    sources: Sequence[Source],
    reading: Reading,
    notify: Notify,
    on_offer: Counter[str] | None = None,
) -> TreeInput:
    for source in sources:
        if holds_matrix(source):
            if len(sources) > 1:
                raise TransdistError(f"{source.name} looks like a distance matrix; give it alone")
            return parse_matrix(source.lines, source.name, notify)
        if holds_tree(source):
            raise TransdistError(
                f"{source.name} is a finished tree; convert-tree reroots and draws it"
            )
    return records_in(sources, reading, notify, on_offer)


def holds_matrix(source: Source) -> bool:
    """A NEXUS file that also has sequences counts as those, here and in `holds_tree`."""
    return looks_like_matrix(source.lines) and not format_of(source.lines)


def holds_tree(source: Source) -> bool:
    is_other = looks_like_tree(source.lines) and not looks_like_matrix(source.lines)
    return is_other and not format_of(source.lines)


def as_tree_input(data: Any, settings: Settings, notify: Notify) -> TreeInput:
    if not is_skbio_matrix(data):
        return as_records(data, notify, settings.is_model)
    matrix = from_skbio(data)
    if len(matrix.names) < 2:
        raise TransdistError("the matrix has fewer than two rows; give at least two")
    return checked_matrix(matrix, [f"row {row + 1}" for row in range(len(matrix.names))])


def is_skbio_matrix(data: Any) -> bool:
    return hasattr(data, "redundant_form") and hasattr(data, "ids")


def from_skbio(matrix: Any) -> Matrix:
    if not is_skbio_matrix(matrix):
        raise TypeError(f"expected a scikit-bio distance matrix, not {type(matrix).__name__}")
    return Matrix([str(name) for name in matrix.ids], matrix.redundant_form().astype(float))
