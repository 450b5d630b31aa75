"""Trimming reads that have no qualities, by comparing them with the other reads of their sample.

A Sanger read is good in its middle, and ever worse towards its end. So two reads of one template
agree in a core of their overlap, and differ from there on to where one of them ends. Two organisms
also agree in a core, where their gene is conserved. But their differences come in clusters, and few
are indels. The limits here were set on pairs of 16S genes, and on reads with simulated errors.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags
from ..alignments._identity import DIFFERENT, SAME
from ..alignments.pairwise._rows import BOTH
from ..sequences._alphabets import reverse_complement
from ._overlaps import Overlap
from ._read import Read, Span
from ._trimming import best_stretch
from ._word_index import FEW_READS, ReadWordIndex

_ERRORS_IN_CORE = 0.01  # as at quality 20
_SHORTEST_CORE = 30  # distinctive bases; more than a primer's site, which two genes may share
_ERRORS_IN_POOR_END = 0.04  # as at quality 14
_ERRORS_IN_NOISE = 0.48  # next to nothing could be aligned
_TIP = 60  # the last bases of an end, which are its worst
_SHARE_KEPT = 0.4  # of a read, at least
_POOR_START = 50  # bases after the primer, at most
_POOR_END = 400  # about as many at the other end, where the peaks run together
_SHORT_OVERHANG = 150  # a read that goes no further than this is near its end too
_PARTNERS = 2  # on each strand, for each read of a large sample

_FEW_DIFFERENCES = 3  # so few at the very ends need no further proof
_MANY_DIFFERENCES = 10  # fewer may be all that parts two close relatives
_SHARE_OF_INDELS = 0.3  # between 16S genes, it is seldom over 0.2
# Differences that a stretch lacks, if it were like the ends. Chance gives under 10.
_LACKED_BY_CHANCE = 10
_LACKED_BY_CORE = 12
_LACKED_BY_SURE_CORE = 20
_LONG_CORE = 90  # few conserved stretches are as long
_SURE_CORE = 120


class Cut(NamedTuple):
    """`doubts` has, for a read whose cut end may instead be of another organism, at how many
    columns it differed, and of how many."""

    spans: list[Span]
    doubts: dict[int, tuple[int, int]]


class _Rest(NamedTuple):
    """The bases that a read has beyond the core, on one side."""

    read: int
    size: int
    is_start: bool

    @property
    def depth(self) -> float:
        """How far into the read the core begins, as a share of what is often poor there."""
        return self.size / (_POOR_START if self.is_start else _POOR_END)


class _Side(NamedTuple):
    """An overlap from its core outwards, to where one of the reads ends."""

    differs: Flags
    is_gap: Flags
    rests: tuple[_Rest, _Rest]

    @classmethod
    def of(cls, overlap: Overlap, columns: slice, unaligned: int, *rests: _Rest) -> "_Side":
        # What could not be aligned at all is taken to differ in every other column.
        differs = np.append(overlap.kinds[columns] == DIFFERENT, np.arange(unaligned) % 2 == 0)
        return cls(differs, overlap.path.steps[columns] != BOTH, (rests[0], rests[1]))

    @property
    def is_poor(self) -> bool:
        if not self.differs.any():
            return False
        return bool(max(self.differs.mean(), self.differs[-_TIP:].mean()) >= _ERRORS_IN_POOR_END)

    @property
    def indels(self) -> int:
        return int(np.count_nonzero(np.diff(self.is_gap.astype(int), prepend=0) > 0))

    @property
    def substitutions(self) -> int:
        return int(np.count_nonzero(self.differs[: len(self.is_gap)] & ~self.is_gap))

    @property
    def recovers(self) -> bool:
        """Whether the reads agree again further out, for longer than chance explains."""
        places = np.flatnonzero(np.append(self.differs, [True]))
        # The added columns keep the first difference alone from making a high rate.
        rates_so_far = np.arange(1, len(places)) / (places[:-1] + _LACKED_BY_CHANCE)
        return bool((rates_so_far * (np.diff(places) - 1) >= _LACKED_BY_CHANCE).any())

    def to_cut(self, may_be_cut: set[int]) -> list[_Rest]:
        """The read that is nearer to its end, or both if either might be the wrong one."""
        nearer = min(self.rests, key=lambda rest: rest.depth)
        rests = [rest for rest in self.rests if rest.read in may_be_cut]
        if len(rests) == 1:
            return [rest for rest in rests if rest == nearer or rest.depth <= 1]
        if all(rest.size <= (_POOR_START if rest.is_start else _SHORT_OVERHANG) for rest in rests):
            return rests
        return [nearer]


def without_poor_ends(reads: Sequence[Read], spans: Sequence[Span], usable: Sequence[int]) -> Cut:
    """The spans, shortened for those of the usable reads that have neither qualities nor a part
    that the user chose."""
    may_be_cut = {n for n in usable if not reads[n].qualities and not reads[n].trim}
    bases = [read.bases[start:end] for read, (start, end) in zip(reads, spans, strict=True)]
    kept = list(spans)
    doubts = {}
    sure = set()
    for first, second in _pairs(bases, usable, may_be_cut):
        sides, core = _poor_sides(first, second, bases)
        rests = [rest for side in sides for rest in side.to_cut(may_be_cut)]
        if not rests or not _may_be_errors(sides, core) or _takes_too_much(rests, bases):
            continue
        differs = np.concatenate([side.differs for side in sides])
        for rest in rests:
            shorter = _without(rest, spans[rest.read], kept[rest.read])
            if shorter[1] - shorter[0] >= _SHORTEST_CORE:
                kept[rest.read] = shorter
            if _are_surely_errors(sides, core):
                sure.add(rest.read)
            else:
                doubts[rest.read] = int(differs.sum()), len(differs)
    return Cut(kept, {read: doubt for read, doubt in doubts.items() if read not in sure})


def _pairs(bases: list[str], usable: Sequence[int], may_be_cut: set[int]) -> list[tuple[int, ...]]:
    if not may_be_cut:
        return []
    if len(usable) <= FEW_READS:
        return [pair for pair in combinations(usable, 2) if may_be_cut.intersection(pair)]
    index = ReadWordIndex([bases[number] for number in usable])
    pairs = set()
    for place, number in enumerate(usable):
        for shared in index.shared_with(place) if number in may_be_cut else ():
            shared[place] = 0
            best = np.argsort(-shared, kind="stable")[:_PARTNERS]
            pairs |= {tuple(sorted((number, usable[other]))) for other in best if shared[other]}
    return sorted(pairs)


def _poor_sides(first: int, second: int, bases: list[str]) -> tuple[list[_Side], int]:
    """Those of the overlap of two reads, and the length of its core."""
    same = Overlap.of(bases[first], bases[second], "local")
    opposite = Overlap.of(bases[first], reverse_complement(bases[second]), "local")
    is_reversed = opposite.path.score > same.path.score
    overlap = opposite if is_reversed else same
    differs = overlap.kinds == DIFFERENT
    start, end = best_stretch(np.where(differs, _ERRORS_IN_CORE - 1, _ERRORS_IN_CORE))
    in_core = np.zeros(len(differs), bool)
    in_core[start:end] = overlap.kinds[start:end] == SAME
    if overlap.distinctive(in_core) < _SHORTEST_CORE:
        return [], 0

    letters_before = overlap.path.cells()
    letters_after = (len(overlap.first), len(overlap.second)) - letters_before
    before = _Side.of(
        overlap,
        slice(start - 1, None, -1) if start else slice(0),
        letters_before[0].min(),
        _Rest(first, int(letters_before[start, 0]), is_start=True),
        _Rest(second, int(letters_before[start, 1]), is_start=not is_reversed),
    )
    after = _Side.of(
        overlap,
        slice(end, None),
        letters_after[-1].min(),
        _Rest(first, int(letters_after[end, 0]), is_start=False),
        _Rest(second, int(letters_after[end, 1]), is_start=is_reversed),
    )
    if any(side.differs.sum() > _FEW_DIFFERENCES and not side.is_poor for side in (before, after)):
        return [], 0
    return [side for side in (before, after) if side.is_poor], end - start


def _may_be_errors(sides: list[_Side], core: int) -> bool:
    differs = np.concatenate([side.differs for side in sides])
    if differs.sum() <= _FEW_DIFFERENCES:
        return True
    if differs.mean() * core < _LACKED_BY_CORE:
        return False
    if _is_rich_in_indels(sides):
        return True
    is_long = core >= _LONG_CORE or differs.mean() >= _ERRORS_IN_NOISE
    return bool(is_long) and not any(side.recovers for side in sides)


def _are_surely_errors(sides: list[_Side], core: int) -> bool:
    differs = np.concatenate([side.differs for side in sides])
    if differs.sum() <= _FEW_DIFFERENCES or _is_rich_in_indels(sides):
        return True
    is_plain = differs.sum() >= _MANY_DIFFERENCES and differs.mean() * core >= _LACKED_BY_SURE_CORE
    return bool(is_plain and core >= _SURE_CORE)


def _is_rich_in_indels(sides: list[_Side]) -> bool:
    """Peaks that run together are miscounted."""
    indels = sum(side.indels for side in sides)
    substitutions = sum(side.substitutions for side in sides)
    return indels >= max(_FEW_DIFFERENCES, _SHARE_OF_INDELS * (indels + substitutions))


def _takes_too_much(rests: list[_Rest], bases: list[str]) -> bool:
    return any(
        sum(rest.size for rest in rests if rest.read == read) > (1 - _SHARE_KEPT) * len(bases[read])
        for read in {rest.read for rest in rests}
    )


def _without(rest: _Rest, whole: Span, kept: Span) -> Span:
    if rest.is_start:
        return max(kept[0], whole[0] + rest.size), kept[1]
    return kept[0], min(kept[1], whole[1] - rest.size)
