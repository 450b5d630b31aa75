"""A tree from a distance matrix, mostly by scikit-bio's algorithms."""

from collections.abc import Sequence

import numpy as np
from skbio import DistanceMatrix, TreeNode
from skbio.tree import bme, nj, nni, upgma

from ..._core.arrays import Floats
from ..._core.errors import Progress
from ...distance._matrix import row_blocks

_MIN_FOR_OWN_JOINING = 1500  # scikit-bio's takes cubic time, but needs no compiling
_TIE_BREAK = 1e-11  # of the largest distance


def build_tree(
    names: Sequence[str], distances: Floats, method: str, progress: Progress = lambda *_: None
) -> TreeNode:
    """Unrooted, except under UPGMA. Records with the same distances share a node, at length 0."""
    groups = _identical_groups(names, distances)
    if method == "upgma":  # its averages count every record, and it joins identical ones first
        groups = [[index] for group in groups for index in group]
    kept = [group[0] for group in groups]
    tree = _tree_of_numbers(distances[np.ix_(kept, kept)], method, progress)
    for leaf in list(tree.tips(include_self=True)):
        members = [names[index] for index in groups[int(leaf.name)]]
        leaf.name = members[0] if len(members) == 1 else None
        if len(members) > 1:
            leaf.extend([TreeNode(name, 0.0) for name in members], uncache=False)
    tree.clear_caches()
    return tree


def _identical_groups(names: Sequence[str], distances: Floats) -> list[list[int]]:
    """Records with equal rows, in an order that does not depend on that of the records.

    The order settles ties, and BME adds the leaves in it.
    """
    remoteness: list[float] = []
    zeros: list[int] = []
    for rows in row_blocks(len(names)):
        remoteness += np.sort(distances[rows]).sum(axis=1).tolist()
        zeros += np.count_nonzero(distances[rows] == 0, axis=1).tolist()

    def first_twin(index: int) -> int:
        row = distances[index]
        return next(int(i) for i in np.flatnonzero(row == 0) if np.array_equal(distances[i], row))

    groups: dict[int, list[int]] = {}
    for index in sorted(range(len(names)), key=lambda index: (remoteness[index], names[index])):
        groups.setdefault(first_twin(index) if zeros[index] > 1 else index, []).append(index)
    return list(groups.values())


def _tree_of_numbers(distances: Floats, method: str, progress: Progress) -> TreeNode:
    """The leaves are named by their rows. May change `distances`."""
    numbers = [str(row) for row in range(len(distances))]
    if len(numbers) == 1:
        return TreeNode(numbers[0])
    if len(numbers) == 2:
        return TreeNode(children=[TreeNode(name, float(distances[0, 1]) / 2) for name in numbers])
    matrix = DistanceMatrix(distances, numbers, validate=False)
    if method == "upgma":
        return upgma(matrix)
    if method == "bme":
        return bme(matrix, parallel=False)  # or it would start threads beyond those asked for
    if len(numbers) < _MIN_FOR_OWN_JOINING:
        tree = nj(matrix)
    else:
        from ._neighbor_joining import neighbour_joining

        tree = neighbour_joining(distances if method == "nj" else distances.copy(), progress)
        progress("Finishing the tree", 0, 1)
    if method == "nj" or len(numbers) == 3:
        return tree
    _break_ties(distances)
    return nni(tree, DistanceMatrix(distances, numbers, validate=False))


def _break_ties(distances: Floats) -> None:
    """Add fixed noise, too small to show in a branch length but larger than rounding errors.

    `nni` swaps branches while a swap gains anything at all. Where trees tie exactly, as around a
    star, rounding errors look like gains and it would swap for ever.
    """
    rng = np.random.default_rng(0)
    size = _TIE_BREAK * distances.max()
    for rows in row_blocks(len(distances)):
        noise = np.tril(size * rng.random((rows.stop - rows.start, rows.stop)), rows.start - 1)
        distances[rows, : rows.stop] += noise
        distances[: rows.stop, rows] += noise.T
