"""Samples like the observed one, drawn from its fit and fitted again."""

import warnings
from collections.abc import Iterator

import numpy as np

from ..errors import DataError, ShipstatWarning
from .arguments import Floats
from .family import Family
from .fitting import fit_rows
from .observations import Flags, Observations, share_up_to

_BLOCK = 1 << 18  # entries held at once
_FAILURES_TO_WARN = 0.02
_FAILURES_TO_REFUSE = 0.25


def refits(
    fit: Family, data: Observations, samples: int, random: np.random.Generator
) -> Iterator[tuple[Floats, Flags, Floats]]:
    """Blocks of simulated levels, their calm flags and their fits, less the fits that fail.

    Each record has a threshold under which it counts as calm. A calm record shows its threshold,
    and a measured one only that its threshold lay lower. So the thresholds are themselves
    censored, and are drawn from their own Kaplan-Meier estimate.
    """
    n = len(data.levels)
    thresholds = np.append(-np.inf, data.levels[data.calm])
    up_to = share_up_to(data.calm)
    without_threshold = up_to[0] * (not data.calm[0])
    shares = np.append(without_threshold, up_to[data.calm])
    rows = max(_BLOCK // n, 1)
    for first in range(0, samples, rows):
        levels = fit.rvs((min(rows, samples - first), n), random)
        calm = np.zeros(levels.shape, np.bool_)
        if data.calm.any():
            limits = thresholds[np.searchsorted(shares, random.random(levels.shape), "right")]
            levels, calm = np.maximum(levels, limits), levels < limits
        parameters = fit_rows(type(fit), levels, calm)
        good = ~np.isnan(parameters[:, 0])
        yield levels[good], calm[good], parameters[good]


def report_failures(fit: Family, failed: int, samples: int) -> None:
    cause = f"The {type(fit).__name__} fit fails on {failed} of {samples} samples like this one"
    remedy = "Give more `values`, or fit a family with fewer parameters."
    if failed > _FAILURES_TO_REFUSE * samples:
        raise DataError(f"{cause}, so the rest cannot stand for them all. {remedy}")
    if failed > _FAILURES_TO_WARN * samples:
        warnings.warn(
            f"{cause}. They are left out, which biases the result. {remedy}",
            ShipstatWarning,
            stacklevel=3,
        )
