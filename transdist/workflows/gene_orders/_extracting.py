"""From records to their gene orders: those that are annotated, or blocks of shared sequence."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..._core.errors import Notify, TransdistError, some_of
from ..._core.parallel import results_with_progress
from ..._core.stages import Stage
from ...io.sequences._annotation import TAKEN_FOR
from ...io.sequences._transfer_rnas import UNKNOWN
from ...rearrangements._settings import OrderSettings
from ...sequences._alphabets import as_dna, require_nucleotides
from ...sequences._chromosome import UNNAMED, Chromosome, Shape, name_of
from ...sequences._record import Record, genes_of, has_numbers_for_names, place_of
from ...sequences._topology import is_called_circular
from .._preprocess import require_two
from .._run import Run
from ._chloroplasts import Chloroplasts
from ._gene_names import with_shared_names

_ANIMAL_MITOCHONDRION = range(13_000, 22_000)  # bases


def uses_blocks(settings: OrderSettings, records: Sequence[Record]) -> bool:
    if settings.orders_from == "auto":
        return all(own.sequence for own in records) and not all(map(genes_of, records))
    return settings.orders_from == "blocks"


def with_gene_orders(run: Run, records: Sequence[Record]) -> list[Record]:
    """Each record has the chromosomes that are compared, with one spelling for each gene."""
    if not records:
        raise TransdistError("there are no genomes; give at least two")
    is_blocks = uses_blocks(run.settings, records)
    bare = [own for own in records if not genes_of(own)]
    if bare and not is_blocks:
        raise TransdistError(
            f"{place_of(bare[0])}{bare[0].name} has no annotated CDS, tRNA or rRNA; give an "
            "annotated record, or take the orders from blocks of sequence"
        )
    if is_blocks and run.settings.orders_from == "auto" and len(bare) < len(records):
        run.notify(
            f"No genes are annotated in {some_of([own.name for own in bare])}, so all orders are "
            "of blocks of shared sequence."
        )
    plastids = Chloroplasts(records, run)
    if is_blocks:
        ordered = _with_blocks(run, records, plastids)
    else:
        ordered = [
            replace(record, chromosomes=tuple(own for own in record.chromosomes if own.genes))
            for record in map(plastids.without_second_copy, records)
        ]
        if not all(map(has_numbers_for_names, ordered)):
            ordered = with_shared_names(ordered, run.notify)
            _tell_of_annotation(ordered, run.notify)
    plastids.report(ordered)
    if (shape := run.settings.shape) == "auto":
        return ordered
    asked: Shape = "circular" if shape == "circular" else "unstated"
    return [
        with_shape(own, "linear" if own.chromosomes[1:] and shape == "linear" else asked)
        for own in ordered
    ]


def with_shape(record: Record, shape: Shape) -> Record:
    return replace(
        record, chromosomes=tuple(replace(own, shape=shape) for own in record.chromosomes)
    )


def _tell_of_annotation(records: list[Record], notify: Notify) -> None:
    def by_genome(found: dict[str, list[str]]) -> str:
        return some_of([f"{name} ({some_of(own)})" for name, own in found.items() if own])

    notes = {r.name: [note for own in r.chromosomes for note in own.notes] for r in records}
    kinds = {name: [n for n in found if n.startswith(TAKEN_FOR)] for name, found in notes.items()}
    if told := by_genome(kinds):
        notify(f"The names of the rRNAs depend on the kind of genome, which is not stated: {told}.")
    of_trnas = {name: [n for n in found if n not in kinds[name]] for name, found in notes.items()}
    if told := by_genome(of_trnas):
        notify(f"Some tRNAs have no anticodon annotated, and were identified thus: {told}.")
    unknown = {r.name: [name_of(g) for g in genes_of(r) if g.endswith(UNKNOWN)] for r in records}
    if told := by_genome(unknown):
        notify(
            f"These tRNAs match none in another genome, since their anticodon is unknown: {told}."
        )
    unnamed = {r.name: [f"{n:,}"] for r in records if (n := genes_of(r).count(UNNAMED))}
    if told := by_genome(unnamed):
        notify(f"Genes without a name are written {UNNAMED}, and match no other: {told}.")


def _with_blocks(run: Run, records: Sequence[Record], plastids: Chloroplasts) -> list[Record]:
    require_two(records)
    for record in records:
        if not record.sequence:
            raise TransdistError(f"{record.name} has no sequence to find blocks in; give its bases")
        require_nucleotides(record)

    from ...rearrangements._blocks import chains_between, shared_blocks

    first, *others = (plastids.masked(own.name, as_dna(own.sequence)) for own in records)
    shortest = run.settings.block_length or min(max(len(first) // 300, 100), 5_000)
    chained = partial(chains_between, first, shortest=shortest)
    found = results_with_progress(
        chained, others, run.threads, partial(run.progress, Stage.MAPPING)
    )
    if unrelated := [own.name for n, own in enumerate(records[1:]) if not found[n]]:
        raise TransdistError(
            f"{records[0].name} shares no block of {shortest:,} bases with {some_of(unrelated)}; "
            "blocks need close relatives, so give annotated records instead"
        )
    blocks = shared_blocks(found, shortest)
    if not blocks[0]:
        raise TransdistError(
            f"no block of {records[0].name} is in all the other genomes; give closer relatives"
        )
    shares = {
        record.name: sum(own.end - own.start for own in its) / (len(bases) - bases.count("N"))
        for record, its, bases in zip(records, blocks, (first, *others), strict=True)
    }
    if poor := [f"{name} ({share:.0%})" for name, share in shares.items() if share < 0.5]:
        run.notify(f"The shared blocks cover under half of {some_of(poor)}.")
    if len(first) in _ANIMAL_MITOCHONDRION:
        run.notify(
            "Blocks miss the moves of tRNAs and of other short genes, which are the commonest in "
            "animal mitochondria. Annotated records show them."
        )
    if joined := [own.name for own in records if own.chromosomes[1:]]:
        run.notify(f"For blocks, the joined records count as one chromosome in {some_of(joined)}.")
    ordered = []
    for record, its in zip(records, blocks, strict=True):
        stated = record.chromosomes[0].shape if len(record.chromosomes) == 1 else "unstated"
        is_said = stated == "unstated" and not record.chromosomes[1:] and is_called_circular(record)
        shape = "circular" if is_said or record.name in plastids else stated
        genes, spans = (str(own.number) for own in its), (own[1:] for own in its)
        ordered.append(
            replace(record, chromosomes=(Chromosome(tuple(genes), shape, tuple(spans)),))
        )
    return ordered


def without_letters(ordered: Sequence[Record]) -> list[Record]:
    return [replace(record, sequence="", aligned="") for record in ordered]
