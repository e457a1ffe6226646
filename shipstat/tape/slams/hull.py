"""Finds the frequency at which the hull rings, and a slam band and mask to suit a channel."""

import numpy as np
from scipy.signal import find_peaks

from ...counting.filters import band_pass, filter_zero_phase
from ...spectra.estimates import periodograms
from .impacts import Floats, Search, find_impacts, running_range

_LOWEST_HULL = 0.3  # Hz; the longest ships ring at about 0.4
_SEGMENT = 400.0  # seconds
_STEP = 0.02  # of the frequency, over which the spectrum is averaged
_PROMINENCE = 4.0  # in power
_ABOVE_WAVES = 2.5  # times their peak frequency
_WEAKEST = 0.01  # of the strongest peak above the waves
_BURSTY = 4.0  # kurtosis: 3 for a random sea, 1.5 for a regular one


def hull_frequency(signals: list[Floats], rate: float) -> float | None:
    """The lowest clear peak of the spectrum above the waves, if there is one.

    A peak whose signal comes in bursts is preferred to a steady one. With no peak at the
    frequencies of real waves, the lowest steady one is taken for the waves of a model test.
    """
    x = np.concatenate([_bridged(signal) for signal in signals])
    length = min(round(_SEGMENT * rate), len(x) // 16)
    if length < 32 or not np.ptp(x):
        return None
    x /= np.abs(x).max()
    estimate = periodograms([x], rate, length // 2 * 2).spectrum()
    frequency, power = estimate.frequency[1:-1], estimate.density[1:-1]
    starts = np.unique(np.log(frequency) // _STEP, return_index=True)[1]
    sums = np.add.reduceat(power + 1e-14 * power.max(), starts)
    centres = np.add.reduceat(frequency * power, starts) / sums
    density = sums / np.diff(starts, append=len(power))
    strength = density * centres
    peaks = find_peaks(np.log(density), prominence=np.log(_PROMINENCE))[0]
    peaks = peaks[strength[peaks] > 1e-8 * strength.max()]

    waves = density.argmax()
    lowest = max(_LOWEST_HULL, _ABOVE_WAVES * centres[waves] * (centres[waves] < _LOWEST_HULL))
    peaks = peaks[(centres[peaks] >= lowest) & (centres[peaks] < 0.44 * rate)]
    if not len(peaks):
        return None
    clear = peaks[strength[peaks] >= _WEAKEST * strength[peaks].max()][:8]
    chosen = next((peak for peak in clear if _comes_in_bursts(x, centres[peak], rate)), None)
    if chosen is None and centres[waves] < _LOWEST_HULL:
        chosen = clear[0]
    elif chosen is None:
        peaks = peaks[centres[peaks] >= _ABOVE_WAVES * centres[waves]]
        peaks = peaks[strength[peaks] >= 1e-4 * strength[waves]]
        if not len(peaks):
            return None
        chosen = peaks[strength[peaks].argmax()]
    near = slice(chosen - 1, chosen + 2)
    return float(np.average(centres[near], weights=sums[near]))


def band_about(frequency: float, rate: float) -> tuple[float, float]:
    """Passes 97 % of this frequency, and the higher modes as far as SSC-159's band does."""
    high = min(max(0.4 * rate, min(1.5 * frequency, 0.48 * rate)), 25 * frequency)
    return float(f"{0.65 * frequency:.2g}"), float(f"{high:.3g}")


def mask_for(signals: list[Floats], rate: float, band: tuple[float, float]) -> float | None:
    """Three times the vibration's median range, or a tenth of its largest; None if it has none."""
    ranges = [np.empty(0)]
    for x in signals:
        search = Search(rate, band, 0.0)
        found = find_impacts(x, search)
        if found.searched.any():
            level = running_range(np.nan_to_num(found.vibration), search.cell)
            level[level < 1e-6 * np.nanmax(np.abs(found.mended))] = 0  # rounding
            ranges.append(level[found.searched[:: search.cell]])
    if not (every := np.concatenate(ranges)).any():
        return None
    return float(f"{max(3 * np.median(every), every.max() / 10):.2g}")


def _bridged(x: Floats) -> Floats:
    """With straight lines over its gaps, and no step to the signals on either side."""
    if np.count_nonzero(finite := np.isfinite(x)) < 2:
        return np.empty(0)
    if not finite.all():
        x = np.interp(np.arange(len(x)), np.flatnonzero(finite), x[finite])
    line = np.linspace(x[0], x[-1], len(x))
    return np.subtract(x, line, out=line)


def _comes_in_bursts(x: Floats, frequency: float, rate: float) -> bool:
    band = 0.75 * frequency, min(1.33 * frequency, 0.49 * rate)
    ends = min(round(10 * rate / frequency), len(x) // 4)
    squares = filter_zero_phase(x, band_pass(band, rate=rate))[ends:-ends] ** 2
    return bool(np.mean(squares**2) > _BURSTY * np.mean(squares) ** 2)
