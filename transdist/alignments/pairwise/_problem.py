"""One rectangle of the alignment grid with its rules, and a path through it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Codes, Int64s
from .._scoring import Scoring
from ._rows import ANYWHERE, BOTH, FREE_FIRST, FREE_SECOND, ONLY_FIRST, ONLY_SECOND

WIDER_THAN_ANY = 1 << 40  # a number of diagonals that no grid has, so it stands for no band


class AlignmentPath(NamedTuple):
    """A way through the alignment grid, with its score."""

    score: float
    start: tuple[int, int]  # the letters of each sequence that come before the steps
    steps: Codes  # BOTH, ONLY_FIRST or ONLY_SECOND for each column

    def cells(self) -> Int64s:
        """Return the cell (i, j) where the path starts, and then the one after each step."""
        moves = np.column_stack([self.steps != ONLY_SECOND, self.steps != ONLY_FIRST])
        return np.vstack([self.start, moves]).cumsum(axis=0)

    def pairs(self) -> Int64s:
        """Return the cells that the path reaches by pairing two letters."""
        pairs: Int64s = self.cells()[1:][self.steps == BOTH]
        return pairs

    @property
    def end(self) -> tuple[int, int]:
        rows = int(np.count_nonzero(self.steps != ONLY_SECOND))
        columns = int(np.count_nonzero(self.steps != ONLY_FIRST))
        return self.start[0] + rows, self.start[1] + columns


@dataclass(frozen=True, eq=False)
class Problem:
    """Two encoded sequences to align, with all that limits the path."""

    first: Codes
    second: Codes
    scoring: Scoring
    # Where the path may start and end besides the corners: bits such as FREE_FIRST.
    starts: int = 0
    ends: int = 0
    # The lowest and the highest diagonal `j - i` that it may use.
    band: tuple[int, int] = (-WIDER_THAN_ANY, WIDER_THAN_ANY)
    # The cells (i, j) whose two letters may not be paired, in order of their rows.
    barred: Int64s = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    # Whether a gap in the second sequence is open at the first corner, and at the last.
    gap_before: bool = False
    gap_after: bool = False
    # It is called now and then, and may raise to stop the work.
    check_stop: Callable[[], None] = lambda: None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.first), len(self.second)

    @property
    def widest_row(self) -> int:
        return min(len(self.second), self.band[1] - self.band[0]) + 1

    @property
    def size(self) -> int:
        """The most cells that have to be filled."""
        return len(self.first) * self.widest_row

    def part(self, start: tuple[int, int], end: tuple[int, int], **changes: Any) -> "Problem":
        """Return the problem of the path from one cell to another, with no free ends by default."""
        shift = start[1] - start[0]
        inside = ((self.barred > start) & (self.barred <= end)).all(axis=1)
        return replace(
            self,
            first=self.first[start[0] : end[0]],
            second=self.second[start[1] : end[1]],
            band=(self.band[0] - shift, self.band[1] - shift),
            barred=self.barred[inside] - start,
            **{"starts": 0, "ends": 0, **changes},
        )

    def backwards(self) -> "Problem":
        """Return the same problem with both sequences read from their ends."""
        rows, columns = self.shape
        return replace(
            self,
            first=self.first[::-1].copy(),
            second=self.second[::-1].copy(),
            starts=self.ends,
            ends=self.starts,
            band=(columns - rows - self.band[1], columns - rows - self.band[0]),
            barred=(rows + 1, columns + 1) - self.barred[::-1],
            gap_before=self.gap_after,
            gap_after=self.gap_before,
        )


def free_ends(mode: str, first_length: int, second_length: int) -> int:
    """Return the bits that say where a path of this mode may start and end.

    A semi-global alignment places the shorter sequence, whole, in the longer.
    """
    if mode == "semiglobal":
        return FREE_FIRST if first_length >= second_length else FREE_SECOND
    return {"global": 0, "local": ANYWHERE, "overlap": FREE_FIRST | FREE_SECOND}[mode]


def problem_for(
    first: Codes, second: Codes, scoring: Scoring, mode: str, band: int | None = None
) -> Problem:
    """Return the problem of aligning two sequences in this mode.

    `band` is how many diagonals the path may stray beyond those of the grid's first and last
    corner.
    """
    free = free_ends(mode, len(first), len(second))
    reach = WIDER_THAN_ANY if band is None else min(int(band), WIDER_THAN_ANY)
    longer_by = len(second) - len(first)
    diagonals = min(0, longer_by) - reach, max(0, longer_by) + reach
    return Problem(first, second, scoring, starts=free, ends=free, band=diagonals)
