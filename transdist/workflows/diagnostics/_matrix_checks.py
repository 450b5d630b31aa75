"""Symmetry, the triangle inequality and saturation, of the distances of a sample."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from ..._core.arrays import Flags, Floats
from ..._core.errors import count
from ...distance._diagnosis import Rows

_BINS = 40
_DECIMALS = 6
_ROUNDING = 1e-9  # an excess this small comes from the matrix's last decimal


def check_symmetry(names: Sequence[str], directed: Floats) -> tuple[Rows, str]:
    """`directed` holds the distance from each row to each column."""
    rows: Rows = []
    for a, b in combinations(range(len(names)), 2):
        there, back = float(directed[a, b]), float(directed[b, a])
        difference = 200 * abs(there - back) / (there + back) if there != back else 0.0
        rows.append(
            {"first": names[a], "second": names[b]}
            | _rounded(first_to_second=there, second_to_first=back)
            | {"difference_percent": round(difference, 2)}
        )
    rows.sort(key=lambda row: -row["difference_percent"])
    median, worst = float(np.median([row["difference_percent"] for row in rows])), rows[0]
    if not worst["difference_percent"]:
        return rows, "Every pair has the same distance both ways."
    return rows, (
        f"The two directions of a pair differ by a median {median:.1f}% of their mean, and at most "
        f"by {worst['difference_percent']:.1f}%, between {worst['first']} and {worst['second']}."
    )


def check_triangles(names: Sequence[str], distances: Floats) -> tuple[Rows, str]:
    """A row for each pair, with its shortest detour through a third sequence."""
    if len(names) < 3:
        return [], "A triangle needs three sequences."
    rows: Rows = []
    legs, broken = distances + np.diag([np.inf] * len(names)), 0
    for a, b in combinations(range(len(names)), 2):
        detours, direct = legs[a] + legs[b], float(distances[a, b])
        through = int(detours.argmin())
        # Only the longest side of a triangle can break it, so none is counted twice.
        broken += int((detours + _ROUNDING < direct).sum())
        detour = float(detours[through])
        rows.append(
            {"first": names[a], "second": names[b], "through": names[through]}
            | _rounded(distance=direct, detour=detour, excess=max(0.0, direct - detour))
        )
    rows.sort(key=lambda row: row["detour"] - row["distance"])
    total, worst = comb(len(names), 3), rows[0]
    if not broken:
        return (
            rows,
            f"No detour is shorter than the direct distance, in {count(total, 'triangle')}.",
        )
    return rows, (
        f"In {broken:,} of {count(total, 'triangle')} ({broken / total:.2%}), a detour is shorter "
        f"than the direct distance. The worst is from {worst['first']} to {worst['second']}: "
        f"{worst['distance']:.3f}, but {worst['detour']:.3f} through {worst['through']}. "
        "No tree can fit such distances exactly."
    )


def check_distribution(distances: Floats, saturated: Flags, shuffled: float) -> tuple[Rows, str]:
    pairs = np.triu_indices(len(distances), 1)
    values, lost = distances[pairs], saturated[pairs]
    edges = np.linspace(0, max(shuffled, values.max()) or 1, _BINS + 1)
    counts = (np.histogram(own, edges)[0].tolist() for own in (values, values[lost]))
    rows = [
        _rounded(lower=lower, upper=upper) | {"pairs": held, "saturated": of_lost}
        for lower, upper, held, of_lost in zip(edges[:-1], edges[1:], *counts, strict=True)
    ]
    verdict = "No pair is saturated."
    if lost.any():
        verdict = (
            f"Saturated or nearly so: {lost.sum():,} of {count(len(values), 'pair')} "
            f"({lost.mean():.1%}). Their distances say nothing about descent."
        )
    return rows, (
        f"Distances run from {values.min():.3f} to {values.max():.3f}, with a median of "
        f"{np.median(values):.3f}. Shuffled sequences are {shuffled:.3f} apart. {verdict}"
    )


def _rounded(**values: float) -> dict[str, float]:
    return {name: round(float(value), _DECIMALS) for name, value in values.items()}
