"""The values of a matrix as its file has them, each in its place, before they are judged."""

import math
import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..._core.errors import TransdistError, count
from .._limits import check_sequence_count

if TYPE_CHECKING:
    from ..._core.arrays import Floats

_MISSING = re.compile(
    r"(?i)|[-\u2013\u2014*?.x]{1,9}|-?nan|na|n/[ac]|#n/a|<na>|null|none|id|[(\[] *[\d.,e-]+ *[)\]]"
)
# A standard error, or a percent sign.
_AFTER_A_VALUE = re.compile(r" *(%|([(\[±]|\+/-) *[\d.,e-]+ *[)\]]?)$")
_SAYS_SIMILARITY = re.compile(
    r"(?i)identit|(?<!dis)similarit|\b((ortho|fast)?ani[bmu]?|[pf]ident)\b"
)
_SAYS_DISTANCE = re.compile(
    r"(?i)distanc|\b1(00)?[ _%]*([-\u2212\u2013]|minus)[ _]*[a-z]"
)  # as 1 - ANI
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


class MatrixRow(NamedTuple):
    place: str
    name: str
    cells: Sequence[str]


class ValueGrid(NamedTuple):
    """NaN stands for a value that is not given, and `why_missing` explains one, by row and column.
    `remarks` is the text around the values, such as a title."""

    names: list[str]
    values: "Floats"
    places: list[str]
    why_missing: Callable[[int, int], str]
    remarks: str = ""
    has_errors: bool = False  # standard errors beside the values

    @property
    def is_said_to_be_similarity(self) -> bool:
        return bool(_SAYS_SIMILARITY.search(self.remarks)) and not _SAYS_DISTANCE.search(
            self.remarks
        )


def number_in(cell: str) -> float | None:
    if len(cell) > 60:
        return None
    plain = _AFTER_A_VALUE.sub("", cell).replace(",", ".").replace("\u2212", "-").replace("_", "?")
    try:
        return value if math.isfinite(value := float(plain)) else None
    except ValueError:
        return None


def is_missing(cell: str) -> bool:
    """A mark for no value, or a standard error alone."""
    return len(cell) <= 60 and bool(_MISSING.fullmatch(cell))


def is_value(cell: str) -> bool:
    return is_missing(cell) or number_in(cell) is not None


def grid_of(rows: Sequence[MatrixRow], source: str, remarks: str = "") -> ValueGrid:
    """The lengths of the rows tell a square from the kinds of triangle."""
    import numpy as np

    size, names = len(rows), [row.name for row in rows]
    if size < 2:
        raise TransdistError(f"{source} has {count(size, 'row')} of distances; give at least two")
    check_sequence_count(size, source)
    seen = set()
    for place, name, _ in rows:
        if not name or name in seen:
            cause = f"a second row is named {name!r}" if name else "this row has no name"
            raise TransdistError(f"{place}: {cause}; give each row its own name")
        seen.add(name)
    rows = _with_diagonal(_without_thousands_commas(rows))
    spans = _spans(rows)

    def wrong_length(index: int) -> str:
        place, name, cells = rows[index]
        return (
            f"{place}: {name} has {count(len(cells), 'distance')} where {len(spans[index])} are "
            f"needed in a matrix of {size} rows; check for a missing value or row"
        )

    def why_missing(index: int, column: int) -> str:
        place, name, cells = rows[index]
        if not 0 <= (position := column - spans[index].start) < len(cells):
            return wrong_length(index)
        return (
            f"{place}: distance {position + 1} of {name} is {cells[position][:40]!r}, which is not "
            "a number; every pair needs one"
        )

    # Before any room is taken, so that a small file cannot ask for much.
    is_sparse = 2 * sum(len(row.cells) for row in rows) < size * (size - 1)
    for index, (row, span) in enumerate(zip(rows, spans, strict=True)):
        if span.start + len(row.cells) > size or (is_sparse and len(row.cells) < len(span)):
            raise TransdistError(wrong_length(index))
    values, has_errors = np.full((size, size), np.nan), False
    for index, (row, span) in enumerate(zip(rows, spans, strict=True)):
        numbers, text = _numbers(row.cells), "".join(row.cells)
        if None in numbers:
            raise TransdistError(why_missing(index, span.start + numbers.index(None)))
        values[index, span.start : span.start + len(numbers)] = numbers
        has_errors = has_errors or any(mark in text for mark in ("(", "[", "±", "+/-"))
    if list(rows[0].cells[:1]) == ["ID"]:  # as BioEdit marks the diagonal
        remarks += " identity"
    return ValueGrid(names, values, [row.place for row in rows], why_missing, remarks, has_errors)


def fits_a_shape(rows: Sequence[MatrixRow]) -> bool:
    """Whether the rows are as long as those of a square or of a triangle."""
    if len(rows) < 2:
        return False
    rows, size = _with_diagonal(rows), len(rows)
    spans = _spans(rows)
    ends = [span.start + len(row.cells) for row, span in zip(rows, spans, strict=True)]
    has_lower = all(end >= index for index, end in enumerate(ends))
    return max(ends) <= size and (has_lower or all(end == size for end in ends[:-1]))


def _numbers(cells: Sequence[str]) -> Sequence[float | None]:
    try:
        if "_" not in "".join(cells):  # which Python would take for part of a number
            return [float(cell) if cell and cell != "NA" else math.nan for cell in cells]
    except ValueError:
        pass
    return [math.nan if is_missing(cell) else number_in(cell) for cell in cells]


def _without_thousands_commas(rows: Sequence[MatrixRow]) -> Sequence[MatrixRow]:
    """In counts such as 420 and 2,040. Alone, 2,040 is read as a decimal, which only changes the
    scale of the tree."""
    texts = [" ".join(row.cells) for row in rows]
    if any("." in text for text in texts) or not any("," in text for text in texts):
        return rows
    cells = {cell for row in rows for cell in row.cells}
    grouped = [cell for cell in cells if "," in cell]
    counts = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 4 and cell != "100"]
    # A spreadsheet that writes 42 without decimals would write 2,04 too.
    least = 1 if any(cell.endswith("0") for cell in grouped) else 101
    is_sure = max(counts, default=0) >= least or any(cell.count(",") > 1 for cell in grouped)
    if not (is_sure and all(map(_IN_THOUSANDS.fullmatch, grouped))):
        return rows
    return [row._replace(cells=[cell.replace(",", "") for cell in row.cells]) for row in rows]


def _with_diagonal(rows: Sequence[MatrixRow]) -> Sequence[MatrixRow]:
    """Where blanks part the cells, an empty diagonal leaves no trace."""
    if any(len(row.cells) != len(rows) - 1 for row in rows) or any(map(is_missing, rows[0].cells)):
        return rows
    return [r._replace(cells=[*r.cells[:n], "", *r.cells[n:]]) for n, r in enumerate(rows)]


def _spans(rows: Sequence[MatrixRow]) -> list[range]:
    """For each row, the columns that its cells should stand for."""
    size, (first, second, last) = len(rows), (len(rows[n].cells) for n in (0, 1, -1))
    if first <= 1 and last > first:
        return [range(index + first) for index in range(size)]
    skipped = int(first == size - 1 and last == 0)  # an upper triangle without its diagonal
    if last <= 1 and second < first:
        return [range(index + skipped, size) for index in range(size)]
    return [range(skipped, size)] * size
