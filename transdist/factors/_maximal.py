"""The maximal factors of one pair, by either finder."""

import numpy as np

from .._core.arrays import Int32s
from .._core.errors import TransdistError
from ..sequences._encoding import EncodedSet
from ._link_table import LONGEST_SOURCE, build_link_table, find_factors, new_runs
from ._rules import NO_ERRORS, FactorRules, Finder
from ._table import FIELDS, TABLE_FULL

# Chance alone gives about one a base at the least minimum length of a preset.
_MAX_FACTORS, _MAX_FACTORS_A_BASE = 1_000_000, 2

# The link table extends each factor base by base, which costs the square of a repeat's length.
_LONGEST_FOR_LINK_TABLE = 100_000


# No length is named: one that surely tames the factors with errors is so great that it leaves none.
FEWER_ERRORS = "allow no errors, or try twice the minimum length and block"


class TooManyFactorsError(TransdistError):
    """The pair shares more segments than a solver can hold."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)

    def __str__(self) -> str:
        return "; ".join(self.args)

    def naming(self, source: str, target: str, among_others: bool = False) -> TransdistError:
        cause, remedy = self.args
        if among_others:
            remedy = (
                "leave them out or mask their repeats with N, which spares the other pairs; or "
                + remedy
            )
        return TransdistError(f"cannot compare {source} with {target}: {cause}; {remedy}")


def pick_finder(finder: Finder, longest: int) -> str:
    if finder == "link-table" and longest >= LONGEST_SOURCE:
        raise TransdistError(
            f"the link table holds sequences of under {LONGEST_SOURCE:,} bases; "
            "use the suffix-array finder"
        )
    if finder != "auto":
        return finder
    return "link-table" if longest <= _LONGEST_FOR_LINK_TABLE else "suffix-array"


def maximal_factors(
    encoded: EncodedSet,
    source: int,
    target: int,
    min_length: int,
    finder: Finder = "auto",
    blocks_of: FactorRules | None = None,
) -> Int32s:
    """Rows of (start, end, diagonal), in the order of a factor table's column."""
    longest = int(max(encoded.lengths[source], encoded.lengths[target]))
    most = max_factors(longest)
    if pick_finder(finder, longest) == "link-table":
        factors = _link_table_factors(encoded, source, target, min_length, most)
        if factors is not None:
            return factors

    from ._suffix_array import SuffixArray

    suffixes = SuffixArray(encoded, source, target)
    if (factors := suffixes.factors(min_length, most)) is None:
        raise too_many(most, blocks_of or FactorRules(min_length), suffixes.min_length_for(most))
    return factors


def max_factors(longest: int) -> int:
    return max(_MAX_FACTORS, _MAX_FACTORS_A_BASE * longest)


def too_many(most: int, rules: FactorRules, enough: int) -> TooManyFactorsError:
    too_short = ["length"] if rules.min_length < enough else []
    if rules.errors != NO_ERRORS and rules.min_block < enough:
        too_short.append("block")
    return TooManyFactorsError(
        f"they share over {most:,} segments of {rules.shortest_match:,} bases or more",
        "raise " + " and ".join(f"the minimum {what} to {enough}" for what in too_short),
    )


def _link_table_factors(
    encoded: EncodedSet, source: int, target: int, min_length: int, most: int
) -> Int32s | None:
    table = build_link_table(encoded, range(source, source + 1), min_length)
    # Rows that are never written cost no memory.
    factors = np.empty((most, FIELDS, 1), np.int32)
    found = np.zeros(1, np.int32)
    runs = new_runs(encoded.lengths[target])
    if find_factors(table, encoded, target, min_length, runs, factors, found) == TABLE_FULL:
        return None
    return factors[: found[0], :, 0].copy()
