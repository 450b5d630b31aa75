"""Rows of TSV and CSV in which users' text stays text."""

import csv
import io
from collections.abc import Sequence

from ._errors import Notify, some_of

_FORMULA_STARTS = ("=", "+", "-", "@")


def protect_cells(cells: Sequence[str], notify: Notify) -> list[str]:
    """Put an apostrophe before whatever a spreadsheet would run as a formula."""
    protected = ["'" + c if c.lstrip().startswith(_FORMULA_STARTS) else c for c in cells]
    if changed := [old for old, new in zip(cells, protected, strict=True) if old != new]:
        notify(
            "In the table, an apostrophe keeps spreadsheets from running these as formulas: "
            f"{some_of(changed)}."
        )
    return protected


def table_row(cells: Sequence[object], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerow(cells)
    return text.getvalue().removesuffix("\r\n") + "\n"
