"""A distance matrix as text."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from .._errors import Notify
from .._tables import protect_cells, table_row
from ._all_pairs import DECIMALS
from ._formula import Floats


def format_for(path: Path | None) -> str:
    return "csv" if path is not None and path.suffix.lower() == ".csv" else "tsv"


def matrix_lines(
    names: Sequence[str], distances: Floats, file_format: str, notify: Notify
) -> Iterator[str]:
    """A square table whose header row and first column are the names."""
    delimiter = {"tsv": "\t", "csv": ","}[file_format]
    cells = protect_cells(names, notify)
    yield table_row(["", *cells], delimiter)
    numbers = f"{delimiter}%.{DECIMALS}f" * len(names) + "\n"
    for cell, row in zip(cells, distances, strict=True):
        yield table_row([cell], delimiter).removesuffix("\n") + numbers % tuple(row.tolist())
