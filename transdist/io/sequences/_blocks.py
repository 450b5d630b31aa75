"""Alignments in the Clustal and Stockholm formats.

Both are interleaved: a block has one row (a name and some residues) for each sequence, and each
later block goes on with the same sequences in the same order.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .._limits import check_sequence_count
from ._entry import Entry, FileText, Line, columns_of_body, name_and_rest

# A blank line, or Clustal's conservation line under a block, such as "   ***:. *".
_SEPARATOR = re.compile(r"[\s*:.]*")
_POSITION_AT_END = re.compile(r"\s\d+\s*$")  # " 60", which Clustal can write after each row
_MAX_BLOCK_SIZES_TRIED = 50


class _BlockRow(NamedTuple):
    line_number: int
    name: str
    residues: str


def read_clustal(text: FileText) -> Iterator[Entry]:
    _title, *lines = text.nonblank_lines()
    rows = [
        (number, _POSITION_AT_END.sub("", line))
        for number, line in lines
        if not _SEPARATOR.fullmatch(line)
    ]
    return _entries_of_blocks(rows, text)


def read_stockholm(text: FileText) -> Iterator[Entry]:
    """Yield the rows of each alignment in the file. Each alignment is ended by //."""
    lines: list[Line] = []
    # From lines such as "#=GS name DE text", by name and tag. DE is a description, OS an organism.
    remarks: dict[tuple[str, str], str] = {}
    for number, line in text.nonblank_lines():
        if line.startswith("#=GS") and len(words := line.split(maxsplit=3)) == 4:
            _, name, tag, remark = words
            remarks[name, tag] = remark.strip()
        elif line.strip() == "//":
            for entry in _entries_of_blocks(lines, text):
                entry.description = remarks.get((entry.name, "DE"), "")
                entry.organism = remarks.get((entry.name, "OS"), "")
                yield entry
            lines = []
            remarks = {}
        elif not line.lstrip().startswith("#"):
            lines.append((number, line.strip()))
    if lines:
        raise text.error(lines[-1][0], "the closing // is missing; is the file cut short?")


def _entries_of_blocks(lines: list[Line], text: FileText) -> Iterator[Entry]:
    """Yield the sequences of one alignment, whose blocks all list the same names."""
    rows = [_BlockRow(number, *name_and_rest(line)) for number, line in lines]
    if not rows:
        return
    block_size = _block_size(rows, text)
    check_sequence_count(block_size, text.place(rows[0].line_number))
    entries = [Entry(row.name, text.place(row.line_number), body=[]) for row in rows[:block_size]]
    for index, (number, name, residues) in enumerate(rows):
        entry = entries[index % block_size]
        if name != entry.name:
            raise text.error(number, f"expected {entry.name}, as in the first block, not {name}")
        entry.body.append((number, residues))
    lengths = [columns_of_body(entry) for entry in entries]
    for entry, length in zip(entries, lengths, strict=True):
        if length != lengths[0]:
            raise text.error(
                entry.body[-1][0],
                f"{entry.name} has {length:,} columns but {entries[0].name} has {lengths[0]:,}; "
                "is the file cut short?",
            )
    yield from entries


def _block_size(rows: list[_BlockRow], text: FileText) -> int:
    """Return how many rows a block has, which is the number of sequences.

    A second block starts where the first name comes again, after a separator line. Neither sign is
    enough alone: two sequences can share a name, and blank lines can be anywhere.
    """
    names = [row.name for row in rows]
    after_separator = _rows_after_separator(rows, text)
    repeats_of_first = [index for index in range(1, len(rows)) if names[index] == names[0]]
    # The sizes that divide the rows into whole blocks, all with the same names.
    consistent_sizes = (
        size
        for size in repeats_of_first[:_MAX_BLOCK_SIZES_TRIED]
        if names[size:] == names[:-size] and len(names) % size == 0
    )
    if not after_separator:
        # Without any separator, only the return of every name shows a second block.
        return next((size for size in consistent_sizes if size > 1), len(rows))
    # If no size is consistent, the caller reports where the file departs from this one.
    fallback = next((size for size in repeats_of_first if size in after_separator), len(rows))
    return next((size for size in consistent_sizes if size in after_separator), fallback)


def _rows_after_separator(rows: list[_BlockRow], text: FileText) -> set[int]:
    """Return the index of each row that a blank or conservation line separates from the last."""
    indices = set()
    for index in range(1, len(rows)):
        lines_between = text.lines[rows[index - 1].line_number : rows[index].line_number - 1]
        if any(map(_SEPARATOR.fullmatch, lines_between)):
            indices.add(index)
    return indices
