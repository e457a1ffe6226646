"""The exceedance integral, and the whole prediction."""

import math
import warnings

import numpy as np
import pandas as pd
from scipy.integrate import quad

import shipstat as ss

from .inputs import Floats
from .memory import extra_megabytes

MEAN, STD = 2.18, 0.72
LEVELS = np.linspace(0.5, 25, 2000)  # Q from 0.9 to 1e-14


def quad_integrals(x: Floats = LEVELS) -> Floats:
    """On a finite range, which takes quad fewer steps than an infinite one."""
    exp, half = math.exp, 0.5 / STD**2

    def one(square: float) -> float:
        def integrand(r: float) -> float:
            return exp(-square / (r * r) - half * (r - MEAN) * (r - MEAN))

        return quad(integrand, 0, MEAN + 14 * STD, epsabs=0, epsrel=1e-10)[0]

    return np.array([one(level * level) for level in x.tolist()]) / (STD * math.sqrt(2 * math.pi))


def records(count: int) -> pd.DataFrame:
    """Simulated records, four hours apart."""
    rng = np.random.default_rng(0)
    rms = 2 * rng.weibull(3, count)
    return pd.DataFrame(
        {
            "rms_range": rms,
            "max_range": rms * np.sqrt(np.log(200) + rng.gumbel(size=count)),
            "cycles": 200,
            "duration": 1800.0,
            "start": 14_400.0 * np.arange(count),
        }
    )


def predict(table: pd.DataFrame) -> None:
    with warnings.catch_warnings(action="ignore", category=ss.ShipstatWarning):
        ss.predict(table)


class Integral:
    params = ("normal", "lognormal", "weibull")
    param_names = ("law",)

    def setup(self, law: str) -> None:
        self.curve = ss.LongTerm.from_weather_groups(MEAN, STD, 1, law=law)

    def time_sf(self, _: str) -> None:
        self.curve.sf(LEVELS)

    def time_isf(self, _: str) -> None:
        self.curve.isf(np.geomspace(0.5, 1e-14, len(LEVELS)))


class Quad:
    def time_quad(self) -> None:
        quad_integrals()


class Predict:
    params = (1000, 10_000, 100_000, 1_000_000)
    param_names = ("records",)
    timeout = 300

    def setup(self, count: int) -> None:
        self.table = records(count)
        predict(self.table[:100])

    def time_predict(self, _: int) -> None:
        predict(self.table)

    def track_extra_megabytes(self, _: int) -> float:
        return extra_megabytes(lambda: predict(self.table))
