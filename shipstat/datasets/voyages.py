"""A simulated tape of the Wolverine State's voyages, after the records in SSC-153."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .reports import load
from .signals import narrow_band

RATE = 10.0  # Hz
WAVE_BAND = (0.005, 0.33)  # Hz, from SSC-159

_WHIPPING = 1.5  # Hz
_WHIPPING_DAMPING = 0.02  # of critical
_NOISE = 0.02  # kpsi
_CALM_PERIOD = 8.0  # s
_CALM_SHARE = 0.6  # of the published limit, that a calm record's largest range is likely to reach


def wolverine_state() -> pd.DataFrame:
    """The published records. A calm one has only `largest_below_kpsi`."""
    table = load("ssc153_stress_records")
    return table[table["ship"] == "Wolverine State"].reset_index(drop=True)


def simulate_records(published: pd.DataFrame, seed: int) -> Iterator[NDArray[np.float64]]:
    """Raw stress in kpsi at RATE for each record, of its own length, mean square and count."""
    rng = np.random.default_rng(seed)
    columns = ["minutes", "half_cycles", "rms_kpsi", "largest_below_kpsi"]
    for minutes, half_cycles, rms, limit in published[columns].to_numpy(np.float64):
        calm = math.isnan(rms)
        if calm:
            half_cycles = 2 * 60 * minutes / _CALM_PERIOD
            rms = _CALM_SHARE * limit / math.sqrt(math.log(half_cycles))
        time = np.arange(round(60 * minutes * RATE)) / RATE
        # In a narrow band, the mean square range is eight times the variance.
        waves = (
            rms / math.sqrt(8) * narrow_band(len(time), 2 * len(time) / half_cycles, rng, width=0.1)
        )
        whipping = 0 if calm else _whipping(waves, rms)
        yield waves + whipping + _drift(time, rng) + rng.normal(0, _NOISE, len(time))


def _drift(time: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    """Still-water stress, and the sun's slow work on the deck."""
    hours = time / 3600
    return (
        rng.normal(2, 1) + rng.normal(0, 0.5) * hours + 0.2 * np.sin(4 * hours + 7 * rng.random())
    )


def _whipping(waves: NDArray[np.float64], rms: float) -> NDArray[np.float64]:
    """Ringing after the slam that follows each unusually deep trough."""
    time = np.arange(int(30 * RATE)) / RATE
    angle = 2 * np.pi * _WHIPPING * time
    ring = 0.4 * rms * np.exp(-_WHIPPING_DAMPING * angle) * np.sin(angle)
    out = np.zeros(len(waves) + len(ring))
    deep = waves < -0.9 * rms
    for slam in np.flatnonzero(deep[:-1] & ~deep[1:]):
        out[slam : slam + len(ring)] += ring
    return out[: len(waves)]
