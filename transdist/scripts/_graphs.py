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
from ._ends import ALWAYS_EXACT
from ._points import solve_points


class ScriptPath(NamedTuple):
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
        if self._has_whole_nodes:
            lengths = self.source_length, self.target_length, self.rules.min_length
            weight, copies, is_cut_short = solve_compact(self.factors.runs, *lengths, costs)
        else:
            points = self.factors, self._cuts, self._earliest_end
            solved = solve_points(*points, self.source_length, costs, self.kind != "compact")
            if solved is None:
                cause = f"they are too repetitive for the {self.kind} graph"
                raise too_many_points(cause, self.factors, self.rules, self.kind, ALWAYS_EXACT - 1)
            weight, copies, is_cut_short = solved
        parts = parts_of(self.factors, *copies[:, [START, END, RUN]].T.astype(np.int64))
        return ScriptPath(weight, parts, is_cut_short)

    def size(self) -> tuple[int, int]:
        """The number of nodes, a and z included, and of arcs."""
        if self._has_whole_nodes:
            return compact_size(self.factors.runs, self.rules.min_length)
        starting, ending = np.zeros((2, self.target_length + 1), np.int64)
        np.add.at(starting, self._cuts.starts.position, self._cuts.copies_by_start())
        np.add.at(ending, self._cuts.ends.position, self._cuts.copies_by_end())
        nodes = int(starting.sum()) + 2
        starting[-1] += 1
        ending[0] += 1
        ended_before = np.concatenate([[0], np.cumsum(ending)])
        predecessors = ended_before[1:] - ended_before[self._earliest_end]
        used = np.flatnonzero(starting)
        # Python integers: the full graph of two similar genomes has more than 2**63 arcs.
        return nodes, int(np.dot(starting[used].astype(object), predecessors[used].astype(object)))

    @property
    def _has_whole_nodes(self) -> bool:
        return self.kind == "compact" and not self.factors.has_mutations

    @cached_property
    def _cuts(self) -> Cuts:
        return cuts_of(self.factors, self.rules, self.kind, self.target_length)

    @cached_property
    def _earliest_end(self) -> Int64s:
        """For a node that starts at each position, the earliest end of a predecessor."""
        earliest = np.zeros(self.target_length + 1, np.int64)
        if self.kind == "valid":
            np.maximum.at(earliest, self._cuts.ends.position, self._cuts.latest_starts() + 1)
        return np.maximum.accumulate(earliest)
