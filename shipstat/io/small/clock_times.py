"""Turns the written dates of a small table into clock times."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import DataError
from ..table import Notify
from ..text.cells import kind_of_cells
from ..time.dates import Calendar, DateOrderError, stated_order
from ..time.numerals import SERIAL_DAYS, SERIAL_ZERO
from ..time.times import is_clock_column, is_date_column, is_half_day_column
from .mixed_dates import read_dates

WORDS_COLUMNS = ("channel", "source", "unit", "quality", "shipstat_version")
FIRST_ROWS = "first_rows"  # in a frame's attrs: those of the tables that were put end to end

_DATE_NAME = re.compile(r"(?:start[ _]?time|timestamp|date(?:[ _]?time)?)", re.IGNORECASE)


def with_clock_times(
    frame: pd.DataFrame,
    date_order: str | None,
    notify: Notify,
    needed: str | None = None,
    first_year: int = 1900,
) -> pd.DataFrame:
    """The table with its written dates as clock times. Those with a zone come in UTC.

    A column with a date that cannot be read stays text, unless it is the `needed` one. That one
    also settles the order of the others' dates. Serial dates count from the `first_year`.
    """
    written = {
        c: column.dropna().astype(str).str.strip().to_numpy(object)
        for c, (name, column) in enumerate(frame.items())
        if column.dtype.kind == "O" and name not in WORDS_COLUMNS and column.notna().any()
    }
    stamped = [c for c, cells in written.items() if kind_of_cells(list(cells[:200])) == "stamp"]
    clocks = [c for c in stamped if is_clock_column(written[c])]
    frame = frame.copy()
    tables = np.searchsorted(frame.attrs.pop(FIRST_ROWS, []), np.arange(len(frame)), "right")
    own = [c for c in stamped if frame.columns[c] == needed and len(stamped) > 1]
    settled = _own_order(written[own[0]]) if own else None
    for label, column in frame.select_dtypes("number").dropna(axis=1, how="all").items():
        if _DATE_NAME.fullmatch(str(label)) and column.dropna().between(*SERIAL_DAYS).all():
            notify(f"Column {label!r} is read as a spreadsheet's dates, in days from {first_year}.")
            zero = SERIAL_ZERO if first_year == 1900 else pd.Timestamp(f"{first_year}-01-01")
            dates = zero + pd.to_timedelta(column, unit="D")
            frame[str(label)] = dates.dt.round("ms").dt.as_unit("us")
    for c in [c for c in stamped if c not in clocks]:
        parts, name = [c], str(frame.columns[c])
        if is_date_column(written[c]):
            parts += [k for k in (c + 1, c - 1) if k in clocks][:1]
            clocks = [k for k in clocks if k not in parts]
        after = max(parts) + 1
        half = [after] if after in written and is_half_day_column(written[after]) else []
        cells = [frame.iloc[:, k].to_numpy(object) for k in parts + half]
        order = date_order or stated_order(name)
        if settled and name != needed:
            order = order or _own_order(*cells) or settled
        try:
            stamps, is_zoned = read_dates(name, cells, order, tables, notify)
        except DataError as error:
            text = str(error) if repr(name) in str(error) else f"Column {name!r}: {error}"
            if name == needed or (needed is None and isinstance(error, DateOrderError)):
                raise type(error)(text) from None
            notify(f"{text} The column is left as text.")
            continue
        times = pd.Series(stamps.view("M8[ns]"), frame.index).dt.as_unit("us")
        for k in parts:
            frame[frame.columns[k]] = times.dt.tz_localize("UTC") if is_zoned else times
    return frame


def _own_order(*cells: NDArray[Any]) -> str | None:
    """The one order of day, month and year that fits, if there is one."""
    calendar = Calendar("")
    with suppress(DataError):
        calendar.learn(*cells)
    return calendar.orders[0] if len(calendar.orders) == 1 else None
