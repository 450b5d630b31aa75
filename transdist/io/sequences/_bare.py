"""A "bare" sequence: a text that holds one sequence and no header."""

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
_MIN_LENGTH_FOR_TYPO = 5  # from this length on, one letter more than that share allows is forgiven
_WIDEST_WRAPPED = 120  # residues; two longer lines in a row are taken for two sequences
# How many characters of a line are looked at to guess what it is.
_WIDEST_SNIFFED = 10_000
_WIDEST_TITLE_SNIFFED = 1000


def is_bare(lines: Sequence[str]) -> bool:
    """Say whether these lines, which are not blank, look like a sequence without a header."""
    sniffed = [line[:_WIDEST_SNIFFED] for line in lines if not is_comment(line)]
    if sniffed and _SURELY_RESIDUES.fullmatch(sniffed[0].strip()):
        return True
    if not mostly_bases(sniffed):
        return False
    # The letters of names such as U68591 or A12 are bases too, but digits outnumber them.
    text = "".join(sniffed)
    return sum(map(str.isdigit, text)) < sum(map(str.isalpha, text))


def mostly_bases(lines: Sequence[str]) -> bool:
    """Say whether the lines are mostly bases, both the first one alone and all together."""
    sniffed = (line[:_WIDEST_SNIFFED] for line in lines if not is_comment(line))
    rows = [residues for residues, _ in map(tidy, sniffed) if residues]
    return bool(rows) and _has_enough_bases(rows[0]) and _has_enough_bases("".join(rows))


def _has_enough_bases(residues: str) -> bool:
    needed = _MIN_SHARE_OF_BASES * len(residues)
    if len(residues) >= _MIN_LENGTH_FOR_TYPO:
        needed -= 1
    return sum(map(residues.count, "ACGTUN")) >= needed


def read_bare(text: FileText, stem: str) -> Entry:
    """Return the sequence, named `stem` after its file. Refuse a text that may hold two."""
    body = [(number, line) for number, line in text.nonblank_lines() if not is_comment(line)]
    # The number and the width of each line that has residues.
    widths = [(number, width) for number, line in body if (width := residues_in_line(line))]
    is_double_spaced = all(below - above > 1 for (above, _), (below, _) in pairwise(widths))
    for (previous_number, previous_width), (number, width) in pairwise(widths):
        # There are four signs of a second sequence. Only the last line of one is short.
        _, full_width = widths[0]
        follows_short_line = previous_width < full_width and width == full_width
        line_after_previous = text.lines[previous_number]  # since line numbers count from 1
        has_blank_above = not line_after_previous.strip()
        follows_blank = has_blank_above and not is_double_spaced and previous_width >= width
        starts_with_name = _NAME_IN_FRONT.match(text.lines[number - 1])
        is_unwrapped = min(previous_width, width) > _WIDEST_WRAPPED
        if follows_short_line or follows_blank or starts_with_name or is_unwrapped:
            raise text.error(
                number,
                "a second sequence may start here; put a line such as >name above each sequence",
            )
    return Entry(stem, text.place(body[0][0]), body)


def refuse_hidden_sequence(titles: Sequence[Line], source: str) -> None:
    """Raise an error if one of the `titles`, the lines above the first record, is a sequence.

    Those lines are ignored, so it would be lost.
    """
    for number, line in titles:
        residues, _ = tidy(line[:_WIDEST_TITLE_SNIFFED])
        if _SURELY_BASES.match(residues):
            raise TransdistError(
                f"{source}, line {number}: a sequence has no header; put a line such as >name "
                "above it"
            )
