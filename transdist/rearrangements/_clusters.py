"""Common intervals and gene teams of a set of genomes, by the names of their genes."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from .._core.arrays import Flags, Int32s, Int64s
from ._copies import PairedGenomes, pair_copies
from ._distances import BREAKPOINT
from ._genomes import CIRCULAR, FRAME, GOES_ON, LINEAR, Genome, GenomeSet, starting_with
from ._intervals import Node, interval_tree, runs_of_children
from ._results import Cluster
from ._teams import gene_teams


def with_exemplars(genomes: GenomeSet) -> GenomeSet:
    """Return the genomes with one copy of each gene.

    The first genome keeps the copy that best fits the second, and each other genome the copy that
    best fits the first.
    """

    def exemplars(one: Genome, other: Genome) -> PairedGenomes:
        return pair_copies(one, other, len(genomes.names), matches_all=False, measure=BREAKPOINT)

    first, second, *others = genomes.genomes
    pair = exemplars(first, second)
    rest = [exemplars(pair.first, genome).second for genome in others]
    return genomes._replace(genomes=[pair.first, pair.second, *rest])


def teams_of(genomes: GenomeSet, delta: int) -> list[Cluster]:
    """Return the gene teams, among the genes that all genomes have."""
    is_shared = genomes.in_every_genome()
    is_shared[FRAME] = False
    unframed = list(map(_without_frame, genomes.genomes)) if genomes.is_framed else genomes.genomes
    teams = gene_teams(unframed, np.flatnonzero(is_shared), len(is_shared), delta)
    return [Cluster(tuple(genomes.names[gene] for gene in team), "team") for team in teams]


def _without_frame(genome: Genome) -> Genome:
    """Return the linear chromosome that the frame had closed into a circle."""
    ends = genome.ends[1:].copy()
    ends[ends == CIRCULAR] = LINEAR
    return Genome(genome.name, genome.genes[1:], ends)


class Intervals:
    """The common intervals of the genes that all genomes have.

    On a circle, the rest of an interval is one too, and of the two the smaller counts as the strong
    one. A circle is cut open at the first shared gene, which is then no leaf of the tree.
    """

    def __init__(self, genomes: GenomeSet) -> None:
        is_shared = genomes.in_every_genome()
        is_shared[FRAME] = False
        are_circles = all(genome.is_circle for genome in genomes.genomes)
        self._is_circle = are_circles and not genomes.is_framed
        self._first_leaf = 1 if self._is_circle else 0
        first_genes = np.abs(genomes.genomes[0].genes)
        order = first_genes[is_shared[first_genes]]
        self._names = [genomes.names[gene] for gene in order]

        places = self._places(genomes, is_shared, order)
        self._inner_nodes = [node for node in interval_tree(places).preorder() if node.children]
        is_split = (np.ptp(places, axis=0) >= len(places)).any()
        if is_split:  # over several chromosomes, so the root is no interval
            del self._inner_nodes[:1]

    def _places(self, genomes: GenomeSet, is_shared: Flags, order: Int32s) -> Int64s:
        """Return [leaf, genome]: its place among the shared genes, with gaps at chromosome ends."""
        places = np.zeros((len(is_shared), len(genomes.genomes)), np.int64)
        for column, genome in enumerate(genomes.genomes):
            is_kept = is_shared[np.abs(genome.genes)]
            genes: Int32s = np.abs(genome.genes[is_kept])
            if self._is_circle:
                genes = starting_with(genes, order[0])
            starts_chromosome = np.roll(genome.ends != GOES_ON, 1)
            places[genes, column] = np.arange(len(genes)) + np.cumsum(starts_chromosome)[is_kept]
        return places[order[self._first_leaf :]]

    def strong(self) -> list[Cluster]:
        """Return the strong intervals, each before those inside it."""
        clusters: list[Cluster] = []
        index_of: dict[Node, int] = {}
        if self._is_circle:
            # The tree is hung from its middle, the smallest node that has over half of the genes.
            # The nodes above that are seen from their other side.
            large = [node for node in self._inner_nodes if len(node) > len(self._names) / 2]
            below: Node | None = None
            for node in reversed(large):
                index_of[node] = len(clusters)
                if below is None:
                    clusters.append(Cluster(tuple(self._names), _kind_of(node)))
                else:
                    genes = self._genes_outside(below.start, below.end)
                    clusters.append(Cluster(genes, _kind_of(node), index_of[below]))
                below = node

        parent_of = {child: node for node in self._inner_nodes for child in node.children}
        for node in self._inner_nodes:
            if node in index_of:
                continue
            index_of[node] = len(clusters)
            parent = index_of[parent_of[node]] if node in parent_of else None
            genes = self._genes_inside(node.start, node.end)
            clusters.append(Cluster(genes, _kind_of(node), parent))
        return clusters

    def others(self, strong: list[Cluster]) -> Iterator[Cluster]:
        """Yield the common intervals that are not strong."""
        strong_genes = {cluster.genes for cluster in strong}
        innermost = {gene: index for index, cluster in enumerate(strong) for gene in cluster.genes}
        for genes in self._common_intervals():
            if self._is_trivial(genes) or genes in strong_genes:
                continue
            parent: int | None = innermost[genes[0]]
            while parent is not None and not set(strong[parent].genes).issuperset(genes):
                parent = strong[parent].parent
            yield Cluster(genes, "common", parent)

    def _common_intervals(self) -> Iterator[tuple[str, ...]]:
        for node in self._inner_nodes:
            for start, end in chain([(node.start, node.end)], runs_of_children(node)):
                yield self._genes_inside(start, end)
                if self._is_circle:
                    yield self._genes_outside(start, end)

    def _is_trivial(self, genes: tuple[str, ...]) -> bool:
        """Say whether this is one gene at most, or all of a circle but one."""
        return len(genes) < 2 or (self._is_circle and len(genes) + 1 == len(self._names))

    def _genes_inside(self, start: int, end: int) -> tuple[str, ...]:
        return tuple(self._names[start + self._first_leaf : end + self._first_leaf])

    def _genes_outside(self, start: int, end: int) -> tuple[str, ...]:
        """Return the rest of the circle, read on from the end of this slice of the leaves."""
        after = self._names[end + self._first_leaf :]
        before = self._names[: start + self._first_leaf]
        return (*after, *before)


def _kind_of(node: Node) -> str:
    return "linear" if node.is_linear else "prime"
