"""The scripts of a tile, kept from the matrix for the bootstrap so that they are found only once.

The bootstrap's blocks are laid along the medoid, which is known only when the matrix is finished.
"""

import mmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Flags, Int32s
from ..._core.jit import helper, kernel, unsigned
from ...factors._table import COPY_FIELDS, DIAGONAL, END, START
from ...scripts._costs import Costs
from ...sequences._encoding import EncodedSet
from ._measures import ReferenceBlocks, measure_script

# With 6 bytes a copy, that is about the room that the pair's blocks take afterwards.
_MEAN_COPIES = 80
_LONGEST_SEQUENCE = np.iinfo(np.int16).max


class KeptScripts(NamedTuple):
    copies: NDArray[np.int16]  # [copy, (start, end, diagonal)]
    spans: Int32s  # [source, target, (first copy, number of copies, weight)]
    used: Int32s  # one number: the copies so far, which is too many if they did not all fit

    @property
    def is_whole(self) -> bool:
        return bool(0 < self.used[0] <= len(self.copies))

    def has_all(self, wanted: Flags) -> bool:
        """It lacks the pairs whose distances came from an earlier run."""
        return bool(self.spans[wanted, 2].all())

    def copies_of(self, row: int, column: int) -> Int32s:
        first, number, _ = self.spans[row, column].tolist()
        copies = np.zeros((number, COPY_FIELDS), np.int32)
        copies[:, [START, END, DIAGONAL]] = self.copies[first : first + number]
        return copies


def room_for_scripts(wanted: Flags, longest: int) -> KeptScripts:
    pairs = int(np.count_nonzero(wanted)) if longest <= _LONGEST_SEQUENCE else 0
    copies = np.empty((0, 3), np.int16)
    if pairs:  # straight from the system, which takes it back at once, as an allocator may not
        copies = np.frombuffer(mmap.mmap(-1, 6 * _MEAN_COPIES * pairs), np.int16).reshape(-1, 3)
    return KeptScripts(copies, np.zeros((*wanted.shape, 3), np.int32), np.zeros(1, np.int32))


@helper
def keep_script(kept: KeptScripts, row: int, column: int, weight: int, copies: Int32s) -> None:
    first = kept.used[0]
    kept.used[0] += len(copies)
    if kept.used[0] > len(kept.copies):
        return
    span = kept.spans[row, column]
    span[0], span[1], span[2] = first, len(copies), weight
    for index in range(len(copies)):
        copy, own = unsigned(index), unsigned(first + index)
        kept.copies[own, 0], kept.copies[own, 1] = copies[copy, START], copies[copy, END]
        kept.copies[own, 2] = copies[copy, DIAGONAL]


def measure_kept(
    encoded: EncodedSet,
    corner: tuple[int, int],
    kept: KeptScripts,
    costs: Costs,
    reference: ReferenceBlocks,
    measures: Int32s,
    blocks: NDArray[np.float32],
) -> None:
    """Fill in the measures and blocks of a tile, as solving it again would."""
    copies = np.empty((kept.spans[..., 1].max(), COPY_FIELDS), np.int32)
    _measure_kept(encoded, corner, kept, costs, reference, measures, blocks, copies)


@kernel
def _measure_kept(
    encoded: EncodedSet,
    corner: tuple[int, int],
    kept: KeptScripts,
    costs: Costs,
    reference: ReferenceBlocks,
    measures: Int32s,
    blocks: NDArray[np.float32],
    copies: Int32s,
) -> None:
    for column in range(measures.shape[1]):
        for row in range(measures.shape[0]):
            span = kept.spans[row, column]
            if not span[2]:  # every script weighs something, so this pair was not wanted
                continue
            for index in range(span[1]):
                copy, own = unsigned(index), unsigned(span[0] + index)
                copies[copy, START], copies[copy, END] = kept.copies[own, 0], kept.copies[own, 1]
                copies[copy, DIAGONAL] = kept.copies[own, 2]
            measure_script(
                encoded, corner[0] + row, corner[1] + column, span[2], copies[: span[1]],
                None, costs, measures[row, column], reference, blocks[row, column],
            )  # fmt: skip
