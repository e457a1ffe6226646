"""Simulated inputs."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from shipstat.datasets.signals import narrow_band

Floats = NDArray[np.float64]

SAMPLES = 10_000_000
RATE = 20.0
RECORD = 36_000  # samples
BANDS = {160: (0.005, 0.33), 16: (0.05, 3.3)}  # Hz, by samples a cycle
WIDTH = 0.25
EDGES = np.append(np.arange(16) * WIDTH, np.inf)


@cache
def waves(period: int, samples: int = SAMPLES) -> Floats:
    return narrow_band(samples, period, np.random.default_rng(period))


@cache
def ranges() -> Floats:
    return np.random.default_rng(0).rayleigh(size=SAMPLES)


@cache
def tape(period: int, channels: int = 8) -> Floats:
    """Samples × channels, interleaved as a logger writes them: 320 records in all."""
    return np.ascontiguousarray(waves(period, 320 * RECORD).reshape(channels, -1).T)
