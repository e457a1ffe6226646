"""Simulated signals."""

import numpy as np
from numpy.typing import NDArray


def narrow_band(
    samples: int, period: float, rng: np.random.Generator, *, width: float = 0.15
) -> NDArray[np.float64]:
    """Gaussian noise of unit variance, whose mean zero-crossing period is `period` samples.

    Its spectrum is a bell whose standard deviation is `width` times its centre frequency.
    """
    frequency = np.fft.rfftfreq(samples) * period * np.hypot(1, width)
    amplitude = np.exp(-0.25 * ((frequency - 1) / width) ** 2)
    x = np.fft.irfft(amplitude * np.exp(2j * np.pi * rng.random(len(amplitude))), samples)
    x -= x.mean()
    x /= x.std()
    return x
