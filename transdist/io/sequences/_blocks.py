"""Clustal and Stockholm: blocks of lines that each begin with a name."""

import re
from collections.abc import Iterator

from .._limits import check_sequence_count
from ._entry import Entry, FileText, Line, columns_in, name_and_rest

_CONSERVATION = re.compile(r"[\s*:.]*")


def read_clustal(text: FileText) -> Iterator[Entry]:
    _, *lines = text.written()
    rows = [line for line in lines if not _CONSERVATION.fullmatch(line[1])]
    return _aligned([(number, re.sub(r"\s\d+\s*$", "", line)) for number, line in rows], text)


def read_stockholm(text: FileText) -> Iterator[Entry]:
    """A file may hold several alignments, each ended by //."""
    lines: list[Line] = []
    remarks: dict[tuple[str, str], str] = {}
    for number, line in text.written():
        if line.startswith("#=GS") and len(words := line.split(maxsplit=3)) == 4:
            remarks[words[1], words[2]] = words[3].strip()
        elif line.strip() == "//":
            for entry in _aligned(lines, text):
                entry.description = remarks.get((entry.name, "DE"), "")
                entry.organism = remarks.get((entry.name, "OS"), "")
                yield entry
            lines, remarks = [], {}
        elif not line.lstrip().startswith("#"):
            lines.append((number, line.strip()))
    if lines:
        raise text.error(lines[-1][0], "the closing // is missing; is the file cut short?")


def _aligned(lines: list[Line], text: FileText) -> Iterator[Entry]:
    rows = [(number, *name_and_rest(line)) for number, line in lines]
    if not rows:
        return
    size = _rows_in_a_block([row[:2] for row in rows], text)
    check_sequence_count(size, text.place(rows[0][0]))
    entries = [Entry(name, text.place(number), []) for number, name, _ in rows[:size]]
    for index, (number, name, residues) in enumerate(rows):
        if name != (entry := entries[index % size]).name:
            raise text.error(number, f"expected {entry.name}, as in the first block, not {name}")
        entry.body.append((number, residues))
    lengths = [sum(columns_in(residues) for _, residues in entry.body) for entry in entries]
    for entry, length in zip(entries, lengths, strict=True):
        if length != lengths[0]:
            raise text.error(
                entry.body[-1][0],
                f"{entry.name} has {length:,} columns but {entries[0].name} has {lengths[0]:,}; "
                "is the file cut short?",
            )
    yield from entries


def _rows_in_a_block(rows: list[tuple[int, str]], text: FileText) -> int:
    """Names can repeat within a block, and blank lines can be anywhere, so both have a say."""
    names = [name for _, name in rows]
    follows_blank = [
        index
        for index in range(1, len(rows))
        if any(map(_CONSERVATION.fullmatch, text.lines[rows[index - 1][0] : rows[index][0] - 1]))
    ]
    returns = [index for index in range(1, len(rows)) if names[index] == names[0]]
    periods = (
        size for size in returns[:50] if names[size:] == names[:-size] and not len(names) % size
    )
    if not follows_blank:
        # Without any blank line, only the return of every name shows a second block.
        return next((size for size in periods if size > 1), len(rows))
    parted = set(follows_blank)
    fallback = next((size for size in returns if size in parted), len(rows))
    return next((size for size in periods if size in parted), fallback)
