"""Fit checks that measure the distance from the sample's cdf to the fitted one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from . import arguments
from .arguments import Floats, Numbers, Seed
from .family import Family, checked_family
from .observations import Flags, Observations, share_up_to
from .simulation import refits, report_failures


@dataclass(frozen=True)
class FitCheck:
    """The result of `anderson_darling` or `kolmogorov_smirnov`.

    Attributes
    ----------
    fit : distribution
        The maximum-likelihood fit that was checked.
    statistic : float
    p_value : float
        The chance of so large a statistic if the family is right: at least 1 / (samples + 1).
    samples : int
        The simulated samples behind the p-value, less any that could not be fitted.
    """

    fit: Family
    statistic: float
    p_value: float
    samples: int


def anderson_darling(
    family: type[Family],
    values: ArrayLike,
    *,
    below: ArrayLike | None = None,
    samples: int = 999,
    random_state: Seed = 0,
) -> FitCheck:
    """Check a family against data by Anderson and Darling's A², which stresses the tails.

    The p-value allows for the fitted parameters: samples are drawn from the fit, and each is
    fitted again. It is too small for correlated records, and for values rounded so coarsely that
    many are tied.

    Parameters
    ----------
    family : type
        `Normal`, `LogNormal`, `Rayleigh`, `Weibull`, `Gumbel` or `GEV`.
    values, below : array_like
        As for the family's ``fit``. With calm records the sample's cdf is Kaplan and Meier's, and
        is compared from the lowest limit up. The simulated samples have calm records too.
    samples : int, default 999
    random_state : int or numpy.random.Generator, default 0
        The default gives the same result every time.

    Returns
    -------
    FitCheck

    Raises
    ------
    DataError
        If the fit fails, or over a quarter of the refits do. Over 2 % brings a warning.

    Examples
    --------
    >>> from shipstat import Normal
    >>> anderson_darling(Normal, np.exp(np.linspace(0, 5, 40))).p_value
    0.001
    """
    check = _simulated(_weighted_square, family, values, below, samples, random_state)
    report_failures(check.fit, samples - check.samples, samples)
    return check


def kolmogorov_smirnov(
    family: type[Family],
    values: ArrayLike,
    *,
    below: ArrayLike | None = None,
    samples: int = 999,
    random_state: Seed = 0,
) -> FitCheck:
    """Check a family against data by the widest gap between the two cdfs.

    The arguments, the p-value and its limits are as for `anderson_darling`, which is the better
    at finding a wrong tail.

    Examples
    --------
    >>> from shipstat import Normal
    >>> round(kolmogorov_smirnov(Normal, [-1.0, -1.0, 1.0, 1.0]).statistic, 4)
    0.3413
    """
    check = _simulated(_widest_gap, family, values, below, samples, random_state)
    report_failures(check.fit, samples - check.samples, samples)
    return check


def _simulated(
    distance: Callable[[Floats, Flags], Numbers],
    family: type[Family],
    values: ArrayLike,
    below: ArrayLike | None,
    samples: int,
    random_state: Seed,
) -> FitCheck:
    checked_family(family)
    samples = _checks.whole("samples", samples, least=19)
    random = arguments.generator(random_state)
    fit, data = family.fit(values, below=below), Observations.checked(values, below)
    observed = float(distance(fit.logcdf(data.levels), data.calm))
    fitted = as_far = 0
    for levels, calm, parameters in refits(fit, data, samples, random):
        drawn = Observations.ordered(levels, calm)
        logcdf = family(*parameters.T[..., None]).logcdf(drawn.levels)
        as_far += int(np.count_nonzero(distance(logcdf, drawn.calm) >= observed))
        fitted += len(parameters)
    return FitCheck(fit, observed, (as_far + 1) / (fitted + 1), fitted)


def _widest_gap(logcdf: Floats, calm: Flags) -> Numbers:
    cdf, share = np.exp(logcdf), share_up_to(~calm)
    share_before = share * (1 - ~calm / np.arange(1, calm.shape[-1] + 1))
    return np.maximum(share - cdf, cdf - share_before).max(axis=-1)


def _weighted_square(logcdf: Floats, calm: Flags) -> Numbers:
    """n times the integral of (share - u)² / (u (1 - u)) over the fitted cdf u, step by step."""
    logcdf = np.clip(logcdf, -1e300, -1e-300)
    logsf, share = np.log(-np.expm1(logcdf)), share_up_to(~calm)[..., :-1]
    between = share**2 * np.diff(logcdf) - (1 - share) ** 2 * np.diff(logsf)
    # Nothing is known of the sample's cdf under a lowest entry that is only a limit.
    first = np.where(calm[..., 0], np.exp(logcdf[..., 0]), -logsf[..., 0])
    return calm.shape[-1] * (first + between.sum(axis=-1) - logcdf[..., -1] - 1)
