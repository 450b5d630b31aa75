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

# The usual height of a peak is this quantile of the peaks in a window of this many bases.
_USUAL_QUANTILE = 0.85
_SMOOTHED_OVER = 41


@dataclass(frozen=True, eq=False)
class Lane:
    """One read as it is drawn from left to right, so a reversed one from its end.

    `columns` has the column of each base. What was trimmed runs on beyond the `kept` part, a base
    to a column. `remark` says why a read is not under the consensus, if it is not.
    """

    number: int  # of the read, in its sample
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
        qualities = np.frombuffer(self.read.qualities, np.uint8).astype(np.int64)
        return qualities[::-1] if self.is_reversed else qualities

    @cached_property
    def signal(self) -> tuple[Floats, Floats] | None:
        """Each scan's place in columns, and the four channels, with the usual peak at 1."""
        chromatogram = self.read.chromatogram
        if chromatogram is None:
            return None
        peaks = chromatogram.peaks  # the scan of each base
        channels = chromatogram.channels  # [A C G T, scan]
        if self.is_reversed:
            peaks = channels.shape[1] - 1 - peaks[::-1]
            channels = channels[::-1, ::-1]  # ACGT backwards is its complement
        # The signal fades along a read, so it is scaled to its surroundings.
        heights = np.pad(channels[:, peaks].max(axis=0), _SMOOTHED_OVER // 2, "symmetric")
        usual = np.quantile(sliding_window_view(heights, _SMOOTHED_OVER), _USUAL_QUANTILE, axis=1)
        scans = np.arange(peaks[0], peaks[-1] + 1)
        scaled = channels[:, scans] / np.maximum(np.interp(scans, peaks, usual), 1)
        return np.interp(scans, peaks, self.columns + 0.5), scaled

    def edges(self, kept: Span | None = None) -> tuple[float, float]:
        """Return the columns at which the two trim handles stand."""
        start, end = kept or self.kept
        left = self.columns[start] if start < len(self.columns) else self.columns[-1] + 1
        right = self.columns[end - 1] + 1 if end > start else left
        return float(left), float(right)

    def boundary_near(self, column: float) -> int:
        """Return how many bases lie to the left of the nearest place between two."""
        return int(np.searchsorted(self.columns + 0.5, column))

    def base_in(self, column: int) -> int | None:
        """Return the index of the base in this column, or None if the read has none there."""
        place = int(np.searchsorted(self.columns, column))
        is_there = place < len(self.columns) and self.columns[place] == column
        return place if is_there else None

    def in_read(self, span: Span) -> Span:
        """Turn a span from left to right into one in the read's own order, or back."""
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
