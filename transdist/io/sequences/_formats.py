"""The sequence formats, each recognised by its content."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from ..._core.errors import Notify, TransdistError, count
from .._itol import is_itol
from .._limits import check_sequence_count
from .._mega import holds_mega_distances
from .._tables import looks_like_table
from ._annotated import read_embl, read_genbank
from ._bare import is_bare, mostly_bases, read_bare, refuse_hidden_sequence
from ._blocks import read_clustal, read_stockholm
from ._entry import Entry, FileText, is_comment
from ._fasta import read_fasta, read_fastq
from ._grimm import holds_orders, read_orders
from ._mega import read_mega
from ._nexus import read_nexus
from ._phd import read_phd
from ._phylip import read_phylip
from ._table import is_sequence_table, read_table
from ._trace import read_trace

# What the first line of each format's own text looks like, and its reader.
_FORMATS: dict[str, tuple[str, Callable[[FileText], Iterable[Entry]]]] = {
    "FASTA": (r"\s*>", read_fasta),
    "GenBank": (r"LOCUS\s+\S.*\d", read_genbank),
    "EMBL": (r"ID   \S.*;", read_embl),
    "FASTQ": (r"@\S", read_fastq),
    "PHD": (r"\s*BEGIN_SEQUENCE(\s|$)", read_phd),
    "NEXUS": (r"(?i)\s*#NEXUS", read_nexus),
    "Clustal": (r"\s*(CLUSTAL\b|(MUSCLE|PROBCONS|MSAPROBS|Kalign)\b.* alignment)", read_clustal),
    "Stockholm": (r"\s*# STOCKHOLM", read_stockholm),
    "MEGA": (r"(?i)\s*#mega\b", read_mega),
    "PHYLIP": (r"\s*[0-9]{1,9}\s+[0-9]{1,9}(\s+[A-Za-z])*\s*$", read_phylip),
}
_ALIGNMENTS = ("NEXUS", "Clustal", "Stockholm", "PHYLIP")
BARE, TABLE, ORDERS = "a bare sequence", "a table", "gene orders"
_UNREAD = {
    "MSF": r"!!.A_MULTIPLE|PileUp|.* MSF: +\d",
    "SAM": r"@(HD\tVN|SQ\tSN):",
    "GFF": r"##gff-version",
    "XML": r"\s*<\?xml",
}
_MAX_TITLE_LINES = 60
_WIDEST_SNIFFED = 300


def format_of(lines: Sequence[str]) -> str | None:
    name, start = _find_start(lines)
    if name == "NEXUS":  # it may hold only trees or distances
        has_data = re.compile(r"(?i)begin\s+(data|characters)").search
        return name if any(map(has_data, lines[start:])) else None
    if name == "MEGA" and holds_mega_distances(lines[start : start + 100]):
        return None
    return name if name in _FORMATS or name in (BARE, TABLE, ORDERS) else None


def holds_bases(lines: Sequence[str]) -> bool:
    """Proteins, qualities, feature tables and quoted text can all begin with > too. A list of
    references can begin with @, and a log with two numbers."""
    name, start = format_of(lines), _find_start(lines)[1]
    if name == "PHYLIP":
        return _has_run_of_bases(lines[start + 1 :], 8)
    if name == "FASTQ":
        return mostly_bases([line for line in lines[start + 1 :] if line.strip()][:1])
    if name not in ("FASTA", BARE):
        return name not in (None, ORDERS)
    body = [line for line in lines[start:] if line.strip() and not line.lstrip().startswith(">")]
    return mostly_bases(body[:_MAX_TITLE_LINES])


def may_be_faulty_sequences(lines: Sequence[str]) -> bool:
    """In a format that is not read, or in none."""
    return _find_start(lines)[0] in set(_UNREAD) - {"XML"} or _has_run_of_bases(lines, 20)


def _has_run_of_bases(lines: Sequence[str], length: int) -> bool:
    run = re.compile(f"[ACGTU]{{{length}}}|[acgtu]{{{length}}}")
    return any(run.search(line.replace(" ", "").replace("-", "")) for line in lines)


def entries_of(
    source: str, stem: str, lines: list[str], trace: bytes, notify: Notify
) -> list[Entry]:
    if trace:
        return [read_trace(trace, source, stem)]
    name, start = _find_start(lines)
    if name == BARE:
        return [read_bare(FileText(source, lines, 0, notify), stem)]
    if name == TABLE:
        if not (entries := read_table(FileText(source, lines, 0, notify))):
            raise TransdistError(f"{source} is a table without sequences; check its columns")
        return entries
    if name == "MEGA" and not format_of(lines):
        raise TransdistError(f"{source} holds distances, and sequences are needed here")
    if name is None and (looks_like_table(lines) or is_itol(lines)):
        raise TransdistError(
            f"{source} is a table, but no column of it holds sequences; give groups or metadata "
            "beside the sequences, and a distance matrix with only numbers after its names"
        )
    if name in _UNREAD:
        raise TransdistError(f"{source}, line {start + 1}: this is {name}; export it as FASTA")
    written = [(n, line) for n, line in enumerate(lines[:start], 1) if line.strip()]
    titles = [(number, line) for number, line in written if not is_comment(line)]
    refuse_hidden_sequence(titles, source)
    if name is None:
        if not written:
            raise TransdistError(f"{source} is empty; give a file with sequences in it")
        raise TransdistError(
            f"{source}, line {written[0][0]}: this is not FASTA, nor another sequence format; put "
            "a line such as >name above each sequence"
        )
    if titles:
        notify(f"{source}: ignored {count(len(titles), 'line')} of text above the first record.")
    entries = list[Entry]()
    read = read_orders if name == ORDERS else _FORMATS[name][1]
    for entry in read(FileText(source, lines, start, notify)):
        entry.is_row = name in _ALIGNMENTS
        entries.append(entry)
        check_sequence_count(len(entries), entry.origin)
    if not entries:
        raise TransdistError(f"{source}, line {start + 1}: this {name} file holds no sequences")
    return entries


def _find_start(lines: Sequence[str]) -> tuple[str | None, int]:
    """The format, and the index of its first line, which titles and comments may precede."""
    name, start = _first_format(lines)
    return ORDERS if name == "FASTA" and holds_orders(lines, start) else name, start


def _first_format(lines: Sequence[str]) -> tuple[str | None, int]:
    written = ((index, line) for index, line in enumerate(lines) if line.strip())
    opening = list(islice(written, _MAX_TITLE_LINES))
    header = next((i for i, line in enumerate(lines) if line.lstrip().startswith(">")), None)
    # In a table, a name may have kept the > of its FASTA header, but then no line lacks one.
    is_each_marked = all(line.lstrip('"').startswith(">") for _, line in opening[1:])
    if header is not None and len(opening) > 1 and is_each_marked and _is_delimited_table(lines):
        return TABLE, 0
    for index, line in opening:
        for name, pattern in _UNREAD.items():
            if re.match(pattern, line[:_WIDEST_SNIFFED]):
                return name, index
        for name, (pattern, _) in _FORMATS.items():
            # Two numbers, or a mention, may just as well be a title above FASTA.
            is_title = header is not None and (
                name == "PHYLIP" or (name == "FASTQ" and not _has_plus(lines, index, header))
            )
            if not is_title and re.match(pattern, line[:_WIDEST_SNIFFED]):
                return (
                    (BARE, 0)
                    if name == "PHYLIP" and _follows_bases(lines, index)
                    else (name, index)
                )
    if header is not None:
        return "FASTA", header
    if is_sequence_table(lines):
        return TABLE, 0
    return (BARE, 0) if is_bare([line for _, line in opening]) else (None, len(lines))


def _is_delimited_table(lines: Sequence[str]) -> bool:
    return looks_like_table(lines) and is_sequence_table(lines)


def _has_plus(lines: Sequence[str], start: int, end: int) -> bool:
    return any(line.startswith("+") for line in lines[start:end])


def _follows_bases(lines: Sequence[str], index: int) -> bool:
    """A ruler of positions between the lines of a sequence."""
    return is_bare([line for line in lines[:index] if line.strip()])
