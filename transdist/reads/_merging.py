"""Merging a sample's reads: the longest first, then always the one that shares most words."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._core.arrays import Flags
from ..sequences._alphabets import reverse_complement
from ._consensus import Evidence, contig_of
from ._contig import Contig, ContigRow
from ._layout import Guide, ReadLayout
from ._overlaps import Overlap
from ._poor_ends import without_poor_ends
from ._read import Read, Span
from ._sample import Sample
from ._settings import AssemblySettings
from ._trimming import Trimmer
from ._word_index import FEW_READS, ReadWordIndex


def assemble_sample(
    name: str, reads: Sequence[Read], settings: AssemblySettings, trimmer: Trimmer
) -> Sample:
    trimmed = [trimmer.span(read) for read in reads]
    spans = [span for span, _ in trimmed]
    usable = [
        number
        for number, (start, end) in enumerate(spans)
        if end - start >= (1 if reads[number].trim else settings.min_read_length)
    ]
    spans, doubts = without_poor_ends(reads, spans, usable if trimmer.cuts_by_quality else [])
    contigs = _Merger(reads, spans, settings).contigs(usable)
    # Among more reads, others bear out what was kept.
    if contigs and 1 < len(contigs[0].rows) <= FEW_READS:
        found = (doubts[row.read] for row in contigs[0].rows if row.read in doubts)
        contigs[0] = replace(contigs[0], disagreement=max(found, default=None))
    primers = tuple(ends for _, ends in trimmed)
    return Sample(name, tuple(reads), tuple(spans), primers, tuple(contigs))


class _Merger:
    def __init__(
        self, reads: Sequence[Read], spans: Sequence[Span], settings: AssemblySettings
    ) -> None:
        self._reads = reads
        self._spans = spans
        self._settings = settings
        self._evidence = [Evidence.of(read) for read in reads]
        self._bases = [read.bases[slice(*span)] for read, span in zip(reads, spans, strict=True)]
        # Two reads leave no choice of what to try next.
        self._index = ReadWordIndex(self._bases) if len(reads) > 2 else None

    def contigs(self, usable: Sequence[int]) -> list[Contig]:
        """Of these reads, the one with the most reads first."""
        is_waiting = np.zeros(len(self._reads), bool)
        is_waiting[list(usable)] = True
        grown = []
        for number in sorted(usable, key=lambda number: -len(self._bases[number])):
            if is_waiting[number]:
                layout = self._grown(number, is_waiting)
                contig = contig_of(layout.rows(), self._evidence, self._settings.peak_ratio)
                grown.append((_as_primed(contig, self._reads), layout))
        if not grown:
            return []
        grown.sort(key=lambda pair: (-len(pair[0].rows), -len(pair[0].calls)))
        (first, layout), *others = grown
        return [first, *(self._with_disagreement(other, layout) for other, _ in others)]

    def _grown(self, first: int, is_waiting: Flags) -> ReadLayout:
        """From this read. Those that it takes in are no longer waiting."""
        layout = ReadLayout(self._strands(first)[0], self._evidence, self._settings.peak_ratio)
        # For each read, the most words that it shares with one in the layout, and that one.
        shared = np.zeros(len(self._reads), np.int64)
        nearest = np.full(len(self._reads), first)

        def note_placed(number: int) -> None:
            is_waiting[number] = False
            if self._index and is_waiting.any():
                words = self._index.shared_with(number).max(axis=0)
                nearest[words > shared] = number
                np.maximum(shared, words, out=shared)

        note_placed(first)
        has_grown = True
        while has_grown:  # a read that did not fit may do so once others have lengthened the contig
            has_grown = False
            is_untried = is_waiting.copy()
            while is_untried.any():
                number = int(np.where(is_untried, shared, -1).argmax())
                if not shared[number] and np.count_nonzero(is_waiting) > FEW_READS:
                    break
                is_untried[number] = False
                near = int(nearest[number]) if shared[number] else None
                if self._add(number, layout, near):
                    note_placed(number)
                    has_grown = True
        return layout

    def _add(self, number: int, layout: ReadLayout, near: int | None) -> bool:
        """Whether the read fitted. It is looked for around the read `near`, if there is one."""
        is_small = len(self._reads) <= FEW_READS
        guide = layout.guide(None if is_small else near, reach=len(self._bases[number]))
        if not (found := self._best_overlap(number, guide)):
            return False
        row, overlap = found
        qualities = self._evidence[number].qualities[slice(*row.kept)]
        if not overlap.agrees(
            guide.qualities, qualities[::-1] if row.is_reversed else qualities, self._settings
        ):
            return False
        if layout.hangs_over_inner_end(guide, overlap.path, len(row.letters)):
            return self._add(number, layout, near=None)
        layout.add(row, guide, overlap.path)
        return True

    def _with_disagreement(self, contig: Contig, first: ReadLayout) -> Contig:
        guide = first.guide()
        found = (self._best_overlap(row.read, guide) for row in contig.rows)
        overlaps = [overlap for _, overlap in filter(None, found)]
        best = max(overlaps, key=lambda overlap: overlap.path.score, default=None)
        return replace(contig, disagreement=best and (best.differences, best.compared))

    def _best_overlap(self, number: int, guide: Guide) -> tuple[ContigRow, Overlap] | None:
        """One beyond chance. The read is tried on both strands, whatever its name says."""
        tried = [(row, Overlap.of(guide.letters, row.letters)) for row in self._strands(number)]
        tried.sort(key=lambda pair: -pair[1].path.score)
        return next((pair for pair in tried if pair[1].is_beyond_chance(self._settings)), None)

    def _strands(self, number: int) -> tuple[ContigRow, ContigRow]:
        forward = ContigRow(
            number, self._spans[number], is_reversed=False, column=0, letters=self._bases[number]
        )
        letters = reverse_complement(forward.letters)
        return forward, forward._replace(is_reversed=True, letters=letters)


def _as_primed(contig: Contig, reads: Sequence[Read]) -> Contig:
    """On the strand of the forward primer, as far as the names tell it, and with rows in order."""
    signs = {"forward": 1, "reverse": -1, "": 0}
    lead = 0
    for row in contig.rows:
        sign = signs[reads[row.read].direction]
        lead += -sign if row.is_reversed else sign
    if lead < 0 or (lead == 0 and min(contig.rows).is_reversed):
        contig = contig.on_other_strand()
    rows = sorted(contig.rows, key=lambda row: (row.is_reversed, row.column))
    return replace(contig, rows=tuple(rows))
