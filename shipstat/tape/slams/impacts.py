"""Finds the impacts in a stretch of hull vibration. docs/slams.md describes the method.

Ringing can be predicted from its own past, and an impact cannot. So impacts are sought in what a
prediction leaves over, where one that strikes against the ringing shows as well as one with it.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import daxpy
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ...counting.filters import band_pass, filter_zero_phase, settling_samples

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_CELLS = 4  # to a beat
_TAPS = np.array([0, 1 / 48, 1 / 20, 1 / 10, 1 / 6, 1 / 4, 3 / 8, 1 / 2])  # beats: a few modes
_LEAST_SURPRISE = 0.6  # of the mask
_LEAST_SHARE = 0.1  # of the ringing that it joins
_RISE = 2.0  # over the lull before it
_SPREADS = 6.5  # above the background: 4.6 deviations if the envelope is Rayleigh
_SPIKE_NEIGHBOURS = 0.25  # their curvature, as a share of the spike's


@dataclass(frozen=True)
class Search:
    """A band and a mask at one rate, with the lengths that follow from them, in samples."""

    rate: float
    band: tuple[float, float]
    mask: float

    @property
    def sos(self) -> Floats:
        return band_pass(self.band, rate=self.rate)

    @property
    def cell(self) -> int:
        low, high = self.band
        return math.ceil(self.rate / min(low, high - low) / _CELLS)

    @property
    def beat(self) -> int:
        """Long enough to hold the slowest cycle, and the filter's rise."""
        return _CELLS * self.cell

    @property
    def context(self) -> int:
        """How much on either side bears on an impact."""
        return 150 * self.beat + 2 * settling_samples(self.sos)


@dataclass(frozen=True)
class Impacts:
    """Positions are in samples."""

    onset: Indices
    crest: Indices
    size: Floats
    vibration: Floats  # the samples in the band
    searched: NDArray[np.bool_]  # for each sample
    restless: NDArray[np.bool_]  # for each sample: the background alone could hide a slam
    mended: Floats  # the signal without its spikes
    spikes: Indices


def find_impacts(x: NDArray[Any], search: Search) -> Impacts:
    mended, spikes = _mend(x, search)
    vibration = filter_zero_phase(mended, search.sos)
    known = np.isfinite(vibration)
    y = np.where(known, vibration, 0.0)
    cell, beat = search.cell, search.beat
    if len(y) < 6 * beat:
        none, nowhere = np.empty(0, np.intp), np.zeros(len(y), bool)
        return Impacts(none, none, np.empty(0), vibration, nowhere, nowhere, mended, spikes)

    surprise = _unpredicted(y, beat)
    level = running_range(surprise, cell)
    # The filter is unsure at both ends of a stretch, and at its start there is no past.
    whole = np.logical_and.reduceat(known, np.arange(0, len(y), cell))
    clear = minimum_filter1d(whole, 4 * _CELLS + 3, mode="constant", origin=1)
    low, usual = np.quantile(level[clear], [0.1, 0.4]) if clear.any() else (0.0, 0.0)
    background = usual + _SPREADS * (usual - low)

    lull = minimum_filter1d(level, 4 * _CELLS + 1, origin=2 * _CELLS)
    cells = np.flatnonzero(
        clear
        & (level >= max(_LEAST_SURPRISE * search.mask, background))
        & (level >= _RISE * lull)
        & _stands_out(level, settling_samples(search.sos) / 5 / cell)
    )
    cells = cells[np.diff(cells, prepend=-len(level)) > 2 * _CELLS]  # ties

    near = np.clip(cells[:, None] * cell + np.arange(-2 * beat, beat), 0, len(y) - 1)
    height = np.abs(surprise[near])
    first = (height >= 0.6 * height.max(axis=1, keepdims=True)).argmax(axis=1)
    onset = near[np.arange(len(cells)), first]
    ringing = np.minimum(onset[:, None] + np.arange(-cell, 4 * beat), len(y) - 1)
    ringing = np.minimum(ringing, np.append(onset[1:] - cell, len(y))[: len(onset), None])
    size = np.ptp(y[ringing], axis=1)
    crest = ringing[np.arange(len(cells)), np.abs(y[ringing]).argmax(axis=1)]
    keep = (size >= search.mask) & (level[cells] >= _LEAST_SHARE * size)

    searched = np.repeat(clear, cell)[: len(y)]
    restless = searched & (background > 1.25 * search.mask)
    return Impacts(
        onset[keep], crest[keep], size[keep], vibration, searched, restless, mended, spikes
    )


def running_range(y: Floats, cell: int) -> Floats:
    """From the lowest to the highest sample in the beat about each cell."""
    starts = np.arange(0, len(y), cell)
    highest = maximum_filter1d(np.maximum.reduceat(y, starts), _CELLS + 1)
    return np.asarray(highest - minimum_filter1d(np.minimum.reduceat(y, starts), _CELLS + 1))


def _unpredicted(y: Floats, beat: int) -> Floats:
    """What is left of each sample after its best linear prediction from a beat or so before."""
    lags = beat + np.unique(np.rint(beat * _TAPS)).astype(int)
    stride = 1 + beat // 16  # the fit needs no more of the samples
    rows = np.array([y[lags[-1] - lag : len(y) - lag : stride] for lag in (*lags, 0)])
    rows /= max(y.max(), -y.min()) or 1.0
    products = rows[:-1] @ rows.T
    # The ridge keeps the weights small, which would otherwise magnify the noise.
    ridge = (1e-2 * products[0, 0] or 1.0) * np.eye(len(lags))
    weights = np.linalg.solve(products[:, :-1] + ridge, products[:, -1])
    left = y.copy()
    for lag, weight in zip(lags, weights, strict=True):
        daxpy(y, left, n=len(y) - lag, a=-weight, offy=lag)  # in place, and in one pass
    return left


def _stands_out(level: Floats, time_constant: float) -> NDArray[np.bool_]:
    """The highest within two beats, and above the filter's own ringing about any higher one."""
    highest = np.log(maximum_filter1d(level, 4 * _CELLS + 1) + 1e-300)
    slope = np.arange(len(level)) / time_constant
    after = np.maximum.accumulate(highest + slope) - slope
    before = np.maximum.accumulate((highest - slope)[::-1])[::-1] + slope
    return np.asarray(np.log(level + 1e-300) >= np.maximum(after, before) - 1e-6)


def _mend(x: NDArray[Any], search: Search) -> tuple[Floats, Indices]:
    """The samples with lone spikes and lone gaps bridged, and where the spikes were."""
    x = np.array(x, np.float64)
    if len(x) < 11:
        return x, np.empty(0, np.intp)
    lost = np.flatnonzero(~np.isfinite(x))
    x[lost] = np.nan
    if search.beat >= 16:  # with fewer, a bridge would miss the ringing and look like an impact
        _bridge(x, lost[(lost >= 2) & (lost < len(x) - 2)])

    curvature = np.diff(x, 2)  # of the next sample: 1, -2, 1 times a spike's height
    low, high = search.band
    least = search.mask * search.rate / (high - low) / 4  # a lower one is lost in the filter
    some = np.abs(curvature[:: 1 + len(x) // 4096])
    if len(some := some[np.isfinite(some)]):
        least = max(least, 8 * float(np.median(some)))  # over five deviations of the noise
    at = np.flatnonzero(np.abs(curvature[4:-4]) > least) + 4
    around = curvature[at[:, None] + np.arange(-4, 5)] / curvature[at, None]
    lone = np.abs(around - [0, 0, 0, -0.5, 1, -0.5, 0, 0, 0]).max(axis=1) < _SPIKE_NEIGHBOURS
    spikes = at[lone] + 1
    _bridge(x, spikes)
    return x, spikes


def _bridge(x: Floats, at: Indices) -> None:
    x[at] = (4 * (x[at - 1] + x[at + 1]) - x[at - 2] - x[at + 2]) / 6
