"""A sample: its reads, what they were merged into, and the verdict on that."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Literal

from .._core.errors import count
from ..sequences._alphabets import known_bases, reverse_complement
from ..sequences._record import Record
from ._contig import AGREED, CONFLICT, DOUBLE_PEAK, SETTLED, Contig
from ._read import GOOD_QUALITY, Read, Span

Verdict = Literal["merged", "single read", "doubtful", "no overlap", "reads disagree", "failed"]
SOUND_VERDICTS = "merged", "single read"

# Above these limits, a consensus is doubtful.
_MAX_AMBIGUOUS = 0.01  # as a share of its bases
_FEW_AMBIGUOUS = 2  # bases, which are allowed however short it is
_MAX_LOW_QUALITY = 0.05  # as a share of its bases
_FEW_DIFFERENCES = 3  # columns in which good calls differ
_SHARE_OF_SECOND_BASE = 0.2  # among many reads, some good call is wrong in most columns


@dataclass(frozen=True)
class Sample:
    """The reads of one template, and the contigs that they were merged into.

    For each read, `kept` has the part that is left after trimming, and `primers` how many of its
    two ends were cut at a primer.

    The first of `contigs` is the sample's sequence. Any others are reads that could not be joined
    to it. A read that is in none has failed.
    """

    name: str
    reads: tuple[Read, ...]
    kept: tuple[Span, ...]
    primers: tuple[int, ...]
    contigs: tuple[Contig, ...]

    @cached_property
    def sequence(self) -> str:
        return self.contigs[0].consensus(self.reads) if self.contigs else ""

    @cached_property
    def edits(self) -> dict[int, str]:
        """The letters that the user has put in place of a call, by their columns."""
        return self.contigs[0].edits(self.reads) if self.contigs else {}

    @cached_property
    def marks(self) -> Counter[str]:
        """How often each mark occurs, apart from the columns that the user has edited."""
        marks = self.contigs[0].marks if self.contigs else ""
        return Counter(marks) - Counter(marks[column] for column in self.edits)

    @cached_property
    def positions(self) -> list[int]:
        """For each column, how many bases the consensus has up to and with it."""
        calls = self.contigs[0].calls if self.contigs else ""
        letters = (self.edits.get(column, call.strip("-")) for column, call in enumerate(calls))
        return list(accumulate(map(len, letters)))

    @property
    def reads_used(self) -> int:
        return len(self.contigs[0].rows) if self.contigs else 0

    @property
    def overlap(self) -> int:
        return self.contigs[0].overlap if self.contigs else 0

    @property
    def ambiguous(self) -> int:
        return len(self.sequence) - known_bases(self.sequence)

    @cached_property
    def low_quality(self) -> int:
        """The number of unambiguous, unedited calls whose quality is under 20."""
        if not self.contigs:
            return 0
        columns = enumerate(zip(self.contigs[0].calls, self.contigs[0].qualities, strict=True))
        return sum(
            quality < GOOD_QUALITY and call in "ACGT" and column not in self.edits
            for column, (call, quality) in columns
        )

    @property
    def failed(self) -> list[int]:
        """The numbers of the reads that are in no contig."""
        placed = {row.read for contig in self.contigs for row in contig.rows}
        return [number for number in range(len(self.reads)) if number not in placed]

    @property
    def verdict(self) -> Verdict:
        if not self.sequence:
            return "failed"
        if others := self.contigs[1:]:
            return "reads disagree" if any(other.disagreement for other in others) else "no overlap"
        if self._doubts():
            return "doubtful"
        return "merged" if self.reads_used > 1 else "single read"

    @property
    def notes(self) -> list[str]:
        """Sentences on whatever calls for a look."""
        failures = [self._note_on_failure(number) for number in self.failed]
        unjoined = [self._note_on_unjoined(contig) for contig in self.contigs[1:]]
        return [*failures, *unjoined, *self._doubts()]

    def names_in(self, contig: Contig) -> str:
        return " + ".join(self.reads[row.read].name for row in contig.rows)

    def record(self) -> Record:
        """Return the consensus as a record. The sample must not have failed."""
        return self._record(self.name, self.contigs[0], self.verdict)

    def unmerged_records(self) -> list[Record]:
        """Return a record for each contig that could not be joined, named after its first read."""
        remark = f"not joined to {self.name}"
        return [
            self._record(self.reads[contig.rows[0].read].name, contig, remark)
            for contig in self.contigs[1:]
        ]

    def columns_to_check(self) -> list[int]:
        """Return the columns where reads differ or the call is ambiguous, edited or not."""
        if not self.contigs:
            return []
        columns = enumerate(zip(self.contigs[0].marks, self.contigs[0].calls, strict=True))
        return [column for column, (mark, call) in columns if mark != AGREED or call == "N"]

    def with_edit(self, column: int, letters: str | None) -> "Sample":
        """Return the sample with these letters in a column. None restores the call.

        Every read in the column notes the edit, so that it outlasts trimming one of them.
        """
        reads = list(self.reads)
        for row in self.contigs[0].rows:
            edited_place = row.places().get(column)
            if edited_place is None:
                continue
            edits = dict(reads[row.read].edits)
            if letters is None:
                edits.pop(edited_place, None)
            else:
                edits[edited_place] = reverse_complement(letters) if row.is_reversed else letters
            reads[row.read] = replace(reads[row.read], edits=tuple(sorted(edits.items())))
        return replace(self, reads=tuple(reads))

    def on_other_strand(self) -> "Sample":
        return replace(self, contigs=tuple(contig.on_other_strand() for contig in self.contigs))

    def _record(self, name: str, contig: Contig, remark: str) -> Record:
        description = f"[{remark}: {self.names_in(contig)}]"
        return Record(name, contig.consensus(self.reads), description)

    def _note_on_failure(self, number: int) -> str:
        read = self.reads[number]
        start, end = self.kept[number]
        if read.problem:
            return f"{read.problem}."
        return f"{read.name} failed: trimming leaves {end - start:,} of {count(len(read), 'base')}."

    def _note_on_unjoined(self, contig: Contig) -> str:
        unjoined = self.names_in(contig)
        used = self.names_in(self.contigs[0])
        if contig.disagreement:
            differences, compared = contig.disagreement
            cause = (
                f"{unjoined} differs from {used} at {differences:,} of "
                f"{count(compared, 'shared base')}, as if they were of different samples"
            )
            if not all(self.reads[row.read].qualities for row in contig.rows):
                cause += " or had long poor ends"
        elif self._ends_in_same_repeat(contig):
            cause = (
                f"{unjoined} shares only a repeat with {used}, which does not show how far apart "
                "they lie"
            )
        else:
            cause = f"{unjoined} does not overlap {used} after trimming"
        return f"{cause}, so the sequence is from {used} alone."

    def _doubts(self) -> list[str]:
        """Return a sentence for each reason to doubt the consensus."""
        length = len(self.sequence)
        if not length:
            return []
        doubts = []
        if self.ambiguous > max(_FEW_AMBIGUOUS, _MAX_AMBIGUOUS * length):
            doubts.append(
                f"{self.ambiguous:,} of the {length:,} bases are ambiguous, as with a mixed "
                "template or poor reads."
            )
        if self.low_quality > _MAX_LOW_QUALITY * length:
            doubts.append(
                f"{self.low_quality:,} of the {length:,} bases have a quality under "
                f"{GOOD_QUALITY}, so some are likely to be wrong."
            )
        differing = self._good_calls_that_differ
        if differing > _FEW_DIFFERENCES:
            doubts.append(
                f"The reads differ at {differing:,} bases at which both calls are good, as if "
                "they were of two close relatives."
            )
        if self.contigs[0].disagreement:
            differences, compared = self.contigs[0].disagreement
            doubts.append(
                f"The reads agree only without their ends, which differ at {differences:,} of "
                f"{count(compared, 'base')}. Those were cut as poor, but with no qualities to show "
                "it, the reads may be of two organisms."
            )
        distinctive = self._weakest_join
        if distinctive is not None:
            doubts.append(
                "Two reads are joined by a repeat or other sequence of low complexity, with only "
                f"{count(distinctive, 'base')} to fix their places, so the length may be wrong."
            )
        return doubts

    def _ends_in_same_repeat(self, other: Contig) -> bool:
        from ._repeats import end_in_same_repeat

        return end_in_same_repeat(self.contigs[0].calls, other.calls)

    @cached_property
    def _weakest_join(self) -> int | None:
        from ._repeats import weakest_join

        return weakest_join(self.contigs[0])

    @cached_property
    def _good_calls_that_differ(self) -> int:
        """The number of unedited columns in which good calls differ, or 0 if too few may."""
        contig = self.contigs[0]
        good_calls: dict[int, list[str]] = {
            column: []
            for column, mark in enumerate(contig.marks)
            if mark in (SETTLED, CONFLICT) and column not in self.edits
        }
        if len(good_calls) <= _FEW_DIFFERENCES:
            return 0
        for row in contig.rows:
            qualities = self.reads[row.read].qualities
            places = row.places()
            for column in good_calls.keys() & places.keys():
                letter = row.letters[column - row.column]
                is_good = not qualities or qualities[places[column]] >= GOOD_QUALITY
                if is_good and letter in "ACGT":
                    good_calls[column].append(letter)
        return sum(map(_has_second_base, good_calls.values()))

    @property
    def settled(self) -> int:
        return self.marks[SETTLED]

    @property
    def conflicts(self) -> int:
        return self.marks[CONFLICT]

    @property
    def double_peaks(self) -> int:
        return self.marks[DOUBLE_PEAK]


def _has_second_base(calls: list[str]) -> bool:
    """Say whether the second commonest call of a column is too common to be a stray error."""
    counts = sorted(Counter(calls).values())
    return len(counts) > 1 and counts[-2] >= _SHARE_OF_SECOND_BASE * len(calls)
