"""Roll damping: its two descriptions, and estimates for a ship that has had no decay test."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint

from .. import _checks
from ..errors import DataError, SettingError
from ..models import arguments
from ..models.arguments import Floats, Numbers, numbers
from .common import GRAVITY, coefficient, set_checked, warn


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
        terms = _work_terms(amplitude, inertia, self.period if period is None else period)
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


def _work_terms(amplitude: ArrayLike, inertia: float, period: ArrayLike) -> Floats:
    """The work of a cycle for a unit alpha and for a unit beta, along the last axis."""
    angle = np.radians(arguments.positive("amplitude", amplitude))
    periods = arguments.positive("period", period)
    arguments.common_shape(amplitude=angle.shape, period=periods.shape)
    linear = 4 * math.pi**2 * _checks.positive("inertia", inertia) * angle**2 / periods
    return np.stack([linear, linear * 8 * angle / (3 * periods)], axis=-1)


def damping_from_forced_roll(
    amplitude: ArrayLike,
    work: ArrayLike,
    *,
    inertia: float,
    natural_period: float,
    period: ArrayLike | None = None,
) -> Damping:
    """The damping that accounts for the work done in forced rolling.

    Parameters
    ----------
    amplitude, work : array_like
        For each run, the degrees of roll and the joules put in during a whole cycle.
    inertia : float
        In kg·m², with the added inertia: weight × GM / ω².
    natural_period : float
    period : float or array_like
        Of the forcing. The natural period by default.

    Notes
    -----
    The work is ``alpha 4π²Iθ²/T + beta 32π²Iθ³/(3T²)`` (JSRA Report 25, part I, 3.2). The fit is
    by least squares of the relative error. The form fails once the deck edge dips.

    Examples
    --------
    >>> fit = damping_from_forced_roll([5, 20], [0.0045, 0.2], inertia=0.7, natural_period=1.5)
    >>> round(fit.a, 4), round(fit.b, 4)
    (0.0098, 0.0029)
    """
    natural_period = _checks.positive("natural_period", natural_period)
    terms = _work_terms(amplitude, inertia, natural_period if period is None else period)
    joules = arguments.positive("work", work, DataError)
    if joules.ndim != 1 or terms.shape != (len(joules), 2):
        raise DataError("Give one `amplitude` and one `work` for each run, as two rows.")
    (alpha, beta), _, rank, _ = np.linalg.lstsq(
        terms / joules[:, None], np.ones(len(joules)), rcond=1e-9
    )
    if rank < 2:
        raise DataError("Runs at one amplitude cannot part the two kinds of damping. Add another.")
    if min(alpha, beta) < -1e-9:
        warn("A fitted coefficient is negative, so the fit holds only at the amplitudes tested.")
    return Damping.from_equation(period=natural_period, alpha=alpha, beta=beta)


def bilge_keel_work(
    amplitude: ArrayLike, *, breadth: float, length: float, radius: float, period: float
) -> Numbers:
    """The joules that the plates of bilge keels take from a **half** swing.

    Parameters
    ----------
    amplitude : float or array_like
        In degrees.
    breadth, length : float
        Of the plates, in metres. The report does not say whether the length is that of one keel
        or of both. One keel's gives the lower, safer damping.
    radius : float
        From the centre of gravity to the middle of the keel's breadth.
    period : float

    Notes
    -----
    The work is ``0.384 b l θ^2.5 T^-1.6 r^2.6`` kgf·m, from tests at full size (JSRA Report 25,
    part I, 1.6.1). It leaves out the hull's own damping, and the keels' pressure on the hull.

    Examples
    --------
    >>> round(bilge_keel_work(10, breadth=0.35, length=23.4, radius=5, period=7.86))
    23647
    """
    plate = _checks.positive("breadth", breadth) * _checks.positive("length", length)
    motion = _checks.positive("period", period) ** -1.6 * _checks.positive("radius", radius) ** 2.6
    angle = arguments.positive("amplitude", amplitude)
    return numbers(GRAVITY * 0.384 * plate * motion * angle**2.5)


def bertin_from_work(
    amplitude: ArrayLike, work: ArrayLike, *, displacement: float, gm: float
) -> Numbers:
    """Bertin's N, per degree, that a loss of `work` joules in each **half** swing amounts to.

    The ship, of `displacement` tonnes, stores ``weight * gm * θ**2 / 2`` at an amplitude θ.

    Examples
    --------
    >>> work = bilge_keel_work(10, breadth=0.35, length=23.4, radius=5, period=7.86)
    >>> round(bertin_from_work(10, work, displacement=596, gm=1.034), 4)
    0.0128
    """
    angle, joules = arguments.positive("amplitude", amplitude), arguments.positive("work", work)
    arguments.common_shape(amplitude=angle.shape, work=joules.shape)
    weight = 1000 * GRAVITY * _checks.positive("displacement", displacement)
    loss = joules / (weight * _checks.positive("gm", gm) * np.radians(angle))
    return numbers(np.degrees(loss) / angle**2)


def bertin_from_hull_form(
    *,
    length: float,
    breadth: float,
    draught: float,
    displacement: float,
    gm: float,
    og: float,
    period: float,
    waterplane_coefficient: float,
    bilge_keel_area: float,
    n0: float,
    sigma: float,
    amplitude: float = 10,
) -> float:
    """Bertin's N of a wall-sided ship of ordinary form (JSRA Report 25, part I, 2.3).

    Lengths are metres, and `displacement` is tonnes. `og` is the height of the centre of gravity
    above the waterline. `amplitude` is 10 or 20 degrees, the two that the report covers. It gives
    `n0` and `sigma` only in its figures 1.23 and 1.24, so the caller supplies them.

    Notes
    -----
    ``N = n L d / (W GM T²) × (l³ + l d²/4 + f B⁴/(64 d))``, with ``l = d/2 + OG`` and
    ``n = n0 + sigma (d/L) (Ab/L²)``. At 20°, two thirds of `sigma` count.
    """
    length, draught = _checks.positive("length", length), _checks.positive("draught", draught)
    if amplitude not in (10, 20):
        raise SettingError(f"`amplitude` must be 10 or 20 degrees, not {amplitude!r}.")
    keels = draught * _checks.not_negative("bilge_keel_area", bilge_keel_area) / length**3
    keels *= _checks.not_negative("sigma", sigma) * (1 if amplitude == 10 else 2 / 3)
    arm = draught / 2 + _checks.finite("og", og)
    if arm < 0:
        warn("The centre of gravity lies below half the draught, outside the formula's range.")
    fullness = waterplane_factor(coefficient("waterplane_coefficient", waterplane_coefficient))
    bottom = fullness * _checks.positive("breadth", breadth) ** 4 / (64 * draught)
    inertia = _checks.positive("displacement", displacement) * _checks.positive("gm", gm)
    inertia *= _checks.positive("period", period) ** 2
    form = length * draught * (arm**3 + arm * draught**2 / 4 + bottom)
    return (_checks.not_negative("n0", n0) + keels) * form / inertia


def waterplane_factor(fullness: float) -> float:
    """The mean fourth power of the waterline's breadth over the greatest: the report's f."""
    m = fullness / (1 - fullness) if fullness < 1 else math.inf
    return 1 - 4 / (m + 1) + 6 / (2 * m + 1) - 4 / (3 * m + 1) + 1 / (4 * m + 1)
