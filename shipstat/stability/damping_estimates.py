"""Roll damping for a ship that has had no decay test."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._units import GRAVITY
from ..errors import DataError, SettingError
from ..models import arguments
from ..models.arguments import Numbers, numbers
from .common import coefficient, warn
from .damping import Damping, work_terms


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
    terms = work_terms(amplitude, inertia, natural_period if period is None else period)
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
