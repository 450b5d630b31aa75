"""One read as the sequencer gave it, and what the user has changed about it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Direction = Literal["forward", "reverse", ""]
Span = tuple[int, int]  # start and end, as in a slice

GOOD_QUALITY = 20  # one error in a hundred
LONGEST_READ = 20_000  # bases
KMER_LENGTH = 16  # for matching reads; two unrelated ones share such a k-mer once in 5,000 times

_BYTES_PER_PEAK = 4
_BYTES_PER_SCAN = 8  # two for each channel


@dataclass(frozen=True)
class Chromatogram:
    """The signal of a trace, and the scans at which its bases were called.

    Both are little-endian bytes, so that a read can be compared and stored as it is.
    """

    packed_peaks: bytes = field(repr=False)
    packed_channels: bytes = field(repr=False)

    @property
    def peaks(self) -> "NDArray[np.int32]":
        """The scan at which each base was called."""
        import numpy as np

        return np.frombuffer(self.packed_peaks, "<i4")

    @property
    def channels(self) -> "NDArray[np.int16]":
        """The signal of A, C, G and T at each scan, a row for each."""
        import numpy as np

        return np.frombuffer(self.packed_channels, "<i2").reshape(4, -1)

    def fits(self, bases: int) -> bool:
        """Say whether it has a peak for each base, in order and within the signal."""
        scans, spare_bytes = divmod(len(self.packed_channels), _BYTES_PER_SCAN)
        if spare_bytes or not bases or len(self.packed_peaks) != _BYTES_PER_PEAK * bases:
            return False
        peaks = self.peaks
        return bool(peaks[0] >= 0 and peaks[-1] < scans and (peaks[1:] >= peaks[:-1]).all())


@dataclass(frozen=True)
class Read:
    """One sequencing read.

    `bases` and `qualities` never change. The qualities are Phred's, and empty if there are none.

    `inner_name` is the sample field of a trace, or the header in a file of one read. `problem`
    says why a file could not be read; it then has no bases. `trim` is the part that the user chose
    to keep. Each of `edits` is the place of a base, and the letters that the consensus is to have
    there, on this read's strand.
    """

    name: str
    bases: str = field(repr=False)
    qualities: bytes = field(default=b"", repr=False)
    chromatogram: Chromatogram | None = field(default=None, repr=False)
    origin: str = ""
    inner_name: str = ""
    problem: str = ""
    direction: Direction = ""
    trim: Span | None = None
    edits: tuple[tuple[int, str], ...] = ()

    def __len__(self) -> int:
        return len(self.bases)
