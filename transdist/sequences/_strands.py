"""Which sequences are written on the other strand.

Sequences join a family one by one. Each is compared with the words of all the members so far,
and joins, turned or not, if one strand shares clearly more words than the other. One that is
clear for no family stays as it was given.
"""

from collections.abc import Sequence

import numpy as np

from ._encoding import AMBIGUOUS_IN_SOURCE, Int32s, encode
from ._letters import reverse_complement

_WORD_LENGTH = 11
# How clear a vote must be, in standard deviations of a fair one.
_CLEAR_VOTE = 4


def find_turned(sequences: Sequence[str]) -> list[int]:
    """The indices of the DNA sequences that disagree with the majority of their relatives."""
    waiting = sorted(range(len(sequences)), key=lambda i: (-len(sequences[i]), sequences[i]))
    words = [_words(dna) for dna in sequences]
    # For each word, the members that have it less the members that have its reverse complement.
    profile = np.zeros(4**_WORD_LENGTH, np.int32)
    turned = []
    while waiting:
        strands, waiting = _grow_family(waiting, words, profile)
        minority = -_usual_strand(strands, sequences)
        turned += [index for index, strand in strands.items() if strand == minority]
        for index, strand in strands.items():
            _add(profile, words[index], -strand)
    return sorted(turned)


def _words(dna: str) -> tuple[Int32s, Int32s]:
    """The distinct unambiguous words of each strand, as numbers."""
    return _forward_words(dna), _forward_words(reverse_complement(dna))


def _forward_words(dna: str) -> Int32s:
    if len(dna) < _WORD_LENGTH:
        return np.zeros(0, np.int32)
    codes = encode(dna).astype(np.float64)
    codes[codes == AMBIGUOUS_IN_SOURCE] = 4**_WORD_LENGTH  # puts its words out of range
    values = np.convolve(codes, 4.0 ** np.arange(_WORD_LENGTH), mode="valid")
    words = np.sort(values[values < 4**_WORD_LENGTH].astype(np.int32))
    return np.concatenate([words[:1], words[1:][words[1:] != words[:-1]]])


def _add(profile: Int32s, words: tuple[Int32s, Int32s], strand: int) -> None:
    profile[words[0]] += strand
    profile[words[1]] -= strand


def _grow_family(
    waiting: list[int], words: list[tuple[Int32s, Int32s]], profile: Int32s
) -> tuple[dict[int, int], list[int]]:
    """The strand (1 or -1) of each relative of the first sequence, and the sequences left."""
    founder, *waiting = waiting
    strands = {founder: 1}
    _add(profile, words[founder], 1)
    while True:
        unclear = []
        for index in waiting:
            votes = np.sign(profile[words[index][0]])
            lead = int(votes.sum())
            if lead**2 > _CLEAR_VOTE**2 * np.count_nonzero(votes):
                strands[index] = 1 if lead > 0 else -1
                _add(profile, words[index], strands[index])
            else:
                unclear.append(index)
        if len(unclear) == len(waiting):
            return strands, unclear
        waiting = unclear


def _usual_strand(strands: dict[int, int], sequences: Sequence[str]) -> int:
    """The majority's strand; in a tie the one richer in purines, as rRNA's own strand is."""
    lead = sum(strands.values()) or sum(
        strand * (sum(map(sequences[index].count, "AG")) - sum(map(sequences[index].count, "CT")))
        for index, strand in strands.items()
    )
    return 1 if lead >= 0 else -1
