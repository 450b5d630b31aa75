"""What every format's reader is given and gives back, and the cleaning that they share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..._core.errors import Notify, TransdistError
from ...reads._read import Chromatogram
from ...sequences._alphabets import first_invalid, invalid_error, looks_like_protein, tidy
from ...sequences._chromosome import Chromosome
from .._limits import check_length

Line = tuple[int, str]  # its number, counted from 1, and its text
Parts = tuple[tuple[int, int, bool], ...]

_ROWS_SAMPLED = 100
_MAX_AGREEING = 0.05  # even unrelated sequences agree at a quarter of their bases


class FileText(NamedTuple):
    """`start` is the index of the format's own first line."""

    source: str
    lines: Sequence[str]
    start: int
    notify: Notify

    def written(self) -> Iterator[Line]:
        """The lines from `start` on that are not blank."""
        numbered = enumerate(self.lines, 1)
        return ((n, line) for n, line in numbered if n > self.start and line and not line.isspace())

    def place(self, line: int) -> str:
        return f"{self.source}, line {line}"

    def error(self, line: int, cause: str) -> TransdistError:
        return TransdistError(f"{self.place(line)}: {cause}")


# The qualifiers that name a feature. `Name` comes from GFF.
NAMING = ("gene", "product", "standard_name", "label", "Name", "gene_synonym")


class Feature(NamedTuple):
    """`parts` are (start, end, on the other strand), and empty if they lie in another record."""

    kind: str
    rrna: str  # its size, such as 16S, if it is an rRNA
    labels: frozenset[str]  # its gene, product and the like, spelled by `gene_key`
    parts: Parts
    is_pseudogene: bool = False


@dataclass
class Entry:
    """A record as its file has it, with gaps and layout still in `body`."""

    name: str
    origin: str
    body: list[Line]
    description: str = ""
    header: str = ""  # as written, where the format has one
    organism: str = ""
    strain: str = ""
    is_type: bool = False
    group: str = ""
    chromosomes: tuple[Chromosome, ...] = ()
    features: list[Feature] | None = None
    taken_for: str = ""  # its kind of genome and why, if the sizes of its rRNAs rest on that
    is_row: bool = False  # its format holds only alignments
    qualities: bytes = b""
    chromatogram: Chromatogram | None = None


def is_comment(line: str) -> bool:
    return line.lstrip().startswith((";", "#"))


def name_and_rest(line: str) -> tuple[str, str]:
    name, *rest = line.split(maxsplit=1) or [""]
    return name, "".join(rest)


def columns_in(text: str) -> int:
    return len("".join(text.split()))


def checked_residues(
    entries: list[Entry], source: str, any_residue: bool, notify: Notify, is_scanned: bool = False
) -> list[tuple[str, str]]:
    """The letters of each entry and, if it is part of an alignment, its row."""
    rows = ["".join(text for _, text in entry.body) for entry in entries]
    if dotted := _spelled_out(rows):
        rows = dotted
        notify(f"{source}: read each dot as the base of the first sequence, {entries[0].name}.")
    tidied = [tidy(row) for row in rows]
    # Among proteins, one that is short or of few kinds of residue is a protein too.
    any_residue = any_residue or any(
        looks_like_protein(residues) for residues, _ in tidied[:_ROWS_SAMPLED]
    )
    for entry, (residues, _) in zip(entries, tidied, strict=True):
        check_length(len(residues), entry.origin, entry.name, is_scanned)
        if (invalid := first_invalid(residues, any_residue)) is not None:
            line = _line_holding(entry.body, invalid)
            place = f"{source}, line {line}" if line else source
            raise invalid_error(f"{place}: ", entry.name, residues[invalid])
    pairs = zip(entries, tidied, strict=True)
    return [(residues, row or residues * entry.is_row) for entry, (residues, row) in pairs]


def spell_out_symbols(entries: list[Entry], gap: str, missing: str, match: str) -> None:
    """Of an alignment whose file declares its own symbols. `match` means "as in the first row"."""
    own = {gap: "-", missing: "?"}
    usual = {ord(mark): to for mark, to in own.items() if len(mark) == 1 and mark not in "Nn-"}
    first = "".join("".join(residues.split()) for _, residues in entries[0].body)
    for entry in entries:
        body, done = [], 0
        for number, line in entry.body:
            residues = "".join(line.split())
            if match and match in residues:
                residues = _same_as_first(residues, first[done : done + len(residues)], match)
            body.append((number, residues.translate(usual)))
            done += len(residues)
        entry.body = body


def _same_as_first(row: str, first: str, mark: str) -> str:
    return "".join(above if own == mark else own for own, above in zip(row, first, strict=True))


def _spelled_out(rows: list[str]) -> list[str] | None:
    """Alignment editors can write a dot for "as in the first row". Read as gaps, those would
    leave only the differences."""
    if "." in rows[0] or not any("." in row for row in rows):
        return None
    first, *others = ("".join(row.split()) for row in rows)
    if any(len(row) != len(first) for row in others):
        return None
    # Beside such dots, the letters are the ones that differ. Beside gaps, most agree.
    pairs = (pair for row in others[:_ROWS_SAMPLED] for pair in zip(row, first, strict=True))
    written = [own.upper() == above.upper() for own, above in pairs if own.isalpha()]
    if sum(written) > _MAX_AGREEING * len(written):
        return None
    return [first, *(_same_as_first(row, first, ".") for row in others)]


def _line_holding(body: Sequence[Line], position: int) -> int:
    for number, line in body:
        # The added letter keeps a `*` at the end of a line from being dropped.
        position -= len(tidy(line + "N")[0]) - 1
        if position < 0:
            return number
    return body[-1][0]
