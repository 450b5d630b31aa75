"""What a file in a folder or an archive holds, to decide whether it is read or skipped."""

import re
from enum import IntEnum
from pathlib import PurePosixPath

from ._archives import Member
from ._text import opening_lines
from .sequences._formats import ORDERS, TABLE, format_of, holds_bases, may_be_faulty_sequences
from .sequences._phd import phd_version
from .sequences._trace import TRACE_SIGNATURE, other_trace_format

_PACKED_SUFFIXES = {".gz", ".bgz", ".bz2", ".xz", ".zip", ".tar", ".tgz"}
_SEQUENCE_SUFFIXES = {
    ".fa", ".fas", ".fasta", ".ffn", ".fna", ".frn", ".fsa", ".fst", ".fq", ".fastq", ".gb", ".gbk",
    ".gbff", ".embl", ".aln", ".sto", ".sth", ".ab1", ".seq",
}  # fmt: skip
_PROTEIN_SUFFIXES = {".faa", ".pep", ".pro", ".aa"}
_OTHER_CHARACTERS = re.compile(r"(?i)\bdatatype\s*=\s*(standard|continuous|restriction)")


class ContentKind(IntEnum):
    """Only the files of the highest kind that is present are read."""

    OTHER = 0
    OTHER_TRACE = 1  # such as .scf
    MISNAMED = 2  # such as an empty .fasta, or the web page of a download that failed
    ORDERS = 3
    TABLE = 4
    PROTEINS = 5
    SEQUENCES = 6


def contents_of(member: Member) -> ContentKind:
    """Sequences that are damaged count as sequences, so that their error shows."""
    suffix = "" if member.is_sheet else unpacked_name(member.name).suffix.lower()
    is_phd = not member.is_sheet and phd_version(unpacked_name(member.name).name) is not None
    is_named = is_phd or suffix in _SEQUENCE_SUFFIXES
    if is_named_like_trace(member.name) or member.data.startswith(TRACE_SIGNATURE):
        return ContentKind.SEQUENCES
    if member.error:
        return ContentKind.SEQUENCES if is_named else ContentKind.OTHER
    if other_trace_format(member.data, suffix):
        return ContentKind.OTHER_TRACE
    lines = opening_lines(member.data)
    if (found := format_of(lines)) == TABLE:
        return ContentKind.SEQUENCES if is_named else ContentKind.TABLE
    if found == "NEXUS" and any(map(_OTHER_CHARACTERS.search, lines)):
        return ContentKind.OTHER
    if found == ORDERS and suffix != ".qual":
        return ContentKind.SEQUENCES if is_named else ContentKind.ORDERS
    if holds_bases(lines):
        return ContentKind.TABLE if member.is_sheet else ContentKind.SEQUENCES
    if not is_named:
        is_protein = suffix in _PROTEIN_SUFFIXES or (found and "protein-sequences" in member.name)
        return ContentKind.PROTEINS if is_protein else ContentKind.OTHER
    if found or may_be_faulty_sequences(lines):
        return ContentKind.SEQUENCES
    is_failed_read = (is_phd or suffix == ".seq") and not member.data.strip()
    return ContentKind.OTHER if is_failed_read else ContentKind.MISNAMED


def unpacked_name(name: str) -> PurePosixPath:
    path = PurePosixPath(name)
    while path.suffix.lower() in _PACKED_SUFFIXES:
        path = PurePosixPath(path.stem)
    return path


def is_named_like_trace(name: str) -> bool:
    return unpacked_name(name).suffix.lower() in (".ab1", ".abi")
