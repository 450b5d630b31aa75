"""Ready distance matrices, each recognised by its content."""

import re
from collections.abc import Sequence
from itertools import islice

from ..._core.errors import Notify
from ...distance._matrix import Matrix
from .._mega import holds_mega_distances
from .._tables import delimiter_of, opening_rows
from .._tokens import is_nexus
from ._checking import ReadMatrix, distances_in
from ._grid import ValueGrid
from ._nexus import nexus_grid
from ._pairs import pair_grid, pair_layout
from ._programs import emboss_grid, is_emboss, mega_grid, phylip_grid
from ._table import has_values, table_grid

_LINES_TO_SNIFF = 24


def looks_like_matrix(lines: Sequence[str]) -> bool:
    opening = list(islice((line for line in lines if line.strip()), _LINES_TO_SNIFF))
    if not opening:
        return False
    if is_nexus(opening[0]):
        return any(re.search(r"begin\s+distances", line, re.IGNORECASE) for line in lines)
    if holds_mega_distances(lines) or is_emboss(lines):
        return True
    if any(line.lstrip().startswith((">", "#mega")) for line in opening):
        return False
    if opening[0].startswith(("@", "(", "LOCUS", "ID  ")):
        return False
    if _is_count(opening[0]):
        return not any(line.lstrip().startswith("(") for line in opening[1:2])
    return bool(_table_delimiter(opening) or pair_layout(lines))


def parse_matrix(
    lines: Sequence[str], source: str, notify: Notify, similarities: bool | None = None
) -> Matrix:
    return matrix_in(lines, source, notify, similarities).matrix


def matrix_in(
    lines: Sequence[str], source: str, notify: Notify, similarities: bool | None
) -> ReadMatrix:
    return distances_in(_grid(lines, source, notify), source, similarities, notify)


def _grid(lines: Sequence[str], source: str, notify: Notify) -> ValueGrid:
    opening = list(islice((line for line in lines if line.strip()), _LINES_TO_SNIFF)) or [""]
    if is_nexus(opening[0]):
        return nexus_grid(lines, source)
    if holds_mega_distances(lines):
        return mega_grid(lines, source, notify)
    if is_emboss(lines):
        return emboss_grid(lines, source)
    if _is_count(opening[0]):
        return phylip_grid(lines, source)
    delimiter, pairs = _table_delimiter(opening), pair_layout(lines)
    if pairs and (pairs.is_sure or not delimiter or (delimiter == " " and pairs.width == 3)):
        return pair_grid(lines, source, pairs, notify)
    return table_grid(lines, source, delimiter or delimiter_of(lines), notify)


def _is_count(line: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,9}", line.strip()))


def _table_delimiter(opening: list[str]) -> str:
    """That under which some line is a name and its values. Prose may end in a number too, so
    between blanks it takes a decimal, a quoted name or several values."""
    if (delimiter := delimiter_of(opening)) != " ":
        rows = opening_rows(opening, delimiter, _LINES_TO_SNIFF)
        if any(has_values(cells, delimiter) for cells in rows):
            return delimiter
    likely = [line for line in opening if re.search(r'\d\.\d|" +\d|\s\d+\s+\d+(\s|$)', line)]
    rows = opening_rows(likely, " ", _LINES_TO_SNIFF)
    return " " if any(has_values(cells, " ") for cells in rows) else ""
