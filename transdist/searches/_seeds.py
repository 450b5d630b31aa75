"""Words that two sequences share, found by hashing, and their extension without gaps."""

import numpy as np

from .._core.arrays import Codes, Flags, Int32s, Int64s
from .._core.errors import TransdistError
from .._core.jit import helper, kernel, unsigned

# The fields of a segment, which is an alignment without gaps.
FIRST = 0  # its start in the first sequence
SECOND = 1  # and in the second
LENGTH = 2
SCORE = 3
_FIELDS = 4

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, which mixes bits well
_MAX_HITS = 300_000_000  # pairs of words with the same hash
_MAX_SEGMENTS = 200_000


class TooManyMatchesError(TransdistError):
    """Two sequences share too many words for all of them to be extended."""


class WordIndex:
    """A hash table of the words (k-mers) of one sequence, without those that are ambiguous."""

    def __init__(self, codes: Codes, is_unambiguous: Flags, word: int) -> None:
        """`is_unambiguous[code]` says whether a letter may be part of a word."""
        self.codes = codes
        self.word = word
        self._is_unambiguous = is_unambiguous
        self._bits = len(codes).bit_length() + 2  # so that most buckets are empty
        hashes = self._hashes(codes)
        # The bucket of hash h is _places[_bucket_starts[h] : _bucket_starts[h + 1]]. It has the
        # positions at which the words with that hash start.
        self._places = np.argsort(hashes, kind="stable")
        self._bucket_starts = np.bincount(hashes + 1, minlength=(1 << self._bits) + 1).cumsum()

    def segments(self, other: Codes, table: Int64s, x_drop: int, min_score: int) -> Int64s:
        """Extend the words shared with `other`, and return the segments that reach `min_score`.

        Each is a row with the fields FIRST, SECOND, LENGTH and SCORE. The indexed sequence is the
        first, and `other` is the second.
        """
        hashes = self._hashes(other)
        hits = _count_hits(hashes, self._bucket_starts)
        if hits > _MAX_HITS:
            raise self._too_many_matches()
        # One row more than is allowed, so that filling them all means too many.
        segments = np.empty((min(hits, _MAX_SEGMENTS) + 1, _FIELDS), np.int64)
        reached = np.zeros(len(self.codes) + len(other), np.int32)
        total = _extend_hits(
            self.codes,
            other,
            self._places,
            self._bucket_starts,
            hashes,
            self.word,
            table,
            x_drop,
            min_score,
            reached,
            segments,
        )
        if total == len(segments):
            raise self._too_many_matches()
        return segments[:total]

    def _too_many_matches(self) -> TooManyMatchesError:
        return TooManyMatchesError(
            f"words of {self.word} letters give too many matches here; use longer words, or a "
            "higher minimum score"
        )

    def _hashes(self, codes: Codes) -> Int64s:
        """Return for each place the hash of the word that starts there, or -1."""
        hashes = np.empty(max(0, len(codes) - self.word + 1), np.int64)
        _hash_words(codes, self._is_unambiguous, self.word, self._bits, hashes)
        return hashes


@kernel
def _hash_words(codes: Codes, is_unambiguous: Flags, word: int, bits: int, hashes: Int64s) -> None:
    """Write the top `bits` of a polynomial hash of each word into `hashes`, or -1.

    The hash is the sum of code[k] * multiplier ** (word - k), modulo 2**64. It is rolled along.
    """
    oldest_factor = unsigned(1)
    for _ in range(word):
        oldest_factor *= _MULTIPLIER
    rolling = unsigned(0)
    unambiguous_run = 0
    for last in range(len(codes)):
        if last >= word:
            rolling -= unsigned(codes[last - word]) * oldest_factor
        rolling = (rolling + unsigned(codes[last])) * _MULTIPLIER
        unambiguous_run = unambiguous_run + 1 if is_unambiguous[codes[last]] else 0
        if last + 1 >= word:
            top_bits = np.int64(rolling >> unsigned(64 - bits))
            hashes[last + 1 - word] = top_bits if unambiguous_run >= word else -1


@kernel
def _count_hits(hashes: Int64s, bucket_starts: Int64s) -> int:
    """Count the pairs of words with the same hash."""
    hits = 0
    for word_hash in hashes:
        if word_hash >= 0:
            hits += bucket_starts[word_hash + 1] - bucket_starts[word_hash]
    return hits


@kernel
def _extend_hits(
    first: Codes,
    second: Codes,
    places: Int64s,
    bucket_starts: Int64s,
    hashes: Int64s,
    word: int,
    table: Int64s,
    x_drop: int,
    min_score: int,
    reached: Int32s,
    segments: Int64s,
) -> int:
    """Extend each shared word both ways, and write the good ones into `segments` until it is full.

    Return their number. `reached` keeps how far along the second sequence each diagonal is already
    covered, so no segment is found twice.
    """
    total = 0
    for j in range(len(hashes)):
        if hashes[j] < 0:
            continue
        for i in places[bucket_starts[hashes[j]] : bucket_starts[hashes[j] + 1]]:
            diagonal = j - i + len(first)
            if j < reached[diagonal]:
                continue
            matching_letters = 0
            word_score = 0
            while (
                matching_letters < word
                and first[i + matching_letters] == second[j + matching_letters]
            ):
                word_score += table[first[i + matching_letters], second[j + matching_letters]]
                matching_letters += 1
            if matching_letters < word:  # only the hashes were equal
                continue

            room = min(i, j - reached[diagonal])
            before, gain_before = _extend(first, second, i - 1, j - 1, -1, room, table, x_drop)
            room = min(len(first) - i, len(second) - j) - word
            after, gain_after = _extend(first, second, i + word, j + word, 1, room, table, x_drop)
            reached[diagonal] = j + word + after
            score = word_score + gain_before + gain_after
            if score >= min_score:
                segments[total, FIRST] = i - before
                segments[total, SECOND] = j - before
                segments[total, LENGTH] = before + word + after
                segments[total, SCORE] = score
                total += 1
                if total == len(segments):
                    return total
    return total


@helper
def _extend(
    first: Codes,
    second: Codes,
    i: int,
    j: int,
    direction: int,
    room: int,
    table: Int64s,
    x_drop: int,
) -> tuple[int, int]:
    """Return how many letters to take along the diagonal from (i, j), and what they gain."""
    taken = 0
    best = 0
    score = 0
    for step in range(room):
        score += table[first[i + direction * step], second[j + direction * step]]
        if score > best:
            taken = step + 1
            best = score
        elif score < best - x_drop:
            break
    return taken, best
