"""Clock times that look like plain numbers: a spreadsheet's days, hhmmss, and year, month, day."""

import math
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...counting.samples import Column, native
from ...errors import DataError
from ..table import Heading

SERIAL_ZERO = pd.Timestamp("1899-12-30")  # from which spreadsheets count days
SERIAL_DAYS = (29_000, 66_000)  # about 1980 to 2080

_PACKED_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d[0-5]\d")
_PARTS = {
    "year": ("year", "yr", "yyyy"),
    "month": ("month", "mon", "mo", "mm"),
    "day": ("day", "dd"),
    "hour": ("hour", "hours", "hr", "hh"),
    "minute": ("minute", "minutes", "min", "mn", "mm"),
    "second": ("second", "seconds", "sec", "ss"),
    "ms": ("millisecond", "milliseconds", "millisec", "msec", "ms"),
}


def is_serial(first: float, step: float) -> bool:
    """Whether seconds would give a rate over 1 kHz, and days a round rate or step."""
    if not (SERIAL_DAYS[0] < first < SERIAL_DAYS[1] and 1e-9 < step < 8e-4):
        return False
    return has_two_digits(step * 86400)


def has_two_digits(step: float) -> bool:
    """Whether the step, or the rate that it gives, is as round as that."""
    return any(abs(float(f"{x:.2g}") / x - 1) < 1e-3 for x in (step, 1 / step))


def is_packed(values: NDArray[np.float64]) -> bool:
    """Whether the numbers are as in 20240131120000, or as in 120059 followed by 120100."""
    if not len(values := values[np.isfinite(values)]):
        return False
    if _PACKED_DATE.fullmatch(str(int(values[0]))):
        return True
    if not 0 <= values.min() <= values.max() <= 240_000 or (values % 100 >= 60).any():
        return False
    steps = np.diff(values)
    return bool(((steps > 40) & (steps <= 41) & (values[1:] % 100 < 1)).any())


def unpacked(value: float) -> str:
    if not math.isfinite(value):
        return ""
    if value >= 1e6:
        digits = f"{value:.2f}"  # which is as many as a float holds
        return f"{digits[:8]}T{digits[8:]}"
    digits = f"{value:013.6f}"
    return f"{digits[:2]}:{digits[2:4]}:{digits[4:]}"


def calendar_columns(headings: Sequence[Heading]) -> list[int]:
    """The columns of year, month, day, hour and any finer parts, if the table has them."""
    names = {
        c: h.name.lower().partition("#")[0] for c, h in enumerate(headings) if h.kind == "number"
    }
    found: list[int] = []
    for spellings in _PARTS.values():
        c = next((c for c, name in names.items() if name in spellings and c not in found), None)
        if c is None or (found and not min(found) - 2 <= c <= max(found) + 2):
            break
        found.append(c)
    return found if len(found) >= 4 else []


@np.errstate(over="ignore", invalid="ignore")
def assembled(*columns: Column) -> Column:
    """The clock times of the columns that `calendar_columns` found."""
    parts = pd.DataFrame(dict(zip(_PARTS, map(native, columns), strict=False)), dtype=np.float64)
    is_given = np.isfinite(parts).all(axis=1)
    times = pd.to_datetime(parts[is_given], errors="coerce")
    if times.isna().any():
        row = " ".join(f"{part:g}" for part in parts[is_given][times.isna()].iloc[0])
        raise DataError(f"Cannot read {row} as year, month, day and time. Correct it.")
    return times.dt.round("us").reindex(parts.index).to_numpy()
