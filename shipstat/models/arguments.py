"""Checks on the models' arguments, which may be arrays."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..counting.samples import as_array, native
from ..errors import DataError, SettingError, ShipstatError

Floats: TypeAlias = NDArray[np.float64]
# A float where all that went in was scalar, and otherwise an array of the broadcast shape.
Numbers: TypeAlias = Any
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def numbers(array: ArrayLike) -> Numbers:
    result = np.asarray(array, dtype=np.float64)
    return result if result.ndim else float(result)


def real(name: str, value: Any, error: type[ShipstatError] = SettingError) -> Floats:
    """The argument as float64, with NaN for what is masked or missing."""
    try:
        return np.asarray(native(as_array(value)), dtype=np.float64)
    except DataError:
        raise error(
            f"`{name}` must be a real number or an array of them, not {value!r:.60}."
        ) from None


def checked(
    name: str,
    value: Any,
    rule: str,
    holds: Callable[[Floats], Any],
    error: type[ShipstatError] = SettingError,
) -> Floats:
    array = real(name, value, error)
    good = np.asarray(holds(array))
    if not good.all():
        index = np.unravel_index(np.argmin(good), array.shape)
        place = f" at position {', '.join(map(str, index))}" if index else ""
        raise error(f"`{name}` must be {rule}, not {array[index]:g}{place}.")
    return array


def finite(name: str, value: Any) -> Floats:
    return checked(name, value, "finite", np.isfinite)


def positive(name: str, value: Any, error: type[ShipstatError] = SettingError) -> Floats:
    rule = "finite and greater than zero"
    return checked(name, value, rule, lambda x: (x > 0) & (x < np.inf), error)


def one_or_more(name: str, value: Any) -> Floats:
    return checked(name, value, "finite and at least 1", lambda x: (x >= 1) & (x < np.inf))


def chance(name: str, value: Any) -> Floats:
    rule = "above 0 and below 1 (1 % is 0.01)"
    return checked(name, value, rule, lambda x: (x > 0) & (x < 1))


def probability(name: str, value: Any) -> Floats:
    return checked(name, value, "from 0 to 1 (1 % is 0.01)", lambda x: ~((x < 0) | (x > 1)))


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = " and ".join(f"`{name}` {shape}" for name, shape in shapes.items())
        raise SettingError(
            f"The shapes of {listed} do not broadcast. Give them one length, or separate axes."
        ) from None


def generator(random_state: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise SettingError(
            "`random_state` must be a whole number from zero up, a NumPy Generator or None, "
            f"not {random_state!r}."
        ) from None
