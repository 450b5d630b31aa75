"""Symmetry, the triangle inequality and saturation, of the distances of a sample."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from ..._core.arrays import Flags, Floats
from ..._core.errors import count
from ...distance._diagnosis import Rows
from ._part import DiagnosisPart

_BINS = 40  # of the histogram of the distances
_DECIMALS = 6  # of the distances in a table
_ROUNDING = 1e-9  # a detour that is shorter by less than this is so only through rounding


def check_symmetry(names: Sequence[str], directed: Floats) -> DiagnosisPart:
    """Compare the two directions of each pair. `directed[i, j]` is the distance from i to j."""
    rows: Rows = []
    for first, second in combinations(range(len(names)), 2):
        there = float(directed[first, second])
        back = float(directed[second, first])
        # In percent of their mean: 100 |there - back| / ((there + back) / 2).
        difference = 200 * abs(there - back) / (there + back) if there != back else 0.0
        rows.append(
            {
                "first": names[first],
                "second": names[second],
                "first_to_second": _rounded(there),
                "second_to_first": _rounded(back),
                "difference_percent": round(difference, 2),
            }
        )
    rows.sort(key=lambda row: -row["difference_percent"])
    worst = rows[0]
    if not worst["difference_percent"]:
        return DiagnosisPart(rows, "Every pair has the same distance both ways.")
    median = float(np.median([row["difference_percent"] for row in rows]))
    finding = (
        f"The two directions of a pair differ by a median {median:.1f}% of their mean, and at most "
        f"by {worst['difference_percent']:.1f}%, between {worst['first']} and {worst['second']}."
    )
    return DiagnosisPart(rows, finding)


def check_triangles(names: Sequence[str], distances: Floats) -> DiagnosisPart:
    """Test the triangle inequality, d(i, j) <= d(i, k) + d(k, j).

    The right side is the "detour" through k. The table has each pair with its shortest detour.
    """
    if len(names) < 3:
        return DiagnosisPart([], "A triangle needs three sequences.")
    # With an infinite diagonal, no detour goes through one of the pair itself.
    legs = distances + np.diag([np.inf] * len(names))
    rows: Rows = []
    broken_count = 0
    for first, second in combinations(range(len(names)), 2):
        direct = float(distances[first, second])
        detours = legs[first] + legs[second]
        # Only the longest side of a triangle can break it, so none is counted twice.
        broken_count += int(np.count_nonzero(detours + _ROUNDING < direct))
        through = int(detours.argmin())
        detour = float(detours[through])
        rows.append(
            {
                "first": names[first],
                "second": names[second],
                "through": names[through],
                "distance": _rounded(direct),
                "detour": _rounded(detour),
                "excess": _rounded(max(0.0, direct - detour)),
            }
        )
    rows.sort(key=lambda row: row["detour"] - row["distance"])

    triangle_count = comb(len(names), 3)
    triangles = count(triangle_count, "triangle")
    if not broken_count:
        finding = f"No detour is shorter than the direct distance, in {triangles}."
        return DiagnosisPart(rows, finding)
    worst = rows[0]
    finding = (
        f"In {broken_count:,} of {triangles} ({broken_count / triangle_count:.2%}), a detour is "
        f"shorter than the direct distance. The worst is from {worst['first']} to "
        f"{worst['second']}: {worst['distance']:.3f}, but {worst['detour']:.3f} through "
        f"{worst['through']}. No tree can fit such distances exactly."
    )
    return DiagnosisPart(rows, finding)


def check_distribution(distances: Floats, saturated: Flags, shuffled: float) -> DiagnosisPart:
    """Make a histogram of the distances, and count the pairs that `saturated` marks.

    `shuffled` is the distance of unrelated sequences, and the histogram reaches at least that far.
    """
    pairs = np.triu_indices(len(distances), 1)
    values = distances[pairs]
    is_saturated = saturated[pairs]
    edges = np.linspace(0, max(shuffled, values.max()) or 1, _BINS + 1)
    pair_counts = np.histogram(values, edges)[0].tolist()
    saturated_counts = np.histogram(values[is_saturated], edges)[0].tolist()
    rows: Rows = [
        {
            "lower": _rounded(edges[number]),
            "upper": _rounded(edges[number + 1]),
            "pairs": pair_counts[number],
            "saturated": saturated_counts[number],
        }
        for number in range(_BINS)
    ]
    verdict = "No pair is saturated."
    if is_saturated.any():
        verdict = (
            f"Saturated or nearly so: {is_saturated.sum():,} of {count(len(values), 'pair')} "
            f"({is_saturated.mean():.1%}). Their distances say nothing about descent."
        )
    finding = (
        f"Distances run from {values.min():.3f} to {values.max():.3f}, with a median of "
        f"{np.median(values):.3f}. Shuffled sequences are {shuffled:.3f} apart. {verdict}"
    )
    return DiagnosisPart(rows, finding)


def _rounded(distance: float) -> float:
    return round(float(distance), _DECIMALS)
