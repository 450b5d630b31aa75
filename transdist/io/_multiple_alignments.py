"""A multiple alignment as aligned FASTA, Clustal, relaxed PHYLIP or NEXUS."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal

from .._core.errors import Notify, SettingsError, some_of
from ..alignments._multiple_alignment import MultipleAlignment
from ..sequences._names import without_blanks
from ._file_formats import FileFormat, FileFormats
from ._tokens import nexus_word
from .sequences._writing import fasta_text

MsaFormat = Literal["fasta", "clustal", "phylip", "nexus"]
MSA_FORMATS = FileFormats[MsaFormat](
    {
        "fasta": FileFormat("FASTA", (".fasta", ".fa", ".fas", ".afa", ".fna")),
        "clustal": FileFormat("Clustal", (".aln", ".clustal", ".clw")),
        "phylip": FileFormat("PHYLIP", (".phy", ".phylip")),
        "nexus": FileFormat("NEXUS", (".nex", ".nexus", ".nxs")),
    }
)
_CLUSTAL_WIDTH, _PHYLIP_NAME_WIDTH = 60, 10


def msa_format(path: Path | None, chosen: MsaFormat | None = None) -> MsaFormat:
    if path and not chosen and path.suffix.lower() in (".pdf", ".png", ".svg"):
        raise SettingsError(
            f"an alignment is text, so not {path.suffix}; end it in .fasta, .aln, .phy or .nex"
        )
    return MSA_FORMATS.choose(path, chosen)


def msa_pieces(
    alignment: MultipleAlignment, file_format: MsaFormat, notify: Notify
) -> Iterable[str]:
    if file_format == "nexus":
        return _nexus(alignment)
    names = list(alignment)
    labels = without_blanks(names)
    if changed := [f"{a} as {b}" for a, b in zip(names, labels, strict=True) if a != b]:
        if file_format == "fasta":  # it can hold them, if the header is nothing but the name
            return (fasta_text(name, "", row) for name, row in alignment.items())
        title = MSA_FORMATS.formats[file_format].title
        notify(f"A {title} name cannot hold a blank, so these are written {some_of(changed)}.")
    if file_format == "fasta":
        return (fasta_text(r.name, r.description, alignment[r.name]) for r in alignment.records)
    rows = list(alignment.values())
    return clustal_pieces(labels, rows) if file_format == "clustal" else _phylip(labels, rows)


def clustal_pieces(labels: list[str], rows: list[str], marks: str | None = None) -> Iterator[str]:
    """Unless `marks` are given, a star stands under each column that has one base in all rows."""
    yield "CLUSTAL multiple sequence alignment by transdist\n\n"
    width = max(map(len, labels)) + 6
    for start in range(0, len(rows[0]), _CLUSTAL_WIDTH):
        part = slice(start, start + _CLUSTAL_WIDTH)
        block = [row[part] for row in rows]
        block.append(_stars(block) if marks is None else marks[part])
        lines = zip([*labels, ""], block, strict=True)
        yield "\n" + "".join(f"{label:<{width}}{letters}\n" for label, letters in lines)
    yield "\n"


def _stars(rows: list[str]) -> str:
    columns = zip(*{row.replace("U", "T") for row in rows}, strict=True)
    return "".join("*" if len(set(own)) == 1 and own[0] in "ACGT" else " " for own in columns)


def _phylip(labels: list[str], rows: list[str]) -> Iterator[str]:
    """A file whose names have under ten characters is valid strict PHYLIP too."""
    yield f"{len(rows)} {len(rows[0])}\n"
    width = max(_PHYLIP_NAME_WIDTH, max(map(len, labels)) + 1)
    for label, row in zip(labels, rows, strict=True):
        yield f"{label:<{width}}{row}\n"


def _nexus(alignment: MultipleAlignment) -> Iterator[str]:
    has_t, has_u = (any(letter in row for row in alignment.values()) for letter in "TU")
    kind = "DNA" if not has_u else "NUCLEOTIDE" if has_t else "RNA"
    yield f"#NEXUS\nBEGIN DATA;\n  DIMENSIONS NTAX={len(alignment)} NCHAR={alignment.columns};\n"
    yield f"  FORMAT DATATYPE={kind} MISSING=? GAP=-;\n  MATRIX\n"
    labels = [nexus_word(name) for name in alignment]
    width = max(map(len, labels)) + 1
    for label, row in zip(labels, alignment.values(), strict=True):
        yield f"    {label:<{width}}{row}\n"
    yield "  ;\nEND;\n"
