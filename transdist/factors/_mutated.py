"""Factors with errors: identical blocks, joined across short error blocks (Varré 2000, 4.4.2).

Blocks on one diagonal are joined first, into ungapped pieces. Indels then join pieces, the
longest two first. Trying every choice of neighbours would make exponentially many factors.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags, Int32s, Int64s
from .._core.jit import kernel
from ..sequences._encoding import EncodedSet
from ._maximal import maximal_factors
from ._rules import INDELS, FactorRules
from ._runs import TARGET
from ._table import DIAGONAL, END, START

_NONE = -1
_STRIDE = 1 << 32  # of a key that orders by diagonal, then by position


class Pieces(NamedTuple):
    """Rows of (start, end, diagonal). One that opens no factor follows an indel."""

    rows: Int32s
    opens: Flags


def mutated_pieces(pair: EncodedSet, source: int, rules: FactorRules) -> Pieces:
    """The factors of one strand that span the minimum length."""
    found = maximal_factors(pair, source, TARGET, rules.shortest_match, rules.finder, rules)
    is_block = found[:, END] - found[:, START] >= rules.min_block
    rows, first_block_end = _join_along_diagonals(found[is_block], rules.max_error_block)
    parts = [_alone(found[~is_block])]
    if rules.errors == INDELS:
        parts += _join_across_diagonals(pair, source, rows, first_block_end, rules)
    else:
        parts.append(_alone(rows))
    rows, opens = np.vstack([part.rows for part in parts]), np.hstack([p.opens for p in parts])
    spans = rows[np.roll(opens, -1), END] - rows[opens, START]
    kept = (spans >= rules.min_length)[np.cumsum(opens) - 1]
    return Pieces(rows[kept], opens[kept])


def _alone(rows: Int32s) -> Pieces:
    return Pieces(rows, np.ones(len(rows), bool))


def _join_along_diagonals(blocks: Int32s, max_error_block: int) -> tuple[Int32s, Int32s]:
    """The pieces by diagonal and start, and where the first block of each ends."""
    blocks = blocks[np.argsort(blocks[:, DIAGONAL], kind="stable")]
    opens = np.ones(len(blocks), bool)
    opens[1:] = blocks[1:, DIAGONAL] != blocks[:-1, DIAGONAL]
    opens[1:] |= blocks[1:, START] - blocks[:-1, END] > max_error_block
    rows = blocks[opens]
    rows[:, END] = blocks[np.roll(opens, -1), END]
    return rows, blocks[opens, END]


def _join_across_diagonals(
    pair: EncodedSet, source: int, rows: Int32s, first_block_end: Int32s, rules: FactorRules
) -> list[Pieces]:
    following, preceding = np.full((2, len(rows)), _NONE)
    _choose_links(_possible_links(rows, first_block_end, rules), following, preceding)
    chained, opens = np.empty_like(rows), np.empty(len(rows), bool)
    gave_way = np.zeros(len(rows), bool)
    _chain(pair, source, rows, following, preceding, chained, opens, gave_way)
    # A piece that lost bases to its neighbour is also kept whole, so that indels take no copy away.
    return [Pieces(chained, opens), _alone(rows[gave_way])]


def _possible_links(rows: Int32s, first_block_end: Int32s, rules: FactorRules) -> Int32s:
    """Rows of (earlier, later), the longest together first."""
    keys = rows[:, DIAGONAL].astype(np.int64) * _STRIDE + first_block_end
    # Rows that are never written cost no memory.
    links = np.empty((2 * rules.max_error_block * len(rows), 2), np.int32)
    links = links[: _list_links(rows, keys, rules.min_block, rules.max_error_block, links)]
    return links[np.argsort((rows[links, START] - rows[links, END]).sum(axis=1), kind="stable")]


@kernel
def _list_links(
    rows: Int32s, keys: Int64s, min_block: int, max_error_block: int, links: Int32s
) -> int:
    found = 0
    for turn in range(2 * max_error_block):
        shift, later = (turn // 2 + 1) * (-1 if turn % 2 else 1), 0
        for earlier in range(len(rows)):
            end, diagonal = rows[earlier, END], rows[earlier, DIAGONAL] + shift
            # The later piece gives way, and its first block has to stay a block.
            resumes = end + max(0, -shift)
            while later < len(rows) and keys[later] < diagonal * _STRIDE + resumes + min_block:
                later += 1
            if later < len(rows) and rows[later, DIAGONAL] == diagonal:
                error_block = max(rows[later, START], resumes) - end + max(0, shift)
                if error_block <= max_error_block:
                    links[found, 0], links[found, 1] = earlier, later
                    found += 1
    return found


@kernel
def _choose_links(links: Int32s, following: Int64s, preceding: Int64s) -> None:
    for link in range(len(links)):
        earlier, later = links[link, 0], links[link, 1]
        if following[earlier] == _NONE and preceding[later] == _NONE:
            following[earlier], preceding[later] = later, earlier


@kernel
def _chain(
    pair: EncodedSet,
    source: int,
    rows: Int32s,
    following: Int64s,
    preceding: Int64s,
    chained: Int32s,
    opens: Flags,
    gave_way: Flags,
) -> None:
    """Write the pieces chain by chain, each grown or cut back until only an indel parts them."""
    sources, targets = pair.as_source[pair.starts[source] :], pair.as_target[pair.starts[TARGET] :]
    written = 0
    for first in range(len(rows)):
        piece = first if preceding[first] == _NONE else _NONE
        while piece != _NONE:
            start, diagonal = rows[piece, START], rows[piece, DIAGONAL]
            if piece != first:
                end, before = chained[written - 1, END], chained[written - 1, DIAGONAL]
                inserted = max(0, before - diagonal)
                gave_way[piece] = start < end + inserted
                # Slide the indel through the error block, to where it leaves the most matches.
                gain = most = 0
                cut = end
                for left in range(end, start - inserted):
                    right = left + inserted
                    gain += sources[left + before] == targets[left]
                    gain -= sources[right + diagonal] == targets[right]
                    if gain > most:
                        most, cut = gain, left + 1
                chained[written - 1, END], start = cut, cut + inserted
            chained[written, START], chained[written, END] = start, rows[piece, END]
            chained[written, DIAGONAL], opens[written] = diagonal, piece == first
            written, piece = written + 1, following[piece]
