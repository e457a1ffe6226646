"""The balance of energy when a gust strikes a rolling ship (JSRA Report 25, part VI, 1.2)."""

import math
from dataclasses import dataclass

from .. import _checks
from ..errors import DataError, SettingError
from .curves import GZCurve, ShortTableError

GUST = 1.5  # its lever over the steady wind's, in every rule here


@dataclass(frozen=True)
class WindBalance:
    """What `wind_balance` returns. Levers are metres, angles degrees and areas metre-radians.

    Attributes
    ----------
    lever, gust_lever : float
    roll : float
        To windward, from `steady_heel` to `windward_angle`.
    steady_heel, windward_angle, gust_heel, end_angle : float
    area_a : float
        Above the curve and below the gust's lever, from `windward_angle` to `gust_heel`.
    area_b : float
        Below the curve and above that lever, from `gust_heel` to `end_angle`.
    """

    lever: float
    gust_lever: float
    roll: float
    steady_heel: float
    windward_angle: float
    gust_heel: float
    end_angle: float
    area_a: float
    area_b: float

    @property
    def ratio(self) -> float:
        """Area b over area a. Below 1, the ship capsizes or floods."""
        return self.area_b / self.area_a


def wind_balance(
    curve: GZCurve, *, lever: float, roll: float, limit: float | None = None, gust: float = GUST
) -> WindBalance:
    """The areas a and b of the 1957 rule B, and of the IMO weather criterion that came from it.

    Parameters
    ----------
    curve : GZCurve
    lever : float
        Of the steady wind, in metres.
    roll : float
        The amplitude in waves, in degrees.
    limit : float, optional
        An angle at which area b ends, if that is before the second intercept.
    gust : float
        The gust's lever over the steady one.

    Raises
    ------
    DataError
        If the wind or the roll alone capsizes the ship, or the table ends too early.

    Examples
    --------
    >>> import numpy as np
    >>> heel = np.arange(91)
    >>> curve = GZCurve(heel, 0.35 * np.sin(np.radians(2.25 * heel)))
    >>> round(wind_balance(curve, lever=0.086143, roll=20.9825).ratio, 3)
    2.211
    """
    lever, roll = _checks.not_negative("lever", lever), _checks.positive("roll", roll)
    gust_lever = lever * _checked_gust(gust)
    steady, gust_heel = curve.equilibrium(lever), curve.equilibrium(gust_lever)
    windward = steady - roll
    if curve(windward) > lever:
        raise DataError(f"A roll of {roll:.3g}° to windward takes the ship past her range.")
    if limit is None:
        end = curve.second_intercept(gust_lever)
    else:
        end = max(_checks.positive("limit", limit), gust_heel)
        try:
            end = min(end, curve.second_intercept(gust_lever))
        except ShortTableError:
            curve(end)  # the table need only reach the limit
    area_a = gust_lever * math.radians(gust_heel - windward) - curve.area(windward, gust_heel)
    area_b = curve.area(gust_heel, end) - gust_lever * math.radians(end - gust_heel)
    if area_a <= 0:
        raise DataError(f"A roll of {roll:.3g}° does not bring the ship back to windward.")
    return WindBalance(lever, gust_lever, roll, steady, windward, gust_heel, end, area_a, area_b)


def critical_lever(curve: GZCurve, *, roll: float, limit: float | None = None) -> float:
    """The steady wind's lever at which area b just equals area a, for the same roll.

    It is zero if the roll alone is too much. The options are those of `wind_balance`.

    Examples
    --------
    >>> curve = GZCurve([0, 15, 30, 45, 60, 75], [0, 0.2, 0.33, 0.34, 0.2, -0.05])
    >>> round(wind_balance(curve, lever=critical_lever(curve, roll=20), roll=20).ratio, 5)
    1.0
    """
    low, high = 0.0, float(curve.gz.max()) / GUST
    unknown = None
    for _ in range(26):
        middle = (low + high) / 2
        try:
            holds = wind_balance(curve, lever=middle, roll=roll, limit=limit).ratio >= 1
            fault = None
        except ShortTableError as error:
            holds, fault = True, error  # a stronger wind needs less of the table
        except DataError:
            holds = False
        if holds:
            low, unknown = middle, fault
        else:
            high = middle
    if unknown:
        raise unknown
    return low


def watanabe_index(
    curve: GZCurve, *, gm: float, lever: float, roll: float, gust: float = GUST
) -> float:
    """Watanabe's C: the dynamical stability over the work of the wind and waves. It must exceed 1.

    ``C = S / (GM θ₀²/2 + D θr + ΔD (θr + θ₀))``, with S the area up to the vanishing angle θr,
    D the steady `lever`, ΔD what the gust adds, and θ₀ the `roll` (JSRA Report 25, part III, 7).
    For a gust of σ times the wind's speed, `gust` is σ². With no roll, it is the report's C₂.

    Examples
    --------
    >>> import numpy as np
    >>> heel = np.arange(91)
    >>> curve = GZCurve(heel, 0.35 * np.sin(np.radians(2.25 * heel)))
    >>> round(watanabe_index(curve, gm=0.7875, lever=0.086143, roll=20.9825), 4)
    1.2495
    """
    rolling, per_lever = watanabe_terms(curve, gm, roll, gust)
    return curve.dynamical_stability / (rolling + _checks.positive("lever", lever) * per_lever)


def watanabe_terms(curve: GZCurve, gm: float, roll: float, gust: float) -> tuple[float, float]:
    """The work of the roll, and that of the wind for each metre of its steady lever."""
    swing = math.radians(_checks.not_negative("roll", roll))
    vanishing = math.radians(curve.vanishing_angle)
    wind = vanishing + (_checked_gust(gust) - 1) * (vanishing + swing)
    return _checks.positive("gm", gm) * swing**2 / 2, wind


def _checked_gust(gust: float) -> float:
    if _checks.finite("gust", gust) < 1:
        raise SettingError(f"`gust` multiplies the steady lever, so it is 1 or more, not {gust:g}.")
    return gust
