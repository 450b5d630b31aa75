"""`Factors`, the one form in which exact, inverted and mutated factors are all held.

A run is a stretch that is identical in the source and the target. A factor is a chain of runs with
one mutation between every two, so an exact factor is a single run.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Flags, Int32s, Int64s
from .._core.jit import kernel
from ..sequences._alphabets import reverse_complement
from ..sequences._encoding import EncodedSet, encode_set
from ._maximal import TooManyFactorsError
from ._table import DIAGONAL, END, FIELDS, START

# The indices of the sequences in what `encode_pair` returns.
SOURCE = 0
TARGET = 1
INVERTED_SOURCE = 2

_MAX_LINES = 50_000  # that a dot plot draws
_MAX_RUNS = 5_000_000  # bounds the memory for a pair's factors with errors
_MAX_BASES_COMPARED = 1_000_000_000  # bounds the time for splitting them into runs


class Factors(NamedTuple):
    """Some factors, with a row in every array for each of their identical runs.

    A run is empty between two neighbouring mutations. An inverted run's diagonal is on the reverse
    complement of the source. If no factor has a mutation, they are in order of start.
    """

    runs: Int32s  # [run, (start, end, diagonal)]
    factor_of_run: Int64s  # ascending from 0
    inverted: Flags  # whether the run is copied from the source's reverse complement
    # The substitution just before the run, as the XOR of its two bases' codes, or 0 for none.
    # That tells a transition from a transversion; see `sequences/_encoding.py`.
    substituted: Codes

    @property
    def is_first(self) -> Flags:
        """Whether each run is the first of its factor."""
        return np.diff(self.factor_of_run, prepend=-1) > 0

    @property
    def has_mutations(self) -> bool:
        """Whether any factor has a mutation, which shows as more runs than factors."""
        return bool(len(self.runs) and self.factor_of_run[-1] + 1 < len(self.runs))


def is_last_of_factor(is_first: Flags) -> Flags:
    """Mark the last row of each factor, given a mark on the first row of each."""
    return np.roll(is_first, -1)


def factor_spans(rows: Int32s, is_first: Flags) -> Int32s:
    """Return each factor's length in the target, from the rows of its runs or of its pieces."""
    return rows[is_last_of_factor(is_first), END] - rows[is_first, START]


def encode_pair(source: str, target: str, inversions: bool) -> EncodedSet:
    """Encode `SOURCE`, `TARGET` and, if inversions are allowed, `INVERTED_SOURCE`."""
    sequences = [source, target]
    if inversions:
        sequences.append(reverse_complement(source))
    return encode_set(sequences)


def exact_factors(forward: Int32s, inverted: Int32s | None = None) -> Factors:
    """Merge the two strands' rows of (start, end, diagonal) into factors of one run each."""
    runs = forward if inverted is None else np.vstack([forward, inverted])
    order = np.argsort(runs[:, START], kind="stable")
    return Factors(
        runs=runs[order],
        factor_of_run=np.arange(len(runs)),
        inverted=order >= len(forward),
        substituted=np.zeros(len(runs), np.uint8),
    )


def split_at_mismatches(
    pair: EncodedSet, pieces: Int32s, is_first: Flags, is_inverted: Flags, remedy: str
) -> Factors:
    """Return the factors that consist of these ungapped pieces, split into identical runs.

    `pieces` is [piece, (start, end, diagonal)], and the two flags have an entry for each. A piece
    that is not the first of a factor follows the one before it by an indel. `remedy` is what the
    error advises if there are too many runs.
    """
    cause = "they are too repetitive for factors with errors"
    base_count = int((pieces[:, END] - pieces[:, START]).sum(dtype=np.int64))
    if base_count > _MAX_BASES_COMPARED:
        raise TooManyFactorsError(cause, remedy)

    source_origins = pair.starts[np.where(is_inverted, INVERTED_SOURCE, SOURCE)]
    capacity = min(base_count + len(pieces), _MAX_RUNS) + 1  # the last row shows an overflow
    runs = np.empty((capacity, FIELDS), np.int32)
    piece_of_run = np.empty(capacity, np.int64)
    substituted = np.empty(capacity, np.uint8)
    run_count = _split_pieces(pair, source_origins, pieces, runs, piece_of_run, substituted)
    if run_count == capacity:
        raise TooManyFactorsError(cause, remedy)

    piece_of_run = piece_of_run[:run_count]
    factors = Factors(
        runs=runs[:run_count].copy(),
        factor_of_run=np.cumsum(is_first)[piece_of_run] - 1,
        inverted=is_inverted[piece_of_run],
        substituted=substituted[:run_count].copy(),
    )
    if factors.has_mutations:
        return factors
    return exact_factors(factors.runs[~factors.inverted], factors.runs[factors.inverted])


@kernel
def _split_pieces(
    pair: EncodedSet,
    source_origins: Int64s,
    pieces: Int32s,
    runs: Int32s,
    piece_of_run: Int64s,
    substituted: Codes,
) -> int:
    """Write the identical runs into the last three arrays, while they fit. Return their number.

    `source_origins[piece]` is where the piece's strand of the source starts in the encoded pair.
    """
    run_count = 0
    target_origin = pair.starts[TARGET]
    for piece in range(len(pieces)):
        start = pieces[piece, START]
        end = pieces[piece, END]
        diagonal = pieces[piece, DIAGONAL]
        difference_before = 0  # the XOR of the two codes at the last mismatch
        for position in range(start, end + 1):
            in_source = source_origins[piece] + diagonal + position
            difference = pair.as_source[in_source] ^ pair.as_target[target_origin + position]
            if difference or position == end:
                runs[run_count, START] = start
                runs[run_count, END] = position
                runs[run_count, DIAGONAL] = diagonal
                piece_of_run[run_count] = piece
                substituted[run_count] = difference_before
                run_count += 1
                if run_count == len(runs):
                    return run_count
                start = position + 1
                difference_before = difference
    return run_count


def concatenated_ranges(first: Int64s, counts: Int64s) -> tuple[Int64s, Int64s]:
    """Return `counts[row]` numbers from `first[row]` on, all end to end, and the row of each.

    For first [5, 2] and counts [2, 3], that is [5, 6, 2, 3, 4] and [0, 0, 1, 1, 1].
    """
    rows = np.repeat(np.arange(len(counts)), counts)
    numbers_before_row = np.cumsum(counts) - counts
    return np.arange(len(rows)) + (first - numbers_before_row)[rows], rows


def parts_of(factors: Factors, start: Int64s, end: Int64s, first_run: Int64s) -> Factors:
    """Cut parts out of factors, and return each part as a factor.

    Part i goes from `start[i]` to `end[i]` in the target, and begins in the run `first_run[i]`.
    """
    # These keys order the runs by factor and then by end, so one search finds every last run.
    stride = 1 + int(factors.runs[:, END].max(initial=0))
    keys = factors.factor_of_run * stride + factors.runs[:, END]
    last_run = np.searchsorted(keys, factors.factor_of_run[first_run] * stride + end)
    rows, part_of_run = concatenated_ranges(first_run, last_run + 1 - first_run)
    runs = factors.runs[rows]
    runs[:, START] = np.maximum(runs[:, START], start[part_of_run])
    runs[:, END] = np.minimum(runs[:, END], end[part_of_run])
    substituted = factors.substituted[rows]
    substituted[rows == first_run[part_of_run]] = 0  # that substitution lies before the part
    return Factors(runs, part_of_run, factors.inverted[rows], substituted)


def lines_of(factors: Factors, source_length: int) -> Int64s:
    """Return the runs as lines for a picture: `[run, its two ends, (source, target)]`.

    Positions are on the source as given. Of very many runs, only those from some length up are
    returned.
    """
    lengths = factors.runs[:, END] - factors.runs[:, START]
    longest_hidden = np.sort(lengths)[-_MAX_LINES - 1] if len(lengths) > _MAX_LINES else 0
    is_shown = lengths > longest_hidden
    runs = factors.runs[is_shown].astype(np.int64)
    is_inverted = factors.inverted[is_shown]
    in_target = runs[:, [START, END]]
    in_source = in_target + runs[:, [DIAGONAL]]
    in_source[is_inverted] = source_length - in_source[is_inverted]
    return np.stack([in_source, in_target], axis=2)
