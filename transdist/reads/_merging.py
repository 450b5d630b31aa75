"""Merging a sample's reads: the longest first, then always the one that shares most k-mers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._core.arrays import Flags
from ..sequences._alphabets import reverse_complement
from ._consensus import ReadEvidence, contig_of
from ._contig import Contig, ContigRow
from ._kmer_index import FEW_READS, ReadKmerIndex
from ._layout import DraftConsensus, ReadLayout
from ._overlaps import Overlap
from ._poor_ends import without_poor_ends
from ._read import Read, Span
from ._sample import Sample
from ._settings import AssemblySettings
from ._trimming import Trimmer

_SIGN_OF_DIRECTION = {"forward": 1, "reverse": -1, "": 0}


class _ReadFit(NamedTuple):
    """A read on one strand, and its alignment with a draft consensus."""

    row: ContigRow
    overlap: Overlap


class _GrownContig(NamedTuple):
    contig: Contig
    layout: ReadLayout


def assemble_sample(
    name: str, reads: Sequence[Read], settings: AssemblySettings, trimmer: Trimmer
) -> Sample:
    """Trim a sample's reads, and merge them into as few contigs as they allow."""
    trimmed = [trimmer.span(read) for read in reads]
    spans = [span for span, _ in trimmed]
    primer_counts = tuple(primer_count for _, primer_count in trimmed)
    usable = []
    for number, (start, end) in enumerate(spans):
        # A part that the user chose may be of any length.
        min_length = 1 if reads[number].trim else settings.min_read_length
        if end - start >= min_length:
            usable.append(number)

    spans, doubts = without_poor_ends(reads, spans, usable if trimmer.cuts_by_quality else [])
    contigs = _ReadMerger(reads, spans, settings).contigs(usable)
    # A doubtful cut is reported only for a contig of few reads. In a larger one, the other reads
    # confirm what was kept.
    if contigs and 1 < len(contigs[0].rows) <= FEW_READS:
        disagreements = (doubts[row.read] for row in contigs[0].rows if row.read in doubts)
        contigs[0] = replace(contigs[0], disagreement=max(disagreements, default=None))
    return Sample(
        name, tuple(reads), kept=tuple(spans), primers=primer_counts, contigs=tuple(contigs)
    )


class _NearestPlacedReads:
    """For each read, the most k-mers that it shares with one read of a layout, and that read."""

    def __init__(self, index: ReadKmerIndex | None, read_count: int) -> None:
        self._index = index
        self.shared_kmers = np.zeros(read_count, np.int64)
        self._nearest = np.zeros(read_count, np.int64)

    def note_placed(self, number: int) -> None:
        if self._index:
            kmers = self._index.shared_with(number).max(axis=0)
            self._nearest[kmers > self.shared_kmers] = number
            np.maximum(self.shared_kmers, kmers, out=self.shared_kmers)

    def nearest_to(self, number: int) -> int | None:
        return int(self._nearest[number]) if self.shared_kmers[number] else None


class _ReadMerger:
    """The greedy assembly of one sample's trimmed reads."""

    def __init__(
        self, reads: Sequence[Read], spans: Sequence[Span], settings: AssemblySettings
    ) -> None:
        self._reads = reads
        self._spans = spans
        self._settings = settings
        self._evidence = [ReadEvidence.of(read) for read in reads]
        self._bases = [read.bases[slice(*span)] for read, span in zip(reads, spans, strict=True)]
        # Two reads leave no choice of what to try next.
        self._index = ReadKmerIndex(self._bases) if len(reads) > 2 else None

    def contigs(self, usable: Sequence[int]) -> list[Contig]:
        """Return the contigs of these reads, the one with the most reads first."""
        is_waiting = np.zeros(len(self._reads), bool)
        is_waiting[list(usable)] = True
        grown = []
        for number in sorted(usable, key=lambda number: -len(self._bases[number])):
            if is_waiting[number]:
                layout = self._grow_from(number, is_waiting)
                contig = contig_of(layout.rows(), self._evidence, self._settings.peak_ratio)
                grown.append(_GrownContig(_on_forward_strand(contig, self._reads), layout))
        if not grown:
            return []
        grown.sort(key=lambda item: (-len(item.contig.rows), -len(item.contig.calls)))
        main, *others = grown
        unjoined = [self._with_disagreement(other.contig, main.layout) for other in others]
        return [main.contig, *unjoined]

    def _grow_from(self, first: int, is_waiting: Flags) -> ReadLayout:
        """Lay out this read and all that fit it, and clear `is_waiting` for each of them."""
        first_row, _ = self._both_strands(first)
        layout = ReadLayout(first_row, self._evidence, self._settings.peak_ratio)
        neighbours = _NearestPlacedReads(self._index, len(self._reads))

        def note_placed(number: int) -> None:
            is_waiting[number] = False
            if is_waiting.any():
                neighbours.note_placed(number)

        note_placed(first)
        has_grown = True
        while has_grown:  # a read that did not fit may do so once others have lengthened the contig
            has_grown = False
            is_untried = is_waiting.copy()
            while is_untried.any():
                number = int(np.where(is_untried, neighbours.shared_kmers, -1).argmax())
                near = neighbours.nearest_to(number)
                if near is None and np.count_nonzero(is_waiting) > FEW_READS:
                    break
                is_untried[number] = False
                if self._try_to_add(number, layout, near):
                    note_placed(number)
                    has_grown = True
        return layout

    def _try_to_add(self, number: int, layout: ReadLayout, near: int | None) -> bool:
        """Add a read if it fits, and say whether it did. It is sought around the read `near`."""
        if len(self._reads) <= FEW_READS:
            near = None
        draft = layout.draft(near, reach=len(self._bases[number]))
        fit = self._best_fit(number, draft)
        if fit is None:
            return False
        row, overlap = fit
        qualities = self._evidence[number].qualities[slice(*row.kept)]
        if row.is_reversed:
            qualities = qualities[::-1]
        if not overlap.agrees(draft.qualities, qualities, self._settings):
            return False
        if layout.hangs_over_inner_end(draft, overlap.path, len(row.letters)):
            return self._try_to_add(number, layout, near=None)
        layout.add(row, draft, overlap.path)
        return True

    def _with_disagreement(self, contig: Contig, main_layout: ReadLayout) -> Contig:
        """Note how a contig's best-fitting read differs from the main contig, if one overlaps."""
        draft = main_layout.draft()
        fits = (self._best_fit(row.read, draft) for row in contig.rows)
        overlaps = [fit.overlap for fit in fits if fit]
        if not overlaps:
            return contig
        best = max(overlaps, key=lambda overlap: overlap.path.score)
        return replace(contig, disagreement=(best.differences, best.compared))

    def _best_fit(self, number: int, draft: DraftConsensus) -> _ReadFit | None:
        """Return a read's best overlap beyond chance, on either strand, whatever its name says."""
        rows = self._both_strands(number)
        fits = [_ReadFit(row, Overlap.of(draft.letters, row.letters)) for row in rows]
        fits.sort(key=lambda fit: -fit.overlap.path.score)
        return next((fit for fit in fits if fit.overlap.is_beyond_chance(self._settings)), None)

    def _both_strands(self, number: int) -> tuple[ContigRow, ContigRow]:
        forward = ContigRow(
            number, self._spans[number], is_reversed=False, column=0, letters=self._bases[number]
        )
        letters = reverse_complement(forward.letters)
        return forward, forward._replace(is_reversed=True, letters=letters)


def _on_forward_strand(contig: Contig, reads: Sequence[Read]) -> Contig:
    """Turn a contig to the forward primer's strand, as far as the names tell, and sort its rows.

    Where they do not tell, it gets the strand of its read with the lowest number.
    """
    balance = 0
    for row in contig.rows:
        sign = _SIGN_OF_DIRECTION[reads[row.read].direction]
        balance += -sign if row.is_reversed else sign
    if balance < 0 or (balance == 0 and min(contig.rows).is_reversed):
        contig = contig.on_other_strand()
    rows = sorted(contig.rows, key=lambda row: (row.is_reversed, row.column))
    return replace(contig, rows=tuple(rows))
