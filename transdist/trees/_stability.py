"""Stability under taxon sampling (Varré 2000): drop some leaves, rebuild, and see what changes."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from .._core.errors import Progress
from .._core.stages import Stage
from ..distance._stored import DistanceResult
from ._splits import Leaves, percentage
from ._tree import Tree
from .building._build import build_tree
from .building._methods import TreeMethod

_Sides = NDArray[np.bool_]  # [branch, leaf]


def resample_taxa(
    tree: Tree,
    result: DistanceResult,
    method: TreeMethod,
    rounds: int,
    dropped: int,
    seed: int,
    progress: Progress,
) -> tuple[dict[int, int], dict[str, int]]:
    """How often, in percent, each split survives and each leaf moves.

    A split counts in the rounds that keep two leaves on each of its sides. A leaf counts in the
    rounds that keep it.
    """
    leaves = Leaves(result.names)
    row_of = dict(zip(result.names, result.unique_index, strict=True))
    splits = sorted(leaves.inner_splits(tree))
    sides = _as_rows(splits, leaves)
    tested, survived = np.zeros(len(splits), int), np.zeros(len(splits), int)
    present: Counter[str] = Counter()
    moved: Counter[str] = Counter()
    rng = np.random.default_rng(seed)
    for done in range(rounds):
        progress(Stage.DROPPING, done, rounds)
        kept = np.sort(rng.permutation(len(leaves.names))[dropped:])
        sample = Leaves(leaves.names[index] for index in kept)
        rows = [row_of[name] for name in sample.names]
        rebuilt = build_tree(
            result.stored.distances[np.ix_(rows, rows)], [[name] for name in sample.names], method
        )

        expected = sides[:, kept]
        sizes = expected.sum(axis=1)
        testable = (sizes > 1) & (sizes < len(kept) - 1)
        found = _as_rows(sorted(sample.inner_splits(rebuilt)), sample)
        survives, movers = _nearest_branches(expected[testable], found)
        tested += testable
        survived[testable] += survives
        present.update(sample.names)
        moved.update(sample.names[index] for index in np.flatnonzero(movers))
    progress(Stage.DROPPING, rounds, rounds)

    counts = zip(splits, survived.tolist(), tested.tolist(), strict=True)
    survival = {split: percentage(part, whole) for split, part, whole in counts if whole}
    wandering = {name: percentage(moved[name], present[name]) for name in present}
    return survival, dict(sorted(wandering.items(), key=lambda item: (-item[1], item[0])))


def _as_rows(splits: list[int], leaves: Leaves) -> _Sides:
    size = len(leaves.names)
    packed = b"".join(split.to_bytes((size + 7) // 8, "little") for split in splits)
    bytes_by_split = np.frombuffer(packed, np.uint8).reshape(len(splits), (size + 7) // 8)
    return np.unpackbits(bytes_by_split, axis=1, count=size, bitorder="little").astype(bool)


def _nearest_branches(expected: _Sides, found: _Sides) -> tuple[_Sides, _Sides]:
    """Which expected branches were found, and which leaves the others lost or gained.

    A lost branch is matched to the found one that it becomes by moving the fewest leaves across:
    the transfer distance of Lemoine et al. (2018). If several tie, all their leaves count.
    """
    size = expected.shape[1]
    if not len(found):
        return np.zeros(len(expected), bool), np.zeros(size, bool)
    agreement = (2 * expected.astype(np.float32) - 1) @ (2 * found.astype(np.float32) - 1).T
    closeness = np.abs(agreement)  # either side of a branch may be the marked one
    nearest = closeness.max(axis=1)
    lost, match = np.nonzero((closeness == nearest[:, np.newaxis]) & (closeness < size))
    flipped = agreement[lost, match] < 0
    moves = (expected[lost] != found[match]) != flipped[:, np.newaxis]
    # Moving as many leaves as the branch has on its smaller side explains nothing.
    smaller_side = np.minimum(expected.sum(axis=1), size - expected.sum(axis=1))
    return nearest == size, moves[moves.sum(axis=1) < smaller_side[lost]].any(axis=0)
