"""Maximal factors of one pair from a suffix array with its longest common prefixes (LCP).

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

# A group keeps its suffixes in ten linked lists, by the base before them: A, C, G, T or unknown.
# The first five hold the source's suffixes, and the others the target's.
_LISTS_PER_SEQUENCE = AMBIGUOUS_IN_SOURCE + 1
_LISTS = 2 * _LISTS_PER_SEQUENCE

# The last axis of `lists[group, list]`. The links between the two are in `following[suffix]`.
_HEAD = 0
_TAIL = 1
_NO_SUFFIX = -1


class SuffixArray:
    """The sorted suffixes of one text, which is a source and a target end to end."""

    def __init__(self, encoded: EncodedSet, source: int, target: int) -> None:
        source_codes = _codes_with_stop(encoded.as_source, encoded, source)
        target_codes = _codes_with_stop(encoded.as_target, encoded, target)
        text = np.concatenate([source_codes, target_codes])
        self._target_origin = len(source_codes)
        self._list_of_suffix = np.minimum(np.roll(text, 1), AMBIGUOUS_IN_SOURCE)
        self._list_of_suffix[self._target_origin :] += _LISTS_PER_SEQUENCE
        self._suffixes = divsufsort(text).astype(np.int32, copy=False)
        self._lcp = kasai(text, self._suffixes)  # of each sorted suffix with the next
        # Up the stack of open groups, each shares a longer prefix than the one below.
        self._max_open_groups = int(self._lcp.max()) + 2

    def factors(self, min_length: int, limit: int) -> Int32s | None:
        """Return the factors as rows of (start, end, diagonal), or None if they exceed `limit`."""
        factors = np.empty((limit + 1, FIELDS), np.int32)
        factor_count = _merge_groups(
            self._suffixes,
            self._lcp,
            self._list_of_suffix,
            min_length,
            lists=np.empty((self._max_open_groups, _LISTS, 2), np.int32),
            depths=np.empty(self._max_open_groups, np.int32),
            following=np.empty_like(self._suffixes),
            factors=factors,
        )
        if factor_count > limit:
            return None

        factors = factors[:factor_count]
        in_source = factors[:, START] + factors[:, DIAGONAL]
        # So far, positions in the target count from the start of the text.
        origin = self._target_origin
        factors += np.array([-origin, -origin, origin], np.int32)
        # Sort as `_table.py` says: by start, by the base before, and by position in the source.
        base_before = self._list_of_suffix[in_source]
        keys = (factors[:, START] * np.int64(_LISTS_PER_SEQUENCE) + base_before) * origin
        return factors[np.argsort(keys + in_source)]

    def min_length_for(self, limit: int) -> int:
        """Return the least minimum length at which there are no more than `limit` factors."""
        count_by_length = np.zeros(self._max_open_groups, np.int64)
        _count_factors_by_length(
            self._suffixes,
            self._lcp,
            self._list_of_suffix,
            list_sizes=np.empty((self._max_open_groups, _LISTS), np.int32),
            depths=np.empty(self._max_open_groups, np.int32),
            count_by_length=count_by_length,
        )
        count_from_length_up = np.cumsum(count_by_length[::-1])
        # The lengths that leave too many are 0 to n - 1, so their number is the answer n.
        return max(1, int(np.count_nonzero(count_from_length_up > limit)))


def _codes_with_stop(codes: Codes, encoded: EncodedSet, index: int) -> Codes:
    """Return one sequence's codes and the ambiguous code after it, which stops every match."""
    start = encoded.starts[index]
    return codes[start : start + encoded.lengths[index] + 1]


@kernel
def _merge_groups(
    suffixes: Int32s,
    lcp: Int32s,
    list_of_suffix: Codes,
    min_length: int,
    lists: Int32s,
    depths: Int32s,
    following: Int32s,
    factors: Int32s,
) -> int:
    """Write the maximal factors into `factors`, as far as they fit, and return their number.

    The open groups form a stack. `depths[g]` is the length of the prefix that group g shares with
    the next. That array, `lists` and `following` are working space.
    """
    factor_count = 0
    top = -1
    for rank in range(len(suffixes)):
        suffix = suffixes[rank]
        shared_with_next = lcp[rank]
        if top < 0 and shared_with_next < min_length:
            continue

        # Open a group of this suffix alone.
        top += 1
        for list_number in range(_LISTS):
            lists[top, list_number, _HEAD] = _NO_SUFFIX
        lists[top, list_of_suffix[suffix], _HEAD] = suffix
        lists[top, list_of_suffix[suffix], _TAIL] = suffix
        following[suffix] = _NO_SUFFIX

        while top > 0 and depths[top - 1] >= shared_with_next:
            top -= 1
            for source_group, target_group in ((top, top + 1), (top + 1, top)):
                factor_count = _report_factors(
                    lists, source_group, target_group, following, depths[top], factors, factor_count
                )
            _absorb_next_group(lists, top, following)
        depths[top] = shared_with_next
        if shared_with_next < min_length:  # no later suffix makes a factor with these
            top = -1
    return factor_count


@kernel
def _count_factors_by_length(
    suffixes: Int32s,
    lcp: Int32s,
    list_of_suffix: Codes,
    list_sizes: Int32s,
    depths: Int32s,
    count_by_length: Int64s,
) -> None:
    """Add up the maximal factors of each length in `count_by_length`.

    This merges like `_merge_groups`, but keeps only the size of each list, so it is quick for any
    number of factors.
    """
    top = -1
    for rank in range(len(suffixes)):
        top += 1
        for list_number in range(_LISTS):
            list_sizes[top, list_number] = 1 if list_number == list_of_suffix[suffixes[rank]] else 0
        while top > 0 and depths[top - 1] >= lcp[rank]:
            top -= 1
            for source_group, target_group in ((top, top + 1), (top + 1, top)):
                source_suffixes = 0
                target_suffixes = 0
                extensible_pairs = 0  # which have the same base before them
                for base_before in range(_LISTS_PER_SEQUENCE):
                    in_source = list_sizes[source_group, base_before]
                    in_target = list_sizes[target_group, _LISTS_PER_SEQUENCE + base_before]
                    source_suffixes += in_source
                    target_suffixes += in_target
                    if base_before != AMBIGUOUS_IN_SOURCE:
                        extensible_pairs += in_source * in_target
                count_by_length[depths[top]] += source_suffixes * target_suffixes - extensible_pairs
            for list_number in range(_LISTS):
                list_sizes[top, list_number] += list_sizes[top + 1, list_number]
        depths[top] = lcp[rank]


@helper
def _report_factors(
    lists: Int32s,
    source_group: int,
    target_group: int,
    following: Int32s,
    length: int,
    factors: Int32s,
    factor_count: int,
) -> int:
    """Append the factors between one group's suffixes of the source and another's of the target.

    Return the new number of factors.
    """
    for source_before in range(_LISTS_PER_SEQUENCE):
        for target_before in range(_LISTS_PER_SEQUENCE):
            first_target = lists[target_group, _LISTS_PER_SEQUENCE + target_before, _HEAD]
            extends_left = source_before == target_before and source_before != AMBIGUOUS_IN_SOURCE
            if first_target == _NO_SUFFIX or extends_left:
                continue
            in_source = lists[source_group, source_before, _HEAD]
            while in_source != _NO_SUFFIX:
                in_target = first_target
                while in_target != _NO_SUFFIX:
                    if factor_count == len(factors):
                        return factor_count
                    factors[factor_count, START] = in_target
                    factors[factor_count, END] = in_target + length
                    factors[factor_count, DIAGONAL] = in_source - in_target
                    factor_count += 1
                    in_target = following[in_target]
                in_source = following[in_source]
    return factor_count


@helper
def _absorb_next_group(lists: Int32s, group: int, following: Int32s) -> None:
    """Append each list of the next group to the same list of this one."""
    for list_number in range(_LISTS):
        head = lists[group + 1, list_number, _HEAD]
        if head == _NO_SUFFIX:
            continue
        if lists[group, list_number, _HEAD] == _NO_SUFFIX:
            lists[group, list_number, _HEAD] = head
        else:
            following[lists[group, list_number, _TAIL]] = head
        lists[group, list_number, _TAIL] = lists[group + 1, list_number, _TAIL]
