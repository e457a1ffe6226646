"""The linearised roll RAO, and the roll in a sea."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .. import _checks
from .._units import GRAVITY
from ..errors import SettingError
from ..models.arguments import Floats, Numbers
from ..models.rayleigh import Rayleigh
from ..spectra import RAO, Spectrum
from .common import warn
from .damping import Damping

_LINEAR_ROLL = 20  # degrees
# For a normal roll, the sine of this many standard deviations loses energy at the same rate.
_EQUIVALENT_AMPLITUDE = 3 * math.sqrt(math.pi / 8)


def roll_rao(
    damping: Damping,
    *,
    amplitude: float,
    slope_coefficient: float,
    frequency: ArrayLike | None = None,
) -> RAO:
    """Degrees of roll for each metre of wave amplitude, at rest in deep beam seas.

    Parameters
    ----------
    damping : Damping
    amplitude : float
        The roll in degrees at which the damping is made linear. `roll_in_sea` finds it for a sea.
    slope_coefficient : float
        The share of the wave's slope that acts. It is taken to hold at all frequencies, which
        overstates the roll in waves that are not long beside the ship's breadth.
    frequency : array_like, optional
        In Hz. By default from zero to 30 times the natural one, and dense about the resonance.

    Returns
    -------
    shipstat.spectra.RAO
        ``slope_coefficient * k / (1 - Λ² + 2iζΛ)``, with k the wave number and Λ the frequency
        over the natural one. Its phase is from the wave's slope. Its one heading is 90.

    Examples
    --------
    >>> ship = Damping(period=10, a=0, b=0.02)
    >>> rao = roll_rao(ship, amplitude=10, slope_coefficient=0.8, frequency=[0.05, 0.1])
    >>> abs(rao.amplitude[:, 0]).round(2)
    array([ 0.61, 14.49])
    """
    ratio = damping.ratio(_checks.positive("amplitude", amplitude))
    if ratio <= 0:
        raise SettingError(f"The damping at {amplitude:g}° is {ratio:.2g}, and must be above zero.")
    hertz = _tunings(ratio) / damping.period if frequency is None else frequency
    grid = RAO(hertz, np.zeros(np.shape(hertz))).frequency
    tuning = grid * damping.period
    slope = np.degrees((2 * math.pi * grid) ** 2 / GRAVITY)
    slope *= _checks.positive("slope_coefficient", slope_coefficient)
    return RAO(grid, slope / (1 - tuning**2 + 2j * ratio * tuning), heading=[90], unit="deg")


def _tunings(ratio: float) -> Floats:
    """Steps that are small beside both the resonance's width and the distance from it."""
    below = np.sinh(np.linspace(math.asinh(1 / ratio), 0, 300)[1:])
    above = np.sinh(np.linspace(0, math.asinh(29 / ratio), 400)[1:])
    return np.concatenate([[0], 1 - ratio * below, 1 + ratio * above])


@dataclass(frozen=True, eq=False)
class SeaRoll:
    """What `roll_in_sea` returns.

    Attributes
    ----------
    spectrum : shipstat.spectra.Spectrum
        Of the roll, in degrees.
    rao : shipstat.spectra.RAO
    ratio : float
        The equivalent linear damping in this sea, as a share of critical.
    """

    spectrum: Spectrum
    rao: RAO
    ratio: float

    @property
    def amplitudes(self) -> Rayleigh:
        """The law of the roll from upright, in degrees. A range is twice an amplitude."""
        return Rayleigh(self.spectrum.mean_square / 4)

    def largest(self, swings: ArrayLike, *, risk: ArrayLike | None = None) -> Numbers:
        """The largest amplitude in so many whole rolls: as expected, or as exceeded at a risk."""
        law = self.amplitudes
        angle = law.expected_largest(swings) if risk is None else law.largest_at_risk(swings, risk)
        if np.any(angle > _LINEAR_ROLL):
            warn(f"Beyond about {_LINEAR_ROLL}° a GZ curve is seldom straight, as this assumes.")
        return angle


def roll_in_sea(damping: Damping, sea: Spectrum, *, slope_coefficient: float) -> SeaRoll:
    """The roll at rest in a long-crested beam sea, whose spectrum is of metres.

    The damping is the linear one that takes as much energy from the roll that it gives.

    Examples
    --------
    >>> from shipstat.spectra import jonswap
    >>> ship = Damping(period=9.75, a=0.03, b=0.015)
    >>> roll = roll_in_sea(ship, jonswap(2.0, peak_period=9.0), slope_coefficient=0.79)
    >>> round(roll.largest(500), 1), round(roll.largest(500, risk=0.05), 1)
    (16.8, 19.6)
    """
    if not isinstance(sea, Spectrum) or not sea.variance > 0:
        raise SettingError(f"`sea` must be a Spectrum with waves in it, not {sea!r:.60}.")
    if damping.a < 0 or damping.b < 0:
        # A fit may leave one coefficient a little below zero.
        ends = damping.ratio([0.5, 90])
        if (ends <= 0).any():
            raise SettingError(
                "The damping is negative at some angles, where the roll would grow without end. "
                "Give `a` and `b` of zero or more, such as Bertin's N alone."
            )

    def response(amplitude: float) -> SeaRoll:
        rao = roll_rao(damping, amplitude=amplitude, slope_coefficient=slope_coefficient)
        return SeaRoll(rao.response(sea), rao, damping.ratio(amplitude))

    def excess(amplitude: float) -> float:
        speed = math.sqrt(response(amplitude).spectrum.moment(2)) * damping.period
        return _EQUIVALENT_AMPLITUDE * speed - amplitude

    least = 0.5 if damping.a < 0 else 1e-3
    if excess(90) > 0:
        raise SettingError("The roll would pass 90°. Check the damping, and that `sea` is metres.")
    amplitude = least if excess(least) <= 0 else brentq(excess, least, 90, rtol=1e-6)
    return response(amplitude)
