"""Which reads belong to one sample, guessed from their names as sequencing services write them.

A name is a sample, a primer or a direction, and often more: a well, a running number, a date. Which
word is which is judged from the whole plate.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .._core.errors import SettingsError
from ..sequences._names import distinct
from ..sequences._record import Record
from ._grouping import Group, group_into_samples, sample_names
from ._markers import markers_of
from ._names import ParsedName, words_of
from ._other_primers import named_like_mates
from ._pairing_doubts import PairingDoubts
from ._plate_parsing import MAX_READS_COMPARED, parse_plate
from ._read import Direction, Read
from ._strands import ReadStrands

_MAX_RECORDS_LOOKED_AT = 1_000  # for names like those of mates
_READS_OF_A_DIRECTION = 3  # of one sample, whose strands are compared
_LIKE_A_STRAIN = re.compile(r"[a-z]{1,3}\d")  # a primer that may be a strain: t3, t7, sp6
_EXPRESSION_OF_WILDCARD = {"{sample}": "(?P<sample>.+?)", "*": ".*", "?": "."}


class PairedRead(NamedTuple):
    """The sample and the direction of one read, and what they rest on.

    `doubt` says why the sample may be more than one. `inferred_primer` is the word that was taken
    for the primer, if only the other reads show it to be one. `marker` ends the sample's name where
    a specimen has several.
    """

    sample: str
    direction: Direction
    is_by_inner_name: bool = False
    doubt: str = ""
    inferred_primer: str = ""
    marker: str = ""


class _GuessedSample(NamedTuple):
    """The reads of one specimen for one marker, which is named only if there are several."""

    specimen: str
    marker: str
    reads: Group

    @property
    def name(self) -> str:
        return f"{self.specimen}_{self.marker}" if self.marker else self.specimen


def guess_samples(reads: Sequence[Read]) -> list[PairedRead]:
    """Guess each read's sample. One whose name has no primer or direction is a sample by itself."""
    strands = ReadStrands([read.bases for read in reads])
    parsed = parse_plate([read.name for read in reads], strands)
    by_inner_name = set()
    # Some services name a file by its well alone, and put the rest in the sample field.
    if any(read.inner_name and not name.primer for read, name in zip(reads, parsed, strict=True)):
        for number, inner in enumerate(parse_plate([read.inner_name for read in reads], strands)):
            if inner.primer and not parsed[number].primer:
                parsed[number] = inner
                by_inner_name.add(number)
    samples = _samples_by_marker(parsed, strands)
    names = distinct([sample.name for sample in samples])
    doubts = PairingDoubts([sample.reads for sample in samples], parsed)

    paired = [PairedRead(sample=read.name, direction="") for read in reads]
    for index, sample in enumerate(samples):
        doubt = doubts.doubt_about(index) or _doubt_about_strands(sample.reads, parsed, strands)
        for number in sample.reads:
            paired[number] = PairedRead(
                sample=names[index],
                direction=parsed[number].direction,
                is_by_inner_name=number in by_inner_name,
                doubt=doubt,
                inferred_primer=parsed[number].primer if parsed[number].is_inferred else "",
                marker=sample.marker,
            )
    return paired


def _samples_by_marker(parsed: Sequence[ParsedName], strands: ReadStrands) -> list[_GuessedSample]:
    groups = group_into_samples(parsed)
    marker_of = markers_of(groups, parsed, strands)
    samples = []
    for specimen, group in zip(sample_names(groups, parsed), groups, strict=True):
        by_marker = defaultdict(list)
        for number in group:
            by_marker[marker_of.get(parsed[number].primer_key, "")].append(number)
        samples += [_GuessedSample(specimen, marker, reads) for marker, reads in by_marker.items()]
    return samples


def _doubt_about_strands(group: Group, parsed: Sequence[ParsedName], strands: ReadStrands) -> str:
    """Return a doubt for strains like T3 and T7, which look like mates but share one primer."""
    if not all(_LIKE_A_STRAIN.fullmatch(parsed[number].primer_key) for number in group):
        return ""  # if F and R are on one strand, one was reverse-complemented before saving
    forward = [number for number in group if parsed[number].direction == "forward"]
    reverse = [number for number in group if parsed[number].direction == "reverse"]
    relations = {
        strands.relation(first, second)
        for first in forward[:_READS_OF_A_DIRECTION]
        for second in reverse[:_READS_OF_A_DIRECTION]
    }
    if "same" in relations and "opposite" not in relations:
        return "a forward and a reverse read lie on the same strand"
    return ""


def possible_mates(singles: Sequence[Read]) -> list[Read]:
    """Return the reads that may have a mate among these, by their names or their strands."""
    singles = singles[:MAX_READS_COMPARED]
    strands = ReadStrands([read.bases for read in singles])
    numbers = range(len(singles))
    mates = named_like_mates([words_of(read.name) for read in singles], set(numbers), strands)
    mates.update(strands.facing_any_other(numbers))
    return [singles[number] for number in sorted(mates)]


def samples_by_pattern(names: Iterable[str], pattern: str) -> dict[str, str]:
    """Return the sample of each name that fits.

    The pattern is either like `{sample}_*`, or a regular expression whose group `sample`, or else
    whose first group, is the sample.
    """
    expression = _compile_pattern(pattern)
    group = expression.groupindex.get("sample", 1)
    sample_of = {}
    for name in names:
        match = expression.search(name)
        if match and match[group]:
            sample_of[name] = match[group]
    return sample_of


def _compile_pattern(pattern: str) -> re.Pattern[str]:
    expression = pattern
    if "{sample}" in pattern:
        without_suffix = re.sub(r"(?i)\.(ab1|abi|fastq|fq)$", "", pattern)
        pieces = re.split(r"(\{sample\}|\*|\?)", without_suffix)
        translated = (_EXPRESSION_OF_WILDCARD.get(piece, re.escape(piece)) for piece in pieces)
        expression = "^" + "".join(translated) + "$"
    try:
        compiled = re.compile(expression)
    except re.error as error:
        raise SettingsError(f"the pattern {pattern!r} cannot be read: {error.msg}") from None
    if not compiled.groups:
        raise SettingsError(
            f"the pattern {pattern!r} does not say which part is the sample; write it like "
            "{sample}_*, or as a regular expression with a group"
        )
    return compiled


def paired_as(reads: Sequence[Read], sample_of: Mapping[str, str]) -> list[PairedRead]:
    """Return the guess for each read, overruled for the reads that `sample_of` names."""
    return [
        PairedRead(sample_of[read.name], guess.direction) if read.name in sample_of else guess
        for read, guess in zip(reads, guess_samples(reads), strict=True)
    ]


def mated_reads(reads: Sequence[Read]) -> list[Read]:
    """Return the reads that look like a forward and a reverse read of one sample."""
    guesses = guess_samples(reads)
    with_forward = {guess.sample for guess in guesses if guess.direction == "forward"}
    with_reverse = {guess.sample for guess in guesses if guess.direction == "reverse"}
    with_both = with_forward & with_reverse
    return [
        read
        for read, guess in zip(reads, guesses, strict=True)
        if guess.direction and guess.sample in with_both
    ]


def mated_names(names: Sequence[str]) -> list[str]:
    """Do as `mated_reads`, by the names alone."""
    return [read.name for read in mated_reads([Read(name, bases="") for name in names])]


def raw_reads(records: Sequence[Record]) -> list[str]:
    """Return the names of the records that are traces as they came, or that look like mates."""
    names = [record.name for record in records if record.origin.lower().endswith((".ab1", ".abi"))]
    if len(records) <= _MAX_RECORDS_LOOKED_AT:
        names += mated_names([record.name for record in records])
    return list(dict.fromkeys(names))
