"""A matrix as a list of pairs, as mothur, Mash, RAxML, FastANI, MEGA and R's melt write it."""

import math
import re
from array import array
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..._core.errors import Notify, TransdistError, count
from .._limits import check_sequence_count
from .._tables import all_rows, delimiter_of, opening_rows, unprotected
from ._grid import ValueGrid, is_missing, is_value, number_in

if TYPE_CHECKING:
    from ..._core.arrays import Int64s

# The titles of the column that is wanted, from the best to the last resort.
_VALUE_TITLES = (
    r"(?i)dist|k2p|k80|kimura|jukes|jc69|tn93|tamura|f81|f84|gtr|logdet|patristic|diverg",
    r"(?i)value|freq|ident|similar|\bani\b",
    r"(?i)snp|diff|mismatch",
    "",
)
_OTHER_TITLE = re.compile(r"(?i)len|sites|err|\bs\.?[de]\b|\b[pe].?val|cover|fraction|group")
_ROWS_LOOKED_AT = 100
_WIDEST = 14


class PairLayout(NamedTuple):
    """The names are in column `first` and the next. `is_sure` if those share names."""

    delimiter: str
    first: int
    width: int
    is_sure: bool


def pair_layout(lines: Sequence[str]) -> PairLayout | None:
    """Judged by both ends of the file, since at one of them a column may hold just one name."""
    ends = [lines[:_ROWS_LOOKED_AT], lines[_ROWS_LOOKED_AT:][-_ROWS_LOOKED_AT:]]
    ends = [[line for line in end if len(line) < 2_000] for end in ends]
    possible = []
    for delimiter in dict.fromkeys([delimiter_of(lines), " "]):
        table = [cells for end in ends for cells in opening_rows(end, delimiter, _ROWS_LOOKED_AT)]
        for first in (1, 0):
            rows = [cells for cells in table if _is_pair(cells, first)]
            widths = {len(cells) for cells in rows}
            if 2 * len(rows) < len(table) - 12 or len(widths) != 1 or max(widths) > _WIDEST:
                continue
            if first and len({cells[0] for cells in rows}) < len(rows):  # no row numbers, then
                continue
            ones, others = ({cells[column] for cells in rows} for column in (first, first + 1))
            if all(map(is_value, others)):  # names may be numbers, but a square's values are too
                if len(rows) > 5 >= max(widths) and all(map(str.isdigit, others)) and ones & others:
                    possible.append(PairLayout(delimiter, first, max(widths), True))
            elif ones & others or (first == 0 and len(rows) == len(table)):
                possible.append(PairLayout(delimiter, first, max(widths), bool(ones & others)))
    return max(possible, key=lambda layout: layout.is_sure, default=None)


def _is_pair(cells: Sequence[str], first: int) -> bool:
    is_long_enough = len(cells) > first + 2 and (first == 0 or cells[0].isdigit())
    # QIIME 2 has the groups of the two between their names and their distance.
    has_groups = first and len(cells) == first + 5 and is_value(cells[-1])
    is_filled = is_long_enough and all(cells[first : first + 2])
    return is_filled and bool(has_groups or is_value(cells[first + 2]))


def pair_grid(lines: Sequence[str], source: str, layout: PairLayout, notify: Notify) -> ValueGrid:
    import numpy as np

    first, column = layout.first, layout.first + 2
    number_of: dict[str, int] = {}
    first_lines: list[int] = []
    numbers, values = array("i"), array("d")
    above: list[list[str]] = []
    below: list[int] = []
    for line, cells in all_rows(lines, source, layout.delimiter):
        if not values and not (len(cells) == layout.width and _is_pair(cells, first)):
            above.append(cells)
            column = _column_titled(cells, layout) or column
            continue
        if (value := _value(cells, column, layout.width)) is None:
            below.append(line)
            continue
        if below:
            raise TransdistError(
                f"{source}, line {below[0]}: expected two names and their distance, as in the "
                "other lines"
            )
        for name in cells[first : first + 2]:
            if (number := number_of.get(name)) is None:
                number = number_of[name] = len(number_of)
                first_lines.append(line)
                check_sequence_count(len(number_of), f"{source}, line {line}")
            numbers.append(number)
        values.append(value)

    names, size = list(map(unprotected, number_of)), len(number_of)
    rows, columns = np.array(numbers, np.int64).reshape(-1, 2).T
    given = np.array(values)
    is_known = ~np.isnan(given)
    rows, columns, given = rows[is_known], columns[is_known], given[is_known]
    if size < 2 or len(set(names)) < size:
        raise TransdistError(f"{source} needs pairs of two or more names, each spelled in one way")
    _require_all_pairs(rows, columns, names, source)
    grid = np.full((size, size), np.nan)
    grid[rows, columns] = given
    if len(differing := np.flatnonzero(grid[rows, columns] != given)):
        one, other = names[rows[differing[0]]], names[columns[differing[0]]]
        raise TransdistError(f"{source} has two different values for {one} and {other}; keep one")
    grid = np.where(np.isnan(grid), grid.T, grid)
    if below or len(above) > 1:
        around = count(len(below) + max(len(above) - 1, 0), "line")
        notify(f"{source}: ignored {around} of text around the list of pairs.")
    title = above[-1][column] if above and len(above[-1]) == layout.width else ""
    if layout.width > first + 3:
        taken = f"column {column + 1}" + f" ({title[:40]})" * bool(title)
        notify(f"{source}: took the values from {taken}, and left out the others.")
    places = [f"{source}, line {line}" for line in first_lines]
    return ValueGrid(
        names, grid, places, lambda row, _: f"{places[row]}: a distance is missing", title
    )


def _column_titled(titles: list[str], layout: PairLayout) -> int | None:
    columns = [
        n for n in range(layout.first + 2, len(titles)) if not _OTHER_TITLE.search(titles[n])
    ]
    fitting = (n for wanted in _VALUE_TITLES for n in columns if re.search(wanted, titles[n]))
    return next(fitting, None) if len(titles) == layout.width else None


def _value(cells: list[str], column: int, width: int) -> float | None:
    if len(cells) == column == width - 1:  # its cell is empty
        return math.nan
    if len(cells) != width:
        return None
    try:
        return float(cells[column].replace("_", "?"))
    except ValueError:
        return math.nan if is_missing(cells[column]) else number_in(cells[column])


def _require_all_pairs(rows: "Int64s", columns: "Int64s", names: list[str], source: str) -> None:
    """Without a square, which a short list of many names could make far too large."""
    import numpy as np

    size, is_pair = len(names), rows != columns
    keys = (np.minimum(rows, columns) * size + np.maximum(rows, columns))[is_pair]
    ones, others = np.divmod(np.unique(keys), size)
    if missing := size * (size - 1) // 2 - len(ones):
        one = int(np.bincount(np.concatenate([ones, others]), minlength=size).argmin())
        partners = {one, *others[ones == one].tolist(), *ones[others == one].tolist()}
        other = next(own for own in range(size) if own not in partners)
        raise TransdistError(
            f"{source} is a list of pairs, but has no distance for {missing:,} of them, such as "
            f"{names[one]} and {names[other]}; a tree needs every pair, so compute the distances "
            "without a cutoff"
        )
