"""GenBank and EMBL. Biopython reads the annotation.

The records are parted here, and their bases read like any others, so that a message can give a
line and a record that is cut short is never taken for a whole one.
"""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import takewhile
from typing import Any, NamedTuple

from ..._core.errors import count, some_of
from ...sequences._alphabets import tidy
from ...sequences._chromosome import Shape
from ._annotation import annotation_of
from ._entry import Entry, FileText, Line
from ._fields import split_type


class _Dialect(NamedTuple):
    name: str
    opening: str
    before_bases: str
    length: re.Pattern[str]
    # Biopython is strict about the first line, which editors and pipelines write as they please.
    first_line: str
    last_lines: str


_GENBANK = _Dialect(
    "genbank",
    "LOCUS",
    "ORIGIN",
    re.compile(r"\s([0-9]{1,12})\s+(?:bp|aa)\b"),
    "LOCUS       unnamed          {length:>11} bp    DNA     {shape:<8} UNK 01-JAN-2000",
    "ORIGIN\n        1 n\n//\n",
)
_EMBL = _Dialect(
    "embl",
    "ID   ",
    "SQ",
    re.compile(r"\s([0-9]{1,12})\s+(?:BP|AA)\b"),
    "ID   unnamed; SV 1; {shape}; DNA; STD; UNC; {length} BP.",
    "SQ   Sequence 1 BP;\n     n 1\n//\n",
)


def read_genbank(text: FileText) -> Iterator[Entry]:
    return _read(text, _GENBANK)


def read_embl(text: FileText) -> Iterator[Entry]:
    return _read(text, _EMBL)


def _read(text: FileText, dialect: _Dialect) -> Iterator[Entry]:
    record: list[Line] = []
    without_bases = []
    for line in [*text.written(), (0, "//")]:
        if line[1].startswith(f"//{dialect.opening}"):  # two files, joined without a line end
            line = line[0], line[1][2:]
        if record and (line[1].startswith(dialect.opening) or line[1].strip() == "//"):
            entry = _entry(record, dialect, text, is_closed=line[0] > 0)
            if not entry.body:
                without_bases.append(entry.name)
            yield entry
            record = []
        if record or line[1].startswith(dialect.opening):
            record.append(line)
        elif line[1].strip() != "//":
            raise text.error(line[0], f"expected {dialect.opening.strip()} here, after the //")
    if without_bases:
        text.notify(
            f"{text.source}: {count(len(without_bases), 'record')} without bases, which a "
            f"download as GenBank (full) would have: {some_of(without_bases)}."
        )


def _entry(lines: list[Line], dialect: _Dialect, text: FileText, is_closed: bool) -> Entry:
    start, first = lines[0]
    ends = (i for i, (_, line) in enumerate(lines) if line.startswith(dialect.before_bases))
    end = next(ends, len(lines))
    body, locus = lines[end + 1 :], [*first.split(), "unnamed"][1].rstrip(";") or "unnamed"
    stated = dialect.length.search(first)
    residues = tidy("".join(line for _, line in body).replace("-", "N"))[0]
    bases = len(residues)
    length = int(stated[1]) if stated else bases
    if (bases != length and body) or not (body or is_closed):
        raise text.error(
            lines[-1][0],
            f"{locus} has {bases:,} bases, not the {length:,} that line {start} gives; "
            "is the file cut short?",
        )

    shape: Shape = "circular" if "circular" in first.lower() else "linear"
    # A recipe for joining other records stands where the bases would, and ends the annotation.
    annotation = takewhile(
        lambda s: not s.startswith(("CO   ", "CONTIG")), (s for _, s in lines[1:end])
    )
    header = [dialect.first_line.format(length=length, shape=shape), *annotation]
    try:
        record = _parse("\n".join([*header, dialect.last_lines]), dialect.name)
    except Exception as error:  # Biopython raises many kinds on a malformed record
        cause = " ".join(str(error).split())[:100] or "it is malformed"
        raise text.error(
            start, f"the annotation of {locus} cannot be read ({cause}); export it as FASTA"
        ) from None
    organism = record.annotations.get("organism", "")
    sources = [feature for feature in record.features if feature.type == "source"]
    organism = sources[0].qualifiers.get("organism", [organism])[0] if sources else organism
    organism = "" if organism == "." else organism
    description = "" if record.description.startswith("<unknown") else record.description
    name = _embl_identifier(locus, lines[:end]) if dialect is _EMBL else _accession(record, locus)
    stated_shape = shape if shape in first.lower() else "unstated"
    if organelles := [line[2:] for _, line in lines[:end] if line.startswith("OG   ")]:
        record.annotations["source"] = organelles[0]  # Biopython skips EMBL's line for these
    features, chromosome, doubt = annotation_of(record, residues, length, stated_shape)
    place, description = text.place(start), description.strip(".")
    strain, is_type = _strain(sources[0].qualifiers if sources else {})
    return Entry(
        name, place, body, description, organism=organism, strain=strain, is_type=is_type,
        features=features, chromosomes=(chromosome,), taken_for=doubt,
    )  # fmt: skip


def _strain(qualifiers: dict[str, list[str]]) -> tuple[str, bool]:
    """Of the source feature, and whether it is stated to be the type."""
    named = (qualifiers.get(kind) for kind in ("strain", "isolate", "specimen_voucher"))
    strain, is_type = split_type(next(filter(None, named), [""])[0])
    # The database fills in /type_material itself, so that overrules the submitter's notes.
    statements = qualifiers.get("type_material") or qualifiers.get("note", [])
    return strain, is_type or any(split_type(statement)[1] for statement in statements)


def _parse(record: str, dialect: str) -> Any:
    from Bio import SeqIO

    with warnings.catch_warnings(action="ignore"):
        return SeqIO.read(io.StringIO(record), dialect)  # type: ignore[no-untyped-call]


def _embl_identifier(locus: str, header: list[Line]) -> str:
    if version := re.search(r"; SV (\d+);", header[0][1]):
        return f"{locus}.{version[1]}"
    older = (line[2:].strip() for _, line in header if line.startswith("SV "))
    return next(older, "") or locus


def _accession(record: Any, locus: str) -> str:
    """With its version, as in the same database's FASTA."""
    is_missing = record.id.strip(".") in ("", "unnamed", "unknown") or record.id.startswith(
        ("<", "urn.")
    )
    return locus if is_missing else str(record.id)
