"""Which sequences are written on the other strand.

Sequences join a family of relatives one by one. Each is compared with the k-mers of all the members
so far, and joins if one of its strands shares clearly more of them than the other. One that is
clear for no family stays as it was given.
"""

from collections.abc import Sequence

import numpy as np

from .._core.arrays import Int32s
from ._alphabets import reverse_complement
from ._encoding import sorted_words

_KMER_LENGTH = 11  # bases; a family's profile has a count for each of the 4**11 k-mers
# Each shared k-mer votes for a strand. The winner must lead by this many standard deviations of the
# lead that tossing coins would give.
_CLEAR_VOTE = 4
# A member whose k-mers the family mostly has already is not worth the time to add.
_MOSTLY_KNOWN = 0.6


def find_reverse_complemented(sequences: Sequence[str]) -> list[int]:
    """Return the indices of the DNA sequences that disagree with most of their relatives."""
    # The longest founds a family. Ties go by the letters, so the input's order does not matter.
    waiting = sorted(
        range(len(sequences)), key=lambda index: (-len(sequences[index]), sequences[index])
    )
    kmers = [_distinct_kmers(dna) for dna in sequences]
    reverse_complemented = []
    while waiting:
        strands, waiting = _grow_family(waiting, sequences, kmers)
        minority = -_usual_strand(strands, sequences)
        reverse_complemented += [index for index, strand in strands.items() if strand == minority]
    return sorted(reverse_complemented)


def _distinct_kmers(dna: str) -> Int32s:
    """Return the distinct unambiguous k-mers, as numbers."""
    kmers = sorted_words(dna, _KMER_LENGTH)
    return np.concatenate([kmers[:1], kmers[1:][kmers[1:] != kmers[:-1]]])


def _grow_family(
    waiting: list[int], sequences: Sequence[str], kmers: list[Int32s]
) -> tuple[dict[int, int], list[int]]:
    """Return the strand (1 or -1) of each relative of the first sequence, and those left over."""
    # For each k-mer, the members that have it less the members that have its reverse complement.
    profile = np.zeros(4**_KMER_LENGTH, np.int32)

    def learn_from(index: int) -> None:
        profile[kmers[index]] += strands[index]
        profile[_distinct_kmers(reverse_complement(sequences[index]))] -= strands[index]

    founder, *waiting = waiting
    strands = {founder: 1}
    learn_from(founder)
    while True:
        unclear = []
        for index in waiting:
            votes = np.sign(profile[kmers[index]])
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
