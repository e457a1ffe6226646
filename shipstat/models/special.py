"""Functions whose plain formulas lose their precision somewhere that the models go."""

import numpy as np

from .arguments import Numbers

_SMALL = 0.02
_POWERS = np.arange(2, 16)


def log_one_minus_exp(x: Numbers) -> Numbers:
    """log(1 - exp(x)), for x of zero or less."""
    return np.where(x > -np.log(2), np.log(np.abs(np.expm1(x))), np.log1p(-np.exp(x)))


def log_gamma_curve(t: Numbers) -> Numbers:
    """(log Gamma(1 + t) + 0.577... t) / t**2: what the log-gamma adds to its tangent at 1."""
    from scipy import special

    t = np.asarray(t, dtype=np.float64)
    small = np.abs(t) < _SMALL
    safe = np.where(small, 1, t)
    result = np.asarray((special.gammaln(1 + safe) + np.euler_gamma * safe) / safe**2)
    if small.any():
        result[small] = np.polyval((special.zeta(_POWERS) / _POWERS)[::-1], -t[small])
    return result


def moment_excess(t: Numbers, order: int) -> Numbers:
    """log(Gamma(1 + order t) / Gamma(1 + t)**order) / t**2.

    The ratio is that of a moment of E**t to the same power of its mean, for an exponential E.
    Weibull and GEV values are both linear in such a power.
    """
    return order * (order * log_gamma_curve(order * t) - log_gamma_curve(t))


def power_std(t: Numbers) -> Numbers:
    """The standard deviation of E**t / t for an exponential E, where t is above -1/2."""
    from scipy import special

    excess = moment_excess(t, 2)
    return special.gamma(1 + t) * np.sqrt(excess * special.exprel(excess * t**2))
