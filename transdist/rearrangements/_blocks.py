"""Blocks of sequence that every genome has once, chained from exact matches with the first genome.

An exact match is an anchor, and a run of anchors that is collinear in two genomes is a chain. Light
chains are dropped so that their neighbours can join, as in Mauve (Darling et al. 2004).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Int64s
from .._core.jit import kernel
from ..factors._maximal import maximal_factors
from ..factors._runs import INVERTED_SOURCE, SOURCE, TARGET, encode_pair
from ..factors._table import DIAGONAL, END, START

# The columns of an anchor: where it starts in each genome, its length, and 1 or -1 for its strand.
IN_FIRST, IN_SECOND, LENGTH, STRAND = range(4)
# The columns of a piece's location in one genome. The strand is 0 if the genome lacks the piece.
_PIECE_START, _PIECE_END, _PIECE_STRAND = range(3)

_SHORTEST_ANCHOR = 10  # bases, however short the genomes are
_LEAST_WEIGHT = 4  # of a chain, in shortest anchors
# Chains are dropped in rounds, with these fractions of the least weight and length. Dropping the
# lightest first lets their neighbours join, and so grow, before the full limits apply.
_SHARES_OF_LIMITS = (1 / 8, 1 / 4, 1 / 2, 3 / 4, 1)


class Block(NamedTuple):
    """Where a shared block lies in one genome."""

    number: int  # negative on the other strand
    start: int
    end: int


def anchors_between(
    first: str, second: str, min_length: int, strands: Sequence[int] = (1, -1)
) -> Int64s:
    """Return the direct and the inverted matches, a row each, by their starts in `first`."""
    pair = encode_pair(first, second, inversions=True)
    anchors_by_strand = []
    for strand in strands:
        source = SOURCE if strand > 0 else INVERTED_SOURCE
        runs = maximal_factors(pair, source, TARGET, min_length, "suffix-array").astype(np.int64)
        lengths = runs[:, END] - runs[:, START]
        in_first = runs[:, START] + runs[:, DIAGONAL]
        if strand < 0:  # these were counted along the reverse complement
            in_first = len(first) - in_first - lengths
        columns = [in_first, runs[:, START], lengths, np.full(len(runs), strand)]
        anchors_by_strand.append(np.column_stack(columns))
    anchors = np.concatenate(anchors_by_strand)
    return anchors[np.argsort(anchors[:, IN_FIRST], kind="stable")]


def chains_between(first: str, second: str, shortest: int) -> list[Int64s]:
    """Return the anchors of each collinear stretch that has at least `shortest` bases."""
    # About a dozen matches of this length arise by chance.
    min_length = max(_SHORTEST_ANCHOR, round(math.log(len(first) * len(second), 4)) - 1)
    anchors = anchors_between(first, second, min_length)

    longest_first = np.argsort(-anchors[:, LENGTH], kind="stable")
    covered_in_first = np.zeros(len(first), np.uint8)
    covered_in_second = np.zeros(len(second), np.uint8)
    is_kept = np.zeros(len(anchors), np.uint8)
    _keep_longest(anchors, longest_first, covered_in_first, covered_in_second, is_kept)
    anchors = anchors[is_kept > 0]

    least_weight = min(_LEAST_WEIGHT * min_length, shortest)
    for share in _SHARES_OF_LIMITS:
        anchors = _without_light_chains(anchors, share * least_weight, share * shortest)
    if not len(anchors):
        return []
    return np.split(anchors, _chain_starts(anchors)[1:])


@kernel
def _keep_longest(
    anchors: Int64s,
    longest_first: Int64s,
    covered_in_first: Codes,
    covered_in_second: Codes,
    is_kept: Codes,
) -> None:
    """Set `is_kept` for each anchor, unless a longer kept one covers its middle in either genome.

    A stretch may match only one other. The two `covered` arrays start as zeros, one for each base.
    """
    for index in longest_first:
        in_first = anchors[index, IN_FIRST]
        in_second = anchors[index, IN_SECOND]
        length = anchors[index, LENGTH]
        if covered_in_first[in_first + length // 2] or covered_in_second[in_second + length // 2]:
            continue
        is_kept[index] = 1
        covered_in_first[in_first : in_first + length] = 1
        covered_in_second[in_second : in_second + length] = 1


def _without_light_chains(anchors: Int64s, least_weight: float, least_span: float) -> Int64s:
    """Drop light or short chains until none is left. A chain's weight is its matching bases."""
    while len(anchors):
        starts = _chain_starts(anchors)
        weights = np.add.reduceat(anchors[:, LENGTH], starts)
        ends = np.maximum.reduceat(anchors[:, IN_FIRST] + anchors[:, LENGTH], starts)
        spans = ends - anchors[starts, IN_FIRST]
        is_firm = (weights >= least_weight) & (spans >= least_span)
        if is_firm.all():
            break
        anchors_per_chain = np.diff(starts, append=len(anchors))
        anchors = anchors[np.repeat(is_firm, anchors_per_chain)]
    return anchors


def _chain_starts(anchors: Int64s) -> Int64s:
    """Return the index of each chain's first anchor.

    A chain goes on while its anchors are neighbours in both genomes, on one strand.
    """
    # Sorting a sorting order gives each item's rank.
    ranks_in_second = np.argsort(np.argsort(anchors[:, IN_SECOND], kind="stable"))
    strands = anchors[:, STRAND]
    goes_on = (np.diff(ranks_in_second) == strands[1:]) & (np.diff(strands) == 0)
    return np.concatenate([[0], np.flatnonzero(~goes_on) + 1])


def shared_blocks(chains: Sequence[list[Int64s]], shortest: int) -> list[list[Block]]:
    """Return the blocks of the first genome and then of each other, each list in order.

    `chains` has each other genome's chains with the first. The first is cut wherever any chain
    ends, and pieces that are neighbours in every genome are joined again.
    """
    pieces = _pieces_between_chain_ends(chains, shortest // 2)
    in_first = np.column_stack([pieces, np.ones(len(pieces), np.int64)])
    in_others = [_locate_pieces(pieces, genome_chains) for genome_chains in chains]
    locations = np.array([in_first, *in_others])  # [genome, piece, column]
    is_in_every_genome = (locations[:, :, _PIECE_STRAND] != 0).all(axis=0)
    if not is_in_every_genome.any():
        return [[] for _ in locations]
    locations = locations[:, is_in_every_genome]

    ranks = np.argsort(np.argsort(locations[:, :, _PIECE_START], axis=1), axis=1)
    strands = locations[:, :, _PIECE_STRAND]
    goes_on = ((np.diff(ranks) == strands[:, 1:]) & (np.diff(strands) == 0)).all(axis=0)
    first_pieces = np.concatenate([[0], np.flatnonzero(~goes_on) + 1])

    numbers = strands[:, first_pieces] * np.arange(1, len(first_pieces) + 1)
    starts = np.minimum.reduceat(locations[:, :, _PIECE_START], first_pieces, axis=1)
    ends = np.maximum.reduceat(locations[:, :, _PIECE_END], first_pieces, axis=1)
    return [
        sorted(map(Block._make, rows), key=lambda block: block.start)
        for rows in np.stack([numbers, starts, ends], axis=2).tolist()
    ]


def _pieces_between_chain_ends(chains: Sequence[list[Int64s]], min_length: int) -> Int64s:
    """Cut the first genome at both ends of every chain. Return a (start, end) row for a piece."""
    chain_ends: set[int] = set()
    for genome_chains in chains:
        for chain in genome_chains:
            chain_ends.update(map(int, _span_in_first(chain)))
    cuts = np.array(sorted(chain_ends), np.int64)
    return np.stack([cuts[:-1], cuts[1:]], axis=1)[np.diff(cuts) >= min_length]


def _span_in_first(chain: Int64s) -> tuple[int, int]:
    return chain[0, IN_FIRST], (chain[:, IN_FIRST] + chain[:, LENGTH]).max()


def _locate_pieces(pieces: Int64s, chains: list[Int64s]) -> Int64s:
    """Return the location of each piece of the first genome in another, a row each.

    The ends of a piece are interpolated between the anchors around them.
    """
    locations = np.zeros((len(pieces), 3), np.int64)
    for chain in chains:
        chain_start, chain_end = _span_in_first(chain)
        strand = chain[0, STRAND]
        is_inside = (chain_start <= pieces[:, 0]) & (pieces[:, 1] <= chain_end)

        # Both are [anchor, 2], with the ends that match each other in the same column.
        in_first = _anchor_spans(chain, IN_FIRST)
        in_second = _anchor_spans(chain, IN_SECOND)[:, ::strand]
        rising_in_first = np.maximum.accumulate(in_first.ravel())  # anchors may overlap
        ends = np.interp(pieces[is_inside], rising_in_first, in_second.ravel())
        locations[is_inside, :_PIECE_STRAND] = np.sort(ends.round(), axis=1)
        locations[is_inside, _PIECE_STRAND] = strand

        # A piece that no anchor touches is one that this genome has lost.
        begun_by_its_end = np.searchsorted(in_first[:, 0], pieces[:, 1])
        reaches = np.maximum.accumulate(in_first[:, 1])
        over_by_its_start = np.searchsorted(reaches, pieces[:, 0], "right")
        is_anchored = begun_by_its_end > over_by_its_start
        locations[is_inside & ~is_anchored, _PIECE_STRAND] = 0
    return locations


def _anchor_spans(chain: Int64s, column: int) -> Int64s:
    """Return a (start, end) row for each anchor, in the genome of this column."""
    return np.stack([chain[:, column], chain[:, column] + chain[:, LENGTH]], axis=1)
