"""Where each base of each read lies, counted in columns of the consensus."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from transdist._core.arrays import Floats, Int64s
from transdist.reads._contig import ContigRow
from transdist.reads._read import Read, Span
from transdist.reads._sample import Sample
from transdist.sequences._alphabets import reverse_complement

_SMOOTHED_OVER = 41  # bases


@dataclass(frozen=True, eq=False)
class Lane:
    """One read from left to right, so a reversed one from its end. `columns` has each base's.

    What was trimmed runs on beyond the kept part, a base to a column. `remark` says why a read is
    not under the consensus, if it is not.
    """

    number: int
    read: Read
    is_reversed: bool
    kept: Span
    columns: Int64s
    remark: str = ""

    @cached_property
    def letters(self) -> str:
        return reverse_complement(self.read.bases) if self.is_reversed else self.read.bases

    @cached_property
    def qualities(self) -> Int64s:
        own = np.frombuffer(self.read.qualities, np.uint8).astype(np.int64)
        return own[::-1] if self.is_reversed else own

    @cached_property
    def signal(self) -> tuple[Floats, Floats] | None:
        """Each scan's place in columns, and the four channels, with the usual peak at 1."""
        if (chromatogram := self.read.chromatogram) is None:
            return None
        peaks, channels = chromatogram.peaks, chromatogram.channels
        if self.is_reversed:
            peaks, channels = channels.shape[1] - 1 - peaks[::-1], channels[::-1, ::-1]
        # The signal fades along a read, so it is scaled to its surroundings.
        heights = np.pad(channels[:, peaks].max(axis=0), _SMOOTHED_OVER // 2, "symmetric")
        usual = np.quantile(sliding_window_view(heights, _SMOOTHED_OVER), 0.85, axis=1)
        scans = np.arange(peaks[0], peaks[-1] + 1)
        scaled = channels[:, scans] / np.maximum(np.interp(scans, peaks, usual), 1)
        return np.interp(scans, peaks, self.columns + 0.5), scaled

    def edges(self, kept: Span | None = None) -> tuple[float, float]:
        """Where the two trim handles stand."""
        start, end = kept or self.kept
        left = self.columns[start] if start < len(self.columns) else self.columns[-1] + 1
        return float(left), float(self.columns[end - 1] + 1 if end > start else left)

    def boundary_near(self, column: float) -> int:
        """How many bases lie to the left of the nearest place between two."""
        return int(np.searchsorted(self.columns + 0.5, column))

    def base_in(self, column: int) -> int | None:
        place = int(np.searchsorted(self.columns, column))
        return place if place < len(self.columns) and self.columns[place] == column else None

    def in_read(self, span: Span) -> Span:
        """From left to right to the read's own order, or back."""
        return _flipped(span, len(self.read)) if self.is_reversed else span


def lanes_of(sample: Sample) -> list[Lane]:
    """The reads under the consensus, then those that were not joined, then the failed ones."""
    lanes = []
    for number, contig in enumerate(sample.contigs):
        remark = "not joined" if number else ""
        lanes += [_placed(sample.reads[row.read], row, remark) for row in contig.rows]
    for number in sample.failed:
        read = sample.reads[number]
        lanes.append(Lane(number, read, False, sample.kept[number], np.arange(len(read)), "failed"))
    return lanes


def _placed(read: Read, row: ContigRow, remark: str) -> Lane:
    start, end = _flipped(row.kept, len(read)) if row.is_reversed else row.kept
    kept = np.array(sorted(row.places()))
    before, after = kept[0] - np.arange(start, 0, -1), kept[-1] + 1 + np.arange(len(read) - end)
    columns = np.concatenate([before, kept, after])
    return Lane(row.read, read, row.is_reversed, (start, end), columns, remark)


def _flipped(span: Span, length: int) -> Span:
    return length - span[1], length - span[0]
