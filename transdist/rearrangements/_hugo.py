"""HUGO, a hierarchical clustering of genes into über-operons (Figeac and Varré; see Varré 2008).

An über-operon is a set of genes that keep sharing operons across genomes, although the operons
themselves change. Two genes are linked with a weight: the number of operons that hold both. The
clusters at a level are the connected components of the links of at least that weight.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from ..sequences._chromosome import UNNAMED, Chromosome, name_of
from ._results import Cluster

Links = Counter[tuple[str, str]]  # the weight of each pair of genes, whose names are sorted


class _LinkedGenes(NamedTuple):
    """A connected component, and the highest weight at which it is one."""

    genes: list[str]
    level: int


def links_in_operons(operons: Iterable[Sequence[str]]) -> Links:
    """Count, for each two named genes, the operons that hold both."""
    links = Links()
    for operon in operons:
        links.update(combinations(sorted(set(operon) - {UNNAMED}), 2))
    return links


def links_between_neighbours(chromosomes: Iterable[Chromosome], gamma: int) -> Links:
    """Count, for each two named genes, how often fewer than `gamma` genes lie between them.

    This stands in for `links_in_operons` where no operons are known.
    """
    links = Links()
    for chromosome in chromosomes:
        genes = list(map(name_of, chromosome.genes))
        is_circular = chromosome.shape == "circular"
        longest_step = len(genes) // 2 if is_circular else len(genes)
        for step in range(1, min(gamma, longest_step) + 1):
            later = genes[step:]
            # Halfway round a circle, each pair would be met from both sides.
            if is_circular and 2 * step < len(genes):
                later += genes[:step]
            links.update(
                (min(one, other), max(one, other))
                for one, other in zip(genes, later, strict=False)
                if one != other and UNNAMED not in (one, other)
            )
    return links


def hierarchy(links: Links, rank: Mapping[str, int]) -> list[Cluster]:
    """Return the clusters, each before those inside it. `rank` orders the genes within one."""
    neighbours: dict[str, dict[str, int]] = {}
    for (one, other), weight in links.items():
        neighbours.setdefault(one, {})[other] = weight
        neighbours.setdefault(other, {})[one] = weight

    components = sorted(
        _components_by_level(links, neighbours, rank),
        key=lambda component: (component.level, -len(component.genes), rank[component.genes[0]]),
    )
    clusters: list[Cluster] = []
    innermost: dict[str, int] = {}  # the index of the smallest cluster so far with each gene
    for index, (genes, level) in enumerate(components):
        parent = innermost.get(genes[0])
        score = _score(genes, neighbours)
        clusters.append(Cluster(tuple(genes), "hugo", parent=parent, level=level, score=score))
        innermost.update(dict.fromkeys(genes, index))
    return clusters


def _components_by_level(
    links: Links, genes: Iterable[str], rank: Mapping[str, int]
) -> Iterator[_LinkedGenes]:
    """Add the links from the heaviest down, and yield the components that grow at each weight."""
    members = {gene: [gene] for gene in genes}  # one list is shared by a component's genes
    for level, links_of_level in groupby(links.most_common(), key=lambda link: link[1]):
        joined_genes = set()
        for (one, other), _ in links_of_level:
            if members[one] is not members[other]:
                smaller, larger = sorted((members[one], members[other]), key=len)
                larger.extend(smaller)
                members.update(dict.fromkeys(smaller, larger))
                joined_genes.add(one)
        grown_by_first_gene = {members[gene][0]: members[gene] for gene in joined_genes}
        for component in grown_by_first_gene.values():
            yield _LinkedGenes(sorted(component, key=rank.__getitem__), level)


def _score(genes: list[str], neighbours: Mapping[str, Mapping[str, int]]) -> float:
    """Return how closely a cluster's genes are linked to each other and not to others, 0 to 1.

        score = within / (within + leaving) * within / sum of max(degree of u, degree of v)

    `within` is the total weight of the links inside the cluster, and `leaving` that of the links
    out of it. A gene's degree is the weight of its links inside. The sum is over all unordered
    pairs u, v of the cluster's genes.
    """
    inside = set(genes)
    degrees = sorted(
        sum(weight for other, weight in neighbours[gene].items() if other in inside)
        for gene in genes
    )
    within = sum(degrees) / 2
    leaving = sum(sum(neighbours[gene].values()) for gene in genes) - 2 * within
    # The degrees ascend, so the one at index i is the greater in i pairs.
    greater_degrees = sum(index * degree for index, degree in enumerate(degrees))
    return within / (within + leaving) * within / greater_degrees
