"""Which copies of a duplicated gene stand for each other in two genomes.

The exemplar rule keeps one copy in each (Sankoff 1999), and the matching rule pairs as many as it
can (Blin, Chauve and Fertin 2004). Finding the choice of least distance is NP-hard.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags, Int32s, Int64s
from ._distances import pair_distance, pair_space
from ._genomes import Genome

MOST_CHOICES = 1_000  # that are tried for one pair of genomes
_NEIGHBOURS = 5

_Choice = Sequence[tuple[int, int]]  # for one gene, its paired places in the two genomes


class PairedGenomes(NamedTuple):
    """Two genomes without copies. Each further pair of copies has a new number, after those of the
    set, and `further` has the genes that these are copies of."""

    first: Genome
    second: Genome
    further: list[int]
    is_exact: bool

    def kept(self, of_set: Flags) -> Flags:
        return np.concatenate([of_set, of_set[self.further]])


def paired(
    first: Genome, second: Genome, families: int, matches_all: bool, kind: int
) -> PairedGenomes:
    counts = [np.bincount(np.abs(own.genes), minlength=families) for own in (first, second)]
    repeated = np.flatnonzero(np.maximum(*counts)[1:] > 1) + 1
    is_single = np.ones(families, bool)
    is_single[repeated] = False
    bare = first.only(is_single), second.only(is_single)
    shared = [int(gene) for gene in repeated if counts[0][gene] and counts[1][gene]]
    places = [
        [np.flatnonzero(np.abs(own.genes) == gene) for own in (first, second)] for gene in shared
    ]
    sizes = [min(map(len, own)) if matches_all else 1 for own in places]
    further = [gene for gene, size in zip(shared, sizes, strict=True) for _ in range(size - 1)]
    kept, work = np.arange(families + len(further)) > 0, pair_space(families + len(further))

    def genomes(choices: Sequence[_Choice]) -> tuple[Genome, Genome]:
        a, b, new = bare[0].genes.copy(), bare[1].genes.copy(), iter(range(families, len(kept)))
        for gene, choice in zip(shared, choices, strict=True):
            for copy, (i, j) in enumerate(choice):
                number = next(new) if copy else gene
                a[i] = number if first.genes[i] > 0 else -number
                b[j] = number if second.genes[j] > 0 else -number
        return first._replace(genes=a), second._replace(genes=b)

    def distance(choices: Sequence[_Choice]) -> int:
        a, b = genomes(choices)
        return pair_distance(a.genes, a.ends, b.genes, b.ends, kind, kept, work)

    ways = [
        math.perm(max(map(len, own)), size) if matches_all else len(own[0]) * len(own[1])
        for own, size in zip(places, sizes, strict=True)
    ]
    if math.prod(ways) <= MOST_CHOICES:
        best = min(product(*(_choices(own, matches_all) for own in places)), key=distance)
        return PairedGenomes(*genomes(best), further, True)
    chosen = [
        _by_neighbours(first.genes, second.genes, *own)[:n]
        for own, n in zip(places, sizes, strict=True)
    ]
    tries = MOST_CHOICES

    def distance_with(index: int, choice: _Choice) -> int:
        return distance([*chosen[:index], choice, *chosen[index + 1 :]])

    for index in sorted(range(len(shared)), key=ways.__getitem__):
        if (tries := tries - ways[index]) < 0:
            break
        options = [chosen[index], *_choices(places[index], matches_all)]
        chosen[index] = min(options, key=partial(distance_with, index))
    return PairedGenomes(*genomes(chosen), further, False)


def _choices(places: list[Int64s], matches_all: bool) -> list[_Choice]:
    a, b = (own.tolist() for own in places)
    if not matches_all:
        return [[pair] for pair in product(a, b)]
    if len(a) <= len(b):
        return [list(zip(a, own, strict=True)) for own in permutations(b, len(a))]
    return [list(zip(own, b, strict=True)) for own in permutations(a, len(b))]


def _by_neighbours(first: Int32s, second: Int32s, here: Int64s, there: Int64s) -> _Choice:
    """Copies are paired in the order of how many of their neighbours agree."""
    steps = np.array([step for step in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if step])

    def around(genes: Int32s, places: Int64s) -> Int32s:
        signs = np.sign(genes[places])[:, np.newaxis]
        return np.asarray(signs * genes[(places[:, np.newaxis] + signs * steps) % len(genes)])

    mine, theirs, weights = around(first, here), around(second, there), 1 / np.abs(steps)
    pairs: list[tuple[int, int]] = []
    scores = np.array([((theirs == own) & (own != 0)) @ weights for own in mine])
    free = [set(range(len(here))), set(range(len(there)))]
    for index in np.argsort(-scores, axis=None, kind="stable").tolist():
        i, j = divmod(index, len(there))
        if i in free[0] and j in free[1]:
            pairs.append((int(here[i]), int(there[j])))
            free[0].remove(i)
            free[1].remove(j)
    return pairs
