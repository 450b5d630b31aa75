"""Alignment that rewards, without forcing, the pairing of a motif's occurrences (Comet 1998).

Two occurrences give a jump from the cell before them to the cell at their ends. Where the jump
beats the plain pair of letters there, its score stands in for that pair's.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import groupby, islice, product
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Codes
from ..._core.errors import Notify, SettingsError, TransdistError
from ...sequences._record import Record
from .._scoring import as_number
from .._settings import AlignSettings
from ._grid import AlignmentGrid, table_bytes
from ._paths import best_path, score_of
from ._patterns import Pattern, parse_pattern
from ._problem import AlignmentPath, Problem
from ._rows import BOTH

DEFAULT_FACTOR = 2
_MAX_PAIRS = 20_000
_MAX_TABLE = 400_000_000  # bytes: two sequences of 25,000 letters

_Cell = tuple[int, int]


class _Jump(NamedTuple):
    """`plain` is the score of its steps, and `gain` what the motif adds; both are in units."""

    pattern: str
    start: _Cell
    end: _Cell
    steps: Codes
    plain: int
    gain: int


def path_with_motifs(
    problem: Problem, records: tuple[Record, Record], settings: AlignSettings, notify: Notify
) -> tuple[AlignmentPath, float, list[tuple[str, int, int]]]:
    """The path, the part of its score that is bonus, and each motif with its run of steps."""
    patterns = [parse_pattern(text, problem.scoring.is_protein) for text in settings.motifs]
    if problem.scoring.gap_cost:
        raise SettingsError("motifs need affine gap costs; give only an opening and an extension")
    if table_bytes(problem) > _MAX_TABLE:
        raise TransdistError(
            "these sequences are too long to align with motifs; cut out the region, or leave the "
            "motifs out"
        )
    usual = DEFAULT_FACTOR if settings.motif_bonus is None else 1
    factor, bonus = (
        Fraction(float(value)).limit_denominator(1000)
        for value in (settings.motif_factor or usual, settings.motif_bonus or 0)
    )
    finer = factor.denominator * bonus.denominator
    problem = replace(problem, scoring=replace(problem.scoring, finer=finer))
    units = problem.scoring.units

    def gain(plain: int) -> int:
        return int((factor - 1) * plain + bonus * units.scale)

    jumps = [jump for each in patterns for jump in _jumps(problem, records, each, gain, notify)]
    grid, winners = _fill(problem, [jump for jump in jumps if jump.gain > 0])
    path, taken = _follow(grid, winners)
    gained = units.real(sum(jump.gain for jump, _ in taken))
    if jumps and not taken:
        notify("No motif is worth pairing in the best alignment; a larger bonus may change that.")
    runs = [(jump.pattern, place, place + len(jump.steps)) for jump, place in taken]
    return path._replace(score=as_number(score_of(path, problem) + gained)), gained, runs


def _jumps(
    problem: Problem,
    records: tuple[Record, Record],
    pattern: Pattern,
    gain: Callable[[int], int],
    notify: Notify,
) -> Iterator[_Jump]:
    found = [list(islice(pattern.occurrences(each.sequence), _MAX_PAIRS + 1)) for each in records]
    if lacking := [record.name for record, own in zip(records, found, strict=True) if not own]:
        notify(f"The motif {pattern.text} does not occur in {' or '.join(lacking)}.")
    if len(found[0]) * len(found[1]) > _MAX_PAIRS:
        raise TransdistError(
            f"the motif {pattern.text} gives over {_MAX_PAIRS:,} pairs of occurrences; "
            "make it more specific, or align without it"
        )
    units = problem.scoring.units

    @cache
    def aligned(first: bytes, second: bytes, is_fixed: bool) -> tuple[int, Codes]:
        above, below = (np.frombuffer(residues, np.uint8).copy() for residues in (first, second))
        if is_fixed:
            return int(units.table[above, below].sum()), np.full(len(above), BOTH, np.uint8)
        path = best_path(Problem(above, below, problem.scoring))
        return round(path.score * units.scale), path.steps

    # Gaps go only into stretches of variable length.
    kinds = [element.least == element.most and not element.or_end for element in pattern.elements]
    stretches = [(kind, list(run)) for kind, run in groupby(range(len(kinds)), kinds.__getitem__)]
    for above, below in product(*found):
        problem.pulse()
        parts = [
            aligned(
                problem.first[above[run[0]] : above[run[-1] + 1]].tobytes(),
                problem.second[below[run[0]] : below[run[-1] + 1]].tobytes(),
                is_fixed,
            )
            for is_fixed, run in stretches
        ]
        plain, steps = sum(score for score, _ in parts), np.concatenate([s for _, s in parts])
        ends = (above[0], below[0]), (above[-1], below[-1])
        yield _Jump(pattern.text, *ends, steps, plain, gain(plain))


def _fill(problem: Problem, jumps: list[_Jump]) -> tuple[AlignmentGrid, dict[_Cell, _Jump]]:
    """The grid, and the jump that has replaced the pair in each cell."""
    most = max((jump.gain + abs(jump.plain) for jump in jumps), default=0)
    grid = AlignmentGrid(problem, traced=True, extra=most * min(len(jumps), *problem.shape))
    leaving, arriving = defaultdict(list), defaultdict(list)
    for number, jump in enumerate(jumps):
        leaving[jump.start[0]].append(number)
        arriving[jump.end[0]].append(number)
    table, scores, winners = problem.scoring.units.table, dict[int, int](), {}
    for row in sorted(leaving.keys() | arriving.keys()):
        grid.fill(row - 1)
        patches: dict[int, int] = {}
        for number in arriving[row]:
            column = jumps[number].end[1]
            as_pair = scores[number] - int(grid.best[column - 1])
            if as_pair > patches.get(
                column, table[problem.first[row - 1], problem.second[column - 1]]
            ):
                patches[column], winners[row, column] = as_pair, jumps[number]
        grid.fill(
            row, np.array([(row, *patch) for patch in patches.items()], np.int64).reshape(-1, 3)
        )
        for number in leaving[row]:
            jump = jumps[number]
            scores[number] = int(grid.best[jump.start[1]]) + jump.plain + jump.gain
    return grid.fill(), winners


def _follow(
    grid: AlignmentGrid, winners: dict[_Cell, _Jump]
) -> tuple[AlignmentPath, list[tuple[_Jump, int]]]:
    """Trace back to the last jump, and again from where that left. Each comes with its place."""
    path, later, taken = grid.path(), np.zeros(0, np.uint8), list[tuple[_Jump, int]]()
    while True:
        cells = enumerate(map(tuple, path.cells()[1:].tolist()))
        met = [(n, winners[cell]) for n, cell in cells if cell in winners and path.steps[n] == BOTH]
        if not met:
            steps = np.concatenate([path.steps, later])
            return path._replace(steps=steps), [(j, len(steps) - rest) for j, rest in taken[::-1]]
        place, jump = met[-1]
        later = np.concatenate([jump.steps, path.steps[place + 1 :], later])
        taken.append((jump, len(later)))
        path = grid.path(jump.start)
