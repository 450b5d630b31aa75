"""A set with repetitive sequences is refused before its first pair, not hours into the run."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations

import numpy as np

from ..._core.parallel import interruptibly
from ...factors._maximal import max_factors, too_many
from ...factors._rules import FactorRules
from ...sequences._encoding import LONGEST_WORD, encode_set, sorted_words

_MAX_SUSPECTS = 6


def check_repeats(sequences: Sequence[str], names: Sequence[str], rules: FactorRules) -> None:
    """The sequences come longest first. The refusal names a length that suits all the suspects."""
    shortest = rules.shortest_match
    if len(sequences) < 3 or rules.supplied is not None:
        return
    # A factor takes up its own length of a diagonal, and one base more.
    if len(sequences[0]) * len(sequences[1]) < (shortest + 1) * max_factors(0):
        return
    repeats = [_repeated_words(dna, min(shortest, LONGEST_WORD)) for dna in sequences]
    suspects = sorted(sorted(range(len(repeats)), key=lambda i: -repeats[i])[:_MAX_SUSPECTS])
    enough, worst = shortest, None
    for source, target in combinations(suspects, 2):
        most = max_factors(len(sequences[source]))
        if repeats[source] * repeats[target] > most**2:
            pair = sequences[source], sequences[target]
            if (needed := interruptibly(partial(_least_length, pair, most))) > enough:
                enough, worst = needed, (source, target, most)
    if worst:
        source, target, most = worst
        raise too_many(most, rules, enough).naming(names[source], names[target], among_others=True)


def _repeated_words(dna: str, length: int) -> int:
    """The ordered pairs of places that have the same word."""
    counts = np.unique(sorted_words(dna, length), return_counts=True)[1]
    return int(counts @ (counts - 1))


def _least_length(pair: tuple[str, str], most: int) -> int:
    from ...factors._suffix_array import SuffixArray

    return SuffixArray(encode_set(pair), 0, 1).min_length_for(most)
