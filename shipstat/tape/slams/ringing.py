"""Fits a damped sine to the ringing after each impact."""

import numpy as np
from scipy.fft import next_fast_len, rfft

from .impacts import Floats, Impacts, Indices, Search

_POINTS = 128  # in each fit, at five to ten a cycle
_BEATS = 6  # in which the strongest frequency is sought
_STEPS = 8
_SETTLED = 1e-5  # of the frequency
_LEAST_CYCLES = 2
_LEAST_EXPLAINED = 0.5  # of the variance
_BATCH = 1 << 20  # samples


def fit_ringing(found: Impacts, chosen: Indices, search: Search) -> tuple[Floats, Floats]:
    """The frequency in Hz and the decay rate in 1/s of some impacts; NaN where none fits."""
    y = found.vibration
    stops = np.append(np.flatnonzero(np.diff(found.searched.view(np.int8)) < 0), len(y))
    ends = np.minimum(
        np.append(found.onset[1:] - search.beat, len(y))[chosen],
        stops[np.searchsorted(stops, found.crest[chosen])],
    )
    crests, size = found.crest[chosen], max(_BATCH // (_BEATS * search.beat + _POINTS), 1)
    poles = [np.empty(0, complex)] + [
        _poles(y, crests[first : first + size], ends[first : first + size], search.beat)
        for first in range(0, len(chosen), size)
    ]
    pole = np.concatenate(poles) * search.rate
    decay = -np.array(pole.real, dtype=np.float64)
    decay[decay <= 0] = np.nan
    return np.asarray(np.abs(pole.imag) / (2 * np.pi), np.float64), decay


def _poles(y: Floats, crests: Indices, ends: Indices, beat: int) -> np.ndarray:
    """Per sample. The spectrum's peak starts a Gauss–Newton fit to all the impacts at once."""

    def taken(places: Indices) -> tuple[Floats, Floats]:
        inside = places < ends[:, None]
        values = np.where(inside, y[np.minimum(places, len(y) - 1)], 0.0)
        return values / (np.abs(values).max(axis=1, keepdims=True) + 1e-300), inside.astype(float)

    length = next_fast_len(4 * _BEATS * beat, real=True)
    spectrum = np.abs(rfft(taken(crests[:, None] + np.arange(_BEATS * beat))[0], length))
    period = length / (spectrum[:, 1:].argmax(axis=1) + 1)
    stride = np.ceil(period / 10).astype(np.intp)
    time = np.arange(_POINTS)
    # The first cycle is left out, because the filter rounds it.
    values, inside = taken((crests + period.astype(np.intp))[:, None] + stride[:, None] * time)

    def solved(columns: list[np.ndarray], target: Floats) -> tuple[np.ndarray, Floats]:
        """The complex weights whose real sum is nearest the target, and what is left of it."""
        basis = np.stack([part for each in columns for part in (each.real, -each.imag)], axis=1)
        normal = basis @ basis.transpose(0, 2, 1) + 1e-9 * np.eye(2 * len(columns))
        weights = np.linalg.solve(normal, basis @ target[..., None])
        return weights[:, ::2, 0] + 1j * weights[:, 1::2, 0], target - (weights * basis).sum(axis=1)

    def ringing(pole: np.ndarray) -> np.ndarray:
        return np.asarray(np.vander(np.exp(pole), _POINTS, increasing=True) * inside)

    turn = 2 * np.pi * stride / period
    pole = turn * (1j - 0.03)
    for _ in range(_STEPS):
        wave = ringing(pole)
        amplitude, left = solved([wave], values)
        step = solved([wave, amplitude * time * wave], left)[0][:, 1]
        pole = pole + step / np.maximum(np.abs(step) / (0.05 * turn), 1)
        pole.real = np.minimum(pole.real, 0.02)
        if (np.abs(step) < _SETTLED * turn).all():
            break
    left = solved([ringing(pole)], values)[1]
    fits = (left**2).sum(axis=1) < (1 - _LEAST_EXPLAINED) * (values**2).sum(axis=1)
    fits &= inside.sum(axis=1) * stride >= _LEAST_CYCLES * period
    return np.where(fits, pole / stride, complex(np.nan, np.nan))
