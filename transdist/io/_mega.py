"""What MEGA's files of sequences and of distances share: commands, comments and names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._core.errors import TransdistError

# Every file since MEGA 2 has !Commands; older ones, and EMBOSS's, have a line of TITLE.
_OLD_TITLE = re.compile(r"(?i)\s*(#mega\b|title\b)")
_FREE_TEXT = re.compile(r"(?i)\s*!(title|description)")
_OPTION = re.compile(r"(\w{1,20}) *= *([^\s;]+)")
_NAME = re.compile(r"#\s*+([^\s{]*+)(?:\{([^}]*+)\})?")
_BRACKET = re.compile(r"[\[\]]")


class Mega(NamedTuple):
    options: dict[str, str]  # of !Format, by their names in lower case
    lines: list[tuple[int, str]]  # the data, with their numbers
    remarks: str  # the title and the description


class MegaTaxon(NamedTuple):
    name: str
    tags: dict[str, str]  # such as its group
    rest: str  # of its line


def holds_mega_distances(lines: Sequence[str]) -> bool:
    """Also MEGA's export as plain text, which has only the numbered names to tell it by."""
    opening = "\n".join(line[:200] for line in lines[:100])
    if re.match(r"(?i)\s*#mega\b", opening):
        return bool(re.search(r"(?i)datatype *= *distance|= *(lower-?left|upper-?right)", opening))
    return bool(re.search(r"(?m)^\[ *1\] *#.*\n+\[ *2\] *#", opening))


def parse_mega(lines: Sequence[str], source: str) -> Mega:
    options: dict[str, str] = {}
    data: list[tuple[int, str]] = []
    remarks: list[str] = []
    command, start, depth = "", 0, 0
    for number, line in enumerate(lines, 1):
        if not (data or command or depth) and (title := _OLD_TITLE.match(line)):
            line = line[title.end() :] if title[1].startswith("#") else ""
        is_free_text = _FREE_TEXT.match(command or line)  # whose brackets need not pair
        if depth or ("[" in line and not is_free_text):
            start = start if depth else number
            line, depth = _without_comments(line, depth)
        while line := line.strip():
            if not (command or line.startswith("!")):
                data.append((number, line))
                break
            if not command:
                command, start = line[:20].lower(), number
            own, end, line = line.partition(";")
            if command.startswith("!format"):
                options |= {name.lower(): value for name, value in _OPTION.findall(own)}
            elif _FREE_TEXT.match(command):
                remarks.append(own)
                line = line if line.lstrip().startswith(("!", "#", "[")) else ""
                line, depth = _without_comments(line, 0)
            command = "" if end else command
    if command or depth:
        cause = "this comment has no ]" if depth else "this command has no ; at its end"
        raise TransdistError(f"{source}, line {start}: {cause}; is the file cut short?")
    return Mega(options, data, " ".join(remarks))


def taxon_in(line: str) -> MegaTaxon:
    """Of a line that starts with #name, #name_{group} or #name_{group=a|country=b}."""
    found = _NAME.match(re.sub(r'_?"[^"]*"', "", line) if '"' in line else line)
    assert found
    name, rest = found[1], found.string[found.end() :]
    if found[2] is None:
        return MegaTaxon(name, {}, rest)
    pairs = (own.rpartition("=") for own in found[2].split("|"))
    tags = {key.strip().lower() or "group": value.strip() for key, _, value in pairs}
    return MegaTaxon(name.removesuffix("_"), tags, rest)


def _without_comments(line: str, depth: int) -> tuple[str, int]:
    """And how many are still open. Within a name, as in #[Clostridium]_innocuum, it is none."""
    name = _NAME.match(line) if not depth else None
    start = name.end() if name else 0
    pieces = [line[:start]]
    for bracket in _BRACKET.finditer(line, start):
        if bracket[0] == "[":
            pieces += [] if depth else [line[start : bracket.start()], " "]
            depth += 1
        elif depth:
            depth, start = depth - 1, bracket.end()
    return "".join(pieces) + ("" if depth else line[start:]), depth
