"""The factors of one pair, under any rules."""

import numpy as np

from ..sequences._encoding import EncodedSet
from ._maximal import FEWER_ERRORS, maximal_factors
from ._mutated import concatenate_pieces, mutated_pieces
from ._rules import NO_ERRORS, FactorRules
from ._runs import (
    INVERTED_SOURCE,
    SOURCE,
    TARGET,
    Factors,
    encode_pair,
    exact_factors,
    split_at_mismatches,
)
from ._supplied import Hit, strands_of
from ._table import FIELDS


def factors_between(source: str, target: str, rules: FactorRules) -> tuple[EncodedSet, Factors]:
    """Return two DNA sequences encoded, as `encode_pair` orders them, and their factors."""
    pair = encode_pair(source, target, rules.inversions)
    if rules.supplied is not None:
        hits = rules.supplied.between(strands_of(source), strands_of(target))
        usable_hits = [hit for hit in hits if is_usable(hit, rules)]
        return pair, _factors_of_hits(pair, usable_hits)

    strands = (SOURCE, INVERTED_SOURCE) if rules.inversions else (SOURCE,)
    if rules.errors == NO_ERRORS:
        factors_by_strand = [
            maximal_factors(pair, strand, TARGET, rules.min_length, rules.finder)
            for strand in strands
        ]
        return pair, exact_factors(*factors_by_strand)

    pieces_by_strand = [mutated_pieces(pair, strand, rules) for strand in strands]
    pieces = concatenate_pieces(pieces_by_strand)
    forward_count = len(pieces_by_strand[0].rows)
    is_inverted = np.arange(len(pieces.rows)) >= forward_count
    return pair, split_at_mismatches(pair, pieces.rows, pieces.is_first, is_inverted, FEWER_ERRORS)


def is_usable(hit: Hit, rules: FactorRules) -> bool:
    """Say whether a supplied factor is long enough, and on a strand that may be copied."""
    return hit.length >= rules.min_length and (rules.inversions or not hit.inverted)


def _factors_of_hits(pair: EncodedSet, hits: list[Hit]) -> Factors:
    rows = []
    is_first = []
    is_inverted = []
    for hit in hits:
        for index, (in_source, in_target, length) in enumerate(hit.pieces):
            rows.append((in_target, in_target + length, in_source - in_target))
            is_first.append(index == 0)
            is_inverted.append(hit.inverted)
    return split_at_mismatches(
        pair,
        pieces=np.array(rows, np.int32).reshape(-1, FIELDS),
        is_first=np.array(is_first, bool),
        is_inverted=np.array(is_inverted, bool),
        remedy="supply fewer",
    )
