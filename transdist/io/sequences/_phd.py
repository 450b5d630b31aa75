"""The PHD files of the base caller phred: a line for each call, with its quality."""

import re
from collections.abc import Iterator

from ._entry import Entry, FileText, Line

# The base, its quality and, in most files, the place of its peak.
_CALL = re.compile(r"\s*([A-Za-z*-])\s+([0-9]{1,2})(\s+-?[0-9]+)*\s*")
_NO_BASE = "*-"
# The number counts the edits. phred keeps the ending of the trace in front.
_ENDING = re.compile(r"(?i)(?:\.(?:ab1|abi|scf|ztr))?\.phd(?:\.([0-9]{1,4}))?$")


def read_phd(text: FileText) -> Iterator[Entry]:
    """Each read of the file. Comments and tags are passed over."""
    lines = text.written()
    for number, line in lines:
        keyword, *name = line.split(maxsplit=1)
        if keyword == "BEGIN_SEQUENCE":
            entry = Entry("".join(name).strip() or "unnamed", text.place(number), [])
            _read_calls(entry, lines, text, number)
            yield entry


def phd_version(file: str) -> int | None:
    """The number after `.phd` in a file's name, 0 if there is none, and None for another file."""
    ending = _ENDING.search(file)
    return int(ending[1] or 0) if ending else None


def without_phd_ending(file: str) -> str:
    return _ENDING.sub("", file)


def _read_calls(entry: Entry, lines: Iterator[Line], text: FileText, first_line: int) -> None:
    keywords = (line.split()[0] for _, line in lines)
    if (
        next((word for word in keywords if word in ("BEGIN_DNA", "END_SEQUENCE")), "")
        != "BEGIN_DNA"
    ):
        raise text.error(first_line, f"{entry.name} has no BEGIN_DNA line; is the file cut short?")
    qualities = bytearray()
    for number, line in lines:
        if line.strip() == "END_DNA":
            entry.qualities = bytes(qualities)
            return
        if not (call := _CALL.fullmatch(line)):
            raise text.error(
                number, "expected a base and its quality, such as 'a 40 6'; is the file damaged?"
            )
        if call[1] not in _NO_BASE:
            entry.body.append((number, call[1]))
            qualities.append(int(call[2]))
    raise text.error(first_line, f"{entry.name} has no END_DNA line; is the file cut short?")
