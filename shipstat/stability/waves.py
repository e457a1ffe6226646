"""How waves roll a ship (JSRA Report 25, parts III, IV and VI)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._units import GRAVITY
from ..errors import DataError, SettingError
from ..models import arguments
from ..models.arguments import Floats, Numbers, numbers
from ..spectra.wind import wind_sea_steepness
from .common import not_negative_array, true_or_false, warn
from .damping import Damping

_BREAKING = 1 / 7  # the steepest that a wave can be


def slope_coefficient(*, og: float, draught: float) -> float:
    """The share of the wave's slope that acts on the ship: 0.73 + 0.6·OG/d.

    `og` is the height of the centre of gravity above the waterline.

    Examples
    --------
    >>> round(slope_coefficient(og=0.38, draught=3.82), 4)
    0.7897
    """
    height = _checks.finite("og", og) / _checks.positive("draught", draught)
    if not -0.3 <= height <= 0.5:
        warn(f"OG/d is {height:.2f}, outside the formula's range of -0.3 to 0.5.")
    return slope_share(height)


def slope_share(og_over_draught: float) -> float:
    return 0.73 + 0.6 * og_over_draught


def effective_wave_slope(roll: ArrayLike, *, rate: float, damping: Damping) -> Floats:
    """The wave slope in degrees that must have acted, to give this record of roll in degrees.

    It is ``θ + (θ'' + 2*alpha*θ' + beta*θ'*|θ'|) / ω²`` (part IV, 1.6.5), and equals the roll less
    what a short pendulum on board reads. The derivatives are central differences, which magnify
    noise, so filter the record first. The first and last values are NaN.

    Examples
    --------
    >>> ship = Damping(period=8, a=0.1, b=0)
    >>> roll = 10 * np.sin(2 * np.pi * np.arange(800) / 80)
    >>> round(float(np.nanmax(effective_wave_slope(roll, rate=10, damping=ship))), 2)
    0.64
    """
    angle, rate = (
        np.radians(arguments.real("roll", roll, DataError)),
        _checks.positive("rate", rate),
    )
    if angle.ndim != 1 or len(angle) < 3:
        raise DataError("`roll` must be one signal of three samples or more.")
    if rate * damping.period < 20:
        warn("With under 20 samples in a roll, the differences are coarse. Resample the record.")
    angle[~np.isfinite(angle)] = np.nan
    speed = (angle[2:] - angle[:-2]) * rate / 2
    moment = np.diff(angle, 2) * rate**2 + (2 * damping.alpha + damping.beta * abs(speed)) * speed
    slope = angle[1:-1] + moment * (damping.period / (2 * math.pi)) ** 2
    return np.pad(np.degrees(slope), 1, constant_values=np.nan)


class Magnification(NamedTuple):
    """The mean roll over the mean effective slope, and the natural period over the waves'."""

    factor: Numbers
    tuning: Numbers


def roll_magnification(
    mean_roll: ArrayLike, *, wave_height: ArrayLike, period: float
) -> Magnification:
    """Points of the resonance curve in a confused sea, from observed roll (part IV, 2.2).

    The factor is ``0.30 * mean_roll / wave_height**0.2`` and the tuning is
    ``0.24 * period / wave_height**0.4``. `mean_roll` is the mean amplitude in degrees, `period` the
    natural one, and `wave_height` the metres of `shipstat.spectra.combined_wave_height`.

    Examples
    --------
    >>> [round(x, 3) for x in roll_magnification(4.8, wave_height=1.5, period=7.2)]
    [1.328, 1.469]
    """
    roll = not_negative_array("mean_roll", mean_roll)
    height = arguments.positive("wave_height", wave_height)
    arguments.common_shape(mean_roll=roll.shape, wave_height=height.shape)
    tuning = 0.24 * _checks.positive("period", period) / height**0.4
    return Magnification(numbers(0.30 * roll / height**0.2), numbers(tuning))


def synchronous_steepness(wind_speed: ArrayLike, *, period: float) -> Numbers:
    """The steepness of those waves of a wind sea that have the ship's natural period.

    Their age is ``g * period / (2π * wind_speed)``, with the wind in m/s (part III, section 6).

    Examples
    --------
    >>> round(synchronous_steepness(26, period=9.75), 4)
    0.0683
    """
    speed = GRAVITY * _checks.positive("period", period) / (2 * math.pi)
    return wind_sea_steepness(speed / arguments.positive("wind_speed", wind_speed))


def synchronous_roll(
    steepness: ArrayLike, *, slope_coefficient: float, bertin: float, irregular: bool
) -> Numbers:
    """The amplitude in degrees at which beam waves of the natural period hold the roll.

    In regular waves it is ``sqrt(π * slope_coefficient * 180 * steepness / (2 * bertin))``, and in
    an `irregular` sea 0.7 of that. `steepness` is height over length. `bertin` is N, per degree,
    at about the amplitude that results.

    Examples
    --------
    >>> round(synchronous_roll(0.08, slope_coefficient=0.79, bertin=0.02, irregular=True), 1)
    20.9
    """
    steep = not_negative_array("steepness", steepness)
    if (steep > _BREAKING).any():
        warn("A `steepness` above 1/7 is that of no wave. It is height over length.")
    slope = 180 * steep * _checks.positive("slope_coefficient", slope_coefficient)
    regular = np.sqrt(math.pi * slope / (2 * _checks.positive("bertin", bertin)))
    return numbers(regular * (0.7 if true_or_false("irregular", irregular) else 1))


def synchronous_periods(period: float, *, drift: float) -> tuple[float, ...]:
    """The periods of the waves that a ship drifting downwind at `drift` m/s meets at her own.

    Two kinds overtake her, and she overtakes a third (part III, section 7). They come longest
    first. Above a quarter of ``g * period / 2π``, only the third is left.

    Examples
    --------
    >>> [round(t, 2) for t in synchronous_periods(10, drift=1)]
    [9.31, 0.69, 0.6]
    """
    period = _checks.positive("period", period)
    if _checks.finite("drift", drift) < 0:
        raise SettingError("`drift` is the speed downwind, and must be zero or more.")
    share = 8 * math.pi * drift / (GRAVITY * period)
    roots = [math.sqrt(1 + share) - 1]
    if share <= 1:
        roots = [1 + math.sqrt(1 - share), 1 - math.sqrt(1 - share), *roots]
    return tuple(period * root / 2 for root in roots if root)
