"""Recognises a time column, and reads it as seconds."""

import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..counting.samples import Column, native
from ..errors import DataError
from .cells import is_date
from .dates import as_iso, is_iso
from .table import Heading

_SECONDS = {
    name: seconds
    for names, seconds in (
        ("s sec secs second seconds", 1.0),
        ("ms msec millis milliseconds", 1e-3),
        ("us µs μs usec micros microseconds", 1e-6),
        ("ns nanoseconds", 1e-9),
        ("min mins minute minutes", 60.0),
        ("h hr hrs hour hours", 3600.0),
        ("d day days", 86400.0),
    )
    for name in names.split()
}
_TIME_WORDS = frozenset(
    "time timestamp datetime epoch elapsed seconds secs millis utc zeit tid temps tiempo".split()
)
_EPOCH_YEARS = (3e8, 5e9)  # seconds from 1970, for about 1980 to 2128
_SINCE = re.compile(
    r"\w+ since (\d{4}-\d\d?-\d\d?)(?:[T ]+(\d\d?:\d\d?(?::\d\d?(?:\.\d+)?)?))?"
    r" ?(?:Z|UTC|GMT|([+ -]?)(\d\d?)(?::?(\d\d))?)?"
)
_DAY = pd.Timedelta(days=1)
_ZONE = re.compile(r":\d\d(?:[.,]\d+)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)$")


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).lower())


def says_time(heading: Heading) -> bool:
    """Whether the header leaves no doubt: `time`, `Time [s]`, `timestamp_ms`."""
    words = [word for word in _words(heading.label and heading.name) if word not in _SECONDS]
    unit, since, _ = heading.unit.lower().partition(" since ")
    return bool(since and unit in _SECONDS) or (bool(words) and _TIME_WORDS.issuperset(words))


def hints_time(heading: Heading) -> bool:
    """Whether the header may mean time: `t`, `GPS time`, anything in seconds."""
    words = _words(heading.label)
    return (
        words[:1] == ["t"]
        or heading.unit.lower() in _SECONDS
        or (len(words) == 1 and words[0] in _SECONDS and len(words[0]) > 1)
        or not _TIME_WORDS.isdisjoint(words)
    )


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
        if unit not in _SECONDS:
            raise DataError(
                f"The time column {heading.label!r} is in {heading.unit!r}, which is not a known "
                "unit of time. Name its unit as s, ms, us, ns, min, h or d."
            )
        return _SECONDS[unit]
    words = _words(heading.label)
    named = [word for word in words if word in _SECONDS and (len(word) > 1 or word == words[-1])]
    return _SECONDS[named[-1]] if named else None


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
    """

    heading: Heading
    date_order: str | None = None
    origin: pd.Timestamp | None = None
    is_guess: bool = False  # plain numbers with no unit, taken as seconds
    _first: float | pd.Timestamp | pd.Timedelta | None = None
    _scale: float = 1.0
    _last_of_day: pd.Timedelta | None = None
    _days: int = 0

    def seconds(self, column: Column, *more: Column) -> NDArray[np.float64]:
        """Stamps may go on in more columns: a time of day, or AM and PM."""
        if self.heading.kind == "number":
            return self._from_numbers(native(column).astype(np.float64))
        stamps: Any = pd.Series(column, copy=False)
        if stamps.dtype.kind not in "Mm":
            text = stamps.astype("string")
            for part in more:
                text = text.str.strip() + " " + pd.Series(part).astype("string").str.strip()
            stamps = self._from_text(text.str.strip().str.replace(",", "."))
        if self._first is None:
            if stamps.isna().all():
                return np.full(len(stamps), np.nan)
            first = self._first = stamps.dropna().iloc[0]
            if isinstance(first, pd.Timestamp):
                self.origin = first.tz_convert("UTC") if first.tz else first
        seconds = (stamps - self._first) / pd.Timedelta(seconds=1)
        return np.asarray(seconds.to_numpy(dtype=np.float64, na_value=np.nan))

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
            self._scale, self.is_guess = unit or 1.0, unit is None
        return (values - self._first) * self._scale if isinstance(self._first, float) else values

    def _from_text(self, text: "pd.Series[str]") -> Any:
        given = text.dropna()
        if given.empty:
            return pd.Series(pd.NaT, index=text.index)
        sample, written = given.iloc[0], text
        is_clock = re.match(r"\d+:", sample) is not None
        if re.search("(?i)[AP]M", sample) if is_clock else not is_iso(text):
            text, self.date_order = as_iso(text, self.date_order)
        stamps: Any
        if self._first is not None and is_clock != isinstance(self._first, pd.Timedelta):
            stamps = pd.Series(pd.NaT, index=text.index)
        elif is_clock:
            whole = text.where(text.str.fullmatch(r"\d{1,5}:\d\d:\d\d(?:\.\d+)?").fillna(False))
            stamps = self._past_midnight(pd.to_timedelta(whole, errors="coerce"))
        else:
            zoned = self.origin.tz is not None if self.origin else bool(_ZONE.search(sample))
            if (mixed := given.str.contains(_ZONE) != zoned).any():
                raise DataError(
                    f"The time column mixes stamps with and without a zone, as at "
                    f"{given[mixed].iloc[0]!r}. Write them all in one way."
                )
            iso = text.str.replace(r" ?UTC$", "Z", regex=True) if "UTC" in sample else text
            try:
                stamps = pd.to_datetime(iso, format="ISO8601", utc=zoned, errors="coerce")
            except ValueError:  # a stray zone
                stamps = pd.Series(pd.NaT, index=text.index)
        if (unread := stamps.isna() & text.notna()).any():
            raise DataError(
                f"Cannot read the time {written[unread].iloc[0]!r} in column "
                f"{self.heading.name!r}. Write times as 2024-01-31 12:00:00.05 or in seconds"
                + (
                    f", or check that `date_order` is {self.date_order}."
                    if self.date_order
                    else "."
                )
            )
        return stamps

    def _past_midnight(self, stamps: Any) -> Any:
        """A time of day that falls by over half a day has passed midnight."""
        known = stamps.dropna()
        if known.empty:
            return stamps
        before = known.shift()
        before.iloc[0] = known.iloc[0] if self._last_of_day is None else self._last_of_day
        days = self._days + ((before - known > _DAY / 2) & (before <= _DAY)).cumsum()
        self._last_of_day, self._days = known.iloc[-1], int(days.iloc[-1])
        return stamps + pd.to_timedelta(days, unit="D")


def is_date_column(column: Column) -> bool:
    """Whether the stamps are bare dates, which need a time of day from the next column."""
    return len(column) > 0 and all(is_date(str(cell)) for cell in column[:3])


def is_clock_column(column: Column) -> bool:
    return len(column) > 0 and re.match(r"\d+:", str(column[0])) is not None


def is_half_day_column(column: Column) -> bool:
    return len(column) > 0 and str(column[0]).upper() in ("AM", "PM")
