"""The inversion distance when strands are unknown: the least signed distance over all signs.

That is NP-hard. But a run of three or more genes in order keeps its obvious sign, and so does a run
of two unless there is a hurdle (Hannenhalli and Pevzner 1996). Only the rest are tried both ways.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Int32s
from .._core.errors import TransdistError
from ._genomes import FRAME, Genome, ranks_from_one, relative_to, shared_genes, starting_with
from ._graph import best_signs, working_space

MOST_OPEN_SIGNS = 20  # each one doubles the time

_Slices = list[tuple[int, int]]


class _SignedRuns(NamedTuple):
    """A permutation with the obvious signs, and the slices of its runs of one gene and of two."""

    order: Int32s
    singles: _Slices
    doubles: _Slices


def unsigned_distance(first: Genome, second: Genome) -> int:
    """Return the fewest inversions between two chromosomes, whatever their genes' strands."""
    source, target = map(np.abs, shared_genes(first, second))
    if len(source) < 2:
        return 0
    if first.is_circle:  # one gene stands still, and serves as both ends
        source = starting_with(source, target[0])[1:]
        target = target[1:]
    order = relative_to(source, target)
    has_fixed_ends = first.genes[0] == FRAME
    readings = [order] if has_fixed_ends else [order, order[::-1]]
    names = f"{first.name} and {second.name}"
    return min(_distance_of_permutation(reading, names) for reading in readings)


def _distance_of_permutation(order: Int32s, names: str) -> int:
    runs = _signed_runs(order)
    distance, bound = _try_signs(runs.order, runs.singles, floor=0, names=names)
    if distance > bound and runs.doubles:  # hurdles are left, which a run of two may remove
        distance, _ = _try_signs(runs.order, runs.singles + runs.doubles, floor=bound, names=names)
    return distance


def _signed_runs(order: Int32s) -> _SignedRuns:
    """Sign each run of consecutive genes by its direction, and shrink a long one to one gene."""
    framed = np.concatenate([[0], order, [len(order) + 1]])
    runs = np.split(framed, np.flatnonzero(np.abs(np.diff(framed)) != 1) + 1)
    genes: list[int] = []
    singles: _Slices = []
    doubles: _Slices = []
    for run in runs:
        run_genes = [int(gene) for gene in run if 0 < gene <= len(order)]  # without the frame
        if not run_genes:
            continue
        run_slice = (len(genes), len(genes) + len(run_genes))
        if len(run) == 1:
            singles.append(run_slice)
        elif len(run) == 2:
            doubles.append(run_slice)
        else:
            run_genes = run_genes[:1]
        sign = 1 if run[-1] >= run[0] else -1
        genes += [sign * gene for gene in run_genes]
    signed = np.array(genes, np.int32)
    return _SignedRuns(np.sign(signed) * ranks_from_one(np.abs(signed)), singles, doubles)


def _try_signs(order: Int32s, slices: _Slices, *, floor: int, names: str) -> tuple[int, int]:
    """Return the least distance over both signs of each slice, and its bound without hurdles.

    The search stops at a distance of `floor`. If the slices are too many, the error has the
    `names`.
    """
    if len(slices) > MOST_OPEN_SIGNS:
        raise TransdistError(
            f"{names} differ too much for the unsigned distance: {len(slices):,} "
            f"signs are open, and the limit is {MOST_OPEN_SIGNS}; use the inversion distance"
        )
    starts, ends = np.array(slices, np.int32).reshape(-1, 2).T.copy()
    best = order.copy()
    return best_signs(order.copy(), starts, ends, floor, best, working_space(len(order)))
