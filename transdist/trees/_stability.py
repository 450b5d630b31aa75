"""Stability under taxon sampling (Varré 2000): drop some leaves, rebuild, and see what changes."""

from collections import Counter

import numpy as np

from .._core.arrays import Flags
from .._core.errors import Progress
from .._core.stages import Stage
from ..distance._stored import DistanceResult
from ._splits import Leaves, percentage
from ._tree import Tree
from .building._build import build_tree
from .building._methods import TreeMethod


def resample_taxa(
    tree: Tree,
    result: DistanceResult,
    method: TreeMethod,
    *,
    rounds: int,
    dropped: int,
    seed: int,
    progress: Progress,
) -> tuple[dict[int, int], dict[str, int]]:
    """Rebuild the tree `rounds` times, each time without `dropped` random leaves.

    Returns two mappings to percentages of the rounds: how often each split survives, and how often
    each leaf moves. A split counts in the rounds that keep two leaves on each of its sides. A leaf
    counts in the rounds that keep it.
    """
    leaves = Leaves(result.names)
    row_of = dict(zip(result.names, result.unique_index, strict=True))
    splits = sorted(leaves.inner_splits(tree))
    sides = _as_rows(splits, leaves)
    tested = np.zeros(len(splits), int)
    survived = np.zeros(len(splits), int)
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
        is_testable = (sizes > 1) & (sizes < len(kept) - 1)
        observed = _as_rows(sorted(sample.inner_splits(rebuilt)), sample)
        survives, has_moved = _match_branches(expected[is_testable], observed)
        tested += is_testable
        survived[is_testable] += survives
        present.update(sample.names)
        moved.update(sample.names[index] for index in np.flatnonzero(has_moved))
    progress(Stage.DROPPING, rounds, rounds)

    counts = zip(splits, survived.tolist(), tested.tolist(), strict=True)
    survival = {split: percentage(part, whole) for split, part, whole in counts if whole}
    wandering = {name: percentage(moved[name], present[name]) for name in present}
    return survival, dict(sorted(wandering.items(), key=lambda item: (-item[1], item[0])))


def _as_rows(splits: list[int], leaves: Leaves) -> Flags:
    """Unpack bit masks into an array of the shape (splits, leaves)."""
    leaf_count = len(leaves.names)
    byte_count = (leaf_count + 7) // 8
    packed = b"".join(split.to_bytes(byte_count, "little") for split in splits)
    bytes_by_split = np.frombuffer(packed, np.uint8).reshape(len(splits), byte_count)
    return np.unpackbits(bytes_by_split, axis=1, count=leaf_count, bitorder="little").astype(bool)


def _match_branches(expected: Flags, observed: Flags) -> tuple[Flags, Flags]:
    """Say which expected branches were observed, and which leaves the others lost or gained.

    A lost branch is matched to the observed one that it becomes by moving the fewest leaves across:
    the transfer distance of Lemoine et al. (2018). If several tie, all their leaves count.
    """
    leaf_count = expected.shape[1]
    if not len(observed):
        return np.zeros(len(expected), bool), np.zeros(leaf_count, bool)
    # With the two sides coded as 1 and -1, the dot product of two splits is the number of leaves on
    # which they agree, minus the number on which they do not. The shape is (expected, observed).
    agreement = (2 * expected.astype(np.float32) - 1) @ (2 * observed.astype(np.float32) - 1).T
    closeness = np.abs(agreement)  # either side of a branch may be the marked one
    closest = closeness.max(axis=1)
    lost, match = np.nonzero((closeness == closest[:, np.newaxis]) & (closeness < leaf_count))
    is_flipped = agreement[lost, match] < 0
    moves = (expected[lost] != observed[match]) != is_flipped[:, np.newaxis]  # (matches, leaves)

    # Moving as many leaves as the branch has on its smaller side explains nothing.
    marked_side = expected.sum(axis=1)
    smaller_side = np.minimum(marked_side, leaf_count - marked_side)
    is_explained = moves.sum(axis=1) < smaller_side[lost]
    return closest == leaf_count, moves[is_explained].any(axis=0)
