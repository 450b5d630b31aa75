"""What MEGA's files of sequences and of distances share: commands, comments and names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._core.errors import TransdistError

# The start of a heading: "#MEGA", or "TITLE: some text". Every file since MEGA 2 has !Commands;
# older ones, and EMBOSS's, have a line of TITLE.
_HEADING = re.compile(r"(?i)\s*(#mega\b|title\b)")
# A command whose text is free: "!Title 16S of [some] bacteria;".
_FREE_TEXT_COMMAND = re.compile(r"(?i)\s*!(title|description)")
# One option of !Format: DataType=Distance.
_OPTION = re.compile(r"(\w{1,20}) *= *([^\s;]+)")
# A name, and any tags in braces: #E_coli_{Gamma}.
_NAME = re.compile(r"#\s*+([^\s{]*+)(?:\{([^}]*+)\})?")
_QUOTED_REMARK = r'_?"[^"]*"'  # the _"K-12" of #E_coli_"K-12"
_BRACKET = re.compile(r"[\[\]]")

_FIRST_LINE = r"(?i)\s*#mega\b"  # #MEGA
# DataType=Distance, or the =LowerLeft or =Upper-right of DataFormat.
_DISTANCE_OPTION = r"(?i)datatype *= *distance|= *(lower-?left|upper-?right)"
# A line "[ 1] #name", and under it "[ 2] #name".
_NUMBERED_NAMES = r"(?m)^\[ *1\] *#.*\n+\[ *2\] *#"


class Mega(NamedTuple):
    """A MEGA file without its comments, parted into what its commands say and its data."""

    options: dict[str, str]  # of !Format, by their names in lower case
    lines: list[tuple[int, str]]  # the data, with their numbers
    remarks: str  # the title and the description


class MegaTaxon(NamedTuple):
    """The parts of a line that starts with a name."""

    name: str
    tags: dict[str, str]  # such as its group
    rest: str  # of its line


def holds_mega_distances(lines: Sequence[str]) -> bool:
    """Say whether this is a distance matrix of MEGA's.

    Its export as plain text counts too, which has only the numbered names to tell it by.
    """
    opening = "\n".join(line[:200] for line in lines[:100])
    if re.match(_FIRST_LINE, opening):
        return bool(re.search(_DISTANCE_OPTION, opening))
    return bool(re.search(_NUMBERED_NAMES, opening))


def parse_mega(lines: Sequence[str], source: str) -> Mega:
    """Part a file into !commands; and data. Commands and [comments] may span several lines."""
    options: dict[str, str] = {}
    data: list[tuple[int, str]] = []
    remarks: list[str] = []
    command = ""  # the start of the command that is still open, in lower case
    comment_depth = 0
    opened_on_line = 0  # where the last command or comment began
    for number, line in enumerate(lines, 1):
        if not (data or command or comment_depth):
            line = _without_heading(line)
        is_free_text = _FREE_TEXT_COMMAND.match(command or line)  # whose brackets need not pair
        if comment_depth or ("[" in line and not is_free_text):
            if not comment_depth:
                opened_on_line = number
            line, comment_depth = _without_comments(line, comment_depth)
        while line := line.strip():  # one line may have several commands, and then data
            if not (command or line.startswith("!")):
                data.append((number, line))
                break
            if not command:
                command = line[:20].lower()
                opened_on_line = number
            command_text, semicolon, line = line.partition(";")
            if command.startswith("!format"):
                options |= {name.lower(): value for name, value in _OPTION.findall(command_text)}
            elif _FREE_TEXT_COMMAND.match(command):
                remarks.append(command_text)
                if not line.lstrip().startswith(("!", "#", "[")):  # more of the free text
                    line = ""
                line, comment_depth = _without_comments(line, depth=0)
            if semicolon:
                command = ""
    if command or comment_depth:
        cause = "this comment has no ]" if comment_depth else "this command has no ; at its end"
        raise TransdistError(f"{source}, line {opened_on_line}: {cause}; is the file cut short?")
    return Mega(options, data, " ".join(remarks))


def taxon_in(line: str) -> MegaTaxon:
    """Parse a line that starts with #name, #name_{group} or #name_{group=a|country=b}."""
    if '"' in line:
        line = re.sub(_QUOTED_REMARK, "", line)
    match = _NAME.match(line)
    assert match
    name, tag_text = match.groups()
    rest = line[match.end() :]
    if tag_text is None:
        return MegaTaxon(name, {}, rest)
    tags = {}
    for tag in tag_text.split("|"):
        key, _, value = tag.rpartition("=")
        tags[key.strip().lower() or "group"] = value.strip()
    return MegaTaxon(name.removesuffix("_"), tags, rest)


def _without_heading(line: str) -> str:
    """Return what follows #MEGA, nothing of a line of TITLE, and any other line whole."""
    heading = _HEADING.match(line)
    if not heading:
        return line
    return line[heading.end() :] if heading[1].startswith("#") else ""


def _without_comments(line: str, depth: int) -> tuple[str, int]:
    """Return a line without its [comments], and how many are still open at its end.

    `depth` is how many are open at its start. Brackets within a name, as in
    #[Clostridium]_innocuum, are no comment.
    """
    name = _NAME.match(line) if not depth else None
    start = name.end() if name else 0
    pieces = [line[:start]]
    for bracket in _BRACKET.finditer(line, start):
        if bracket[0] == "[":
            if not depth:
                pieces += [line[start : bracket.start()], " "]
            depth += 1
        elif depth:
            depth -= 1
            start = bracket.end()
    if not depth:
        pieces.append(line[start:])
    return "".join(pieces), depth
