"""TSV and CSV in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import Notify, TransdistError, count, some_of

# What a spreadsheet would run as a formula, with any apostrophes that already protect it.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_ROWS_LOOKED_AT = 500
_DELIMITERS = "\t;,"


class Table(NamedTuple):
    titles: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def number_formats(self) -> list[str]:
        """For people, so that a column's numbers all have as many decimals."""
        formats = []
        for column in zip(*self.rows[:_ROWS_LOOKED_AT], strict=True):
            texts = [repr(cell) for cell in column if isinstance(cell, float)]
            decimals = max((len(text.partition(".")[2]) for text in texts), default=0)
            formats.append(f",.{decimals}f" if texts and "e" not in "".join(texts) else ",")
        return formats

    def text(self, path: Path | None, notify: Notify) -> str:
        """CSV for a .csv file, otherwise TSV. A strand's sign, being alone, is no formula."""
        delimiter = "," if path and path.suffix.lower() == ".csv" else "\t"
        texts = list(
            {
                cell: None
                for row in self.rows
                for cell in row
                if isinstance(cell, str) and cell not in ("+", "-")
            }
        )
        safe = dict(zip(texts, protect_cells(texts, notify), strict=True))
        rows = [self.titles, *([safe.get(cell, cell) for cell in row] for row in self.rows)]
        mark = excel_mark(texts) if delimiter == "," else ""
        return mark + "".join(table_row(row, delimiter) for row in rows)


def excel_mark(texts: Iterable[str]) -> str:
    """What a CSV file starts with: without a byte order mark, Excel garbles accents.

    Some programs take the mark for part of the first cell, so plain ASCII goes without.
    """
    return "" if all(text.isascii() for text in texts) else "\N{BYTE ORDER MARK}"


def shown_cell(cell: Any, number_format: str) -> str:
    return cell if isinstance(cell, str) else "" if cell is None else format(cell, number_format)


def protect_cells(cells: Sequence[str], notify: Notify) -> list[str]:
    """Put an apostrophe before whatever a spreadsheet would run as a formula."""
    if changed := [cell for cell in cells if _FORMULA.match(cell)]:
        notify(
            "In the table, an apostrophe keeps spreadsheets from running these as formulas: "
            f"{some_of(changed)}."
        )
    return ["'" + cell if _FORMULA.match(cell) else cell for cell in cells]


def unprotected(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def table_row(cells: Sequence[object], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerow(cells)
    return text.getvalue().removesuffix("\r\n") + "\n"


def read_rows(
    lines: Sequence[str], source: str, notify: Notify, delimiter: str = ""
) -> list[tuple[int, list[str]]]:
    """The line number and the trimmed cells of each row, without titles and empty rows."""
    delimiter = delimiter or _delimiter_of(lines)
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows: list[tuple[int, list[str]]] = []
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise TransdistError(
            f"{source}, line {reader.line_num}: {error}; check its quotes"
        ) from None
    titles = next((index for index, (_, cells) in enumerate(rows) if len(cells) > 1), 0)
    if titles:
        notify(f"{source}: ignored {count(titles, 'line')} of text above the table.")
    return rows[titles:]


def _delimiter_of(lines: Sequence[str]) -> str:
    """The one outside quotes in the most lines; in a tie tab, then semicolon, then comma."""
    written = [re.sub(r'"[^"]*"', "", line) for line in lines[:200] if line.strip()]
    if not any(mark in line for line in written for mark in _DELIMITERS):
        return " "  # as R's write.table leaves it
    return max(_DELIMITERS, key=lambda mark: sum(mark in line for line in written))
