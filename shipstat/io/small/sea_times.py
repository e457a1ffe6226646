"""Finds when each row of a series of sea states was."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...errors import DataError
from ...longterm.risk import DAY, YEAR
from ...models.arguments import Floats
from ..table import Heading, Notify, make_headings
from ..text.cells import MONTHS
from ..time.headers import hints_time, says_time, stated_epoch, stated_unit
from ..time.numbers import settled_count
from ..time.numerals import SERIAL_DAYS
from .matrices import name_of, unit_of
from .sea_names import DURATION, PERIOD, SHARE_OF_TIME, SOME_PERIOD, TIME, is_named
from .sea_shares import HOUR, USUAL_STEP, has_twin

# Each part's names; and those that mean it only in a table with a year.
_PARTS = {
    "year": ("(?:decimal )?(?:year|yr)|yy|yyyy", ""),
    "month": ("month|mo|mon", "mm?"),
    "day": ("day|dd|dy|doy|jday|day of year|julian day", "d"),
    "hour": ("hours?|hr|hh|hour of day|hhmm", "h"),
    "minute": ("minute|mn", "mm|min"),
}
_PACKED = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_YEARS = (1900, 2130)
_SHORT = 10  # rows, which may go in even steps by chance


@dataclass(frozen=True, eq=False)
class Clock:
    """The columns that tell the time, and the seconds if those suffice to place each row.

    `durations` is a column with a name of time that rather says how long each sea state lasts.
    """

    labels: list[Any] = field(default_factory=list)
    seconds: Floats | None = None
    durations: Any | None = None


def find_clock(table: pd.DataFrame, notify: Notify) -> Clock:
    parts = _parts(table)
    named = [c for c in table if c not in parts.values() and _is_time(table, c)]
    hours = [parts[part] for part in ("hour", "minute") if part in parts]
    read = {label: found for label in named if (found := _dated(table[label])) is not None}
    if read:
        label = max(read, key=lambda each: pd.Series(read[each]).nunique())
        others = hours or [c for c in named if c not in read]
        return _with_hours(table, label, read[label], others, notify)
    if [*parts] == ["day"] and not _are_days(_numbers(table[parts["day"]])):
        del parts["day"]
    if "day" in parts:
        if (dates := _assembled(table, parts)) is not None:
            clock = _with_hours(table, parts["day"], dates, hours or named, notify)
            assert clock.seconds is not None
            seconds = clock.seconds if "year" in parts else _running_on(clock.seconds)
            labels = [c for c in (*parts.values(), *clock.labels) if c != clock.durations]
            return Clock(list(dict.fromkeys(labels)), seconds, clock.durations)
    elif "hour" in parts:
        label = parts.pop("hour")  # which may then count the hours of each sea state
        if (running := _running_hours(table[label], notify)) is not None:
            return Clock([label], running)
    if "year" in parts and _are_years(years := _numbers(table[parts["year"]])):
        return Clock([parts["year"]], np.round(years * YEAR))
    durations = None
    for label in named:
        if _holds_durations(table[label], notify):
            durations = label
        elif (counted := _counted(table[label], notify)) is not None:
            return Clock([label], counted)
    return Clock([c for c in (*named, *parts.values()) if c != durations], None, durations)


def _heading(label: Any) -> Heading:
    return make_headings([str(label)], ["number"])[0]


def _unit(label: Any) -> float | None:
    with suppress(DataError):
        return stated_unit(_heading(label))
    return None


def _is_time(table: pd.DataFrame, label: Any) -> bool:
    """Whether the name says so; or hints at it, as `t` does, and the numbers go on like time."""
    heading = _heading(label)
    if is_named(label, SHARE_OF_TIME) or unit_of(str(label)) in ("%", "‰"):
        return False
    if table[label].dtype.kind in "Mm" or is_named(label, TIME) or says_time(heading):
        return True
    if not hints_time(heading) or is_named(label, "duration"):
        return False
    if is_named(label, PERIOD) and (_unit(label) or 1) == 1:
        has_period = any(is_named(c, PERIOD) and not is_named(c, SOME_PERIOD) for c in table)
        if name_of(str(label)) != "t" or not has_period:
            return False
    numbers = _numbers(table[label])
    if (_unit(label) or 1) > 1:
        return is_named(label, DURATION) or _goes_one_way(numbers)
    return len(numbers) > _SHORT and _goes_one_way(numbers) and _is_steady(numbers)


def _steps(numbers: Floats) -> Floats:
    steps = np.diff(numbers[np.isfinite(numbers)])
    return np.asarray(steps[steps != 0])


def _goes_one_way(numbers: Floats) -> bool:
    signs = np.sign(_steps(numbers))
    return bool(abs(signs.sum()) >= 0.6 * len(signs))


def _are_days(numbers: Floats) -> bool:
    """Those of a voyage, and not the days in each sea state."""
    steps = _steps(numbers)
    return not len(steps) or (_goes_one_way(numbers) and bool(np.median(np.abs(steps)) <= 7))


def _is_steady(numbers: Floats) -> bool:
    """Whether most steps are like the next, as a clock's are and those of counts seldom."""
    steps = _steps(numbers if _repeat(numbers) else np.sort(numbers))
    return bool(len(steps) > 1 and has_twin(steps).mean() > 0.7)


def _taken_as_clock(label: Any) -> str:
    return (
        f"Column {label!r} is taken as the time of each row. If it says how long each sea state "
        "lasts, name it 'count'."
    )


def _taken_as_durations(label: Any, name: str) -> str:
    return (
        f"Column {label!r} is taken as how long each sea state lasts. If it is the time of each "
        f"row, name it as in {name!r}."
    )


def _holds_durations(cells: "pd.Series[Any]", notify: Notify) -> bool:
    """`time [h]` may be a clock, or the time in each sea state. A doubt gets a notice."""
    label, unit = cells.name, _unit(cells.name)
    numbers = _numbers(cells) * (unit or 1)
    if cells.dtype.kind == "m":
        numbers, unit = cells.dt.total_seconds().to_numpy(np.float64, na_value=np.nan), 1.0
    given, steps = numbers[np.isfinite(numbers)], _steps(numbers)
    if not is_named(label, DURATION) or not len(steps) or given.min() < 0:
        return False
    if given.min() > np.ptp(given) * 10 or stated_epoch(_heading(label)):  # so they are dates
        return False
    rises = bool((steps > 0).all())
    if len(steps) >= _SHORT:
        if _is_steady(numbers) and (_goes_one_way(numbers) or not _repeat(numbers)):
            return False
        short, long = np.quantile(np.abs(steps), [0.2, 0.8])
        is_clock = bool(abs(np.sign(steps).mean()) > 0.9 and long < 10 * short)
    else:
        is_clock = rises and (unit is None or float(np.median(steps)) <= DAY)
        if is_clock and np.allclose(steps, steps[0]) and is_named(label, TIME):
            return False
    is_clock &= is_named(label, TIME) or len(steps) >= _SHORT
    notify(_taken_as_clock(label) if is_clock else _taken_as_durations(label, "elapsed [h]"))
    return not is_clock


def _parts(table: pd.DataFrame) -> dict[str, Any]:
    found: dict[str, Any] = {}
    names = {c: name_of(re.sub(r"#\d*", "", str(c))) for c in table if unit_of(str(c)) != "m"}
    if {"y", "m", "d"} <= {*names.values()}:
        found["year"] = next(label for label, name in names.items() if name == "y")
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
    if digits not in _PACKED or not _YEARS[0] < np.nanmin(numbers) / 10 ** (digits - 4) < _YEARS[1]:
        return None
    if digits == 8:
        numbers, digits = np.rint(numbers * 1e6), 14
    text = pd.Series(numbers).map("{:.0f}".format)
    stamps = pd.to_datetime(text, format=_PACKED[digits], errors="coerce")
    return _seconds(stamps) if stamps.count() == np.isfinite(numbers).sum() else None


def _assembled(table: pd.DataFrame, parts: dict[str, Any]) -> Floats | None:
    """Each row's midnight. With no month, the day is that of the year or of the voyage."""
    ones = np.ones(len(table))
    if "month" in parts and (months := table[parts["month"]]).dtype.kind == "O":
        table = table.copy(deep=False)
        table[parts["month"]] = months.map(lambda m: MONTHS.get(str(m).lower().rstrip("."), m))
    year, month, day = (
        _numbers(table[parts[part]]) if part in parts else default * ones
        for part, default in (("year", 2000), ("month", 1), ("day", 1))
    )
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    known = (year > 1700) & (year < 2200) & (month >= 1) & (month <= 12)
    firsts = np.where(known, 12 * (year - 1970) + month - 1, 0).astype(np.int64).astype("M8[M]")
    seconds = np.where(known, firsts.astype("M8[s]").astype(np.float64) + (day - 1) * DAY, np.nan)
    return seconds if np.isfinite(seconds).mean() > 0.5 else None


def _with_hours(
    table: pd.DataFrame, label: Any, dates: Floats, others: list[Any], notify: Notify
) -> Clock:
    """Dates that repeat take their time of day from the other columns: an hour, and a minute."""
    given = dates[np.isfinite(dates)]
    if not others or (given % DAY).any() or len(np.unique(given)) == len(given):
        return Clock([label], dates)
    seconds = _time_of_day(table[others[0]])
    if _may_count(table[others[0]]):
        if seconds is None or not _is_time_of_day(dates, seconds):
            if seconds is not None:
                notify(_taken_as_durations(others[0], "hour"))
            return Clock([label], dates, others[0])
        notify(_taken_as_clock(others[0]))
    if seconds is None:
        return Clock([label], dates)
    minutes = [c for c in others[1:2] if not is_named(c, TIME)]
    for column in minutes:
        seconds = seconds + 60 * _numbers(table[column])
    return Clock([label, others[0], *minutes], dates + seconds)


def _may_count(cells: "pd.Series[Any]") -> bool:
    """Whether numbers beside a date may be durations. A bare `time` there is as in 0330."""
    is_duration = is_named(cells.name, DURATION) and _unit(cells.name) is not None
    return is_duration and cells.dtype.kind in "iuf"


def _is_time_of_day(dates: Floats, seconds: Floats) -> bool:
    """Or else they are the parts of each day, which need not rise, and which fill it."""
    time = dates + seconds
    if len(time) > _SHORT and pd.Series(time).duplicated().mean() < 0.2 and _is_steady(time):
        return True
    steps = np.diff(time)
    fill_days = (pd.Series(seconds).groupby(dates).sum() == DAY).mean() > 0.5
    return bool((steps > 0).all() and (np.ptp(steps) == 0 or not fill_days))


def _repeat(seconds: Floats) -> bool:
    return bool(pd.Series(seconds).dropna().duplicated().any())


def _time_of_day(cells: "pd.Series[Any]") -> Floats | None:
    """From hours, from 0330, from 033000 or from 03:30."""
    if cells.dtype.kind in "iuf":
        hours = _numbers(cells)
        if (unit := _unit(cells.name) or HOUR) < HOUR:
            return hours * unit if np.nanmax(hours, initial=0) * unit <= DAY else None
        hours = hours // 100 if (hours > 2400).any() else hours
        hours = hours // 100 + hours % 100 / 60 if (hours > 24).any() else hours
    else:
        written = cells.astype("string").str.extract(r"(\d\d?):(\d\d)")
        hours = _numbers(written[0]) + _numbers(written[1]) / 60
    is_sound = np.isfinite(hours).any() and not ((hours < 0) | (hours > 24)).any()
    return hours * HOUR if is_sound else None


def _running_on(seconds: Floats) -> Floats:
    """Times that come round again, for want of a year, go on by the usual step."""
    steps = np.diff(seconds)
    if not _repeat(seconds) or not np.isfinite(steps).all() or not (steps > 0).any():
        return seconds
    return np.cumsum(np.append(0, np.where(steps < 0, np.median(steps[steps > 0]), steps)))


def _running_hours(cells: "pd.Series[Any]", notify: Notify) -> Floats | None:
    """A column of hours with no date is time if it goes on in steps, as counts seldom do."""
    hours = _numbers(cells)
    if len(hours) < 3 or not np.isfinite(hours).all():
        return None
    steps = np.diff(hours) % 24 if hours.max() <= 24 else np.diff(hours)
    is_even = (steps > 0).all() and has_twin(steps).mean() > 0.5
    if _may_count(cells):
        if is_even and len(hours) > _SHORT:
            notify(_taken_as_clock(cells.name))
        else:
            if is_even or (np.diff(hours) > 0).all():
                notify(_taken_as_durations(cells.name, "elapsed [h]"))
            return None
    return np.cumsum(np.append(0, steps)) * HOUR if is_even else None


def _are_years(numbers: Floats) -> bool:
    """As in 2020.25."""
    given = numbers[np.isfinite(numbers)]
    return bool(((given > _YEARS[0]) & (given < _YEARS[1])).all() and (given % 1).any())


def _counted(cells: "pd.Series[Any]", notify: Notify) -> Floats | None:
    """Time that is counted from some start, which does not matter here."""
    if cells.dtype.kind == "m":
        return np.asarray(cells.dt.total_seconds().to_numpy(np.float64, na_value=np.nan))
    numbers, label = _numbers(cells), str(cells.name)
    steps = np.diff(np.unique(numbers[np.isfinite(numbers)]))
    if not len(steps):
        return None
    if unit := _unit(label) or (DAY if is_named(label, "datenum") else None):
        return np.round(numbers * unit)
    with suppress(DataError):
        count = settled_count(_heading(label), float(np.nanmin(numbers)), 0.0, None)
        if count.origin is not None:
            if count.doubt:
                notify(count.doubt)
            return np.round(numbers * count.unit)
    step = float(np.median(steps))
    if SERIAL_DAYS[0] < np.nanmedian(numbers) and step < 1:
        scale, guess = DAY, "it is taken as days"
    elif _are_years(numbers):
        scale, guess = YEAR, "it is taken as years"
    else:
        scale, guess = USUAL_STEP / step, "its usual step is taken as 3 hours"
    notify(f"Column {label!r} has no unit, so {guess}. If that is wrong, name it as in 'time [h]'.")
    return np.round(numbers * scale)
