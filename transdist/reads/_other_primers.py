"""Finding primers that have no well-known name, from what varies between the names on a plate.

The names IsoA_Bt2a and IsoA_Bt2b are a minimal pair: they are alike except for one word. The two
words that differ are taken for primers if their reads lie on opposite strands, or if they are
spelled like a forward and a reverse primer, as FishF1 and FishR1 are.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ._names import TWO_DIGIT_WELL, WELL, ParsedName, Words, direction_of, joined_words, key_of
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
# The share of pairs whose strands may contradict the others, as when a tube was mixed up.
_MAX_MINORITY_SHARE = 0.2
_SPECIES_EPITHET = re.compile(r"[a-z]{5,}")  # as in Bacillus_cereus
# F, R, fwd, for or rev at the end of a word or before a digit, or Folmer's LCO and HCO.
_HAS_DIRECTION_MARK = re.compile(r"(?:fwd|for|rev|[fr])(?:\d|$)|[lh]co")


class _PrimerCandidate(NamedTuple):
    """The words `start:end` of a read's name, which may be its primer. `read` is its index."""

    read: int
    start: int
    end: int

    def text(self, names: Sequence[Words]) -> str:
        """Return its spelling in lower case, with a hyphen between two words."""
        return "-".join(key_of(names[self.read][self.start : self.end]))


class _MinimalPair(NamedTuple):
    """Two reads whose names differ only in these candidates, and in what a service adds.

    `is_only_pair` is true if the plate has no third word in the same surroundings: it has IsoA_Bt2a
    and IsoA_Bt2b, but no IsoA_Bt1a.
    """

    first: _PrimerCandidate
    second: _PrimerCandidate
    is_only_pair: bool


_Spellings = tuple[str, str]  # of two candidates, in sorted order
_PairsBySpellings = dict[_Spellings, list[_MinimalPair]]


def with_other_primers(
    names: Sequence[Words],
    parsed: Sequence[ParsedName],
    unmated: Collection[int],
    strands: ReadStrands,
) -> list[ParsedName]:
    """Return `parsed`, with the names of unmated reads split at any primer that the plate shows.

    `names` has the words of each read's name, and `parsed` the same names split at well-known
    primers. `unmated` has the indices of the reads that those primers gave no mate.
    """
    parsed = list(parsed)
    unmated_reads = set(unmated)
    # One word first, and then also two, as in EF1-728F.
    for max_primer_words in (1, 2):
        candidates = _candidates_on_plate(names, parsed, max_primer_words, strands)
        primer_pairs = _keep_opposite_primers(
            _minimal_pairs(names, candidates, unmated_reads), strands
        )
        directions = directions_of_primers(primer_pairs)
        paired_candidates = set[_PrimerCandidate]()
        for pairs in primer_pairs.values():
            paired_candidates.update(_candidates_in(pairs))
        for number in sorted(unmated_reads):
            for candidate in _candidates_in_name(number, names[number], max_primer_words):
                text = candidate.text(names)
                if text in directions and (candidate in paired_candidates or is_like_primer(text)):
                    parsed[number] = _split_at(candidate, names[number], directions[text])
                    unmated_reads.remove(number)
                    break
    return parsed


def named_like_mates(
    names: Sequence[Words], singles: Collection[int], strands: ReadStrands
) -> set[int]:
    """Return those of the reads `singles` whose names differ as the names of mates do.

    Two words do not count if any two reads that differ in them overlap on the same strand.
    """
    unparsed = [ParsedName(words) for words in names]
    candidates = _candidates_on_plate(names, unparsed, max_primer_words=1, strands=strands)
    reads = set()
    for spellings, pairs in _minimal_pairs(names, candidates, singles).items():
        recurs = len(pairs) > 1
        is_first_word = pairs[0].first.start == 0
        is_plausible = recurs or (pairs[0].is_only_pair and not is_first_word)
        is_like_mates = is_plausible and all(map(is_like_primer, spellings))
        if is_like_mates and not _tally_strands(pairs, strands)["same"]:
            reads |= {candidate.read for candidate in _candidates_in(pairs)}
    return reads.intersection(singles)


def _candidates_in(pairs: Sequence[_MinimalPair]) -> Iterator[_PrimerCandidate]:
    for pair in pairs:
        yield pair.first
        yield pair.second


def _candidates_on_plate(
    names: Sequence[Words],
    parsed: Sequence[ParsedName],
    max_primer_words: int,
    strands: ReadStrands,
) -> list[_PrimerCandidate]:
    candidates = []
    for number, words in enumerate(names):
        for candidate in _candidates_in_name(number, words, max_primer_words):
            if not _may_hold_primer(candidate, parsed[number]):
                continue
            # Without bases, only a word that may hold a direction can turn out to be a primer.
            if strands.are_known or _HAS_DIRECTION_MARK.search(candidate.text(names)):
                candidates.append(candidate)
    return candidates


def _candidates_in_name(
    read: int, words: Words, max_primer_words: int
) -> Iterator[_PrimerCandidate]:
    """Yield the candidates in one name, from its last word back.

    Two words are one candidate only if a hyphen joins them, and they do not start the name.
    """
    if not 1 < len(words) <= _MOST_WORDS:
        return
    for end in range(len(words), 0, -1):
        if max_primer_words > 1 and end > 2 and words[end - 1].separator == "-":
            yield _PrimerCandidate(read, end - 2, end)
        yield _PrimerCandidate(read, end - 1, end)


def _may_hold_primer(candidate: _PrimerCandidate, name: ParsedName) -> bool:
    if not name.primer or name.is_inferred:
        return True
    # Where a name has a known primer, what varies elsewhere in it is the specimen.
    return candidate.start <= len(name.head) < candidate.end


def _minimal_pairs(
    names: Sequence[Words], candidates: Sequence[_PrimerCandidate], unmated_reads: Collection[int]
) -> _PairsBySpellings:
    """Return the minimal pairs, by the two spellings in which they differ.

    At least one read of each pair is among `unmated_reads`.
    """
    if not unmated_reads or not candidates:
        return {}
    pairs: _PairsBySpellings = defaultdict(list)
    compared: set[tuple[_PrimerCandidate, _PrimerCandidate]] = set()
    for alike in _candidates_in_same_context(names, candidates):
        by_text = {candidate.text(names): candidate for candidate in alike}
        if len(by_text) > _MOST_PRIMERS:
            continue
        for (one, first), (other, second) in combinations(sorted(by_text.items()), 2):
            is_new = (first, second) not in compared and first.read != second.read
            if is_new and (first.read in unmated_reads or second.read in unmated_reads):
                compared.add((first, second))
                pairs[one, other].append(
                    _MinimalPair(first, second, is_only_pair=len(by_text) == 2)
                )
    return pairs


def _candidates_in_same_context(
    names: Sequence[Words], candidates: Sequence[_PrimerCandidate]
) -> Iterator[list[_PrimerCandidate]]:
    """Yield each set of candidates that have the same words before and after them.

    The names are compared whole at first, and then with ever more of a service's words left out.
    """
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
    """Yield six versions of a name's words, with "" for more and more of what a service may add.

    They are: the whole name; without order numbers and rerun marks, and also without its first
    well, its last well, or all wells; then also without numbers; and then also without wells like
    A1. One well is tried before all, since a specimen may be called B12.
    """
    yield texts
    texts = ["" if is_order_or_rerun(text) else text for text in texts]
    wells = [place for place, text in enumerate(texts) if TWO_DIGIT_WELL.fullmatch(text)]
    for blanked in (wells[:1], wells[-1:], wells):
        yield ["" if place in blanked else text for place, text in enumerate(texts)]
    yield ["" if place in wells or text.isdecimal() else text for place, text in enumerate(texts)]
    yield ["" if WELL.fullmatch(text) or text.isdecimal() else text for text in texts]


def _keep_opposite_primers(all_pairs: _PairsBySpellings, strands: ReadStrands) -> _PairsBySpellings:
    """Keep the pairs of spellings that the names and the strands show to be opposite primers."""
    tallies = {
        spellings: _tally_strands(pairs, strands)
        for spellings, pairs in all_pairs.items()
        if _may_be_primers(spellings, pairs)
    }
    # Clones lie either way round in their vector, so two clone numbers are on the same strand in
    # some pairs and on opposite strands in others. Two primers never are.
    on_either_strand = set[str]()
    on_same_strand = set[str]()
    for spellings, tally in tallies.items():
        minority = min(tally["same"], tally["opposite"])
        if minority > _MAX_MINORITY_SHARE * tally.total():
            on_either_strand.update(spellings)
        if tally["same"]:
            on_same_strand.update(spellings)

    primer_pairs = {}
    for spellings, tally in tallies.items():
        pairs = all_pairs[spellings]
        recurs = len(pairs) > 1
        are_opposite = tally["opposite"] > tally["same"] and on_either_strand.isdisjoint(spellings)
        is_confirmed = recurs or pairs[0].is_only_pair or on_same_strand.isdisjoint(spellings)
        is_told_by_spelling = direction_by_contrast(*spellings, ignore_digits=recurs)
        if is_told_by_spelling or (are_opposite and is_confirmed):
            primer_pairs[spellings] = pairs

    # Where names have no primer, two wells may be all that tells mates apart. That is believed only
    # if more than one sample on the plate is named so.
    well_pairs = [spellings for spellings in primer_pairs if all(map(WELL.fullmatch, spellings))]
    if len(well_pairs) == 1 and len(primer_pairs[well_pairs[0]]) == 1:
        del primer_pairs[well_pairs[0]]
    return primer_pairs


def _may_be_primers(spellings: _Spellings, pairs: list[_MinimalPair]) -> bool:
    """Say whether two words may be primers, by the names alone."""
    if all(map(known_direction, spellings)):
        return False  # both are known, and the rest of their names differs
    if len(pairs) > 1:
        return True  # what varies in the same way for several samples may be any word
    (pair,) = pairs
    if any(map(WELL.fullmatch, spellings)):
        return pair.is_only_pair and all(map(TWO_DIGIT_WELL.fullmatch, spellings))
    if direction_by_contrast(*spellings, ignore_digits=False):
        return True
    is_first_word = pair.first.start == 0
    if is_first_word or all(map(_SPECIES_EPITHET.fullmatch, spellings)):
        return False
    return all(map(is_like_primer, spellings))


def _tally_strands(pairs: Sequence[_MinimalPair], strands: ReadStrands) -> Counter[Relation]:
    """Count the pairs that overlap on the "same" strand, and on "opposite" ones.

    Only the first `_PAIRS_COMPARED` are looked at.
    """
    relations = (
        strands.relation(pair.first.read, pair.second.read) for pair in pairs[:_PAIRS_COMPARED]
    )
    return Counter(relation for relation in relations if relation)


def _split_at(candidate: _PrimerCandidate, words: Words, direction: Direction) -> ParsedName:
    primer = joined_words(words[candidate.start : candidate.end])
    return ParsedName(
        head=words[: candidate.start],
        primer=primer,
        direction=direction,
        tail=words[candidate.end :],
        is_inferred=direction_of(primer) != direction,
    )
