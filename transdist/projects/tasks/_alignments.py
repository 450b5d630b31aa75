"""Aligning two of a project's sequences, and searching all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from ..._core.context import RunContext
from ..._core.errors import TransdistError, count
from ...alignments._alignment import Alignment, Significance
from ...alignments._settings import DEFAULT_SHUFFLES, AlignSettings, ScoreSettings
from ...io._tables import Table
from ...io.reports._searches import family_summary, family_table, hit_table, occurrence_table
from ...searches._settings import SearchSettings
from ...sequences._alphabets import holds_protein
from ...sequences._record import Record
from ...workflows._settings import DEFAULT_SEED
from ...workflows.alignments._pairwise import Aligner, matches_of, opposite_strands

if TYPE_CHECKING:
    from ...searches._matches import Matches


@dataclass(frozen=True)
class AlignmentRequest:
    """`rows` are an alignment from which to estimate the scores, if those are wanted."""

    first: Record
    second: Record
    settings: AlignSettings | SearchSettings
    rows: tuple[Record, ...] = ()


@dataclass(frozen=True, eq=False)
class PairAlignments:
    """There is at least one alignment. The Z-score is to be computed with `scoring`."""

    request: AlignmentRequest
    alignments: list[Alignment]
    matches: "Matches"
    scoring: ScoreSettings
    is_protein: bool


class Findings(NamedTuple):
    summary: str
    table: Table


def align(context: RunContext, request: AlignmentRequest) -> PairAlignments:
    """The second sequence is reverse-complemented if it is on the other strand."""
    first, second, settings = request.first, request.second, request.settings
    if request.rows:
        from ...alignments._matrices import log_odds

        estimated = log_odds(request.rows, "the input")
        settings = replace(settings, scoring=replace(settings.scoring, scores=estimated))
    aligner = Aligner(replace(context, threads=1))
    if isinstance(settings, AlignSettings):
        found = aligner.align(
            first, second, settings, "-" if opposite_strands(first, second) else "+"
        )
    elif not (found := aligner.search(first, [second], settings)):
        raise TransdistError(
            "no shared word grows into an alignment above chance; try shorter words, or Local"
        )
    scoring = ScoreSettings() if settings.scoring.is_edit else settings.scoring
    return PairAlignments(
        request, found, matches_of(first, second, found), scoring, holds_protein([first, second])
    )


def significance_of(
    context: RunContext, aligned: PairAlignments, shuffles: int, seed: int
) -> Significance:
    pair, strand = (aligned.request.first, aligned.request.second), aligned.alignments[0].strand
    return Aligner(context).significance(*pair, aligned.scoring, shuffles, seed, strand)


def find_primer(
    context: RunContext, records: Sequence[Record], primer: str, errors: int, every: bool
) -> Findings:
    found = Aligner(replace(context, threads=1)).find_primer(primer, records, errors, every)
    return Findings(
        _tally(len(found), "site", {each.name for each in found}, records), occurrence_table(found)
    )


def search(context: RunContext, records: Sequence[Record], query: Record) -> Findings:
    hits = Aligner(context).search(query, records, SearchSettings())
    return Findings(
        _tally(len(hits), "hit", {hit.second for hit in hits}, records), hit_table(hits)
    )


def against_family(context: RunContext, records: Sequence[Record], query: Record) -> Findings:
    aligner = Aligner(context)
    family = aligner.family(query, records, ScoreSettings(), DEFAULT_SHUFFLES, DEFAULT_SEED)
    return Findings(family_summary(query.name, family), family_table(family))


def _tally(number: int, noun: str, names: set[str], records: Sequence[Record]) -> str:
    return f"{count(number, noun)}, in {len(names):,} of {count(len(records), 'sequence')}."
