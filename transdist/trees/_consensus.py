"""Counting the branches of many trees, and their majority-rule consensus.

scikit-bio's `majority_rule` counts rooted clades, which undercounts a branch that the trees have
on different sides of their arbitrary roots.
"""

from collections import Counter

from ._splits import Leaves, percentage
from ._tree import Tree, TreeDraft

# A branch this short only records how a tie was broken.
_NO_LENGTH = 1e-9
_UNIT = 1e-10


class BranchCounts:
    """Only the consensus needs the lengths, and adding them up takes most of the time."""

    def __init__(self, leaves: Leaves, with_lengths: bool) -> None:
        self._leaves, self._with_lengths = leaves, with_lengths
        self._trees = 0
        self._counts: Counter[int] = Counter()
        # In whole units of the last decimal, so that the order of adding does not matter.
        self._total_lengths: dict[int, int] = {}

    def add(self, tree: Tree) -> None:
        self._trees += 1
        splits = self._leaves.splits(tree)
        lengths = dict(zip(splits[1:], tree.lengths[1:], strict=True))
        if tree.is_rooted:  # the two branches at the root are one split
            lengths[splits[1]] = sum(tree.lengths[half] or 0 for half in (1, tree.ends[1]))
        real = [split for split, length in lengths.items() if length and length > _NO_LENGTH]
        self._counts.update(real)
        totals = self._total_lengths
        for split in real if self._with_lengths else ():
            totals[split] = totals.get(split, 0) + round((lengths[split] or 0) / _UNIT)

    def support(self, split: int) -> int:
        return percentage(self._counts[split], self._trees)

    def consensus(self) -> Tree:
        """The branches that over half of the trees have, at their mean length in those."""
        leaves, draft = self._leaves, TreeDraft()
        root = draft.add(-1)
        share = 0.5 if len(leaves.names) == 2 else 1.0  # two leaves share their one branch
        tops = {}  # the largest clade so far that holds each leaf
        for name in leaves.names:
            alone = leaves.mask_of([name])
            total = self._total_lengths.get(alone ^ leaves.everything if alone & 1 else alone, 0)
            tops[name] = draft.add(root, name, share * _UNIT * total / self._trees)
        majority = [
            split
            for split, seen in self._counts.items()
            if 2 * seen > self._trees and leaves.is_inner(split)
        ]
        for split in sorted(majority, key=int.bit_count):
            clade = draft.add(root, None, _UNIT * self._total_lengths[split] / self._counts[split])
            for name in leaves.names_in(split):
                draft.parents[tops[name]], tops[name] = clade, clade
        return draft.finish(root)
