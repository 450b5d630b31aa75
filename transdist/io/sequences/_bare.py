"""One sequence with no header."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..._core.errors import TransdistError
from ...sequences._alphabets import tidy
from ._entry import Entry, FileText, Line, is_comment, residues_in_line

_SURELY_BASES = re.compile(r"[ACGTUN]{20}")  # "AGAGTTTGATCCTGGCTCAG"
_SURELY_RESIDUES = re.compile(r"[A-Z]{30,}\*?")  # "MSKGEELFTGVVPILVELDGDVNGHKFSVSGEG*"
_NAME_IN_FRONT = re.compile(r"\s*[A-Za-z]{1,4}[_-]?\d+[\s,;]")  # "S12 " or "seq_3,"
_MIN_SHARE_OF_BASES = 0.9
_SHORTEST_WITH_A_SLIP = 5  # from so many letters on, one more may be no base
_WIDEST_WRAPPED = 120  # two lines longer than this are two sequences
# How many characters of a line are looked at.
_WIDEST_SNIFFED = 10_000
_WIDEST_TITLE_SNIFFED = 1000


def is_bare(lines: Sequence[str]) -> bool:
    """Say whether these lines, which are not blank, look like a sequence without a header."""
    sniffed = [line[:_WIDEST_SNIFFED] for line in lines if not is_comment(line)]
    if sniffed and _SURELY_RESIDUES.fullmatch(sniffed[0].strip()):
        return True
    # A list of names such as U68591 or A12 has only the letters of bases too.
    text = "".join(sniffed)
    return mostly_bases(sniffed) and sum(map(str.isdigit, text)) < sum(map(str.isalpha, text))


def mostly_bases(lines: Sequence[str]) -> bool:
    """Say whether the first line with letters is mostly bases, and all of the lines together."""
    sniffed = (line[:_WIDEST_SNIFFED] for line in lines if not is_comment(line))
    rows = [residues for residues, _ in map(tidy, sniffed) if residues]
    return bool(rows) and _has_enough_bases(rows[0]) and _has_enough_bases("".join(rows))


def _has_enough_bases(residues: str) -> bool:
    needed = _MIN_SHARE_OF_BASES * len(residues)
    if len(residues) >= _SHORTEST_WITH_A_SLIP:
        needed -= 1
    return sum(map(residues.count, "ACGTUN")) >= needed


def read_bare(text: FileText, stem: str) -> Entry:
    """Return the sequence, named `stem`. Refuse a text that may hold a second one."""
    body = [(number, line) for number, line in text.nonblank_lines() if not is_comment(line)]
    # The number and the width of each line that has residues.
    widths = [(number, width) for number, line in body if (width := residues_in_line(line))]
    is_double_spaced = all(below - above > 1 for (above, _), (below, _) in pairwise(widths))
    for (previous_number, previous_width), (number, width) in pairwise(widths):
        # A full line after a short one, which would be the last of its sequence.
        starts_afresh = previous_width < width == widths[0][1]
        # Line numbers count from 1, so this is the line after the previous one.
        has_blank_above = not text.lines[previous_number].strip()
        follows_blank = has_blank_above and not is_double_spaced and previous_width >= width
        is_named = _NAME_IN_FRONT.match(text.lines[number - 1])
        is_unwrapped = min(previous_width, width) > _WIDEST_WRAPPED
        if starts_afresh or follows_blank or is_named or is_unwrapped:
            raise text.error(
                number,
                "a second sequence may start here; put a line such as >name above each sequence",
            )
    return Entry(stem, text.place(body[0][0]), body)


def refuse_hidden_sequence(titles: Sequence[Line], source: str) -> None:
    """Raise an error if a line above the first record is a sequence, which would be lost."""
    for number, line in titles:
        residues, _ = tidy(line[:_WIDEST_TITLE_SNIFFED])
        if _SURELY_BASES.match(residues):
            raise TransdistError(
                f"{source}, line {number}: a sequence has no header; put a line such as >name "
                "above it"
            )
