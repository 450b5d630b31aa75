"""The factors of one pair, under any rules."""

import numpy as np

from ..sequences._encoding import EncodedSet
from ._maximal import FEWER_ERRORS, maximal_factors
from ._mutated import mutated_pieces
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
    """Both are DNA. They are returned encoded, as `encode_pair` orders them."""
    pair = encode_pair(source, target, rules.inversions)
    strands = (SOURCE, INVERTED_SOURCE) if rules.inversions else (SOURCE,)
    if rules.supplied is not None:
        hits = rules.supplied.between(strands_of(source), strands_of(target))
        return pair, _of_hits(pair, [hit for hit in hits if is_usable(hit, rules)])
    if rules.errors == NO_ERRORS:
        exact = (maximal_factors(pair, s, TARGET, rules.min_length, rules.finder) for s in strands)
        return pair, exact_factors(*exact)
    found = [mutated_pieces(pair, strand, rules) for strand in strands]
    rows, opens = np.vstack([own.rows for own in found]), np.hstack([own.opens for own in found])
    inverted = np.arange(len(rows)) >= len(found[0].rows)
    return pair, split_at_mismatches(pair, rows, opens, inverted, FEWER_ERRORS)


def is_usable(hit: Hit, rules: FactorRules) -> bool:
    return hit.length >= rules.min_length and (rules.inversions or not hit.inverted)


def _of_hits(pair: EncodedSet, hits: list[Hit]) -> Factors:
    rows = [(t, t + n, s - t) for hit in hits for s, t, n in hit.pieces]
    opens = [index == 0 for hit in hits for index in range(len(hit.pieces))]
    inverted = [hit.inverted for hit in hits for _ in hit.pieces]
    pieces = np.array(rows, np.int32).reshape(-1, FIELDS)
    return split_at_mismatches(
        pair, pieces, np.array(opens, bool), np.array(inverted, bool), "supply fewer"
    )
