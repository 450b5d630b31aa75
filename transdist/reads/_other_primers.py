"""Primers that are not known by name, found from what varies between the names on a plate.

Two words are primers if names that are otherwise alike have one or the other, and if their reads
lie on opposite strands, or the words differ as FishF1 and FishR1 do.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ._names import TWO_DIGIT_WELL, WELL, ParsedName, Words, direction_of, key_of, spelled
from ._primer_words import (
    direction_by_contrast,
    directions_of_primers,
    is_like_primer,
    is_order_or_rerun,
    known_direction,
)
from ._read import Direction
from ._strands import ReadStrands, Relation

_MOST_WORDS = 16  # in a read's name; a longer one is a description
_MOST_PRIMERS = 24  # for one specimen; a word with more variants is the specimen itself
_PAIRS_COMPARED = 12  # for any two words, which is enough to tell their strands
_SHARE_AGAINST = 0.2  # of the pairs may be on one strand, as when a tube was mixed up
_EPITHET = re.compile(r"[a-z]{5,}")  # as in Bacillus_cereus
_WITH_DIRECTION = re.compile(r"(?:fwd|for|rev|[fr])(?:\d|$)|[lh]co")


class _PrimerCandidate(NamedTuple):
    """A slice of the words of a read's name that may be its primer."""

    read: int
    start: int
    end: int

    def text(self, names: Sequence[Words]) -> str:
        return "-".join(key_of(names[self.read][self.start : self.end]))


class _Contrast(NamedTuple):
    """Two reads whose names differ only in these words, and in what a service adds.

    `is_alone` if no third read differs from them so.
    """

    first: _PrimerCandidate
    second: _PrimerCandidate
    is_alone: bool


_Spellings = tuple[str, str]  # of two candidates, in sorted order
_Contrasts = dict[_Spellings, list[_Contrast]]


def with_other_primers(
    names: Sequence[Words],
    parsed: Sequence[ParsedName],
    unmated: Collection[int],
    strands: ReadStrands,
) -> list[ParsedName]:
    """Parse again the names of the reads that have no mate, by the primers that the plate shows."""
    parsed = list(parsed)
    waiting = set(unmated)
    # One word first, and then also two, as in EF1-728F.
    for most_words in (1, 2):
        candidates = _candidates_on_plate(names, parsed, most_words, strands)
        of_primers = _contrasts_of_primers(_contrasts(names, candidates, waiting), strands)
        directions = directions_of_primers(of_primers)
        contrasted = set[_PrimerCandidate]()
        for contrasts in of_primers.values():
            contrasted.update(_candidates_in(contrasts))
        for number in sorted(waiting):
            for candidate in _candidates_in_name(number, names[number], most_words):
                text = candidate.text(names)
                if text in directions and (candidate in contrasted or is_like_primer(text)):
                    parsed[number] = _split_at(candidate, names[number], directions[text])
                    waiting.remove(number)
                    break
    return parsed


def named_like_mates(
    names: Sequence[Words], singles: Collection[int], strands: ReadStrands
) -> set[int]:
    """Return the single reads whose names differ as those of mates do, unless on one strand."""
    unparsed = [ParsedName(words) for words in names]
    candidates = _candidates_on_plate(names, unparsed, most_words=1, strands=strands)
    reads = set()
    for spellings, contrasts in _contrasts(names, candidates, singles).items():
        is_paired = len(contrasts) > 1 or (contrasts[0].is_alone and contrasts[0].first.start > 0)
        is_like_mates = is_paired and all(map(is_like_primer, spellings))
        if is_like_mates and not _tally_strands(contrasts, strands)["same"]:
            reads |= {candidate.read for candidate in _candidates_in(contrasts)}
    return reads.intersection(singles)


def _candidates_in(contrasts: Sequence[_Contrast]) -> Iterator[_PrimerCandidate]:
    for contrast in contrasts:
        yield contrast.first
        yield contrast.second


def _candidates_on_plate(
    names: Sequence[Words], parsed: Sequence[ParsedName], most_words: int, strands: ReadStrands
) -> list[_PrimerCandidate]:
    candidates = []
    for number, words in enumerate(names):
        for candidate in _candidates_in_name(number, words, most_words):
            if not _may_hold_primer(candidate, parsed[number]):
                continue
            # Without bases, only a word that may hold a direction can turn out to be a primer.
            if strands.are_known or _WITH_DIRECTION.search(candidate.text(names)):
                candidates.append(candidate)
    return candidates


def _candidates_in_name(read: int, words: Words, most_words: int) -> Iterator[_PrimerCandidate]:
    """Yield them from the last word back. Two words are one primer only if a hyphen joins them."""
    if not 1 < len(words) <= _MOST_WORDS:
        return
    for end in range(len(words), 0, -1):
        if most_words > 1 and end > 2 and words[end - 1].separator == "-":
            yield _PrimerCandidate(read, end - 2, end)
        yield _PrimerCandidate(read, end - 1, end)


def _may_hold_primer(candidate: _PrimerCandidate, name: ParsedName) -> bool:
    if not name.primer or name.is_inferred:
        return True
    # Where a name has a known primer, what varies elsewhere in it is the specimen.
    return candidate.start <= len(name.head) < candidate.end


def _contrasts(
    names: Sequence[Words], candidates: Sequence[_PrimerCandidate], waiting: Collection[int]
) -> _Contrasts:
    """Return, for each two spellings, the pairs of reads that differ in them. One is waiting."""
    if not waiting or not candidates:
        return {}
    contrasts: _Contrasts = defaultdict(list)
    compared: set[tuple[_PrimerCandidate, _PrimerCandidate]] = set()
    for alike in _candidates_in_same_context(names, candidates):
        by_text = {candidate.text(names): candidate for candidate in alike}
        if len(by_text) > _MOST_PRIMERS:
            continue
        for (one, first), (other, second) in combinations(sorted(by_text.items()), 2):
            is_new = (first, second) not in compared and first.read != second.read
            if is_new and (first.read in waiting or second.read in waiting):
                compared.add((first, second))
                contrasts[one, other].append(_Contrast(first, second, is_alone=len(by_text) == 2))
    return contrasts


def _candidates_in_same_context(
    names: Sequence[Words], candidates: Sequence[_PrimerCandidate]
) -> Iterator[list[_PrimerCandidate]]:
    """Yield the sets of candidates whose names are alike in all else, with ever more left out."""
    for blanked_names in zip(*(_blanked_versions(key_of(words)) for words in names), strict=True):
        by_context = defaultdict(list)
        for candidate in candidates:
            texts = blanked_names[candidate.read]
            before = tuple(filter(None, texts[: candidate.start]))
            after = tuple(filter(None, texts[candidate.end :]))
            if before or after:
                by_context[before, after].append(candidate)
        yield from (alike for alike in by_context.values() if len(alike) > 1)


def _blanked_versions(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    """Yield a name's words, with more and more of those emptied that a service may have added.

    One well is tried before all, since a specimen may be called B12.
    """
    yield texts
    texts = ["" if is_order_or_rerun(text) else text for text in texts]
    wells = [place for place, text in enumerate(texts) if TWO_DIGIT_WELL.fullmatch(text)]
    for blanked in (wells[:1], wells[-1:], wells):
        yield ["" if place in blanked else text for place, text in enumerate(texts)]
    yield ["" if place in wells or text.isdecimal() else text for place, text in enumerate(texts)]
    yield ["" if WELL.fullmatch(text) or text.isdecimal() else text for text in texts]


def _contrasts_of_primers(all_contrasts: _Contrasts, strands: ReadStrands) -> _Contrasts:
    """Keep the pairs of spellings that the names and the strands show to be opposite primers."""
    tallies = {
        spellings: _tally_strands(contrasts, strands)
        for spellings, contrasts in all_contrasts.items()
        if _may_be_primers(spellings, contrasts)
    }
    # Clones lie either way round in their vector, so their numbers have no steady strand.
    unsteady = set[str]()
    on_one_strand = set[str]()
    for spellings, tally in tallies.items():
        if min(tally["same"], tally["opposite"]) > _SHARE_AGAINST * tally.total():
            unsteady.update(spellings)
        if tally["same"]:
            on_one_strand.update(spellings)

    of_primers = {}
    for spellings, tally in tallies.items():
        contrasts = all_contrasts[spellings]
        recurs = len(contrasts) > 1
        are_opposite = tally["opposite"] > tally["same"] and unsteady.isdisjoint(spellings)
        is_borne_out = recurs or contrasts[0].is_alone or on_one_strand.isdisjoint(spellings)
        is_told_by_spelling = direction_by_contrast(*spellings, ignore_digits=recurs)
        if is_told_by_spelling or (are_opposite and is_borne_out):
            of_primers[spellings] = contrasts

    # A well stands in for a primer only if other samples have their two wells too.
    well_pairs = [spellings for spellings in of_primers if all(map(WELL.fullmatch, spellings))]
    if len(well_pairs) == 1 and len(of_primers[well_pairs[0]]) == 1:
        del of_primers[well_pairs[0]]
    return of_primers


def _may_be_primers(spellings: _Spellings, contrasts: list[_Contrast]) -> bool:
    """Say whether two words may be primers, by the names alone."""
    if all(map(known_direction, spellings)):
        return False  # both are known, and the rest of their names differs
    if len(contrasts) > 1:
        return True  # what varies in the same way for several samples may be any word
    (contrast,) = contrasts
    if any(map(WELL.fullmatch, spellings)):
        return contrast.is_alone and all(map(TWO_DIGIT_WELL.fullmatch, spellings))
    if direction_by_contrast(*spellings, ignore_digits=False):
        return True
    is_first_word = contrast.first.start == 0
    if is_first_word or all(map(_EPITHET.fullmatch, spellings)):
        return False
    return all(map(is_like_primer, spellings))


def _tally_strands(contrasts: Sequence[_Contrast], strands: ReadStrands) -> Counter[Relation]:
    """Count how many of the first pairs overlap on the same strand, and on opposite ones."""
    relations = (
        strands.relation(contrast.first.read, contrast.second.read)
        for contrast in contrasts[:_PAIRS_COMPARED]
    )
    return Counter(relation for relation in relations if relation)


def _split_at(candidate: _PrimerCandidate, words: Words, direction: Direction) -> ParsedName:
    primer = spelled(words[candidate.start : candidate.end])
    return ParsedName(
        head=words[: candidate.start],
        primer=primer,
        direction=direction,
        tail=words[candidate.end :],
        is_inferred=direction_of(primer) != direction,
    )
