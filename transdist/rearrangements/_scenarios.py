"""The inversions between two genomes, in terms of their genes' names."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._core.arrays import Int32s
from ._copies import PairedGenomes, pair_copies
from ._distances import INVERSION
from ._genomes import FRAME, GenomeSet, on_other_strand, relative_to, shared_genes, starting_with
from ._graph import sorting_distance, working_space
from ._perfect import perfect_steps
from ._results import Scenario
from ._single_steps import single_steps
from ._sorting import Step, sorting_steps

_MOST_GENES_LISTED = 8  # in a remark; a longer run is named by its ends
_MOST_GENES_FOR_REMARKS = 20_000  # the tree of intervals can take quadratic time


class _OrderReading(NamedTuple):
    """One way to write down two gene orders. The first `fixed` genes of both stand still."""

    source: Int32s
    target: Int32s
    fixed: int

    def permutation(self) -> Int32s:
        """Return the genes that may move, numbered so that sorting them gives the target."""
        return relative_to(self.source[self.fixed :], self.target[self.fixed :])


class _SortedReading(NamedTuple):
    """A reading, and the inversions that lead from its source to its target."""

    reading: _OrderReading
    steps: list[Step]


_Sort = Callable[[_OrderReading], _SortedReading]


def scenario_of(
    genomes: GenomeSet,
    is_perfect: bool,
    matches_all: bool,
    unit: str,
    on_step: Callable[[int, int], None],
) -> Scenario:
    """Return a scenario from the first genome to the second. Both are circular, or both linear.

    `on_step` is given the number of steps so far, and the distance.
    """
    first, second = genomes.genomes
    family_count = len(genomes.names)
    pair = pair_copies(first, second, family_count, matches_all=matches_all, measure=INVERSION)
    names = _names_with_copies(genomes.names, pair.originals)

    def sort(reading: _OrderReading) -> _SortedReading:
        order = reading.permutation()
        distance = _distance(order)
        steps: list[Step] = []
        for start, end in perfect_steps(order) if is_perfect else sorting_steps(order):
            steps.append((start + reading.fixed, end + reading.fixed))
            on_step(min(len(steps), distance), distance)
        return _SortedReading(reading, steps)

    readings = _readings_of(pair)
    if pair.first.is_circle:
        as_given, steady = readings
        best = _sort_circle(as_given, steady, sort)
        reading_for_remarks = steady
    else:
        best = min(map(sort, readings), key=lambda result: len(result.steps))
        reading_for_remarks = best.reading

    # The frame is no real gene, and is left out of what the user sees.
    hidden = 1 if best.reading.source[0] == FRAME else 0
    source = best.reading.source[hidden:].tolist()
    target = best.reading.target[hidden:].tolist()
    shown_as = _numbers_to_show(source, names)
    return Scenario(
        source_name=first.name,
        target_name=second.name,
        source=tuple(shown_as[gene] for gene in source),
        target=tuple(shown_as[gene] for gene in target),
        names={abs(shown_as[gene]): names[abs(gene)] for gene in source},
        steps=tuple((start - hidden, end - hidden) for start, end in best.steps),
        distance=min(_distance(reading.permutation()) for reading in readings),
        is_perfect=is_perfect,
        remarks=tuple(_remarks(reading_for_remarks, names, unit, first.name, second.name)),
        unit=unit,
    )


def _names_with_copies(names: list[str], originals: list[int]) -> list[str]:
    """Return the names, and after them one like trnL_copy2 for each further pair of copies."""
    names = names.copy()
    for gene in originals:
        number = 2
        while f"{names[gene]}_copy{number}" in names:
            number += 1
        names.append(f"{names[gene]}_copy{number}")
    return names


def _readings_of(pair: PairedGenomes) -> list[_OrderReading]:
    """Return the two readings that are worth trying, the one nearest to the input first.

    A linear target is read from either end. A circle is read from a gene that stands still: the
    source's first, or else its steadiest, which begins the longest run that the two share.
    """
    source, target = shared_genes(pair.first, pair.second)
    if not pair.first.is_circle:
        return [
            _OrderReading(source, target, fixed=0),
            _OrderReading(source, on_other_strand(target), fixed=0),
        ]
    steady = starting_with(source, _steadiest_gene(source, target))
    return [
        _OrderReading(genes, starting_with(target, genes[0]), fixed=1) for genes in (source, steady)
    ]


def _sort_circle(as_given: _OrderReading, steady: _OrderReading, sort: _Sort) -> _SortedReading:
    """Sort a circle from its first gene, unless its steadiest gene gives shorter inversions."""
    result = sort(as_given)
    # If the first gene is itself inverted, a step would seem to invert all the others.
    has_long_step = any(2 * (end - start) > len(as_given.source) for start, end in result.steps)
    if has_long_step and steady.source[0] != as_given.source[0]:
        return min(result, sort(steady), key=_genes_inverted)
    return result


def _genes_inverted(result: _SortedReading) -> int:
    return sum(end - start for start, end in result.steps)


def _distance(order: Int32s) -> int:
    return sorting_distance(order, len(order), working_space(len(order)))


def _steadiest_gene(source: Int32s, target: Int32s) -> int:
    """Return the first gene of the longest run that two circles share. Fixed ends stay put."""
    order = relative_to(source, target)
    previous = np.roll(order, 1)
    is_out_of_turn = (order - previous) % len(order) != 1
    changes_strand = (order > 0) != (previous > 0)
    run_starts = np.flatnonzero(is_out_of_turn | changes_strand)
    if source[0] == FRAME or not len(run_starts):
        return int(source[0])
    run_lengths = np.diff(run_starts, append=run_starts[0] + len(order))
    # Of equally long runs, the one that has the origin stays.
    tie_breakers = (run_starts - 1) % len(order)
    longest = np.lexsort((tie_breakers, run_lengths))[-1]
    return int(source[run_starts[longest]])


def _numbers_to_show(source: list[int], names: list[str]) -> dict[int, int]:
    """Return the signed number that the user sees for each signed gene.

    Genes whose names are numbers keep them. Others are numbered in the order of the source.
    """
    genes = [abs(gene) for gene in source]
    if all(names[gene].isascii() and names[gene].isdigit() for gene in genes):
        shown_as = {gene: int(names[gene]) for gene in genes}
    else:
        shown_as = {gene: number for number, gene in enumerate(genes, 1)}
    return shown_as | {-gene: -number for gene, number in shown_as.items()}


def _remarks(
    reading: _OrderReading, names: list[str], unit: str, source_name: str, target_name: str
) -> Iterator[str]:
    """Yield a sentence on each difference that one step of another sort would explain."""
    order = reading.permutation()
    if len(order) > _MOST_GENES_FOR_REMARKS:
        return
    name_at = [names[abs(gene)] for gene in reading.source[reading.fixed :]]
    for step in single_steps(order):
        moved = [name_at[place] for place in step.moved]
        if step.kind == "transposition":
            passed_places = sorted(set(range(step.start, step.end)) - set(step.moved))
            passed = [name_at[place] for place in passed_places]
            yield (
                f"One transposition would move {_listed(moved, unit)} past {_listed(passed, unit)}."
            )
            continue
        if step.is_backwards:
            direction = f"{target_name} to {source_name}"
        else:
            direction = f"{source_name} to {target_name}"
        reordered = _listed(name_at[step.start : step.end], unit)
        yield (
            f"One tandem duplication with loss, from {direction}, would reorder "
            f"{reordered}, if the first copy kept {' '.join(moved)}."
        )


def _listed(genes: list[str], unit: str) -> str:
    if len(genes) <= _MOST_GENES_LISTED:
        return " ".join(genes)
    return f"the {len(genes):,} {unit}s from {genes[0]} to {genes[-1]}"
