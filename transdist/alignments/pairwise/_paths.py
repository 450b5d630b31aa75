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
MAX_CELLS = 10**11  # two sequences of 316,000 letters


def best_path(problem: Problem) -> AlignmentPath:
    if problem.scoring.gap_cost:
        return path_with_any_gaps(problem)
    check_size(problem)
    if _fits_table(problem):
        return AlignmentGrid(problem, traced=True).fill().path()
    return _path_in_linear_space(problem)


def _path_in_linear_space(problem: Problem) -> AlignmentPath:
    """Find a free end by a forward pass, a free start by a backward one, and then the steps."""
    start = (0, 0)
    end = problem.shape
    if problem.ends:
        _, end = AlignmentGrid(problem).fill().end()
    if problem.starts:
        back_from_end = replace(problem.part(start, end), starts=problem.starts).backwards()
        _, (rows, columns) = AlignmentGrid(back_from_end).fill().end()
        start = end[0] - rows, end[1] - columns
    steps = np.concatenate(_steps_by_halving(problem.part(start, end)))
    path = AlignmentPath(0, start, steps)
    return path._replace(score=score_of(path, problem))


def best_score(problem: Problem) -> float:
    if problem.scoring.gap_cost:
        return path_with_any_gaps(problem).score
    check_size(problem)
    return problem.scoring.scaled.real_score(AlignmentGrid(problem).fill().end()[0])


def score_of(path: AlignmentPath, problem: Problem) -> float:
    """Return the score of a path's steps under affine gap costs."""
    scaled = problem.scoring.scaled
    is_gap = path.steps != BOTH
    previous_steps = np.append(BOTH, path.steps)[:-1]
    openings = int(np.count_nonzero(is_gap & (path.steps != previous_steps)))
    extensions = int(np.count_nonzero(is_gap)) - openings
    rows, columns = (path.pairs() - 1).T
    of_pairs = int(scaled.table[problem.first[rows], problem.second[columns]].sum())
    return scaled.real_score(of_pairs - openings * scaled.gap_open - extensions * scaled.gap_extend)


def check_size(problem: Problem) -> None:
    if problem.size > MAX_CELLS:
        rows, columns = problem.shape
        raise TransdistError(
            f"aligning {rows:,} with {columns:,} letters takes {problem.size:.1e} steps, and the "
            f"limit is {MAX_CELLS:.0e}; use a narrow band, or search for shared stretches instead"
        )


def _fits_table(problem: Problem) -> bool:
    return len(problem.first) < 2 or table_bytes(problem) <= MAX_TABLE


def _steps_by_halving(problem: Problem) -> list[Codes]:
    """Return the steps from corner to corner, in pieces (Hirschberg 1975; Myers and Miller 1988).

    Scores from both ends tell in which column the middle letter of the first sequence is paired, or
    stands against a gap. The two halves on either side of that step are then solved likewise.
    """
    if _fits_table(problem):
        return [AlignmentGrid(problem, traced=True).fill().path().steps]
    rows, columns = problem.shape
    scaled = problem.scoring.scaled
    middle = rows // 2
    before, gap_before = AlignmentGrid(problem).fill(middle).latest_row()
    backwards = AlignmentGrid(problem.backwards()).fill(rows - middle - 1)
    after, gap_after = (scores[::-1] for scores in backwards.latest_row())

    # The best whole score for each column in which the middle letter may be taken.
    paired = before[:-1] + scaled.table[problem.first[middle], problem.second] + after[1:]
    barred_columns = problem.barred[problem.barred[:, 0] == middle + 1, 1]
    paired[barred_columns - 1] = backwards.unreachable
    # Both halves have paid for opening the gap, so one opening is given back.
    unpaired = gap_before + gap_after + scaled.gap_open
    # `paired` is padded to the length of `unpaired`, so that one index tells both the kind and the
    # column. In a tie, a pair wins.
    choice = int(np.concatenate([paired, [backwards.unreachable], unpaired]).argmax())
    in_gap = choice > columns
    column = choice % (columns + 1)

    next_column = column if in_gap else column + 1
    top = problem.part((0, 0), (middle, column), gap_after=in_gap)
    bottom = problem.part((middle + 1, next_column), (rows, columns), gap_before=in_gap)
    middle_step = np.array([ONLY_FIRST if in_gap else BOTH], np.uint8)
    return [*_steps_by_halving(top), middle_step, *_steps_by_halving(bottom)]
