"""Gotoh's (1982) recurrence for affine gaps, filled a row at a time, and its traceback.

`best(i, j)` is the best score of i letters of the first sequence with j of the second. `down(i, j)`
is the best score of cell (i + 1, j) if a gap leads down to it, and `across(i, j)` is that of cell
(i, j + 1) if a gap leads along the row:

    best(i, j)   = max(best(i - 1, j - 1) + pair(i, j), down(i - 1, j), across(i, j - 1), floor)
    down(i, j)   = max(down(i - 1, j) - gap_extend, best(i, j) - gap_open)
    across(i, j) = max(across(i, j - 1) - gap_extend, best(i, j) - gap_open)

The floor is 0 in a local alignment, and otherwise minus infinity. Every kind of alignment runs on
this one recurrence:

- The modes differ only in their borders and their floor.
- A band or an X-drop only limits the columns that a row fills.
- Barred pairs and motifs only need "patches", which replace pair(i, j) in single cells.

A gap along the row is a running maximum, which is why a block of 16 columns can be filled at once.
That needs opening to cost at least as much as extending.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Codes, Int32s, Int64s
from ..._core.jit import helper, kernel, unsigned
from ..._core.lanes import (
    LANES,
    any_lane,
    lane_bits,
    lane_numbers,
    lanes_like,
    last_lane,
    load,
    maximum,
    running_maximum,
    shifted,
    store,
)

Scores = NDArray[Any]  # integers, of the narrowest type in which they cannot overflow
# The traceback table: [row, block of 16 columns, kind of move], with a bit for each column.
Moves = NDArray[np.uint16]

# The steps of a path. A column of an alignment has a letter of both sequences, or of only one.
BOTH = 0
ONLY_FIRST = 1
ONLY_SECOND = 2

# Bits that say where a path may start or end, besides the corner of the grid.
FREE_FIRST = 1  # past an overhang of the first sequence
FREE_SECOND = 2  # past one of the second
ANYWHERE = 4  # in any cell, as in a local alignment

# The kinds of move. The first three say how a cell was reached.
BY_PAIR = 0
FROM_ABOVE = 1
AT_FLOOR = 2
# These two say that the best gap out of the cell is one that was already open.
GOES_ON_DOWN = 3
GOES_ON_ACROSS = 4
KINDS_OF_MOVE = 5

# The fields of the `state` array. How far the filling has come:
ROW = 0  # the latest row
LEFT = 1  # its first column in play
RIGHT = 2  # and its last
# The best end so far:
SCORE = 3
END_ROW = 4
END_COLUMN = 5
# The diagonals `j - i` that have been in play under an X-drop:
LOWEST_DIAGONAL = 6
HIGHEST_DIAGONAL = 7
STATE_SIZE = 8

NO_DROP = -1  # the value of `x_drop` that turns the X-drop off


class FillRules(NamedTuple):
    """What stays the same while a grid is filled. Scores and costs are scaled to integers."""

    gap_open: int
    gap_extend: int
    unreachable: int  # stands for minus infinity
    starts: int  # where a path may start: bits of FREE_FIRST, FREE_SECOND and ANYWHERE
    ends: int  # and where it may end
    columns: int  # the length of the second sequence
    low: int  # only the diagonals `j - i` from `low` to `high` are filled
    high: int
    x_drop: int  # cells that fall this far below the best score are dropped from a row's ends
    # The most that a pair scores. It bounds how fast the cells that an X-drop leaves can spread.
    max_gain: int


def score_array_shape(letters: int, columns: int) -> tuple[int, int]:
    """Return the shape of `scores` for `start_rows`, with room for vectors that run past a row."""
    return letters + 2, (columns // LANES + 3) * LANES


@kernel
def start_rows(
    second: Codes,
    table: Int64s,
    rules: FillRules,
    gap_before: bool,
    scores: Scores,
    state: Int64s,
) -> None:
    """Set up `scores` and `state` for row 0.

    `scores` gets the query profile, which has a row for each letter of the alphabet, with its score
    against each letter of `second`. Its last two rows are `best` and `down`. With `gap_before`, a
    gap in the second sequence is already open.
    """
    columns = rules.columns
    best = scores[-2]
    down = scores[-1]
    width = min(columns + 2 * LANES + 1, scores.shape[1])  # as far as a vector may be read
    for letter in range(len(table)):
        scores[letter, 0] = 0
        for column in range(columns):
            scores[letter, unsigned(column + 1)] = table[letter, second[unsigned(column)]]
        for column in range(columns + 1, width):
            scores[letter, column] = rules.unreachable
    for column in range(width):
        best[column] = rules.unreachable
        down[column] = rules.unreachable

    # Row 0 is one gap, as far as the band and the X-drop allow.
    right = -1
    score = 0
    while right < min(columns, rules.high) and (rules.x_drop == NO_DROP or score >= -rules.x_drop):
        right += 1
        best[right] = score
        down[right] = score - rules.gap_open
        if not rules.starts & (FREE_SECOND | ANYWHERE):
            score -= rules.gap_extend if right else rules.gap_open
    if gap_before:
        down[0] = -rules.gap_extend

    for field in range(len(state)):
        state[field] = 0
    state[RIGHT] = right
    state[HIGHEST_DIAGONAL] = right
    state[SCORE] = 0 if rules.ends & ANYWHERE else rules.unreachable
    if rules.ends & FREE_FIRST and right == columns:
        state[SCORE] = best[right]
        state[END_COLUMN] = right


@kernel
def fill_rows(
    first: Codes,
    profile: Scores,
    patches: Int64s,
    rules: FillRules,
    best: Scores,
    down: Scores,
    moves: Moves,
    lefts: Int32s,
    state: Int64s,
    last_row: int,
) -> None:
    """Fill up to `last_row`, or until the X-drop leaves no cell, which sets LEFT beyond RIGHT.

    `profile[letter, j]` scores a letter with the j-th of the second sequence, and each of
    `patches` is (i, j, score) for one cell, in order of rows.

    The rest are written in place. `best` holds the latest row, and `down` the scores with one more
    letter of the first sequence against a gap. `moves` and `lefts` are left alone if they are
    empty. `lefts` gets the first column of each row, for tracing a path under an X-drop.
    """
    patch = 0
    while state[ROW] < last_row and state[LEFT] <= state[RIGHT]:
        row = state[ROW] + 1
        left = max(state[LEFT], row + rules.low)
        right = min(rules.columns, row + rules.high)
        if rules.x_drop != NO_DROP and rules.gap_extend:
            # A row outgrows the one above by one pair, and the gap that this pair can pay for.
            right = min(right, state[RIGHT] + 2 + rules.max_gain // rules.gap_extend)
        # The cell above and before the first of this row.
        corner = best[left - 1] if left > state[LEFT] else rules.unreachable
        if left == 0 and rules.starts & FREE_FIRST:
            corner = 0
        state[ROW] = row
        state[LEFT] = left
        state[RIGHT] = right
        if left > right:
            return
        if len(lefts):
            lefts[row] = left

        pairs = profile[first[row - 1]]
        _swap_patches(pairs, patches, patch, row)
        highest = _fill_row(pairs, corner, left, right, rules, best, down, moves, row)
        patch = _swap_patches(pairs, patches, patch, row)

        if rules.ends & ANYWHERE and highest > state[SCORE]:
            state[SCORE] = highest
            state[END_ROW] = row
            state[END_COLUMN] = _first_column_reaching(best, left, highest)
        if rules.ends & FREE_FIRST and right == rules.columns and best[right] >= state[SCORE]:
            state[SCORE] = best[right]
            state[END_ROW] = row
            state[END_COLUMN] = right
        if rules.x_drop != NO_DROP:
            _apply_x_drop(rules, best, down, state)


@helper
def _fill_row(
    pairs: Scores,
    corner: int,
    left: int,
    right: int,
    rules: FillRules,
    best: Scores,
    down: Scores,
    moves: Moves,
    row: int,
) -> Any:
    """Fill the columns from `left` to `right` in place, and return the row's highest score."""
    gap_open = rules.gap_open
    gap_extend = rules.gap_extend
    # The previous block of the row above. Its last lane is diagonal to this block's first.
    above_before = lanes_like(load(best, (left,)), corner)
    unreachable = lanes_like(above_before, rules.unreachable)
    floor = lanes_like(above_before, 0 if rules.starts & ANYWHERE else rules.unreachable)
    ramp = lane_numbers(above_before) * gap_extend
    highest = unreachable
    entering = unreachable  # the best gap along the row that began in an earlier block
    for block in range((right - left) // LANES + 1):
        column = left + LANES * block
        above = load(best, (column,))
        from_above = load(down, (column,))
        by_pair = shifted(above_before, above) + load(pairs, (column,))
        score = maximum(maximum(by_pair, from_above), floor)
        # A gap along the row loses gap_extend a column, and the ramp gains as much. So with the
        # ramp added, the best place to open the gap is a running maximum.
        openings = maximum(running_maximum(score + ramp), entering)
        from_left = shifted(entering, openings) - ramp - (gap_open - gap_extend)
        entering = lanes_like(above_before, last_lane(openings)) - LANES * gap_extend
        score = maximum(score, from_left)
        opened = score - gap_open
        store(best, (column,), score)
        store(down, (column,), maximum(from_above - gap_extend, opened))
        highest = maximum(highest, score)
        above_before = above
        if len(moves):
            at_row = unsigned(row)
            at_block = unsigned(block)
            moves[at_row, at_block, BY_PAIR] = lane_bits(by_pair >= score)
            moves[at_row, at_block, FROM_ABOVE] = lane_bits(from_above >= score)
            moves[at_row, at_block, AT_FLOOR] = lane_bits(floor >= score)
            moves[at_row, at_block, GOES_ON_DOWN] = lane_bits(from_above - gap_extend > opened)
            moves[at_row, at_block, GOES_ON_ACROSS] = lane_bits(from_left - gap_extend > opened)
    # The last block may have run past `right`, and the next row must not build on that.
    store(best, (right + 1,), unreachable)
    store(down, (right + 1,), unreachable)
    return last_lane(running_maximum(highest))


@helper
def _swap_patches(pairs: Scores, patches: Int64s, patch: int, row: int) -> int:
    """Exchange the scores of this row's patches with those in `pairs`. A second call undoes that.

    `patch` is the index of the first patch that may be in this row. Returns that of the first in a
    later row.
    """
    while patch < len(patches) and patches[patch, 0] == row:
        column = patches[patch, 1]
        pairs[column], patches[patch, 2] = patches[patch, 2], pairs[column]
        patch += 1
    return patch


@helper
def _first_column_reaching(best: Scores, column: int, score: int) -> int:
    while not any_lane(load(best, (column,)) >= score):
        column += LANES
    while best[column] < score:
        column += 1
    return column


@helper
def _apply_x_drop(rules: FillRules, best: Scores, down: Scores, state: Int64s) -> None:
    """Narrow the latest row from both ends, to cells within the X-drop of the best score."""
    least = state[SCORE] - rules.x_drop
    while state[LEFT] <= state[RIGHT] and best[state[LEFT]] < least:
        state[LEFT] += 1
    while state[LEFT] <= state[RIGHT] and best[state[RIGHT]] < least:
        best[state[RIGHT]] = rules.unreachable
        down[state[RIGHT]] = rules.unreachable
        state[RIGHT] -= 1
    if state[LEFT] <= state[RIGHT]:
        state[LOWEST_DIAGONAL] = min(state[LOWEST_DIAGONAL], state[LEFT] - state[ROW])
        state[HIGHEST_DIAGONAL] = max(state[HIGHEST_DIAGONAL], state[RIGHT] - state[ROW])


@kernel
def trace_back(
    moves: Moves, lefts: Int32s, rules: FillRules, row: int, column: int, step: int, steps: Codes
) -> tuple[int, int, int]:
    """Write the best path to cell (row, column) into the end of `steps`.

    `step` is the one that follows the path, which matters if it continues a gap. Returns the row
    and the column where the path starts, and the index in `steps` of its first step.
    """
    place = len(steps)
    while row and column:
        left = lefts[row] if len(lefts) else max(0, row + rules.low)
        block, lane = divmod(column - left, LANES)
        bits = moves[row, block]
        goes_on = GOES_ON_DOWN if step == ONLY_FIRST else GOES_ON_ACROSS
        # Within a gap that was already open in this cell, the step stays the same.
        if step == BOTH or not bits[goes_on] >> lane & 1:
            if bits[AT_FLOOR] >> lane & 1:
                break
            if bits[BY_PAIR] >> lane & 1:
                step = BOTH
            elif bits[FROM_ABOVE] >> lane & 1:
                step = ONLY_FIRST
            else:
                step = ONLY_SECOND
        place -= 1
        steps[place] = step
        if step != ONLY_SECOND:
            row -= 1
        if step != ONLY_FIRST:
            column -= 1

    # Unless it is free, the rest of the way to the corner is a gap.
    while row and not rules.starts & (FREE_FIRST | ANYWHERE):
        row -= 1
        place -= 1
        steps[place] = ONLY_FIRST
    while column and not rules.starts & (FREE_SECOND | ANYWHERE):
        column -= 1
        place -= 1
        steps[place] = ONLY_SECOND
    return row, column, place
