"""Parting the reads of a specimen that was sequenced for several genes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, takewhile

from .._core.wildcards import name_order
from ._grouping import Group, has_both_directions
from ._names import Parsed
from ._strands import ReadStrands

_MOST_READS = 24  # of one specimen; more are not compared with each other
_PAIRS_COMPARED = 12  # for any two primers, which is enough to tell whether their reads overlap


def markers_of(
    groups: Sequence[Group], parsed: Sequence[Parsed], strands: ReadStrands
) -> dict[str, str]:
    """The name of the marker of each primer, for those that some specimen has beside another.

    Primers are for one marker if their names begin alike, or if their reads mostly overlap.
    """
    examples = {parsed[number].primer_key: parsed[number] for group in groups for number in group}
    primers_of = [{parsed[number].primer_key for number in group} for group in groups]
    if max(map(len, primers_of), default=0) < 3:
        return {}
    by_stem = defaultdict(list)
    for primer in examples:
        by_stem[_stem(primer)].append(primer)
    linked = _linked([*by_stem.values(), *_overlapping(groups, parsed, strands)])
    whole = [marker for marker in linked if has_both_directions(examples[p] for p in marker)]
    names: dict[str, str] = {}
    for primers in primers_of:
        if len(present := [marker for marker in whole if marker & primers]) > 1:
            for marker in present:
                names |= dict.fromkeys(marker, _name([examples[primer] for primer in marker]))
    return names


def _stem(primer: str) -> str:
    """Its first letters, without a direction: its for ITS4, fish for FishR1, none for 27F."""
    letters = re.sub(r"[^a-z].*", "", primer)
    return re.sub(r"(fwd|rev|for|forward|reverse|fw|rv|f|r)$|^u$|[lh](?=co$)", "", letters)


def _overlapping(
    groups: Sequence[Group], parsed: Sequence[Parsed], strands: ReadStrands
) -> list[tuple[str, str]]:
    compared = Counter[tuple[str, str]]()
    overlapping = Counter[tuple[str, str]]()
    for group in groups:
        by_primer = sorted((parsed[number].primer_key, number) for number in group[:_MOST_READS])
        for (one, first), (other, second) in combinations(by_primer, 2):
            if compared[one, other] < _PAIRS_COMPARED:
                compared[one, other] += 1
                if strands.relation(first, second):
                    overlapping[one, other] += 1
    # Some reads fail, so a third is enough. One alone may be a tube that was mixed up.
    return [pair for pair, times in overlapping.items() if 3 * times >= compared[pair]]


def _linked(links: Iterable[Sequence[str]]) -> list[set[str]]:
    linked: list[set[str]] = []
    for link in links:
        touched = [primers for primers in linked if primers.intersection(link)]
        linked = [primers for primers in linked if primers not in touched]
        linked.append(set(link).union(*touched))
    return linked


def _name(reads: Sequence[Parsed]) -> str:
    """What the primers' names begin with, or else a forward and a reverse one."""
    primers = sorted((read.primer for read in reads), key=name_order)
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*primers, strict=False))
    start = "".join(letters[0] for letters in alike).rstrip("-")
    if len(start) > 1 and not start.isdecimal():
        return start
    direction_of = {read.primer: read.direction for read in reads}
    forward = next(primer for primer in primers if direction_of[primer] == "forward")
    reverse = next(primer for primer in reversed(primers) if direction_of[primer] == "reverse")
    return f"{forward}-{reverse}"
