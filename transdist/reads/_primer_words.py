"""What the spelling of a word says about whether it is a primer, and of which direction.

The words are in lower case. Two that a hyphen joins, as in ef1-728f, may come as one.
"""

import re
from collections import defaultdict
from collections.abc import Iterable

from .._core.wildcards import name_order
from ._names import ORDER_NUMBER, RERUN, WELL, direction_of
from ._read import Direction

# Usual names of specimens: iso3, strain12b, c7, cloneA, or a single letter.
_SPECIMEN = re.compile(
    r"(iso(late)?|strain|sample|spec(imen)?|sp|ind|clone|col(ony)?|rep|tube|no|[a-z]?)\d+[a-z]?"
    r"|(iso(late)?|strain|sample|clone|rep)?[a-z]"
)
_MITOCHONDRIAL = re.compile(r"([lh])\d{4,5}")  # the light or heavy strand, and a place on it

# A mark is the part of a primer's name that gives its direction.
_MARK = re.compile(r"forward|reverse|fwd|for|rev|fw|rv|f|r|[lh]co")
# A mark that is believed without a mate to compare with: LCO or HCO, the L of L14724, an F or an R
# beside a number, or a last F.
_LIKELY_MARK = re.compile(
    r"[lh]co|^[lh](?=\d{4})|(?<![a-z])[fr](?=\d)|(?<=\d)[fr](?![a-z])|f(?=\d*$)"
)
_FORWARD_MARKS = "f", "l"  # their first letters; L is for the light strand
_OPPOSITE: dict[Direction, Direction] = {"forward": "reverse", "reverse": "forward"}


def is_like_primer(text: str) -> bool:
    """Say whether a word has a primer's form, or has letters and no other known form."""
    if direction_of(text) or _MITOCHONDRIAL.fullmatch(text):
        return True
    is_other = WELL.fullmatch(text) or _SPECIMEN.fullmatch(text) or is_order_or_rerun(text)
    return not is_other and any(map(str.isalpha, text))


def is_order_or_rerun(text: str) -> bool:
    return bool(ORDER_NUMBER.fullmatch(text) or RERUN.fullmatch(text))


def known_direction(text: str) -> Direction:
    """Return the direction of what follows the last hyphen, if that is a known primer."""
    return direction_of(text.rpartition("-")[2])


def direction_by_contrast(one: str, other: str, *, ignore_digits: bool) -> Direction:
    """Return the direction of `one`, if it has F where `other` has R, or the other way round."""
    if ignore_digits or ("co" in one and "co" in other):  # as in LCO1490 and HCO2198
        one = re.sub(r"\d", "", one)
        other = re.sub(r"\d", "", other)
    for mark in _MARK.finditer(one):
        direction = _direction_of_mark(mark[0])
        for other_mark in _MARK.finditer(other):
            is_same_before = one[: mark.start()] == other[: other_mark.start()]
            is_same_after = one[mark.end() :] == other[other_mark.end() :]
            if is_same_before and is_same_after and direction != _direction_of_mark(other_mark[0]):
                return direction
    return ""


def directions_of_primers(pairs: Iterable[tuple[str, str]]) -> dict[str, Direction]:
    """Give each primer of these pairs a direction, which is opposite to that of its mates.

    Where no name tells which is which, the first in the alphabet is taken as the forward one.
    """
    mates = defaultdict(list)
    by_spelling: dict[str, Direction] = {}
    for one, other in pairs:
        mates[one].append(other)
        mates[other].append(one)
        if direction := direction_by_contrast(one, other, ignore_digits=True):
            by_spelling[one] = direction
    for text in mates:
        direction = known_direction(text) or by_spelling.get(text) or _likely_direction(text)
        if direction:
            by_spelling[text] = direction

    # Breadth first, from the primers whose spelling tells their direction.
    directions: dict[str, Direction] = {}
    for first in sorted(mates, key=lambda text: (text not in by_spelling, name_order(text))):
        queue = [(first, by_spelling.get(first, "forward"))]
        for text, direction in queue:
            if text not in directions:
                directions[text] = direction
                queue += [(mate, _OPPOSITE[direction]) for mate in mates[text]]
    return directions


def _likely_direction(text: str) -> Direction:
    mark = _LIKELY_MARK.search(text)
    return _direction_of_mark(mark[0]) if mark else ""


def _direction_of_mark(mark: str) -> Direction:
    return "forward" if mark.startswith(_FORWARD_MARKS) else "reverse"
