"""What an alignment, a search and a test of significance give back."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from ._settings import Strand

IDENTICAL, SIMILAR, DIFFERENT, UNPAIRED = "|", ":", ".", " "


@dataclass(frozen=True)
class Alignment:
    """Two `rows` with dashes for gaps, and the `markup` that goes between them.

    The spans are the stretches that were scored, as Python slices of the sequences as given. A
    local alignment's rows hold just those; other rows hold the whole sequences, with any free
    overhangs. On the strand "-", the second row is a reverse complement. `bonus` is the part of
    the score that `motifs` earned, each given as its pattern and its first and last column + 1.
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

    @property
    def columns(self) -> int:
        """Without the overhangs, as for `identity`, `gaps` and `cigar`."""
        return len(self.markup[scored_columns(self)])

    @property
    def identity(self) -> float:
        return self.markup.count(IDENTICAL) / max(1, self.columns)

    @property
    def gaps(self) -> int:
        return self.markup[scored_columns(self)].count(UNPAIRED)

    @property
    def cigar(self) -> str:
        """As in SAM, with the first sequence as the reference and the second as the read."""
        columns = zip(*(row[scored_columns(self)] for row in self.rows), strict=True)
        kinds = (
            "I" if first == "-" else "D" if second == "-" else "M" for first, second in columns
        )
        start, end = along_rows(self)[1]
        runs = [(len(list(run)), kind) for kind, run in groupby(kinds)]
        parts = [(start, "S"), *runs, (self.lengths[1] - end, "S")]
        return "".join(f"{length}{kind}" for length, kind in parts if length) if runs else "*"


@dataclass(frozen=True)
class Significance:
    """How far the best local `score` stands above those of shuffled sequences.

    `z` is the lesser of `z_first` and `z_second`, for which that sequence was the shuffled one.
    """

    score: float
    z: float
    p_value: float
    z_first: float
    z_second: float
    shuffles: int


@dataclass(frozen=True)
class FamilySignificance:
    """One sequence against each of the `members`, by name."""

    members: dict[str, Significance] = field(repr=False)

    @property
    def mean_z(self) -> float:
        return sum(each.z for each in self.members.values()) / len(self.members)

    @property
    def max_z(self) -> float:
        return max(each.z for each in self.members.values())


@dataclass(frozen=True)
class Occurrence:
    """A primer at `sequence[start:end]`. `rows` are it and the site, on the primer's strand."""

    name: str
    start: int
    end: int
    strand: Strand
    errors: int
    rows: tuple[str, str]


def along_rows(alignment: Alignment) -> tuple[tuple[int, int], tuple[int, int]]:
    """The two spans, counted in the direction in which the rows run."""
    (start, end), length = alignment.second_span, alignment.lengths[1]
    is_reversed = alignment.strand == "-"
    return alignment.first_span, (length - end, length - start) if is_reversed else (start, end)


def scored_columns(alignment: Alignment) -> slice:
    if alignment.mode == "local":
        return slice(0, len(alignment.markup))
    starts, ends = zip(*along_rows(alignment), strict=True)
    return slice(sum(starts), len(alignment.markup) - sum(alignment.lengths) + sum(ends))


def corners_of(alignment: Alignment) -> list[tuple[int, int]]:
    """The path as the points, between letters of the given sequences, at which it turns."""
    (first, _), (second, _) = along_rows(alignment)
    corners = [(first, second)]
    for length, kind in re.findall(r"(\d+)([MID])", alignment.cigar):
        first, second = first + int(length) * (kind != "I"), second + int(length) * (kind != "D")
        corners.append((first, second))
    is_reversed = alignment.strand == "-"
    return [(i, alignment.lengths[1] - j if is_reversed else j) for i, j in corners]
