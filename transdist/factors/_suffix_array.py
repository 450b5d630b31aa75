"""Maximal factors of one pair from a suffix array with LCP.

Neighbouring suffixes are merged into ever larger groups, longest shared prefix first. When two
groups merge, any suffix of one shares exactly that prefix with any suffix of the other, so each
source-target pair between them is maximal on the right. Keeping a list per base before gives the
pairs that are also maximal on the left without looking at the others. The time is linear in the
lengths plus the number of factors, however repetitive the sequences are.
"""

import numpy as np
from pydivsufsort import divsufsort, kasai

from .._arrays import Codes, Int32s
from .._jit import helper, kernel
from ..sequences._encoding import AMBIGUOUS_IN_SOURCE, EncodedSet
from ._table import DIAGONAL, END, FIELDS, START

_BEFORE = AMBIGUOUS_IN_SOURCE + 1  # lists per sequence: after A, C, G, T or none
_HEAD, _TAIL = range(2)
_NONE = -1


def suffix_array_factors(
    encoded: EncodedSet, source: int, target: int, min_length: int, most: int
) -> Int32s | None:
    """Rows of (start, end, diagonal), or None if there are more than `most`."""
    source_codes = _with_stop(encoded.as_source, encoded, source)
    text = np.concatenate([source_codes, _with_stop(encoded.as_target, encoded, target)])
    target_origin = len(source_codes)
    base_before = np.minimum(np.roll(text, 1), AMBIGUOUS_IN_SOURCE)
    list_of = base_before.copy()
    list_of[target_origin:] += _BEFORE

    suffixes = divsufsort(text).astype(np.int32, copy=False)
    shared_with_next = kasai(text, suffixes)
    lists = np.empty((int(shared_with_next.max()) + 2, 2 * _BEFORE, 2), np.int32)
    factors = np.empty((most + 1, FIELDS), np.int32)
    depths, following = np.empty(len(lists), np.int32), np.empty(len(text), np.int32)
    found = _merge_groups(
        suffixes, shared_with_next, list_of, min_length, lists, depths, following, factors
    )
    if found > most:
        return None

    factors = factors[:found]
    in_source = factors[:, START] + factors[:, DIAGONAL]
    factors += np.array([-target_origin, -target_origin, target_origin], np.int32)
    return factors[np.lexsort((in_source, base_before[in_source], factors[:, START]))]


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
