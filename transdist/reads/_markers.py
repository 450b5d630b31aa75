"""Parting the reads of a specimen that was sequenced for several genes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

from .._core.wildcards import name_order
from ._grouping import Group, has_both_directions
from ._names import ParsedName
from ._strands import ReadStrands

_FEWEST_PRIMERS = 3  # with fewer for every specimen, the reads are not compared at all
_MOST_READS = 24  # of one specimen; more are not compared with each other
_PAIRS_COMPARED = 12  # for any two primers, which is enough to tell whether their reads overlap


def markers_of(
    groups: Sequence[Group], parsed: Sequence[ParsedName], strands: ReadStrands
) -> dict[str, str]:
    """Return the name of each primer's marker, for the markers that a specimen has beside another.

    Primers are for one marker if their names begin alike, or if their reads mostly overlap.
    """
    primers_by_specimen = [{parsed[number].primer_key for number in group} for group in groups]
    if max(map(len, primers_by_specimen), default=0) < _FEWEST_PRIMERS:
        return {}
    read_with = {parsed[number].primer_key: parsed[number] for group in groups for number in group}
    primers_by_stem = defaultdict(list)
    for primer in read_with:
        primers_by_stem[_stem(primer)].append(primer)
    links = [*primers_by_stem.values(), *_primers_with_overlapping_reads(groups, parsed, strands)]
    markers = [
        primers
        for primers in _connected_sets(links)
        if has_both_directions(read_with[primer] for primer in primers)
    ]

    names: dict[str, str] = {}
    for primers in primers_by_specimen:
        present = [marker for marker in markers if marker & primers]
        if len(present) > 1:
            for marker in present:
                name = _marker_name([read_with[primer] for primer in marker])
                names |= dict.fromkeys(marker, name)
    return names


def _stem(primer: str) -> str:
    """Return its first letters without a direction: its for ITS4, fish for FishR1, none for 27F."""
    letters = re.sub(r"[^a-z].*", "", primer)
    return re.sub(r"(fwd|rev|for|forward|reverse|fw|rv|f|r)$|^u$|[lh](?=co$)", "", letters)


def _primers_with_overlapping_reads(
    groups: Sequence[Group], parsed: Sequence[ParsedName], strands: ReadStrands
) -> list[tuple[str, str]]:
    compared = Counter[tuple[str, str]]()
    overlapping = Counter[tuple[str, str]]()
    for group in groups:
        reads = sorted((parsed[number].primer_key, number) for number in group[:_MOST_READS])
        for (first_primer, first_read), (second_primer, second_read) in combinations(reads, 2):
            primers = first_primer, second_primer
            if compared[primers] < _PAIRS_COMPARED:
                compared[primers] += 1
                if strands.relation(first_read, second_read):
                    overlapping[primers] += 1
    # Some reads fail, so a third is enough. One alone may be a tube that was mixed up.
    return [primers for primers, times in overlapping.items() if 3 * times >= compared[primers]]


def _connected_sets(links: Iterable[Sequence[str]]) -> list[set[str]]:
    """Merge the links that share a primer, directly or through others."""
    sets: list[set[str]] = []
    for link in links:
        touched = [primers for primers in sets if primers.intersection(link)]
        sets = [primers for primers in sets if primers not in touched]
        sets.append(set(link).union(*touched))
    return sets


def _marker_name(reads: Sequence[ParsedName]) -> str:
    """Return what the primers' names begin with, or else a forward and a reverse one."""
    primers = sorted((read.primer for read in reads), key=name_order)
    prefix = _common_prefix(primers).rstrip("-")
    if len(prefix) > 1 and not prefix.isdecimal():
        return prefix
    direction_of = {read.primer: read.direction for read in reads}
    forward = next(primer for primer in primers if direction_of[primer] == "forward")
    reverse = next(primer for primer in reversed(primers) if direction_of[primer] == "reverse")
    return f"{forward}-{reverse}"


def _common_prefix(texts: Sequence[str]) -> str:
    prefix = texts[0]
    while not all(text.startswith(prefix) for text in texts):
        prefix = prefix[:-1]
    return prefix
