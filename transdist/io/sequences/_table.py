"""Sequences in a table: in a column beside their names or, from DADA2, as its header."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from ..._core.errors import count, some_of
from .._limits import check_sequence_count
from .._tables import Row, all_rows, delimiter_of, opening_rows, unprotected
from ._entry import Entry, FileText

_SEQUENCE_TITLE = re.compile(
    r"(?i)#?((asv|otu|dna|rna|rep|nucleotide|protein|representative)[ _.-]?)?"
    r"(seq|seqs|sequences?|nuc|nucleotides|dna)"
)
_NAME_TITLE = re.compile(
    r"(?i)#?((seq|sequence|asv|otu|zotu|feature|process|isolate|strain|sample)[ _.-]?)?(id|name)"
    r"|#?(asv|otu|zotu|accession|header|label|isolate|strain|sample|taxon)s?"
)
_ORGANISM_TITLE = re.compile(r"(?i)organism|(species|scientific)([ _.]name)?")
_RESIDUES = re.compile(r"[A-Za-z.?*~ -]+")
_SURELY_RESIDUES = re.compile(r"[A-Z*-]{20,}|[ACGTUNacgtun-]{4,}")
_NO_SEQUENCE = ("", "NA", "N/A", "None", "-")
_SHORTEST = 20  # unless its column has a title that says what it is
_ROWS_LOOKED_AT = 60


class _Layout(NamedTuple):
    """`top` is the place of the header among the rows, or else that of the first row."""

    delimiter: str
    top: int
    has_header: bool
    is_across: bool = False  # the header itself holds the sequences


def is_sequence_table(lines: Sequence[str]) -> bool:
    return _layout(lines) is not None


def read_table(text: FileText) -> list[Entry]:
    layout = _layout(text.lines)
    assert layout
    rows = list(all_rows(text.lines, text.source, layout.delimiter))
    if layout.top:
        text.notify(f"{text.source}: ignored {count(layout.top, 'line')} of text above the table.")
    if layout.is_across:
        return _across(rows[layout.top], text)
    top_line, titles = rows[layout.top] if layout.has_header else (1, [])
    rows = [row for row in rows[layout.top + layout.has_header :] if not row[1][0].startswith("#")]
    check_sequence_count(len(rows), text.source)
    ends_empty = text.lines[top_line - 1].removesuffix('""').endswith(("\t", ",", ";"))
    if titles and not ends_empty and all(len(cells) == len(titles) + 1 for _, cells in rows):
        titles = ["", *titles]  # R writes no title above its row names
    width = max((len(cells) for _, cells in rows), default=0)
    titles = [*titles, *[""] * width][:width]

    def column(number: int) -> list[str]:
        return [cells[number] if number < len(cells) else "" for _, cells in rows]

    # Only some columns are looked at, so that one very wide row cannot cost rows times its width.
    filled = [n for n in range(width) if titles[n] or n < len(rows[0][1])][:10_000]
    of_bases = _column_of_bases(
        {n: column(n)[:200] for n in _likely(filled, titles, rows)}, titles, text
    )
    of_names = _column_of_names(rows, titles, of_bases)
    of_organisms = next((n for n in filled if _ORGANISM_TITLE.fullmatch(titles[n])), None)
    entries, empty = [], []
    names = column(of_names) if of_names is not None else _numbered(len(rows), text)
    organisms = column(of_organisms) if of_organisms is not None else [""] * len(rows)
    for (line, _), name, bases, organism in zip(
        rows, names, column(of_bases), organisms, strict=True
    ):
        name = " ".join(unprotected(name).removeprefix(">").split())
        if bases in _NO_SEQUENCE:
            empty.append(name[:40] or f"line {line}")
            continue
        if not name:
            raise text.error(line, "this sequence has no name; give it one")
        is_species = bool(re.match(r"[A-Z][a-z]+[ _]\S", organism))  # DADA2 gives only the epithet
        body = [(line, unprotected(bases))]
        entries.append(Entry(name, text.place(line), body, organism=organism * is_species))
    if empty:
        text.notify(f"{text.source}: left out the rows without a sequence: {some_of(empty)}.")
    is_numbering = _counts_up(column(0))
    if others := [
        titles[n] or f"column {n + 1}"
        for n in range(width)
        if n not in (of_bases, of_names) and not (n == 0 and is_numbering)
    ]:
        text.notify(
            f"{text.source}: read the names and the sequences, but not {some_of(others)}. To use "
            "those, give the table as metadata too."
        )
    return entries


def _is_bases(cell: str) -> bool:
    some = cell[:2_000].removeprefix("'")
    if len(some) < _SHORTEST or not _RESIDUES.fullmatch(some):
        return False
    letters = re.sub(r"[^A-Z]", "", cell[:100_000].upper())
    is_like_first = some.count(".") >= _SHORTEST  # with a dot for each base that is the same
    return (is_like_first or len(letters) >= _SHORTEST) and sum(
        map(letters.count, "ACGTUN")
    ) >= 0.8 * len(letters)


def _layout(lines: Sequence[str]) -> _Layout | None:
    opening = lines[: 2 * _ROWS_LOOKED_AT]
    delimiter = delimiter_of(opening)
    # In DADA2's table, the first line may be longer than what is looked at in a folder.
    rows = opening_rows(opening, delimiter, _ROWS_LOOKED_AT) or [
        [cell.strip('"') for cell in line.split(delimiter)] for line in opening[:1]
    ]
    for top, cells in enumerate(rows[:10]):
        below, found = rows[top + 1 :], [n for n, cell in enumerate(cells[:50]) if _is_bases(cell)]
        is_alone = not any(_is_bases(cell) for own in below for cell in own[:50])
        if len(found) > 1 and is_alone and (below or delimiter != " "):
            return _Layout(delimiter, top, True, is_across=True)
        titled = [n for n, cell in enumerate(cells) if _SEQUENCE_TITLE.fullmatch(cell)]
        if titled and len(cells) > 1 and delimiter != " ":
            shown = (cell for own in below for cell in own[titled[0] : titled[0] + 2])
            if any(_is_bases(cell) or _SURELY_RESIDUES.fullmatch(cell) for cell in shown):
                return _Layout(delimiter, top, True)
        if found:
            if not _are_named(rows[top:], found[0], delimiter):
                return None
            above = rows[top - 1] if top else []
            has_header = len(above) >= max(len(cells) - 1, 1 if found[0] == 0 else 2)
            has_header &= delimiter != " " or len(above) <= len(cells)
            return _Layout(delimiter, top - has_header, has_header)
    return None


def _are_named(rows: list[list[str]], column: int, delimiter: str) -> bool:
    """Rather than the lines of one sequence, with positions or in blocks, or prose."""
    own = [cells for cells in rows if len(cells) > max(column, 1) and _is_bases(cells[column])]
    if 2 * len(own) <= len(rows) or any(all(map(_is_bases, cells)) for cells in own):
        return False
    if delimiter == " " and (len(own) < 2 or len({len(cells) for cells in own}) > 1):
        return False
    others = [cells[0 if column else 1] for cells in own]
    if not all(other.isdecimal() and len(other) < 10 for other in others):
        return not all(re.fullmatch("(?i)[acgtun]{5,}|[35]'?-?", other) for other in others)
    steps = {int(after) - int(before) for before, after in pairwise(others)}
    return len(own) > 1 and not steps <= {len(cells[column].replace(" ", "")) for cells in own}


def _across(header: Row, text: FileText) -> list[Entry]:
    line, cells = header
    found = [cell for cell in cells if _is_bases(cell)]
    check_sequence_count(len(found), text.source)
    if others := [cell[:40] for cell in cells[1:] if not _is_bases(cell)]:
        text.notify(
            f"{text.source}: left out the columns that are no sequences: {some_of(others)}."
        )
    names = _numbered(len(found), text)
    return [Entry(n, text.place(line), [(line, own)]) for n, own in zip(names, found, strict=True)]


def _numbered(size: int, text: FileText) -> list[str]:
    text.notify(
        f"{text.source} has sequences without names, so they are ASV1 to ASV{size} in its order."
    )
    return [f"ASV{number}" for number in range(1, size + 1)]


def _counts_up(cells: list[str]) -> bool:
    return all(cell == str(number) for number, cell in enumerate(cells, 1))


def _likely(columns: list[int], titles: list[str], rows: list[Row]) -> list[int]:
    """Those that are titled as sequences, or else those that hold some."""
    holding = {
        n for _, cells in rows[:_ROWS_LOOKED_AT] for n, cell in enumerate(cells) if _is_bases(cell)
    }
    titled = [n for n in columns if _SEQUENCE_TITLE.fullmatch(titles[n])]
    return [n for n in titled if n in holding] or sorted(holding)[:50] or titled[:50]


def _column_of_bases(cells: dict[int, list[str]], titles: list[str], text: FileText) -> int:
    """Beside a gene there may be its primers, and FASTQ's qualities can look like bases."""
    if not cells:
        raise text.error(1, "no column of this table holds sequences; check its header")
    lengths = {n: median([len(cell) for cell in own if cell] or [0]) for n, own in cells.items()}
    long = [n for n, length in lengths.items() if 3 * length >= max(lengths.values())]
    if len(long) > 1 and all(titles[n] for n in long):
        choices = some_of([titles[n] for n in long])
        raise text.error(
            1, f'several columns hold sequences ({choices}); title only the right one "sequence"'
        )
    return long[0]


def _column_of_names(rows: list[Row], titles: list[str], of_bases: int) -> int | None:
    """One that is titled so, or else one before the sequences. Its cells had better all differ."""
    titled = [n for n, title in enumerate(titles) if _NAME_TITLE.fullmatch(title)][:20]
    after = [1] if of_bases == 0 and len(titles) == 2 else []
    ranks = {}
    for place, number in enumerate(dict.fromkeys([*titled, *range(min(of_bases, 20)), *after])):
        cells = [own[number] for _, own in rows if len(own) > max(number, of_bases)]
        is_numbers = all(re.fullmatch(r"[\d.]*", cell) for cell in cells)
        is_count = is_numbers and number > 0 and number not in titled
        if number != of_bases and not (is_count or any(map(_is_bases, cells[:9]))):
            ranks[number] = len(set(cells) - {""}) < len(cells), is_numbers, place
    return min(ranks, key=ranks.__getitem__, default=None)
