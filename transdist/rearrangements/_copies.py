"""Which copies of a duplicated gene stand for each other in two genomes.

The exemplar rule keeps one copy in each (Sankoff 1999), and the matching rule pairs as many as it
can (Blin, Chauve and Fertin 2004). Finding the choice of least distance is NP-hard.
"""

import math
from collections.abc import Sequence
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags, Int32s, Int64s
from ._distances import pair_distance, pair_space
from ._genomes import Genome

MOST_CHOICES = 1_000  # that are tried for one pair of genomes
_NEIGHBOURS = 5  # genes on each side, by which copies are paired if the choices are too many

_Choice = Sequence[tuple[int, int]]  # for one gene, its paired places in the two genomes


class PairedGenomes(NamedTuple):
    """Two genomes in which no gene comes twice.

    A gene's first pair of copies keeps its number. Each further pair gets a new number, after those
    of the set, and `originals` has the gene that each new number is a copy of. `is_exact` says
    whether every choice of copies was tried.
    """

    first: Genome
    second: Genome
    originals: list[int]
    is_exact: bool

    def extend_to_copies(self, is_kept: Flags) -> Flags:
        """Extend a flag for each gene of the set to the new numbers. A copy follows its gene."""
        return np.concatenate([is_kept, is_kept[self.originals]])


class _DuplicatedGene(NamedTuple):
    """A gene that both genomes have, one of them more than once, and the places of its copies."""

    number: int
    in_first: Int64s
    in_second: Int64s
    matches_all: bool

    @property
    def pair_count(self) -> int:
        return min(len(self.in_first), len(self.in_second)) if self.matches_all else 1

    @property
    def choice_count(self) -> int:
        if self.matches_all:
            return math.perm(max(len(self.in_first), len(self.in_second)), self.pair_count)
        return len(self.in_first) * len(self.in_second)

    def choices(self) -> list[_Choice]:
        in_first = self.in_first.tolist()
        in_second = self.in_second.tolist()
        if not self.matches_all:
            return [[pair] for pair in product(in_first, in_second)]
        if len(in_first) <= len(in_second):
            orders = permutations(in_second, len(in_first))
            return [list(zip(in_first, mates, strict=True)) for mates in orders]
        orders = permutations(in_first, len(in_second))
        return [list(zip(mates, in_second, strict=True)) for mates in orders]


def pair_copies(
    first: Genome, second: Genome, family_count: int, *, matches_all: bool, measure: int
) -> PairedGenomes:
    """Pair the copies of duplicated genes so that the genomes are close by this measure.

    `family_count` is how many gene numbers the set has. `matches_all` chooses the matching rule,
    and not the exemplar rule. Copies that are left over become unnamed.
    """
    return _CopyPairing(
        first, second, family_count, matches_all=matches_all, measure=measure
    ).best()


class _CopyPairing:
    """The search for the best choice of copies, one choice for each duplicated gene."""

    def __init__(
        self, first: Genome, second: Genome, family_count: int, *, matches_all: bool, measure: int
    ) -> None:
        self._first = first
        self._second = second
        self._family_count = family_count
        self._measure = measure

        first_counts = np.bincount(np.abs(first.genes), minlength=family_count)
        second_counts = np.bincount(np.abs(second.genes), minlength=family_count)
        is_single = np.maximum(first_counts, second_counts) <= 1
        is_single[0] = True  # unnamed genes are no copies of each other
        self._singles_of_first = first.only(is_single).genes
        self._singles_of_second = second.only(is_single).genes
        self._duplicated = [
            _DuplicatedGene(
                number=gene,
                in_first=np.flatnonzero(np.abs(first.genes) == gene),
                in_second=np.flatnonzero(np.abs(second.genes) == gene),
                matches_all=matches_all,
            )
            for gene in np.flatnonzero(~is_single).tolist()
            if first_counts[gene] and second_counts[gene]
        ]

        self._originals: list[int] = []
        for gene in self._duplicated:
            self._originals += [gene.number] * (gene.pair_count - 1)
        self._is_named = np.arange(family_count + len(self._originals)) > 0
        self._work = pair_space(len(self._is_named))

    def best(self) -> PairedGenomes:
        is_exact = math.prod(gene.choice_count for gene in self._duplicated) <= MOST_CHOICES
        choices: Sequence[_Choice]
        if is_exact:
            every_way = product(*(gene.choices() for gene in self._duplicated))
            choices = min(every_way, key=self._distance)
        else:
            choices = self._greedy_choices()
        first, second = self._genomes_with(choices)
        return PairedGenomes(first, second, self._originals, is_exact)

    def _greedy_choices(self) -> list[_Choice]:
        """Pair by neighbours, and then improve one gene at a time, those with few choices first."""
        chosen = [
            _pair_by_neighbours(self._first.genes, self._second.genes, gene)
            for gene in self._duplicated
        ]
        tries_left = MOST_CHOICES
        numbered_genes = enumerate(self._duplicated)
        for index, gene in sorted(numbered_genes, key=lambda item: item[1].choice_count):
            tries_left -= gene.choice_count
            if tries_left < 0:
                break
            variants = (
                [*chosen[:index], choice, *chosen[index + 1 :]]
                for choice in [chosen[index], *gene.choices()]
            )
            chosen = min(variants, key=self._distance)
        return chosen

    def _genomes_with(self, choices: Sequence[_Choice]) -> tuple[Genome, Genome]:
        """Return the two genomes with these pairs of copies, each under a number to itself."""
        first = self._first
        second = self._second
        first_genes = self._singles_of_first.copy()
        second_genes = self._singles_of_second.copy()
        new_numbers = iter(range(self._family_count, len(self._is_named)))
        for gene, choice in zip(self._duplicated, choices, strict=True):
            for copy, (in_first, in_second) in enumerate(choice):
                number = next(new_numbers) if copy else gene.number
                first_genes[in_first] = number if first.genes[in_first] > 0 else -number
                second_genes[in_second] = number if second.genes[in_second] > 0 else -number
        return first._replace(genes=first_genes), second._replace(genes=second_genes)

    def _distance(self, choices: Sequence[_Choice]) -> int:
        first, second = self._genomes_with(choices)
        return pair_distance(
            first.genes,
            first.ends,
            second.genes,
            second.ends,
            self._measure,
            self._is_named,
            self._work,
        )


def _pair_by_neighbours(first: Int32s, second: Int32s, gene: _DuplicatedGene) -> _Choice:
    """Pair a gene's copies in the order of how many of their neighbours agree.

    A neighbour that is k genes away counts 1 / k.
    """
    offsets = np.array([offset for offset in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if offset])
    weights = 1 / np.abs(offsets)
    around_second = _neighbours(second, gene.in_second, offsets)
    scores = np.array(  # [copy in the first, copy in the second]
        [
            ((around_second == neighbours) & (neighbours != 0)) @ weights
            for neighbours in _neighbours(first, gene.in_first, offsets)
        ]
    )
    pairs: list[tuple[int, int]] = []
    free_rows = set(range(len(gene.in_first)))
    free_columns = set(range(len(gene.in_second)))
    for cell in np.argsort(-scores, axis=None, kind="stable").tolist():
        row, column = divmod(cell, len(gene.in_second))
        if row in free_rows and column in free_columns:
            pairs.append((int(gene.in_first[row]), int(gene.in_second[column])))
            free_rows.remove(row)
            free_columns.remove(column)
    return pairs[: gene.pair_count]


def _neighbours(genes: Int32s, places: Int64s, offsets: Int64s) -> Int32s:
    """Return [copy, offset]: the signed genes around each copy, read on the copy's strand."""
    signs = np.sign(genes[places])[:, np.newaxis]
    around = np.asarray(places[:, np.newaxis] + signs * offsets, np.int64) % len(genes)
    return np.asarray(signs * genes[around])
