"""Excel's and MATLAB's serial dates: days from a fixed date, in a column with no unit."""

from dataclasses import replace

import numpy as np

from ...counting.samples import Column, native
from ..table import Notify, Table, converted
from .times import even_step, hints_time, says_time

_DAY_OF_1970 = {"Excel": 25_569, "MATLAB": 719_529}
_DAYS_FROM_1970 = (3652, 47_482)  # 1980 to 2100
_LONGEST_STEP = 5e-5  # about 4 s; as seconds it would mean over 20 kHz
_TICKS = {"Excel": 10, "MATLAB": 100}  # microseconds, well above a double's rounding


def with_serial_dates(table: Table, program: str, notify: Notify) -> Table:
    """The table with stamps for each column of time that can only hold serial dates."""
    zero, tick = _DAY_OF_1970[program], _TICKS[program]
    headings, dates = [*table.headings], set()
    for c, heading in enumerate(table.headings):
        is_unnamed = c == 0 and not heading.label and len(headings) > 1
        is_named = says_time(heading) or hints_time(heading) or "date" in heading.label.lower()
        if heading.kind != "number" or heading.unit or not (is_named or is_unnamed):
            continue
        days = native(table.head[c]) - np.float64(zero)
        if 0 < even_step(days) < _LONGEST_STEP and (
            _DAYS_FROM_1970[0] <= np.nanmin(days) < _DAYS_FROM_1970[1]
        ):
            notify(f"Column {heading.name!r} is read as {program}'s serial dates, which are days.")
            headings[c] = replace(heading, kind="stamp")
            dates.add(c)

    def stamps(c: int, column: Column) -> Column:
        if c not in dates:
            return column
        days = native(column) - np.float64(zero)
        micro = np.rint(np.where(np.abs(days) < 1e6, days, np.nan) * (864e8 / tick)) * tick
        return np.datetime64(0, "us") + micro.astype("m8[us]")

    return replace(converted(table, stamps), headings=headings) if dates else table
