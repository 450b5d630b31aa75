"""One sequence with no header."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..._core.errors import TransdistError
from ...sequences._alphabets import tidy
from ._entry import Entry, FileText, Line, is_comment

_SURELY_BASES = re.compile(r"[ACGTUN]{20}")
_SURELY_RESIDUES = re.compile(r"[A-Z]{30,}\*?")
_NAME_IN_FRONT = re.compile(r"\s*[A-Za-z]{1,4}[_-]?\d+[\s,;]")
_MIN_SHARE = 0.9
_WIDEST_WRAPPED = 120  # two lines longer than this are two sequences


def is_bare(lines: Sequence[str]) -> bool:
    own = [line[:10_000] for line in lines if not is_comment(line)]
    if own and _SURELY_RESIDUES.fullmatch(own[0].strip()):
        return True
    # A list of names such as U68591 or A12 has only the letters of bases too.
    text = "".join(own)
    return mostly_bases(own) and sum(map(str.isdigit, text)) < sum(map(str.isalpha, text))


def mostly_bases(lines: Sequence[str]) -> bool:
    own = (line[:10_000] for line in lines if not is_comment(line))
    rows = [residues for line in own if (residues := tidy(line)[0])]
    return bool(rows) and all(
        sum(map(residues.count, "ACGTUN")) >= _MIN_SHARE * len(residues) - (len(residues) > 4)
        for residues in (rows[0], "".join(rows))
    )


def read_bare(text: FileText, stem: str) -> Entry:
    body = [line for line in text.written() if not is_comment(line[1])]
    widths = [(number, width) for number, line in body if (width := len(tidy(line + "N")[0]) - 1)]
    is_double_spaced = all(b - a > 1 for (a, _), (b, _) in pairwise(widths))
    for (above, before), (number, after) in pairwise(widths):
        starts_afresh = before < after == widths[0][1]
        follows_blank = not (is_double_spaced or text.lines[above].strip() or before < after)
        is_named = _NAME_IN_FRONT.match(text.lines[number - 1])
        if starts_afresh or follows_blank or is_named or min(before, after) > _WIDEST_WRAPPED:
            raise text.error(
                number,
                "a second sequence may start here; put a line such as >name above each sequence",
            )
    return Entry(stem, text.place(body[0][0]), body)


def refuse_hidden_sequence(titles: Sequence[Line], source: str) -> None:
    for number, line in titles:
        if _SURELY_BASES.match(tidy(line[:1000])[0]):
            raise TransdistError(
                f"{source}, line {number}: a sequence has no header; put a line such as >name "
                "above it"
            )
