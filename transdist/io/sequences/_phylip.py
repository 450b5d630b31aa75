"""PHYLIP does not say which of its four layouts a file has, so each is tried against its header."""

import re
from collections.abc import Callable, Iterator
from itertools import product

from ...sequences._alphabets import first_invalid, looks_like_protein, tidy
from .._limits import check_sequence_count
from ._entry import Entry, FileText, Line, columns_in, name_and_rest

_STRICT_WIDTH = 10
_Split = Callable[[str], tuple[str, str]]
_Count = Callable[[str], int]


def read_phylip(text: FileText) -> list[Entry]:
    (start, header), *lines = text.written()
    size, length = map(int, header.split()[:2])
    check_sequence_count(size, text.place(start))
    if not 0 < size <= len(lines):
        raise text.error(start, f"{size:,} sequences are promised, but {len(lines):,} lines follow")

    nearest: list[tuple[int, Entry | None, int]] = []
    for count in (columns_in, _columns_but_positions):
        fitting = []
        for layout, split in product((_sequential, _interleaved), (name_and_rest, _strict)):
            entries = list(layout(lines, size, length, split, count, text))
            sizes = [sum(count(residues) for _, residues in entry.body) for entry in entries]
            wrong = [index for index, own in enumerate(sizes) if own != length]
            if not wrong and len(entries) == size:
                fitting.append(entries)
            first = wrong[0] if wrong else -1
            nearest.append(
                (len(entries) - len(wrong), entries[first] if wrong else None, sizes[first])
            )
        if fitting:
            return _only_reading(fitting, text, start)

    right, entry, own = max(nearest, key=lambda attempt: attempt[0])
    if entry is None:
        raise text.error(start, f"{size:,} sequences are promised, but there are {right:,}")
    raise text.error(
        entry.body[-1][0],
        f"{entry.name} has {own:,} columns, not the {length:,} that line {start} promises; "
        "check it, and that no name has a blank after its tenth character",
    )


def _only_reading(fitting: list[list[Entry]], text: FileText, start: int) -> list[Entry]:
    def residues(entries: list[Entry]) -> tuple[str, ...]:
        return tuple(tidy("".join(part for _, part in entry.body))[0] for entry in entries)

    def is_clean(entries: list[Entry]) -> bool:
        return not any(
            first_invalid(row) is not None or looks_like_protein(row) for row in residues(entries)
        )

    fitting = [entries for entries in fitting if is_clean(entries)] or fitting[:1]
    if len(set(map(residues, fitting))) > 1:
        raise text.error(start, "this reads as both sequential and interleaved; export it as FASTA")
    return fitting[0]


def _strict(line: str) -> tuple[str, str]:
    return line[:_STRICT_WIDTH].strip() or "unnamed", line[_STRICT_WIDTH:]


def _columns_but_positions(residues: str) -> int:
    return columns_in(re.sub(r"\d+", "", residues))


def _begun(line: Line, split: _Split, text: FileText) -> Entry:
    name, residues = split(line[1])
    return Entry(name, text.place(line[0]), [(line[0], residues)])


def _sequential(
    lines: list[Line], size: int, length: int, split: _Split, count: _Count, text: FileText
) -> Iterator[Entry]:
    remaining = iter(lines)
    for line in remaining:
        entry = _begun(line, split, text)
        missing = length - count(entry.body[0][1])
        while missing > 0 and (more := next(remaining, None)):
            entry.body.append(more)
            missing -= count(more[1])
        yield entry


def _interleaved(
    lines: list[Line], size: int, length: int, split: _Split, count: _Count, text: FileText
) -> Iterator[Entry]:
    entries = [_begun(line, split, text) for line in lines[:size]]
    later = lines[size:]
    # Some programs write the names in every block.
    is_named = all(split(line)[0] == entries[i % size].name for i, (_, line) in enumerate(later))
    for index, (number, line) in enumerate(later):
        entries[index % size].body.append((number, split(line)[1] if is_named else line))
    return iter(entries)
