"""Where one table of counts ends and the next begins, in a file that has several."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from ...motifs._matrix import BASES
from ._rows import NUMBER, NumberedLine, cells_of, count_numbers, is_header, is_letter

Entry = list[NumberedLine]  # a line like JASPAR's ">id name", and then the table

_CIS_BP_FIELD = re.compile(r"(TF|TF Name|Gene|Motif|Family|Species)\t(.*)")
# As in UniPROBE's "Gene: Foxa2-primary  Motif: ...  Enrichment Score: 0.49".
_NAMING_FIELD = re.compile(r"(?i)(?:gene|protein|motif|name|id|tf)\s*[:\t]\s*(\S+)")
# Seed-and-Wobble, whose output UniPROBE passes on, gives each motif as several tables.
_OTHER_TABLE = re.compile(r"(?i)enrichment score matrix|(energy|reverse complement).* enologos")
_PROBABILITIES = "probability matrix"
# The line above each of its motifs: a rank, the seed k-mer with dots for gaps, and its score.
_SEED = re.compile(r"(?P<rank>\d+)\s+(?P<seed>[ACGT.]+)\s+\S+")
_FEWEST_NUMBERS_IN_ROW = 3  # of its four, since one may be mistyped


class _TitledTable(NamedTuple):
    """The lines of text above a table, and its other lines."""

    titles: list[NumberedLine]
    rows: list[NumberedLine]


def entries_in(lines: list[NumberedLine], stem: str) -> Iterator[Entry]:
    """Yield the lines of each matrix, under a > line, which is made up if the file has none."""
    if any(line.text.startswith("TF Name\t") for line in lines):
        lines = list(_with_cis_bp_headers(lines))
    elif any(_OTHER_TABLE.fullmatch(line.text) for line in lines):
        lines = list(_only_probabilities(lines, stem))
    for block in blocks_between_slashes(lines):  # as RSAT ends each matrix
        headers = [index for index, line in enumerate(block) if line.text.startswith(">")]
        borders = sorted({0, *headers, len(block)})
        for start, end in pairwise(borders):
            if block[start].text.startswith(">"):
                yield block[start:end]
            else:
                yield from _entries_without_headers(block[start:end])


def blocks_between_slashes(lines: list[NumberedLine]) -> Iterator[list[NumberedLine]]:
    """Split the lines at those that are only //."""
    for is_separator, block in groupby(lines, key=lambda line: line.text == "//"):
        if not is_separator:
            yield list(block)


def _with_cis_bp_headers(lines: list[NumberedLine]) -> Iterator[NumberedLine]:
    """Put one > line in place of the fields that CIS-BP writes above each table."""
    name = ""
    for line in lines:
        field = _CIS_BP_FIELD.match(line.text)
        if not field:
            yield line
        elif field[1] == "TF Name":
            name = field[2]
        elif field[1] == "Motif":
            yield NumberedLine(line.number, f">{field[2]} {name}")


def _only_probabilities(lines: list[NumberedLine], stem: str) -> Iterator[NumberedLine]:
    """Leave out Seed-and-Wobble's other tables, and put a > line in place of each seed's."""
    is_skipping = False
    for line in lines:
        if seed := _SEED.fullmatch(line.text):
            yield NumberedLine(line.number, f">{stem}_{seed['rank']} {seed['seed']}")
        elif _OTHER_TABLE.fullmatch(line.text):
            is_skipping = True
        elif line.text.lower() == _PROBABILITIES:
            is_skipping = False
        elif not is_skipping or _is_title(cells_of(line.text)):
            yield line


def _entries_without_headers(lines: list[NumberedLine]) -> list[Entry]:
    """Return the entries of tables that have no > line, named by their titles.

    If there is only one, the file's name is a better name for it than its title.
    """
    tables = _split_into_tables(lines)
    nameless_header = NumberedLine(lines[0].number, ">")
    if any(len(table.rows) < len(BASES) for table in tables):
        return [[nameless_header, *lines]]
    if len(tables) == 1:
        return [[nameless_header, *tables[0].rows]]
    return [[_header_of(table), *table.rows] for table in tables]


def _split_into_tables(lines: list[NumberedLine]) -> list[_TitledTable]:
    tables = [_TitledTable(titles=[], rows=[])]
    for line in lines:
        cells = cells_of(line.text)
        is_title = _is_title(cells)
        rows = tables[-1].rows
        if rows and (is_title or _starts_new_table(line, cells, rows)):
            tables.append(_TitledTable(titles=[], rows=[]))
        if is_title:
            tables[-1].titles.append(line)
        else:
            tables[-1].rows.append(line)
    return tables


def _is_title(cells: list[str]) -> bool:
    """Say whether this is a line of text: no header, and no row of counts, even a mistyped one."""
    if not cells or is_letter(cells[0]) or NUMBER.fullmatch(cells[0].removesuffix("%")):
        return False
    are_counts = count_numbers(cells) >= _FEWEST_NUMBERS_IN_ROW
    are_missing_values = len(cells) >= len(BASES) and len(set(cells)) == 1
    return not (are_counts or is_header(cells) or are_missing_values)


def _starts_new_table(line: NumberedLine, cells: list[str], rows: list[NumberedLine]) -> bool:
    """Say whether this line begins a table, though no title parts it from these rows."""
    if len(rows) < len(BASES) or not cells:
        return False
    first_cells = cells_of(rows[0].text)
    if is_header(cells):
        return cells == first_cells
    # Otherwise a table can end only after exactly four rows, one for each base. They must be of a
    # width that rules out a row for each position, which has four counts and perhaps a label.
    if len(rows) > len(BASES) or not first_cells or is_header(first_cells):
        return False
    if is_letter(first_cells[0]):
        return cells[0] == first_cells[0] and len(first_cells) != len(BASES) + 1
    are_consecutive = rows[-1].number == rows[0].number + len(BASES) - 1
    follows_blank = line.number > rows[-1].number + 1
    is_wide = len(first_cells) > len(BASES) + 1
    return are_consecutive and follows_blank and is_wide and not is_letter(cells[0])


def _header_of(table: _TitledTable) -> NumberedLine:
    """Make a line like JASPAR's from the title that is nearest to the table."""
    if not table.titles:
        return NumberedLine(table.rows[0].number, ">")
    title = table.titles[-1].text
    field = _NAMING_FIELD.match(title)
    name = field[1] if field else title.strip(",;:")
    return NumberedLine(table.titles[0].number, f">{name}")
