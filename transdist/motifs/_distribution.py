"""The distribution of a matrix's scores, once its weights are rounded down to a granularity.

It is kept as two halves, each a sorted list of the scores of some columns with their probabilities.
That takes about the square root of the room that the whole would. A score that cannot reach `floor`
is dropped as soon as that is certain, as in TFM-Pvalue (Touzet and Varré 2007).
"""

import math

import numpy as np

from .._core.arrays import Floats, Int32s, Int64s
from .._core.jit import kernel

FINEST = 2.0**-44  # bits; rounding to it is lost among that of floating-point sums
_MOST_SCORES = 1 << 22  # in one half; three such lists take 200 MB
_EXHAUSTED = 1 << 62  # above any score
_SPARE = 2  # in `rows`, after the halves 0 and 1: the free list, into which a half is extended


class TooLargeError(Exception):
    """The distribution would take more work or more room than is allowed."""


class Distribution:
    """The probabilities of a matrix's scores from `floor` up, in multiples of `unit`.

    `weights` are [column, base]. A word's true score is from 0 to `error` above its rounded one.
    The tail of a score is the probability of reaching it. `queries` is how many tails will be asked
    for, which decides the sizes of the two halves. `work` is the most list entries that may be made
    or looked up.
    """

    def __init__(
        self,
        weights: Floats,
        background: Floats,
        *,
        unit: float,
        floor: float,
        queries: int,
        work: int,
    ) -> None:
        # The columns that matter most come first, since they rule out the most.
        weights = weights[np.argsort(weights @ background - weights.max(axis=1), kind="stable")]
        rounded = np.floor(weights / unit).astype(np.int64)
        self.unit = unit
        self.error = 0.0 if unit == FINEST else float((weights - unit * rounded).max(axis=1).sum())
        self._highest = int(rounded.max(axis=1).sum())
        self._lowest = int(rounded.min(axis=1).sum())
        if floor > self._lowest * unit:
            # With a unit to spare for each column.
            self._lowest = math.floor((floor - self.error) / unit) - len(weights)

        room = min(_MOST_SCORES, work // 2, 4 ** len(weights)) + 1
        scores = np.empty((3, room), np.int64)
        probabilities = np.empty((3, room))
        rows = np.arange(3)
        sizes = np.ones(2, np.int64)
        if not _fill_halves(
            rounded, background, self._lowest, queries, work, scores, probabilities, rows, sizes
        ):
            raise TooLargeError

        first = rows[0], slice(sizes[0])
        second = rows[1], slice(sizes[1])
        starts = np.empty(sizes[1] + 1, np.int32)
        shift = _index_tails(scores[second], probabilities[second], starts)
        # The first arguments of `_add_tails` and `_bisect`.
        self._halves = (
            scores[first],
            probabilities[first],
            scores[second],
            probabilities[second],
            starts,
            shift,
        )

    def tails(self, scores: Floats) -> Floats:
        """Return the probabilities of a rounded score of at least each of these, which ascend."""
        least = np.clip(np.ceil(scores / self.unit), self._lowest, self._highest + 1)
        tails = np.zeros(len(scores))
        _add_tails(*self._halves, least.astype(int), tails)
        return tails

    def threshold(self, p_value: float) -> float:
        """Return the highest rounded score whose tail is at least this."""
        one_score = np.zeros(1, np.int64)
        one_tail = np.zeros(1)
        units = _bisect(*self._halves, self._lowest, self._highest, p_value, one_score, one_tail)
        return self.unit * units


@kernel
def _fill_halves(
    rounded: Int64s,
    background: Floats,
    floor: int,
    queries: int,
    work: int,
    scores: Int64s,
    probabilities: Floats,
    rows: Int64s,
    sizes: Int64s,
) -> bool:
    """Build the two halves in place, and say whether the room and the work were enough.

    `scores` and `probabilities` have three rows. `rows` says which of them holds the first half,
    which the second and which is spare, and `sizes` gets the lengths of the halves.

    The first half takes columns from the start, and the second from the end. A query looks up every
    score of the first in the second, so the first is kept the smaller.
    """
    highest = 0
    for column in range(len(rounded)):
        highest += _best_weight(rounded, column)
    for half in range(2):
        scores[half, 0] = 0
        probabilities[half, 0] = 1
    start = 0
    end = len(rounded)
    highest_of_first = 0
    highest_of_second = 0
    while start < end:
        # A column turns each score into up to four.
        second_has_room = 4 * sizes[1] < scores.shape[1]
        if sizes[1] < sizes[0] * queries and second_has_room:
            half = 1
            end -= 1
            column = end
            highest_of_second += _best_weight(rounded, column)
            highest_of_half = highest_of_second
        else:
            half = 0
            column = start
            start += 1
            highest_of_first += _best_weight(rounded, column)
            highest_of_half = highest_of_first
        # Under this, even the best of all other columns does not reach the floor.
        least = floor - (highest - highest_of_half)
        old = rows[half]
        new = rows[_SPARE]
        size = _add_column(
            scores[old, : sizes[half]],
            probabilities[old],
            rounded[column],
            background,
            least,
            scores[new],
            probabilities[new],
        )
        rows[half] = new
        rows[_SPARE] = old
        sizes[half] = size
        work -= size
        if size < 0 or sizes[0] * queries > 2 * work:
            return False
    return True


@kernel
def _best_weight(rounded: Int64s, column: int) -> int:
    return int(max(rounded[column, 0], rounded[column, 1], rounded[column, 2], rounded[column, 3]))


@kernel
def _add_column(
    scores: Int64s,
    probabilities: Floats,
    column: Int64s,
    background: Floats,
    least: int,
    new_scores: Int64s,
    new_probabilities: Floats,
) -> int:
    """Write the sorted scores from `least` up, and their probabilities, after one more column.

    It merges four copies of the list, each shifted by the weight of one base. Return the new size,
    or -1 for lack of room.
    """
    size = len(scores)
    new_size = 0
    # The next place in the copy of each base.
    at_a = _first_reaching(scores, least - column[0])
    at_c = _first_reaching(scores, least - column[1])
    at_g = _first_reaching(scores, least - column[2])
    at_t = _first_reaching(scores, least - column[3])
    while at_a < size or at_c < size or at_g < size or at_t < size:
        if new_size == len(new_scores):
            return -1
        with_a = scores[at_a] + column[0] if at_a < size else _EXHAUSTED
        with_c = scores[at_c] + column[1] if at_c < size else _EXHAUSTED
        with_g = scores[at_g] + column[2] if at_g < size else _EXHAUSTED
        with_t = scores[at_t] + column[3] if at_t < size else _EXHAUSTED
        score = min(with_a, with_c, with_g, with_t)
        # Truth values count as 0 or 1, since a branch on which copy comes next cannot be foreseen.
        probability = (
            (with_a == score) * background[0] * probabilities[min(at_a, size - 1)]
            + (with_c == score) * background[1] * probabilities[min(at_c, size - 1)]
            + (with_g == score) * background[2] * probabilities[min(at_g, size - 1)]
            + (with_t == score) * background[3] * probabilities[min(at_t, size - 1)]
        )
        new_scores[new_size] = score
        new_probabilities[new_size] = probability
        at_a += with_a == score
        at_c += with_c == score
        at_g += with_g == score
        at_t += with_t == score
        new_size += 1
    return new_size


@kernel
def _first_reaching(scores: Int64s, least: int) -> int:
    """Return the place of the first of the sorted scores that is at least `least`."""
    low = 0
    high = len(scores)
    while low < high:
        middle = (low + high) // 2
        if scores[middle] < least:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _index_tails(scores: Int64s, probabilities: Floats, starts: Int32s) -> int:
    """Turn the probabilities into tails in place, and index the scores for quick look-up.

    `starts` gets the place where each range of 2 ** shift scores starts. Return the least shift for
    which it has room.
    """
    if len(scores) == 0:
        return 0
    for index in range(len(scores) - 2, -1, -1):
        probabilities[index] += probabilities[index + 1]
    span = scores[-1] - scores[0]
    shift = 0
    while span >> shift >= len(starts):
        shift += 1
    place = 0
    for number in range((span >> shift) + 1):
        while scores[place] < scores[0] + (number << shift):
            place += 1
        starts[number] = place
    return shift


@kernel
def _add_tails(
    first_scores: Int64s,
    first_probabilities: Floats,
    second_scores: Int64s,
    second_tails: Floats,
    starts: Int32s,
    shift: int,
    least: Int64s,
    tails: Floats,
) -> None:
    """Add to `tails` the probability of reaching each score of `least`, which ascend.

    P(first + second >= least) = sum over s of P(first = s) P(second >= least - s)
    """
    if len(second_scores) == 0:
        return
    for index in range(len(first_scores)):
        for query in range(len(least)):
            needed = max(least[query] - first_scores[index], second_scores[0])
            if needed > second_scores[-1]:
                break
            place = starts[(needed - second_scores[0]) >> shift]
            while second_scores[place] < needed:
                place += 1
            tails[query] += first_probabilities[index] * second_tails[place]


@kernel
def _bisect(
    first_scores: Int64s,
    first_probabilities: Floats,
    second_scores: Int64s,
    second_tails: Floats,
    starts: Int32s,
    shift: int,
    low: int,
    high: int,
    p_value: float,
    middle: Int64s,
    tail: Floats,
) -> int:
    """Return the highest score from `low` to `high` whose tail is at least `p_value`.

    `middle` and `tail` are working room, of one element each.
    """
    while low < high:
        middle[0] = (low + high + 1) // 2
        tail[0] = 0
        _add_tails(
            first_scores,
            first_probabilities,
            second_scores,
            second_tails,
            starts,
            shift,
            middle,
            tail,
        )
        if tail[0] >= p_value:
            low = middle[0]
        else:
            high = middle[0] - 1
    return low
