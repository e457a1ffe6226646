"""Maximum-likelihood fits, and the bootstrap that repeats them."""

import numpy as np
from scipy import stats

from shipstat import models
from shipstat.models.fitting import fit_rows

from .inputs import Floats

SAMPLES = 1000
LAWS = {
    "Normal": models.Normal(2.18, 0.72),
    "LogNormal": models.LogNormal(0.47, 0.35),
    "Weibull": models.Weibull(2.5, 2.0),
    "Gumbel": models.Gumbel(3.37, 1.25),
    "GEV": models.GEV(3.5, 1.3, -0.2),
}


def maxima() -> Floats:
    return LAWS["GEV"].rvs(250, random_state=1)


def gev_bootstrap(values: Floats, samples: int = SAMPLES) -> Floats:
    """The location, scale and shape of each refit."""
    refits = models.bootstrap(models.GEV, values, samples=samples).refits
    return np.column_stack([refits.loc, refits.scale, refits.shape])


def scipy_gev_bootstrap(values: Floats, samples: int = SAMPLES) -> Floats:
    """The same, with each refit started from the fit to the data."""
    c, loc, scale = stats.genextreme.fit(values)
    drawn = stats.genextreme.rvs(c, loc, scale, (samples, len(values)), random_state=0)
    refits = np.array([stats.genextreme.fit(row, c, loc=loc, scale=scale) for row in drawn])
    return refits[:, [1, 2, 0]] * [1, 1, -1]


class GevBootstrap:
    timeout = 600

    def setup(self) -> None:
        self.values = maxima()

    def time_bootstrap(self) -> None:
        gev_bootstrap(self.values)

    def time_scipy(self) -> None:
        scipy_gev_bootstrap(self.values)


class FitRows:
    params = (list(LAWS), [(300, 30), (300, 600), (1, 100_000)], [0.0, 0.25])
    param_names = ("family", "shape", "calm share")

    def setup(self, family: str, shape: tuple[int, int], calm: float) -> None:
        law = LAWS[family]
        values, limit = law.rvs(shape, random_state=1), law.ppf(calm)
        self.arguments = type(law), np.maximum(values, limit), values < limit

    def time_fit_rows(self, *_: object) -> None:
        fit_rows(*self.arguments)
