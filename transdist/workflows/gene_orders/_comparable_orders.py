"""Gene orders made fit to be compared, with a notice of everything that is left out for that."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from ..._core.errors import Notify, TransdistError, count, some_of
from ...io.sequences._transfer_rnas import UNKNOWN
from ...sequences._chromosome import UNNAMED, Shape, flipped, name_of
from ...sequences._record import Record, genes_of, place_of
from .._preprocess import require_two
from .._run import Run
from ._extracting import with_shape

if TYPE_CHECKING:
    from ..._core.arrays import Floats
    from ...rearrangements._genomes import GenomeSet

_FEWEST_SHARED = 3  # with fewer, two circles cannot differ in their order
_PAIRS_NAMED = 5


def gene_counts(record: Record) -> Counter[str]:
    names = map(name_of, genes_of(record))
    return Counter(name for name in names if name != UNNAMED and not name.endswith(UNKNOWN))


def comparable(
    run: Run, ordered: Sequence[Record], one_shape: bool, by_all: bool, matches: bool = True
) -> "GenomeSet":
    """With `one_shape`, a linear genome among circular ones is closed. `by_all` compares only the
    genes that every genome has. Without `matches`, only the exemplar rule can be used."""
    require_two(ordered)
    if run.settings.shape == "auto":
        _review_origins(ordered, run.notify)

    from ...rearrangements._genomes import numbered

    genomes = numbered([with_known_genes(r) for r in _with_shapes(ordered, one_shape, run.notify)])
    if not genomes.has_each_gene_once:
        counts = {record.name: gene_counts(record) for record in ordered}
        _review_copies(run, ordered, counts, matches)
        _review_missing(counts, by_all, run.notify)
    return genomes


def require_one_chromosome(ordered: Sequence[Record]) -> None:
    if (several := next((own for own in ordered if own.chromosomes[1:]), None)) is not None:
        raise TransdistError(
            f"{place_of(several)}{several.name} has {len(several.chromosomes):,} chromosomes, and "
            "inversions act within one; use the DCJ or the breakpoint distance"
        )


def _review_origins(ordered: Sequence[Record], notify: Notify) -> None:
    """Assemblers write a circle as linear, from any origin and on either strand."""
    if any(own.shape == "circular" or not r.sequence for r in ordered for own in r.chromosomes):
        return

    def adjacencies(record: Record, is_closed: bool) -> set[tuple[str, str]]:
        genes = genes_of(record)
        pairs = pairwise([*genes, genes[0]] if is_closed else ["", *genes, ""])
        return {min((a, b), (flipped(b), flipped(a))) for a, b in pairs}

    first, *others = ordered
    of_first = {is_closed: adjacencies(first, is_closed) for is_closed in (False, True)}

    def breakpoints(record: Record, is_closed: bool) -> int:
        return len(adjacencies(record, is_closed) - of_first[is_closed])

    if shifted := [
        own.name for own in others if breakpoints(own, True) + 1 < breakpoints(own, False)
    ]:
        notify(
            f"Compared with {first.name}, these seem to be circles that start elsewhere or on the "
            f"other strand: {some_of(shifted)}. If so, take all as circular (--circular)."
        )


def _with_shapes(ordered: Sequence[Record], one_shape: bool, notify: Notify) -> list[Record]:
    shapes = {own.shape for record in ordered for own in record.chromosomes}
    is_single = all(len(record.chromosomes) == 1 for record in ordered)
    if shapes == {"unstated"} and is_single:
        return list(ordered)
    is_circular = "circular" in shapes and is_single
    linear = [record.name for record in ordered if record.chromosomes[0].shape == "linear"]
    unstated = [record.name for record in ordered if record.chromosomes[0].shape == "unstated"]
    if closed := (unstated + linear * one_shape) * is_circular:
        notify(f"Took these as circular, as the others are: {some_of(closed)}.")
    elif linear and is_circular:
        notify(
            f"These are linear and the others circular, which adds to their distances: "
            f"{some_of(linear)}. All can be taken as circular (--circular)."
        )
    changed: dict[str, Shape] = dict.fromkeys(unstated, "linear")
    changed.update((name, "circular") for name in closed)
    return [with_shape(own, changed[own.name]) if own.name in changed else own for own in ordered]


def with_known_genes(record: Record) -> Record:
    if not any(UNKNOWN in "".join(own.genes) for own in record.chromosomes):
        return record
    chromosomes = (
        replace(own, genes=tuple(UNNAMED if gene.endswith(UNKNOWN) else gene for gene in own.genes))
        for own in record.chromosomes
    )
    return replace(record, chromosomes=tuple(chromosomes))


def _review_copies(
    run: Run, ordered: Sequence[Record], counts: dict[str, Counter[str]], matches: bool
) -> None:
    told = []
    for record in ordered:
        if not (repeated := [gene for gene, times in counts[record.name].items() if times > 1]):
            continue
        if run.settings.duplicates == "auto" and repeated[0].isdigit() and not record.sequence:
            raise TransdistError(
                f"{place_of(record)}{record.name} has the gene {repeated[0]} repeated; correct it "
                "or, if it is duplicated, set duplicates to exemplar or matching"
            )
        told.append(f"{record.name} ({some_of(repeated)})")
    if told and run.settings.duplicates == "matching" and matches:
        run.notify(
            "Of duplicated genes, paired as many copies as two genomes both have, and left out the "
            f"rest: {some_of(told)}."
        )
    elif told:
        run.notify(f"Of duplicated genes, kept only the copy that fits best: {some_of(told)}.")


def _review_missing(counts: dict[str, Counter[str]], by_all: bool, notify: Notify) -> None:
    holders = Counter(gene for own in counts.values() for gene in own)
    in_all = {gene for gene, times in holders.items() if times == len(counts)}
    if len(in_all) == len(holders) > 0:
        return
    _require_enough(counts, in_all, by_all)
    usual = {gene: None for gene, times in holders.items() if 2 * times > len(counts)}
    which = "every genome has" if by_all and len(counts) > 2 else "both have"
    parts = []
    for name, own in counts.items():
        lacking, extra = [g for g in usual if g not in own], [g for g in own if g not in usual]
        parts += [f"{name} lacks {some_of(lacking)}"] * bool(lacking)
        parts += [f"{name} also has {some_of(extra)}"] * bool(extra)
    shown = "; ".join(parts[:20]) + (f"; and {len(parts) - 20:,} more" if parts[20:] else "")
    is_cut = " gene-order list --table shows all." if " more" in shown else ""
    notify(
        f"Genomes are compared on the genes that {which}. {shown}. A move of a gene that is left "
        f"out is not counted.{is_cut}"
    )
    _review_overlap(counts, in_all, by_all, notify)


def _review_overlap(
    counts: dict[str, Counter[str]], in_all: set[str], by_all: bool, notify: Notify
) -> None:
    """Tell of distances that rest on half of a genome's genes, or fewer."""
    names = list(counts)
    sizes = [len(genes) for genes in counts.values()]
    if 2 * len(in_all) > max(sizes):
        return
    remedy = "and may be far too small. Check how the genes are named, and whether all are there."
    if by_all and len(counts) > 2:
        notify(
            f"The distances rest on only {len(in_all):,} of up to {max(sizes):,} genes, {remedy}"
        )
        return
    import numpy as np

    shared = _shared_by_pairs(counts)
    larger = np.maximum.outer(sizes, sizes)
    rows, columns = np.nonzero(np.triu(2 * shared <= larger, 1))
    worst = np.argsort(shared[rows, columns] / larger[rows, columns], kind="stable")[:_PAIRS_NAMED]
    pairs = [
        f"{names[row]} and {names[column]} ({shared[row, column]:,.0f} of {larger[row, column]:,})"
        for row, column in zip(rows[worst], columns[worst], strict=True)
    ]
    if pairs:
        more = f" and {len(rows) - len(pairs):,} more" if len(rows) > len(pairs) else ""
        notify(f"The distances of {', '.join(pairs)}{more} rest on few shared genes, {remedy}")


def _shared_by_pairs(counts: dict[str, Counter[str]]) -> "Floats":
    """How many genes each two genomes both have."""
    import numpy as np

    every = dict.fromkeys(gene for genes in counts.values() for gene in genes)
    column = {gene: number for number, gene in enumerate(every)}
    has = np.zeros((len(counts), len(column)), np.float32)
    for row, genes in enumerate(counts.values()):
        has[row, [column[gene] for gene in genes]] = 1
    return np.asarray(has @ has.T, float)


def _require_enough(counts: dict[str, Counter[str]], in_all: set[str], by_all: bool) -> None:
    if len(in_all) >= _FEWEST_SHARED:
        return
    import numpy as np

    names = list(counts)
    shared = _shared_by_pairs(counts)
    worst = int(
        (shared < _FEWEST_SHARED).sum(axis=1).argmax()
        if shared.min() < _FEWEST_SHARED
        else shared.sum(axis=1).argmin()
    )
    np.fill_diagonal(shared, np.inf)
    other = int(shared[worst].argmin())
    if shared[worst, other] < _FEWEST_SHARED:
        raise TransdistError(
            f"{names[worst]} shares {count(int(shared[worst, other]), 'gene')} with "
            f"{names[other]}, too few to compare their orders, which takes {_FEWEST_SHARED}; check "
            "how the genes are named, or leave it out"
        )
    if by_all:
        raise TransdistError(
            f"all genomes share only {count(len(in_all), 'gene')}, too few to compare; "
            f"{names[worst]} shares the fewest, so leave it out"
        )
