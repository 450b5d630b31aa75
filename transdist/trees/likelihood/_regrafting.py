"""Subtree pruning and regrafting (SPR), in the lazy way of RAxML (Stamatakis et al. 2005).

A pruned subtree is tried in the middle of each branch around its place, at the length that it has.
Only at the best of those are the three branches fitted.
"""

import numpy as np

from ..._core.arrays import Float32s, Floats, Int64s
from ..._core.jit import helper, kernel
from ._bases import read, write
from ._branches import (
    best_length,
    carry,
    combine,
    insertion_gain,
    log_likelihood,
    multiply,
    set_ends,
)
from ._search_tree import (
    MAX_DEPTH,
    NONE,
    SPARE_PARTIALS,
    SearchTree,
    Space,
    are_neighbours,
    is_leaf,
    length_of,
    others_of,
    partial,
    relink,
    set_length,
)
from ._sites import Sites

# In log-likelihood, against the subtree's own place: how far below it the walk turns back, how far
# below it a place is still fitted, and what a move must gain.
_HOPELESS, _WORTH_FITTING, _LEAST_GAIN = 35.0, 6.0, 0.05
# The spare partials: three at the ends of their branches, and the product of two; the subtree at
# the end of its branch; and the tree behind the best branch, and behind each on the way there.
_CARRIED, _REST, _SUBTREE, _AT_BEST, _ON_PATH = 0, 3, 4, 5, SPARE_PARTIALS


def regraft(sites: Sites, tree: SearchTree, space: Space, u: int, v: int) -> list[int]:
    """Move node u, with all beyond its neighbour v, if it has a better place. Returns the nodes
    around the two places, or none."""
    if not are_neighbours(tree, u, v):  # an earlier move has parted them
        return []
    ((near, far),) = better_places(sites, tree, space, np.array([[u, v]], np.int64)).tolist()
    if near == NONE:
        return []
    a, b = others_of(tree, u, v)
    to_near, to_far, to_subtree = space.lengths[0, :3].tolist()
    joined = length_of(tree, u, a) + length_of(tree, u, b)
    for one, other in ((u, a), (u, b), (u, v), (near, far)):
        set_length(tree, space, one, other, to_subtree)  # only one of the four keeps this length
    relink(tree, a, u, b, joined)
    relink(tree, b, u, a, joined)
    relink(tree, near, far, u, to_near)
    relink(tree, far, near, u, to_far)
    relink(tree, u, a, near, to_near)
    relink(tree, u, b, far, to_far)
    return [u, v, a, b, near, far]


def better_places(sites: Sites, tree: SearchTree, space: Space, subtrees: Int64s) -> Int64s:
    """For each subtree, the two nodes of a branch where it is more likely, or `NONE`.

    If all partials are known, this does not write to the tree.
    """
    places = np.full((len(subtrees), 2), NONE, np.int64)
    _find_places(sites, tree, space, subtrees, places)
    return places


@kernel
def _find_places(
    sites: Sites, tree: SearchTree, space: Space, subtrees: Int64s, places: Int64s
) -> None:
    """The first three of `space.lengths` are then those for the place of the last subtree."""
    spare, matrices, path = space.partials, space.matrices, space.path
    for number in range(len(subtrees)):
        u, v = subtrees[number, 0], subtrees[number, 1]
        a, b = others_of(tree, u, v)
        subtree = tree.partials[partial(sites, tree, space, v, u)]
        at_a = tree.partials[partial(sites, tree, space, a, u)]
        at_b = tree.partials[partial(sites, tree, space, b, u)]
        joined = length_of(tree, u, a) + length_of(tree, u, b)
        carry(sites, matrices, subtree, length_of(tree, u, v), spare[_SUBTREE])
        at_home = insertion_gain(sites, matrices, at_a, at_b, joined, spare[_SUBTREE])

        highest, best_near, best_far = at_home - _WORTH_FITTING, u, u
        for start, behind_start in ((a, at_b), (b, at_a)):
            # Each branch that is waiting has the node before it, its own two, and its depth.
            waiting = _add_onwards(tree, path, 0, u, start, 0)
            while waiting:
                waiting -= 1
                back, near, far, depth = path[waiting]
                one, other = others_of(tree, near, back)
                side = other if one == far else one
                behind = behind_start if depth == 0 else spare[_ON_PATH + depth - 1]
                to_back = joined if depth == 0 else length_of(tree, near, back)
                beside = tree.partials[partial(sites, tree, space, side, near)]
                to_side, at_near = length_of(tree, near, side), spare[_ON_PATH + depth]
                combine(sites, matrices, behind, to_back, beside, to_side, at_near)
                at_far = tree.partials[partial(sites, tree, space, far, near)]
                length = length_of(tree, near, far)
                gain = insertion_gain(sites, matrices, at_near, at_far, length, spare[_SUBTREE])
                if gain > highest and depth:  # a move to the next branch is an NNI
                    highest, best_near, best_far = gain, near, far
                    _copy(at_near, spare[_AT_BEST])
                if gain > at_home - _HOPELESS and depth + 1 < MAX_DEPTH:
                    waiting = _add_onwards(tree, path, waiting, near, far, depth + 1)
        if best_near == u:
            continue

        there, here = space.lengths[0], space.lengths[1]
        here[0], here[1] = length_of(tree, u, a), length_of(tree, u, b)
        there[0] = there[1] = length_of(tree, best_near, best_far) / 2
        there[2] = here[2] = length_of(tree, u, v)
        at_far = tree.partials[partial(sites, tree, space, best_far, best_near)]
        gain = _fitted_gain(sites, space, (spare[_AT_BEST], at_far, subtree), there)
        if gain >= _fitted_gain(sites, space, (at_a, at_b, subtree), here) + _LEAST_GAIN:
            places[number, 0], places[number, 1] = best_near, best_far


@helper
def _add_onwards(
    tree: SearchTree, path: Int64s, waiting: int, source: int, node: int, depth: int
) -> int:
    if not is_leaf(tree, node):
        for onwards in others_of(tree, node, source):
            own = path[waiting]
            own[0], own[1], own[2], own[3] = source, node, onwards, depth
            waiting += 1
    return waiting


@helper
def _copy(source: Float32s, target: Float32s) -> None:
    for v in range(len(source)):
        write(target, v, read(source, v))


@kernel
def _fitted_gain(
    sites: Sites, space: Space, three: tuple[Float32s, Float32s, Float32s], lengths: Floats
) -> float:
    """What the third partial adds to the log-likelihood of the branch between the other two, once
    the three `lengths` to the node that joins them are fitted."""
    spare, ends, site_logs = space.partials, space.ends, space.site_logs[0]
    set_ends(sites, three[0], three[1], ends)
    without = log_likelihood(sites, ends, lengths[0] + lengths[1], site_logs)
    carry(sites, space.matrices, three[0], lengths[0], spare[_CARRIED])
    last = 1
    for own in (2, 0, 1, 2):
        carry(sites, space.matrices, three[last], lengths[last], spare[_CARRIED + last])
        multiply(spare[_CARRIED + (own + 1) % 3], spare[_CARRIED + (own + 2) % 3], spare[_REST])
        set_ends(sites, three[own], spare[_REST], ends)
        lengths[own], last = best_length(sites, ends, lengths[own]), own
    return log_likelihood(sites, ends, lengths[last], site_logs) - without
