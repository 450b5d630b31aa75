"""Factors of any kind, as chains of identical runs with one mutation between every two."""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Flags, Int32s, Int64s
from .._core.jit import kernel
from ..sequences._alphabets import reverse_complement
from ..sequences._encoding import EncodedSet, encode_set
from ._maximal import TooManyFactorsError
from ._table import DIAGONAL, END, FIELDS, START

# The sequences of an encoded pair.
SOURCE, TARGET, INVERTED_SOURCE = range(3)

_MAX_LINES = 50_000
_MAX_RUNS = 5_000_000
_MAX_BASES_COMPARED = 1_000_000_000


class Factors(NamedTuple):
    """A row for each run. A run is empty between two neighbouring mutations.

    An inverted run's diagonal is on the reverse complement of the source. If no factor has a
    mutation, they are in order of start.
    """

    runs: Int32s  # (start, end, diagonal)
    owner: Int64s  # the number of its factor, ascending
    inverted: Flags
    substituted: Codes  # source code ^ target code of the substitution before it, or 0

    @property
    def opens(self) -> Flags:
        """The runs that are the first of their factor."""
        return np.diff(self.owner, prepend=-1) > 0

    @property
    def has_mutations(self) -> bool:
        return bool(len(self.owner) and self.owner[-1] + 1 < len(self.owner))


def encode_pair(source: str, target: str, inversions: bool) -> EncodedSet:
    return encode_set([source, target, *([reverse_complement(source)] if inversions else [])])


def exact_factors(forward: Int32s, inverted: Int32s | None = None) -> Factors:
    runs = forward if inverted is None else np.vstack([forward, inverted])
    rows = np.arange(len(runs))
    order = np.argsort(runs[:, START], kind="stable")
    return Factors(runs[order], rows, order >= len(forward), np.zeros(len(runs), np.uint8))


def split_at_mismatches(
    pair: EncodedSet, pieces: Int32s, opens: Flags, inverted: Flags, remedy: str
) -> Factors:
    """From ungapped pieces. One that does not open a factor follows the one before by an indel."""
    origins = pair.starts[np.where(inverted, INVERTED_SOURCE, SOURCE)]
    bases = int((pieces[:, END] - pieces[:, START]).sum(dtype=np.int64))
    room = min(bases + len(pieces), _MAX_RUNS) + 1
    runs, piece_of = np.empty((room, FIELDS), np.int32), np.empty(room, np.int64)
    substituted = np.empty(room, np.uint8)
    too_many = bases > _MAX_BASES_COMPARED
    if too_many or (found := _split(pair, origins, pieces, runs, piece_of, substituted)) == room:
        raise TooManyFactorsError("they are too repetitive for factors with errors", remedy)
    piece_of = piece_of[:found]
    owner = np.cumsum(opens)[piece_of] - 1
    factors = Factors(runs[:found].copy(), owner, inverted[piece_of], substituted[:found].copy())
    if factors.has_mutations:
        return factors
    return exact_factors(factors.runs[~factors.inverted], factors.runs[factors.inverted])


@kernel
def _split(
    pair: EncodedSet,
    origins: Int64s,
    pieces: Int32s,
    runs: Int32s,
    piece_of: Int64s,
    substituted: Codes,
) -> int:
    found, target = 0, pair.starts[TARGET]
    for piece in range(len(pieces)):
        start, end, diagonal = pieces[piece, START], pieces[piece, END], pieces[piece, DIAGONAL]
        before = 0
        for position in range(start, end + 1):
            in_source = origins[piece] + diagonal + position
            difference = pair.as_source[in_source] ^ pair.as_target[target + position]
            if difference or position == end:
                runs[found, START], runs[found, END] = start, position
                runs[found, DIAGONAL], piece_of[found] = diagonal, piece
                substituted[found] = before
                found, start, before = found + 1, position + 1, difference
                if found == len(runs):
                    return found
    return found


def ranges(first: Int64s, counts: Int64s) -> tuple[Int64s, Int64s]:
    """`counts[row]` numbers from `first[row]` on, all end to end; and the row of each."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(rows)) + (first + counts - np.cumsum(counts))[rows], rows


def parts_of(factors: Factors, start: Int64s, end: Int64s, first_run: Int64s) -> Factors:
    """The stretches of the target from each start to its end, on the factor of its first run."""
    stride = 1 + int(factors.runs[:, END].max(initial=0))
    keys = factors.owner * stride + factors.runs[:, END]
    last_run = np.searchsorted(keys, factors.owner[first_run] * stride + end)
    rows, part = ranges(first_run, last_run + 1 - first_run)
    runs = factors.runs[rows]
    runs[:, START] = np.maximum(runs[:, START], start[part])
    runs[:, END] = np.minimum(runs[:, END], end[part])
    substituted = factors.substituted[rows] * (rows > first_run[part])
    return Factors(runs, part, factors.inverted[rows], substituted)


def lines_of(factors: Factors, source_length: int) -> Int64s:
    """For pictures: `[run, its two ends, (source, target)]`, on the source as given.

    Of very many, those from some length up.
    """
    lengths = factors.runs[:, END] - factors.runs[:, START]
    shown = lengths > (np.sort(lengths)[-_MAX_LINES - 1] if len(lengths) > _MAX_LINES else 0)
    runs, inverted = factors.runs[shown].astype(np.int64), factors.inverted[shown]
    in_target = runs[:, [START, END]]
    in_source = in_target + runs[:, [DIAGONAL]]
    in_source[inverted] = source_length - in_source[inverted]
    return np.stack([in_source, in_target], axis=2)
