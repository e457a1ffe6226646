"""Checks on options, shared by every layer."""

import math
import operator
from collections.abc import Collection
from typing import Any

from .errors import SettingError


def finite(name: str, value: Any) -> float:
    """The option as a float, which must be finite."""
    try:
        number = math.nan if isinstance(value, str | bytes | bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise SettingError(f"`{name}` must be a finite number, not {value!r}.")
    return number


def positive(name: str, value: Any) -> float:
    number = finite(name, value)
    if number <= 0:
        raise SettingError(f"`{name}` must be greater than zero, not {number:g}.")
    return number


def not_negative(name: str, value: Any) -> float:
    number = finite(name, value)
    if number < 0:
        raise SettingError(f"`{name}` must be zero or more, not {number:g}.")
    return number


def whole(name: str, value: Any, *, least: int = 1, most: float = math.inf) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise SettingError(f"`{name}` must be a whole number, not {value!r}.") from None
    if not least <= number <= most:
        span = f"at least {least}" if number < least else f"at most {most:,}"
        raise SettingError(f"`{name}` must be {span}, not {number}.")
    return number


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise SettingError(f"`{name}` must be one of {listed}, not {value!r}.")
    return value
