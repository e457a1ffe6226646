"""Finds when each row of a series of sea states was, and how much time it stands for."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._units import SECONDS
from ...longterm.risk import DAY
from ...longterm.schedule import time_stood_for, usual_step
from ...models.arguments import Floats
from ..table import Notify
from ..time.numerals import SERIAL_DAYS
from .matrices import name_of, unit_of
from .sea_names import TIME, is_named

USUAL_STEP = 3 * 3600.0  # of a series whose times do not tell it

_HOUR = 3600.0
# Each part's names; and those that mean it only in a table with a year.
_PARTS = {
    "year": ("year|yr|yy|yyyy", ""),
    "month": ("month|mo|mon", "mm?"),
    "day": ("day|dd|dy|doy|jday|day of year|julian day", "d"),
    "hour": ("hours?|hr|hh|hour of day|hhmm", "h"),
    "minute": ("minute|mn", "mm|min"),
}
_PACKED = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_UNIX_SECONDS = (3e8, 5e9)  # about 1980 to 2128


@dataclass(frozen=True, eq=False)
class Clock:
    """The columns that tell the time, and the seconds if those suffice to place each row."""

    labels: list[Any] = field(default_factory=list)
    seconds: Floats | None = None


def find_clock(table: pd.DataFrame, notify: Notify) -> Clock:
    parts = _parts(table)
    named = [c for c in table if is_named(c, TIME) or table[c].dtype.kind in "Mm"]
    read = {label: found for label in named if (found := _dated(table[label])) is not None}
    if read:
        label = max(read, key=lambda each: pd.Series(read[each]).nunique())
        hours = [parts[part] for part in ("hour", "minute") if part in parts]
        return _with_hours(table, label, read[label], hours or [c for c in named if c not in read])
    if "day" in parts:
        if (dates := _assembled(table, parts)) is not None:
            hours = [parts[part] for part in ("hour", "minute") if part in parts]
            clock = _with_hours(table, parts["day"], dates, hours or named)
            assert clock.seconds is not None
            seconds = clock.seconds if "year" in parts else _running_on(clock.seconds)
            return Clock(list(dict.fromkeys([*parts.values(), *clock.labels])), seconds)
    elif "hour" in parts:
        if (running := _running_hours(table[parts["hour"]])) is not None:
            return Clock([parts["hour"]], running)
        del parts["hour"]  # which may then count the hours of each sea state
    for label in named:
        if (counted := _counted(table[label], notify)) is not None:
            return Clock([label], counted)
    return Clock([*named, *parts.values()])


def seconds_stood_for(time: Floats, known: NDArray[np.bool_]) -> Floats:
    """For each known row. Nothing stands for an outage, whether its rows are lacking or blank."""
    order = np.argsort(time, kind="stable")
    order = order[np.isfinite(time[order])]
    is_lost = outages(time, known)
    kept = (known | (is_lost & (is_lost.sum() < known.sum())))[order]
    time = time[order]
    seconds = np.zeros(len(known))
    alone = np.full(kept.sum(), USUAL_STEP)
    seconds[order[kept]] = time_stood_for(_less_dropouts(time[kept], alone), alone)
    return np.asarray(seconds[known])


def outages(time: Floats, known: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The rows an hour or more from a known one. A buoy reports the wind more often than waves."""
    reports = np.concatenate([[-np.inf], np.sort(time[known & np.isfinite(time)]), [np.inf]])
    after = np.searchsorted(reports, time).clip(1, len(reports) - 1)
    return np.asarray(np.minimum(reports[after] - time, time - reports[after - 1]) >= _HOUR)


def _less_dropouts(time: Floats, alone: Floats) -> Floats:
    """A sparser schedule has three long steps in a row, or two alike. Other gaps are closed."""
    step, (starts, which) = usual_step(time, alone), np.unique(time, return_inverse=True)
    if len(starts) < 2:
        return time
    gaps = np.pad(np.diff(starts), 2)
    long, own = gaps > step, gaps[2:-2]
    in_three = np.convolve(long[:-2] & long[1:-1] & long[2:], np.ones(3), "valid") > 0
    has_twin = (gaps[1:-3] == own) | (gaps[3:-1] == own)
    closed = np.where(in_three | has_twin, own, np.minimum(own, step))
    return np.asarray(np.cumsum(np.append(0, closed))[which])


def _parts(table: pd.DataFrame) -> dict[str, Any]:
    found: dict[str, Any] = {}
    names = {c: name_of(re.sub(r"#\d*", "", str(c))) for c in table if unit_of(str(c)) != "m"}
    for part, (usual, short) in _PARTS.items():
        pattern = f"{usual}|{short}" if short and "year" in found else usual
        for label, name in names.items():
            if re.fullmatch(pattern, name) and label not in found.values():
                found.setdefault(part, label)
    return found


def _numbers(cells: "pd.Series[Any]") -> Floats:
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    return np.where(np.abs(numbers) < 1e20, numbers, np.nan)


def _seconds(stamps: "pd.Series[Any]") -> Floats | None:
    """From 1970, if most of the stamps were read."""
    since = pd.to_datetime(stamps, utc=True) - pd.Timestamp(0, unit="s", tz="UTC").as_unit("s")
    seconds: Floats = np.asarray(since.dt.total_seconds().to_numpy(np.float64, na_value=np.nan))
    return seconds if np.isfinite(seconds).mean() > 0.5 else None


def _dated(cells: "pd.Series[Any]") -> Floats | None:
    """Clock times, ISO 8601's text, or digits as in 2020013112 and SWAN's 20200131.120000."""
    if cells.dtype.kind == "M":
        return _seconds(cells)
    if cells.dtype.kind == "O":
        text = cells.astype("string")
        return _seconds(pd.to_datetime(text, utc=True, format="ISO8601", errors="coerce"))
    if cells.dtype.kind not in "iuf" or not np.isfinite(numbers := _numbers(cells)).any():
        return None
    digits = len(str(int(np.nanmax(numbers))))
    if digits not in _PACKED or not 1900 < np.nanmin(numbers) / 10 ** (digits - 4) < 2130:
        return None
    if digits == 8:
        numbers, digits = np.rint(numbers * 1e6), 14
    text = pd.Series(numbers).map("{:.0f}".format)
    stamps = pd.to_datetime(text, format=_PACKED[digits], errors="coerce")
    return _seconds(stamps) if stamps.count() == np.isfinite(numbers).sum() else None


def _assembled(table: pd.DataFrame, parts: dict[str, Any]) -> Floats | None:
    """Each row's midnight. With no month, the day is that of the year or of the voyage."""
    ones = np.ones(len(table))
    year, month, day = (
        _numbers(table[parts[part]]) if part in parts else default * ones
        for part, default in (("year", 2000), ("month", 1), ("day", 1))
    )
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    known = (year > 1700) & (year < 2200) & (month >= 1) & (month <= 12)
    months = np.where(known, 12 * (year - 1970) + month - 1, 0).astype(np.int64).astype("M8[M]")
    seconds = np.where(known, months.astype("M8[s]").astype(np.float64) + (day - 1) * DAY, np.nan)
    return seconds if np.isfinite(seconds).mean() > 0.5 else None


def _with_hours(table: pd.DataFrame, label: Any, dates: Floats, others: list[Any]) -> Clock:
    """Dates that repeat take their time of day from the other columns: an hour, and a minute."""
    given = dates[np.isfinite(dates)]
    if not others or (given % DAY).any() or len(np.unique(given)) == len(given):
        return Clock([label], dates)
    seconds = _time_of_day(table[others[0]])
    may_count = name_of(str(others[0])) == "hours"
    if seconds is None or (may_count and not (np.diff(dates + seconds) > 0).all()):
        return Clock([label], dates)
    minutes = [c for c in others[1:2] if not is_named(c, TIME)]
    for column in minutes:
        seconds = seconds + 60 * _numbers(table[column])
    return Clock([label, others[0], *minutes], dates + seconds)


def _repeat(seconds: Floats) -> bool:
    return bool(pd.Series(seconds).dropna().duplicated().any())


def _time_of_day(cells: "pd.Series[Any]") -> Floats | None:
    """From hours, from 0330 or from 03:30."""
    if cells.dtype.kind in "iuf":
        hours = _numbers(cells)
        hours = hours // 100 + hours % 100 / 60 if (hours > 24).any() else hours
    else:
        written = cells.astype("string").str.extract(r"(\d\d?):(\d\d)")
        hours = _numbers(written[0]) + _numbers(written[1]) / 60
    is_sound = np.isfinite(hours).any() and not ((hours < 0) | (hours > 24)).any()
    return hours * _HOUR if is_sound else None


def _running_on(seconds: Floats) -> Floats:
    """Times that come round again, for want of a year, go on by the usual step."""
    steps = np.diff(seconds)
    if not _repeat(seconds) or not np.isfinite(steps).all() or not (steps > 0).any():
        return seconds
    return np.cumsum(np.append(0, np.where(steps < 0, np.median(steps[steps > 0]), steps)))


def _running_hours(cells: "pd.Series[Any]") -> Floats | None:
    """A column of hours with no date is time if it goes on in steps, as counts seldom do."""
    hours = _numbers(cells)
    if len(hours) < 3 or not np.isfinite(hours).all():
        return None
    steps = np.diff(hours) % 24 if hours.max() <= 24 else np.diff(hours)
    is_even = (steps > 0).all() and 2 * np.mean(steps == np.median(steps)) > 1
    if name_of(str(cells.name)) == "hours":
        is_even &= len(hours) > 10 or hours[0] == 0
    return np.cumsum(np.append(0, steps)) * _HOUR if is_even else None


def _counted(cells: "pd.Series[Any]", notify: Notify) -> Floats | None:
    """Time that is counted from some start."""
    if cells.dtype.kind == "m":
        return np.asarray(cells.dt.total_seconds().to_numpy(np.float64, na_value=np.nan))
    numbers, label = _numbers(cells), str(cells.name)
    steps = np.diff(np.unique(numbers[np.isfinite(numbers)]))
    if not len(steps):
        return None
    words = (unit_of(label) or name_of(label).rpartition(" ")[2]).lower().split()
    if words and words[0] in SECONDS:
        return numbers * SECONDS[words[0]]
    middle, step = np.nanmedian(numbers), float(np.median(steps))
    if _UNIX_SECONDS[0] < middle < _UNIX_SECONDS[1] and step >= 60:
        scale, guess = 1.0, "it is taken as seconds"
    elif SERIAL_DAYS[0] < middle and step < 1:
        scale, guess = DAY, "it is taken as days"
    else:
        scale, guess = USUAL_STEP / step, "its usual step is taken as 3 hours"
    notify(f"Column {label!r} has no unit, so {guess}. If that is wrong, name it as in 'time [h]'.")
    return np.round(numbers * scale)
