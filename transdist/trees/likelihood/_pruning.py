"""The likelihood of a whole tree (Felsenstein 1981), and how it depends on every branch.

The columns are taken in blocks that stay in the processor's cache, so memory does not grow with
the alignment's length. A vector holds two columns at four rates each. Every lane is scaled by its
own power of two, so nothing underflows in a tree of any size. A clade that has only gaps in a block
is skipped, which is most of the tree in the columns of an insertion.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Codes, Flags, Float32s, Floats, Int64s
from ..._core.float_lanes import (
    WIDTH,
    Vector,
    exponent,
    load,
    maximum,
    maximum_of_four,
    power_of_two,
    spread,
    store,
    sum_of_four,
)
from ..._core.jit import helper, kernel, unsigned
from ..._core.lanes import aligned_zeros
from ..._core.parallel import Pool, results_in_order
from ._bases import LINE, Bases, carried, dot, product, read, scaled, sum_of, write
from ._model import CATEGORIES
from ._patterns import BASES_OF_MASK, UNKNOWN, Patterns

_BLOCK = 16  # vectors
_BOTH_UNKNOWN = 16 * UNKNOWN + UNKNOWN
_FLOOR = 1e-14
_LEAST_POWER = -24  # a rate that explains a column this much worse than another hardly counts
# The blocks are shared out among a number of tasks that depends on the data alone.
_MAX_TASKS, _CELLS_IN_A_TASK = 8, 50_000
# The working space: two leaves, all that is outside two nodes, the lanes' weights, and the clades.
_LEAVES, _RESTS, _SHARES, _CLADES = 0, 2, 4, 5


def _lines_of_two_masks() -> Float32s:
    first, second = np.divmod(np.arange(256), 16)
    lanes = np.stack([BASES_OF_MASK[first], BASES_OF_MASK[second]], axis=2)
    lines = aligned_zeros((256, LINE), np.float32)
    lines[:] = lanes.repeat(CATEGORIES, axis=2).reshape(256, LINE)
    return lines


class _Columns(NamedTuple):
    """By block: the masks of each leaf, two in a byte, and the weight of each lane."""

    masks: Codes
    weights: Float32s
    lines: Float32s  # the partial for each such byte
    frequencies: Float32s


class Pruning:
    """For one alignment. Each method takes `changes`, the probabilities of change, with the shape
    (nodes, 16, 4 rates)."""

    def __init__(self, patterns: Patterns, frequencies: Sequence[float], threads: int) -> None:
        leaves, self._width = patterns.masks.shape
        blocks = -(-self._width // (2 * _BLOCK))
        masks = np.full((leaves, blocks * 2 * _BLOCK), UNKNOWN, np.uint8)
        weights = np.zeros(masks.shape[1], np.float32)
        masks[:, : self._width], weights[: self._width] = patterns
        in_twos = (masks[:, ::2] * 16 + masks[:, 1::2]).reshape(leaves, blocks, _BLOCK)
        self._columns = _Columns(
            np.ascontiguousarray(in_twos.transpose(1, 0, 2)),
            weights.repeat(CATEGORIES).reshape(blocks, _BLOCK, WIDTH),
            _lines_of_two_masks(),
            np.array([frequencies], np.float32).repeat(WIDTH, axis=1),
        )
        self._frequencies, self._threads = np.array(frequencies).repeat(4)[:, None], threads
        self._tasks = min(_MAX_TASKS, blocks, masks.size // _CELLS_IN_A_TASK + 1)
        self._spaces = Pool(lambda: aligned_zeros((_CLADES + leaves, _BLOCK, LINE), np.float32))
        self._matrices = aligned_zeros((4 * (2 * leaves - 1), LINE), np.float32)
        self._sums = aligned_zeros((self._tasks, *self._matrices.shape), np.float32)

    def site_logs(self, pairs: Int64s, changes: Floats) -> Floats:
        """The log-likelihood of each column at each of the four rates."""
        return self._run(pairs, changes, False)

    def with_gradient(self, pairs: Int64s, changes: Floats) -> tuple[Floats, Floats]:
        """Also the derivative of the whole log-likelihood by each number in `changes`, with the
        four rates taken as equally likely. It is right for any change that keeps rows' sums."""
        logs = self._run(pairs, changes, True)
        sums = self._sums.sum(axis=0).reshape(-1, 16, WIDTH)
        return logs, (sums[..., :CATEGORIES] + sums[..., CATEGORIES:]) * self._frequencies

    def _run(self, pairs: Int64s, changes: Floats, with_gradient: bool) -> Floats:
        columns, matrices = self._columns, self._matrices
        lanes = matrices.reshape(-1, 16, WIDTH)
        lanes[..., :CATEGORIES] = lanes[..., CATEGORIES:] = changes
        sites = np.zeros((len(columns.masks), 2, _BLOCK, WIDTH), np.float32)

        def run_task(task: int) -> None:
            blocks = np.arange(task, len(sites), self._tasks, dtype=np.int64)
            sums, is_empty = (
                self._sums[task, : None if with_gradient else 0],
                np.zeros(len(lanes), bool),
            )
            sums.fill(0)
            with self._spaces.one() as space:
                _prune(columns, blocks, pairs, matrices, space, is_empty, sites, sums)

        results_in_order(run_task, range(self._tasks), self._threads)
        logs = np.log(sites[:, 0], dtype=float) + np.log(2) * sites[:, 1].astype(float)
        by_rate: Floats = logs.reshape(-1, CATEGORIES)[: self._width]
        return by_rate


@kernel
def _prune(
    columns: _Columns,
    blocks: Int64s,
    pairs: Int64s,
    matrices: Float32s,
    space: Float32s,
    is_empty: Flags,
    sites: Float32s,
    sums: Float32s,
) -> None:
    """`sites` gets each lane's likelihood as a number and a power of two. `sums` may be empty."""
    leaves, root = len(pairs) + 1, 2 * len(pairs)
    for block in blocks:
        masks, powers = columns.masks[block], sites[block, 1]
        for leaf in range(leaves):
            shared = _BOTH_UNKNOWN
            for v in range(_BLOCK):
                shared &= masks[leaf, v]
            is_empty[leaf] = shared == _BOTH_UNKNOWN
        for node in range(leaves, root + 1):
            left, right = pairs[node - leaves, 0], pairs[node - leaves, 1]
            is_empty[node] = is_empty[left] and is_empty[right] and node < root
            if is_empty[node]:
                continue
            x = space[_fetch(columns.lines, masks, space, is_empty, left, _LEAVES)]
            y = space[_fetch(columns.lines, masks, space, is_empty, right, _LEAVES + 1)]
            own = space[_CLADES + node - leaves]
            to_x, to_y = matrices[4 * left :], matrices[4 * right :]
            for v in range(_BLOCK):
                both = product(carried(to_x, 0, read(x, v)), carried(to_y, 0, read(y, v)))
                power = exponent(sum_of(both))
                store(powers, (v, 0), load(powers, (v, 0)) + power)
                write(own, v, scaled(both, power_of_two(0 - power), _FLOOR))
        at_root = space[_CLADES + root - leaves]
        for v in range(_BLOCK):
            store(sites, (block, 0, v, 0), dot(read(columns.frequencies, 0), read(at_root, v)))
        if len(sums):
            _start_at_root(sites[block], columns.weights[block], at_root, space[_SHARES])
            _add_gradient(columns, masks, pairs, matrices, space, is_empty, sums)


@helper
def _fetch(
    lines: Float32s, masks: Codes, space: Float32s, is_empty: Flags, node: int, spare: int
) -> int:
    """Where in `space` the node's partial is. That of a leaf is first written to `spare`."""
    if node >= len(masks) and not is_empty[node]:
        return _CLADES + node - len(masks)
    for v in range(_BLOCK):
        code = _BOTH_UNKNOWN if is_empty[node] else masks[node, v]
        write(space[spare], v, read(lines, code))
    return spare


@helper
def _start_at_root(sites: Float32s, weights: Float32s, outside: Float32s, shares: Float32s) -> None:
    """`shares` gets the weight of each column, divided among its rates by how likely each is."""
    for v in range(_BLOCK):
        power = load(sites, (1, v, 0))
        relative = power_of_two(maximum(power - maximum_of_four(power), _LEAST_POWER))
        likelihood = load(sites, (0, v, 0)) * relative
        store(shares, (v, 0), load(weights, (v, 0)) * likelihood / sum_of_four(likelihood))
        write(outside, v, (spread(1), spread(1), spread(1), spread(1)))


@helper
def _add_gradient(
    columns: _Columns,
    masks: Codes,
    pairs: Int64s,
    matrices: Float32s,
    space: Float32s,
    is_empty: Flags,
    sums: Float32s,
) -> None:
    """From the root down. The partial of each clade gives way to that of all that is outside it."""
    leaves, shares = len(masks), space[_SHARES]
    for node in range(2 * len(pairs), leaves - 1, -1):
        if is_empty[node]:
            continue
        left, right = pairs[node - leaves, 0], pairs[node - leaves, 1]
        places = (
            _fetch(columns.lines, masks, space, is_empty, left, _LEAVES),
            _fetch(columns.lines, masks, space, is_empty, right, _LEAVES + 1),
        )
        own, to_x, to_y = (
            space[_CLADES + node - leaves],
            matrices[4 * left :],
            matrices[4 * right :],
        )
        for v in range(_BLOCK):
            write(space[_RESTS + 1], v, carried(to_x, 0, read(space[places[0]], v)))
        for v in range(_BLOCK):
            for_left = product(read(own, v), carried(to_y, 0, read(space[places[1]], v)))
            x = read(space[_RESTS + 1], v)
            each = 1 / dot(product(for_left, x), read(columns.frequencies, 0))
            write(space[_RESTS], v, scaled(for_left, each, _FLOOR))
            write(space[_RESTS + 1], v, scaled(product(read(own, v), x), each, _FLOOR))
        for side in range(2):
            child, rest, below = (
                pairs[node - leaves, side],
                space[_RESTS + side],
                space[places[side]],
            )
            if is_empty[child]:
                continue
            for base in range(0, 4, 2):
                one, other = read(sums, 4 * child + base), read(sums, 4 * child + base + 1)
                for v in range(_BLOCK):
                    x, share = read(below, v), load(shares, (v, 0))
                    one = _plus(one, x, load(rest, (v, unsigned(base * WIDTH))) * share)
                    other = _plus(other, x, load(rest, (v, unsigned((base + 1) * WIDTH))) * share)
                write(sums, 4 * child + base, one)
                write(sums, 4 * child + base + 1, other)
            if child >= leaves:
                to_child = matrices[4 * child :]
                for v in range(_BLOCK):
                    write(below, v, carried(to_child, 0, read(rest, v)))


@helper
def _plus(sums: Bases, x: Bases, factor: Vector) -> Bases:
    a, c, g, t = sums
    return a + x[0] * factor, c + x[1] * factor, g + x[2] * factor, t + x[3] * factor
