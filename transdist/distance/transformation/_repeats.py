"""A set with repetitive sequences is refused before its first pair, not hours into the run."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations

import numpy as np

from ..._core.parallel import interruptibly
from ...factors._maximal import max_factors, too_many_factors
from ...factors._rules import FactorRules
from ...sequences._encoding import LONGEST_WORD, encode_set, sorted_words

_MAX_SUSPECTS = 6  # the most repetitive sequences, whose pairs are looked at


def check_repeats(sequences: Sequence[str], names: Sequence[str], rules: FactorRules) -> None:
    """Raise if two of the most repetitive sequences have too many factors.

    The sequences come longest first. The refusal names a length that suits all the suspects.
    """
    shortest = rules.shortest_match
    if len(sequences) < 3 or rules.supplied is not None:
        return
    # A factor takes up its own length of a diagonal, and one base more. So short sequences cannot
    # reach even the lowest limit.
    if len(sequences[0]) * len(sequences[1]) < (shortest + 1) * max_factors(longest=0):
        return

    repeats = [_count_repeated_words(dna, min(shortest, LONGEST_WORD)) for dna in sequences]
    most_repetitive_first = sorted(range(len(repeats)), key=lambda index: -repeats[index])
    suspects = sorted(most_repetitive_first[:_MAX_SUSPECTS])
    needed_length = shortest
    worst_pair = None
    for source, target in combinations(suspects, 2):
        limit = max_factors(len(sequences[source]))
        # The geometric mean of their repeats shows how many matches the two could have.
        if repeats[source] * repeats[target] <= limit**2:
            continue
        length = interruptibly(partial(_least_length, sequences[source], sequences[target], limit))
        if length > needed_length:
            needed_length = length
            worst_pair = (source, target)
    if worst_pair:
        source, target = worst_pair
        error = too_many_factors(max_factors(len(sequences[source])), rules, needed_length)
        raise error.naming(names[source], names[target], among_others=True)


def _count_repeated_words(dna: str, length: int) -> int:
    """Return the number of ordered pairs of places that have the same word of this length."""
    _, counts = np.unique(sorted_words(dna, length), return_counts=True)
    return int(counts @ (counts - 1))


def _least_length(source: str, target: str, limit: int) -> int:
    """Return the least minimum length at which a pair has no more than `limit` factors."""
    from ...factors._suffix_array import SuffixArray

    return SuffixArray(encode_set([source, target]), source=0, target=1).min_length_for(limit)
