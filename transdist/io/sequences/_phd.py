"""The PHD files of the base caller phred: a line for each call, with its quality."""

import re
from collections.abc import Iterator

from ._entry import Entry, FileText, Line, name_and_rest

# The base, its quality and, in most files, the place of its peak: "a 40 6".
_CALL = re.compile(r"\s*([A-Za-z*-])\s+([0-9]{1,2})(\s+-?[0-9]+)*\s*")
_NO_BASE = "*-"  # the calls that stand for a gap
# ".phd", ".phd.1" or ".ab1.phd.2". The number counts the edits.
# phred keeps the ending of the trace in front.
_ENDING = re.compile(r"(?i)(?:\.(?:ab1|abi|scf|ztr))?\.phd(?:\.([0-9]{1,4}))?$")


def read_phd(text: FileText) -> Iterator[Entry]:
    """Yield each read of the file. Comments and tags are passed over."""
    lines = text.nonblank_lines()
    for number, line in lines:
        keyword, name = name_and_rest(line)
        if keyword == "BEGIN_SEQUENCE":
            entry = Entry(name.strip() or "unnamed", text.place(number), body=[])
            _read_calls(entry, lines, text, number)
            yield entry


def phd_version(file: str) -> int | None:
    """Return the number after `.phd` in a file's name: 0 if it has none, None for another file."""
    ending = _ENDING.search(file)
    return int(ending[1] or 0) if ending else None


def without_phd_ending(file: str) -> str:
    return _ENDING.sub("", file)


def _read_calls(entry: Entry, lines: Iterator[Line], text: FileText, first_line: int) -> None:
    """Take `lines` up to the read's END_DNA, and put its bases and qualities into the entry."""
    first_words = (line.split()[0] for _, line in lines)
    next_keyword = next((word for word in first_words if word in ("BEGIN_DNA", "END_SEQUENCE")), "")
    if next_keyword != "BEGIN_DNA":
        raise text.error(first_line, f"{entry.name} has no BEGIN_DNA line; is the file cut short?")
    qualities = bytearray()
    for number, line in lines:
        if line.strip() == "END_DNA":
            entry.qualities = bytes(qualities)
            return
        call = _CALL.fullmatch(line)
        if not call:
            raise text.error(
                number, "expected a base and its quality, such as 'a 40 6'; is the file damaged?"
            )
        base, quality, _ = call.groups()
        if base not in _NO_BASE:
            entry.body.append((number, base))
            qualities.append(int(quality))
    raise text.error(first_line, f"{entry.name} has no END_DNA line; is the file cut short?")
