"""How long the sea remembers: measures the records' correlation in time, and simulates it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ..models.arguments import Floats
from .risk import DAY

_LONGEST_GAP = 30 * DAY  # beyond which records are taken to be unrelated
_FAINT = 0.1  # a correlation of neighbours that is taken as none


@dataclass(frozen=True)
class Memory:
    """Records a lag apart have the correlation share * exp(-lag / time) in normal scores.

    `doubt` is the standard deviation of the logarithm of `time`, as an estimate.
    """

    time: float = 0.0
    share: float = 0.0
    doubt: float = 0.0

    def area(self) -> float:
        """Under the correlation, in seconds."""
        return self.share * self.time

    def simulate(self, when: Floats, rows: int, rng: np.random.Generator) -> Floats:
        """Standard normal series at these times, each with its own draw of `time`."""
        z = rng.standard_normal((len(when), rows))
        if self.time:
            # A service that happens to vary little also seems to forget fast, so the draws lean
            # to the long side.
            times = self.time * np.exp(self.doubt * (self.doubt + rng.standard_normal(rows)))
            kept = np.exp(-np.diff(when)[:, None] / times)
            z[1:] *= np.sqrt(1 - kept * kept)
            for i in range(1, len(when)):
                z[i] += kept[i - 1] * z[i - 1]
            z = math.sqrt(self.share) * z + math.sqrt(1 - self.share) * rng.standard_normal(z.shape)
        return np.ascontiguousarray(z.T)


def days_covered(when: Floats, duration: Floats, apart: float = DAY) -> float:
    """The time that the records stand for, in units of `apart`; a gap counts one at most."""
    if not len(when):
        return 0.0
    gaps = np.diff(when)
    last = max(duration[-1], np.median(gaps) if len(gaps) else 0)
    return float(np.minimum(np.append(gaps, last) / apart, 1).sum())


def measure_memory(when: Floats, values: Floats) -> Memory:
    """From values at rising times, which need not be even."""
    gaps = np.minimum(np.diff(when), _LONGEST_GAP)
    if len(when) < 5 or not gaps.any() or np.ptp(values) == 0:
        return Memory()
    step = max(float(np.median(gaps[gaps > 0])), gaps.sum() / (20 * len(when)))
    slots = np.rint(np.append(0, gaps.cumsum()) / step).astype(np.intp)
    measured = _correlations(slots, _normal_scores(values))
    if len(measured) < 2:
        return Memory()
    covered = np.count_nonzero(np.bincount(slots))

    # Taking out the mean lowers every correlation by about the variance of that mean.
    steps = lost = first = 0.0
    for _ in range(3):
        correlation = lost + (1 - lost) * measured
        if (first := correlation[0]) < _FAINT:
            return Memory()
        steps = _decay_steps(correlation / first, measured)
        lost = min(2 * first * steps / covered, 0.25)
    return Memory(
        time=steps * step,
        share=min(first * math.exp(1 / steps), 1.0),
        doubt=min(math.sqrt(6 * steps / covered), 0.8),
    )


def _normal_scores(values: Floats) -> Floats:
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    scores = ndtri((counts.cumsum() - counts / 2) / len(values))[inverse]
    return np.asarray((scores - scores.mean()) / scores.std())


def _correlations(slots: NDArray[np.intp], scores: Floats) -> Floats:
    """At lags of 1, 2, … slots, up to half the span. A lag with few pairs is interpolated."""

    def products(x: Floats) -> Floats:
        size = 1 << (2 * len(x)).bit_length()
        return np.fft.irfft(np.abs(np.fft.rfft(x, size)) ** 2)[1 : len(x) // 2 + 1]

    sums = products(np.bincount(slots, scores).astype(np.float64))
    pairs = products(np.bincount(slots).astype(np.float64))
    lags = np.flatnonzero(pairs > max(0.1 * pairs.max(initial=0), 0.5))
    if not len(lags):
        return np.empty(0)
    return np.interp(np.arange(lags[-1] + 1), lags, sums[lags] / pairs[lags]).clip(-1, 1)


def _decay_steps(relative: Floats, measured: Floats) -> float:
    """The lag over which the correlation falls by e, or more if its area shows a long tail."""
    below = np.flatnonzero(relative < 1 / math.e)
    if not len(below):
        return float(len(relative))
    k = int(below[0])
    fall = k - (1 / math.e - relative[k]) / (relative[k - 1] - relative[k])
    end = np.flatnonzero(np.append(measured, -1) < _FAINT)[0]
    return float(max(fall, relative[:end].sum() - 0.5))
