"""Whether a row of a table names the columns of the matrix under it."""

import re
from collections.abc import Sequence

from ..._core.errors import TransdistError, count
from ...sequences._names import as_in_nexus, loosely
from ._grid import MatrixRow

# The number of a row or a column: 3, "3.", (3), or R's V3, X3 and [,3].
_ORDINAL = re.compile(r"[\[(VX]?,? ?(\d{1,9})[.:)\]]?")
# A name after its number: "2. Bacillus", "[ 2] Bacillus".
_NUMBERED_NAME = re.compile(r"[\[(]? ?(\d{1,9})[.:)\]]? +(.+)")


def is_ordinal(cell: str) -> bool:
    return bool(_ORDINAL.fullmatch(cell))


def are_numbered_from_one(cells: Sequence[str]) -> bool:
    """Say whether several cells count up, as 1, 2, 3 and R's V1, V2, V3 do."""
    ordinals = enumerate(map(_ORDINAL.fullmatch, cells), 1)
    return len(cells) > 1 and all(match and int(match[1]) == number for number, match in ordinals)


def rows_under_names(
    header: list[str], rows: list[MatrixRow], place: str
) -> list[MatrixRow] | None:
    """Return the rows in the order of the header's names, or None if it does not have their names.

    Names are compared exactly at first, and then ever more loosely. A row is added for a name that
    only the header has, and gets the header's `place`.
    """
    widest = max(len(row.cells) for row in rows)
    for respell in (str, loosely, as_in_nexus, _as_in_r):
        row_names = [respell(row.name) for row in rows]
        # The header may have cells above the names and above their numbers.
        for titles in (header[1:], header, header[2:]):
            if not (titles and all(titles) and widest <= len(titles)):
                continue
            column_names = list(map(respell, titles))
            # The same order, though a triangle may lack the title of its empty column.
            if column_names in (row_names, row_names[:-1], row_names[1:]):
                return rows
            size = len(row_names)
            if len(column_names) != size:
                continue
            if len(set(row_names)) == size and set(row_names) == set(column_names):
                row_of_name = dict(zip(row_names, rows, strict=True))  # the rows have been sorted
                # Each cell stays under its column, whatever shape the rows now seem to have.
                return [_with_width(row_of_name[name], size) for name in column_names]
            # A triangle may lack its empty row and its empty column, as R prints it. A lower one
            # then has the columns a b c over the rows b c d, and an upper one the reverse.
            if size == len(rows[-1].cells) > 1 and column_names[1:] == row_names[:-1]:
                if len(rows[0].cells) == 1:
                    return [MatrixRow(place, titles[0], []), *rows]
            elif size > 1 and column_names[:-1] == row_names[1:]:
                return [*rows, MatrixRow(place, titles[-1], [])]
    return rows if _has_shortened_names(header, rows) else None


def rows_under_numbers(header: list[str], rows: list[MatrixRow]) -> list[MatrixRow] | None:
    """Return the rows if the header numbers their columns, and otherwise None.

    If each name starts with its number, as in "2. Bacillus", that is taken off.
    """
    # The header may start with up to two cells that stand above the rows' numbers and names.
    tails = (header[start:] for start in range(3))
    numbers = next(filter(are_numbered_from_one, tails), [])
    if not (numbers and len(rows) - len(numbers) in (0, 1)):
        return None
    matches = [match for row in rows if (match := _NUMBERED_NAME.fullmatch(row.name))]
    if len(matches) < len(rows) or not are_numbered_from_one([match[1] for match in matches]):
        return rows
    return [row._replace(name=match[2]) for row, match in zip(rows, matches, strict=True)]


def mismatch_error(header: list[str], rows: list[MatrixRow], place: str) -> TransdistError:
    """Return the error for a header that does not name these rows."""
    has_corner = not header[0] or len(header) > max(len(row.cells) for row in rows)
    columns = header[1:] if has_corner else header
    if len(columns) == len(rows):
        for row, column in zip(rows, columns, strict=True):
            if row.name != column:
                return TransdistError(
                    f"{row.place}: this row is named {row.name!r} but its column {column!r}; "
                    "give rows and columns the same names in the same order"
                )
    return TransdistError(
        f"{place}: the header names {count(len(columns), 'column')} but {count(len(rows), 'row')} "
        "follow; a distance matrix has the same names on both sides, and a table of sequences has "
        "a column of bases"
    )


def _with_width(row: MatrixRow, width: int) -> MatrixRow:
    """Return a row cut to this many cells, or filled up with empty ones."""
    padded_cells = list(row.cells) + [""] * width
    return row._replace(cells=padded_cells[:width])


def _has_shortened_names(header: list[str], rows: list[MatrixRow]) -> bool:
    """Say whether each title is the start of its row's name, of at least three characters."""
    if len(header) - len(rows) not in (0, 1):
        return False
    return all(
        len(title) > 2 and loosely(row.name).startswith(loosely(title))
        for row, title in zip(reversed(rows), reversed(header), strict=False)
    )


def _as_in_r(name: str) -> str:
    """Return a name as R's data frames make it fit for a variable: 16S-a becomes X16S.a."""
    return re.sub(r"[\W_]", ".", name if name[:1].isalpha() else f"X{name}")
