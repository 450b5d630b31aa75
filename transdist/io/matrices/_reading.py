"""Reading a distance matrix from a file, whose layout is recognised by its content."""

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

_LINES_TO_SNIFF = 24  # that are not empty
_DISTANCES_BLOCK = r"(?i)begin\s+distances"  # BEGIN DISTANCES;
# Prose may end in a number too, so between blanks a row needs more than one whole number: a decimal
# (a 0.1), a quoted name ("a" 1) or several values (a 1 2).
_LIKE_A_ROW_WITH_BLANKS = r'\d\.\d|" +\d|\s\d+\s+\d+(\s|$)'


def looks_like_matrix(lines: Sequence[str]) -> bool:
    """Say whether this is in one of the layouts of a matrix, though it may have faults."""
    opening = _opening_of(lines)
    if not opening:
        return False
    if is_nexus(opening[0]):
        return any(re.search(_DISTANCES_BLOCK, line) for line in lines)
    if holds_mega_distances(lines) or is_emboss(lines):
        return True
    if any(line.lstrip().startswith((">", "#mega")) for line in opening):  # sequences
        return False
    if opening[0].startswith(("@", "(", "LOCUS", "ID  ")):  # FASTQ, Newick, GenBank or EMBL
        return False
    if _is_count(opening[0]):  # PHYLIP may also put the number of trees first
        is_before_tree = len(opening) > 1 and opening[1].lstrip().startswith("(")
        return not is_before_tree
    return bool(_table_delimiter(opening) or pair_layout(lines))


def parse_matrix(
    lines: Sequence[str], source: str, notify: Notify, similarities: bool | None = None
) -> Matrix:
    """Return the distances in the lines of a file, as `matrix_in` reads them."""
    return matrix_in(lines, source, notify, similarities).matrix


def matrix_in(
    lines: Sequence[str], source: str, notify: Notify, similarities: bool | None
) -> ReadMatrix:
    """Return the distances in the lines of a file, and whether they may be similarities.

    `similarities` is what the user says of the values, if anything.
    """
    return distances_in(_grid_in(lines, source, notify), source, similarities, notify)


def _opening_of(lines: Sequence[str]) -> list[str]:
    return list(islice((line for line in lines if line.strip()), _LINES_TO_SNIFF))


def _grid_in(lines: Sequence[str], source: str, notify: Notify) -> ValueGrid:
    """Return the values as the reader for the file's layout finds them."""
    opening = _opening_of(lines) or [""]
    if is_nexus(opening[0]):
        return nexus_grid(lines, source)
    if holds_mega_distances(lines):
        return mega_grid(lines, source, notify)
    if is_emboss(lines):
        return emboss_grid(lines, source)
    if _is_count(opening[0]):
        return phylip_grid(lines, source)
    delimiter = _table_delimiter(opening)
    pairs = pair_layout(lines)
    if pairs:
        # "a b 0.1" could also be a table's row with a name of two words, but is taken for a pair.
        has_three_words = delimiter == " " and pairs.width == 3
        if pairs.columns_share_names or not delimiter or has_three_words:
            return pair_grid(lines, source, pairs, notify)
    return table_grid(lines, source, delimiter or delimiter_of(lines), notify)


def _is_count(line: str) -> bool:
    """Say whether a line is just a number, such as the "   12" that starts a PHYLIP matrix."""
    return bool(re.fullmatch("[0-9]{1,9}", line.strip()))


def _table_delimiter(opening: list[str]) -> str:
    """Return the delimiter under which some line is a name and its values, if there is one."""
    delimiter = delimiter_of(opening)
    if delimiter != " ":
        rows = opening_rows(opening, delimiter, _LINES_TO_SNIFF)
        if any(has_values(cells, delimiter) for cells in rows):
            return delimiter
    likely_lines = [line for line in opening if re.search(_LIKE_A_ROW_WITH_BLANKS, line)]
    rows = opening_rows(likely_lines, " ", _LINES_TO_SNIFF)
    return " " if any(has_values(cells, " ") for cells in rows) else ""
