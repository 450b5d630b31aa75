"""Factors with errors: identical blocks, joined across short error blocks (Varré 2000, 4.4.2).

An identical block is an exact match of at least `min_block` bases. An error block is what lies
between two of them, and has at most `max_error_block` bases.

Blocks on one diagonal are joined first, into ungapped pieces. Pieces on nearby diagonals are then
joined by indels. That is done greedily, the pair with the greatest total length first, since trying
every choice of neighbours would make exponentially many factors.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags, Int32s, Int64s
from .._core.jit import kernel
from ..sequences._encoding import EncodedSet
from ._maximal import maximal_factors
from ._rules import INDELS, FactorRules
from ._runs import TARGET, factor_spans, is_last_of_factor
from ._table import DIAGONAL, END, START

_NO_PIECE = -1
_KEY_STRIDE = 1 << 32  # the key diagonal * _KEY_STRIDE + position orders by both, in that order


class Pieces(NamedTuple):
    """The ungapped pieces of some factors, factor by factor."""

    rows: Int32s  # [piece, (start, end, diagonal)]
    is_first: Flags  # of its factor; any other piece follows the one before it by an indel


def mutated_pieces(pair: EncodedSet, source: int, rules: FactorRules) -> Pieces:
    """Return the pieces of the factors with errors that span at least the minimum length.

    `source` is the strand to copy from: `SOURCE` or `INVERTED_SOURCE`.
    """
    matches = maximal_factors(
        pair, source, TARGET, rules.shortest_match, rules.finder, blocks_of=rules
    )
    is_block = matches[:, END] - matches[:, START] >= rules.min_block
    ungapped, first_block_end = _join_along_diagonals(matches[is_block], rules.max_error_block)
    # A match that is too short for a block joins nothing, but may be a factor by itself.
    parts = [_as_separate_factors(matches[~is_block])]
    if rules.errors == INDELS:
        parts += _join_across_diagonals(pair, source, ungapped, first_block_end, rules)
    else:
        parts.append(_as_separate_factors(ungapped))

    rows, is_first = concatenate_pieces(parts)
    is_long_enough = factor_spans(rows, is_first) >= rules.min_length
    factor_of_piece = np.cumsum(is_first) - 1
    is_kept = is_long_enough[factor_of_piece]
    return Pieces(rows[is_kept], is_first[is_kept])


def concatenate_pieces(parts: Sequence[Pieces]) -> Pieces:
    return Pieces(
        rows=np.vstack([part.rows for part in parts]),
        is_first=np.hstack([part.is_first for part in parts]),
    )


def _as_separate_factors(rows: Int32s) -> Pieces:
    return Pieces(rows, is_first=np.ones(len(rows), bool))


def _join_along_diagonals(blocks: Int32s, max_error_block: int) -> tuple[Int32s, Int32s]:
    """Join the blocks of each diagonal across short error blocks.

    Return the pieces, ordered by diagonal and start, and where the first block of each ends.
    """
    blocks = blocks[np.argsort(blocks[:, DIAGONAL], kind="stable")]
    starts_piece = np.ones(len(blocks), bool)
    starts_piece[1:] = blocks[1:, DIAGONAL] != blocks[:-1, DIAGONAL]
    starts_piece[1:] |= blocks[1:, START] - blocks[:-1, END] > max_error_block
    pieces = blocks[starts_piece]
    pieces[:, END] = blocks[is_last_of_factor(starts_piece), END]
    return pieces, blocks[starts_piece, END]


def _join_across_diagonals(
    pair: EncodedSet, source: int, pieces: Int32s, first_block_end: Int32s, rules: FactorRules
) -> list[Pieces]:
    """Chain ungapped pieces into factors, with one indel between every two."""
    following = np.full(len(pieces), _NO_PIECE)  # the piece that is joined after each
    preceding = np.full(len(pieces), _NO_PIECE)
    _choose_joins(_possible_joins(pieces, first_block_end, rules), following, preceding)
    chained = np.empty_like(pieces)
    is_first = np.empty(len(pieces), bool)
    was_shortened = np.zeros(len(pieces), bool)
    _write_chains(pair, source, pieces, following, preceding, chained, is_first, was_shortened)
    # A piece that lost bases to its neighbour is also kept whole, so that indels take no copy away.
    return [Pieces(chained, is_first), _as_separate_factors(pieces[was_shortened])]


def _possible_joins(pieces: Int32s, first_block_end: Int32s, rules: FactorRules) -> Int32s:
    """Return the (earlier, later) pieces that an indel could join, the longest together first."""
    keys = pieces[:, DIAGONAL].astype(np.int64) * _KEY_STRIDE + first_block_end
    # Rows that are never written cost no memory.
    joins = np.empty((2 * rules.max_error_block * len(pieces), 2), np.int32)
    join_count = _list_joins(pieces, keys, rules.min_block, rules.max_error_block, joins)
    joins = joins[:join_count]
    lengths_together = (pieces[joins, END] - pieces[joins, START]).sum(axis=1)
    return joins[np.argsort(-lengths_together, kind="stable")]


@kernel
def _list_joins(
    pieces: Int32s, keys: Int64s, min_block: int, max_error_block: int, joins: Int32s
) -> int:
    """Write the possible (earlier, later) pairs of pieces into `joins`, and return their number.

    Each piece gets at most one successor for each shift of the diagonal: the nearest. `keys`
    ascend, and hold each piece's diagonal and the end of its first block.
    """
    join_count = 0
    for turn in range(2 * max_error_block):
        # The shifts of the diagonal are 1, -1, 2, -2, ... A negative one inserts bases in the
        # target, and a positive one deletes bases of the source.
        indel_length = turn // 2 + 1
        shift = -indel_length if turn % 2 else indel_length
        later = 0
        for earlier in range(len(pieces)):
            end = pieces[earlier, END]
            diagonal = pieces[earlier, DIAGONAL] + shift
            # If the two overlap, the later piece loses its start. Its first block must still have
            # `min_block` bases then.
            earliest_start = end + max(0, -shift)
            least_key = diagonal * _KEY_STRIDE + earliest_start + min_block
            while later < len(pieces) and keys[later] < least_key:
                later += 1
            if later < len(pieces) and pieces[later, DIAGONAL] == diagonal:
                error_block = max(pieces[later, START], earliest_start) - end + max(0, shift)
                if error_block <= max_error_block:
                    joins[join_count, 0] = earlier
                    joins[join_count, 1] = later
                    join_count += 1
    return join_count


@kernel
def _choose_joins(joins: Int32s, following: Int64s, preceding: Int64s) -> None:
    """Accept each join in turn, unless either piece is already joined on that side.

    The accepted ones are written into `following` and `preceding`.
    """
    for join in range(len(joins)):
        earlier = joins[join, 0]
        later = joins[join, 1]
        if following[earlier] == _NO_PIECE and preceding[later] == _NO_PIECE:
            following[earlier] = later
            preceding[later] = earlier


@kernel
def _write_chains(
    pair: EncodedSet,
    source: int,
    pieces: Int32s,
    following: Int64s,
    preceding: Int64s,
    chained: Int32s,
    is_first: Flags,
    was_shortened: Flags,
) -> None:
    """Write the pieces chain by chain, each grown or cut back until only an indel parts them.

    It fills `chained` and `is_first` in the new order, and `was_shortened` in that of `pieces`.
    """
    source_codes = pair.as_source[pair.starts[source] :]
    target_codes = pair.as_target[pair.starts[TARGET] :]
    written = 0
    for first in range(len(pieces)):
        if preceding[first] != _NO_PIECE:
            continue
        piece = first
        while piece != _NO_PIECE:
            start = pieces[piece, START]
            diagonal = pieces[piece, DIAGONAL]
            if piece != first:
                previous_end = chained[written - 1, END]
                previous_diagonal = chained[written - 1, DIAGONAL]
                inserted = max(0, previous_diagonal - diagonal)
                was_shortened[piece] = start < previous_end + inserted
                # Slide the indel through the error block, to where it leaves the most matches.
                # Each step puts one more base on the previous diagonal, and one fewer on this one.
                gain = 0
                best_gain = 0
                cut = previous_end
                for left in range(previous_end, start - inserted):
                    right = left + inserted
                    if source_codes[left + previous_diagonal] == target_codes[left]:
                        gain += 1
                    if source_codes[right + diagonal] == target_codes[right]:
                        gain -= 1
                    if gain > best_gain:
                        best_gain = gain
                        cut = left + 1
                chained[written - 1, END] = cut
                start = cut + inserted
            chained[written, START] = start
            chained[written, END] = pieces[piece, END]
            chained[written, DIAGONAL] = diagonal
            is_first[written] = piece == first
            written += 1
            piece = following[piece]
