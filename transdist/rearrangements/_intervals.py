"""The tree of common intervals: sets of genes that are consecutive in every genome, in any order.

A common interval is strong if no other partly overlaps it, so the strong ones nest and form a tree
(Bergeron et al. 2008). It is a PQ-tree. The children of a linear (Q) node are in the same or the
reverse order everywhere, and any run of them is a common interval. The children of a prime (P) node
make one only singly, or all together.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .._core.arrays import Int64s


@dataclass(eq=False)
class Node:
    """A strong interval, as a slice of the first genome. A leaf is one gene."""

    start: int
    end: int
    children: list["Node"] = field(default_factory=list)
    is_linear: bool = False

    def __len__(self) -> int:
        return self.end - self.start

    @property
    def is_prime(self) -> bool:
        return bool(self.children) and not self.is_linear

    def preorder(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)


class _SubtreeStack:
    """The subtrees of the genes so far that have no parent yet, from left to right.

    Row i of `_lows` and of `_highs` has the lowest and the highest place of subtree i in each
    genome. Genes are a common interval if, in every genome, high - low is their number less one.
    """

    def __init__(self, places: Int64s) -> None:
        self.nodes: list[Node] = []
        self._lows = np.empty_like(places)
        self._highs = np.empty_like(places)
        self._starts = np.empty(len(places), int)

    def push(self, node: Node, low: Int64s, high: Int64s) -> None:
        depth = len(self.nodes)
        self._lows[depth] = low
        self._highs[depth] = high
        self._starts[depth] = node.start
        self.nodes.append(node)

    def pop_interval(
        self, last_gene: int, low: Int64s, high: Int64s
    ) -> tuple[list[Node], Int64s, Int64s]:
        """Pop the fewest subtrees, if any, that make a common interval with the next one.

        That one ends at `last_gene`, and lies from `low` to `high`. The popped subtrees are
        returned, with the low and the high places of the whole.
        """
        top = len(self.nodes) - 1
        # The top one is often enough, and trying it alone spares a pass over the whole stack.
        for reach in (1, len(self.nodes)) if self.nodes else ():
            # The `reach` highest subtrees, from the top down. A stop of -1 would mean the last row.
            stop = top - reach if reach <= top else None
            downwards = slice(top, stop, -1)
            # Row i is for the next subtree together with the i + 1 highest, as [i, genome].
            lows = np.minimum(np.minimum.accumulate(self._lows[downwards]), low)
            highs = np.maximum(np.maximum.accumulate(self._highs[downwards]), high)
            widest = (highs - lows).max(axis=1)
            fitting = np.flatnonzero(widest == last_gene - self._starts[downwards])
            if len(fitting):
                below_top = int(fitting[0])
                popped = self.nodes[top - below_top :]
                del self.nodes[top - below_top :]
                return popped, lows[below_top], highs[below_top]
        return [], low, high


def interval_tree(places: Int64s) -> Node:
    """Return the root of the tree of strong intervals.

    `places[gene, genome]` is the position of each gene in each genome, with the genes in the order
    of the first. They are read from left to right, and each is joined with the subtrees before it
    for as long as that makes a common interval. If the whole is none, as with several chromosomes,
    the root is a prime node anyway.
    """
    stack = _SubtreeStack(places)
    for gene, gene_places in enumerate(places):
        node = Node(gene, gene + 1)
        siblings, low, high = stack.pop_interval(gene, gene_places, gene_places)
        while siblings:
            node = _joined(siblings, node, places)
            siblings, low, high = stack.pop_interval(gene, low, high)
        stack.push(node, low, high)
    if len(stack.nodes) == 1:
        return stack.nodes[0]
    return Node(0, len(places), stack.nodes)


def _joined(siblings: list[Node], node: Node, places: Int64s) -> Node:
    """Join a node with the subtrees just before it, and return their parent.

    That is a new node, unless the node only continues a linear one, which is then extended in
    place.
    """
    first = siblings[0]
    if len(siblings) > 1:
        return Node(first.start, node.end, [*siblings, node], is_linear=False)
    if first.is_linear and _is_common(places[first.children[-1].start : node.end]):
        first.children.append(node)
        first.end = node.end
        return first
    return Node(first.start, node.end, [first, node], is_linear=True)


def _is_common(places: Int64s) -> bool:
    """Say whether the genes with these `places[gene, genome]` are consecutive in every genome."""
    return bool((np.ptp(places, axis=0) == len(places) - 1).all())


def runs_of_children(node: Node) -> Iterator[tuple[int, int]]:
    """Yield the slices of a node's common intervals that are not strong."""
    if not node.is_linear:
        return
    for index, first in enumerate(node.children):
        for last in node.children[index + 1 :]:
            if (first.start, last.end) != (node.start, node.end):
                yield first.start, last.end
