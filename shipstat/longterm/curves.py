"""The shapes that a long-term curve can have. Each takes and gives flat arrays."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from .._core import exceedance as kernel
from ..models.arguments import Floats
from .risk import over_many

LAWS = ("fixed", "normal", "lognormal", "weibull")  # in the kernel's order


class Curve(Protocol):
    def chance(self, x: Floats) -> Floats:
        """That a cycle exceeds x, which is 0 or more."""

    def density(self, x: Floats) -> Floats:
        """At x above 0."""

    def level(self, chance: Floats) -> Floats: ...

    def parts(self, x: float) -> Floats:
        """In proportion to each group's exceedances of x."""


@dataclass(frozen=True, eq=False)
class Mixture:
    """Rayleigh cycles whose rms follows a law in each group.

    The rows of `groups` are the law's two parameters and each group's share of the cycles.
    """

    law: str
    groups: Floats
    cut: float = math.inf

    def _tails(self, x: Floats) -> Floats:
        return kernel.tails(LAWS.index(self.law), self.groups, self.cut, x)

    def chance(self, x: Floats) -> Floats:
        return np.asarray(self._tails(x)[0])

    def density(self, x: Floats) -> Floats:
        return np.asarray(self._tails(x)[1] / x)

    def level(self, chance: Floats) -> Floats:
        each = np.broadcast_to(self.groups, (len(chance), *self.groups.shape))
        return kernel.levels(LAWS.index(self.law), each, self.cut, chance)

    def parts(self, x: float) -> Floats:
        if self.law == "fixed":
            rms, _, weight = self.groups
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                return np.where(rms > 0, weight * np.exp(-((x / rms) ** 2)), 0)
        alone = (Mixture(self.law, g.reshape(3, 1).copy(), self.cut) for g in self.groups.T)
        return np.concatenate([group.chance(np.array([x])) for group in alone])


@dataclass(frozen=True, eq=False)
class Maxima:
    """The largest range of a record, with a model whose parameters run over the groups."""

    model: Any
    probability: Floats
    cycles: float  # in a record

    def _per_record(self, method: str, x: Floats) -> Floats:
        return np.asarray(getattr(self.model, method)(x[:, None]) @ self.probability)

    def chance(self, x: Floats) -> Floats:
        above, below = np.minimum(self._per_record("sf", x), 1), self._per_record("cdf", x)
        power = 1 / self.cycles
        return np.where(above < 0.5, over_many(above, power), 1 - below**power)

    def density(self, x: Floats) -> Floats:
        below = self._per_record("cdf", x)
        factor = np.where(below == 0, 1, below) ** (1 / self.cycles - 1) / self.cycles
        return self._per_record("pdf", x) * factor

    def level(self, chance: Floats) -> Floats:
        return mixed_level(self.model, self.probability, over_many(chance, self.cycles))

    def parts(self, x: float) -> Floats:
        return np.asarray(self.model.sf(x) * self.probability)


def mixed_level(model: Any, probability: Floats, chance: Floats) -> Floats:
    """The level that a mixture over the last axis exceeds with each chance, and at least 0."""
    # It lies between the groups' own levels.
    own = np.maximum(model.isf(chance[:, None]), 0)
    low, high = own.min(axis=1), own.max(axis=1)
    for _ in range(55 if own.shape[1] > 1 else 0):
        middle = (low + high) / 2
        over = np.sum(model.sf(middle[:, None]) * probability, axis=1) > chance
        low, high = np.where(over, middle, low), np.where(over, high, middle)
    return np.asarray(high)


@dataclass(frozen=True, eq=False)
class Measured:
    """Straight lines on Weibull paper, ln(-ln Q) against ln x, through counted points.

    The first and last points lie far out, on the lines that continue the curve.
    """

    log_level: Floats
    log_depth: Floats

    def _depth(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.exp(np.interp(np.log(x), self.log_level, self.log_depth))

    def chance(self, x: Floats) -> Floats:
        return np.exp(-self._depth(x))

    def density(self, x: Floats) -> Floats:
        slopes = np.diff(self.log_depth) / np.diff(self.log_level)
        slope = slopes[np.searchsorted(self.log_level[1:-1], np.log(x), "right")]
        return np.asarray(self.chance(x) * self._depth(x) * slope / x)

    def level(self, chance: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            log_depth = np.log(-np.log(chance))
        return np.exp(np.interp(log_depth, self.log_depth, self.log_level, -np.inf, np.inf))

    def parts(self, x: float) -> Floats:
        return np.ones(1)


def through_counts(counts: Floats, edges: Floats) -> Measured | None:
    """The curve through a histogram's exceedances, or None if it has under two points."""
    beyond = counts[::-1].cumsum()[::-1]
    inner = (beyond > 0) & (beyond < counts.sum()) & (edges[:-1] > 0)
    x, y = np.log(edges[:-1][inner]), np.log(-np.log(beyond[inner] / counts.sum()))
    if len(np.unique(y)) < 2:
        return None
    # The tail follows the upper half of the points, each weighted by how well it is known.
    upper = slice(min(len(x) // 2, int(np.flatnonzero(y < y[-1])[-1])), None)
    certainty = np.sqrt(beyond[inner]) * np.exp(y)
    tail = np.polyfit(x[upper], y[upper], 1, w=certainty[upper])[0]
    second = np.flatnonzero(y > y[0])[0]
    foot = (y[second] - y[0]) / (x[second] - x[0])
    return Measured(
        np.array([x[0] - 50 / foot, *x, x[-1] + 50 / tail]), np.array([y[0] - 50, *y, y[-1] + 50])
    )
