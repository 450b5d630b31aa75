"""Tables that can be read in two ways, such as four rows of four numbers."""

import math
from collections.abc import Collection
from typing import Literal, NamedTuple

from ._rows import Columns

BasesAxis = Literal["rows", "columns"]  # whether a table has a row or a column for each base

_ROUNDING = 0.02  # the share by which two sums may differ, and count as equal


class AmbiguousTable(NamedTuple):
    """Both readings of a table: with a row for each base, and with a column for each base.

    `is_lettered` is true if its four rows start with A, C, G and T in some order. Those letters may
    label the rows, or be the consensus of four positions.
    """

    bases_as_rows: Columns
    bases_as_columns: Columns
    is_lettered: bool = False

    def read_as(self, axis: BasesAxis) -> Columns:
        return self.bases_as_rows if axis == "rows" else self.bases_as_columns


def choose_axis(table: AmbiguousTable, other_axes: Collection[BasesAxis]) -> tuple[BasesAxis, str]:
    """Decide whether a table's bases are its rows or its columns.

    Return the axis and, if that is a guess, the reason for it. In the right reading, the counts of
    every position have the same sum, unless one was mistyped. `other_axes` are those of the file's
    tables that can be read in only one way.
    """
    equal_sums_as_rows = _most_with_equal_sums(table.bases_as_rows)
    equal_sums_as_columns = _most_with_equal_sums(table.bases_as_columns)
    by_sums: BasesAxis = "columns" if equal_sums_as_columns > equal_sums_as_rows else "rows"
    if table.bases_as_rows == table.bases_as_columns:
        return by_sums, ""
    is_tie = equal_sums_as_rows == equal_sums_as_columns
    are_all_sums_equal = max(equal_sums_as_rows, equal_sums_as_columns) == len(
        table.read_as(by_sums)
    )
    if are_all_sums_equal and not is_tie:
        if other_axes and by_sums not in other_axes:
            return by_sums, "by its sums, unlike the others"
        return by_sums, ""
    if table.is_lettered and set(other_axes) != {"columns"}:
        return "rows", ""
    if len(set(other_axes)) == 1:
        return next(iter(other_axes)), "like the others in the file"
    return by_sums, "as in JASPAR" if is_tie else "by its sums"


def _most_with_equal_sums(columns: Columns) -> int:
    """Return the size of the largest set of positions whose counts have about the same sum."""
    totals = list(map(sum, columns))
    return max(
        sum(math.isclose(total, other, rel_tol=_ROUNDING) for other in totals) for total in totals
    )
