"""Reads a column of significant wave heights, as a logbook or a hindcast has it."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import _units
from ..errors import DataError
from ..models.arguments import Floats
from .columns import Columns
from .scatter import HIGHEST

_UNITS = {
    "m": "m metre metres meter meters",
    "ft": "ft feet foot",
    "cm": "cm",
    "mm": "mm",
}
_RANGE = re.compile(r"(\d+\.?\d*) ?(?:[-–/]|to) ?(\d+\.?\d*)")


@dataclass(frozen=True, eq=False)
class Heights:
    """Significant wave heights in metres. With no unit stated, metres are an assumption."""

    metres: Floats
    has_unit: bool
    label: str


def logged_heights(found: Columns) -> Heights:
    """For every row of a table of records."""
    if (column := found.find("hs")) is None:
        raise DataError(
            "The records have no wave height. Join a logbook that has a column Hs, or choose "
            "the column with `columns`, as in hs=NAME."
        )
    return read_heights(found.table[column.label], column.unit)


def read_heights(cells: "pd.Series[Any]", written_unit: str) -> Heights:
    """An empty cell gives NaN, and a range such as 2-3 its middle."""
    label, word = str(cells.name), written_unit.lower()
    unit = next((unit for unit, words in _UNITS.items() if word in words.split()), None)
    if word and not unit:
        raise DataError(
            f"Column {label!r} is in the unit {written_unit!r}, but a wave height must be in m, "
            "cm, mm or ft. Convert it, and name it as in 'Hs [m]'."
        )
    metres = written_heights(cells, unit or "m") * float(_units.convert(1, unit or "m", "m"))
    if (bad := (metres < 0) | (metres > HIGHEST)).any():
        cell = cells.iloc[row := int(bad.argmax())]
        shown = f"{cell:g}" if isinstance(cell, float) else repr(str(cell))
        raise DataError(
            f"Row {row + 1} of column {label!r} is {shown}, but a wave height is "
            f"a number from 0 to {HIGHEST:g} m. If it marks missing data, leave the cell empty. If "
            "the column is in another unit, name that, as in 'Hs [cm]'."
        )
    return Heights(metres, bool(unit), label)


def written_heights(cells: "pd.Series[Any]", unit: str) -> Floats:
    """In the column's own unit, which a cell may repeat. Less than zero if it makes no sense."""
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(np.float64, na_value=np.nan)
    codes, distinct = pd.factorize(cells)
    texts = (str(cell).strip() for cell in distinct)
    numbers = (re.sub(rf"(?<=\d) ?{re.escape(unit)}$", "", text) for text in texts)
    return np.asarray(np.array([*map(_height, numbers), np.nan])[codes])


def _height(text: str) -> float:
    if ends := _RANGE.fullmatch(text):
        return (float(ends[1]) + float(ends[2])) / 2
    try:
        return 0.0 if text.lower() == "calm" else float(text or "nan")
    except ValueError:
        return -1.0
