"""What a tree is built from: sequences, or a ready distance matrix."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._errors import Notify, TransdistError
from ..distances._matrix import Matrix
from ..distances._matrix_reading import checked_matrix, looks_like_matrix, parse_matrix
from ..sequences._convert import as_records
from ..sequences._inputs import read_lines, records_in, source_name
from ..sequences._record import Record
from ..trees._files import looks_like_tree

TreeInput = list[Record] | Matrix


def read_tree_input(files: Sequence[Path], names: str, notify: Notify) -> TreeInput:
    return tree_input_in([(path, read_lines(path, notify)) for path in files], names, notify)


def tree_input_in(texts: Sequence[tuple[Path, list[str]]], names: str, notify: Notify) -> TreeInput:
    for path, lines in texts:
        if not looks_like_matrix(lines):
            if looks_like_tree(lines):
                raise TransdistError(
                    f"{source_name(path)} is a finished tree; convert-tree reroots and draws it"
                )
            continue
        if len(texts) > 1:
            raise TransdistError(f"{source_name(path)} looks like a distance matrix; give it alone")
        return parse_matrix(lines, source_name(path), notify)
    return records_in(texts, names, notify)


def as_tree_input(data: Any, notify: Notify) -> TreeInput:
    if not is_skbio_matrix(data):
        return as_records(data, notify)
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
