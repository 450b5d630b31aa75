"""The best path through a problem: from a table of moves, or in linear space."""

from dataclasses import replace

import numpy as np

from ..._core.arrays import Codes
from ..._core.errors import TransdistError
from ._any_gaps import path_with_any_gaps
from ._grid import AlignmentGrid, table_bytes
from ._problem import AlignmentPath, Problem
from ._rows import BOTH, ONLY_FIRST

MAX_TABLE = 16_000_000  # bytes: two sequences of 5,000 letters
MAX_CELLS = 10**11


def best_path(problem: Problem) -> AlignmentPath:
    if problem.scoring.gap_cost:
        return path_with_any_gaps(problem)
    check_size(problem)
    if _fits_table(problem):
        return AlignmentGrid(problem, traced=True).fill().path()
    start, end = (0, 0), problem.shape
    if problem.ends:
        end = AlignmentGrid(problem).fill().end()[1]
    if problem.starts:
        before = replace(problem.part(start, end), starts=problem.starts).backwards()
        rows, columns = AlignmentGrid(before).fill().end()[1]
        start = end[0] - rows, end[1] - columns
    path = AlignmentPath(0, start, np.concatenate(_halve(problem.part(start, end))))
    return path._replace(score=score_of(path, problem))


def best_score(problem: Problem) -> float:
    if problem.scoring.gap_cost:
        return path_with_any_gaps(problem).score
    check_size(problem)
    return problem.scoring.units.real(AlignmentGrid(problem).fill().end()[0])


def score_of(path: AlignmentPath, problem: Problem) -> float:
    """Under affine gap costs."""
    units, steps, (rows, columns) = problem.scoring.units, path.steps, (path.pairs() - 1).T
    gaps = int(np.count_nonzero(steps != BOTH))
    opened = int(np.count_nonzero((steps != BOTH) & (steps != np.append(BOTH, steps)[:-1])))
    pairs = int(units.table[problem.first[rows], problem.second[columns]].sum())
    return units.real(pairs - opened * units.gap_open - (gaps - opened) * units.gap_extend)


def check_size(problem: Problem) -> None:
    if problem.size > MAX_CELLS:
        rows, columns = problem.shape
        raise TransdistError(
            f"aligning {rows:,} with {columns:,} letters takes {problem.size:.1e} steps, and the "
            f"limit is {MAX_CELLS:.0e}; use a narrow band, or search for shared stretches instead"
        )


def _fits_table(problem: Problem) -> bool:
    return len(problem.first) < 2 or table_bytes(problem) <= MAX_TABLE


def _halve(problem: Problem) -> list[Codes]:
    """The steps from corner to corner (Hirschberg 1975; Myers and Miller 1988).

    Scores from both ends tell in which column the middle letter of the first sequence is paired,
    or stands against a gap. Such a gap is open in both halves, and is paid for once.
    """
    if _fits_table(problem):
        return [AlignmentGrid(problem, traced=True).fill().path().steps]
    (rows, columns), units = problem.shape, problem.scoring.units
    middle = rows // 2
    before, gap_before = AlignmentGrid(problem).fill(middle).latest_row()
    backwards = AlignmentGrid(problem.backwards()).fill(rows - middle - 1)
    after, gap_after = (scores[::-1] for scores in backwards.latest_row())

    paired = before[:-1] + units.table[problem.first[middle], problem.second] + after[1:]
    paired[problem.barred[problem.barred[:, 0] == middle + 1, 1] - 1] = backwards.unreachable
    unpaired = gap_before + gap_after + units.gap_open
    in_gap, column = divmod(
        int(np.concatenate([paired, [backwards.unreachable], unpaired]).argmax()), columns + 1
    )
    top = problem.part((0, 0), (middle, column), gap_after=bool(in_gap))
    bottom = problem.part(
        (middle + 1, column + 1 - in_gap), (rows, columns), gap_before=bool(in_gap)
    )
    return [*_halve(top), np.array([ONLY_FIRST if in_gap else BOTH], np.uint8), *_halve(bottom)]
