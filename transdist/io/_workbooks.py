"""The sheets of an Excel workbook (.xlsx) as TSV, so that every reader of tables takes them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import time
from typing import Any, NamedTuple

from .._core.errors import TransdistError, some_of
from . import _limits
from ._cell_formats import exact_text, shown_text
from ._sheet_choice import choose_among
from ._tables import table_row

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_FORMULA_ALONE = re.compile(rb"</(\w+:)?f>\s*</(\w+:)?c>")
_MERGED = re.compile(rb"<(\w+:)?mergeCell ")
# A program that cannot compute formulas asks Excel to do so, and Excel removes the request.
_ASKS_FOR_COMPUTING = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")

_Place = tuple[int, int]  # a row and a column, from 0


class Worksheet(NamedTuple):
    title: str
    text: str
    notices: tuple[str, ...]


def is_workbook(parts: list[str]) -> bool:
    return "xl/workbook.xml" in parts and "[Content_Types].xml" in parts


def read_workbook(name: str, data: bytes, as_shown: bool) -> list[Worksheet]:
    """The chosen sheets, or else those that are neither empty nor hidden.

    A formula gives its result. Numbers are rounded as Excel shows them only if `as_shown`. The
    caller has checked the size of the workbook's parts.
    """
    notices: list[str] = []
    with warnings.catch_warnings(action="ignore"):  # about styles and the like
        reader = _Reader(name, data, as_shown)
        chosen = choose_among(list(reader.sheets), name, notices.append)
        read = [sheet for title in chosen or reader.sheets if (sheet := reader.read(title)).text]
    if chosen and not read:
        raise TransdistError(f"{name}: the sheet {chosen[0]} is empty; choose another")
    hidden = [sheet.title for sheet in read if reader.sheets[sheet.title].sheet_state != "visible"]
    if not chosen and 0 < len(hidden) < len(read):
        notices.append(f"{name} has hidden sheets, which were not read: {some_of(hidden)}.")
        read = [sheet for sheet in read if sheet.title not in hidden]
    if reader.has(_MERGED):
        notices.append(f"{name} has merged cells, of which only the first holds the value.")
    return [sheet._replace(notices=(*sheet.notices, *notices)) for sheet in read]


class _Reader:
    def __init__(self, name: str, data: bytes, as_shown: bool) -> None:
        self._name = name
        self._text_of = shown_text if as_shown else exact_text
        self._room = _limits.MAX_CELLS
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            of_sheets = (part for part in archive.namelist() if part.startswith("xl/worksheets/"))
            self._parts = list(map(archive.read, of_sheets))
            self._may_hold_zeros = bool(_ASKS_FOR_COMPUTING.search(archive.read("xl/workbook.xml")))
        self.sheets = _sheets_in(data, with_results=True)
        self._formulas = _sheets_in(data, with_results=False) if self.has(_FORMULA) else {}

    def has(self, pattern: re.Pattern[bytes]) -> bool:
        return any(map(pattern.search, self._parts))

    def read(self, title: str) -> Worksheet:
        formulas = self._places_of_formulas(title)
        results: dict[_Place, Any] = {}
        rows: list[list[str]] = []
        for number, cells in enumerate(self._rows(self.sheets[title])):
            self._room -= len(cells) + 1
            rows.append([self._text_of(cell.value, _format_of(cell)) for cell in cells])
            results |= {
                (number, n): cell for n, cell in enumerate(cells) if (number, n) in formulas
            }
        uncomputed = self._uncomputed(results)
        for row, column in uncomputed:
            rows[row][column] = ""
        notices = []
        if uncomputed:
            cells_named = some_of([results[place].coordinate for place in uncomputed])
            notices.append(
                f"{self._name}: {title} has formulas without results, which were read as empty: "
                f"{cells_named}. Open it in Excel and save it."
            )
        return Worksheet(title, _as_tsv(self._name, rows), tuple(notices))

    def _rows(self, sheet: Any) -> Iterator[tuple[Any, ...]]:
        sheet.reset_dimensions()  # what a file states may be wrong
        room = self._room
        for cells in sheet.iter_rows():
            if (room := room - len(cells) - 1) < 0:
                raise TransdistError(
                    f"{self._name} has over {_limits.MAX_CELLS:,} cells, which is the limit; save "
                    "the sheet as CSV"
                )
            yield cells

    def _places_of_formulas(self, title: str) -> set[_Place]:
        rows = enumerate(self._rows(self._formulas[title])) if self._formulas else ()
        return {
            (r, c) for r, cells in rows for c, cell in enumerate(cells) if cell.data_type == "f"
        }

    def _uncomputed(self, results: dict[_Place, Any]) -> list[_Place]:
        """Some programs save no result for a formula, and others save 0 for every one."""
        has_computed = {column for (_, column), cell in results.items() if not _is_zero(cell.value)}
        # Otherwise, a text without a value is a true result: the empty text.
        lacks_texts = bool(results) and self.has(_FORMULA_ALONE)

        def is_uncomputed(column: int, cell: Any) -> bool:
            if cell.value is None:
                return lacks_texts or cell.data_type != "str"
            return self._may_hold_zeros and column not in has_computed

        return [place for place, cell in results.items() if is_uncomputed(place[1], cell)]


def _sheets_in(data: bytes, with_results: bool) -> dict[str, Any]:
    """By their titles. openpyxl gives either the formulas or their results."""
    from openpyxl import load_workbook

    file = io.BytesIO(data)
    workbook = load_workbook(file, read_only=True, data_only=with_results, keep_links=False)
    return {" ".join(sheet.title.split()): sheet for sheet in workbook.worksheets}


def _format_of(cell: Any) -> str:
    try:
        return str(cell.number_format or "General")
    except IndexError:  # a program other than Excel may refer to a style that it has not saved
        return "General"


def _is_zero(value: object) -> bool:
    """Also in a cell that is formatted as a date or a duration."""
    return not value or value == time()


def _as_tsv(name: str, rows: list[list[str]]) -> str:
    """From the first column that is used, and with each row on the line of its number."""
    # Cells can share one long text, so a small file could stand for any amount.
    if sum(len(cell) for row in rows for cell in row) > _limits.MAX_BYTES:
        raise TransdistError(f"{name} holds more text than the limit; give fewer sequences")
    used = {column for row in rows for column, cell in enumerate(row) if cell}
    if len(used) < 2:  # such as FASTA, with a line in each cell
        return "".join("".join(row) + "\n" for row in rows) if used else ""
    start = min(used)
    return "".join(table_row([*row[start:], ""], "\t") if any(row) else "\n" for row in rows)
