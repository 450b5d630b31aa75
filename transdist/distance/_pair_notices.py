"""What to tell the user of the pairs whose distances need care."""

from collections.abc import Iterator

import numpy as np

from .._core.arrays import Codes, Flags, Int64s
from .._core.errors import count, some_of
from ._pairs import Pairs
from ._stored import ESTIMATED, LITTLE_OVERLAP, REPETITIVE, SATURATED

_FAMILIES_SHOWN = 10


def pair_notices(pairs: Pairs, flags: Codes, unrelated: Flags) -> Iterator[str]:
    if not (unrelated.any() or flags.any()):
        return
    family = _families(~unrelated)
    if family.any():
        yield _unrelated(pairs, family[pairs.unique_index])
    within = family[:, np.newaxis] == family
    is_estimated = flags & ESTIMATED > 0
    if summary := _summary(is_estimated, pairs):
        yield (
            f"Little or no overlap: {summary}. These are fragments of different regions, so their "
            "distances are estimated through longer relatives."
        )
    within &= ~is_estimated
    if summary := _summary(within & (flags & SATURATED > 0), pairs):
        yield (
            f"Saturated: {summary}. These pairs are too distant to measure, or do not overlap. "
            f"They are put about {pairs.ceiling:.2f} apart, the most there is, which can misplace "
            "others in a tree too. Try it without the most involved."
        )
    if summary := _summary(within & (flags & LITTLE_OVERLAP > 0), pairs):
        yield (
            f"Little overlap: {summary}. Their distances rest on under a quarter of the shorter "
            "sequence."
        )
    if summary := _summary(within & (flags & REPETITIVE > 0), pairs):
        yield (
            f"Repetitive: {summary}. The search for their lightest scripts was cut short, so "
            "their distances are approximate. Removing or masking long repeats avoids this."
        )


def _families(related: Flags) -> Int64s:
    """A number for each sequence, shared by all that a chain of related pairs leads to."""
    family = np.full(len(related), -1)
    number = 0
    for founder in range(len(related)):
        if family[founder] >= 0:
            continue
        newest = np.array([founder])
        while len(newest):
            family[newest] = number
            newest = np.flatnonzero(related[newest].any(axis=0) & (family < 0))
        number += 1
    return family


def _unrelated(pairs: Pairs, family_of_record: Int64s) -> str:
    members: dict[int, list[str]] = {}
    for name, family in sorted(zip(pairs.names, family_of_record.tolist(), strict=True)):
        members.setdefault(family, []).append(name)
    largest, *others = sorted(members.values(), key=lambda names: (-len(names), names))
    lists = [some_of(names) for names in others[:_FAMILIES_SHOWN]]
    if len(others) > _FAMILIES_SHOWN:
        lists.append(f"and {len(others) - _FAMILIES_SHOWN:,} more")
    rest = largest[0] + (f" and its {count(len(largest) - 1, 'relative')}" if largest[1:] else "")
    return (
        f"Unrelated to {rest}: {'; '.join(lists)}. They may be another gene, or another region of "
        "it. Their distances are saturated, so where they join the tree means nothing."
    )


def _summary(flagged: Flags, pairs: Pairs) -> str:
    if not (total := int(np.count_nonzero(flagged))):
        return ""
    # One odd sequence is flagged with many others, so name the most involved first.
    counts = (flagged.sum(axis=0) + flagged.sum(axis=1))[pairs.unique_index]
    ranked = sorted((-counts[index], pairs.names[index]) for index in np.flatnonzero(counts))
    names = some_of([name for _, name in ranked])
    return f"{total:,} of {count(pairs.total, 'comparison')}; most involved: {names}"
