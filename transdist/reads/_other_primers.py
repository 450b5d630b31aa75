"""Primers that are not known by name, found from what varies between the names on a plate.

Two words are primers if names that are otherwise alike have one or the other, and if their reads
lie on opposite strands, or the words differ as FishF1 and FishR1 do.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from .._core.wildcards import name_order
from ._names import (
    ORDER_NUMBER,
    RERUN,
    TWO_DIGIT_WELL,
    WELL,
    Parsed,
    Words,
    direction_of,
    key_of,
    spelled,
)
from ._read import Direction
from ._strands import ReadStrands

_MOST_WORDS = 16  # in a read's name; a longer one is a description
_MOST_PRIMERS = 24  # for one specimen; a word with more variants is the specimen itself
_PAIRS_COMPARED = 12  # for any two words, which is enough to tell their strands
_SHARE_AGAINST = 0.2  # of the pairs may be on one strand, as when a tube was mixed up
_SPECIMEN = re.compile(
    r"(iso(late)?|strain|sample|spec(imen)?|sp|ind|clone|col(ony)?|rep|tube|no|[a-z]?)\d+[a-z]?"
    r"|(iso(late)?|strain|sample|clone|rep)?[a-z]"
)
_EPITHET = re.compile(r"[a-z]{5,}")  # as in Bacillus_cereus
_WITH_DIRECTION = re.compile(r"(?:fwd|for|rev|[fr])(?:\d|$)|[lh]co")
_MARK = re.compile(r"forward|reverse|fwd|for|rev|fw|rv|f|r|[lh]co")
_MITOCHONDRIAL = re.compile(r"([lh])\d{4,5}")  # the light or heavy strand, and a place on it
_FORWARD_MARKS = "f", "l"
_OPPOSITE: dict[Direction, Direction] = {"forward": "reverse", "reverse": "forward"}


class _Span(NamedTuple):
    """Words of a read's name that may be its primer."""

    read: int
    start: int
    end: int


class _Contrast(NamedTuple):
    """Two reads whose names differ only in these words, and in what a service adds. They are
    `alone` if no third read differs from them so."""

    first: _Span
    second: _Span
    is_alone: bool


_Contrasts = dict[tuple[str, str], list[_Contrast]]


def with_other_primers(
    names: Sequence[Words], parsed: Sequence[Parsed], unmated: Collection[int], strands: ReadStrands
) -> list[Parsed]:
    """With the reads that have no mate parsed again, by the primers that the plate shows."""
    parsed = list(parsed)
    waiting = set(unmated)
    # One word first, and then also two, as in EF1-728F.
    for most_words in (1, 2):
        contrasts = _contrasts(names, _candidates(names, parsed, most_words, strands), waiting)
        pairs = _primer_pairs(contrasts, strands)
        directions = _directions(pairs)
        seen = {span for found in pairs.values() for pair in found for span in pair[:2]}
        for number in sorted(waiting):
            for span in _spans(number, names[number], most_words):
                text = _text(span, names)
                if text in directions and (span in seen or _is_like_primer(text)):
                    parsed[number] = _parsed_at(span, names[number], directions[text])
                    waiting.remove(number)
                    break
    return parsed


def named_like_mates(
    names: Sequence[Words], singles: Collection[int], strands: ReadStrands
) -> set[int]:
    """The single reads whose names differ as those of mates do, unless they are on one strand."""
    unparsed = [Parsed(words) for words in names]
    spans = _candidates(names, unparsed, most_words=1, strands=strands)
    found = set()
    for texts, contrasts in _contrasts(names, spans, singles).items():
        is_paired = len(contrasts) > 1 or (contrasts[0].is_alone and contrasts[0].first.start > 0)
        is_like_mates = is_paired and all(map(_is_like_primer, texts))
        if is_like_mates and not _strands_of(contrasts, strands)["same"]:
            found |= {span.read for pair in contrasts for span in pair[:2]}
    return found.intersection(singles)


def _candidates(
    names: Sequence[Words], parsed: Sequence[Parsed], most_words: int, strands: ReadStrands
) -> list[_Span]:
    """Without bases, only a word that may hold a direction can turn out to be a primer."""
    return [
        span
        for number, words in enumerate(names)
        for span in _spans(number, words, most_words)
        if _may_hold_primer(span, parsed[number])
        and (strands.are_known or _WITH_DIRECTION.search(_text(span, names)))
    ]


def _contrasts(
    names: Sequence[Words], spans: Sequence[_Span], waiting: Collection[int]
) -> _Contrasts:
    """For each two spellings, the reads that differ in them. One of the two reads is waiting."""
    contrasts: _Contrasts = defaultdict(list)
    compared: set[tuple[_Span, ...]] = set()
    for alike in _alike_but_for_span(names, spans) if waiting and spans else ():
        by_text = {_text(span, names): span for span in alike}
        if len(by_text) > _MOST_PRIMERS:
            continue
        for (one, first), (other, second) in combinations(sorted(by_text.items()), 2):
            is_new = (first, second) not in compared and first.read != second.read
            if is_new and (first.read in waiting or second.read in waiting):
                compared.add((first, second))
                contrasts[one, other].append(_Contrast(first, second, len(by_text) == 2))
    return contrasts


def _alike_but_for_span(names: Sequence[Words], spans: Sequence[_Span]) -> Iterator[list[_Span]]:
    """With ever more left out of the names."""
    for rests in zip(*(_rests(key_of(words)) for words in names), strict=True):
        alike = defaultdict(list)
        for span in spans:
            rest = rests[span.read]
            before = tuple(filter(None, rest[: span.start]))
            after = tuple(filter(None, rest[span.end :]))
            if before or after:
                alike[before, after].append(span)
        yield from (found for found in alike.values() if len(found) > 1)


def _rests(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    """The words, with more and more of those emptied that a service may have added. One well is
    tried before all, since a specimen may be called B12."""
    yield texts
    texts = ["" if _is_of_order(text) else text for text in texts]
    wells = [place for place, text in enumerate(texts) if TWO_DIGIT_WELL.fullmatch(text)]
    for chosen in (wells[:1], wells[-1:], wells):
        yield ["" if place in chosen else text for place, text in enumerate(texts)]
    yield ["" if place in wells or text.isdecimal() else text for place, text in enumerate(texts)]
    yield ["" if WELL.fullmatch(text) or text.isdecimal() else text for text in texts]


def _is_of_order(text: str) -> bool:
    return bool(ORDER_NUMBER.fullmatch(text) or RERUN.fullmatch(text))


def _spans(read: int, words: Words, most_words: int) -> Iterator[_Span]:
    """The last first. Two words are one primer only if a hyphen joins them."""
    for end in range(len(words), 0, -1) if 1 < len(words) <= _MOST_WORDS else ():
        if most_words > 1 and end > 2 and words[end - 1].before == "-":
            yield _Span(read, end - 2, end)
        yield _Span(read, end - 1, end)


def _may_hold_primer(span: _Span, parsed: Parsed) -> bool:
    """Where a name has a known primer, what varies elsewhere in it is the specimen."""
    if not parsed.primer or parsed.is_inferred:
        return True
    return span.start <= len(parsed.head) < span.end


def _text(span: _Span, names: Sequence[Words]) -> str:
    return "-".join(key_of(names[span.read][span.start : span.end]))


def _primer_pairs(contrasts: _Contrasts, strands: ReadStrands) -> _Contrasts:
    found = {texts: pairs for texts, pairs in contrasts.items() if _may_be_primers(texts, pairs)}
    tallies = {texts: _strands_of(pairs, strands) for texts, pairs in found.items()}
    # Clones lie either way round in their vector, so their numbers have no steady strand.
    unsteady = set[str]()
    on_one_strand = set[str]()
    for texts, tally in tallies.items():
        if min(tally["same"], tally["opposite"]) > _SHARE_AGAINST * tally.total():
            unsteady.update(texts)
        if tally["same"]:
            on_one_strand.update(texts)

    def are_primers(texts: tuple[str, str]) -> bool:
        pairs = found[texts]
        tally = tallies[texts]
        if _differ_in_direction(*texts, in_numbers_too=len(pairs) > 1):
            return True
        if tally["opposite"] <= tally["same"] or unsteady.intersection(texts):
            return False
        if len(pairs) > 1 or pairs[0].is_alone:
            return True
        return not on_one_strand.intersection(texts)

    primers = {texts: pairs for texts, pairs in found.items() if are_primers(texts)}
    # A well stands in for a primer only if other samples have their two wells too.
    by_wells = [texts for texts in primers if all(map(WELL.fullmatch, texts))]
    if len(by_wells) == 1 and len(primers[by_wells[0]]) == 1:
        del primers[by_wells[0]]
    return primers


def _may_be_primers(texts: tuple[str, str], pairs: list[_Contrast]) -> bool:
    """By the names alone. What varies in the same way for several samples may be any word."""
    if all(direction_of(text.rpartition("-")[2]) for text in texts):
        return False  # both are known, and the rest of their names differs
    if any(map(WELL.fullmatch, texts)) and not all(map(WELL.fullmatch, texts)):
        return len(pairs) > 1
    if all(map(WELL.fullmatch, texts)) and len(pairs) == 1:
        return pairs[0].is_alone and all(map(TWO_DIGIT_WELL.fullmatch, texts))
    if len(pairs) > 1:
        return True
    if _differ_in_direction(*texts, in_numbers_too=False):
        return True
    is_first_word = pairs[0].first.start == 0
    if is_first_word or all(map(_EPITHET.fullmatch, texts)):
        return False
    return all(map(_is_like_primer, texts))


def _is_like_primer(text: str) -> bool:
    if direction_of(text) or _MITOCHONDRIAL.fullmatch(text):
        return True
    is_other = WELL.fullmatch(text) or _SPECIMEN.fullmatch(text) or _is_of_order(text)
    return not is_other and any(map(str.isalpha, text))


def _strands_of(pairs: Sequence[_Contrast], strands: ReadStrands) -> Counter[str]:
    some = pairs[:_PAIRS_COMPARED]
    return Counter(filter(None, (strands.relation(a.read, b.read) for a, b, _ in some)))


def _differ_in_direction(one: str, other: str, in_numbers_too: bool) -> Direction:
    """The direction of the first, if it has F where the other has R, or the other way round."""
    if in_numbers_too or all("co" in text for text in (one, other)):
        one, other = (re.sub(r"\d", "", text) for text in (one, other))
    for mark in _MARK.finditer(one):
        for other_mark in _MARK.finditer(other):
            before = one[: mark.start()]
            after = one[mark.end() :]
            if (before, after) != (other[: other_mark.start()], other[other_mark.end() :]):
                continue
            if (direction := _of_mark(mark[0])) != _of_mark(other_mark[0]):
                return direction
    return ""


def _of_mark(mark: str) -> Direction:
    return "forward" if mark.startswith(_FORWARD_MARKS) else "reverse"


def _directions(pairs: Mapping[tuple[str, str], object]) -> dict[str, Direction]:
    """Each primer is opposite to its mates. Where no name tells which is which, the first in the
    alphabet is taken as the forward one."""
    mates = defaultdict(list)
    told: dict[str, Direction] = {}
    for one, other in pairs:
        mates[one].append(other)
        mates[other].append(one)
        if direction := _differ_in_direction(one, other, in_numbers_too=True):
            told[one] = direction
    for text in mates:
        if direction := direction_of(text.rpartition("-")[2]) or told.get(text) or _hinted(text):
            told[text] = direction
    directions: dict[str, Direction] = {}
    for first in sorted(mates, key=lambda text: (text not in told, name_order(text))):
        reached = [(first, told.get(first, "forward"))]
        for text, direction in reached:
            if text not in directions:
                directions[text] = direction
                reached += [(mate, _OPPOSITE[direction]) for mate in mates[text]]
    return directions


def _hinted(text: str) -> Direction:
    found = re.search(
        r"[lh]co|^[lh](?=\d{4})|(?<![a-z])[fr](?=\d)|(?<=\d)[fr](?![a-z])|f(?=\d*$)", text
    )
    return _of_mark(found[0]) if found else ""


def _parsed_at(span: _Span, words: Words, direction: Direction) -> Parsed:
    primer = spelled(words[span.start : span.end])
    is_known = direction_of(primer) == direction
    return Parsed(words[: span.start], primer, direction, words[span.end :], not is_known)
