"""Alignments and searches as every front end runs them. numba is imported after the checks."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from .._errors import Notify, Progress, TransdistError, some_of
from ..alignments._alignment import Alignment, FamilySignificance, Occurrence, Significance
from ..alignments._settings import (
    AlignSettings,
    ScoreSettings,
    SearchSettings,
    check_choice,
    check_shuffles,
    check_whole,
)
from ..sequences._letters import as_dna, holds_protein, on_other_strand, require_residues, tidy
from ..sequences._record import Record, require_letters

if TYPE_CHECKING:
    from ..alignments._matches import Matches


class Aligner(NamedTuple):
    """`progress` may raise to stop the work."""

    threads: int
    notify: Notify
    progress: Progress

    def align(
        self, first: Record, second: Record, settings: AlignSettings, strand: str = "+"
    ) -> list[Alignment]:
        check_choice("strand", strand, ("+", "-"))
        require_letters(first, second)

        from ..alignments._pairwise import align_pair

        return align_pair(first, second, settings, strand, self.notify, self.progress)

    def scores(
        self, first: Record, others: Sequence[Record], settings: AlignSettings
    ) -> list[float]:
        require_letters(first, *others)

        from ..alignments._many import many_scores
        from ..alignments._scoring import scoring_for

        scoring = scoring_for([first, *others], settings.scoring, self.notify)
        codes, *seconds = (scoring.encode(record.sequence) for record in (first, *others))
        return many_scores(codes, seconds, scoring, settings.mode, self.threads, self.progress)

    def significance(
        self,
        first: Record,
        second: Record,
        settings: ScoreSettings,
        shuffles: int,
        seed: int,
        strand: str = "+",
    ) -> Significance:
        second = on_other_strand(second) if strand == "-" else second
        return self._tested(first, [second], settings, shuffles, seed)[0]

    def family(
        self,
        query: Record,
        members: Sequence[Record],
        settings: ScoreSettings,
        shuffles: int,
        seed: int,
    ) -> FamilySignificance:
        """Any that are on the other strand are turned first."""
        check_shuffles(shuffles, seed)
        if not members:
            raise TransdistError("the family is empty; give at least one more sequence")
        records = [query, *members]
        if turned := _turned(records):
            names = some_of([records[index].name for index in turned])
            self.notify(f"Turned to the strand of the others: {names}.")
        for index in turned:
            records[index] = on_other_strand(records[index])
        found = self._tested(records[0], records[1:], settings, shuffles, seed)
        return FamilySignificance({m.name: each for m, each in zip(members, found, strict=True)})

    def _tested(
        self,
        query: Record,
        others: Sequence[Record],
        settings: ScoreSettings,
        shuffles: int,
        seed: int,
    ) -> list[Significance]:
        check_shuffles(shuffles, seed)
        require_letters(query, *others)

        from ..alignments._significance import significances

        return significances(query, others, settings, shuffles, seed, *self)

    def search(
        self, query: Record, subjects: Sequence[Record], settings: SearchSettings
    ) -> list[Alignment]:
        require_letters(query)
        if not any(subjects):
            raise TransdistError("there is nothing to search in; give at least one more sequence")

        from ..alignments._search import search

        return search(query, subjects, settings, self.notify, self.progress)

    def find_primer(
        self, primer: str, records: Sequence[Record], errors: int, every: bool
    ) -> list[Occurrence]:
        check_whole("errors", errors, 0)

        from ..alignments._primers import find_primer

        return find_primer(tidy(primer)[0], records, int(errors), every, self.notify, self.progress)


def opposite_strands(first: Record, second: Record) -> bool:
    return bool(_turned([first, second]))


def _turned(records: Sequence[Record]) -> list[int]:
    from ..sequences._strands import find_turned

    for record in records:
        require_residues(record)
    return [] if holds_protein(records) else find_turned([as_dna(str(r)) for r in records])


def matches_of(first: Record, second: Record, alignments: Sequence[Alignment]) -> "Matches":
    """The dots under these alignments, on the strands that they use."""
    from ..alignments._matches import find_matches

    return find_matches(first, second, {alignment.strand for alignment in alignments} or {"+"})
