"""Which part of a read to keep: by its qualities, and between its primers."""

import numpy as np

from .._core.arrays import Floats, Int64s
from ..searches._primers import PrimerFinder
from ..sequences._alphabets import BASES_OF, reverse_complement
from ..sequences._record import Record
from ._read import Read, Span
from ._settings import AssemblySettings

_ASSUMED_QUALITY = 25  # of a call in a file that has no qualities
_HIGHEST_QUALITY_OF_N = 12
_CUTOFF_FOR_NS = 0.1  # a read without qualities is cut where about one call in ten is N
_ERRORS_IN_PRIMER = 0.15  # of its length; a primer lies where the read is at its worst
_NEAR_END = 60  # a primer further in than this may be one for sequencing the middle of the gene
_SHORTEST_PART_OF_PRIMER = 8  # bases that are cut as the rest of a partly read primer


def qualities_of(read: Read) -> Int64s:
    """Return the quality of each call. That of an N is low, whatever the file says."""
    is_n = np.frombuffer(read.bases.encode(), np.uint8) == ord("N")
    if not read.qualities:
        return np.where(is_n, 0, _ASSUMED_QUALITY)
    qualities = np.frombuffer(read.qualities, np.uint8).astype(np.int64)
    return np.where(is_n, np.minimum(qualities, _HIGHEST_QUALITY_OF_N), qualities)


def error_rates(qualities: Int64s) -> Floats:
    """Return the probability of an error for each Phred quality."""
    return 10 ** (qualities / -10)


def mott_span(qualities: Int64s, cutoff: float) -> Span:
    """Return the part to keep by Richard Mott's method in phred.

    It is the stretch with the largest sum of the cut-off less each base's probability of error.
    """
    return best_segment(cutoff - error_rates(qualities))


def best_segment(scores: Floats) -> Span:
    """Return the maximum-scoring segment. Of those with equal sums, the longest wins."""
    sums = np.append(0, np.cumsum(np.round(scores, 12)))
    gains = sums - np.minimum.accumulate(sums)  # of the best stretch that ends at each place
    end = len(gains) - 1 - int(gains[::-1].argmax())
    start = int(sums[: end + 1].argmin())
    return (start, end) if start < end else (0, 0)


class Trimmer:
    """Cuts the poor ends and the primers off reads."""

    def __init__(self, settings: AssemblySettings) -> None:
        self._cutoff = settings.cutoff
        self._primers = settings.primer_bases
        self._finders = [
            PrimerFinder(primer, int(_ERRORS_IN_PRIMER * len(primer)), is_protein=False)
            for primer in self._primers
        ]

    @property
    def cuts_by_quality(self) -> bool:
        return self._cutoff < 1

    def span(self, read: Read) -> tuple[Span, int]:
        """Return the part to keep, and how many of its ends were set by a primer."""
        if read.trim:
            return read.trim, 0
        if not read.bases:
            return (0, 0), 0
        cutoff = self._cutoff if read.qualities else max(self._cutoff, _CUTOFF_FOR_NS)
        good_start, good_end = mott_span(qualities_of(read), cutoff)
        start, end = self._between_primers(read, good_start, good_end)
        primer_count = 0
        if start > good_start:
            primer_count += 1
        if end < good_end:
            primer_count += 1
        return (start, max(start, end)), primer_count

    def _between_primers(self, read: Read, good_start: int, good_end: int) -> tuple[int, int]:
        """Move the ends of a read's good part inwards, past the primers. They may then cross."""
        record = Record(read.name, read.bases)
        good_bases = read.bases[good_start:good_end]
        start = good_start
        end = good_end
        for primer, finder in zip(self._primers, self._finders, strict=True):
            # A read starts after one primer, and runs into the reverse complement of the other.
            for site in finder.occurrences(record, "+"):
                if site.start < good_start + _NEAR_END:
                    start = max(start, site.end)
            for site in finder.occurrences(record, "-"):
                if site.end > good_end - _NEAR_END:
                    end = min(end, site.start)
            start = max(start, good_start + _part_at_start(good_bases, primer))
            end = min(end, good_end - _part_at_start(reverse_complement(good_bases), primer))
        return start, end


def _part_at_start(bases: str, primer: str) -> int:
    """Count the first bases that are the end of the primer, where the rest of it was not read."""
    for length in range(min(len(primer), len(bases)), _SHORTEST_PART_OF_PRIMER - 1, -1):
        pairs = zip(bases, primer[-length:], strict=False)
        if all(base in BASES_OF[letter] for base, letter in pairs):
            return length
    return 0
