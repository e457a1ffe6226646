"""Fits laws of extinction to the peaks of a decay.

The losses between neighbouring peaks share their errors, and a wrong zero makes them zigzag. So
each law is summed over the half swings, and that is fitted to the peaks, along with the zero.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import exprel

from ..models.arguments import Floats

_PEAKS_FOR_DRIFT = 10

Law = Callable[..., Floats]


def quadratic(n: Floats, first: float, a: float, b: float) -> Floats:
    """The amplitude after n half swings, if each loses aθ + bθ²."""
    return np.asarray(first * np.exp(-a * n) / np.maximum(1 + b * first * n * exprel(-a * n), 1e-6))


def bertin(n: Floats, first: float, b: float) -> Floats:
    """The same if each loses Nθ²."""
    return quadratic(n, first, 0.0, b)


def power(n: Floats, first: float, factor: float, exponent: float) -> Floats:
    """The same if each loses λθᵖ."""
    excess = exponent - 1 or 1e-12
    growth = np.maximum(excess * factor * abs(first) ** excess * n, -1 + 1e-12)
    return np.asarray(first * np.exp(-np.log1p(growth) / excess))


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    covariance: Floats
    first: float  # the first amplitude
    zero: Floats  # at each peak
    misfit: float  # the rms by which the peaks are missed


def fit_law(law: Law, peaks: Floats, guess: Sequence[float]) -> Fit:
    n = np.arange(len(peaks), dtype=float)
    sides = math.copysign(1, peaks[0] - peaks[1]) * (-1) ** n
    trend = np.vander(n / n[-1], 2 if len(n) >= _PEAKS_FOR_DRIFT else 1, increasing=True)
    own = 1 + len(guess)

    def misses(values: Floats) -> Floats:
        return np.asarray(sides * (peaks - trend @ values[own:]) - law(n, *values[:own]))

    zero = (peaks[-3] + 2 * peaks[-2] + peaks[-1]) / 4
    start = [abs(peaks[0] - zero), *guess, zero, 0.0][: own + trend.shape[1]]
    with np.errstate(over="ignore", invalid="ignore"):
        best = least_squares(misses, start, method="lm", x_scale="jac")
    covariance = covariance_of(np.asarray(best.jac), best.fun)[1:own, 1:own]
    misfit = math.sqrt(np.mean(best.fun**2))
    return Fit(best.x[1:own], covariance, float(best.x[0]), trend @ best.x[own:], misfit)


def covariance_of(jacobian: Floats, misses: Floats) -> Floats:
    """Of least-squares estimates, widened where the misses run in streaks, as a poor law's do."""
    count, unknowns = jacobian.shape
    total = float(misses @ misses)
    # The second lag sees streaks that a difference between the two sides would hide.
    likeness = max(0.0, *(float(misses[lag:] @ misses[:-lag]) / (total or 1) for lag in (1, 2)))
    widening = min((1 + likeness) / (1 - likeness), count)
    inverse = np.linalg.pinv(jacobian)
    return np.asarray(inverse @ inverse.T * total / (count - unknowns) * widening)
