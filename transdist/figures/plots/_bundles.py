"""The many thousand copies between two genomes, joined where no eye could tell them apart."""

import numpy as np

from ..._core.arrays import Int64s

_MAX_UNBUNDLED = 3000
_COARSEST_UNBUNDLED = 250  # bases to a dot
_WIDEST_GAP = 5  # times the two copies beside it; chance copies follow a diagonal too, but sparsely
_FAINTEST = 0.04  # of the reach; drawn, the many chance copies would look larger than they are


def are_bundled(copies: int, reach: float) -> bool:
    return copies > _MAX_UNBUNDLED or (copies > 1 and reach > _COARSEST_UNBUNDLED)


def bundled(lines: Int64s, kinds: Int64s, reach: float) -> tuple[Int64s, Int64s]:
    """Join lines of one kind that go on from each other within `reach` bases.

    Lines are `[row, its two ends, (source, target)]`. Returns the joined ones, and the first row of
    each, without those that copy too little to see. Unless they `are_bundled`, all are kept.
    """
    if not are_bundled(len(lines), reach):
        return lines, np.arange(len(lines))
    (source, start), (source_end, end) = lines[:, 0].T, lines[:, 1].T
    band = (source + np.where(source_end < source, start, -start)) // max(1.0, 2 * reach)
    order = np.lexsort((start, band, kinds))
    opens = (np.diff(band[order]) != 0) | (np.diff(kinds[order]) != 0)
    lengths = (end - start)[order]
    widest = np.minimum(reach, _WIDEST_GAP * (lengths[1:] + lengths[:-1]))
    opens |= start[order[1:]] - end[order[:-1]] > widest
    first, last = order[np.append(True, opens)], order[np.append(opens, True)]
    bases = np.add.reduceat(lengths, np.flatnonzero(np.append(True, opens)))
    seen = bases >= _FAINTEST * reach
    return np.stack([lines[first, 0], lines[last, 1]], axis=1)[seen], first[seen]
