"""The chance that a cycle exceeds a level, when its record's rms range varies (SSC-196)."""

import math
from collections.abc import Callable, Iterable

Groups = Iterable[tuple[float, float, float]]


def exceedance(x: float, groups: Groups, *, law: str = "normal", cut: float = math.inf) -> float:
    """The sum over the groups of weight × the mean of exp(−x²/r²), for x of 0 or more.

    Each group is two parameters of the law of r, and a weight:

    - "fixed": r itself, and anything;
    - "normal": the mean and standard deviation. Its mass below zero, and above `cut`
      deviations, exceeds nothing;
    - "lognormal": mu and sigma;
    - "weibull": the shape and the scale.

    >>> round(exceedance(5, [(2.18, 0.72, 1.0)]), 10)
    0.0237071739
    """
    return math.fsum(weight * _one_group(x, law, a, b, cut) for a, b, weight in groups)


def exceeded_level(
    chance: float, groups: Groups, *, law: str = "normal", cut: float = math.inf
) -> float:
    """The x whose `exceedance` is `chance`, or 0 if even 0 is exceeded less often."""
    groups = list(groups)

    def exceeded(x: float) -> bool:
        return exceedance(x, groups, law=law, cut=cut) > chance

    if not exceeded(0):
        return 0.0
    low, high = 0.0, 1.0
    while exceeded(high):
        low, high = high, 2 * high
    while high - low > 1e-11 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if exceeded(middle) else (low, middle)
    return high


def _one_group(x: float, law: str, a: float, b: float, cut: float) -> float:
    """The integral over the law's standard variable z, whose integrand has one peak."""

    def log_rayleigh(rms: float) -> float:
        return -(x / rms) * (x / rms) if rms > 0 else -math.inf

    def log_integrand(z: float) -> float:
        if law == "weibull":
            return z - math.exp(z) + log_rayleigh(b * math.exp(z / a))
        rms = a + b * z if law == "normal" else math.exp(a + b * z)
        return -z * z / 2 - math.log(2 * math.pi) / 2 + log_rayleigh(rms)

    if law == "fixed":
        return math.exp(log_rayleigh(a))
    low, high = (-45.0, 7.0) if law == "weibull" else (-39.0, 39.0)
    if law == "normal":
        low, high = max(low, -a / b) if b else low, min(high, cut)
    if low >= high:
        return 0.0

    left, right = low, high
    for _ in range(70):  # close in on the peak by thirds
        third = (right - left) / 3
        if log_integrand(left + third) > log_integrand(right - third):
            right -= third
        else:
            left += third
    height = log_integrand(right)
    if height < -750:
        return 0.0

    def integrand(z: float) -> float:
        return math.exp(log_integrand(z) - height)

    return math.exp(height) * (_integral(integrand, low, right) + _integral(integrand, right, high))


def _integral(f: Callable[[float], float], low: float, high: float) -> float:
    """The tanh-sinh rule, whose nodes crowd towards both ends, and so towards the peak."""
    step, total = 1 / 128, 0.0
    for k in range(-420, 421):
        u = math.pi / 2 * math.sinh(k * step)
        weight = math.pi / 4 * math.cosh(k * step) / math.cosh(u) ** 2
        total += weight * f(low + (high - low) / (1 + math.exp(-2 * u)))
    return total * step * (high - low)
