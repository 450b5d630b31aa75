"""The three ways to join the four subtrees around a branch: NNI, and the data for its support."""

from ..._core.arrays import Flags, Float32s, Int64s
from ..._core.jit import helper, kernel
from ._branches import best_length, carry, log_likelihood, multiply, set_ends
from ._model import MIN_LENGTH
from ._search_tree import (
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

# Subtree 0 is joined with subtree 1, 2 or 3. The first way is the one that the tree has.
_WAYS = ((0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 2, 1))
_MIDDLE = 4  # the fifth length
_LEAST_START = 1e-3
# In log-likelihood: how near the best a way must come to be fitted in full, for a move and for
# support, and what a move must gain.
_WORTH_FITTING, _BEYOND_DOUBT, _LEAST_GAIN = 5.0, 40.0, 0.01
# The spare partials: each subtree at the end of its branch, before and after a fit; each pair of
# subtrees; one pair at the far end of the middle branch; and all but one subtree.
_AS_GIVEN, _FITTED, _PAIRS, _ACROSS, _REST = 0, 4, 8, 10, 11

_Four = tuple[Float32s, Float32s, Float32s, Float32s]


@kernel
def interchange(
    sites: Sites, tree: SearchTree, space: Space, branches: Int64s, active: Flags, changed: Flags
) -> None:
    """Give each branch with an active node its best way, and mark the nodes around any move."""
    for number in range(len(branches)):
        u, v = branches[number, 0], branches[number, 1]
        is_inner = not (is_leaf(tree, u) or is_leaf(tree, v)) and are_neighbours(tree, u, v)
        if not (is_inner and (active[u] or active[v])):
            continue
        tips = others_of(tree, u, v) + others_of(tree, v, u)
        way = _best_way(sites, tree, space, u, v, tips, _WORTH_FITTING)
        lengths = space.lengths[way]
        for k in range(4):
            set_length(tree, space, u if k < 2 else v, tips[k], lengths[k])
        set_length(tree, space, u, v, lengths[_MIDDLE])
        if way:
            leaving, coming = tips[1], tips[way + 1]
            relink(tree, u, leaving, coming, lengths[way + 1])
            relink(tree, coming, v, u, lengths[way + 1])
            relink(tree, v, coming, leaving, lengths[1])
            relink(tree, leaving, u, v, lengths[1])
            for node in (*tips, u, v):
                changed[node] = True


def site_preferences(sites: Sites, tree: SearchTree, space: Space, u: int, v: int) -> Float32s:
    """By lane, the log-likelihood of the second and of the third way, less that of the first.

    The branch may end in a leaf, which then stands for two identical sequences.
    """
    if is_leaf(tree, u):
        u, v = v, u
    c, d = (v, v) if is_leaf(tree, v) else others_of(tree, v, u)
    _best_way(sites, tree, space, u, v, (*others_of(tree, u, v), c, d), _BEYOND_DOUBT)
    preferences: Float32s = space.site_logs[1:] - space.site_logs[0]
    return preferences.reshape(2, -1)


@kernel
def _best_way(
    sites: Sites,
    tree: SearchTree,
    space: Space,
    u: int,
    v: int,
    tips: tuple[int, int, int, int],
    margin: float,
) -> int:
    """All five lengths are fitted only where that could decide: for the ways that come within
    `margin` of the best when the middle branch alone is fitted."""
    subtrees = (
        tree.partials[partial(sites, tree, space, tips[0], u)],
        tree.partials[partial(sites, tree, space, tips[1], u)],
        tree.partials[partial(sites, tree, space, tips[2], v)],
        tree.partials[partial(sites, tree, space, tips[3], v)],
    )
    for k in range(4):
        length = MIN_LENGTH if tips[k] == v else length_of(tree, tips[k], u if k < 2 else v)
        carry(sites, space.matrices, subtrees[k], length, space.partials[_AS_GIVEN + k])
        for way in range(3):
            space.lengths[way, k] = length
            space.lengths[way, _MIDDLE] = max(length_of(tree, u, v), _LEAST_START)
    rough = _fit_middle(sites, space, 0), _fit_middle(sites, space, 1), _fit_middle(sites, space, 2)
    if max(rough[1], rough[2]) < rough[0] - margin:
        return 0
    best, highest = 0, -float("inf")
    for way in range(3):
        if rough[way] >= max(rough) - margin:
            score = _fit_all(sites, space, subtrees, way) - (_LEAST_GAIN if way else 0.0)
            if score > highest:
                best, highest = way, score
    return best


@helper
def _pair_up(space: Space, way: int) -> None:
    spare, order = space.partials, _WAYS[way]
    for side in range(2):
        one, other = spare[_AS_GIVEN + order[2 * side]], spare[_AS_GIVEN + order[2 * side + 1]]
        multiply(one, other, spare[_PAIRS + side])


@helper
def _score(sites: Sites, space: Space, way: int) -> float:
    set_ends(sites, space.partials[_PAIRS], space.partials[_PAIRS + 1], space.ends)
    length = best_length(sites, space.ends, space.lengths[way, _MIDDLE])
    space.lengths[way, _MIDDLE] = length
    return log_likelihood(sites, space.ends, length, space.site_logs[way])


@helper
def _fit_middle(sites: Sites, space: Space, way: int) -> float:
    _pair_up(space, way)
    return _score(sites, space, way)


@helper
def _fit_all(sites: Sites, space: Space, subtrees: _Four, way: int) -> float:
    spare, order, lengths = space.partials, _WAYS[way], space.lengths[way]
    _pair_up(space, way)
    for side in range(2):
        one, other = order[2 * side], order[2 * side + 1]
        carry(sites, space.matrices, spare[_PAIRS + 1 - side], lengths[_MIDDLE], spare[_ACROSS])
        for own, beside in ((one, _AS_GIVEN + other), (other, _FITTED + one)):
            multiply(spare[_ACROSS], spare[beside], spare[_REST])
            set_ends(sites, subtrees[own], spare[_REST], space.ends)
            lengths[own] = best_length(sites, space.ends, lengths[own])
            carry(sites, space.matrices, subtrees[own], lengths[own], spare[_FITTED + own])
        multiply(spare[_FITTED + one], spare[_FITTED + other], spare[_PAIRS + side])
    return _score(sites, space, way)
