"""Which sequences are written on the other strand.

Sequences join a family one by one. Each is compared with the words of all the members so far,
and joins if one of its strands shares clearly more words than the other. One that is clear for no
family stays as it was given.
"""

from collections.abc import Sequence

import numpy as np

from .._core.arrays import Int32s
from ._alphabets import reverse_complement
from ._encoding import sorted_words

_WORD_LENGTH = 11  # bases; a family's profile has a count for each of the 4**11 words
# How clear a vote must be, in standard deviations of a fair one.
_CLEAR_VOTE = 4
# A member whose words the family mostly has already is not worth the time to add.
_MOSTLY_KNOWN = 0.6


def find_reverse_complemented(sequences: Sequence[str]) -> list[int]:
    """Return the indices of the DNA sequences that disagree with most of their relatives."""
    # The longest founds a family. Ties go by the letters, so the input's order does not matter.
    waiting = sorted(
        range(len(sequences)), key=lambda index: (-len(sequences[index]), sequences[index])
    )
    words = [_distinct_words(dna) for dna in sequences]
    reverse_complemented = []
    while waiting:
        strands, waiting = _grow_family(waiting, sequences, words)
        minority = -_usual_strand(strands, sequences)
        reverse_complemented += [index for index, strand in strands.items() if strand == minority]
    return sorted(reverse_complemented)


def _distinct_words(dna: str) -> Int32s:
    """Return the distinct unambiguous words, as numbers."""
    words = sorted_words(dna, _WORD_LENGTH)
    return np.concatenate([words[:1], words[1:][words[1:] != words[:-1]]])


def _grow_family(
    waiting: list[int], sequences: Sequence[str], words: list[Int32s]
) -> tuple[dict[int, int], list[int]]:
    """Return the strand (1 or -1) of each relative of the first sequence, and those left over."""
    # For each word, the members that have it less the members that have its reverse complement.
    profile = np.zeros(4**_WORD_LENGTH, np.int32)

    def learn_from(index: int) -> None:
        profile[words[index]] += strands[index]
        profile[_distinct_words(reverse_complement(sequences[index]))] -= strands[index]

    founder, *waiting = waiting
    strands = {founder: 1}
    learn_from(founder)
    while True:
        unclear = []
        for index in waiting:
            votes = np.sign(profile[words[index]])
            lead = int(votes.sum())
            # The lead in n fair votes has a standard deviation of sqrt(n).
            if lead**2 <= _CLEAR_VOTE**2 * np.count_nonzero(votes):
                unclear.append(index)
                continue
            strands[index] = 1 if lead > 0 else -1
            if abs(lead) < _MOSTLY_KNOWN * len(votes):
                learn_from(index)
        if len(unclear) == len(waiting):
            return strands, unclear
        waiting = unclear


def _usual_strand(strands: dict[int, int], sequences: Sequence[str]) -> int:
    """Return the majority's strand, or in a tie the one richer in purines, as rRNA itself is."""
    lead = sum(strands.values())
    if lead == 0:
        lead = sum(strand * _purine_excess(sequences[index]) for index, strand in strands.items())
    return 1 if lead >= 0 else -1


def _purine_excess(dna: str) -> int:
    return dna.count("A") + dna.count("G") - dna.count("C") - dna.count("T")
