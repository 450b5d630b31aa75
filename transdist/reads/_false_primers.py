"""Words that look like primers, but are wells or specimens, as the rest of the plate shows.

01F is a well beside 01E, T7 is a tree beside T5 and T6, and F is a specimen beside D and E.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ._names import (
    ORDER_NUMBER,
    TWO_DIGIT_WELL,
    ZERO_PADDED_WELL,
    Words,
    direction_of,
    is_usual_for_16s,
    key_of,
)

_NUMBER_FIRST = re.compile(r"(0?[1-9]|1\d|2[0-4])[a-p]|\d+r")  # a well like 01F, or a primer
_OTHERS_IN_SERIES = 2  # one alone may be a primer that is not known here


class _PlacedWord(NamedTuple):
    """A word in lower case, the number of its name, and its place in that name."""

    text: str
    name: int
    place: int


def with_wells_and_specimens_marked(names: Sequence[Words]) -> list[Words]:
    """Return the names with `is_well_or_specimen` set on the words that are wells or specimens."""
    marked = {(word.name, word.place) for word in (*_wells(names), *_members_of_series(names))}
    return [
        tuple(
            word._replace(is_well_or_specimen=(number, place) in marked)
            for place, word in enumerate(words)
        )
        for number, words in enumerate(names)
    ]


def _wells(names: Sequence[Words]) -> Iterator[_PlacedWord]:
    """Yield the wells of row F, such as 01F, which look like forward primers.

    The words at one place of the names are judged together, counted from either end, since a sample
    may have more words than another.
    """
    words_by_place = defaultdict(list)
    for number, words in enumerate(names):
        if len(words) < 2:
            continue
        for place, text in enumerate(key_of(words)):
            if _NUMBER_FIRST.fullmatch(text):
                word = _PlacedWord(text, number, place)
                words_by_place[place].append(word)
                words_by_place[place - len(words)].append(word)

    for candidates in words_by_place.values():
        texts = {word.text for word in candidates}
        in_row_f = {text for text in texts if text[-1] == "f"}
        reverse_primers = {text for text in texts if text[-1] == "r"}  # no plate has a row R
        in_other_rows = texts - in_row_f - reverse_primers
        are_surely_wells = len(in_row_f) > 1 or any(map(ZERO_PADDED_WELL.fullmatch, in_row_f))
        if len(in_other_rows) > len(reverse_primers) or (are_surely_wells and not reverse_primers):
            for word in candidates:
                if word.text in in_row_f and not _is_lone_primer(word.text, texts):
                    yield word


def _is_lone_primer(text: str, texts: set[str]) -> bool:
    """Say whether this is a primer for 16S, such as 8F, that no neighbour shows to be a well."""
    if not is_usual_for_16s(text):
        return False
    for other in texts - {text}:
        is_in_same_column = other[:-1] == text[:-1]
        if is_in_same_column or other[-1] == "f":
            return False
    return True


def _members_of_series(names: Sequence[Words]) -> Iterator[_PlacedWord]:
    """Yield the words that names, alike in all else, vary by a number or by their last letter."""
    series = defaultdict(list)
    for number, words in enumerate(names):
        texts = key_of(words)
        context = ["" if _is_well_or_number(text) else text for text in texts]
        for place, text in enumerate(texts):
            stem = re.sub(r"\d+$", "#", text) if text[-1].isdecimal() else text[:-1]
            key = tuple(context[:place]), stem, tuple(context[place + 1 :])
            series[key].append(_PlacedWord(text, number, place))
    for members in series.values():
        not_primers = {word.text for word in members if not _may_be_primer(word.text)}
        if len(not_primers) >= _OTHERS_IN_SERIES:
            yield from members


def _is_well_or_number(text: str) -> bool:
    return bool(text.isdecimal() or TWO_DIGIT_WELL.fullmatch(text) or ORDER_NUMBER.fullmatch(text))


def _may_be_primer(text: str) -> bool:
    return bool(direction_of(text) or re.fullmatch(r".*[fr]|[fr]\d+|p[ah]", text))
