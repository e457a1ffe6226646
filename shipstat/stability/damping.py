"""Roll damping, as an extinction curve and as an equation of motion."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint

from .. import _checks
from ..errors import SettingError
from ..models import arguments
from ..models.arguments import Floats, Numbers, numbers
from .common import set_checked


@dataclass(frozen=True, kw_only=True)
class Damping:
    """A ship's natural period, and its roll damping.

    In each **half** swing the amplitude θ falls by ``a*θ + b*θ**2`` degrees. The equation of
    motion, in radians, is ``θ'' + 2*alpha*θ' + beta*θ'*|θ'| + ω**2*θ = 0``.

    Parameters
    ----------
    period : float
        The natural period 2π/ω, in seconds.
    a, b : float
        The extinction coefficients: `a` is a pure number, and `b` is per degree. If only Bertin's
        N is known, it is `b`, and `a` is zero.

    Examples
    --------
    >>> model = Damping(period=2.5, a=0.01, b=0.004)
    >>> round(model.bertin(10), 4), round(model.ratio(10), 4), model.scaled(64).period
    (0.005, 0.0159, 20.0)
    """

    period: float
    a: float
    b: float

    def __post_init__(self) -> None:
        set_checked(self, period=_checks.positive, a=_checks.finite, b=_checks.finite)

    @classmethod
    def from_equation(cls, *, period: float, alpha: float, beta: float) -> Self:
        """From the equation of motion: `alpha` per second, and `beta` per radian."""
        period, alpha = _checks.positive("period", period), _checks.finite("alpha", alpha)
        squared = (2 * math.pi / period) ** 2 - alpha**2
        if squared <= 0:
            raise SettingError(f"With `alpha` = {alpha:g} per second the ship would not swing.")
        b = math.radians(4 / 3 * _checks.finite("beta", beta))
        return cls(period=period, a=math.pi * alpha / math.sqrt(squared), b=b)

    @property
    def alpha(self) -> float:
        """Per second. For light damping it is aω/π."""
        return 2 * math.pi / self.period * self.a / math.hypot(math.pi, self.a)

    @property
    def beta(self) -> float:
        """Per radian: three quarters of `b`, with that taken per radian."""
        return 0.75 * math.degrees(self.b)

    def loss(self, amplitude: ArrayLike) -> Numbers:
        """The degrees lost in a half swing of this mean amplitude."""
        angle = arguments.positive("amplitude", amplitude)
        return numbers(self.a * angle + self.b * angle**2)

    def bertin(self, amplitude: ArrayLike) -> Numbers:
        """Bertin's N, per degree: the loss over the square of the amplitude."""
        return numbers(self.a / arguments.positive("amplitude", amplitude) + self.b)

    def ratio(self, amplitude: ArrayLike) -> Numbers:
        """The linear damping that loses as much at this amplitude, as a share of critical."""
        angle = arguments.positive("amplitude", amplitude)
        return numbers(self.a / math.hypot(math.pi, self.a) + self.b * angle / math.pi)

    def scaled(self, scale: float) -> "Damping":
        """By Froude's law, for a ship `scale` times as long: the period grows by its root.

        The extinction curve stays the same. Friction does not scale so, and a model overstates
        the damping at small angles, and without bilge keels (JSRA Report 25, part I, 1.6.2).
        """
        period = self.period * math.sqrt(_checks.positive("scale", scale))
        return Damping(period=period, a=self.a, b=self.b)

    def work(self, amplitude: ArrayLike, *, inertia: float, period: float | None = None) -> Numbers:
        """The joules lost in a whole cycle of forced roll (JSRA Report 25, part I, 3.2).

        `inertia` is in kg·m², with the added inertia. `period` is that of the forcing, and is
        the natural period by default.
        """
        terms = work_terms(amplitude, inertia, self.period if period is None else period)
        return numbers(terms @ [self.alpha, self.beta])

    def simulate(self, time: ArrayLike, *, amplitude: float) -> Floats:
        """The roll in degrees at these rising times, after release from rest at the first."""
        times = arguments.finite("time", time)
        if times.ndim != 1 or not times.size or (np.diff(times) <= 0).any():
            raise SettingError("`time` must be one row of rising times.")
        if self.a + self.b * abs(_checks.finite("amplitude", amplitude)) < 0:
            raise SettingError(f"The damping is negative at an `amplitude` of {amplitude:g}°.")
        return integrate(self, times, amplitude)


def integrate(damping: Damping, times: Floats, amplitude: float) -> Floats:
    """The equation of motion from rest, forward or back in time."""
    linear, square, stiffness = 2 * damping.alpha, damping.beta, (2 * math.pi / damping.period) ** 2

    def slope(state: Floats, _: float) -> tuple[float, float]:
        angle, speed = state.tolist()
        return speed, -(linear + square * abs(speed)) * speed - stiffness * angle

    states = odeint(slope, [math.radians(amplitude), 0], times, rtol=1e-7, atol=1e-10, mxstep=10**6)
    return np.asarray(np.degrees(states[:, 0]))


def work_terms(amplitude: ArrayLike, inertia: float, period: ArrayLike) -> Floats:
    """The work of a cycle for a unit alpha and for a unit beta, along the last axis."""
    angle = np.radians(arguments.positive("amplitude", amplitude))
    periods = arguments.positive("period", period)
    arguments.common_shape(amplitude=angle.shape, period=periods.shape)
    linear = 4 * math.pi**2 * _checks.positive("inertia", inertia) * angle**2 / periods
    return np.stack([linear, linear * 8 * angle / (3 * periods)], axis=-1)
