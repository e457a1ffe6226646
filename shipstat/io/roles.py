"""Sorts a table's columns into time and channels."""

import difflib
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import ClockError, DataError, SettingError
from .table import Heading, Notify, Reading, Table
from .time import times
from .time.dates import DateOrderError
from .time.numerals import calendar_columns

ClockOf = Callable[[Sequence[int]], times.TimeReader]


def sort_columns(
    table: Table, reading: Reading, clock_of: ClockOf, notify: Notify
) -> tuple[list[int], list[int]]:
    """The channels; and the time column, if any, with those that complete its stamps."""
    if reading.time_column is None and (parts := calendar_columns(table.headings)):
        stamps = [
            c for c, h in enumerate(table.headings) if h.kind == "stamp" or times.says_time(h)
        ]
        if {*parts} >= {*stamps, *table.times}:
            return _channels(table, parts, reading, notify), parts
    found = _time_columns(table, reading, notify)
    channels = _channels(table, found, reading, notify)
    time = _best_time(table, found, reading, clock_of, notify) or _in_step(table, reading.rate)
    return channels, time


def _time_columns(table: Table, reading: Reading, notify: Notify) -> list[int]:
    """Every column that holds time, and so is not a channel."""
    found = []
    for c, heading in enumerate(table.headings):
        if c in table.times:
            found.append(c)
        elif heading.kind != "number":
            ends_time = c - 1 in found and times.is_half_day_column(table.head[c])
            if heading.kind == "stamp" or times.says_time(heading) or ends_time:
                found.append(c)
        elif times.says_time(heading) or (
            times.hints_time(heading) and times.even_step(table.head[c])
        ):
            found.append(c)
    if reading.time_column is not None:
        return sorted({*found, _find(table, reading.time_column, "time_column")})
    if found or table.rate:
        return found

    c = table.index or 0
    heading, head = table.headings[c], table.head[c]
    if len(table.headings) == 1 or heading.label or heading.kind != "number":
        return []
    if not times.even_step(head) or (c == table.index and np.all(np.diff(head) == 1)):
        return []  # an index in steps of one only counts the rows
    place = "The first column" if table.index is None else "The index"
    if reading.rate is None:
        notify(f"{place} rises in even steps, so it is read as time. Give `rate` if it is not.")
        return [c]
    if table.index is None and not reading.channels:
        notify(
            "The first column rises in even steps like time, but `rate` was given, so it is "
            "read as a channel. Leave out `rate` if it is time."
        )
    return []


def _in_step(table: Table, rate: float | None) -> list[int]:
    """An unnamed first column or index that keeps to the given rate still shows the gaps."""
    c = table.index or 0
    heading, head = table.headings[c], table.head[c]
    if (
        table.rate
        or rate is None
        or heading.label
        or heading.kind != "number"
        or len(table.headings) == 1
    ):
        return []
    return [c] if abs(times.even_step(head) * rate - 1) < 0.01 else []


def _best_time(
    table: Table, found: list[int], reading: Reading, clock_of: ClockOf, notify: Notify
) -> list[int]:
    """The time column to go by, followed by any others that complete its stamps."""
    if reading.time_column is not None:
        found = [_find(table, reading.time_column, "time_column")]
    options: list[tuple[times.TimeReader, list[int]]] = []
    steps = {}
    fault = None
    joined: set[int] = set()
    for columns in sorted((_with_parts(table, c) for c in found), key=len, reverse=True):
        if joined & {*columns}:
            continue  # a time of day must not stand in for a date that cannot be read
        joined |= {*columns}
        reader = clock_of(columns)
        try:
            length = min(len(table.head[k]) for k in columns)
            seconds = reader.seconds(*(table.head[k][:length] for k in columns))
        except DataError as error:
            fault = fault or error
        else:
            options.append((reader, columns))
            steps[columns[0]] = times.even_step(seconds)
    if options:
        best = min(options, key=lambda option: (option[0].origin is None, option[0].is_guess))[1]
        name, step = table.headings[best[0]].name, steps[best[0]]
        for c, other in steps.items():
            if step and other and abs(other / step - 1) > 0.03:
                notify(
                    f"The times {name!r} and {table.headings[c].name!r} rise at different rates. "
                    f"{name!r} is used for every channel; set `time_column` to use another."
                )
        if isinstance(fault, DateOrderError):
            notify(f"{fault} Column {name!r} is used instead.")
        return best
    if fault and reading.rate is None:
        raise ClockError(f"{fault} Or give `rate`, to do without the time column.")
    if fault:
        notify(f"{fault} It is ignored, so gaps in time cannot be found.")
    return []


def _with_parts(table: Table, c: int) -> list[int]:
    """A time column, joined by the nearest with a time of day, and one with AM or PM."""
    columns, width = [c], len(table.headings)
    if table.headings[c].kind != "stamp":
        return columns
    if times.is_date_column(table.head[c]):
        near = [k for k in range(width) if table.headings[k].kind == "stamp"]
        near.sort(key=lambda k: abs(k - c - 0.1))
        columns += [k for k in near if times.is_clock_column(table.head[k])][:1]
    if (after := columns[-1] + 1) < width and times.is_half_day_column(table.head[after]):
        columns.append(after)
    return columns


def _channels(table: Table, time: list[int], reading: Reading, notify: Notify) -> list[int]:
    if reading.channels:
        chosen = list(dict.fromkeys(_find(table, name, "channel") for name in reading.channels))
        for c in chosen:
            if c in time or table.headings[c].kind != "number":
                raise SettingError(
                    f"Column {table.headings[c].name!r} holds {'time' if c in time else 'text'}. "
                    "Set `channel` to a column of samples, or give `rate` if this one is not time."
                )
        return chosen
    left_out = {*time, table.index}
    others = [c for c in range(len(table.headings)) if c not in left_out]
    text = [c for c in others if table.headings[c].kind != "number" and len(table.head[c])]
    chosen = [c for c in others if table.headings[c].kind == "number"]
    if not chosen:
        raise DataError(f"No column holds samples. The columns are {listed(table.headings)}.")
    for c in text:
        notify(
            f"Column {table.headings[c].name!r} is left out: it holds text, such as "
            f"{str(table.head[c][0])[:40]!r}."
        )
    return chosen


def _find(table: Table, name: str, option: str) -> int:
    for attribute in ("name", "label"):
        for c, heading in enumerate(table.headings):
            if name and getattr(heading, attribute) == name:
                return c
    names = {heading.name.casefold(): heading.name for heading in table.headings}
    close = difflib.get_close_matches(name.casefold(), names, n=1)
    hint = f" Did you mean {names[close[0]]!r}?" if close else ""
    raise SettingError(
        f"There is no column {name!r}.{hint} Set `{option}` to one of {listed(table.headings)}."
    )


def listed(headings: Sequence[Heading], most: int = 30) -> str:
    more = f" and {len(headings) - most} more" if len(headings) > most else ""
    return ", ".join(repr(heading.name) for heading in headings[:most]) + more
