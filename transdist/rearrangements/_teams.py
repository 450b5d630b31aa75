"""Gene teams (Bergeron, Corteel and Raffinot 2002).

They are the largest sets of genes that, in every genome, follow each other at most `delta` places
apart.
"""

from collections.abc import Sequence

import numpy as np

from .._core.arrays import Int64s
from ._genomes import CIRCULAR, GOES_ON, Genome


class _GeneLocations:
    """Where each gene is in one genome, which has none twice."""

    def __init__(self, genome: Genome, family_count: int) -> None:
        self.place = np.zeros(family_count, np.int64)
        self.place[np.abs(genome.genes)] = np.arange(len(genome.genes))
        last_places = np.flatnonzero(genome.ends != GOES_ON)
        self._chromosome = np.searchsorted(last_places, self.place)
        sizes = np.diff(last_places, prepend=-1)
        self._circumference = np.where(genome.ends[last_places] == CIRCULAR, sizes, 0)

    def chains(self, genes: Int64s, delta: int) -> list[Int64s]:
        """Split genes by their chromosomes or, if all are on one, at gaps of more than `delta`."""
        genes = genes[np.argsort(self.place[genes])]
        chromosome_ends = np.flatnonzero(np.diff(self._chromosome[genes]))
        if len(chromosome_ends):
            return np.split(genes, chromosome_ends + 1)
        places = self.place[genes]
        chains = np.split(genes, np.flatnonzero(np.diff(places) > delta) + 1)
        circumference = self._circumference[self._chromosome[genes[0]]]
        if len(chains) > 1 and circumference and places[0] + circumference - places[-1] <= delta:
            last_chain = chains.pop()  # it goes on across the origin
            chains[0] = np.concatenate([last_chain, chains[0]])
        return chains


def gene_teams(
    genomes: Sequence[Genome], shared: Int64s, family_count: int, delta: int
) -> list[list[int]]:
    """Return the teams of two or more genes, largest first, each in the first genome's order."""
    all_locations = [_GeneLocations(genome, family_count) for genome in genomes]
    in_first = all_locations[0]
    teams = []
    waiting = [shared]
    while waiting:
        genes = waiting.pop()
        for locations in all_locations:
            chains = locations.chains(genes, delta)
            if len(chains) > 1:
                waiting += [chain for chain in chains if len(chain) > 1]
                break
        else:  # no genome splits them
            teams.append(in_first.chains(genes, delta)[0].tolist())
    return sorted(teams, key=lambda team: (-len(team), in_first.place[team[0]]))
