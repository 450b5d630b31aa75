"""Joining parsed names into samples.

Whether A01 is a well or the sample cannot be told from one name. So reads are first grouped by all
their words but the primer, and then with more and more of the doubtful words left out, for as long
as that brings mates together, and the rest of the plate does not speak against it. Mates are a
forward and a reverse read of one sample, and a group that has such a pair is complete.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from enum import Enum, auto
from itertools import combinations
from typing import Literal, NamedTuple

from ..sequences._names import distinct
from ._names import (
    DATE,
    FIRST_WELL,
    LONG_ORDER_NUMBER,
    ORDER_NUMBER,
    RERUN,
    TWO_DIGIT_WELL,
    WELL,
    ZERO_PADDED_WELL,
    ParsedName,
    Words,
    direction_of,
    joined_words,
    key_of,
)

Group = list[int]  # the indices of some reads


class Slot(NamedTuple):
    """Where a word stands in a name, so that the words of different names can be compared.

    In 07_soil_IsoA_27F_B02, the word 07 is "first", IsoA and soil are in the "head" at distances 0
    and 1 from the primer, and B02 is in the "tail" at distance 0. A number is compared only with
    numbers, since names on one plate may be built in several ways.
    """

    side: Literal["first", "head", "tail"]
    distance: int
    is_number: bool


class NamePart(Enum):
    """What may be left out of a name."""

    TAIL = auto()
    LAST_WELL = auto()
    FIRST_WELL = auto()
    ANY_WELL = auto()
    SECOND_PRIMER = auto()
    ORDER_NUMBER = auto()
    FIRST_NUMBER = auto()
    LAST_NUMBER = auto()
    LAST_GENE = auto()
    LONG_NUMBER = auto()
    RERUN = auto()


_NUMBERS = NamePart.ORDER_NUMBER, NamePart.FIRST_NUMBER, NamePart.LAST_NUMBER
_WELLS = NamePart.LAST_WELL, NamePart.FIRST_WELL, NamePart.ANY_WELL
_LEFT_OUT_ANYWHERE = {
    NamePart.ANY_WELL: TWO_DIGIT_WELL,
    NamePart.ORDER_NUMBER: ORDER_NUMBER,
    NamePart.LONG_NUMBER: LONG_ORDER_NUMBER,
}
_DOUBTFUL_PARTS = NamePart.TAIL, *_WELLS, NamePart.SECOND_PRIMER, *_NUMBERS
_MOST_PARTS_LEFT_OUT = 3  # at once, besides the mark of a rerun
# The sets of parts to leave out, in the order in which they are tried: the smallest first.
_LEFT_OUT_TO_FIND_MATES = [
    {*parts, NamePart.RERUN}
    for size in range(_MOST_PARTS_LEFT_OUT + 1)
    for parts in combinations(_DOUBTFUL_PARTS, size)
]
_LEFT_OUT_OF_SAMPLE_NAMES = (
    NamePart.FIRST_WELL,
    NamePart.TAIL,
    NamePart.LAST_WELL,
    NamePart.LAST_GENE,
    NamePart.LONG_NUMBER,
)

_GENE = re.compile(r"(?i)(12|16|18|23|28)s|rrna|rdna")
# Primers that are named by their place in a gene have it in front, as in EF1-728F.
_GENE_IN_PRIMER = re.compile(r"(?i)(t?ef1?a?|[bf]?rpb[12]|act|cal|cyt[bB]|co[i1]|cox1|matk|rbcl)")
_REPLICATE = re.compile(r"(?i)rep\d?")
_MOST_READS_WITH_A_REPEAT = 6  # in a sample in which some primer was run again
_MOST_REPEATS = 2  # in a sample with more primers than that


def group_into_samples(parsed: Sequence[ParsedName]) -> list[Group]:
    """Group the reads that have a primer into samples."""
    by_other_words = defaultdict(list)
    for number, name in enumerate(parsed):
        if name.primer:
            by_other_words[joined_words(words_without(name, ()))].append(number)
    groups = list(by_other_words.values())
    if not groups:
        return []
    for left_out in _LEFT_OUT_TO_FIND_MATES:
        groups = _join_groups(groups, parsed, left_out)
    return groups


def has_both_directions(reads: Iterable[ParsedName]) -> bool:
    return len({read.direction for read in reads}) > 1


def words_by_slot(read: ParsedName) -> dict[Slot, str]:
    """Return each word of a name but its primer, in lower case, by where it stands."""
    words = {}
    for distance, text in enumerate(key_of(read.tail)):
        words[Slot("tail", distance, text.isdecimal())] = text
    head = key_of(read.head)
    if len(head) > 1:
        words[Slot("first", 0, head[0].isdecimal())] = head[0]
        head = head[1:]
    for distance, text in enumerate(reversed(head)):
        words[Slot("head", distance, text.isdecimal())] = text
    return words


def differing_words(reads: Sequence[ParsedName]) -> list[tuple[Slot, str]]:
    """Return the words that some of these names have, and some have not."""
    names = [words_by_slot(read) for read in reads]
    common = set.intersection(*(set(words.values()) for words in names))
    return [(slot, text) for words in names for slot, text in words.items() if text not in common]


def words_without(name: ParsedName, left_out: Collection[NamePart]) -> Words:
    """Return the words of a name without its primer and these parts."""
    words = list(name.head)
    if NamePart.FIRST_WELL in left_out and words and FIRST_WELL.fullmatch(words[0].text):
        del words[0]
    if NamePart.FIRST_NUMBER in left_out and words and words[0].text.isdecimal():
        del words[0]
    # If nothing comes before the primer, the sample comes after it.
    if NamePart.TAIL not in left_out or not words:
        words += name.tail
    for part, pattern in _LEFT_OUT_ANYWHERE.items():
        if part in left_out:
            words = [word for word in words if not pattern.fullmatch(word.text)]
    if NamePart.RERUN in left_out:
        words[1:] = [word for word in words[1:] if not RERUN.fullmatch(word.text)]

    # As in IsoA_27F_fwd or IsoA_A01_001_F. Each sort of word is left out of the end once.
    is_part: dict[NamePart, Callable[[str], object]] = {
        NamePart.SECOND_PRIMER: lambda text: direction_of(text) == name.direction,
        NamePart.LAST_WELL: WELL.fullmatch,
        NamePart.LAST_GENE: lambda text: is_gene(text, name),
        NamePart.LAST_NUMBER: str.isdecimal,
    }
    unused_parts = [part for part in is_part if part in left_out]
    while words:
        fitting = [part for part in unused_parts if is_part[part](words[-1].text)]
        if not fitting:
            break
        unused_parts.remove(fitting[0])
        del words[-1]
    return tuple(words)


def sample_names(groups: Sequence[Group], parsed: Sequence[ParsedName]) -> list[str]:
    """Name each sample by the words that its reads share, less what the sequencer added to all."""

    def names_without(parts: set[NamePart]) -> list[Words]:
        return [
            _shared_words([words_without(parsed[number], parts) for number in group])
            for group in groups
        ]

    left_out: set[NamePart] = set()
    for part in _LEFT_OUT_OF_SAMPLE_NAMES:
        shorter = names_without(left_out | {part})
        are_distinct = all(shorter) and len(set(map(key_of, shorter))) == len(shorter)
        if not are_distinct:
            continue
        if part not in _WELLS or any(map(_loses_sure_well, names_without(left_out), shorter)):
            left_out.add(part)
    return distinct(
        [
            joined_words(words or words_without(parsed[group[0]], ()))
            for words, group in zip(names_without(left_out), groups, strict=True)
        ]
    )


def _loses_sure_well(longer: Words, shorter: Words) -> bool:
    """Say whether the shorter name lacks a well like B02 that the longer one has."""
    return any(map(ZERO_PADDED_WELL.fullmatch, set(key_of(longer)) - set(key_of(shorter))))


def is_gene(text: str, name: ParsedName) -> bool:
    """Say whether this word, which comes before a name's primer, tells what the primer is for."""
    is_by_position = name.primer[:1].isdecimal()
    return bool(_GENE.fullmatch(text) or (is_by_position and _GENE_IN_PRIMER.fullmatch(text)))


def _shared_words(names: list[Words]) -> Words:
    common = set.intersection(*(set(key_of(words)) for words in names))
    return tuple(word for word in names[0] if word.text.casefold() in common)


def _join_groups(
    groups: list[Group], parsed: Sequence[ParsedName], left_out: set[NamePart]
) -> list[Group]:
    """Join the groups that are alike without these parts, where the plate bears that out."""
    groups_by_key = defaultdict(list)
    for group in groups:
        groups_by_key[key_of(words_without(parsed[group[0]], left_out))].append(group)

    # For each join that seems right by itself, the slots whose words it would disregard.
    disregarded = {}
    for key, alike in groups_by_key.items():
        if not key or len(alike) == 1:
            continue
        names = [[parsed[number] for number in group] for group in alike]
        if _are_one_sample(names, left_out):
            reads = [read for group in names for read in group]
            disregarded[key] = _slots_that_may_name_a_specimen(reads)
    if not disregarded:
        return groups

    # A slot is disregarded only if more joins need that than there are samples whose mates agree in
    # it.
    votes_for = Counter(slot for slots in disregarded.values() for slot in slots)
    votes_against = _slots_shared_by_mates(groups, parsed)
    joined = []
    for key, alike in groups_by_key.items():
        slots = disregarded.get(key)
        if slots is not None and all(votes_for[slot] > votes_against[slot] for slot in slots):
            joined.append([number for group in alike for number in group])
        else:
            joined += alike
    return joined


def _are_one_sample(groups: list[list[ParsedName]], left_out: set[NamePart]) -> bool:
    """Say whether groups that are alike without these parts seem to be one, by their names."""
    reads = [read for group in groups for read in group]
    complete_groups = sum(map(has_both_directions, groups))
    is_complete = has_both_directions(reads)
    disregards_numbers = not left_out.isdisjoint(_NUMBERS)
    differing = differing_words(reads)
    differing_texts = [text for _, text in differing]
    # As when a read was ordered later than the rest of its sample.
    may_be_later_order = complete_groups <= 1 and _numbers_are_of_orders(differing_texts)
    tails_may_be_specimens = any(
        slot.side == "tail" and not _may_be_added_by_service(text) and not direction_of(text)
        for slot, text in differing
    )

    primer_count = len({read.primer_key for read in reads})
    if primer_count == len(reads):  # no primer comes twice
        if tails_may_be_specimens:
            return is_complete and len(reads) == 2
        if not is_complete and differing and all(map(str.isdecimal, differing_texts)):
            return may_be_later_order
        makes_first_mates = is_complete and complete_groups == 0
        return makes_first_mates or not disregards_numbers or may_be_later_order

    # A primer that was run again. Only what a sequencer adds may differ then.
    most_reads = max(_MOST_READS_WITH_A_REPEAT, primer_count + _MOST_REPEATS)
    if tails_may_be_specimens or len(reads) > most_reads:
        return False
    if any(map(RERUN.fullmatch, differing_texts)) and complete_groups <= 1:
        return not disregards_numbers or may_be_later_order
    if disregards_numbers or not is_complete or left_out == {NamePart.RERUN}:
        return False
    if left_out == {NamePart.TAIL, NamePart.RERUN}:
        return complete_groups <= 1
    return complete_groups == 0


def _may_be_added_by_service(text: str) -> bool:
    patterns = WELL, ORDER_NUMBER, RERUN, _REPLICATE
    return text.isdecimal() or any(pattern.fullmatch(text) for pattern in patterns)


def _numbers_are_of_orders(texts: list[str]) -> bool:
    """Say whether each number among these words is a date, or surely the number of an order."""
    numbers = [text for text in texts if text.isdecimal() or ORDER_NUMBER.fullmatch(text)]
    return all(DATE.fullmatch(text) or LONG_ORDER_NUMBER.fullmatch(text) for text in numbers)


def _slots_that_may_name_a_specimen(reads: Sequence[ParsedName]) -> set[Slot]:
    added_by_service = TWO_DIGIT_WELL, DATE, LONG_ORDER_NUMBER, RERUN
    return {
        slot
        for slot, text in differing_words(reads)
        if not any(pattern.fullmatch(text) for pattern in added_by_service)
    }


def _slots_shared_by_mates(groups: list[Group], parsed: Sequence[ParsedName]) -> Counter[Slot]:
    """Count, for each slot, the complete samples whose reads agree there.

    That shows the word to be part of the sample. After the primer, it must also tell some samples
    apart.
    """
    texts_by_slot = defaultdict(list)
    for group in groups:
        if has_both_directions(parsed[number] for number in group):
            names = (set(words_by_slot(parsed[number]).items()) for number in group)
            for slot, text in set.intersection(*names):
                texts_by_slot[slot].append(text)
    has_one_head = len({key_of(name.head) for name in parsed if name.primer}) == 1
    return Counter(
        {
            slot: len(texts)
            for slot, texts in texts_by_slot.items()
            if slot.side != "tail" or has_one_head or len(set(texts)) > 1
        }
    )
