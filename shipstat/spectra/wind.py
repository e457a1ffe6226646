"""The relations between wind, gusts and waves in JSRA 25, parts III and IV. Winds are in m/s."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..errors import SettingError
from ..models.arguments import Numbers, common_shape, finite, numbers, positive
from .grids import amounts

_GUSTINESS = {"typhoon": 0.414, "low": 0.265, "high": 0.096}  # at 20 m/s


def wind_sea_steepness(wave_age: ArrayLike) -> Numbers:
    """Height over length: 0.1 up to a wave age of 0.4, and then 0.04 over the age.

    The age is the waves' speed over the wind's.

    Examples
    --------
    >>> wind_sea_steepness([0.2, 0.8]).round(3)
    array([0.1 , 0.05])
    """
    return numbers(np.minimum(0.04 / np.maximum(amounts("wave_age", wave_age), 0.1), 0.1))


def wind_sea_period(wind_speed: ArrayLike) -> Numbers:
    """The mean period 0.568·U in seconds, from the mean wind of the six hours before.

    It is the report's own relation, 2 % above the zero-crossing period of `neumann`.

    Examples
    --------
    >>> round(wind_sea_period(10), 2)
    5.68
    """
    return numbers(0.568 * amounts("wind_speed", wind_speed))


def storm_wave_height(wind_speed: ArrayLike) -> Numbers:
    """(u/10)² metres: the height of the steepest waves, at the peak u of a storm's wind.

    Examples
    --------
    >>> storm_wave_height(30)
    9.0
    """
    return numbers((amounts("wind_speed", wind_speed) / 10) ** 2)


def storm_wave_period(wind_speed: ArrayLike) -> Numbers:
    """u/4 seconds: the period of the waves in `storm_wave_height`.

    Examples
    --------
    >>> storm_wave_period(30)
    7.5
    """
    return numbers(amounts("wind_speed", wind_speed) / 4)


def gust_factor(wind_speed: ArrayLike, *, weather: Literal["typhoon", "low", "high"]) -> Numbers:
    """A gust's speed over the mean wind's: 1 + c·√(20/u). Square it for the pressure.

    c is 0.414 in a typhoon, 0.265 in a low or a front, and 0.096 in a high.

    Examples
    --------
    >>> round(gust_factor(20, weather="typhoon") ** 2, 2)
    2.0
    """
    gustiness = _GUSTINESS[_checks.one_of("weather", weather, _GUSTINESS)]
    return numbers(1 + gustiness * np.sqrt(20 / positive("wind_speed", wind_speed)))


def combined_wave_height(height: ArrayLike, *, crest_angle: ArrayLike) -> Numbers:
    """√Σ(H·cos a)²: the height of the one beam sea that rolls a ship as several trains do.

    Parameters
    ----------
    height : array_like
        Of each train, along the last axis.
    crest_angle : array_like
        Degrees between the ship's axis and each train's crests. It is not a heading: 0 is a beam
        sea.

    Examples
    --------
    >>> round(combined_wave_height([3, 8, 5], crest_angle=[0, 60, 90]), 6)
    5.0
    """
    heights, angles = amounts("height", height), finite("crest_angle", crest_angle)
    if 0 in common_shape(height=heights.shape, crest_angle=angles.shape):
        raise SettingError("`height` must hold at least one wave train.")
    return numbers(np.linalg.norm(np.atleast_1d(heights * np.cos(np.radians(angles))), axis=-1))


def combined_wave_period(height: ArrayLike) -> Numbers:
    """The period in seconds that goes with a `combined_wave_height` in metres.

    It is 6.24·E^0.2, where E = (H/2.83)² is the mean square of the amplitudes.

    Examples
    --------
    >>> combined_wave_period(2.83)
    6.24
    """
    return numbers(6.24 * (amounts("height", height) / 2.83) ** 0.4)
