"""The full, compact and valid graphs: which nodes and arcs each has, and its lightest path."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Int32s, Int64s
from ..factors._maximal import TooManyFactorsError
from ..factors._table import END, START
from ._compact import compact_size, solve_compact
from ._costs import Costs
from ._points import solve_points

_MOST_POINTS = 2_000_000


@dataclass(frozen=True)
class ScriptGraph:
    """One pair's graph, described by its maximal factors.

    - full: every part of a maximal factor that has the minimum length is a node.
    - valid: the nodes of full, but no arc jumps over a node.
    - compact: see `_compact.py`.
    """

    kind: str
    factors: Int32s
    source_length: int
    target_length: int
    min_length: int

    def lightest_path(self, costs: Costs) -> tuple[int, Int32s]:
        """The distance, and the copies that reach it as rows of (start, end, diagonal)."""
        if self.kind == "compact":
            return solve_compact(
                self.factors, self.source_length, self.target_length, self.min_length, costs
            )
        positions, rows = self._start_points()
        return solve_points(
            self.factors,
            positions,
            rows,
            self._earliest_end(),
            self.source_length,
            self.min_length,
            costs,
        )

    def size(self) -> tuple[int, int]:
        """The number of nodes, a and z included, and of arcs."""
        if self.kind == "compact":
            return compact_size(self.factors, self.min_length)
        starting, ending = self._nodes_by_position()
        nodes = int(starting.sum()) + 2
        starting[-1] += 1
        ending[0] += 1
        ended_before = np.concatenate([[0], np.cumsum(ending)])
        predecessors = ended_before[1:] - ended_before[self._earliest_end()]
        used = np.flatnonzero(starting)
        # Python integers: the full graph of two similar genomes has more than 2**63 arcs.
        return nodes, int(np.dot(starting[used].astype(object), predecessors[used].astype(object)))

    def _bounds(self) -> tuple[Int64s, Int64s]:
        return self.factors[:, START].astype(np.int64), self.factors[:, END].astype(np.int64)

    def _start_points(self) -> tuple[Int64s, Int64s]:
        """Every position where a copy can start, and the row of its factor."""
        start, end = self._bounds()
        counts = end - start - self.min_length + 1
        if counts.sum() > _MOST_POINTS:
            raise TooManyFactorsError(
                f"a copy could start at over {_MOST_POINTS:,} places in the {self.kind} graph; "
                "use the compact graph, or raise the minimum length"
            )
        rows = np.repeat(np.arange(len(counts)), counts)
        return np.arange(len(rows)) + (start + counts - np.cumsum(counts))[rows], rows

    def _earliest_end(self) -> Int64s:
        """For a node that starts at each position, the earliest end of a predecessor."""
        earliest = np.zeros(self.target_length + 1, np.int64)
        if self.kind == "valid":
            start, end = self._bounds()
            shortest_ends = np.flatnonzero(self._sum_over(start + self.min_length, end, 1))
            earliest[shortest_ends] = shortest_ends - self.min_length + 1
        return np.maximum.accumulate(earliest)

    def _nodes_by_position(self) -> tuple[Int64s, Int64s]:
        """How many nodes start, and how many end, at each position of the target."""
        start, end = self._bounds()
        last_start, first_end = end - self.min_length, start + self.min_length
        # A factor has `last_start + 1 - t` parts that start at t, `t + 1 - first_end` that end.
        positions = np.arange(self.target_length + 1)
        return (
            self._sum_over(start, last_start, last_start + 1)
            - positions * self._sum_over(start, last_start, 1),
            positions * self._sum_over(first_end, end, 1)
            - self._sum_over(first_end, end, first_end - 1),
        )

    def _sum_over(self, first: Int64s, last: Int64s, values: Int64s | int) -> Int64s:
        """At each position of the target, the sum of the values whose range holds it."""
        steps = np.zeros(self.target_length + 2, np.int64)
        np.add.at(steps, first, values)
        np.subtract.at(steps, last + 1, values)
        return np.cumsum(steps[:-1])
