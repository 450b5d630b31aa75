"""What is found with weight matrices. Free of numpy, so that the window can hold it."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Threshold:
    """A score of a weight matrix, and its p-value.

    Attributes
    ----------
    score : float
        In bits. If it is not exact, it is the lower bound.
    p_value : float
        The chance that a random word scores at least that. If it is not exact, it is the upper
        bound.
    score_bounds, p_value_bounds : tuple of (float, float)
        Between which each is proven to lie. The two are equal if it is exact.
    is_exact : bool
        Whether the bounds meet.

    Examples
    --------
    >>> import transdist
    >>> found = transdist.p_value(transdist.weight_matrix(["TATA", "TATA"]), 6)
    >>> found.p_value == 1 / 4**4, found.is_exact
    (True, True)
    """

    score: float
    p_value: float
    score_bounds: tuple[float, float]
    p_value_bounds: tuple[float, float]

    @property
    def is_exact(self) -> bool:
        return self.score_bounds[1] == self.score and self.p_value_bounds[0] == self.p_value


class Site(NamedTuple):
    """A window of a sequence that reaches the threshold of a weight matrix.

    Attributes
    ----------
    matrix, name : str
        The matrix's identifier and its name.
    sequence : str
        The sequence's name.
    start, end : int
        On the forward strand, from 0 and without the end. A site across the origin of a circular
        sequence ends beyond `sequence_length`.
    strand : {"+", "-"}
    score : float
        In bits.
    p_value : float
        The chance that a random word scores at least that.
    q_value : float
        The least false discovery rate at which it is a hit, among this matrix's windows.
    site : str
        Its bases, as they read on its strand.
    sequence_length : int

    Examples
    --------
    >>> import transdist
    >>> matrix = transdist.weight_matrix(["GATTACA"] * 5)
    >>> (site,) = transdist.scan([matrix], {"a": "CCTGTAATCCC"})
    >>> site.start, site.end, site.strand, site.site
    (2, 9, '-', 'GATTACA')
    """

    matrix: str
    name: str
    sequence: str
    start: int
    end: int
    strand: str
    score: float
    p_value: float
    q_value: float
    site: str
    sequence_length: int


@dataclass(frozen=True)
class MatrixComparison:
    """How far two weight matrices agree on which words are sites.

    Attributes
    ----------
    first, second : str
        Their identifiers.
    strand : {"+", "-"}
        Whether the second is taken as it is, or reverse-complemented.
    shift : int
        The column of the first, from 0, at which the second then starts. It may be negative.
    uncertainty, reverse_uncertainty : float
        The most bits by which the first can outscore the second, and the second the first.
    only_first, only_second : float
        The chances that a random word is a site of only that one.
    error : float
        The most by which those two chances can be off. It is 0 if they are exact.
    similarity : float
        The share of the words that are a site of either which are a site of both.
    group : int or None
        If they are in one group of alike matrices, its number, from 1.

    Examples
    --------
    >>> import transdist
    >>> both = [transdist.weight_matrix([site] * 5, site) for site in ("GATTACAG", "CTGTAATC")]
    >>> (found,) = transdist.compare_weight_matrices(both)
    >>> found.strand, found.uncertainty, found.similarity, found.group
    ('-', 0.0, 1.0, 1)
    """

    first: str
    second: str
    strand: str
    shift: int
    uncertainty: float
    reverse_uncertainty: float
    only_first: float
    only_second: float
    error: float
    similarity: float
    group: int | None = None


def spans_of(site: Site) -> list[tuple[int, int]]:
    """Return the site's span in its sequence, or its two spans if it lies across the origin."""
    if site.end <= site.sequence_length:
        return [(site.start, site.end)]
    return [(site.start, site.sequence_length), (0, site.end - site.sequence_length)]
