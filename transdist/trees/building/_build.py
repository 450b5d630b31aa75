"""A tree from a distance matrix: merging equal rows, ordering the rest, and the method itself."""

from collections.abc import Sequence

import numpy as np

from ..._core.arrays import Floats, Int64s
from ..._core.errors import Progress, ignore
from ..._core.stages import Stage
from ...distance._matrix import row_blocks
from .._tree import Tree, named_tree
from ._methods import TreeMethod
from ._neighbor_joining import neighbor_joining
from ._nni import balanced_nni

_REMOTENESS_STEPS = 2.0**36  # sums of such whole numbers are exact, in whatever order
_NEARLY_ZERO = 1e-200
_ROWS_BETWEEN_REPORTS = 512


def build_tree(
    distances: Floats,
    groups: Sequence[Sequence[str]],
    method: TreeMethod,
    progress: Progress = ignore,
    is_replicate: bool = False,
) -> Tree:
    """The tree is unrooted, except under UPGMA. `groups` has the names that share each row.

    Names with the same distances hang from one node, at length 0. The matrix is the working space,
    since a large one leaves no room for a copy. It is as it was afterwards, unless this fails or
    `is_replicate` says that it is no longer needed and that its rows are in a fixed order.
    """
    distances = np.ascontiguousarray(distances)
    members = _merge_equal_rows(distances, groups)
    rows = list(members)
    if method in ("bme", "upgma") or not is_replicate:
        remoteness = _remoteness(distances, np.array([len(names) for names in groups], float))
        # The order settles ties, and BME adds the leaves in it. It must not depend on the input's.
        rows.sort(key=lambda row: (remoteness[row], members[row][0]))
    leaves = [members[row] for row in rows]
    if method == "upgma":  # its averages count every record
        rows = [row for row in rows for _ in members[row]]
        leaves = [[name] for names in leaves for name in names]

    if len(rows) < 3:
        half = distances[rows[0], rows[-1]] / 2
        parents = np.array([-1] if len(rows) == 1 else [2, 2, -1])
        lengths = np.full(len(parents), half)
    elif method in ("bme", "upgma"):
        from ._scikit_bio import library_tree

        parents, lengths = library_tree(distances[np.ix_(rows, rows)], method)
    else:
        order = np.array([*rows, *(row for row in range(len(distances)) if row not in members)])
        _permute(distances, order, progress)
        parents, lengths = neighbor_joining(distances, len(rows), progress)
        if method == "nj-nni" and len(rows) > 3:
            parents, lengths = balanced_nni(distances, parents, progress)
        if not is_replicate:
            _permute(distances, np.argsort(order), progress)
    return named_tree(parents.tolist(), np.maximum(lengths, 0).tolist(), leaves)


def _merge_equal_rows(distances: Floats, groups: Sequence[Sequence[str]]) -> dict[int, list[str]]:
    """The names of each distinct row, under the first row that has those distances."""
    members = {row: sorted(names) for row, names in enumerate(groups)}
    for block in row_blocks(len(distances)):
        is_zero = distances[block] == 0
        if np.count_nonzero(is_zero) == len(is_zero):  # only the diagonal
            continue
        for row in range(block.start, block.stop):
            earlier = np.flatnonzero(is_zero[row - block.start, :row]).tolist()
            equal = (other for other in earlier if np.array_equal(distances[other], distances[row]))
            if (first := next(equal, None)) is not None:
                members[first] = sorted(members[first] + members.pop(row))
    return members


def _remoteness(distances: Floats, weights: Floats) -> list[float]:
    """Each row's total distance to all the records, in steps of a fixed size."""
    scale = _REMOTENESS_STEPS / max(distances.max(), _NEARLY_ZERO)
    blocks = (np.rint(distances[block] * scale) for block in row_blocks(len(distances)))
    return [total for block in blocks for total in (block * weights).sum(axis=1).tolist()]


def _permute(distances: Floats, order: Int64s, progress: Progress) -> None:
    """Make `distances` into `distances[np.ix_(order, order)]`, in place."""
    if np.array_equal(order, np.arange(len(order))):
        return
    sources: list[int] = order.tolist()  # -1 once a row is in place
    for start in range(len(sources)):
        if sources[start] < 0:
            continue
        # The rows move along a cycle, which ends with the one that was replaced first.
        first, row = distances[start].copy(), start
        while (source := sources[row]) >= 0:
            distances[row] = (first if source == start else distances[source])[order]
            sources[row], row = -1, source
            if row % _ROWS_BETWEEN_REPORTS == 0:
                progress(Stage.BUILDING, 0, 1)
