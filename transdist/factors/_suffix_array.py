"""Maximal factors of one pair from a suffix array with LCP.

Neighbouring suffixes are merged into ever larger groups, longest shared prefix first. When two
groups merge, any suffix of one shares exactly that prefix with any suffix of the other, so each
source-target pair between them is maximal on the right. Keeping a list per base before gives the
pairs that are also maximal on the left without looking at the others. The time is linear in the
lengths plus the number of factors, however repetitive the sequences are.
"""

import numpy as np
from pydivsufsort import divsufsort, kasai

from .._core.arrays import Codes, Int32s, Int64s
from .._core.jit import helper, kernel
from ..sequences._encoding import AMBIGUOUS_IN_SOURCE, EncodedSet
from ._table import DIAGONAL, END, FIELDS, START

_BEFORE = AMBIGUOUS_IN_SOURCE + 1  # lists per sequence: after A, C, G, T or none
_HEAD, _TAIL = range(2)
_NONE = -1


class SuffixArray:
    """Of a source and a target, end to end."""

    def __init__(self, encoded: EncodedSet, source: int, target: int) -> None:
        source_codes = _with_stop(encoded.as_source, encoded, source)
        text = np.concatenate([source_codes, _with_stop(encoded.as_target, encoded, target)])
        self._target_origin = len(source_codes)
        self._list_of = np.minimum(np.roll(text, 1), AMBIGUOUS_IN_SOURCE)
        self._list_of[self._target_origin :] += _BEFORE
        self._suffixes = divsufsort(text).astype(np.int32, copy=False)
        self._shared = kasai(text, self._suffixes)
        self._deepest = int(self._shared.max()) + 2

    def factors(self, min_length: int, most: int) -> Int32s | None:
        """Rows of (start, end, diagonal), or None if there are more than `most`."""
        lists = np.empty((self._deepest, 2 * _BEFORE, 2), np.int32)
        factors = np.empty((most + 1, FIELDS), np.int32)
        depths, following = np.empty(len(lists), np.int32), np.empty_like(self._suffixes)
        found = _merge_groups(
            self._suffixes, self._shared, self._list_of, min_length,
            lists, depths, following, factors,
        )  # fmt: skip
        if found > most:
            return None

        factors, origin = factors[:found], self._target_origin
        in_source = factors[:, START] + factors[:, DIAGONAL]
        factors += np.array([-origin, -origin, origin], np.int32)
        keys = (factors[:, START] * np.int64(_BEFORE) + self._list_of[in_source]) * origin
        return factors[np.argsort(keys + in_source)]

    def min_length_for(self, most: int) -> int:
        """The least minimum length at which there are no more factors than this."""
        by_length = np.zeros(self._deepest, np.int64)
        sizes = np.empty((self._deepest, 2 * _BEFORE), np.int32)
        depths = np.empty(self._deepest, np.int32)
        _count_by_length(self._suffixes, self._shared, self._list_of, sizes, depths, by_length)
        return max(1, int(np.count_nonzero(np.cumsum(by_length[::-1]) > most)))


def _with_stop(codes: Codes, encoded: EncodedSet, index: int) -> Codes:
    start = encoded.starts[index]
    return codes[start : start + encoded.lengths[index] + 1]


@kernel
def _merge_groups(
    suffixes: Int32s,
    shared_with_next: Int32s,
    list_of: Codes,
    min_length: int,
    lists: Int32s,
    depths: Int32s,
    following: Int32s,
    factors: Int32s,
) -> int:
    """Open groups form a stack; `depths[g]` is the prefix that group g shares with the next."""
    found, top = 0, -1
    for rank in range(len(suffixes)):
        suffix, shared = suffixes[rank], shared_with_next[rank]
        if top < 0 and shared < min_length:
            continue
        top += 1
        for which in range(2 * _BEFORE):
            lists[top, which, _HEAD] = _NONE
        lists[top, list_of[suffix], _HEAD] = lists[top, list_of[suffix], _TAIL] = suffix
        following[suffix] = _NONE
        while top > 0 and depths[top - 1] >= shared:
            top -= 1
            for sources, targets in ((top, top + 1), (top + 1, top)):
                found = _report(lists, sources, targets, following, depths[top], factors, found)
            _absorb_next(lists, top, following)
        depths[top] = shared
        if shared < min_length:
            top = -1
    return found


@kernel
def _count_by_length(
    suffixes: Int32s,
    shared_with_next: Int32s,
    list_of: Codes,
    sizes: Int32s,
    depths: Int32s,
    by_length: Int64s,
) -> None:
    """The same merging with only the size of each list, so it is quick for any number."""
    top = -1
    for rank in range(len(suffixes)):
        top += 1
        for which in range(2 * _BEFORE):
            sizes[top, which] = which == list_of[suffixes[rank]]
        while top > 0 and depths[top - 1] >= shared_with_next[rank]:
            top -= 1
            for sources, targets in ((top, top + 1), (top + 1, top)):
                in_source = in_target = extensible = 0
                for before in range(_BEFORE):
                    own, facing = sizes[sources, before], sizes[targets, _BEFORE + before]
                    in_source, in_target = in_source + own, in_target + facing
                    extensible += own * facing * (before != AMBIGUOUS_IN_SOURCE)
                by_length[depths[top]] += in_source * in_target - extensible
            for which in range(2 * _BEFORE):
                sizes[top, which] += sizes[top + 1, which]
        depths[top] = shared_with_next[rank]


@helper
def _report(
    lists: Int32s,
    sources: int,
    targets: int,
    following: Int32s,
    length: int,
    factors: Int32s,
    found: int,
) -> int:
    for source_before in range(_BEFORE):
        for target_before in range(_BEFORE):
            first_target = lists[targets, _BEFORE + target_before, _HEAD]
            if first_target == _NONE or source_before == target_before != AMBIGUOUS_IN_SOURCE:
                continue
            in_source = lists[sources, source_before, _HEAD]
            while in_source != _NONE:
                in_target = first_target
                while in_target != _NONE:
                    if found == len(factors):
                        return found
                    factors[found, START] = in_target
                    factors[found, END] = in_target + length
                    factors[found, DIAGONAL] = in_source - in_target
                    found += 1
                    in_target = following[in_target]
                in_source = following[in_source]
    return found


@helper
def _absorb_next(lists: Int32s, group: int, following: Int32s) -> None:
    for which in range(2 * _BEFORE):
        head = lists[group + 1, which, _HEAD]
        if head == _NONE:
            continue
        if lists[group, which, _HEAD] == _NONE:
            lists[group, which, _HEAD] = head
        else:
            following[lists[group, which, _TAIL]] = head
        lists[group, which, _TAIL] = lists[group + 1, which, _TAIL]
