"""Second peaks in a chromatogram, which show that the template has two bases at a place."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.arrays import Codes, Floats, Int64s
from ..sequences._encoding import encode
from ._read import GOOD_QUALITY, Chromatogram, Read

_NEIGHBOURS = 5  # calls on each side
_ABOVE_NOISE = 3  # times the second peaks of the neighbours


def second_peaks(read: Read, qualities: Int64s) -> tuple[Codes, Floats]:
    """Return the base with the next highest peak at each call, and that peak's relative height.

    The bases are 0 to 3 for A, C, G and T. The height is a share of the called peak's, and 0 where
    the peak may be noise.
    """
    if read.chromatogram is None or len(read) <= 2 * _NEIGHBOURS:
        return np.zeros(len(read), np.uint8), np.zeros(len(read))
    signal = _signal_around_calls(read.chromatogram)
    codes = encode(read.bases)
    is_unambiguous = codes < 4
    called_channels = codes & 3  # any channel will do for an ambiguous call
    calls = np.arange(len(read))
    called_heights = signal[called_channels, calls].max(axis=1)

    heights = signal.max(axis=2)  # [base, call]
    # The flank of a neighbour's peak is highest at an edge of the window.
    heights[heights <= np.maximum(signal[..., 0], signal[..., -1])] = 0
    heights[called_channels, calls] = 0
    shares = np.where(is_unambiguous, heights.max(axis=0) / np.maximum(called_heights, 1), 0)

    is_clean = _local_medians(qualities.astype(float)) >= GOOD_QUALITY
    is_clean &= shares > _ABOVE_NOISE * _local_medians(shares)
    return heights.argmax(axis=0).astype(np.uint8), np.where(is_clean, shares, 0)


def _signal_around_calls(chromatogram: Chromatogram) -> Floats:
    """Return [base, call, scan]: the signal within a third of the peaks' spacing of each call."""
    peaks = chromatogram.peaks
    channels = chromatogram.channels
    spacing = float(np.median(np.diff(peaks)))
    reach = max(2, round(spacing / 3))
    scans = np.clip(peaks[:, np.newaxis] + np.arange(-reach, reach + 1), 0, channels.shape[1] - 1)
    return channels[:, scans].astype(float)


def _local_medians(values: Floats) -> Floats:
    """Return the median of each value and its neighbours."""
    padded = np.pad(values, _NEIGHBOURS, "reflect")
    medians: Floats = np.median(sliding_window_view(padded, 2 * _NEIGHBOURS + 1), axis=1)
    return medians
