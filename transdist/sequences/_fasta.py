"""FASTA, as people really write it."""

import re
from collections.abc import Sequence

from .._errors import Notify, TransdistError, count, some_of
from ._letters import first_stray, stray_error, tidy
from ._record import Record

# A byte-order mark turns up before a header where files were joined end to end.
_HEADER = re.compile(r"[\s\ufeff]*>")
_OTHER_FORMATS = {
    "GenBank": re.compile(r"LOCUS\s+\S+\s+\d+ "),
    "EMBL": re.compile(r"ID   \S"),
    "FASTQ": re.compile(r"@\S"),
    "NEXUS": re.compile(r"#NEXUS", re.IGNORECASE),
    "Clustal": re.compile(r"CLUSTAL\b|.* multiple sequence alignment"),
    "Stockholm": re.compile(r"# STOCKHOLM"),
    "PHYLIP": re.compile(r"\s*\d+\s+\d+\s*$"),
    "HTML or XML": re.compile(r"\s*<(!doctype|html|\?xml)", re.IGNORECASE),
}
_BARE_SEQUENCE = re.compile(r"[ACGTUN]{20}")


def parse_fasta(
    lines: Sequence[str], source: str, whole_headers: bool, notify: Notify
) -> list[Record]:
    headers = [index for index, line in enumerate(lines) if ">" in line and _HEADER.match(line)]
    _check_opening(lines, headers, source, notify)

    records, aligned = [], []
    for header, end in zip(headers, [*headers[1:], len(lines)], strict=True):
        origin = f"{source}, line {header + 1}"
        title = lines[header].partition(">")[2].replace("\x01", " ").strip()
        name, *description = [title] if whole_headers else title.split(maxsplit=1) or [""]
        if not name:
            name = "unnamed"
            notify(f"{origin}: the header is empty, so the record is called {name}.")
        body = ["" if _is_comment(line) else line for line in lines[header + 1 : end]]
        letters, had_gaps = tidy("".join(body))
        if (stray := first_stray(letters)) is not None:
            line = header + 2 + _line_holding(body, stray)
            raise stray_error(f"{source}, line {line}: ", name, letters[stray])
        if had_gaps:
            aligned.append(name)
        records.append(Record(name, letters, "".join(description), origin))
    if aligned:
        notify(
            f"{source}: removed the gaps of {count(len(aligned), 'record')}: {some_of(aligned)}."
        )
    return records


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith((";", "#"))


def _check_opening(lines: Sequence[str], headers: list[int], source: str, notify: Notify) -> None:
    """Refuse what is not FASTA, and make sure that no sequence hides above the first header."""
    opening = lines[: headers[0]] if headers else lines
    written = [(number, line) for number, line in enumerate(opening, 1) if line.strip()]
    if not headers and not written:
        raise TransdistError(f"{source} is empty; give a FASTA file with sequences in it")
    for format_name, pattern in _OTHER_FORMATS.items():
        if written and pattern.match(written[0][1]):
            raise TransdistError(f"{source} looks like {format_name}; convert it to FASTA")
    if not headers:
        raise TransdistError(f"{source} is not FASTA: put a line such as >name above each sequence")

    titles = [(number, line) for number, line in written if not _is_comment(line)]
    for number, line in titles:
        if _BARE_SEQUENCE.match(tidy(line)[0]):
            raise TransdistError(
                f"{source}, line {number}: a sequence has no header; put a line such as >name "
                "above it"
            )
    if titles:
        notify(f"{source}: ignored {count(len(titles), 'line')} of text above the first record.")


def _line_holding(body: Sequence[str], position: int) -> int:
    for index, line in enumerate(body):
        # The added letter keeps a `*` at the end of a line from being dropped.
        position -= len(tidy(line + "N")[0]) - 1
        if position < 0:
            return index
    return len(body) - 1
