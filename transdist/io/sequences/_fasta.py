"""FASTA and FASTQ, as people really write them."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..._core.errors import TransdistError
from ...sequences._alphabets import tidy
from ._entry import Entry, FileText, columns_in, is_comment, name_and_rest

_BASES_IN_HEADER = re.compile(r"[ACGTUNacgtun]{60}")
_LIKE_A_NAME = re.compile(r"[A-Za-z][_.-]?\d|^[A-Z][a-z]+$")
_LONGEST_LOST_NAME = 12  # letters; a longer one would hold some that are no nucleotides
_PHRED = bytes(max(0, code - 33) for code in range(256))
_PIR_HEADER = re.compile(r"(P1|F1|DL|DC|RL|RC|N1|N3|XX);")


def read_fasta(text: FileText) -> Iterator[Entry]:
    entry = None
    for number, line in text.written():
        if ">" in line and line.lstrip().startswith(">"):
            if entry:
                yield _checked(entry, text)
            entry = _entry(line.partition(">")[2], number, text)
        elif entry and (line[0].isalpha() or not is_comment(line)):
            entry.body.append((number, line))
    if entry:
        yield _checked(entry, text)


def read_fastq(text: FileText) -> Iterator[Entry]:
    """Qualities may themselves begin with @ or +, so only their number says where they end."""
    lines = text.written()
    for number, header in lines:
        if not header.startswith("@"):
            raise text.error(number, "expected a line that begins with @; check the read above")
        entry = _entry(header[1:], number, text)
        for line in lines:
            if line[1].startswith("+"):
                break
            entry.body.append(line)
        else:
            raise text.error(number, f"{entry.name} has no + line; is the file cut short?")
        missing = sum(columns_in(residues) for _, residues in entry.body)
        while missing > 0 and (qualities := next(lines, None)):
            missing -= columns_in(qualities[1])
            entry.qualities += (
                "".join(qualities[1].split()).encode("ascii", "replace").translate(_PHRED)
            )
        if missing:
            cause = "fewer" if missing > 0 else "more"
            raise text.error(
                number, f"{entry.name} has {cause} qualities than bases; is the file cut short?"
            )
        yield entry


def _entry(header: str, number: int, text: FileText) -> Entry:
    header = header.replace("\x01", " ").strip()
    name, description = name_and_rest(header)
    if not name:
        name = "unnamed"
        text.notify(f"{text.place(number)}: the header is empty, so the record is called {name}.")
    return Entry(name, text.place(number), [], description, header)


def _checked(entry: Entry, text: FileText) -> Entry:
    if _PIR_HEADER.match(entry.name) and entry.body and entry.body[-1][1].rstrip().endswith("*"):
        raise TransdistError(f"{entry.origin}: this is PIR; export it as FASTA")
    if not entry.body and _BASES_IN_HEADER.search(f"{entry.name} {entry.description}"):
        raise TransdistError(
            f"{entry.origin}: the sequence is on the line of its header; put it on the next line"
        )
    _refuse_lost_header(entry, text)
    return entry


def _refuse_lost_header(entry: Entry, text: FileText) -> None:
    """A name such as S12, Bat or 2, read as bases and a position, would join two sequences."""
    letters = "".join([line for _, line in entry.body]).encode("ascii", "replace")
    if letters.isalpha() and (letters.isupper() or letters.islower()):  # the usual case, quickly
        return
    bases = 0
    for (number, line), (_, after) in pairwise(entry.body):
        if line.isalpha() and (line.isupper() or line.islower()):
            bases += len(line)
            continue
        own, following, name = len(tidy(line)[0]), len(tidy(after)[0]), line.strip()
        is_position = name.lstrip("0") in map(str, (bases, bases + 1, bases + following))
        is_name = _LIKE_A_NAME.search(name) or (name.isdigit() and not is_position)
        if bases and is_name and own < min(following, _LONGEST_LOST_NAME):
            raise text.error(number, f"{name[:40]} looks like a name; put > before it")
        bases += own
