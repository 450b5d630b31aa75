"""What an alignment, a search and a test of significance give back."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, starmap
from typing import TYPE_CHECKING

from ._settings import Strand

if TYPE_CHECKING:
    from ._identity import Agreement

# The marks of `Alignment.markup`.
IDENTICAL = "|"
SIMILAR = ":"
DIFFERENT = "."
UNPAIRED = " "


@dataclass(frozen=True)
class Alignment:
    """An alignment of two sequences.

    Attributes
    ----------
    first, second : str
        The names of the two sequences.
    mode : {"global", "local", "semiglobal", "overlap"}
        The kind of alignment.
    score : float
        The score, including any `bonus`.
    rows : tuple of (str, str)
        The two rows, with dashes for gaps. In a local alignment they hold only the aligned region.
        Otherwise they hold the whole sequences, with any overhangs that cost nothing.
    markup : str
        The line that goes between the rows. It has "|" for identical letters that are not
        ambiguous, ":" for other pairs with a positive score, "." for the remaining pairs, and a
        space for a gap or an overhang.
    first_span, second_span : tuple of (int, int)
        The start and end of the scored region of each sequence as given, as in a Python slice.
    lengths : tuple of (int, int)
        The lengths of the two whole sequences.
    strand : {"+", "-"}
        "-" if the second row is a reverse complement.
    scoring : str
        The scores and gap costs that were used, in words.
    bonus : float
        The part of the score that was earned by pairing motifs.
    motifs : tuple of (str, int, int)
        For each paired motif, its pattern and the start and end of its columns, as in a Python
        slice of the rows.
    is_protein : bool
        Whether the letters are amino acids, so that N is asparagine.
    columns : int
        The number of scored columns, which includes gaps but not overhangs that cost nothing.
    identity : float
        The fraction of the `compared` columns that have the same letter twice, from 0 to 1.
    compared : int
        The number of columns in the part that both sequences cover, which leaves out end gaps in
        every mode. Inner gaps count. A column with an ambiguous letter, such as N, counts only if
        that cannot stand for the letter that it faces.
    coverage : tuple of (float, float)
        The fraction of each sequence that lies in the part that both cover, from 0 to 1.
    gaps : int
        The number of scored columns that have a gap.
    cigar : str
        The CIGAR string as in SAM, with the first sequence as the reference and the second as the
        read. It is "*" if nothing is aligned.
    """

    first: str
    second: str
    mode: str
    score: float
    rows: tuple[str, str] = field(repr=False)
    markup: str = field(repr=False)
    first_span: tuple[int, int]
    second_span: tuple[int, int]
    lengths: tuple[int, int] = field(repr=False)
    strand: Strand = "+"
    scoring: str = field(default="", repr=False)
    bonus: float = field(default=0, repr=False)
    motifs: tuple[tuple[str, int, int], ...] = field(default=(), repr=False)
    is_protein: bool = field(default=False, repr=False)

    @property
    def columns(self) -> int:
        """The number of columns, without the overhangs that cost nothing."""
        return len(self.markup[scored_columns(self)])

    @property
    def identity(self) -> float:
        return self._agreement.identity

    @property
    def compared(self) -> int:
        return self._agreement.compared

    @property
    def coverage(self) -> tuple[float, float]:
        in_first, in_second = self._agreement.covered
        first_length, second_length = self.lengths
        return in_first / max(1, first_length), in_second / max(1, second_length)

    @cached_property
    def _agreement(self) -> "Agreement":
        from ._identity import agreement_of

        return agreement_of(self.rows, self.is_protein)

    @property
    def gaps(self) -> int:
        return self.markup[scored_columns(self)].count(UNPAIRED)

    @property
    def cigar(self) -> str:
        """The CIGAR string, with the first sequence as the reference and the second as the read."""
        first_row, second_row = (row[scored_columns(self)] for row in self.rows)
        columns = zip(first_row, second_row, strict=True)
        operations = starmap(_cigar_operation, columns)
        runs = [(len(list(run)), operation) for operation, run in groupby(operations)]
        if not runs:
            return "*"
        start, end = along_rows(self)[1]
        with_soft_clips = [(start, "S"), *runs, (self.lengths[1] - end, "S")]
        return "".join(f"{length}{operation}" for length, operation in with_soft_clips if length)


@dataclass(frozen=True)
class Significance:
    """How far the best local alignment score of a pair lies above those of shuffled sequences.

    Attributes
    ----------
    score : float
        The best local alignment score of the two sequences.
    z : float
        The Z-score, which is the lower of `z_first` and `z_second`.
    p_value : float
        The probability of so high a Z-score by chance, under a Gumbel distribution. Very small
        values are only an extrapolation.
    z_first, z_second : float
        The number of standard deviations by which `score` exceeds the mean score when the first
        sequence is shuffled, and when the second is.
    shuffles : int
        How many times each sequence was shuffled.
    """

    score: float
    z: float
    p_value: float
    z_first: float
    z_second: float
    shuffles: int


@dataclass(frozen=True)
class FamilySignificance:
    """The Z-scores of one sequence with the members of a family.

    Attributes
    ----------
    members : dict of str to Significance
        The result for each member by name, in the order of the family.
    mean_z : float
        The mean of the Z-scores, which shows whether the sequence belongs to the family.
    max_z : float
        The highest of the Z-scores.
    """

    members: dict[str, Significance] = field(repr=False)

    @property
    def mean_z(self) -> float:
        return sum(member.z for member in self.members.values()) / len(self.members)

    @property
    def max_z(self) -> float:
        return max(member.z for member in self.members.values())


@dataclass(frozen=True)
class Occurrence:
    """A site at which a primer matches a sequence.

    Attributes
    ----------
    name : str
        The name of the sequence.
    start, end : int
        The site is ``sequence[start:end]`` of the sequence as given, whichever strand matches.
    strand : {"+", "-"}
        "-" if the primer matches the reverse complement of the site.
    errors : int
        The number of substitutions, insertions and deletions.
    rows : tuple of (str, str)
        The primer and the site, aligned with dashes for gaps, on the strand of the primer.
    """

    name: str
    start: int
    end: int
    strand: Strand
    errors: int
    rows: tuple[str, str]


def _cigar_operation(reference_letter: str, read_letter: str) -> str:
    if reference_letter == "-":
        return "I"
    return "D" if read_letter == "-" else "M"


def identical_columns(alignment: Alignment) -> int:
    """Count the identical columns among those that are compared."""
    return alignment._agreement.identical


def along_rows(alignment: Alignment) -> tuple[tuple[int, int], tuple[int, int]]:
    """Return the spans of the two sequences, counted in the direction in which the rows run.

    They are `first_span` and `second_span`, except that on the minus strand the second is counted
    along the reverse complement.
    """
    start, end = alignment.second_span
    if alignment.strand == "-":
        length = alignment.lengths[1]
        return alignment.first_span, (length - end, length - start)
    return alignment.first_span, (start, end)


def scored_columns(alignment: Alignment) -> slice:
    """Return the slice of the rows that leaves out the overhangs that cost nothing."""
    if alignment.mode == "local":
        return slice(0, len(alignment.markup))
    # Each letter of an overhang has a column to itself.
    starts, ends = zip(*along_rows(alignment), strict=True)
    trailing = sum(alignment.lengths) - sum(ends)
    return slice(sum(starts), len(alignment.markup) - trailing)


def corners_of(alignment: Alignment) -> list[tuple[int, int]]:
    """Return the corners of the alignment's line in a dot plot: its ends, and those of each gap.

    A corner is a position between letters in each of the two sequences as they were given.
    """
    (in_first, _), (in_second, _) = along_rows(alignment)
    corners = [(in_first, in_second)]
    for length, operation in re.findall(r"(\d+)([MID])", alignment.cigar):
        if operation != "I":
            in_first += int(length)
        if operation != "D":
            in_second += int(length)
        corners.append((in_first, in_second))
    if alignment.strand == "-":
        return [(i, alignment.lengths[1] - j) for i, j in corners]
    return corners
