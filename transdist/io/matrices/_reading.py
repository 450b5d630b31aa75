"""Ready distance matrices: a table with names, PHYLIP or NEXUS, square or triangular."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..._core.errors import Notify, TransdistError, count
from ...distance._matrix import Matrix
from .._tables import read_rows, unprotected
from .._tokens import Token, Tokens, is_nexus
from ._writing import STRICT_WIDTH

_NUMBER = r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?"
_LINES_TO_SNIFF = 12
_TOLERANCE = 1e-6  # other programs round each half of a matrix separately
_MAX_DISTANCE = 1e100  # sums of far larger ones would overflow as the tree is built


class _Row(NamedTuple):
    place: str
    name: str
    values: list[float]


def looks_like_matrix(lines: Sequence[str]) -> bool:
    opening = [line for line in lines[: 2 * _LINES_TO_SNIFF] if line.strip()][:_LINES_TO_SNIFF]
    if not opening:
        return False
    if is_nexus(opening[0]):
        return any(re.search(r"begin\s+distances", line, re.IGNORECASE) for line in lines)
    if opening[0].startswith(("\t", ",")):
        return ">" not in opening[0].strip()[:1]
    if any(line.lstrip().startswith(">") for line in opening):
        return False
    if opening[0].strip().isdigit():
        return True
    return not opening[0].startswith(("@", "(", "LOCUS", "ID  ")) and any(
        re.search(rf'([\t,;] *|" +(\S+ +)*)"?{_NUMBER}"?[\t,; ]*$', line[-200:]) for line in opening
    )


def parse_matrix(lines: Sequence[str], source: str, notify: Notify) -> Matrix:
    first = next((line for line in lines if line.strip()), "")
    if is_nexus(first):
        rows = _nexus_rows(Tokens("\n".join(lines), source, nexus=True), source)
    elif first.strip().isascii() and first.strip().isdigit():
        rows = _phylip_rows(lines, source)
    else:
        rows = _table_rows(lines, source, notify)
    matrix = _assemble(rows, source)
    others = matrix.distances[matrix.distances > 0]
    if len(others) and 50 <= others.min() <= others.max() <= 100:
        notify(
            f"{source}: all values are from 50 to 100; if they are identities, take them from 100."
        )
    return matrix


def checked_matrix(matrix: Matrix, places: Sequence[str]) -> Matrix:
    """Refuse what is no distance matrix; `places` says where each row came from."""
    import numpy as np

    names, distances = matrix
    checks = (
        (~np.isfinite(distances), "is missing; every pair needs a distance"),
        (distances < 0, "is {there:g}; a distance cannot be negative"),
        (distances > _MAX_DISTANCE, "is {there:g}, which is too large; give a measured distance"),
        (
            np.diag(np.diag(distances) > _TOLERANCE),
            "is {there:g}, not 0; give distances, not similarities",
        ),
        (
            np.tril(~np.isclose(distances, distances.T, _TOLERANCE, _TOLERANCE)),
            "is {there:g}, but the other way it is {back:g}; give a symmetric matrix",
        ),
    )
    for wrong, cause in checks:
        if wrong.any():
            row, column = divmod(int(wrong.argmax()), len(names))
            explained = cause.format(there=distances[row, column], back=distances[column, row])
            raise TransdistError(
                f"{places[row]}: the distance from {names[row]} to {names[column]} {explained}"
            )
    symmetric = (distances + distances.T) / 2
    np.fill_diagonal(symmetric, 0)
    return Matrix(names, symmetric)


def _assemble(rows: list[_Row], source: str) -> Matrix:
    """The lengths of the first and last rows tell a square from the four kinds of triangle."""
    import numpy as np

    size = len(rows)
    if size < 2:
        raise TransdistError(f"{source} has {count(size, 'row')} of distances; give at least two")
    first, last = len(rows[0].values), len(rows[-1].values)
    is_lower = first <= 1 and last > first
    is_upper = last <= 1 and first > last and len(rows[1].values) < first
    distances, seen = np.zeros((size, size)), set()
    for index, (place, name, values) in enumerate(rows):
        if not name or name in seen:
            cause = f"a second row is named {name!r}" if name else "this row has no name"
            raise TransdistError(f"{place}: {cause}; give each row its own name")
        seen.add(name)
        start, end = 0, size
        if is_lower:
            end = index + first
        elif is_upper:
            start = index + 1 - last
        if len(values) != end - start:
            raise TransdistError(
                f"{place}: {name} has {count(len(values), 'distance')} where {end - start} are "
                f"needed in a matrix of {size} rows; check for a missing value or row"
            )
        distances[index, start:end] = values
        if is_lower or is_upper:
            distances[start:end, index] = values
    matrix = Matrix([row.name for row in rows], distances)
    return checked_matrix(matrix, [row.place for row in rows])


def _number(text: str) -> float | None:
    try:
        value = float(text.replace(",", ".").replace("\u2212", "-").replace("_", "?"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _row(place: str, name: str, cells: Sequence[str]) -> _Row:
    values = []
    for position, cell in enumerate(cells, 1):
        if (value := _number(cell)) is None:
            raise TransdistError(
                f"{place}: distance {position} of {name} is {cell[:40]!r}, which is not a number; "
                "every pair needs one"
            )
        values.append(value)
    return _Row(place, name, values)


def _table_rows(lines: Sequence[str], source: str, notify: Notify) -> list[_Row]:
    about_titles: list[str] = []
    table = read_rows(lines, source, about_titles.append)
    if triangle := _triangle_without_header(table, lines, source):
        return triangle
    for notice in about_titles:
        notify(notice)
    if not table:
        raise TransdistError(f"{source} is empty; give a matrix with names")
    # A title may have a comma or a semicolon in it. The header is the last row without numbers.
    while len(table) > 2 and len(table[1][1]) > 1 and all(_number(c) is None for c in table[1][1]):
        notify(f"{source}: ignored line {table.pop(0)[0]}, above the table.")
    while len(table) > 2 and len(table[-1][1]) == 1 and table[-1][1][0] not in table[0][1]:
        notify(f"{source}: ignored line {table.pop()[0]}, below the table.")
    (header_line, header), *body = table
    if _number(header[0]) == 0 and len(header) == len(body) + 1:
        raise TransdistError(
            f"{source}, line {header_line}: the matrix has no names; put them in a first row and "
            "a first column"
        )
    columns = [unprotected(cell) for cell in header[-len(body) :]]
    rows = []
    for index, (line, (name, *cells)) in enumerate(body):
        if cells[index : index + 1] == ["-"]:  # on the diagonal
            cells[index] = "0"
        if cells and not any(cells[:index]) and index:  # an upper triangle
            cells = cells[index:]
        if cells and not cells[0] and index == len(body) - 1 - len(cells[1:]):
            cells = cells[1:]  # without its diagonal
        rows.append(_row(f"{source}, line {line}", unprotected(name), cells))

    if len(header) not in (len(rows), len(rows) + 1) or (
        len(header) == len(rows) and not header[0]
    ):
        raise TransdistError(
            f"{source}, line {header_line}: the header names {count(len(header) - 1, 'column')} "
            f"but {count(len(rows), 'row')} follow; give a square table with names on both sides"
        )
    by_name = {row.name: row for row in rows}
    is_square = all(len(row.values) == len(rows) == len(by_name) for row in rows)
    if is_square and by_name.keys() == set(columns):  # the rows may have been sorted
        return [by_name[column] for column in columns]
    for row, column in zip(rows, columns, strict=False):
        if row.name != column:
            raise TransdistError(
                f"{row.place}: this row is named {row.name!r} but its column {column!r}; "
                "give rows and columns the same names in the same order"
            )
    return rows


def _triangle_without_header(
    table: list[tuple[int, list[str]]], lines: Sequence[str], source: str
) -> list[_Row]:
    """As MEGA exports it. Its first row is a name alone, which `table` has lost as a title."""
    if len(table) < 2 or any(len(cells) != width for width, (_, cells) in enumerate(table, 2)):
        return []
    above = [line for line in lines[: table[0][0] - 1] if line.strip(",;\t ")]
    if not above or _number(table[0][1][1]) is None:
        return []
    first = _Row(f"{source}, line {table[0][0] - 1}", unprotected(above[-1].strip(',;\t "')), [])
    return [first, *(_row(f"{source}, line {n}", unprotected(row[0]), row[1:]) for n, row in table)]


def _phylip_rows(lines: Sequence[str], source: str) -> list[_Row]:
    """Names end at the first blank or, failing that, after ten characters."""
    (_, header), *body = ((n, line) for n, line in enumerate(lines, 1) if line.strip())
    size = int(header)
    # A long row goes on over further lines, which hold nothing but numbers.
    starts = [
        index
        for index, (_, line) in enumerate(body)
        if len(body) == size or (not line[0].isspace() and not re.match(r"\d+\.\d+(\s|$)", line))
    ]
    if len(starts) != size:
        raise TransdistError(
            f"{source}: the first line promises {count(size, 'row')}, but there are "
            f"{len(starts):,}; is the file cut short?"
        )
    texts = [
        (f"{source}, line {body[start][0]}", " ".join(line for _, line in body[start:end]))
        for start, end in pairwise([*starts, len(body)])
    ]
    try:
        relaxed = [_row(place, text.split()[0], text.split()[1:]) for place, text in texts]
        _assemble(relaxed, source)
    except TransdistError as error:
        try:
            strict = [
                _row(place, text[:STRICT_WIDTH].strip(), text[STRICT_WIDTH:].split())
                for place, text in texts
            ]
            _assemble(strict, source)
        except TransdistError:
            raise error from None
        return strict
    return relaxed


def _nexus_rows(tokens: Tokens, source: str) -> list[_Row]:
    tokens.take()  # the #NEXUS line
    block, taxa, options = "", list[str](), list[str]()
    while tokens.next.kind != "end":
        keyword, *rest = tokens.take_command() or [tokens.next]
        command, words = keyword.text.lower(), [token.text for token in rest if token.is_label]
        if command == "begin":
            block = "".join(words).lower()
        elif command == "taxlabels":
            taxa = words
        elif block == "distances" and command == "format":
            options = [word.lower() for word in words]
        elif block == "distances" and command == "matrix":
            if not taxa or "interleave" in options:
                cause = "the matrix is interleaved" if taxa else "no TAXLABELS come before this"
                raise tokens.error(keyword, f"{cause}; export the matrix as PHYLIP or a table")
            return list(_split_nexus_matrix(tokens, rest, taxa, options))
    raise TransdistError(f"{source} has no MATRIX in a DISTANCES block; give a distance matrix")


def _split_nexus_matrix(
    tokens: Tokens, words: list[Token], taxa: list[str], options: list[str]
) -> Iterator[_Row]:
    labelled = "nolabels" not in options and ("labels", "no") not in pairwise(options)
    diagonal, size, taken = "nodiagonal" not in options, len(taxa), 0
    for index, name in enumerate(taxa):
        length = size - 1 - index if "upper" in options else index
        length = size if "both" in options else length + diagonal
        row = words[taken : taken + labelled + length]
        taken += labelled + length
        place = tokens.place(row[0] if row else tokens.next)
        if labelled and row and row[0].text not in taxa:
            raise TransdistError(
                f"{place}: expected a taxon, not {row[0].text!r}; check the row above"
            )
        yield _row(
            place, row[0].text if labelled and row else name, [t.text for t in row[labelled:]]
        )
    if taken < len(words):
        raise tokens.error(
            words[taken], f"there are more values than {size} taxa need; check FORMAT"
        )
