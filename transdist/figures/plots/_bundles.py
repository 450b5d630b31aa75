"""Bundling: joining the thousands of copies between two genomes that no eye could tell apart.

Throughout, `reach` is the number of bases that one dot (a pixel, or a printer's dot) stands for.
"""

import numpy as np

from ..._core.arrays import Int64s

_MAX_UNBUNDLED = 3000  # copies
_COARSEST_UNBUNDLED = 250  # bases per dot
# The widest gap within a bundle, as a multiple of the summed lengths of the two copies beside it.
# Chance copies follow a diagonal too, but sparsely.
_WIDEST_GAP = 5
# A bundle that copies less than this share of a dot is left out. The many chance copies would look
# larger than they are.
_FAINTEST = 0.04


def are_bundled(copies: int, reach: float) -> bool:
    """Say whether so many copies are bundled, where one dot stands for `reach` bases."""
    return copies > _MAX_UNBUNDLED or (copies > 1 and reach > _COARSEST_UNBUNDLED)


def bundled(lines: Int64s, kinds: Int64s, reach: float) -> tuple[Int64s, Int64s]:
    """Join the lines of one kind that continue each other within `reach` bases.

    `lines` are `[row, its two ends, (source, target)]`, and `kinds` has a number for each. Return
    the joined lines, and the row of the first member of each. Bundles that copy too little to see
    are left out. Unless `are_bundled` says so, all lines are kept as they are.
    """
    if not are_bundled(len(lines), reach):
        return lines, np.arange(len(lines))
    source_starts, target_starts = lines[:, 0].T
    source_ends, target_ends = lines[:, 1].T
    # Along a copy, source - target is constant; along an inverted one, source + target.
    is_inverted = source_ends < source_starts
    diagonals = source_starts + np.where(is_inverted, target_starts, -target_starts)
    bands = diagonals // max(1.0, 2 * reach)
    order = np.lexsort((target_starts, bands, kinds))

    # In that order, a bundle ends where the kind or the band changes, or before a wide gap.
    lengths = (target_ends - target_starts)[order]
    gaps = target_starts[order[1:]] - target_ends[order[:-1]]
    widest_gaps = np.minimum(reach, _WIDEST_GAP * (lengths[1:] + lengths[:-1]))
    is_break = (np.diff(bands[order]) != 0) | (np.diff(kinds[order]) != 0) | (gaps > widest_gaps)
    is_first = np.append([True], is_break)
    is_last = np.append(is_break, [True])

    first_rows = order[is_first]
    last_rows = order[is_last]
    joined = np.stack([lines[first_rows, 0], lines[last_rows, 1]], axis=1)
    copied_bases = np.add.reduceat(lengths, np.flatnonzero(is_first))
    is_visible = copied_bases >= _FAINTEST * reach
    return joined[is_visible], first_rows[is_visible]
