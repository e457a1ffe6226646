"""Reads the wind as a Beaufort number: from a speed, or as people write the force."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError
from ..models.arguments import Floats

# The speeds at which Beaufort 1 to 12 start. Each unit's published table is rounded by itself.
_FIRST_SPEEDS = {
    "kn": (1, 4, 7, 11, 17, 22, 28, 34, 41, 48, 56, 64),
    "m/s": (0.3, 1.6, 3.4, 5.5, 8.0, 10.8, 13.9, 17.2, 20.8, 24.5, 28.5, 32.7),
    "km/h": (1, 6, 12, 20, 29, 39, 50, 62, 75, 89, 103, 118),
    "mph": (1, 4, 8, 13, 19, 25, 32, 39, 47, 55, 64, 73),
}
_ROUNDING = 1e-5  # of a speed that was stored in single precision
_MOST_FORCE = 17  # on the extended scale
_MOST_KNOTS = 150
_KNOTS = {"kn": 1.0, "m/s": 3600 / 1852, "km/h": 1000 / 1852, "mph": 1609.344 / 1852}
_SPELLINGS = {
    "kn": "kn kt kts knot knots",
    "m/s": "m/s m_s mps m/sec ms-1 ms^-1 ms**-1 m.s-1",
    "km/h": "km/h km_h kmh kph km/hr kmh-1",
    "mph": "mph",
    "beaufort": "beaufort bft bf force",
}
WIND_UNITS = tuple(_SPELLINGS)

_TERMS = (
    "calm, light air, light breeze, gentle breeze, moderate breeze, fresh breeze, strong breeze, "
    "near gale, gale, strong gale, storm, violent storm, hurricane"
)
_FORCE_OF = {term: force for force, term in enumerate(_TERMS.split(", "))} | {
    "light airs": 1,
    "severe gale": 9,
}
_NUMBER = r"\d+(?:\.\d*)?"
_MARK = r"(?:(?:beaufort|force|bft|bf|f|b)\.? ?)?"
_WRITTEN = re.compile(
    r"(?:(?:[nesw]{1,3}(?:'?ly)?|var(?:iable)?|vrb)\.?,? ?)?"
    rf"{_MARK}({_NUMBER})(?: ?(?:[-\u2013/]|to|or) ?{_MARK}({_NUMBER}))? ?{_MARK}"
)
_WIDEST_RANGE = 3  # forces


def known_unit(written: str) -> str | None:
    """The name in `WIND_UNITS` of a header's unit."""
    word = written.lower().replace(" ", "").rstrip(".")
    return next((unit for unit, words in _SPELLINGS.items() if word in words.split()), None)


def forces(cells: "pd.Series[Any]", unit: str) -> Floats:
    """The Beaufort number of each cell, or NaN if it is empty. A range gives its middle."""
    codes, distinct = pd.factorize(cells)
    read = _force if unit == "beaufort" else _speed
    values = np.array([*(read(" ".join(str(cell).lower().split())) for cell in distinct), np.nan])
    values = values[codes]
    if (bad := values < 0).any():
        row = int(bad.argmax())
        wanted = (
            "a Beaufort force, such as 6, F6, 4-5 or calm"
            if unit == "beaufort"
            else "a number, zero or more"
        )
        raise DataError(
            f"Row {row + 1} of column {cells.name!r} is {str(cells.iloc[row])!r}, but must be "
            f"{wanted}. Correct it, or leave the cell empty."
        )
    if unit == "beaufort":
        if np.any(values > _MOST_FORCE):
            raise DataError(
                f"Column {cells.name!r} reaches {np.nanmax(values):g}, beyond the Beaufort scale. "
                "If it is a speed, name it 'wind [kn]' or 'wind [m/s]'."
            )
        return values
    with np.errstate(over="ignore"):
        knots = values * _KNOTS[unit]
    if np.any(knots > _MOST_KNOTS):
        row = int(np.nanargmax(knots))
        raise DataError(
            f"Row {row + 1} of column {cells.name!r} is {values[row]:g} {unit}, more than any wind "
            "at sea. If the column is a direction, choose the speed with `columns`, as in "
            "wind=NAME. If the value marks missing data, leave the cell empty."
        )
    force = np.searchsorted(_FIRST_SPEEDS[unit], values + _ROUNDING, "right")
    return np.where(np.isnan(values), np.nan, force)


def _speed(text: str) -> float:
    """NaN for an empty cell, and less than zero for one that makes no sense."""
    try:
        speed = 0.0 if text == "calm" else float(text or "nan")
    except ValueError:
        return -1.0
    return -1.0 if np.isinf(speed) else speed


def _force(text: str) -> float:
    if text in _FORCE_OF:
        return _FORCE_OF[text]
    if not (match := _WRITTEN.fullmatch(text)):
        return _speed(text)
    low, high = float(match[1]), float(match[2] or match[1])
    return (low + high) / 2 if abs(high - low) <= _WIDEST_RANGE else -1.0
