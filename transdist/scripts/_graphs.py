"""The full, compact and valid graphs: which nodes and arcs each has, and its lightest path."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._core.arrays import Int64s
from ..factors._rules import FactorRules
from ..factors._runs import Factors, parts_of
from ..factors._table import END, RUN, START
from ._choices import Graph
from ._compact import compact_size, solve_compact
from ._costs import Costs
from ._cuts import Cuts, cuts_of, too_many_points
from ._ends import ALWAYS_EXACT, Solution
from ._points import solve_points


class ScriptPath(NamedTuple):
    """A script as a path through a graph: its weight in bits, and its copies in order."""

    weight: int
    copies: Factors
    is_cut_short: bool  # only ever in the compact graph: the others refuse instead


@dataclass(frozen=True)
class ScriptGraph:
    """One pair's graph, described by its maximal factors.

    - full: every part of a maximal factor that has the minimum length is a node.
    - valid: the nodes of full, but no arc jumps over a node.
    - compact: see `_compact.py` or, if a factor has a mutation, `_cuts.py`.
    """

    kind: Graph
    factors: Factors
    source_length: int
    target_length: int
    rules: FactorRules

    def lightest_path(self, costs: Costs) -> ScriptPath:
        """Return the shortest path from node a to node z."""
        if self._nodes_are_whole_factors:
            solution = solve_compact(
                self.factors.runs,
                source_length=self.source_length,
                target_length=self.target_length,
                min_length=self.rules.min_length,
                costs=costs,
            )
        else:
            solution = self._solve_through_cuts(costs)
        start, end, first_run = solution.copies[:, [START, END, RUN]].T.astype(np.int64)
        copies = parts_of(self.factors, start, end, first_run)
        return ScriptPath(solution.weight, copies, solution.is_cut_short)

    def size(self) -> tuple[int, int]:
        """Return the number of nodes, a and z included, and of arcs."""
        if self._nodes_are_whole_factors:
            return compact_size(self.factors.runs, self.rules.min_length)
        # For each position of the target: how many nodes start there, and how many end there.
        starting, ending = np.zeros((2, self.target_length + 1), np.int64)
        np.add.at(starting, self._cuts.starts.position, self._cuts.copies_by_start())
        np.add.at(ending, self._cuts.ends.position, self._cuts.copies_by_end())
        nodes = int(starting.sum()) + 2
        starting[-1] += 1  # node z
        ending[0] += 1  # node a
        ended_before = np.concatenate([[0], np.cumsum(ending)])
        predecessors = ended_before[1:] - ended_before[self._earliest_end]
        used = np.flatnonzero(starting)
        # Python integers: the full graph of two similar genomes has more than 2**63 arcs.
        arcs = np.dot(starting[used].astype(object), predecessors[used].astype(object))
        return nodes, int(arcs)

    def _solve_through_cuts(self, costs: Costs) -> Solution:
        solution = solve_points(
            self.factors,
            self._cuts,
            earliest_end=self._earliest_end,
            source_length=self.source_length,
            costs=costs,
            exactly=self.kind != "compact",
        )
        if solution is None:
            cause = f"they are too repetitive for the {self.kind} graph"
            limit = ALWAYS_EXACT - 1  # node a is an end too
            raise too_many_points(cause, self.factors, self.rules, self.kind, limit)
        return solution

    @property
    def _nodes_are_whole_factors(self) -> bool:
        return self.kind == "compact" and not self.factors.has_mutations

    @cached_property
    def _cuts(self) -> Cuts:
        return cuts_of(self.factors, self.rules, self.kind, self.target_length)

    @cached_property
    def _earliest_end(self) -> Int64s:
        """The earliest end of a predecessor, for a node that starts at each position.

        In the valid graph, it lies past the start of every node that has ended by then.
        """
        earliest = np.zeros(self.target_length + 1, np.int64)
        if self.kind == "valid":
            np.maximum.at(earliest, self._cuts.ends.position, self._cuts.latest_starts() + 1)
        return np.maximum.accumulate(earliest)
