"""A matrix as a table: a square or either triangle, with or without a header and a caption."""

import re
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

from ..._core.errors import Notify, TransdistError, some_of
from .._tables import Row, all_rows, unprotected
from ._grid import MatrixRow, ValueGrid, fits_a_shape, grid_of, is_missing, is_value, number_in
from ._headers import count_up, is_ordinal, mismatch, under_names, under_numbers

_CAPTION = re.compile(r"(?i)(table|tab\.|fig|figure|note|notes)\b|#")
_CELLS_LOOKED_AT = 30


class _Found(NamedTuple):
    """`start` and `end` are places among the table's rows, and take in any header."""

    rows: list[MatrixRow]
    start: int
    end: int


def has_values(cells: Sequence[str], delimiter: str) -> bool:
    """A name, perhaps after its number, and then only values, of which one is a number."""
    values = _split(cells, delimiter, is_ordinal(cells[0]))[1]
    some = [*values[:_CELLS_LOOKED_AT], *values[_CELLS_LOOKED_AT:][-_CELLS_LOOKED_AT:]]
    is_caption = _CAPTION.match(cells[0]) and (delimiter == " " or " " in cells[0])
    return not is_caption and all(map(is_value, some)) and not all(map(is_missing, values))


def table_grid(lines: Sequence[str], source: str, delimiter: str, notify: Notify) -> ValueGrid:
    table = list(all_rows(lines, source, delimiter))
    table = _unwrapped(table, lines) if delimiter == " " else table
    finder = _Finder(table, source, delimiter)
    rows, start, end = (
        finder.without_row_names() or finder.under_a_header() or finder.without_a_header()
    )
    around = [*table[:start], *table[end:]]
    remarks = [" ".join(cells)[:500] for _, cells in around[:100]]
    corner = table[start][1][0]
    remarks += [] if any(row.name == corner for row in rows) else [corner]
    grid = grid_of(rows, source, " ".join(remarks))
    if around:
        numbers = f"line{'s' * (len(around) > 1)} {some_of([str(line) for line, _ in around])}"
        notify(f"{source}: ignored the text around the table, on {numbers}.")
    return grid


class _Finder:
    """The rows with numbers are the core. The first row of a lower triangle, or the last of an
    upper one, may be just a name, and so looks like a title or a caption."""

    def __init__(self, table: list[Row], source: str, delimiter: str) -> None:
        self._table, self._source, self._delimiter = table, source, delimiter
        filled = [n for n, (_, cells) in enumerate(table) if has_values(cells, delimiter)]
        if not filled:
            raise TransdistError(f"{source} has no row of a name and its distances; give a matrix")
        self._start, self._end = filled[0], filled[-1] + 1
        # A row with a faulty cell is no title and no caption: it must come to its own error.
        while self._is_faulty(self._start - 1, self._start):
            self._start -= 1
        while self._is_faulty(self._end, self._end - 1):
            self._end += 1

    def under_a_header(self) -> _Found | None:
        start, end = self._start, self._end
        # A header of numbers is itself a row with numbers.
        tops = [n for n in (start - 1, start - 2, start) if 0 <= n < end - 1]
        tops = [n for n in tops if n != start - 2 or self._is_bare(start - 1)]
        tries = list(product(tops, [end + 1, end] if self._is_bare(end) else [end]))
        for top, bottom in tries:
            if rows := under_names(self._cells(top), self._rows(top + 1, bottom), self._place(top)):
                is_surely_header = top < start and (
                    bottom == end or rows[-1].name in self._cells(top)
                )
                if is_surely_header or fits_a_shape(rows):
                    return _Found(rows, top, bottom)
        for top, bottom in tries:
            rows = under_numbers(self._cells(top), self._rows(top + 1, bottom))
            if rows and fits_a_shape(rows):
                return _Found(rows, top, bottom)
        return None

    def without_a_header(self) -> _Found:
        start, end = self._start, self._end
        rows, above = self._rows(start, end), self._cells(start - 1) if start else []
        if not self._cells(start)[0] and end - start > 1:
            raise mismatch(self._cells(start), rows[1:], self._place(start))
        if all(number_in(row.name) is not None for row in rows) and not rows[-1].name.isdigit():
            raise self._no_names(start)
        known = [[cell for cell in row.cells if not is_missing(cell)] for row in rows]
        # A lower triangle that starts too wide has faulty cells in its first rows.
        top = start - len(known[0])
        if len(rows) > 1 and 1 < len(known[0]) == len(known[1]) - 1 and self._is_bare(top):
            return _Found(self._rows(top, end), top, end)
        is_wide = len(above) >= max(2, len(rows[-1].cells)) and not _CAPTION.match(above[0])
        if is_wide and self._delimiter != " " and not self._is_bare(start - 1):
            raise mismatch(above, rows, self._place(start - 1))
        for side, bare in ((-1, start - 1), (0, end)):  # a lower triangle, and then an upper one
            beside_diagonal = {number_in(cells[side]) for cells in known if cells}
            has_diagonal = len(rows) > 1 and beside_diagonal in ({0}, {1}, {100})
            if len(known[-1 - side]) == 1 and not has_diagonal and self._is_bare(bare):
                start, end = min(start, bare), max(end, bare + 1)
                return _Found(self._rows(start, end), start, end)
        return _Found(rows, start, end)

    def without_row_names(self) -> _Found | None:
        """If the first column is one of values, with the diagonal where it would then be."""
        body = [cells for _, cells in self._table[self._start : self._end]]
        if not all(is_value(cells[0]) for cells in body[1:]):
            return None
        for top in range(max(self._start - 2, -1), self._start + 1):
            body = [cells for _, cells in self._table[top + 1 : self._end]]
            diagonal = {number_in("".join(cells[n : n + 1])) for n, cells in enumerate(body)}
            if diagonal not in ({0}, {1}, {100}) or not 1 < len(body) == max(map(len, body)):
                continue
            if top < 0 or len(names := self._cells(top)) != len(body):
                raise self._no_names(top + 1)
            rows = zip(map(self._place, range(top + 1, self._end)), names, body, strict=True)
            return _Found([MatrixRow(*row) for row in rows], top, self._end)
        return None

    def _no_names(self, index: int) -> TransdistError:
        return TransdistError(
            f"{self._place(index)}: the matrix has no names; put them in a first row and a first "
            "column"
        )

    def _cells(self, index: int) -> list[str]:
        return list(map(unprotected, self._table[index][1]))

    def _place(self, index: int) -> str:
        return f"{self._source}, line {self._table[index][0]}"

    def _rows(self, start: int, end: int) -> list[MatrixRow]:
        body = [cells for _, cells in self._table[start:end]]
        is_numbered = count_up([cells[0] for cells in body])
        split = (_split(cells, self._delimiter, is_numbered) for cells in body)
        return [MatrixRow(self._place(n), *own) for n, own in enumerate(split, start)]

    def _is_bare(self, index: int) -> bool:
        if not 0 <= index < len(self._table):
            return False
        cells = self._table[index][1]
        name, values = _split(cells, self._delimiter, is_ordinal(cells[0]))
        is_caption = _CAPTION.match(name) and " " in " ".join(cells[:2]).strip(" -")
        return bool(name) and not is_caption and all(map(is_missing, values))

    def _is_faulty(self, index: int, neighbour: int) -> bool:
        if not 0 <= index < len(self._table):
            return False
        cells, others = self._table[index][1], self._table[neighbour][1]
        numbers = sum(number_in(cell) is not None for cell in cells[1:])
        is_alike = abs(len(cells) - len(others)) <= 1 and not _CAPTION.match(cells[0])
        return is_alike and numbers > 0 and 2 * numbers >= len(cells) - 1 - cells.count("")


def _split(cells: Sequence[str], delimiter: str, is_numbered: bool) -> tuple[str, Sequence[str]]:
    """The name and the values. Where blanks part the cells, a name may be several of them."""
    start = int(is_numbered and len(cells) > 1 and not is_value(cells[1]))
    end = start + 1
    while delimiter == " " and end < len(cells) and not is_value(cells[end]):
        end += 1
    return unprotected(" ".join(cells[start:end])), cells[end:]


def _unwrapped(table: list[Row], lines: Sequence[str]) -> list[Row]:
    """R prints a wide matrix as several blocks, each under its own indented header."""
    starts = [index for index, (line, _) in enumerate(table) if lines[line - 1][0].isspace()]
    blocks = [table[start:end] for start, end in pairwise([*starts, len(table)])]
    names = {tuple(cells[0] for _, cells in block[1:]) for block in blocks}
    if len(blocks) < 2 or len(names) > 1 or len(blocks[0]) < 2:
        return table
    header, *rows = blocks[0]
    for (_, columns), *more in blocks[1:]:
        for (_, cells), (_, further) in zip(rows, more, strict=True):
            if further[1:]:
                cells.extend([""] * (len(header[1]) + 1 - len(cells)) + further[1:])
        header[1].extend(columns)
    return [*table[: starts[0]], header, *rows]
