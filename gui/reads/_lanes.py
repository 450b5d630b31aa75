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

# The usual peak height at a base is a quantile of the peak heights in a window around it.
_PEAK_QUANTILE = 0.85
_PEAK_WINDOW = 41  # bases


@dataclass(frozen=True, eq=False)
class Lane:
    """One read as it is drawn: in the direction of the consensus, reverse-complemented if need be.

    Its bases are indexed from left to right. `kept` is the span of them that trimming has left.
    `columns` has the column of each base. The trimmed ones are not aligned, but take one column
    each on either side of the kept part.
    """

    number: int  # of the read, in its sample
    read: Read
    is_reversed: bool
    kept: Span
    columns: Int64s
    remark: str = ""  # "not joined" or "failed", for a read that is not in the consensus

    @property
    def is_in_consensus(self) -> bool:
        return not self.remark

    @cached_property
    def letters(self) -> str:
        return reverse_complement(self.read.bases) if self.is_reversed else self.read.bases

    @cached_property
    def qualities(self) -> Int64s:
        qualities = np.frombuffer(self.read.qualities, np.uint8).astype(np.int64)
        return qualities[::-1] if self.is_reversed else qualities

    @cached_property
    def signal(self) -> tuple[Floats, Floats] | None:
        """The trace as `columns[scan]` and `heights[A C G T, scan]`, or None if there is none.

        A scan is one time point of the sequencer. Its column is a fraction, such that each peak is
        in the middle of its base's column. The heights are relative to the usual peak nearby.
        """
        chromatogram = self.read.chromatogram
        if chromatogram is None:
            return None
        peaks = chromatogram.peaks  # the scan of each base
        channels = chromatogram.channels  # [A C G T, scan]
        if self.is_reversed:
            peaks = channels.shape[1] - 1 - peaks[::-1]
            channels = channels[::-1, ::-1]  # ACGT backwards is its complement
        # The signal fades along a read, so it is scaled to its surroundings.
        peak_heights = channels[:, peaks].max(axis=0)
        padded = np.pad(peak_heights, _PEAK_WINDOW // 2, "symmetric")
        windows = sliding_window_view(padded, _PEAK_WINDOW)  # one around each base
        usual_heights = np.quantile(windows, _PEAK_QUANTILE, axis=1)
        scans = np.arange(peaks[0], peaks[-1] + 1)
        heights = channels[:, scans] / np.maximum(np.interp(scans, peaks, usual_heights), 1)
        columns = np.interp(scans, peaks, self.columns + 0.5)
        return columns, heights

    def edges(self, kept: Span | None = None) -> tuple[float, float]:
        """Return the left and right edge of the kept part in columns, where its handles stand.

        A `kept` that is given is used in place of the lane's.
        """
        start, end = kept or self.kept
        left = self.columns[start] if start < len(self.columns) else self.columns[-1] + 1
        right = self.columns[end - 1] + 1 if end > start else left
        return float(left), float(right)

    def boundary_near(self, column: float) -> int:
        """Return the index at which a cut near this column would split the lane's bases."""
        return int(np.searchsorted(self.columns + 0.5, column))

    def base_in(self, column: int) -> int | None:
        """Return the index of the base in this column, or None if the read has none there."""
        place = int(np.searchsorted(self.columns, column))
        is_there = place < len(self.columns) and self.columns[place] == column
        return place if is_there else None

    def in_read(self, span: Span) -> Span:
        """Convert a span of the lane's bases into the same bases of the read as sequenced."""
        return _flipped(span, len(self.read)) if self.is_reversed else span


def lanes_of(sample: Sample) -> list[Lane]:
    """Return the reads under the consensus, then those that were not joined, then the failed."""
    lanes = []
    for number, contig in enumerate(sample.contigs):
        remark = "not joined" if number else ""
        lanes += [_lane_in_contig(sample.reads[row.read], row, remark) for row in contig.rows]
    for number in sample.failed:
        read = sample.reads[number]
        lane = Lane(
            number,
            read,
            is_reversed=False,
            kept=sample.kept[number],
            columns=np.arange(len(read)),
            remark="failed",
        )
        lanes.append(lane)
    return lanes


def _lane_in_contig(read: Read, row: ContigRow, remark: str) -> Lane:
    start, end = _flipped(row.kept, len(read)) if row.is_reversed else row.kept
    kept_columns = np.array(sorted(row.places()))
    trimmed_left = kept_columns[0] - np.arange(start, 0, -1)
    trimmed_right = kept_columns[-1] + 1 + np.arange(len(read) - end)
    columns = np.concatenate([trimmed_left, kept_columns, trimmed_right])
    return Lane(row.read, read, row.is_reversed, (start, end), columns, remark)


def _flipped(span: Span, length: int) -> Span:
    """Return the same bases, counted from the other end."""
    start, end = span
    return length - end, length - start
