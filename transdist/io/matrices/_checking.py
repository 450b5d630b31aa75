"""From the values in a file to distances: which half holds them, and whether they are distances."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..._core.errors import Notify, TransdistError, some_of
from ...distance._matrix import Matrix
from ._grid import ValueGrid

if TYPE_CHECKING:
    from ..._core.arrays import Floats

_TOLERANCE = 1e-6  # other programs round each half of a matrix separately
_MAX_DISTANCE = 1e100  # sums of far larger ones would overflow as the tree is built
_QUARTETS = 2_000
_SUMMARY = re.compile(r"(?i)(mean|average|avg|median|total|sum|min(imum)?|max(imum)?|s\.?d)[.:]?")


class ReadMatrix(NamedTuple):
    matrix: Matrix
    may_be_similarities: bool


def distances_in(
    grid: ValueGrid, source: str, similarities: bool | None, notify: Notify
) -> ReadMatrix:
    """`similarities` is what the user says of the values, if anything."""
    import numpy as np

    grid = _without_summaries(grid, source, notify)
    diagonal = grid.values.diagonal().copy()
    full = next((own for own in (1, 100) if np.allclose(diagonal, own, rtol=1e-3)), 0)
    is_blank = bool(np.isnan(diagonal).all())
    is_similarity = bool(full or similarities)
    is_similarity |= similarities is None and is_blank and grid.is_said_to_be_similarity
    values = _both_halves(grid, source, is_similarity, notify)
    if grid.has_errors:
        notify(f"{source}: left out the standard errors beside the distances.")
    np.fill_diagonal(values, 0 if is_similarity else np.nan_to_num(diagonal))
    if is_similarity:
        values = _from_similarities(values, full, source, notify)
    matrix = checked_matrix(Matrix(grid.names, values), grid.places)
    is_open = similarities is None and not is_similarity
    if doubt := is_open and _why_similarities(matrix.distances, is_blank):
        notify(
            f"{source}: {doubt}, so they may be similarities or identities. They were used as "
            "distances. If they are similarities, read the file again with --similarities."
        )
    return ReadMatrix(matrix, bool(doubt))


def _without_summaries(grid: ValueGrid, source: str, notify: Notify) -> ValueGrid:
    size = len(grid.names)
    while size > 2 and _SUMMARY.fullmatch(grid.names[size - 1]):
        size -= 1
    if left_out := grid.names[size:]:
        notify(f"{source}: left out the row and the column of {some_of(left_out)}.")
    return grid._replace(names=grid.names[:size], values=grid.values[:size, :size])


def checked_matrix(matrix: Matrix, places: Sequence[str]) -> Matrix:
    """Refuse what is no distance matrix; `places` says where each row came from."""
    import numpy as np

    names, distances = matrix
    checks = (
        (~np.isfinite(distances), "is missing; every pair needs a distance"),
        (distances < 0, "is {there:g}; a distance cannot be negative"),
        (distances > _MAX_DISTANCE, "is {there:g}, which is too large; give a measured distance"),
        (
            np.diag(np.diag(distances) > _TOLERANCE),
            "is {there:g}, not 0; give distances, not similarities or scores, and leave out any "
            "distances within groups",
        ),
        (
            np.tril(~np.isclose(distances, distances.T, _TOLERANCE, _TOLERANCE)),
            "is {there:g}, but the other way it is {back:g}; give a symmetric matrix, or leave "
            "one half empty",
        ),
    )
    for wrong, cause in checks:
        if wrong.any():
            row, column = divmod(int(wrong.argmax()), len(names))
            explained = cause.format(there=distances[row, column], back=distances[column, row])
            raise TransdistError(
                f"{places[row]}: the distance from {names[row]} to {names[column]} {explained}"
            )
    symmetric = (distances + distances.T) / 2
    np.fill_diagonal(symmetric, 0)
    return Matrix(names, symmetric)


def _both_halves(grid: ValueGrid, source: str, is_similarity: bool, notify: Notify) -> "Floats":
    """If only one half holds distances, the other becomes its mirror."""
    import numpy as np

    values, below = grid.values, np.tri(len(grid.names), k=-1, dtype=bool)
    is_known = ~np.isnan(values)
    if is_known[below].any() and is_known.T[below].any() and (is_known ^ is_known.T)[below].all():
        values[~is_known] = values.T[~is_known]  # a triangle whose names have been sorted since
    views = {"lower": values, "upper": values.T}
    halves = {name: view[below] for name, view in views.items()}
    given = [name for name, half in halves.items() if not np.isnan(half).all()] or ["lower"]
    for name in given:
        if (missing := np.isnan(views[name]) & below).any():
            row, column = divmod(int(missing.argmax()), len(values))
            row, column = (row, column) if name == "lower" else (column, row)
            raise TransdistError(grid.why_missing(row, column))
    if len(given) == 2 and not np.array_equal(*halves.values()):
        for name, other in (given, given[::-1]):
            if what := _what_else(halves[name], halves[other], is_similarity):
                notify(f"{source}: took the {name} triangle, since the {other} one {what}.")
                given = [name]
                break
    if len(given) == 1:
        values[below] = values.T[below] = halves[given[0]]
    return values


def _what_else(distances: "Floats", other: "Floats", is_similarity: bool) -> str:
    """What the other half holds, if these are the distances."""
    import numpy as np

    if len(other) < 3 or not 0 < np.abs(distances).max() < _MAX_DISTANCE:
        return ""
    if not other.any():
        return "has only zeros"
    if is_similarity or not np.abs(other).max() < _MAX_DISTANCE:
        return ""
    together = np.mean((distances - distances.mean()) * (other - other.mean()))
    for full in (1, 100):
        if together < 0 and full / 2 <= other.min() <= other.max() <= full:
            is_complement = np.allclose(other + distances, full, atol=full / 20)
            if (is_complement or distances.max() < 0.5) and distances.mean() < other.mean():
                return "looks like similarities"
    are_counts = [not (own % 1).any() for own in (distances, other)]
    if together > 0 and are_counts[0] != are_counts[1]:
        return "has counts" * are_counts[1]
    is_smaller = np.mean(other <= distances) >= 0.9 and other.sum() < 0.6 * distances.sum()
    return "is smaller, as standard errors are" if is_smaller and together > 0 else ""


def _from_similarities(values: "Floats", full: int, source: str, notify: Notify) -> "Floats":
    import numpy as np

    full = full or (1 if values.max() <= 1 else 100)
    if values.max() > full * (1 + _TOLERANCE):
        raise TransdistError(
            f"{source} should hold similarities of up to {full}, but has {values.max():g}; give "
            "distances, with 0 from each name to itself"
        )
    is_symmetric = np.allclose(values, values.T, _TOLERANCE, _TOLERANCE)
    if not is_symmetric and np.abs(values - values.T).max() > full / 5:
        raise TransdistError(
            f"{source} has similarities whose two halves are far apart; give a symmetric matrix, "
            "or leave one half empty"
        )
    mean = "" if is_symmetric else " the mean of both directions of"
    notify(f"{source} holds similarities, so each distance is {full} minus{mean} its value.")
    distances = np.maximum(full - (values + values.T) / 2, 0).round(12)
    np.fill_diagonal(distances, 0)
    return distances


def _why_similarities(distances: "Floats", lacks_diagonal: bool) -> str:
    """Of the three sums of opposite pairs in a quartet, a tree's distances have the two largest
    equal (Buneman 1974), and so its similarities have the two smallest. That holds on any scale."""
    import numpy as np

    size, others = len(distances), distances[np.tri(len(distances), k=-1, dtype=bool)]
    if 50 <= others.min() <= others.max() <= 100:
        return "all values are from 50 to 100"
    if lacks_diagonal and 0.5 <= others.min() <= others.max() <= 1:
        return "all values are from 0.5 to 1"
    if size < (4 if lacks_diagonal else 5):
        return ""
    quartets = np.sort(np.random.default_rng(0).integers(size, size=(_QUARTETS, 4)))
    a, b, c, d = quartets[(np.diff(quartets) > 0).all(axis=1)].T
    pairings = ((a, b, c, d), (a, c, b, d), (a, d, b, c))
    low, middle, high = np.sort([distances[w, x] + distances[y, z] for w, x, y, z in pairings], 0)
    is_reversed = 3 * (middle - low).sum() < (high - middle).sum() - _TOLERANCE
    return "the values fit a tree far better if larger means closer" if is_reversed else ""
