"""The same work by other means, each used as well as we know how."""

import numpy as np
from scipy import signal

from .inputs import RATE, RECORD, Floats


def numpy_ranges(x: Floats) -> Floats:
    """Up-crossing ranges only: no crossing times, dead band or gaps."""
    above = x > 0
    starts = np.flatnonzero(above[1:] > above[:-1]) + 1
    return (np.maximum.reduceat(x, starts) - np.minimum.reduceat(x, starts))[:-1]


def qats_maxima(x: Floats) -> Floats:
    """Peaks only; ranges would take a second call."""
    from qats.signal import find_maxima

    return find_maxima(x)[0]


def mhkit_heights(time: Floats, x: Floats) -> Floats:
    from mhkit.utils import heights, upcrossing

    return heights(time, x, upcrossing(time, x))


def scipy_reduce(x: Floats, band: tuple[float, float]) -> list[tuple[float, ...]]:
    """The filter is designed once, and takes all of a record's channels in one call."""
    sos = signal.butter(4, band, "bandpass", fs=RATE, output="sos")
    rows = []
    for start in range(0, len(x), RECORD):
        record = np.ascontiguousarray(x[start : start + RECORD].T)
        means, deviations = record.mean(axis=1), record.std(axis=1)
        for k, filtered in enumerate(signal.sosfiltfilt(sos, record)):
            found = numpy_ranges(filtered)
            largest = found.max()
            width = 2.0 ** np.frexp(largest)[1] / 16
            counts = np.bincount((found / width).astype(np.intp), minlength=16)
            rms = np.sqrt(found @ found / len(found))
            rows.append((len(found), found.mean(), rms, largest, means[k], deviations[k], *counts))
    return rows
