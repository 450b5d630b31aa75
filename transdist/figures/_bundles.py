"""The many thousand copies between two genomes, joined where no eye could tell them apart."""

import numpy as np

from .._arrays import Int64s

FEWEST_BUNDLED = 3000
_FAINTEST = 0.04  # of the reach; drawn, the many chance copies would look larger than they are


def bundled(lines: Int64s, kinds: Int64s, reach: float) -> tuple[Int64s, Int64s]:
    """Join lines of one kind that go on from each other within `reach` bases.

    Lines are `[row, its two ends, (source, target)]`. Returns the joined ones, and the first row of
    each, without those that copy too little to see. A few lines are left as they are.
    """
    if len(lines) <= FEWEST_BUNDLED:
        return lines, np.arange(len(lines))
    (source, start), (source_end, end) = lines[:, 0].T, lines[:, 1].T
    band = (source + np.where(source_end < source, start, -start)) // max(1.0, 2 * reach)
    order = np.lexsort((start, band, kinds))
    opens = (np.diff(band[order]) != 0) | (np.diff(kinds[order]) != 0)
    opens |= start[order[1:]] - end[order[:-1]] > reach
    first, last = order[np.append(True, opens)], order[np.append(opens, True)]
    bases = np.add.reduceat((end - start)[order], np.flatnonzero(np.append(True, opens)))
    seen = bases >= _FAINTEST * reach
    return np.stack([lines[first, 0], lines[last, 1]], axis=1)[seen], first[seen]
