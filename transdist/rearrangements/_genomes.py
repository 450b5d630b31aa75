"""Gene orders as arrays of signed numbers, which every genome of a set shares."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Flags, Int32s
from ..sequences._chromosome import UNNAMED, name_of
from ..sequences._record import Record, has_numbers_for_names

# The values of `Genome.ends`, which say what follows a gene.
GOES_ON = 0  # another gene of the same chromosome
LINEAR = 1  # the end of a linear chromosome
CIRCULAR = 2  # the end of a circular chromosome, and so its first gene

# Two gene numbers are reserved. 0 is an unnamed gene, which matches nothing. 1 is the frame, a
# dummy gene for a chromosome with fixed ends: one that, like a plain permutation, may not be read
# from its other end. The frame closes it into a circle, so that the code for circles serves it too.
FRAME = 1
_RESERVED_NAMES = (UNNAMED, "")  # of the genes 0 and 1
_LONGEST_NUMBER = 9  # characters, which always fit 32 bits


class Genome(NamedTuple):
    """Signed gene numbers, chromosome after chromosome. `ends` says what follows each gene."""

    name: str
    genes: Int32s
    ends: Codes

    @property
    def is_circle(self) -> bool:
        """Whether it is a single circular chromosome."""
        return bool(self.ends[-1] == CIRCULAR) and not self.ends[:-1].any()

    @property
    def has_copies(self) -> bool:
        """Whether some named gene comes more than once."""
        return bool((np.bincount(np.abs(self.genes))[1:] > 1).any())

    def only(self, is_kept: Flags) -> "Genome":
        """Return it with the other genes unnamed, and still in their places."""
        return self._replace(genes=np.where(is_kept[np.abs(self.genes)], self.genes, 0))


class GenomeSet(NamedTuple):
    """Genomes in which a gene has the same number throughout."""

    genomes: list[Genome]
    names: list[str]  # of the genes, by their numbers

    @property
    def is_framed(self) -> bool:
        """Whether the genomes have fixed ends, and so begin with the gene `FRAME`."""
        return bool(self.genomes[0].genes[0] == FRAME)

    def in_every_genome(self) -> Flags:
        """Return, for each gene number, whether all the genomes have that gene."""
        genomes_with_gene = np.zeros(len(self.names), int)
        for genome in self.genomes:
            genomes_with_gene[np.abs(genome.genes)] += 1  # numpy adds once for a repeated index
        genomes_with_gene[0] = 0
        return np.asarray(genomes_with_gene == len(self.genomes))

    @property
    def has_each_gene_once(self) -> bool:
        """Whether every genome has every gene, and just once."""
        is_shared = self.in_every_genome()[FRAME + 1 :]
        if not len(is_shared) or not is_shared.all():
            return False
        return not any(genome.has_copies for genome in self.genomes)


def numbered(records: Sequence[Record]) -> GenomeSet:
    """Number the genes of these gene orders.

    Either no shape is stated, and each genome is one chromosome, or all shapes are.
    """
    all_genes: list[str] = []
    for record in records:
        for chromosome in record.chromosomes:
            all_genes += chromosome.genes
    if all(map(has_numbers_for_names, records)) and max(map(len, all_genes)) <= _LONGEST_NUMBER:
        names, numbers = _number_by_value(all_genes)
    else:
        names, numbers = _number_by_name(all_genes)

    genomes = []
    start = 0
    for record in records:
        end = start + sum(len(chromosome.genes) for chromosome in record.chromosomes)
        genomes.append(_genome_of(record, numbers[start:end]))
        start = end
    return GenomeSet(genomes, names)


def _genome_of(record: Record, numbers: Int32s) -> Genome:
    chromosomes = record.chromosomes
    frame = np.array([FRAME] if chromosomes[0].shape == "unstated" else [], np.int32)
    genes = np.concatenate([frame, numbers])
    last_genes = len(frame) + np.cumsum([len(chromosome.genes) for chromosome in chromosomes]) - 1
    ends = np.full(len(genes), GOES_ON, np.uint8)
    ends[last_genes] = [
        LINEAR if chromosome.shape == "linear" else CIRCULAR for chromosome in chromosomes
    ]
    return Genome(record.name, genes, ends)


def _number_by_name(genes: list[str]) -> tuple[list[str], Int32s]:
    """Return the distinct names as they first come, and the signed number of each gene."""
    names = list(dict.fromkeys([*_RESERVED_NAMES, *map(name_of, dict.fromkeys(genes))]))
    number_of = {name: number for number, name in enumerate(names)}
    number_of |= {f"-{name}": -number for name, number in number_of.items()}
    return names, np.fromiter(map(number_of.__getitem__, genes), np.int32, len(genes))


def _number_by_value(genes: list[str]) -> tuple[list[str], Int32s]:
    """Do as `_number_by_name` for names that are numbers, which are put in ascending order.

    This is several times faster, which counts for the long orders that come as numbers.
    """
    signed = np.fromstring(" ".join(genes), np.int32, sep=" ")
    values, ranks = np.unique(np.abs(signed), return_inverse=True)
    numbers = np.sign(signed) * (ranks + len(_RESERVED_NAMES))
    return [*_RESERVED_NAMES, *map(repr, values.tolist())], numbers.astype(np.int32)


def relative_to(genes: Int32s, other: Int32s) -> Int32s:
    """Renumber genes so that `other`, which has the same ones, would read 1, 2, 3 and so on."""
    labels = np.zeros(np.abs(other).max(initial=0) + 1, np.int32)
    labels[np.abs(other)] = np.sign(other) * np.arange(1, len(other) + 1)
    return np.asarray(np.sign(genes) * labels[np.abs(genes)], np.int32)


def on_other_strand(genes: Int32s) -> Int32s:
    """Return the genes in reverse order, each with the other sign."""
    return -genes[::-1]


def starting_with(genes: Int32s, gene: int) -> Int32s:
    """Return the same circle, read so that this signed gene comes first."""
    if gene not in genes:
        genes = on_other_strand(genes)
    return np.roll(genes, -int(np.flatnonzero(genes == gene)[0]))


def shared_genes(first: Genome, second: Genome) -> tuple[Int32s, Int32s]:
    """Return the order of each genome with only the named genes that both have."""
    first_genes = first.genes[first.genes != 0]
    second_genes = second.genes[second.genes != 0]
    is_in_second = np.isin(np.abs(first_genes), np.abs(second_genes))
    is_in_first = np.isin(np.abs(second_genes), np.abs(first_genes))
    return first_genes[is_in_second], second_genes[is_in_first]


def ranks_from_one(values: Int32s) -> Int32s:
    """Return 1 for the least of these distinct values, 2 for the next, and so on."""
    return (np.argsort(np.argsort(values)) + 1).astype(np.int32)
