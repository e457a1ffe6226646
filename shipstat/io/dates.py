"""Rewrites local spellings of dates and clock times as ISO 8601."""

import re
from collections.abc import Collection

import pandas as pd

from ..errors import DataError
from .cells import DATE, MONTHS

DATE_ORDERS = ("dmy", "mdy", "ymd")

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:[^APap]*)?")
_PARTS = (
    rf"(?i)^(?P<date>{DATE})?(?:[T .-]*(?P<hour>\d{{1,3}})(?P<rest>:\d\d(?::\d\d(?:\.\d+)?)?)?"
    r" ?(?P<half>[AP]M)?(?P<zone> ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?))?)?$"
)


def is_iso(text: "pd.Series[str]") -> bool:
    return all(_ISO.fullmatch(stamp) for stamp in text.dropna().iloc[[0, -1]])


def as_iso(text: "pd.Series[str]", order: str | None) -> tuple["pd.Series[str]", str | None]:
    """The stamps, with "?" for any that make no sense; and the order of their day and month."""
    parts = text.str.extract(re.compile(_PARTS))
    hour = pd.to_numeric(parts["hour"]).astype("Int64")
    half = parts["half"].str.upper()
    impossible = (half.notna() & ((hour < 1) | (hour > 12))).fillna(False)
    hour = hour.mask(half.notna(), hour % 12 + 12 * (half == "PM").fillna(False).astype(int))
    clock = hour.astype("string").str.zfill(2) + parts["rest"].fillna(":00")
    clock = clock + parts["zone"].fillna("")
    dates = parts["date"].dropna().unique().tolist()
    if dates:
        order = order or _only_order(dates, text.dropna().iloc[0])
        days = parts["date"].map({date: _iso_date(date, order) for date in dates})
        clock = days.astype("string") + " " + clock.fillna("00:00:00")
    iso = clock.mask(impossible | clock.isna(), "?").mask(text.isna())
    return iso.astype("string"), order


def _only_order(dates: Collection[str], sample: str) -> str | None:
    """The one order that fits the dates, or None if it makes no difference to them."""
    readings = {order: [_iso_date(date, order) for date in dates] for order in DATE_ORDERS}
    fitting = [order for order, days in readings.items() if None not in days]
    if len({tuple(readings[order]) for order in fitting}) > 1 or (
        not fitting and any(map(any, readings.values()))
    ):
        raise DataError(
            f"Cannot read the time {sample!r}: the order of its day, month and year is in doubt. "
            f"Set `date_order` to {' or '.join(fitting or DATE_ORDERS)}."
        )
    return fitting[0] if len(fitting) == 1 else None


def _iso_date(date: str, order: str | None) -> str | None:
    if order is None:
        return next(filter(None, (_iso_date(date, each) for each in DATE_ORDERS)), None)
    words = re.findall(r"\d+|[^\W\d]+", date.lower())
    if len(words[0]) == 4 and words[0].isdigit():
        order = "ymd"
    elif words[0] in MONTHS:
        order = "mdy"
    elif words[1] in MONTHS and (len(words[2]) == 4 or order == "mdy"):
        order = "dmy"
    year, month, day = (words[order.index(part)] for part in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
        return pd.Timestamp(full, MONTHS.get(month) or int(month), int(day)).date().isoformat()
    except ValueError:
        return None
