"""Differences that one transposition, or one tandem duplication with loss, would explain.

They are read off the tree of strong intervals, as in CREx (Bernt et al. 2007).
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from .._core.arrays import Int32s
from ._intervals import Node
from ._perfect import EITHER, natural_sign, ranks_of_children, tree_of


class SingleStep(NamedTuple):
    """One rearrangement of the slice of the source from `start` to `end`.

    `moved` are places in the source: the block that moves, or the genes that come first after the
    duplication. `is_backwards` if it leads only from the target to the source.
    """

    kind: Literal["transposition", "tandem duplication with loss"]
    start: int
    end: int
    moved: list[int]
    is_backwards: bool = False


def single_steps(order: Int32s) -> Iterator[SingleStep]:
    """Yield each step that would sort the children of a strong interval, outer ones first."""
    if len(order) < 2:
        return
    forward_before = np.concatenate([[0], np.cumsum(order > 0)]).tolist()

    def majority_strand(node: Node) -> int:
        # A node may have inversions inside, so its genes need not agree.
        forward_genes = forward_before[node.end] - forward_before[node.start]
        return 1 if 2 * forward_genes >= len(node) else -1

    waiting = [(tree_of(order), 1)]
    while waiting:
        # Against the strand around it, a step would need an inversion as well.
        node, strand_around = waiting.pop()
        strand = majority_strand(node) if strand_around == EITHER else strand_around
        step = None
        if all(majority_strand(child) == strand for child in node.children):
            step = _step_that_sorts(node, ranks_of_children(node, order), strand)
        if step:
            yield step
        else:
            strand = natural_sign(node, order) if node.is_linear else EITHER
        waiting += [(child, strand) for child in reversed(node.children) if child.children]


def _step_that_sorts(node: Node, ranks: Int32s, strand: int) -> SingleStep | None:
    """Return the one step, if any, that puts children with these ranks in order on this strand."""
    if strand < 0:
        ranks = len(ranks) + 1 - ranks
    if ranks.tolist() == [2, 1]:
        moved = _places_in([min(node.children, key=len)])
        return SingleStep("transposition", node.start, node.end, moved)
    # After a duplication with loss, the genes form two runs that are each in the old order.
    for new_order, is_backwards in ((np.argsort(ranks), False), (ranks, True)):
        descents = np.flatnonzero(np.diff(new_order) < 0)
        if len(descents) == 1:
            run_length = descents[0] + 1
            first_run = range(run_length) if is_backwards else new_order[:run_length]
            moved = _places_in(node.children[index] for index in first_run)
            return SingleStep(
                "tandem duplication with loss", node.start, node.end, moved, is_backwards
            )
    return None


def _places_in(nodes: Iterable[Node]) -> list[int]:
    return [place for node in nodes for place in range(node.start, node.end)]
