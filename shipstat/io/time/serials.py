"""Excel's and MATLAB's serial dates: days from a fixed date, in a column with no unit."""

import re
from dataclasses import replace

import numpy as np

from ..._units import SECONDS
from ...counting.samples import Column, native
from ..table import Notify, Table, converted
from .headers import hints_time, says_time
from .numerals import has_two_digits
from .times import even_step

# The day of 1970, a tick in microseconds that is well above a double's rounding, and the name.
_CALENDARS = {
    "Excel": (25_569, 10, "Excel's serial dates, which are days from 1900"),
    "Excel 1904": (24_107, 10, "Excel's serial dates, which in this workbook are days from 1904"),
    "MATLAB": (719_529, 100, "MATLAB's serial dates, which are days"),
}
_DAY = SECONDS["d"]
_DAYS_FROM_1970 = (3652, 47_482)  # 1980 to 2100
_LONGEST_STEP = 5e-5  # about 4 s; as seconds it would mean over 20 kHz
_LONGEST_ROUND_STEP = 8e-4  # just over a minute, or 1.25 kHz


def with_serial_dates(table: Table, calendar: str, notify: Notify) -> Table:
    """The table with stamps for each column of time that can only hold serial dates."""
    zero, tick, name = _CALENDARS[calendar]
    headings, dates = [*table.headings], set()
    for c, heading in enumerate(table.headings):
        is_unnamed = c == 0 and not heading.label and len(headings) > 1
        is_named = says_time(heading) or hints_time(heading) or "date" in heading.label.lower()
        if heading.kind != "number" or heading.unit or not (is_named or is_unnamed):
            continue
        if SECONDS.get(re.split(r"[\W_]", heading.label.lower())[-1], _DAY) < _DAY:
            continue  # as in time_s
        days = native(table.head[c]).astype(np.float64)
        if not (step := even_step(days)):
            continue
        first = np.nanmin(days)
        is_round = step < _LONGEST_ROUND_STEP and has_two_digits(step * _DAY)
        if _DAYS_FROM_1970[0] <= first - zero < _DAYS_FROM_1970[1]:
            if not (step < _LONGEST_STEP or is_round):
                continue
            headings[c], reading = replace(heading, kind="stamp"), name
            dates.add(c)
        elif (
            calendar != "MATLAB" and step < _LONGEST_STEP and is_round and not has_two_digits(step)
        ):
            headings[c], reading = replace(heading, unit="d"), "days, as Excel stores a duration"
        else:
            continue
        notify(
            f"Column {heading.name!r} has no unit, and is read as {reading}. If it is in seconds, "
            "say so in its name, as in time_s."
        )

    def stamps(c: int, column: Column) -> Column:
        if c not in dates:
            return column
        days = native(column) - np.float64(zero)
        micro = np.rint(np.where(np.abs(days) < 1e6, days, np.nan) * (864e8 / tick)) * tick
        return np.datetime64(0, "us") + micro.astype("m8[us]")

    return replace(converted(table, stamps) if dates else table, headings=headings)
