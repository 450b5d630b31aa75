"""The multiple alignment of some records along their distance tree, and what to tell of it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..._core.errors import Notify, TransdistError, count, ignore, some_of
from ...alignments._multiple_alignment import GAP, MultipleAlignment
from ...sequences._alphabets import as_dna, looks_like_protein, on_other_strand
from ...sequences._record import Record, place_of
from ...trees._joins import joins_of
from ...trees._rooting import Rooting
from ...trees._tree import Tree
from .._run import Run

if TYPE_CHECKING:
    from ..._core.arrays import Codes
    from ...alignments.multiple._progressive import Columns

MAX_LENGTH = 10_000
# The distance tree is a poor guide where this share of the joins is weak, so the alignment is then
# repeated along trees that are made from it.
_MANY_WEAK_JOINS, _MAX_PASSES = 0.02, 5


class GuidedAlignment(NamedTuple):
    """`guide` is the tree that the last of the `passes` followed."""

    alignment: MultipleAlignment
    guide: Tree
    passes: int


def require_nucleotide_genes(records: Sequence[Record], is_aligned: bool = False) -> None:
    for record in records:
        if looks_like_protein(record.sequence):
            raise TransdistError(
                f"{place_of(record)}{record.name} looks like a protein, and the multiple alignment "
                "and the likelihood tree need DNA or RNA; give the genes, or build a tree with the "
                "distance p, jc69 or f81 and do not refine it"
            )
        if len(record) > MAX_LENGTH and not is_aligned:
            raise TransdistError(
                f"{place_of(record)}{record.name} has {len(record):,} bases, and the multiple "
                f"alignment is for genes of up to {MAX_LENGTH:,}; take one gene from each genome, "
                "such as the feature 16S, or build the distance tree, which suits whole genomes"
            )


def align_records(
    run: Run, given: Sequence[Record], reverse_complemented: Collection[str], tree: Tree
) -> GuidedAlignment:
    """The records must be the leaves of the tree. Any gaps that they have are ignored."""
    from ...alignments.multiple._progressive import align_along

    changed = set(reverse_complemented)
    records = [on_other_strand(record) if record.name in changed else record for record in given]
    guide = Rooting(midpoint=True).apply(tree, ignore)
    dna = {record.name: as_dna(record.sequence) for record in records}
    # In the order of the tree, which does not depend on that of the input.
    names_of: dict[str, list[str]] = {}
    for name in guide.node_of:
        names_of.setdefault(dna[name], []).append(name)
    sequences, groups = list(names_of), list(names_of.values())
    numbers = {names[0]: number for number, names in enumerate(groups)}

    for passes in range(1, _MAX_PASSES + 1):
        joins = joins_of(guide, numbers).pairs
        columns = align_along(sequences, joins, run.threads, run.progress)
        is_diverged = len(columns.weak_joins) > _MANY_WEAK_JOINS * len(joins)
        if not is_diverged or len(sequences) < 3 or passes == _MAX_PASSES:
            break
        guide = _tree_of_alignment(sequences, groups, columns)
    _tell_doubts(columns, groups, run.notify)

    number_of = {letters: number for number, letters in enumerate(sequences)}
    rows = (_row(record.sequence, columns, number_of[dna[record.name]]) for record in records)
    aligned = (
        replace(record, aligned=row.tobytes().decode() if len(record) < len(row) else "")
        for record, row in zip(records, rows, strict=True)
    )
    return GuidedAlignment(MultipleAlignment(aligned), guide, passes)


def _row(letters: str, columns: "Columns", number: int) -> "Codes":
    import numpy as np

    row = np.full(columns.width, GAP, np.uint8)
    row[columns.of_sequence[number]] = np.frombuffer(letters.encode("ascii"), np.uint8)
    return row


def _tree_of_alignment(sequences: list[str], groups: list[list[str]], columns: "Columns") -> Tree:
    import numpy as np

    from ...trees.likelihood._patterns import masks_of, patterns_of
    from ...trees.likelihood._starting_tree import jukes_cantor_tree

    rows = np.array([_row(letters, columns, number) for number, letters in enumerate(sequences)])
    tree = jukes_cantor_tree(patterns_of(masks_of(rows)), groups)
    return Rooting(midpoint=True).apply(tree, ignore)


def _tell_doubts(columns: "Columns", groups: list[list[str]], notify: Notify) -> None:
    from ...alignments.multiple._joining import WEAK_IDENTITY

    def names(numbers: list[int]) -> list[str]:
        return [name for number in numbers for name in groups[number]]

    if unrelated := names(columns.unrelated):
        notify(
            f"{count(len(unrelated), 'sequence')} matched the others no better than chance, and "
            f"{'was' if len(unrelated) == 1 else 'were'} aligned from end to end all the same: "
            f"{some_of(unrelated)}. Such rows, and their places in a tree, mean nothing. Check "
            "that all are the same part of the same gene."
        )
    if columns.weak_joins:
        weakest = min(columns.weak_joins)
        notify(
            f"The alignment is unreliable where it joins sequences that are under "
            f"{WEAK_IDENTITY:.0%} identical, as it does in {len(columns.weak_joins):,} of "
            f"{count(len(groups) - 1, 'step')}. The worst, at {weakest.identity:.0%}, adds "
            f"{some_of(names(weakest.sequences))}. Check the alignment, or give one from a slower "
            "program, such as MAFFT L-INS-i, as the input."
        )
