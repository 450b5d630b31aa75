"""Hill climbing on the topology, by rounds of NNI and SPR that return only to what has changed."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..._core.arrays import Codes, Flags, Int64s
from ..._core.parallel import Pool, results_in_order
from .._joins import Joins
from ._quartets import interchange
from ._regrafting import better_places, regraft
from ._search_tree import (
    NONE,
    Space,
    branches_of,
    compute_partials,
    fit_lengths,
    joins_from,
    search_tree,
    space_for,
)
from ._sites import LaneLayout

_MAX_NNI_ROUNDS, _MAX_SPR_ROUNDS = 30, 8
_VECTORS_IN_A_CALL = 20_000  # times branches, so that a kernel returns within some milliseconds


class Search:
    """`on_step` is called often, and may raise to stop it."""

    def __init__(
        self,
        joins: Joins,
        masks: Codes,
        layout: LaneLayout,
        threads: int,
        on_step: Callable[[], None],
    ) -> None:
        self.layout, self.tree = layout, search_tree(joins, masks, layout)
        self._threads, self.on_step = threads, on_step
        self._state = layout.sites, self.tree, space_for(self.tree)
        self._spaces = Pool(partial(space_for, self.tree))

    def joins(self) -> Joins:
        return joins_from(self.tree)[0]

    def fit_lengths(self) -> None:
        for part in self._in_parts(branches_of(self.tree)):
            fit_lengths(*self._state, part)

    def climb(self) -> None:
        self.by_nni()
        if self._by_spr():
            self.by_nni()

    def by_nni(self, active: Flags | None = None) -> Flags:
        """Until no interchange helps. Returns the nodes beside those that were made."""
        nodes = len(self.tree.neighbours)
        active = np.ones(nodes, bool) if active is None else active
        ever_changed = np.zeros(nodes, bool)
        for _ in range(_MAX_NNI_ROUNDS):
            changed = np.zeros(nodes, bool)
            for part in self._in_parts(branches_of(self.tree)):
                interchange(*self._state, part, active, changed)
            if not changed.any():
                break
            active, ever_changed = changed, ever_changed | changed
        return ever_changed

    def _by_spr(self) -> bool:
        """Threads look for moves in a tree that stands still. Then the few subtrees that have one
        are tried again in a fixed order, since one move can spoil another. Returns whether any was
        moved."""
        active, has_moved = np.ones(len(self.tree.neighbours), bool), False
        for _ in range(_MAX_SPR_ROUNDS):
            branches = branches_of(self.tree)
            both_ways = np.hstack([branches, branches[:, ::-1]]).reshape(-1, 2)
            is_inner = both_ways[:, 0] > len(active) // 2
            subtrees = both_ways[is_inner & active[both_ways].any(axis=1)]
            changed = np.zeros_like(active)

            movable = np.vstack(self.on_threads(self._with_a_move, subtrees))
            for u, v in movable.tolist():
                self.on_step()
                changed[regraft(*self._state, u, v)] = True
            if not changed.any():
                break
            active, has_moved = changed | self.by_nni(changed), True
        return has_moved

    def on_threads(
        self, work: Callable[[Int64s, Space], np.ndarray], branches: Int64s
    ) -> list[np.ndarray]:
        """The results for these branches, part by part. `work` must only read the tree."""
        for part in self._in_parts(branches_of(self.tree)):
            compute_partials(*self._state, part)

        def run(part: Int64s) -> np.ndarray:
            with self._spaces.one() as space:
                return work(part, space)

        return results_in_order(run, self._in_parts(branches), self._threads)

    def _with_a_move(self, subtrees: Int64s, space: Space) -> Int64s:
        places = better_places(self.layout.sites, self.tree, space, subtrees)
        return subtrees.compress(places[:, 0] != NONE, axis=0)

    def _in_parts(self, branches: Int64s) -> Iterator[Int64s]:
        size = _VECTORS_IN_A_CALL // len(self.layout.columns) + 1
        for start in range(0, len(branches), size):
            self.on_step()
            yield branches[start : start + size]
