"""Which reads belong to one sample, guessed from their names as sequencing services write them.

A name is a sample, a primer or a direction, and often more: a well, a running number, a date. Which
word is which is judged from the whole plate.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from .._core.errors import SettingsError
from ..sequences._names import distinct
from ..sequences._record import Record
from ._grouping import Group, Part, kept, sample_names, samples_in
from ._guesses import Guesses
from ._labels import with_labels_marked
from ._markers import markers_of
from ._names import (
    Parsed,
    Words,
    doubtful_readings,
    is_usual_for_16s,
    key_of,
    numbered_reading,
    plain_reading,
    position_in,
    words_of,
)
from ._other_primers import named_like_mates, with_other_primers
from ._read import Direction, Read
from ._strands import ReadStrands

_MAX_RECORDS_LOOKED_AT = 1_000
_MAX_READS_COMPARED = 2_000  # five plates of 384; a larger set is paired by known primers only
_READS_OF_A_DIRECTION = 3  # of one sample, whose strands are compared
_LIKE_A_STRAIN = re.compile(r"[a-z]{1,3}\d")
_NEAREST_PRIMERS = 30  # bases; numbers that lie closer are not places in a gene


class PairedRead(NamedTuple):
    """`doubt` says why the sample may be more than one. `inferred_primer` is the word that was
    taken for the primer, if only the other reads show it to be one. `marker` ends the sample's name
    where a specimen has several."""

    sample: str
    direction: Direction
    is_by_inner_name: bool = False
    doubt: str = ""
    inferred_primer: str = ""
    marker: str = ""


class _Sample(NamedTuple):
    specimen: str
    marker: str
    reads: Group

    @property
    def name(self) -> str:
        return f"{self.specimen}_{self.marker}" if self.marker else self.specimen


def guess_samples(reads: Sequence[Read]) -> list[PairedRead]:
    """For each read. One whose name has no primer or direction is a sample by that name."""
    strands = ReadStrands([read.bases for read in reads])
    parsed = _parse_all([read.name for read in reads], strands)
    by_inner_name = set()
    # Some services name a file by its well alone, and put the rest in the sample field.
    if any(read.inner_name and not name.primer for read, name in zip(reads, parsed, strict=True)):
        for number, inner in enumerate(_parse_all([read.inner_name for read in reads], strands)):
            if inner.primer and not parsed[number].primer:
                parsed[number] = inner
                by_inner_name.add(number)
    samples = _samples(parsed, strands)
    names = distinct([sample.name for sample in samples])
    guesses = Guesses([sample.reads for sample in samples], parsed)

    paired = [PairedRead(read.name, "") for read in reads]
    for place, sample in enumerate(samples):
        doubt = guesses.reason(place) or _doubt_about_strands(sample.reads, parsed, strands)
        for number in sample.reads:
            paired[number] = PairedRead(
                names[place],
                parsed[number].direction,
                is_by_inner_name=number in by_inner_name,
                doubt=doubt,
                inferred_primer=parsed[number].primer if parsed[number].is_inferred else "",
                marker=sample.marker,
            )
    return paired


def _doubt_about_strands(group: Group, parsed: Sequence[Parsed], strands: ReadStrands) -> str:
    """Strains called T3 and T7 look like mates, but were read with one primer."""
    if not all(_LIKE_A_STRAIN.fullmatch(parsed[number].primer_key) for number in group):
        return ""  # F and R on one strand were only turned before they were saved
    forward, reverse = (
        [number for number in group if parsed[number].direction == direction][
            :_READS_OF_A_DIRECTION
        ]
        for direction in ("forward", "reverse")
    )
    relations = {strands.relation(first, second) for first in forward for second in reverse}
    if "same" in relations and "opposite" not in relations:
        return "a forward and a reverse read lie on the same strand"
    return ""


def possible_mates(singles: Sequence[Read]) -> list[Read]:
    """Those of these reads that may have a mate among the others, by their names or strands."""
    singles = singles[:_MAX_READS_COMPARED]
    strands = ReadStrands([read.bases for read in singles])
    numbers = range(len(singles))
    found = named_like_mates([words_of(read.name) for read in singles], set(numbers), strands)
    found.update(strands.facing_any_other(numbers))
    return [singles[number] for number in sorted(found)]


def samples_by_pattern(names: Iterable[str], pattern: str) -> dict[str, str]:
    """The sample of each name that fits. The pattern is either like `{sample}_*`, or a regular
    expression whose group `sample`, or else whose first group, is the sample."""
    expression = pattern
    if "{sample}" in pattern:
        parts = {"{sample}": "(?P<sample>.+?)", "*": ".*", "?": "."}
        pieces = re.split(r"(\{sample\}|\*|\?)", re.sub(r"(?i)\.(ab1|abi|fastq|fq)$", "", pattern))
        expression = "^" + "".join(parts.get(own, re.escape(own)) for own in pieces) + "$"
    try:
        compiled = re.compile(expression)
    except re.error as error:
        raise SettingsError(f"the pattern {pattern!r} cannot be read: {error.msg}") from None
    if not compiled.groups:
        raise SettingsError(
            f"the pattern {pattern!r} does not say which part is the sample; write it like "
            "{sample}_*, or as a regular expression with a group"
        )
    group = compiled.groupindex.get("sample", 1)
    matches = ((name, compiled.search(name)) for name in names)
    return {name: found[group] for name, found in matches if found and found[group]}


def paired_as(reads: Sequence[Read], sample_of: Mapping[str, str]) -> list[PairedRead]:
    """The guess, overruled for the reads that `sample_of` names."""
    pairs = zip(reads, guess_samples(reads), strict=True)
    return [
        PairedRead(sample_of[read.name], guess.direction) if read.name in sample_of else guess
        for read, guess in pairs
    ]


def mated_reads(reads: Sequence[Read]) -> list[Read]:
    """Those that look like a forward and a reverse read of one sample."""
    paired = guess_samples(reads)
    seen = {(guess.sample, guess.direction) for guess in paired}
    return [
        read
        for read, guess in zip(reads, paired, strict=True)
        if guess.direction and {(guess.sample, "forward"), (guess.sample, "reverse")} <= seen
    ]


def mated_names(names: Sequence[str]) -> list[str]:
    """As `mated_reads`, by the names alone."""
    return [read.name for read in mated_reads([Read(name, "") for name in names])]


def raw_reads(records: Sequence[Record]) -> list[str]:
    """The names of the records that are traces as they came, or that look like mates."""
    traces = [r.name for r in records if r.origin.lower().endswith((".ab1", ".abi"))]
    is_small = len(records) <= _MAX_RECORDS_LOOKED_AT
    mates = mated_names([record.name for record in records]) if is_small else []
    return list(dict.fromkeys([*traces, *mates]))


def _samples(parsed: Sequence[Parsed], strands: ReadStrands) -> list[_Sample]:
    groups = samples_in(parsed)
    markers = markers_of(groups, parsed, strands)
    samples = []
    for specimen, group in zip(sample_names(groups, parsed), groups, strict=True):
        by_marker = defaultdict(list)
        for number in group:
            by_marker[markers.get(parsed[number].primer_key, "")].append(number)
        samples += [_Sample(specimen, marker, reads) for marker, reads in by_marker.items()]
    return samples


def _parse_all(texts: Sequence[str], strands: ReadStrands) -> list[Parsed]:
    names = with_labels_marked(list(map(words_of, texts)))
    known = _by_known_primers(names)
    parsed = [known.get(number, Parsed(words)) for number, words in enumerate(names)]
    if len(names) > _MAX_READS_COMPARED:
        return parsed
    unmated = set(range(len(names)))
    for group in samples_in(parsed):
        if _has_mates(group, parsed, strands):
            unmated -= set(group)
    return with_other_primers(names, parsed, unmated, strands)


def _has_mates(group: Group, parsed: Sequence[Parsed], strands: ReadStrands) -> bool:
    """T3_Bt2a and T7_Bt2a only seem to be mates, as their strands show."""
    of_direction = {parsed[number].direction: number for number in group}
    if len(of_direction) < 2:
        return False
    forward = of_direction["forward"]
    return not parsed[forward].tail or strands.relation(forward, of_direction["reverse"]) != "same"


def _by_known_primers(names: Sequence[Words]) -> dict[int, Parsed]:
    parsed = {n: found for n, words in enumerate(names) if (found := plain_reading(words))}
    numbered = {n: found for n in parsed if (found := numbered_reading(names[n], parsed[n]))}
    # 518F and 518R are both primers, but seldom most of those in use.
    if 2 * len(_having_mates(numbered)) > len(numbered):
        parsed |= numbered
    parsed |= {number: numbered[number] for number in _numbered_in_a_row(parsed)}
    waiting = {n: doubtful_readings(words) for n, words in enumerate(names) if n not in parsed}
    for choice in range(max(map(len, waiting.values()), default=0)):
        tried = {
            number: readings[choice]
            for number, readings in waiting.items()
            if choice < len(readings) and number not in parsed
        }
        for well in (Part.FIRST_WELL, Part.LAST_WELL):
            parsed |= {n: tried[n] for n in _having_mates(tried, {Part.TAIL, well})}
    return parsed


def _numbered_in_a_row(parsed: Mapping[int, Parsed]) -> Group:
    """Such as Lab_1F, Lab_2F and Lab_3R, which are specimens, each with a direction."""
    rows = defaultdict(list)
    for number, name in parsed.items():
        if (position := position_in(name.primer)) and not is_usual_for_16s(name.primer):
            rest = key_of(kept(name, {Part.TAIL, Part.ANY_WELL, Part.ORDER_NUMBER}))
            rows[rest, position.letters].append((name.direction, position.number, number))
    found = []
    for row in rows.values():
        neighbours = pairwise(sorted(row))
        if any(a[0] == b[0] and 0 < b[1] - a[1] < _NEAREST_PRIMERS for a, b in neighbours):
            found += [number for _, _, number in row]
    return found


def _having_mates(parsed: Mapping[int, Parsed], without: Collection[Part] = ()) -> list[int]:
    directions = defaultdict(set)
    keys = {n: key_of(kept(name, without)) or key_of(name.head) for n, name in parsed.items()}
    for number, name in parsed.items():
        directions[keys[number]].add(name.direction)
    return [number for number in parsed if len(directions[keys[number]]) > 1]
