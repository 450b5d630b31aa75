"""What the inverted repeats of the chloroplasts in a set mean for their gene orders."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..._core.errors import some_of
from ..._core.parallel import results_in_order
from ...sequences._alphabets import as_dna, only_nucleotides, reverse_complement
from ...sequences._chromosome import UNNAMED, Chromosome, flipped, inverted, name_of
from ...sequences._record import Record, genes_of
from .._run import Run

if TYPE_CHECKING:
    from ...rearrangements._plastids import Region, RepeatLayout

_GENOME_LENGTHS = range(30_000, 300_001)


class Chloroplasts:
    """One copy of the repeat is left out: the same one in each genome, on either strand."""

    def __init__(self, records: Sequence[Record], run: Run) -> None:
        self._notify, self._aligns = run.notify, run.settings.align_ssc
        self._plastids: dict[str, RepeatLayout] = {}
        genomes = {own.name: as_dna(own.sequence) for own in records if _may_be_plastid(own)}
        self._likely = list(genomes)
        if not genomes:
            return

        from ...rearrangements._plastids import layouts_of, plastome_of

        parts = results_in_order(plastome_of, genomes.values(), run.threads)
        found = {n: (genomes[n], own) for n, own in zip(genomes, parts, strict=True) if own}
        if found:
            self._plastids = dict(zip(found, layouts_of(list(found.values())), strict=True))

    def __contains__(self, name: str) -> bool:
        return name in self._plastids

    def masked(self, name: str, bases: str) -> str:
        if (plastid := self._plastids.get(name)) is None:
            return bases

        from ...rearrangements._plastids import bases_in, with_bases

        for region in plastid.left_out:
            bases = with_bases(region, bases, "N" * region.length)
        if self._aligns and plastid.is_flipped:
            turned = reverse_complement(bases_in(plastid.small, bases))
            bases = with_bases(plastid.small, bases, turned)
        return bases

    def without_second_copy(self, record: Record) -> Record:
        if (plastid := self._plastids.get(record.name)) is None or not record.chromosomes[0].spans:
            return record
        (own,) = record.chromosomes
        kept = [
            place
            for place, span in enumerate(own.spans)
            if not any(region.holds_middle_of(span) for region in plastid.left_out)
        ]
        genes, spans = tuple(own.genes[n] for n in kept), tuple(own.spans[n] for n in kept)
        own = replace(own, genes=genes, spans=spans, shape="circular")
        is_turned = self._aligns and plastid.is_flipped
        return replace(record, chromosomes=(_turned_in(own, plastid.small) if is_turned else own,))

    def report(self, ordered: Sequence[Record]) -> None:
        if not self._plastids:
            if self._aligns:
                self._notify(
                    "No sequence has a chloroplast's inverted repeat, so no flip is ignored."
                )
            return
        if without := [name for name in self._likely if name not in self._plastids]:
            self._notify(
                f"Found no inverted repeat in {some_of(without)}. If a genome has lost another "
                "copy than is left out of the others, that counts as two inversions."
            )
        repeats = [f"{name} ({own.repeat_length:,} bases)" for name, own in self._plastids.items()]
        self._notify(
            "Left out one copy of the inverted repeat, and took the genome as circular, in "
            f"{some_of(repeats)}."
        )
        first, *others = (record for record in ordered if record.name in self._plastids)
        if not (flips := [own for own in others if self._plastids[own.name].is_flipped]):
            return
        names = some_of([own.name for own in flips])
        if self._aligns:
            self._notify(f"Turned the small single-copy region of {names} to match {first.name}.")
            return
        only = [
            own.name
            for own in flips
            if _is_same_circle(
                first, _turned_in(own.chromosomes[0], self._plastids[own.name].small)
            )
        ]
        self._notify(
            f"The small single-copy region is flipped in {names}, compared with {first.name}. "
            + (f"For {some_of(only)}, that is the only difference. " if only else "")
            + "It counts as an inversion, but is no evolutionary event, since a plant has it both "
            "ways round. The flip can be ignored (--align-ssc)."
        )


def _may_be_plastid(record: Record) -> bool:
    if len(record) not in _GENOME_LENGTHS or record.chromosomes[1:]:
        return False
    return only_nucleotides(record.sequence) and "COX1" not in map(name_of, genes_of(record))


def _turned_in(chromosome: Chromosome, region: "Region") -> Chromosome:
    spans, genes = chromosome.spans, list(chromosome.genes)
    inside = [n for n, span in enumerate(spans) if region.holds_middle_of(span)]
    inside.sort(key=lambda n: (sum(spans[n]) // 2 - region.start) % region.around)
    moved = list(spans)
    for place, other in zip(inside, reversed(inside), strict=True):
        genes[place], moved[place] = flipped(chromosome.genes[other]), spans[other]
    return replace(chromosome, genes=tuple(genes), spans=tuple(moved))


def _is_same_circle(record: Record, chromosome: Chromosome) -> bool:
    both = [genes_of(record), list(chromosome.genes)]
    shared = set.intersection(*(set(map(name_of, own)) for own in both)) - {UNNAMED}
    first, second = ([gene for gene in own if name_of(gene) in shared] for own in both)
    twice = f" {' '.join(first * 2)} "
    ways = (second, inverted(second))
    return len(first) == len(second) and any(f" {' '.join(own)} " in twice for own in ways)
