"""Places where two sequences are alike, read from BLAST tabular, PAF or a plain table.

Messages call such a hit a factor. BLAST's query is the target here, and its subject the source.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._core.errors import Notify, TransdistError, count
from ._tables import Row, read_rows, unprotected

_IS_INVERTED = {"+": False, "plus": False, "-": True, "minus": True, "\N{MINUS SIGN}": True}
# A whole number, also as pandas, R and spreadsheets write it. 2.000 could be 2 or 2000, so is none.
_WHOLE_NUMBER = re.compile(
    r"[+-]?("
    r"\d{1,15}(\.00?)?"  # 12, 12.0
    r"|\d(\.\d+)?[eE]\+?0?\d"  # 1e+05
    r"|\d{1,3}([,\s]\d{3}){1,4}"  # 2,984
    r")"
)
# A name may begin with #, so a comment is only "# anything", or "#text" without further cells.
_COMMENT = r"#(\s|[^\t,;]*$)"

# The columns of each format, as far as they are needed. Those without a name are not read.
_REQUIRED_COLUMNS = "source", "source_start", "source_end", "target", "target_start", "target_end"
_PLAIN_COLUMNS = *_REQUIRED_COLUMNS, "strand"
_BLAST_COLUMNS = (
    "target", "source", "", "", "", "", "target_start", "target_end", "source_start", "source_end",
)  # fmt: skip
_PAF_COLUMNS = (
    "target", "target_length", "target_start", "target_end", "strand",
    "source", "source_length", "source_start", "source_end",
)  # fmt: skip
_PAF_STRAND = _PAF_COLUMNS.index("strand")
_STANDARD_WIDTH = 12  # BLAST's -outfmt 6 and PAF both have this many columns
_LINES_LOOKED_AT = 200
_BLAST_FIELDS = "# Fields:"  # the start of the line of titles in -outfmt 7
_REMEDY = (
    "give BLAST's -outfmt 6 (7 for columns of your own), PAF, or the columns "
    f"{', '.join(_PLAIN_COLUMNS)}"
)
# Titles as BLAST and the search command have them.
_OTHER_TITLES = {
    "source": "subject sequence sseqid sacc saccver subject_id subject_acc subject_acc_ver",
    "source_start": "start sstart s_start subject_start",
    "source_end": "end send s_end subject_end",
    "target": "query qseqid qacc qaccver query_id query_acc query_acc_ver",
    "target_start": "query_start qstart q_start",
    "target_end": "query_end qend q_end",
    "strand": "sstrand subject_strand",
}
_COLUMN_OF_TITLE = {
    title: column for column, titles in _OTHER_TITLES.items() for title in (column, *titles.split())
}


class Span(NamedTuple):
    """A stretch of a sequence, from `start` up to `end`, counted from 0.

    `stated_length` is that of the whole sequence, if the file gives it.
    """

    name: str
    start: int
    end: int
    stated_length: int | None


class HitRow(NamedTuple):
    """One row of a file: a stretch of the source that is like a stretch of the target."""

    place: str  # the file and the line
    source: Span
    target: Span
    inverted: bool


def parse_hits(lines: Sequence[str], file: str, notify: Notify) -> list[HitRow]:
    """Return the hits in the lines of a file, of which there must be at least one."""
    rows = list(_hit_rows(lines, file, notify))
    if not rows:
        raise TransdistError(f"{file} holds no factors; check that the search found something")
    return rows


def _hit_rows(lines: Sequence[str], file: str, notify: Notify) -> Iterator[HitRow]:
    """Yield the hits. Their columns are named by the latest row of titles, or else guessed."""
    fields_line = next((line for line in lines if line.startswith(_BLAST_FIELDS)), "")
    columns = _columns_from_titles(fields_line.removeprefix(_BLAST_FIELDS).split(","))
    for number, cells in _table_rows(lines, file, notify):
        if titled_columns := _columns_from_titles(cells):
            columns = titled_columns
            continue
        columns = columns or _guessed_columns(cells)
        if not (columns is _PAF_COLUMNS and _is_unmapped(cells)):
            yield _hit_row(f"{file}, line {number}", cells, columns)


def _table_rows(lines: Sequence[str], file: str, notify: Notify) -> list[Row]:
    """Return the cells of each line that is neither empty nor a comment."""
    uncommented = ["" if re.match(_COMMENT, line) else line for line in lines]
    is_blast_or_paf = any(
        line.count("\t") >= _STANDARD_WIDTH - 1 and '"\t"' not in line
        for line in uncommented[:_LINES_LOOKED_AT]
    )
    if not is_blast_or_paf:
        return read_rows(uncommented, file, notify)
    # BLAST and PAF quote nothing, so a quotation mark in them belongs to a name.
    rows = []
    for number, line in enumerate(uncommented, 1):
        cells = line.rstrip().split("\t")
        if any(cells):
            rows.append((number, [cell.strip() for cell in cells]))
    return rows


def _columns_from_titles(cells: Sequence[str]) -> tuple[str, ...]:
    """Return the columns that these cells name, or none if they are not a row of titles."""
    # Each run of punctuation and blanks becomes one underscore: "q. start" is q_start.
    titles = (re.sub(r"[\W_]+", "_", cell.lower()).strip("_") for cell in cells)
    columns = tuple(_COLUMN_OF_TITLE.get(title, "") for title in titles)
    return columns if set(columns) >= set(_REQUIRED_COLUMNS) else ()


def _guessed_columns(cells: Sequence[str]) -> tuple[str, ...]:
    """Return the columns of a table without titles, as judged by one of its rows."""
    if len(cells) <= len(_PLAIN_COLUMNS):
        return _PLAIN_COLUMNS
    if len(cells) < _STANDARD_WIDTH:
        return _BLAST_COLUMNS
    is_paf = cells[_PAF_STRAND] in _IS_INVERTED or _is_unmapped(cells)
    return _PAF_COLUMNS if is_paf else _BLAST_COLUMNS


def _is_unmapped(cells: Sequence[str]) -> bool:
    """Say whether this is PAF's row for a sequence without a hit (minimap2 --paf-no-hit)."""
    return len(cells) >= len(_PAF_COLUMNS) and cells[_PAF_STRAND] == "*"


def _hit_row(place: str, cells: Sequence[str], columns: tuple[str, ...]) -> HitRow:
    """Return the hit in one row.

    PAF counts from 0 and leaves out the end. The others count from 1, take in the end, and may
    mark the other strand by a start that is past its end.
    """
    cell_of = dict(zip(columns, cells, strict=False))
    if not cell_of.keys() >= set(_REQUIRED_COLUMNS):
        raise TransdistError(
            f"{place}: {count(len(cells), 'column')} cannot be read as a factor; {_REMEDY}"
        )
    strand = cell_of.get("strand", "+").lower() or "+"
    if strand not in _IS_INVERTED:
        raise TransdistError(f"{place}: the strand is {strand[:20]!r}; write + or -")
    spans = {}
    runs_backwards = False
    for role in ("source", "target"):
        start = _whole_number(place, cell_of, f"{role}_start")
        end = _whole_number(place, cell_of, f"{role}_end")
        if columns is _PAF_COLUMNS:
            length = _whole_number(place, cell_of, f"{role}_length")
            spans[role] = Span(cell_of[role], start, end, stated_length=length)
        else:
            name = unprotected(cell_of[role])
            spans[role] = Span(name, min(start, end) - 1, max(start, end), stated_length=None)
            if start > end:
                runs_backwards = not runs_backwards  # if both do, they are on one strand
    inverted = runs_backwards or _IS_INVERTED[strand]
    return HitRow(place, spans["source"], spans["target"], inverted)


def _whole_number(place: str, cell_of: dict[str, str], column: str) -> int:
    cell = cell_of[column]
    if _WHOLE_NUMBER.fullmatch(cell):
        number = float(re.sub(r"[,\s]", "", cell))  # without the marks between thousands
        if number.is_integer():
            return int(number)
    raise TransdistError(
        f"{place}: the {column.replace('_', ' ')} is {cell[:20]!r}, not a whole number; {_REMEDY}"
    )
