"""Recognises a time column, and reads it as seconds."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._units import SECONDS
from ...counting.samples import Column, native
from ...errors import DataError
from ..table import Heading, Notify
from ..text.cells import is_date
from .dates import DAY, HOUR, NO_TIME, Calendar, stated_order
from .numerals import SERIAL_ZERO, assembled, is_packed, is_serial, unpacked
from .stamps import Integers

_TIME_WORDS = frozenset(
    "time timestamp datetime epoch elapsed seconds secs millis utc zeit tid temps tiempo".split()
)
_EPOCH_YEARS = (3e8, 5e9)  # seconds from 1970, for about 1980 to 2128
_SINCE = re.compile(
    r"\w+ since (\d{4}-\d\d?-\d\d?)(?:[T ]+(\d\d?:\d\d?(?::\d\d?(?:\.\d+)?)?))?"
    r" ?(?:Z|UTC|GMT|([+ -]?)(\d\d?)(?::?(\d\d))?)?"
)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).lower())


def says_time(heading: Heading) -> bool:
    """Whether the header leaves no doubt: `time`, `Time [s]`, `timestamp_ms`."""
    words = [word for word in _words(heading.label and heading.name) if word not in SECONDS]
    unit, since, _ = heading.unit.lower().partition(" since ")
    return bool(since and unit in SECONDS) or (bool(words) and _TIME_WORDS.issuperset(words))


def hints_time(heading: Heading) -> bool:
    """Whether the header may mean time: `t`, `GPS time`, anything in seconds."""
    words = _words(heading.label)
    return (
        words[:1] == ["t"]
        or heading.unit.lower() in SECONDS
        or (len(words) == 1 and words[0] in SECONDS and len(words[0]) > 1)
        or not _TIME_WORDS.isdisjoint(words)
    )


@np.errstate(over="ignore", invalid="ignore")
def even_step(column: Column) -> float:
    """The step by which the column rises, or 0 if it has none. A few gaps or resets may occur."""
    steps = np.diff(native(column).astype(np.float64))
    steps = steps[np.isfinite(steps)]
    if len(steps) < 2 or (usual := np.median(steps)) <= 0:
        return 0.0
    # Rounding can double a step, or halve it.
    alike = (steps > 0.3 * usual) & (steps < 2.3 * usual)
    allowed = len(steps) // 10 + (len(steps) > 5)
    exact = len(steps) > 20 or np.allclose(steps[alike], usual, rtol=0.3, atol=0)
    return float(steps[alike].mean()) if exact and np.sum(~alike) <= allowed else 0.0


def stated_unit(heading: Heading) -> float | None:
    """The seconds in one unit of the column, if its header says."""
    if heading.unit and heading.unit.lower() not in ("utc", "-"):
        unit = heading.unit.lower().split()[0]
        if unit not in SECONDS:
            raise DataError(
                f"The time column {heading.label!r} is in {heading.unit!r}, which is not a known "
                "unit of time. Name its unit as s, ms, us, ns, min, h or d."
            )
        return SECONDS[unit]
    words = _words(heading.label)
    named = [word for word in words if word in SECONDS and (len(word) > 1 or word == words[-1])]
    return SECONDS[named[-1]] if named else None


def _names_unit(heading: Heading) -> bool:
    return not SECONDS.keys().isdisjoint(_words(f"{heading.label} {heading.unit}"))


def _since(unit: str, seconds: float) -> pd.Timestamp | None:
    """The time so long after that of a unit such as "days since 2018-02-01", which is in UTC."""
    match = _SINCE.fullmatch(unit)
    if not match or match[1] < "1583":  # before which calendars differ
        return None
    date, clock, sign, hours, minutes = match.groups("0")
    ahead = (3600 * int(hours) + 60 * int(minutes)) * (-1 if sign == "-" else 1)
    try:
        zero = pd.Timestamp(f"{date} {'0:0' if clock == '0' else clock}", tz="UTC")
        time = zero.to_pydatetime() + timedelta(seconds=seconds - ahead)
    except (ValueError, OverflowError):
        return None
    return pd.Timestamp(time) if 1700 < time.year < 2200 else None


@dataclass
class TimeReader:
    """Turns each block of a time column into seconds since its first value.

    `origin` is the clock time of that value, once it has been read, if the column tells it.
    `look_ahead` is as in Calendar.
    """

    heading: Heading
    date_order: str | None = None
    look_ahead: Callable[[], tuple[str, ...]] | None = None
    notify: Notify | None = None
    origin: pd.Timestamp | None = None
    is_guess: bool = False  # plain numbers with no unit, taken as seconds
    _first: Any = None
    _scale: float = 1.0
    _last: int | None = None  # of the stamps
    _days: int = 0
    _is_packed: bool = False

    def __post_init__(self) -> None:
        order = self.date_order or stated_order(f"{self.heading.label} {self.heading.unit}")
        self._calendar = Calendar(self.heading.name, order, self.look_ahead)

    @property
    def first_seconds(self) -> float | None:
        """The first value as it is written, in seconds, once it has been read."""
        if isinstance(self._first, float):
            return self._first * self._scale
        return self._first / 1e9 if isinstance(self._first, int) else None

    def seconds(self, column: Column, *more: Column) -> NDArray[np.float64]:
        """Stamps may go on in more columns: a time of day, AM and PM, or month, day and so on."""
        if self.heading.kind == "number" and more:
            column = assembled(column, *more)
        elif self.heading.kind == "number":
            values = np.asarray(native(column), np.float64)
            if self._first is None:
                self._is_packed = not _names_unit(self.heading) and is_packed(values)
            if not self._is_packed:
                return self._from_numbers(values)
            if self.notify and self._first is None and np.nanmin(values) < 1e6:
                self.notify(
                    f"Column {self.heading.name!r} is read as a time of day, hhmmss. If it is in "
                    "seconds, give it a header such as 'time [s]'."
                )
            column = np.array([*map(unpacked, values.tolist())], object)
        if column.dtype.kind not in "Mm":
            return self._from_text(column, *more)
        stamps: Any = pd.Series(column, copy=False)
        if self._first is None:
            if stamps.isna().all():
                return np.full(len(stamps), np.nan)
            first = self._first = stamps.dropna().iloc[0]
            if isinstance(first, pd.Timestamp):
                self.origin = first.tz_convert("UTC") if first.tz else first
        try:
            seconds = (stamps - self._first) / pd.Timedelta(seconds=1)
        except (OverflowError, ValueError):
            raise DataError(
                f"The times in column {self.heading.name!r} lie centuries apart. Correct them, or "
                "copy the file again if it is damaged."
            ) from None
        return np.asarray(seconds.to_numpy(dtype=np.float64, na_value=np.nan))

    @np.errstate(over="ignore", invalid="ignore")
    def _from_numbers(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        if self._first is None and np.isfinite(values).any():
            first = self._first = float(values[np.isfinite(values)][0])
            unit = stated_unit(self.heading)
            scales = (unit,) if unit else (1.0, 1e-3, 1e-6, 1e-9)
            if unit and " since " in self.heading.unit:
                self.origin = _since(self.heading.unit, first * unit)
            for scale in (
                () if _SINCE.match(self.heading.unit) or "calendar" in self.heading.unit else scales
            ):
                if scale <= 1 and _EPOCH_YEARS[0] <= first * scale < _EPOCH_YEARS[1]:
                    unit = scale
                    self.origin = pd.Timestamp(round(first * scale * 1e6), unit="us", tz="UTC")
            if unit is None and is_serial(first, even_step(values[:2000])):
                unit = SECONDS["d"]
                self.origin = (SERIAL_ZERO + pd.Timedelta(days=first)).round("ms")
                if self.notify:
                    self.notify(
                        f"Column {self.heading.name!r} is read as a spreadsheet's dates, in days "
                        "from 1900. If it is in seconds, give it a header such as 'time [s]'."
                    )
            self._scale, self.is_guess = unit or 1.0, unit is None
        return (values - self._first) * self._scale if self._first is not None else values

    def _from_text(self, *columns: Column) -> NDArray[np.float64]:
        calendar = self._calendar
        stamps = calendar.read(*columns)
        seconds = np.full(len(stamps), np.nan)
        is_given = stamps != NO_TIME
        rows = slice(None) if is_given.all() else is_given
        if not len(stamps := stamps[rows]):
            return seconds
        if self._first is None:
            self._first = self._last = int(stamps[0])
            if calendar.has_dates:
                zone = "UTC" if calendar.is_zoned else None
                self.origin = pd.Timestamp(self._first // 1000, unit="us", tz=zone)
        steps, self._last = np.diff(stamps, prepend=self._last or 0), int(stamps[-1])
        if not calendar.is_zoned:
            self._note_summer_time(stamps, steps)
        if not calendar.has_dates:
            # A time of day that falls by over half a day has passed midnight.
            days = self._days + np.cumsum((steps < -DAY // 2) & (stamps - steps <= DAY))
            stamps, self._days = stamps + days * DAY, int(days[-1])
        seconds[rows] = (stamps - self._first) / 1e9
        return seconds

    def _note_summer_time(self, stamps: Integers, steps: Integers) -> None:
        """A local clock is changed by an hour, on the hour, at night."""
        minute = HOUR // 60
        if self.notify is None or max(steps.max(), -steps.min()) < HOUR - minute:
            return
        jumps = (np.abs(np.abs(steps) - HOUR) <= minute) & (np.abs(np.roll(steps, 1)) <= minute)
        jumps &= (stamps % HOUR <= minute) & (stamps % DAY <= 4 * HOUR + minute)
        if jumps[1:].any():
            self.notify(
                "The clock jumps by an hour at night, as it does for daylight saving. Stamps "
                "with no zone are taken as written, so this counts as a gap or a reset."
            )


def is_date_column(column: Column) -> bool:
    """Whether the stamps are bare dates, which need a time of day from the next column."""
    return len(column) > 0 and all(is_date(str(cell)) for cell in column[:3])


def is_clock_column(column: Column) -> bool:
    return len(column) > 0 and re.match(r"\d+:", str(column[0])) is not None


def is_half_day_column(column: Column) -> bool:
    return len(column) > 0 and str(column[0]).upper() in ("AM", "PM")
