"""The shortest series of inversions that breaks no common interval (Figeac and Varré 2004).

It is found on the tree of strong intervals, as by Bérard et al. (2007). Each node is sorted to +,
which is ascending and positive, or to -, and is then one signed element of its parent. A linear
node has only one sensible sign. A prime node takes its cheaper one; only if both cost the same must
its parent try both.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .._core.arrays import Int32s
from .._core.errors import TransdistError
from ._genomes import on_other_strand, ranks_from_one
from ._graph import best_signs, working_space
from ._intervals import Node, interval_tree
from ._sorting import Step, sorting_steps
from ._unsigned import MOST_OPEN_SIGNS

EITHER = 0  # the sign of a node for which 1 and -1 are equally good


class _CheapestSigns(NamedTuple):
    """What is best for each node by itself.

    `of_node` is 1, -1 or EITHER. `quotients` has, for each prime node and each of its two signs,
    its children as a signed permutation, with the best signs for those that could take either.
    """

    of_node: dict[Node, int]
    quotients: dict[tuple[Node, int], Int32s]


def tree_of(order: Int32s) -> Node:
    """Return the tree of the strong intervals that a permutation shares with 1, 2, 3..."""
    return interval_tree(np.abs(order).astype(np.int64)[:, np.newaxis])


def natural_sign(node: Node, order: Int32s) -> int:
    """Return the strand of a gene, or 1 if a linear node ascends and -1 if it descends."""
    if not node.children:
        return 1 if order[node.start] > 0 else -1
    return 1 if abs(order[node.start]) < abs(order[node.end - 1]) else -1


def ranks_of_children(node: Node, order: Int32s) -> Int32s:
    """Return the place of each child among its siblings once they are sorted, from 1."""
    return ranks_from_one(np.abs(order[[child.start for child in node.children]]))


def perfect_steps(order: Int32s) -> list[Step]:
    """Return the fewest inversions that sort a signed permutation and break no common interval."""
    if not len(order):
        return []
    root = tree_of(order)
    nodes = list(root.preorder())
    cheapest = _cheapest_signs(nodes, order)
    sign_of = _final_signs(nodes, cheapest)
    steps: list[Step] = []
    for node in reversed(nodes):  # the children first; they stay within their slices
        sign = sign_of[node]
        if node.is_prime:
            steps += _steps_of_prime_node(node, cheapest.quotients[node, sign], sign)
        else:
            steps += [(child.start, child.end) for child in node.children if sign_of[child] != sign]
    if sign_of[root] < 0:
        steps.append((0, len(order)))
    return steps


def _cheapest_signs(preorder: list[Node], order: Int32s) -> _CheapestSigns:
    """Work out each node's cheaper sign, from the leaves up."""
    cheapest = _CheapestSigns({}, {})
    for node in reversed(preorder):
        if not node.is_prime:
            cheapest.of_node[node] = natural_sign(node, order)
            continue
        child_signs = np.array([cheapest.of_node[child] for child in node.children], np.int32)
        is_open = child_signs == EITHER
        if is_open.sum() > MOST_OPEN_SIGNS:
            raise TransdistError(
                f"a perfect scenario would have to try both signs of {is_open.sum():,} "
                f"intervals together, and the limit is {MOST_OPEN_SIGNS}; ask for a shortest one"
            )
        child_signs[is_open] = 1
        quotient = ranks_of_children(node, order) * child_signs
        costs = {}
        for sign in (1, -1):
            # Sorting to - is sorting the other strand to +.
            unsorted = quotient.copy() if sign > 0 else on_other_strand(quotient)
            # Each open child is a slice of one element. For -, they are counted from the other end.
            starts = np.flatnonzero(is_open[::sign]).astype(np.int32)
            best = unsorted.copy()
            work = working_space(len(unsorted))
            costs[sign], _ = best_signs(unsorted, starts, starts + 1, floor=0, best=best, work=work)
            cheapest.quotients[node, sign] = best if sign > 0 else on_other_strand(best)
        cheapest.of_node[node] = int(np.sign(costs[-1] - costs[1]))  # EITHER for a tie
    return cheapest


def _final_signs(preorder: list[Node], cheapest: _CheapestSigns) -> dict[Node, int]:
    """Give each node 1 or -1, from the root down."""
    root = preorder[0]
    sign_of = {root: 1 if root.is_prime else cheapest.of_node[root]}
    for node in preorder:
        for index, child in enumerate(node.children):
            if node.is_prime:
                sign_of[child] = int(np.sign(cheapest.quotients[node, sign_of[node]][index]))
            elif child.is_prime:
                # Its parent's sign costs it at most one inversion more, and spares the one that
                # would turn it round afterwards.
                sign_of[child] = sign_of[node]
            else:
                sign_of[child] = cheapest.of_node[child]
    return sign_of


def _steps_of_prime_node(node: Node, quotient: Int32s, sign: int) -> list[Step]:
    """Return the inversions that sort a prime node's children to this sign, as slices of genes."""
    size = len(quotient)
    widths = [len(child) for child in node.children]
    steps = []
    for start, end in sorting_steps(quotient if sign > 0 else on_other_strand(quotient)):
        first_child = start if sign > 0 else size - end
        end_child = end if sign > 0 else size - start
        borders = list(accumulate(widths, initial=node.start))
        steps.append((borders[first_child], borders[end_child]))
        widths[first_child:end_child] = reversed(widths[first_child:end_child])
    return steps
