"""Finding the primer in each name of a plate. The other names decide between possible parses."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from ._false_primers import with_wells_and_specimens_marked
from ._grouping import Group, NamePart, group_into_samples, words_without
from ._names import (
    ParsedName,
    Words,
    doubtful_parses,
    is_usual_for_16s,
    key_of,
    parse_as_numbered_specimen,
    parse_at_known_primer,
    position_in,
    words_of,
)
from ._other_primers import with_other_primers
from ._strands import ReadStrands

MAX_READS_COMPARED = 2_000  # five plates of 384; a larger set is paired by known primers only
_NEAREST_PRIMERS = 30  # bases; numbers that lie closer are not places in a gene


def parse_plate(texts: Sequence[str], strands: ReadStrands) -> list[ParsedName]:
    """Split each read's name at its primer: a known one, or else one that the plate shows."""
    names = with_wells_and_specimens_marked(list(map(words_of, texts)))
    known = _parse_by_known_primers(names)
    parsed = [known.get(number, ParsedName(words)) for number, words in enumerate(names)]
    if len(names) > MAX_READS_COMPARED:
        return parsed
    unmated = set(range(len(names)))
    for group in group_into_samples(parsed):
        if _has_mates(group, parsed, strands):
            unmated -= set(group)
    return with_other_primers(names, parsed, unmated, strands)


def _has_mates(group: Group, parsed: Sequence[ParsedName], strands: ReadStrands) -> bool:
    read_by_direction = {parsed[number].direction: number for number in group}
    if len(read_by_direction) < 2:
        return False
    forward = read_by_direction["forward"]
    reverse = read_by_direction["reverse"]
    # T3_Bt2a and T7_Bt2a only seem to be mates, as their strands show.
    return not parsed[forward].tail or strands.relation(forward, reverse) != "same"


def _parse_by_known_primers(names: Sequence[Words]) -> dict[int, ParsedName]:
    """Return the names in which a primer or a direction is found, by the numbers of their reads."""
    parsed = {}
    as_specimens = {}  # with 12F read as specimen 12, forward
    for number, words in enumerate(names):
        if plain := parse_at_known_primer(words):
            parsed[number] = plain
            if numbered := parse_as_numbered_specimen(words, plain):
                as_specimens[number] = numbered
    # If most such numbers come with both F and R, they are specimens. Real primers do that too, as
    # 518F and 518R do, but they are seldom most of those in use.
    if 2 * len(_reads_with_mates(as_specimens)) > len(as_specimens):
        parsed |= as_specimens
    for number in _specimens_numbered_in_a_row(parsed):
        parsed[number] = as_specimens[number]

    # A doubtful parse is taken only if it gives the read a mate. The likelier are tried first.
    doubtful = {
        number: doubtful_parses(words) for number, words in enumerate(names) if number not in parsed
    }
    for rank in range(max(map(len, doubtful.values()), default=0)):
        tried = {
            number: parses[rank]
            for number, parses in doubtful.items()
            if rank < len(parses) and number not in parsed
        }
        for well in (NamePart.FIRST_WELL, NamePart.LAST_WELL):
            for number in _reads_with_mates(tried, left_out={NamePart.TAIL, well}):
                parsed[number] = tried[number]
    return parsed


def _specimens_numbered_in_a_row(parsed: Mapping[int, ParsedName]) -> Group:
    """Return reads such as Lab_1F, Lab_2F and Lab_3R, which are specimens with a direction each."""
    left_out = {NamePart.TAIL, NamePart.ANY_WELL, NamePart.ORDER_NUMBER}
    series = defaultdict(list)
    for read, name in parsed.items():
        position = position_in(name.primer)
        if position and not is_usual_for_16s(name.primer):
            other_words = key_of(words_without(name, left_out))
            series[other_words, position.letters].append((name.direction, position.number, read))

    reads = []
    for members in series.values():
        for (direction, number, _), (next_direction, next_number, _) in pairwise(sorted(members)):
            if direction == next_direction and 0 < next_number - number < _NEAREST_PRIMERS:
                reads += [read for _, _, read in members]
                break
    return reads


def _reads_with_mates(
    parsed: Mapping[int, ParsedName], left_out: Collection[NamePart] = ()
) -> list[int]:
    """Return the reads whose names, without these parts, come in both directions."""
    keys = {}
    directions_by_key = defaultdict(set)
    for number, name in parsed.items():
        keys[number] = key_of(words_without(name, left_out)) or key_of(name.head)
        directions_by_key[keys[number]].add(name.direction)
    return [number for number, key in keys.items() if len(directions_by_key[key]) > 1]
