"""The genes of a chromosome, in their order."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

Shape = Literal["circular", "linear", "unstated"]
SHAPES: tuple[Shape, ...] = get_args(Shape)
UNNAMED = "*"  # a gene that takes up a place, but matches no other


@dataclass(frozen=True)
class Chromosome:
    """The order of the genes, or of the blocks, along one chromosome.

    Attributes
    ----------
    genes : tuple of str
        Their names or numbers. A minus before one means the other strand, and "*" stands for a gene
        without a name.
    shape : {"circular", "linear", "unstated"}
        A linear chromosome is the same when it is read from its other end. One whose shape is not
        stated is taken as linear with fixed ends, unless it is compared with circular ones.
    spans : tuple of (int, int)
        Where each gene starts and ends in the sequence, from 0 and without the end, or empty if
        that is not known. A gene across the origin ends beyond the length of the sequence.
    notes : tuple of str
        What had to be inferred from the annotation. It is ignored when chromosomes are compared.

    Examples
    --------
    >>> import transdist
    >>> chromosome = transdist.Chromosome(("cox1", "-nad6", "cob"), "circular")
    >>> print(chromosome)
    cox1 -nad6 cob @
    """

    genes: tuple[str, ...]
    shape: Shape = "unstated"
    spans: tuple[tuple[int, int], ...] = field(default=(), compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return " ".join(self.genes) + {"circular": " @", "linear": " $"}.get(self.shape, "")


def name_of(gene: str) -> str:
    """Return a gene's name, without the sign of its strand."""
    return gene.removeprefix("-")


def flipped(gene: str) -> str:
    """Return the gene on the other strand. An unnamed gene has no strand."""
    if gene == UNNAMED:
        return gene
    return gene[1:] if gene.startswith("-") else f"-{gene}"


def inverted(genes: Sequence[str]) -> list[str]:
    """Return the genes in reverse order, each on the other strand."""
    return list(map(flipped, reversed(genes)))


def mirrored(chromosome: Chromosome, length: int) -> Chromosome:
    """Return the chromosome as it is on the reverse complement of a sequence of this length."""
    spans = []
    for start, end in reversed(chromosome.spans):
        new_start = (length - end) % length  # a gene across the origin ends beyond the length
        spans.append((new_start, new_start + end - start))
    return replace(chromosome, genes=tuple(inverted(chromosome.genes)), spans=tuple(spans))
