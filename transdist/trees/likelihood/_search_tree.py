"""The unrooted tree that the search changes, with the partial likelihoods that it remembers.

The first nodes are the leaves. Node u has up to three neighbours, and for each of them a partial of
all that is on u's side of their branch. It is computed when it is asked for, and forgotten when
anything in it changes.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Codes, Flags, Float32s, Floats, Int64s
from ..._core.float_lanes import WIDTH
from ..._core.jit import helper, kernel
from ..._core.lanes import aligned_zeros
from .._joins import Joins
from ._bases import LINE
from ._branches import MATRIX_LINES, best_length, combine, set_ends
from ._model import MAX_LENGTH, MIN_LENGTH
from ._sites import LaneLayout, Sites

NONE = -1
MAX_DEPTH = 12  # how many branches away a subtree may be moved
SPARE_PARTIALS = 14


class SearchTree(NamedTuple):
    neighbours: Int64s
    lengths: Floats
    partials: Float32s
    is_known: Flags


class Space(NamedTuple):
    """Working space, of which each thread needs its own."""

    matrices: Float32s
    partials: Float32s
    ends: Float32s
    site_logs: Float32s
    lengths: Floats
    stack: Int64s
    path: Int64s


def search_tree(joins: Joins, masks: Codes, layout: LaneLayout) -> SearchTree:
    """It needs three leaves or more. The two branches at the root become one."""
    leaves, vectors = len(masks), len(layout.columns)
    neighbours: list[list[int]] = [[] for _ in range(2 * leaves - 2)]
    lengths: list[list[float]] = [[] for _ in neighbours]
    *pairs, (left, right) = joins.pairs
    branches = [(u, v, joins.lengths[v]) for u, pair in enumerate(pairs, leaves) for v in pair]
    for u, v, length in (*branches, (left, right, joins.lengths[left] + joins.lengths[right])):
        for one, other in ((u, v), (v, u)):
            neighbours[one].append(other)
            lengths[one].append(length)
    for leaf in range(leaves):
        neighbours[leaf] += [NONE, NONE]
        lengths[leaf] += [0.0, 0.0]
    partials = aligned_zeros((4 * leaves - 6, vectors, LINE), np.float32)
    _set_leaves(masks, layout.columns, partials)
    bounded = np.clip(lengths, MIN_LENGTH, MAX_LENGTH)
    is_known = np.arange(len(partials)) < leaves
    return SearchTree(np.array(neighbours, np.int64), bounded, partials, is_known)


def space_for(tree: SearchTree) -> Space:
    vectors = tree.partials.shape[1]
    return Space(
        matrices=aligned_zeros((MATRIX_LINES, LINE), np.float32),
        partials=aligned_zeros((SPARE_PARTIALS + MAX_DEPTH, vectors, LINE), np.float32),
        ends=aligned_zeros((vectors, LINE), np.float32),
        site_logs=aligned_zeros((3, vectors, WIDTH), np.float32),
        lengths=np.zeros((3, 5)),
        stack=np.zeros((len(tree.neighbours), 2), np.int64),
        path=np.zeros((2 * MAX_DEPTH + 2, 4), np.int64),
    )


def branches_of(tree: SearchTree) -> Int64s:
    """Each as its two nodes, the nearer to leaf 0 first. They are listed depth first, so that one
    needs mostly the partials of the one before."""
    branches = np.zeros((len(tree.neighbours) - 1, 2), np.int64)
    _list_branches(tree.neighbours, np.zeros_like(branches), branches)
    return branches


def joins_from(tree: SearchTree) -> tuple[Joins, list[int]]:
    """Rooted beside leaf 0. Also gives the number that each node of the search has in the joins."""
    neighbours, own_lengths = tree.neighbours.tolist(), tree.lengths.tolist()
    leaves = len(neighbours) // 2 + 1
    pairs: list[tuple[int, int]] = []
    lengths, numbers = [0.0] * (2 * leaves - 1), list(range(len(neighbours)))
    for above, node in reversed(branches_of(tree).tolist()):
        if node >= leaves:
            left, right = (numbers[other] for other in neighbours[node] if other != above)
            numbers[node] = leaves + len(pairs)
            pairs.append((left, right))
        lengths[numbers[node]] = own_lengths[node][neighbours[node].index(above)]
    top = numbers[neighbours[0][0]]
    lengths[0] = lengths[top] = lengths[top] / 2
    return Joins([*pairs, (0, top)], lengths), numbers


@kernel
def _set_leaves(masks: Codes, columns: Int64s, partials: Float32s) -> None:
    for leaf in range(len(masks)):
        for v in range(len(columns)):
            for lane in range(WIDTH):
                mask = masks[leaf, columns[v, lane]]
                for base in range(4):
                    partials[leaf, v, base * WIDTH + lane] = mask >> base & 1


@kernel
def _list_branches(neighbours: Int64s, stack: Int64s, branches: Int64s) -> None:
    stack[0, 0], stack[0, 1], waiting = 0, neighbours[0, 0], 1
    for number in range(len(branches)):
        waiting -= 1
        u, v = stack[waiting, 0], stack[waiting, 1]
        branches[number, 0], branches[number, 1] = u, v
        for slot in range(3):
            if neighbours[v, slot] != u and neighbours[v, slot] != NONE:
                stack[waiting, 0], stack[waiting, 1] = v, neighbours[v, slot]
                waiting += 1


@helper
def is_leaf(tree: SearchTree, u: int) -> bool:
    return bool(tree.neighbours[u, 1] == NONE)


@helper
def slot_of(tree: SearchTree, u: int, v: int) -> int:
    return 0 if tree.neighbours[u, 0] == v else 1 if tree.neighbours[u, 1] == v else 2


@helper
def are_neighbours(tree: SearchTree, u: int, v: int) -> bool:
    return bool(tree.neighbours[u, slot_of(tree, u, v)] == v)


@helper
def others_of(tree: SearchTree, u: int, v: int) -> tuple[int, int]:
    """The two neighbours of u that are not v."""
    slot = slot_of(tree, u, v)
    return tree.neighbours[u, (slot + 1) % 3], tree.neighbours[u, (slot + 2) % 3]


@helper
def length_of(tree: SearchTree, u: int, v: int) -> float:
    return float(tree.lengths[u, slot_of(tree, u, v)])


@helper
def _index(tree: SearchTree, u: int, v: int) -> int:
    leaves = len(tree.neighbours) // 2 + 1
    return u if u < leaves else 3 * u - 2 * leaves + slot_of(tree, u, v)


@kernel
def partial(sites: Sites, tree: SearchTree, space: Space, u: int, v: int) -> int:
    """Which of `tree.partials` is that at u, of all that is on its side of the branch to v."""
    stack, wanted = space.stack, _index(tree, u, v)
    stack[0, 0], stack[0, 1], top = u, v, 0
    while not tree.is_known[wanted]:
        node, away = stack[top, 0], stack[top, 1]
        a, b = others_of(tree, node, away)
        x, y = _index(tree, a, node), _index(tree, b, node)
        if tree.is_known[x] and tree.is_known[y]:
            own, known = _index(tree, node, away), tree.partials
            to_a, to_b = length_of(tree, node, a), length_of(tree, node, b)
            combine(sites, space.matrices, known[x], to_a, known[y], to_b, known[own])
            tree.is_known[own] = True
            top -= 1
        else:
            top += 1
            stack[top, 0], stack[top, 1] = b if tree.is_known[x] else a, node
    return wanted


@kernel
def set_length(tree: SearchTree, space: Space, u: int, v: int, length: float) -> None:
    """Every partial that holds this branch is forgotten. One that was unknown ends the walk, since
    those beyond it cannot be known either."""
    tree.lengths[u, slot_of(tree, u, v)] = tree.lengths[v, slot_of(tree, v, u)] = length
    stack, waiting = space.stack, 2
    stack[0, 0], stack[0, 1], stack[1, 0], stack[1, 1] = u, v, v, u
    while waiting:
        waiting -= 1
        node, source = stack[waiting, 0], stack[waiting, 1]
        if not is_leaf(tree, node):
            for onwards in others_of(tree, node, source):
                if tree.is_known[_index(tree, node, onwards)]:
                    tree.is_known[_index(tree, node, onwards)] = False
                    stack[waiting, 0], stack[waiting, 1] = onwards, node
                    waiting += 1


@helper
def relink(tree: SearchTree, u: int, old: int, new: int, length: float) -> None:
    """One end of a branch. `set_length` must already have forgotten what held the old one."""
    slot = slot_of(tree, u, old)
    tree.neighbours[u, slot], tree.lengths[u, slot] = new, length


@kernel
def compute_partials(sites: Sites, tree: SearchTree, space: Space, branches: Int64s) -> None:
    """Once all are known, threads can read the tree together."""
    for number in range(len(branches)):
        partial(sites, tree, space, branches[number, 0], branches[number, 1])
        partial(sites, tree, space, branches[number, 1], branches[number, 0])


@kernel
def fit_lengths(sites: Sites, tree: SearchTree, space: Space, branches: Int64s) -> None:
    for number in range(len(branches)):
        u, v = branches[number, 0], branches[number, 1]
        x, y = (
            tree.partials[partial(sites, tree, space, u, v)],
            tree.partials[partial(sites, tree, space, v, u)],
        )
        set_ends(sites, x, y, space.ends)
        set_length(tree, space, u, v, best_length(sites, space.ends, length_of(tree, u, v)))
