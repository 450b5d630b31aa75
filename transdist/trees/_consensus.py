"""Counting the branches of many trees, and their majority-rule consensus.

scikit-bio's `majority_rule` counts rooted clades, which undercounts a branch that the trees have
on different sides of their arbitrary roots.
"""

from collections import Counter, defaultdict

from skbio import TreeNode

from ._splits import Leaves, percentage

# A branch this short only records how a tie was broken.
_NO_LENGTH = 1e-9
_UNIT = 1e-10


class BranchCounts:
    def __init__(self, leaves: Leaves) -> None:
        self._leaves = leaves
        self._trees = 0
        self._counts: Counter[int] = Counter()
        # In whole units of the last decimal, so that the order of adding does not matter.
        self._total_lengths: Counter[int] = Counter()

    def add(self, tree: TreeNode) -> None:
        self._trees += 1
        lengths: defaultdict[int, float] = defaultdict(float)
        for node, split in self._leaves.branches(tree):
            lengths[split] += node.length
        for split, length in lengths.items():
            if length > _NO_LENGTH:
                self._counts[split] += 1
                self._total_lengths[split] += round(length / _UNIT)

    def support(self, split: int) -> int:
        return percentage(self._counts[split], self._trees)

    def consensus(self) -> TreeNode:
        """The branches that over half of the trees have, at their mean length in those."""
        leaves = self._leaves
        share = 0.5 if len(leaves.names) == 2 else 1.0  # two leaves share their one branch
        # The largest clade so far that holds each leaf.
        tops = {}
        for name in leaves.names:
            alone = leaves.mask_of([name])
            split = alone ^ leaves.everything if alone & 1 else alone
            tops[name] = TreeNode(name, share * _UNIT * self._total_lengths[split] / self._trees)
        majority = [
            split
            for split, seen in self._counts.items()
            if 2 * seen > self._trees and leaves.is_inner(split)
        ]
        for split in sorted(majority, key=int.bit_count):
            names = leaves.names_in(split)
            children = {id(tops[name]): tops[name] for name in names}
            length = _UNIT * self._total_lengths[split] / self._counts[split]
            clade = TreeNode(None, length, self.support(split), children=children.values())
            tops.update(dict.fromkeys(names, clade))
        return TreeNode(children={id(top): top for top in tops.values()}.values())
