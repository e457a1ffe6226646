"""Grids of frequency, and checks on what is tabulated over them."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import DataError, SettingError, ShipstatError
from ..models.arguments import Floats, checked

NOTABLE_SHARE = 0.01  # of a spectrum's energy; to lose more earns a warning
_Array = TypeVar("_Array", bound=NDArray[Any])


def amounts(name: str, values: ArrayLike, error: type[ShipstatError] = SettingError) -> Floats:
    rule = "finite and zero or more"
    return checked(name, values, rule, lambda a: (a >= 0) & (a < np.inf), error)


def frozen(array: _Array) -> _Array:
    array = array.copy()
    array.flags.writeable = False
    return array


def checked_frequency(values: ArrayLike) -> tuple[Floats, NDArray[np.intp]]:
    """The frequencies in rising order, and the order that sorts them."""
    frequency = amounts("frequency", values, DataError)
    if frequency.ndim != 1 or len(frequency) < 2:
        raise DataError(
            f"`frequency` must list two values or more, but its shape is {frequency.shape}."
        )
    order = np.argsort(frequency)
    frequency = frequency[order]
    if len(twice := frequency[1:][np.diff(frequency) == 0]):
        raise DataError(f"The frequency {twice[0]:g} Hz is given twice. Keep one.")
    return frozen(frequency), order


def cell_edges(grid: Floats) -> Floats:
    """The bounds of each point's cell, whose width is its weight in the trapezoid rule."""
    return np.concatenate([grid[:1], (grid[1:] + grid[:-1]) / 2, grid[-1:]])


def refined(grid: Floats, least: int) -> Floats:
    """The grid with each step divided evenly, so that it has at least so many steps."""
    parts = -(-least // (len(grid) - 1))
    places = np.arange((len(grid) - 1) * parts + 1) / parts
    return np.asarray(np.interp(places, np.arange(len(grid)), grid))


def distinct(points: Floats) -> Floats:
    """The points in order, less those that differ from the last by rounding alone."""
    points = np.sort(points)
    return points[np.diff(points, prepend=-np.inf) > 1e-9 * points]


def area_below(grid: Floats, density: Floats, x: ArrayLike) -> Floats:
    """The exact area up to x, of a density that is straight between its points and zero beyond."""
    x = np.clip(np.asarray(x), grid[0], grid[-1])
    areas = np.cumsum(np.diff(grid) * (density[1:] + density[:-1]) / 2)
    left = np.searchsorted(grid, x, "right") - 1
    rest = (x - grid[left]) * (density[left] + np.interp(x, grid, density)) / 2
    return np.asarray(np.append(0.0, areas)[left] + rest)
