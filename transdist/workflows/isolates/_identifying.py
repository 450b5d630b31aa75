"""From queries and references to identifications: a shortlist by distance, then alignments."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..._core.context import RunContext
from ..._core.errors import Progress, TransdistError, count, some_of
from ..._core.parallel import results_with_progress
from ..._core.settings import check_whole
from ..._core.stages import Stage
from ...io.sequences._organisms import organism_of
from ...reads._sample import SOUND_VERDICTS, Sample
from ...searches._identification import CHECK_READS, MAX_TOP, Identification
from ...sequences._alphabets import (
    looks_like_protein,
    only_nucleotides,
    require_nucleotides,
)
from ...sequences._names import distinct
from ...sequences._record import Record, place_of

LONGEST_QUERY = 20_000


def identify(
    queries: Sequence[Record],
    references: Sequence[Record],
    top: int,
    context: RunContext,
    samples: Sequence[Sample] = (),
) -> list[Identification]:
    """A query that is the contig of one of `samples` gets a caution if that is not sound."""
    threads = context.thread_count
    check_whole("top", top, 1, MAX_TOP)
    _check(queries, references)

    by_name = {sample.name: sample for sample in samples}
    # A read that disagrees with the rest of its sample shows what went wrong, so it is looked up.
    mixed = [sample for sample in samples if sample.verdict == "reads disagree"]
    others = [sample.unmerged_records()[0] for sample in mixed]
    every = _identified([*queries, *others], references, int(top), threads, context.progress)
    found = every[: len(queries)]
    of_others = {own.name: other for own, other in zip(mixed, every[len(queries) :], strict=True)}
    if without := [own.query.name for own in found if not own.hits]:
        context.notify(
            f"No reference resembles {count(len(without), 'sequence')}: {some_of(without)}."
        )
    return [
        _with_caution(own, by_name.get(own.query.name), of_others.get(own.query.name))
        for own in found
    ]


def _identified(
    queries: Sequence[Record],
    references: Sequence[Record],
    top: int,
    threads: int,
    progress: Progress,
) -> list[Identification]:
    from ...distance.transformation._nearest import shortlists_of
    from ...searches._ranking import Candidate, QueryAligner, ranked
    from ...searches._verdicts import identification_of

    letters = ([record.sequence for record in own] for own in (queries, references))
    shortlists = shortlists_of(next(letters), next(letters), top, threads, progress)

    def judge(number: int) -> Identification:
        aligner, hits = QueryAligner(queries[number]), []
        for (place, start, end), strand in shortlists[number]:
            organism = organism_of(references[place])
            hits.append(aligner.hit(Candidate(references[place], organism, (start, end), strand)))
        return identification_of(queries[number], ranked(filter(None, hits)), top)

    progress(Stage.ALIGNING, 0, len(queries))
    report = partial(progress, Stage.ALIGNING)
    return results_with_progress(judge, range(len(queries)), threads, report)


def failed_samples(samples: Sequence[Sample]) -> list[Identification]:
    """So that a table of verdicts has every sample of the plate."""
    return [
        Identification(
            Record(own.name, ""), "failed", "", f"There is no sequence. {' '.join(own.notes)}", ()
        )
        for own in samples
        if not own.sequence
    ]


def best_references(found: Sequence[Identification]) -> list[Record]:
    """Each that is a hit of any query, once."""
    return list(dict.fromkeys(hit.reference for own in found for hit in own.hits))


def with_organism_in_name(reference: Record) -> Record:
    """As the leaves of a tree of isolates are usually labelled: Bacillus_vedderi_Z48306.1."""
    organism = re.sub("[()]", "", organism_of(reference)).replace(" ", "_")
    if not organism or organism in reference.name.replace(" ", "_"):
        return reference
    return replace(reference, name=f"{organism}_{reference.name}")


def with_best_references(found: Sequence[Identification]) -> list[Record]:
    """The sequences for a tree. A query without a hit would only distort it, and is left out."""
    own = [each.query for each in found if each.hits]
    records = [*own, *(with_organism_in_name(r) for r in best_references(found) if r not in own)]
    names = distinct([record.name for record in records])
    return [replace(record, name=name) for record, name in zip(records, names, strict=True)]


def _check(queries: Sequence[Record], references: Sequence[Record]) -> None:
    if not any(queries):
        raise TransdistError("there is nothing to identify; give a sequence or its reads")
    if not any(references):
        raise TransdistError("there are no references; give a file of named sequences")
    for record in (own for own in (*queries, *references) if not only_nucleotides(own.sequence)):
        if looks_like_protein(record.sequence):
            raise TransdistError(
                f"{place_of(record)}{record.name} looks like a protein; give DNA or RNA"
            )
        require_nucleotides(record)
    if len(longest := max(queries, key=len)) > LONGEST_QUERY:
        raise TransdistError(
            f"{place_of(longest)}{longest.name} has {len(longest):,} bases, and a query may have "
            f"{LONGEST_QUERY:,}; give one gene, such as the feature 16S of a GenBank record"
        )


def _with_caution(
    found: Identification, sample: Sample | None, of_other_read: Identification | None
) -> Identification:
    if sample is None or sample.verdict in SOUND_VERDICTS:
        return found
    caution = f"{CHECK_READS} {' '.join(sample.notes)}"
    if of_other_read is None:
        return replace(found, verdict=f"{caution} {found.verdict}")
    from ...searches._verdicts import closest_text

    names = (sample.names_in(contig) for contig in sample.contigs)
    both = (
        closest_text(name, own.hits)
        for name, own in zip(names, (found, of_other_read), strict=False)
    )
    return replace(found, level="reads disagree", taxon="", verdict=" ".join([caution, *both]))
