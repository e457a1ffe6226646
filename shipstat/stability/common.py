"""Checks that the stability modules share."""

import math
import warnings
from collections.abc import Callable
from typing import Any

from .. import _checks
from ..errors import SettingError, ShipstatWarning
from ..models.arguments import Floats, checked

Check = Callable[[str, Any], Any]


def warn(text: str) -> None:
    """Warn at the line that called the public function."""
    warnings.warn(text, ShipstatWarning, stacklevel=3)


def set_checked(instance: object, **checks: Check) -> None:
    """Replace fields of a frozen dataclass by their checked values."""
    for name, check in checks.items():
        object.__setattr__(instance, name, check(name, getattr(instance, name)))


def optional(check: Check) -> Check:
    return lambda name, value: None if value is None else check(name, value)


def at_most(most: float, unit: str = "") -> Check:
    """A check for a number above zero and up to a limit."""

    def check(name: str, value: Any) -> float:
        number = _checks.positive(name, value)
        if number > most:
            raise SettingError(f"`{name}` must be at most {most:g}{unit}, not {number:g}.")
        return number

    return check


coefficient = at_most(1)


def true_or_false(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise SettingError(f"`{name}` must be true or false, not {value!r}.")
    return value


def not_negative_array(name: str, value: Any) -> Floats:
    return checked(name, value, "finite and not negative", lambda x: (x >= 0) & (x < math.inf))
