"""The wind's heeling moment, and the typhoon (JSRA Report 25, parts II and III)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._units import GRAVITY
from ..errors import SettingError
from ..models import arguments
from ..models.arguments import Floats, Numbers, numbers
from .common import not_negative_array, warn

_MOST_HEEL = 70  # degrees, in the wind tunnel
_GAS_CONSTANT = 287.05  # J/(kg·K), of dry air


@dataclass(frozen=True, eq=False)
class WindLoad:
    """What `wind_load` returns. The report fitted each of the three by itself.

    Attributes
    ----------
    force : float or ndarray
        In newtons.
    moment : float or ndarray
        In newton metres, about the waterline.
    centre : float or ndarray
        The height of the centre of pressure above the water, in metres.
    """

    force: Numbers
    moment: Numbers
    centre: Numbers


def wind_load(
    heel: ArrayLike,
    *,
    wind_speed: ArrayLike,
    area: float,
    height: float,
    ship_type: Literal["passenger", "fishing"],
    air_density: float = 1.225,
) -> WindLoad:
    """A beam wind's load on a heeled ship, from wind-tunnel tests (part II, chapter 1).

    Parameters
    ----------
    heel : float or array_like
        Degrees, positive to leeward. Beyond ±70 the end values are held, with a warning.
    wind_speed : float or array_like
        In m/s.
    area, height : float
        The upright ship's lateral area above water in m², and its centroid's height in metres.
    ship_type : {"passenger", "fishing"}
        Small passenger and training ships, or fishing boats. The first's force jumps at 10°, as
        printed.
    air_density : float
        In kg/m³.

    Examples
    --------
    >>> load = wind_load(0, wind_speed=26, area=495, height=4, ship_type="passenger")
    >>> round(load.force), round(load.moment), round(load.centre, 2)
    (226680, 1090359, 5.04)
    """
    _checks.one_of("ship_type", ship_type, ("passenger", "fishing"))
    angle, speed = arguments.finite("heel", heel), not_negative_array("wind_speed", wind_speed)
    shape = arguments.common_shape(heel=angle.shape, wind_speed=speed.shape)
    height = _checks.positive("height", height)
    push = _checks.positive("air_density", air_density) * _checks.positive("area", area) * speed**2
    if (np.abs(angle) > _MOST_HEEL).any():
        warn(f"The tests reach ±{_MOST_HEEL}° of `heel`. Beyond that, the end values are held.")
    angle = np.broadcast_to(np.clip(angle, -_MOST_HEEL, _MOST_HEEL), shape)

    if ship_type == "passenger":
        leeward = 0.265 + 0.3 * _cos(15 - 1.5 * angle) ** 2
        force = np.where(angle <= 10, 0.553 + 0.00322 * angle, leeward)
        moment = 0.2 + 0.465 * _cos(1.285 * angle) ** np.where(angle <= 0, 2, 3)
        centre = 0.647 + 0.623 * _cos(2 * np.minimum(angle, 40) + 10)
    else:
        force = np.where(angle <= 10, 0.583 + 0.00322 * angle, 0.647 - 0.00322 * angle)
        moment = 0.284 + 0.426 * _cos(1.285 * (angle + 5)) ** 3
        centre = 1.222 - 0.0096 * np.minimum(angle, 50)
    centre = np.where(angle <= -5, 1.27 + 0.545 * np.sin(np.radians(1.285 * (angle + 5))), centre)
    return WindLoad(
        numbers(push * force), numbers(push * height * moment), numbers(height * centre)
    )


def _cos(degrees: Floats) -> Floats:
    return np.cos(np.radians(degrees))


def water_pressure_centre(
    gz: ArrayLike, *, pull: ArrayLike, height: float, displacement: float
) -> Numbers:
    """The depth in metres of the centre of water pressure, from a drift test (part II, chapter 2).

    A level line, `height` metres above the water, tows the ship sideways with `pull` newtons. She
    heels until her lever is `gz` metres. `displacement` is in tonnes. The depth is
    ``weight * gz / pull - height``, and is negative if the centre lies above the water.

    Examples
    --------
    >>> round(water_pressure_centre(0.004, pull=9.80665, height=0.15, displacement=0.046), 3)
    0.034
    """
    lever, force = arguments.finite("gz", gz), arguments.positive("pull", pull)
    arguments.common_shape(gz=lever.shape, pull=force.shape)
    weight = 1000 * GRAVITY * _checks.positive("displacement", displacement)
    return numbers(weight * lever / force - _checks.finite("height", height))


def typhoon_wind(distance: ArrayLike, *, eye_radius: float, peak_wind: float) -> Numbers:
    """The wind at a distance from a typhoon's centre (part III, section 3).

    It grows evenly to `peak_wind` at `eye_radius`, and then falls as one over the distance. The
    two lengths are in any one unit.

    Examples
    --------
    >>> typhoon_wind([10, 20, 80], eye_radius=20, peak_wind=48)
    array([24., 48., 12.])
    """
    share = _share_of_peak(distance, eye_radius)[0]
    return numbers(_checks.positive("peak_wind", peak_wind) * share)


def typhoon_pressure(
    distance: ArrayLike,
    *,
    eye_radius: float,
    peak_wind: float,
    central_pressure: float,
    kelvin: float,
) -> Numbers:
    """The pressure that balances `typhoon_wind`, in the unit of `central_pressure`.

    `peak_wind` is in m/s, and `kelvin` is the air's temperature. Far away the pressure tends to
    ``central_pressure * exp(peak_wind**2 / (R * kelvin))``.

    Examples
    --------
    >>> storm = dict(eye_radius=20, peak_wind=50, central_pressure=950, kelvin=300)
    >>> typhoon_pressure([0, 20, 500], **storm).round(1)
    array([950. , 963.9, 978. ])
    """
    share, inside = _share_of_peak(distance, eye_radius)
    if _checks.finite("kelvin", kelvin) < 200:
        raise SettingError(f"`kelvin` is {kelvin:g}, which is colder than any air. Add 273.15.")
    rise = _checks.positive("peak_wind", peak_wind) ** 2 / (2 * _GAS_CONSTANT * kelvin)
    growth = np.exp(rise * np.where(inside, share**2, 2 - share**2))
    return numbers(_checks.positive("central_pressure", central_pressure) * growth)


def typhoon_peak_wind(central_pressure: ArrayLike) -> Numbers:
    """(1050 − P)/2 m/s, for a pressure P in hPa: the report's rule for typhoons near Japan.

    Its equation 1 prints the symbol of the outer pressure, but its text relates the peak wind to
    the lowest pressure, as here.

    Examples
    --------
    >>> typhoon_peak_wind(950)
    50.0
    """
    rule = "in hectopascals, from 800 to 1050"
    pressure = arguments.checked(
        "central_pressure", central_pressure, rule, lambda p: (p >= 800) & (p <= 1050)
    )
    if (pressure > 1010).any():
        warn("A `central_pressure` above 1010 hPa is no typhoon's, and outside the rule's range.")
    return numbers((1050 - pressure) / 2)


def _share_of_peak(distance: ArrayLike, eye_radius: float) -> tuple[Floats, Numbers]:
    radii = not_negative_array("distance", distance) / _checks.positive("eye_radius", eye_radius)
    return np.minimum(radii, 1 / np.maximum(radii, 1)), radii <= 1
