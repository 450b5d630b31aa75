"""Alignments in PHYLIP's format: sequential or interleaved, with strict or relaxed names.

A file does not say which of these four layouts it has, so each is tried against its header.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...sequences._alphabets import first_invalid, looks_like_protein, tidy
from .._limits import check_sequence_count
from ._entry import Entry, FileText, Line, columns_in, name_and_rest

_STRICT_WIDTH = 10  # the columns that a strict name takes
_POSITION = re.compile(r"\d+")  # "61", which some programs write beside the residues

_NameSplitter = Callable[[str], tuple[str, str]]  # from a line to its name and its residues
_ColumnCounter = Callable[[str], int]


class _Attempt(NamedTuple):
    """A file as it reads in one layout. `misfits` are the entries of a wrong length, with that."""

    entries: list[Entry]
    misfits: list[tuple[Entry, int]]

    @property
    def fitting_count(self) -> int:
        return len(self.entries) - len(self.misfits)


def read_phylip(text: FileText) -> list[Entry]:
    (header_number, header), *lines = text.nonblank_lines()
    taxon_count, site_count = map(int, header.split()[:2])
    check_sequence_count(taxon_count, text.place(header_number))
    promise = f"{taxon_count:,} sequences are promised"
    if not 0 < taxon_count <= len(lines):
        raise text.error(header_number, f"{promise}, but {len(lines):,} lines follow")

    nearest = None
    for count_columns in (columns_in, _columns_but_positions):
        fitting = []
        for entries in _each_layout(lines, taxon_count, site_count, count_columns, text):
            attempt = _Attempt(entries, _misfits(entries, site_count, count_columns))
            if not attempt.misfits and len(entries) == taxon_count:
                fitting.append(entries)
            if nearest is None or attempt.fitting_count > nearest.fitting_count:
                nearest = attempt
        if fitting:
            return _only_reading(fitting, text, header_number)

    # The error is that of the layout in which most sequences have the right length.
    assert nearest
    if not nearest.misfits:
        raise text.error(header_number, f"{promise}, but there are {nearest.fitting_count:,}")
    entry, length = nearest.misfits[0]
    raise text.error(
        entry.body[-1][0],
        f"{entry.name} has {length:,} columns, not the {site_count:,} that line {header_number} "
        "promises; check it, and that no name has a blank after its tenth character",
    )


def _each_layout(
    lines: list[Line],
    taxon_count: int,
    site_count: int,
    count_columns: _ColumnCounter,
    text: FileText,
) -> Iterator[list[Entry]]:
    """Yield the entries as they read in each of the four layouts."""
    for split_name in (name_and_rest, _strict_name_and_rest):
        yield _read_sequential(lines, site_count, split_name, count_columns, text)
    for split_name in (name_and_rest, _strict_name_and_rest):
        yield _read_interleaved(lines, taxon_count, split_name, text)


def _misfits(
    entries: list[Entry], site_count: int, count_columns: _ColumnCounter
) -> list[tuple[Entry, int]]:
    misfits = []
    for entry in entries:
        length = sum(count_columns(residues) for _, residues in entry.body)
        if length != site_count:
            misfits.append((entry, length))
    return misfits


def _only_reading(readings: list[list[Entry]], text: FileText, header_number: int) -> list[Entry]:
    """Return the reading that gives only bases, or else the first. Refuse two that disagree."""
    readings = [entries for entries in readings if _has_only_bases(entries)] or readings[:1]
    if len(set(map(_sequences_of, readings))) > 1:
        raise text.error(
            header_number, "this reads as both sequential and interleaved; export it as FASTA"
        )
    return readings[0]


def _sequences_of(entries: list[Entry]) -> tuple[str, ...]:
    return tuple(tidy("".join(line for _, line in entry.body))[0] for entry in entries)


def _has_only_bases(entries: list[Entry]) -> bool:
    return all(
        first_invalid(sequence) is None and not looks_like_protein(sequence)
        for sequence in _sequences_of(entries)
    )


def _strict_name_and_rest(line: str) -> tuple[str, str]:
    return line[:_STRICT_WIDTH].strip() or "unnamed", line[_STRICT_WIDTH:]


def _columns_but_positions(residues: str) -> int:
    return columns_in(_POSITION.sub("", residues))


def _entry_starting_at(line: Line, split_name: _NameSplitter, text: FileText) -> Entry:
    number, content = line
    name, residues = split_name(content)
    return Entry(name, text.place(number), body=[(number, residues)])


def _read_sequential(
    lines: list[Line],
    site_count: int,
    split_name: _NameSplitter,
    count_columns: _ColumnCounter,
    text: FileText,
) -> list[Entry]:
    entries: list[Entry] = []
    missing = 0  # the columns that the last entry still lacks
    for line in lines:
        if missing > 0:
            entries[-1].body.append(line)
        else:
            entries.append(_entry_starting_at(line, split_name, text))
            missing = site_count
        _, residues = entries[-1].body[-1]
        missing -= count_columns(residues)
    return entries


def _read_interleaved(
    lines: list[Line], taxon_count: int, split_name: _NameSplitter, text: FileText
) -> list[Entry]:
    entries = [_entry_starting_at(line, split_name, text) for line in lines[:taxon_count]]
    later_lines = lines[taxon_count:]
    # Some programs write the names in every block.
    has_names = all(
        split_name(line)[0] == entries[index % taxon_count].name
        for index, (_, line) in enumerate(later_lines)
    )
    for index, (number, line) in enumerate(later_lines):
        residues = split_name(line)[1] if has_names else line
        entries[index % taxon_count].body.append((number, residues))
    return entries
