"""Places where two sequences are alike, read from BLAST tabular, PAF or a plain table."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._core.errors import Notify, TransdistError, count
from ._tables import read_rows, unprotected

_STRANDS = {"+": False, "plus": False, "-": True, "minus": True, "\N{MINUS SIGN}": True}
# Also as pandas, R and spreadsheets write it: 12.0, 1e+05, 2,984. But 2.000 could be either.
_WHOLE_NUMBER = re.compile(
    r"[+-]?(\d{1,15}(\.00?)?|\d(\.\d+)?[eE]\+?0?\d|\d{1,3}([,\s]\d{3}){1,4})"
)
_PLAIN = "source", "source_start", "source_end", "target", "target_start", "target_end", "strand"
_BLAST = (
    "target", "source", "", "", "", "", "target_start", "target_end", "source_start", "source_end",
)  # fmt: skip
_PAF = (
    "target", "target_length", "target_start", "target_end", "strand",
    "source", "source_length", "source_start", "source_end",
)  # fmt: skip
_REMEDY = "give BLAST's -outfmt 6 (7 for columns of your own), PAF, or the columns " + ", ".join(
    _PLAIN
)
_COLUMNS_OF_BOTH = 12
_BLAST_FIELDS = "# Fields:"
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
_TITLES = {title: own for own, titles in _OTHER_TITLES.items() for title in (own, *titles.split())}


class Span(NamedTuple):
    """From `start` up to `end`, from 0. `stated_length` is of the whole sequence, if known."""

    name: str
    start: int
    end: int
    stated_length: int | None


class HitRow(NamedTuple):
    place: str  # the file and the line
    source: Span
    target: Span
    inverted: bool


def parse_hits(lines: Sequence[str], file: str, notify: Notify) -> list[HitRow]:
    rows = list(_rows(lines, file, notify))
    if not rows:
        raise TransdistError(f"{file} holds no factors; check that the search found something")
    return rows


def _rows(lines: Sequence[str], file: str, notify: Notify) -> Iterator[HitRow]:
    fields = next((line for line in lines if line.startswith(_BLAST_FIELDS)), "")
    columns = _titled(fields.removeprefix(_BLAST_FIELDS).split(","))
    for number, cells in _cells(lines, file, notify):
        if titled := _titled(cells):
            columns = titled
            continue
        columns = columns or _untitled(cells)
        if not (columns is _PAF and _is_unmapped(cells)):
            yield _row(f"{file}, line {number}", cells, columns)


def _cells(lines: Sequence[str], file: str, notify: Notify) -> list[tuple[int, list[str]]]:
    # A name may begin with #, so only a line that holds no factor is a comment.
    kept = ["" if re.match(r"#(\s|[^\t,;]*$)", line) else line for line in lines]
    # BLAST and PAF quote nothing, so a quotation mark in them belongs to a name.
    if any(line.count("\t") >= _COLUMNS_OF_BOTH - 1 and '"\t"' not in line for line in kept[:200]):
        split = ((number, line.rstrip().split("\t")) for number, line in enumerate(kept, 1))
        return [(number, [cell.strip() for cell in cells]) for number, cells in split if any(cells)]
    return read_rows(kept, file, notify)


def _titled(cells: Sequence[str]) -> tuple[str, ...]:
    titles = (re.sub(r"[\W_]+", "_", cell.lower()).strip("_") for cell in cells)
    columns = tuple(_TITLES.get(title, "") for title in titles)
    return columns if set(columns) >= set(_PLAIN[:-1]) else ()


def _untitled(cells: Sequence[str]) -> tuple[str, ...]:
    if len(cells) < _COLUMNS_OF_BOTH:
        return _PLAIN if len(cells) <= len(_PLAIN) else _BLAST
    return _PAF if cells[_PAF.index("strand")] in _STRANDS or _is_unmapped(cells) else _BLAST


def _is_unmapped(cells: Sequence[str]) -> bool:
    """A row of PAF for a sequence without a hit, which minimap2 writes with --paf-no-hit."""
    return len(cells) >= len(_PAF) and cells[_PAF.index("strand")] == "*"


def _row(place: str, cells: Sequence[str], columns: tuple[str, ...]) -> HitRow:
    named = dict(zip(columns, cells, strict=False))
    if not named.keys() >= set(_PLAIN[:-1]):
        raise TransdistError(
            f"{place}: {count(len(cells), 'column')} cannot be read as a factor; {_REMEDY}"
        )
    strand = named.get("strand", "+").lower() or "+"
    if strand not in _STRANDS:
        raise TransdistError(f"{place}: the strand is {strand[:20]!r}; write + or -")
    spans, backwards = [], False
    for role in ("source", "target"):
        start, end = (_number(place, named, f"{role}_{side}") for side in ("start", "end"))
        if columns is _PAF:
            spans.append(Span(named[role], start, end, _number(place, named, f"{role}_length")))
        else:
            spans.append(Span(unprotected(named[role]), min(start, end) - 1, max(start, end), None))
            backwards ^= start > end
    return HitRow(place, spans[0], spans[1], backwards or _STRANDS[strand])


def _number(place: str, named: dict[str, str], column: str) -> int:
    is_number = _WHOLE_NUMBER.fullmatch(named[column])
    if not (is_number and (number := float(re.sub(r"[,\s]", "", named[column]))).is_integer()):
        raise TransdistError(
            f"{place}: the {column.replace('_', ' ')} is {named[column][:20]!r}, not a whole "
            f"number; {_REMEDY}"
        )
    return int(number)
