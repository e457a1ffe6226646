"""Between the chance for one cycle and the risk over many (SSC-196, appendix A)."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..errors import DataError, SettingError
from ..models.arguments import Floats, checked

DAY = 86_400.0
YEAR = 365.25 * DAY
_SUM_TOLERANCE = 0.05


def amounts(name: str, values: ArrayLike) -> Floats:
    return checked(name, values, "finite and zero or more", lambda a: (a >= 0) & (a < np.inf))


def shares_of_one(name: str, values: ArrayLike) -> Floats:
    """Shares that sum to 1 but for rounding, scaled to do so exactly."""
    shares = amounts(name, values)
    if abs(shares.sum() - 1) > _SUM_TOLERANCE:
        raise DataError(
            f"The shares in `{name}` sum to {shares.sum():g}, not 1. Give every group its share "
            "as a fraction; for counts or percentages, divide by their sum."
        )
    return np.asarray(shares / shares.sum())


def seconds_at_sea(days_at_sea: float) -> float:
    """In one year."""
    days = _checks.positive("days_at_sea", days_at_sea)
    if days > 366:
        raise SettingError(f"`days_at_sea` is for one year, so at most 366, not {days:g}.")
    return days * DAY


def over_many(chance: ArrayLike, n: ArrayLike) -> Floats:
    """1 - (1 - chance)^n, exact for tiny chances. With 1 / n it is its own inverse."""
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(np.asarray(n) * np.log1p(-np.asarray(chance))))
