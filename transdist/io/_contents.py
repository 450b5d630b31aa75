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
# A NEXUS matrix of characters that are not residues: DATATYPE = STANDARD.
_NEXUS_OTHER_DATATYPE = re.compile(r"(?i)\bdatatype\s*=\s*(standard|continuous|restriction)")


class ContentKind(IntEnum):
    """What a file holds. Of several files, only those of the highest kind present are read."""

    OTHER = 0
    OTHER_TRACE = 1  # such as .scf
    MISNAMED = 2  # such as an empty .fasta, or the web page of a download that failed
    ORDERS = 3  # gene orders
    TABLE = 4  # a table with a column of sequences
    PROTEINS = 5
    SEQUENCES = 6  # DNA or RNA


def contents_of(member: Member) -> ContentKind:
    """Judge what a file holds, by its name and its first lines.

    Sequences that are damaged count as sequences, so that their error shows.
    """
    suffix = "" if member.is_sheet else unpacked_name(member.name).suffix.lower()
    is_phd = not member.is_sheet and phd_version(unpacked_name(member.name).name) is not None
    is_named_as_sequences = is_phd or suffix in _SEQUENCE_SUFFIXES
    if is_named_like_trace(member.name) or member.data.startswith(TRACE_SIGNATURE):
        return ContentKind.SEQUENCES
    if member.error:
        return ContentKind.SEQUENCES if is_named_as_sequences else ContentKind.OTHER
    if other_trace_format(member.data, suffix):
        return ContentKind.OTHER_TRACE
    lines = opening_lines(member.data)
    file_format = format_of(lines)
    if file_format == TABLE:
        return ContentKind.SEQUENCES if is_named_as_sequences else ContentKind.TABLE
    if file_format == "NEXUS" and any(map(_NEXUS_OTHER_DATATYPE.search, lines)):
        return ContentKind.OTHER
    if file_format == ORDERS and suffix != ".qual":
        return ContentKind.SEQUENCES if is_named_as_sequences else ContentKind.ORDERS
    if holds_bases(lines):
        return ContentKind.TABLE if member.is_sheet else ContentKind.SEQUENCES
    if not is_named_as_sequences:
        is_protein = suffix in _PROTEIN_SUFFIXES or (
            file_format and "protein-sequences" in member.name
        )
        return ContentKind.PROTEINS if is_protein else ContentKind.OTHER
    if file_format or may_be_faulty_sequences(lines):
        return ContentKind.SEQUENCES
    is_failed_read = (is_phd or suffix == ".seq") and not member.data.strip()
    return ContentKind.OTHER if is_failed_read else ContentKind.MISNAMED


def unpacked_name(name: str) -> PurePosixPath:
    """Return a name without the endings of packing, such as a.fasta for a.fasta.tar.gz."""
    path = PurePosixPath(name)
    while path.suffix.lower() in _PACKED_SUFFIXES:
        path = PurePosixPath(path.stem)
    return path


def is_named_like_trace(name: str) -> bool:
    return unpacked_name(name).suffix.lower() in (".ab1", ".abi")
