"""A quick tree from the alignment itself, for when the distance tree must not be the start."""

import numpy as np

from ..._core.arrays import Floats
from .._tree import Tree
from ..building._build import build_tree
from ._patterns import Patterns

_MAX_DIFFERING = 0.74
_COLUMNS_AT_ONCE = 1024


def jukes_cantor_tree(patterns: Patterns, groups: list[list[str]]) -> Tree:
    """Neighbor-Joining, with NNI, on Jukes-Cantor distances. `groups` has each row's names."""
    return build_tree(_distances(patterns), groups, "nj-nni", is_replicate=True)


def _distances(patterns: Patterns) -> Floats:
    """Two sequences that share no column are as far apart as is usual for the two."""
    count = len(patterns.masks)
    same, shared = np.zeros((2, count, count), np.float32)
    # Whole numbers this small add up exactly in float32, in any order that BLAS takes.
    for start in range(0, len(patterns.weights), _COLUMNS_AT_ONCE):
        masks, weights = patterns.only(slice(start, start + _COLUMNS_AT_ONCE))
        bases = [(masks == 1 << base).astype(np.float32) for base in range(4)]
        for sums, has in (*((same, base) for base in bases), (shared, np.sum(bases, axis=0))):
            sums += (has * weights.astype(np.float32)) @ has.T
    differing = np.minimum(1 - same / np.maximum(shared, 1), _MAX_DIFFERING, dtype=float)
    distances: Floats = -0.75 * np.log1p(-differing / 0.75)
    if (is_unknown := shared == 0).any():
        distances[is_unknown] = 0
        usual = distances.sum(axis=1) / np.maximum(np.count_nonzero(shared, axis=1) - 1, 1)
        rows, columns = np.nonzero(is_unknown)
        distances[rows, columns] = (usual[rows] + usual[columns]) / 2
    np.fill_diagonal(distances, 0)
    return distances
