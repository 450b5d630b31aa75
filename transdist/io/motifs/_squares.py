"""Tables that can be read in two ways, such as four rows of four numbers."""

import math
from collections.abc import Collection
from typing import Literal, NamedTuple

from ._rows import Columns

BasesAxis = Literal["rows", "columns"]  # what the bases are in the table

_ROUNDING = 0.02  # the share by which two sums may differ, and count as equal


class AmbiguousTable(NamedTuple):
    """The matrix if the bases are the rows of its table, and if they are its columns.

    `is_lettered` if each row starts with another base, which may also be the consensus of a
    position.
    """

    in_rows: Columns
    in_columns: Columns
    is_lettered: bool = False

    def read_as(self, axis: BasesAxis) -> Columns:
        return self.in_rows if axis == "rows" else self.in_columns


def choose_axis(table: AmbiguousTable, others: Collection[BasesAxis]) -> tuple[BasesAxis, str]:
    """Return what the bases are in a table and, if that is a guess, the reason for it.

    `others` are the axes of the tables in the same file that can be read in only one way. The
    counts of each position have the same sum, unless one was mistyped.
    """
    even_in_rows = _most_with_equal_sums(table.in_rows)
    even_in_columns = _most_with_equal_sums(table.in_columns)
    by_sums: BasesAxis = "columns" if even_in_columns > even_in_rows else "rows"
    if table.in_rows == table.in_columns:
        return by_sums, ""
    is_tie = even_in_rows == even_in_columns
    are_all_even = max(even_in_rows, even_in_columns) == len(table.read_as(by_sums))
    if are_all_even and not is_tie:
        if others and by_sums not in others:
            return by_sums, "by its sums, unlike the others"
        return by_sums, ""
    if table.is_lettered and set(others) != {"columns"}:
        return "rows", ""
    if len(set(others)) == 1:
        return next(iter(others)), "like the others in the file"
    return by_sums, "as in JASPAR" if is_tie else "by its sums"


def _most_with_equal_sums(columns: Columns) -> int:
    """Return the most positions whose counts have one sum."""
    totals = list(map(sum, columns))
    return max(
        sum(math.isclose(total, other, rel_tol=_ROUNDING) for other in totals) for total in totals
    )
