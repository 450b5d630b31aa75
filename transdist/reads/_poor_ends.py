"""Trimming reads that have no qualities, by comparing them with the other reads of their sample.

A Sanger read is good in its middle, and ever worse towards its end. So two reads of one template
agree in a core of their overlap, and differ in the flanks on either side of it:

    first read    ---------------===============--x-x-xx
    second read          xx-x--x-===============------------------
                         | flank|     core      |flank |            (x is an error)

Two organisms also agree in a core, where their gene is conserved. But their differences come in
clusters, and few are indels. So a flank is cut only if its differences look like errors. The limits
here were set on pairs of 16S genes, and on reads with simulated errors.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags
from ..alignments._identity import DIFFERENT, SAME
from ..alignments.pairwise._rows import BOTH
from ..sequences._alphabets import reverse_complement
from ._kmer_index import FEW_READS, ReadKmerIndex
from ._overlaps import Overlap
from ._read import Read, Span
from ._trimming import best_segment

_CORE_ERROR_RATE = 0.01  # as at quality 20
_SHORTEST_CORE = 30  # distinctive bases; more than a primer's site, which two genes may share
_POOR_ERROR_RATE = 0.04  # as at quality 14
_NOISE_ERROR_RATE = 0.48  # just under the 0.5 of a flank that could not be aligned at all
_TIP_LENGTH = 60  # the outermost columns of a flank, which are its worst
_MIN_SHARE_KEPT = 0.4  # of a read, at least
_USUAL_POOR_START = 50  # bases that may be poor at the start of a read, after the primer
_USUAL_POOR_END = 400  # bases that may be poor at its end, where the peaks run together
_SHORT_OVERHANG = 150  # a read that goes no further than this is near its end too
_PARTNERS = 2  # in a large sample, the reads on each strand that a read is compared with

_FEW_DIFFERENCES = 3  # so few at the very ends need no further proof
_MANY_DIFFERENCES = 10  # fewer may be all that parts two close relatives
_SHARE_OF_INDELS = 0.3  # between 16S genes, it is seldom over 0.2
# The deficit of a stretch in which the reads agree is the number of differences that it would have
# at the flanks' rate: its length times that rate. Chance gives a deficit of under 10.
_DEFICIT_BY_CHANCE = 10
_MIN_CORE_DEFICIT = 12  # for a cut
_SURE_CORE_DEFICIT = 20  # for a cut that raises no doubt
_PSEUDOCOUNT_COLUMNS = 10  # keep a flank's first difference alone from making a high rate
_LONG_CORE = 90  # columns; few conserved stretches are as long
_SURE_CORE = 120  # columns, for a cut that raises no doubt


class CutSpans(NamedTuple):
    """The part of each read that is left without its poor ends.

    `doubts` has the reads whose cut ends may not be errors, but a sign of another organism. For the
    index of each, it has (columns that differed, columns compared).
    """

    spans: list[Span]
    doubts: dict[int, tuple[int, int]]


class _ReadEnd(NamedTuple):
    """The bases that a read has beyond the core: its first `size` ones, or its last."""

    read: int
    size: int
    is_start: bool

    @property
    def relative_size(self) -> float:
        """Its size, as a share of the bases that may be poor at this end of a read."""
        return self.size / (_USUAL_POOR_START if self.is_start else _USUAL_POOR_END)

    @property
    def is_short(self) -> bool:
        return self.size <= (_USUAL_POOR_START if self.is_start else _SHORT_OVERHANG)

    def cut_from(self, kept: Span, whole: Span) -> Span:
        """Return `kept` without this end, which is measured from an end of `whole`."""
        start, end = kept
        if self.is_start:
            return max(start, whole[0] + self.size), end
        return start, min(end, whole[1] - self.size)


class _OverlapFlank(NamedTuple):
    """The columns of an overlap from its core outwards, to where one of the reads ends.

    `differs` has a flag for each of them, and `is_gap` only for those that could be aligned. `ends`
    has what each of the two reads has on this side of the core.
    """

    differs: Flags
    is_gap: Flags
    ends: tuple[_ReadEnd, _ReadEnd]

    @classmethod
    def of(
        cls, overlap: Overlap, columns: slice, unaligned: int, ends: tuple[_ReadEnd, _ReadEnd]
    ) -> "_OverlapFlank":
        """Return the flank of these aligned `columns`, and of `unaligned` more beyond them."""
        # What could not be aligned at all is taken to differ in every other column.
        differs = np.append(overlap.kinds[columns] == DIFFERENT, np.arange(unaligned) % 2 == 0)
        return cls(differs, is_gap=overlap.path.steps[columns] != BOTH, ends=ends)

    @property
    def is_poor(self) -> bool:
        if not self.differs.any():
            return False
        return bool(
            max(self.differs.mean(), self.differs[-_TIP_LENGTH:].mean()) >= _POOR_ERROR_RATE
        )

    @property
    def indels(self) -> int:
        """The number of runs of gaps."""
        return int(np.count_nonzero(np.diff(self.is_gap.astype(int), prepend=0) > 0))

    @property
    def substitutions(self) -> int:
        return int(np.count_nonzero(self.differs[: len(self.is_gap)] & ~self.is_gap))

    @property
    def agrees_again_further_out(self) -> bool:
        """Whether the reads agree again further out, for longer than chance explains."""
        # The column of each difference, and then the flank's end.
        places = np.append(np.flatnonzero(self.differs), len(self.differs))
        agreeing_after = np.diff(places) - 1  # columns, after each difference
        differences_so_far = np.arange(1, len(places))
        rates_so_far = differences_so_far / (places[:-1] + _PSEUDOCOUNT_COLUMNS)
        deficits = rates_so_far * agreeing_after
        return bool((deficits >= _DEFICIT_BY_CHANCE).any())

    def ends_to_cut(self, may_be_cut: set[int]) -> list[_ReadEnd]:
        """Choose the read that is nearer to its end, or both if either might be the wrong one."""
        nearer = min(self.ends, key=lambda end: end.relative_size)
        ends = [end for end in self.ends if end.read in may_be_cut]
        if len(ends) == 1:
            return [end for end in ends if end == nearer or end.relative_size <= 1]
        if all(end.is_short for end in ends):
            return ends
        return [nearer]


class _PoorFlanks(NamedTuple):
    """The one or two poor flanks of an overlap, and the length of its core."""

    flanks: list[_OverlapFlank]
    core_length: int

    @property
    def differs(self) -> Flags:
        return np.concatenate([flank.differs for flank in self.flanks])

    @property
    def core_deficit(self) -> float:
        """The number of differences that the core would have at the flanks' rate."""
        return float(self.differs.mean() * self.core_length)

    def may_be_errors(self) -> bool:
        """Say whether the differences may be errors, and not those of two organisms."""
        differs = self.differs
        if differs.sum() <= _FEW_DIFFERENCES:
            return True
        if self.core_deficit < _MIN_CORE_DEFICIT:
            return False
        if self._is_rich_in_indels():
            return True
        if self.core_length < _LONG_CORE and differs.mean() < _NOISE_ERROR_RATE:
            return False
        return not any(flank.agrees_again_further_out for flank in self.flanks)

    def are_surely_errors(self) -> bool:
        differs = self.differs
        if differs.sum() <= _FEW_DIFFERENCES or self._is_rich_in_indels():
            return True
        return bool(
            differs.sum() >= _MANY_DIFFERENCES
            and self.core_deficit >= _SURE_CORE_DEFICIT
            and self.core_length >= _SURE_CORE
        )

    def _is_rich_in_indels(self) -> bool:
        """Say whether indels are as common as where peaks run together and are miscounted."""
        indels = sum(flank.indels for flank in self.flanks)
        substitutions = sum(flank.substitutions for flank in self.flanks)
        return indels >= max(_FEW_DIFFERENCES, _SHARE_OF_INDELS * (indels + substitutions))


def without_poor_ends(
    reads: Sequence[Read], spans: Sequence[Span], usable: Sequence[int]
) -> CutSpans:
    """Shorten the spans of the usable reads that have no qualities and no trim by the user.

    `spans` has the part of each read that is kept so far, and `usable` the indices of the reads to
    compare.
    """
    may_be_cut = {
        number for number in usable if not reads[number].qualities and not reads[number].trim
    }
    bases = [read.bases[start:end] for read, (start, end) in zip(reads, spans, strict=True)]
    kept = list(spans)
    doubts = {}
    surely_poor = set()
    for first, second in _pairs_to_compare(bases, usable, may_be_cut):
        poor = _poor_flanks(first, second, bases)
        if poor is None:
            continue
        read_ends = [end for flank in poor.flanks for end in flank.ends_to_cut(may_be_cut)]
        if not read_ends or not poor.may_be_errors() or _takes_too_much(read_ends, bases):
            continue
        for read_end in read_ends:
            number = read_end.read
            start, end = read_end.cut_from(kept[number], whole=spans[number])
            if end - start >= _SHORTEST_CORE:
                kept[number] = start, end
            if poor.are_surely_errors():
                surely_poor.add(number)
            else:
                doubts[number] = int(poor.differs.sum()), len(poor.differs)
    doubts = {number: doubt for number, doubt in doubts.items() if number not in surely_poor}
    return CutSpans(kept, doubts)


def _pairs_to_compare(
    bases: list[str], usable: Sequence[int], may_be_cut: set[int]
) -> list[tuple[int, int]]:
    """Pair each read that may be cut with every other, or among many with those most like it."""
    if not may_be_cut:
        return []
    if len(usable) <= FEW_READS:
        return [pair for pair in combinations(usable, 2) if may_be_cut.intersection(pair)]
    index = ReadKmerIndex([bases[number] for number in usable])
    pairs = set()
    for place, number in enumerate(usable):
        if number not in may_be_cut:
            continue
        for shared_kmers in index.shared_with(place):  # of each strand
            shared_kmers[place] = 0
            for other_place in np.argsort(-shared_kmers, kind="stable")[:_PARTNERS]:
                if shared_kmers[other_place]:
                    other = usable[other_place]
                    pairs.add((min(number, other), max(number, other)))
    return sorted(pairs)


def _poor_flanks(first: int, second: int, bases: list[str]) -> _PoorFlanks | None:
    """Align two reads, and return the poor flanks around the core of their overlap.

    Return None if they have no core, or more than a few differences in a flank that is not poor.
    """
    same = Overlap.of(bases[first], bases[second], mode="local")
    opposite = Overlap.of(bases[first], reverse_complement(bases[second]), mode="local")
    is_reversed = opposite.path.score > same.path.score
    overlap = opposite if is_reversed else same

    # The core is found as in Mott's trimming. Each column scores the cut-off less its probability
    # of an error, which is 1 where the reads differ and 0 elsewhere.
    differs = overlap.kinds == DIFFERENT
    start, end = best_segment(np.where(differs, _CORE_ERROR_RATE - 1, _CORE_ERROR_RATE))
    agrees_in_core = np.zeros(len(differs), bool)
    agrees_in_core[start:end] = overlap.kinds[start:end] == SAME
    if overlap.count_distinctive(agrees_in_core) < _SHORTEST_CORE:
        return None

    # letters_before[c, r] is how many letters read r (0 or 1) has before column c. Its last row is
    # for the end of the alignment.
    letters_before = overlap.path.cells()
    letters_after = (len(overlap.first), len(overlap.second)) - letters_before
    from_core_leftwards = slice(start - 1, None, -1) if start else slice(0)
    left = _OverlapFlank.of(
        overlap,
        columns=from_core_leftwards,
        unaligned=letters_before[0].min(),
        ends=(
            _ReadEnd(first, int(letters_before[start, 0]), is_start=True),
            _ReadEnd(second, int(letters_before[start, 1]), is_start=not is_reversed),
        ),
    )
    right = _OverlapFlank.of(
        overlap,
        columns=slice(end, None),
        unaligned=letters_after[-1].min(),
        ends=(
            _ReadEnd(first, int(letters_after[end, 0]), is_start=False),
            _ReadEnd(second, int(letters_after[end, 1]), is_start=is_reversed),
        ),
    )
    flanks = []
    for flank in (left, right):
        if flank.is_poor:
            flanks.append(flank)
        elif flank.differs.sum() > _FEW_DIFFERENCES:
            return None
    return _PoorFlanks(flanks, core_length=end - start) if flanks else None


def _takes_too_much(read_ends: list[_ReadEnd], bases: list[str]) -> bool:
    """Say whether cutting these ends would leave some read under `_MIN_SHARE_KEPT` of its bases."""
    bases_cut = Counter[int]()
    for end in read_ends:
        bases_cut[end.read] += end.size
    return any(size > (1 - _MIN_SHARE_KEPT) * len(bases[read]) for read, size in bases_cut.items())
