"""Judges the steps of a time column that keeps to no pace, as a solver's does not."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float64]

NEIGHBOURS = 16  # steps on each side, by which a step is judged


def long_steps(steps: Floats) -> NDArray[np.bool_]:
    """Which of these uneven steps are gaps: far longer than those on either side."""
    found = np.zeros(len(steps), bool)
    if len(steps) < 2:
        return found
    padded = np.pad(steps, NEIGHBOURS, "reflect")
    near = [padded[NEIGHBOURS + k :][: len(steps)] for k in (-7, -3, 2, 6)]
    suspects = np.flatnonzero(steps > 2.5 * np.minimum.reduce(near))
    windows, limit = sliding_window_view(padded, NEIGHBOURS), np.zeros(len(suspects))
    for first in (suspects, suspects + NEIGHBOURS + 1):
        usual, high = np.sort(windows[first])[:, [NEIGHBOURS // 2 - 1, 3 * NEIGHBOURS // 4 - 1]].T
        limit = np.maximum(limit, 2.5 * high + 10 * (high - usual))
    found[suspects] = steps[suspects] > limit
    return found


def are_sample_times(steps: Floats) -> bool:
    """Whether uneven stamps tell when each sample was taken.

    They do not if they often repeat or fall, or come in bunches, as when a buffer is emptied.
    """
    rising = steps[steps > 0]
    if len(rising) < 0.95 * len(steps) - 1 or not len(rising):
        return False
    gaps = rising[long_steps(rising)]
    if len(gaps) > 2 + 0.005 * len(rising) and gaps.sum() > 0.5 * rising.sum():
        return False
    return bool(np.mean(rising[1:] > 20 * rising[:-1]) < 0.15) if len(rising) > 20 else True


def longest_step(usual: float) -> float:
    """Beyond it, steps are gaps however many there are, as between a sleeping logger's rows."""
    return max(20 * usual, 0.9)


def _telling_steps(steps: Floats, longest: float) -> tuple[float, float]:
    """A short step in which many samples or a tenth of the time lie, and the usual step."""
    steps = steps[(steps > 0) & (steps <= longest)]
    if not len(steps := np.sort(steps[~long_steps(steps)])):
        return math.inf, math.inf
    elapsed = np.cumsum(steps)
    short, usual = steps[np.searchsorted(elapsed, np.array([0.1, 0.5]) * elapsed[-1])]
    return float(min(short, max(steps[len(steps) // 2], usual / 8))), float(usual)


def close_rate(steps: Floats, longest: float) -> float:
    """The rate where the samples lie close."""
    return 1 / _telling_steps(steps, longest)[0]


def rate_for(steps: Floats, longest: float) -> float:
    """A round rate at which uneven samples keep their peaks."""
    short, usual = _telling_steps(steps, longest)
    # Samples between the given ones miss a crest by more, unless they lie a little closer.
    least = 1 / min(short, usual / 1.2)
    scale = 10.0 ** math.floor(math.log10(least))
    rounds = (float(f"{k * scale:.3g}") for k in (1, 1.25, 1.6, 2, 2.5, 4, 5, 6.25, 8, 10))
    return next(rate for rate in rounds if rate >= least * (1 - 1e-4))
