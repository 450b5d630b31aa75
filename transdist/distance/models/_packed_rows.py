"""Counting the identical and the different sites of aligned rows, 64 sites at a time.

This is all that the p, Jukes-Cantor and F81 distances need to know of a pair.
"""

import numpy as np

from ..._core.arrays import Codes, Flags, Int64s
from ..._core.jit import kernel
from ..._core.lanes import count_ones

_SITES_PER_WORD = 64


def packed_rows(alignment: Codes) -> Int64s:
    """Return the codes [row, site] as bits [row, word, plane]. The code 0 is a gap or ambiguity.

    Plane 0 has a bit for each site with a known letter. Plane k has bit k - 1 of that letter's
    number from 0, so DNA takes three planes and protein six.
    """
    rows, sites = alignment.shape
    words = -(-sites // _SITES_PER_WORD)
    letter_bits = max(int(alignment.max()) - 1, 0).bit_length()
    packed = np.empty((rows, words, 1 + letter_bits), np.int64)
    padded = np.zeros(words * _SITES_PER_WORD, np.uint8)
    for row, codes in enumerate(alignment):  # one at a time, to need no copy of the alignment
        padded[:sites] = codes
        planes = [padded > 0, *((padded - 1) >> bit & 1 for bit in range(letter_bits))]
        packed[row] = np.packbits(planes, axis=1).view(np.int64).T
    return packed


@kernel
def count_sites(sources: Int64s, targets: Int64s, wanted: Flags, counts: Int64s) -> None:
    """Set `counts[source, target]` to the numbers of identical and of different sites.

    Only the wanted pairs are set, and only sites at which both rows have a known letter count.
    """
    _, words, planes = sources.shape
    for source in range(len(sources)):
        for target in range(len(targets)):
            if not wanted[source, target]:
                continue
            shared = 0
            different = 0
            for word in range(words):
                both_known = sources[source, word, 0] & targets[target, word, 0]
                differs = 0
                for plane in range(1, planes):
                    differs |= sources[source, word, plane] ^ targets[target, word, plane]
                shared += count_ones(both_known)
                different += count_ones(both_known & differs)
            counts[source, target, 0] = shared - different
            counts[source, target, 1] = different
