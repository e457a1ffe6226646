"""Opens a source, and sorts its columns into time and channels."""

import difflib
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..counting.samples import Column
from ..errors import DataError, SettingError
from . import times
from .arrays import NPY_MAGIC, array_table, npy_table, pandas_table
from .table import Heading, Notify, Table
from .text import text_table

_BLOCK_ROWS = 1 << 18


@dataclass(frozen=True)
class Block:
    """Consecutive rows: a column for each channel, and seconds from the first row if known."""

    columns: list[Column]
    time: NDArray[np.float64] | None


@dataclass(frozen=True)
class Recording:
    channels: list[Heading]
    clock: times.TimeReader | None
    blocks: Iterator[Block]


@dataclass(frozen=True)
class Reading:
    """The user's say in how a source is read."""

    channels: tuple[str, ...] = ()
    time_column: str | None = None
    decimal: str | None = None
    rate: float | None = None
    record_rows: int = 1  # blocks hold whole records where they can, which saves joining them


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def check_file(path: Path) -> None:
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder. Name its files, as in {path / '*.csv'}.")
    if not path.exists():
        raise FileNotFoundError(f"{path}: no such file. Check its name and its folder.")


@contextmanager
def open_recording(source: Any, reading: Reading, notify: Notify) -> Iterator[Recording]:
    rows = math.ceil(_BLOCK_ROWS / reading.record_rows) * reading.record_rows
    if isinstance(source, pd.Series | pd.DataFrame):
        yield _recording(pandas_table(source, rows), reading, notify)
    elif not is_path(source):
        yield _recording(array_table(source, rows), reading, notify)
    else:
        with Path(source).open("rb") as file:
            if file.peek(len(NPY_MAGIC)).startswith(NPY_MAGIC):
                yield _recording(npy_table(file, rows), reading, notify)
            else:
                yield _recording(text_table(file, reading.decimal, notify), reading, notify)


def _recording(table: Table, reading: Reading, notify: Notify) -> Recording:
    if not table.headings:
        raise DataError("There are no columns, and so no samples.")
    found = _time_columns(table, reading, notify)
    channels = _channels(table, found, reading, notify)
    time = _best_time(table, found, reading, notify) or _in_step(table, reading.rate)
    clock = times.TimeReader(table.headings[time[0]]) if time else None

    def blocks() -> Iterator[Block]:
        for columns in table.blocks([*channels, *time]):
            seconds = clock.seconds(*columns[len(channels) :]) if clock else None
            yield Block(columns[: len(channels)], seconds)

    return Recording([table.headings[c] for c in channels], clock, blocks())


def _time_columns(table: Table, reading: Reading, notify: Notify) -> list[int]:
    """Every column that holds time, and so is not a channel."""
    found = []
    for c, heading in enumerate(table.headings):
        if heading.kind != "number":
            if heading.kind == "stamp" or times.says_time(heading):
                found.append(c)
        elif times.says_time(heading) or (
            times.hints_time(heading) and times.even_step(table.head[c])
        ):
            found.append(c)
    if reading.time_column is not None:
        return sorted({*found, _find(table, reading.time_column, "time_column")})
    if found:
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
    if rate is None or heading.label or heading.kind != "number" or len(table.headings) == 1:
        return []
    return [c] if abs(times.even_step(head) * rate - 1) < 0.01 else []


def _best_time(table: Table, found: list[int], reading: Reading, notify: Notify) -> list[int]:
    """The time column to go by, followed by its time of day if it holds bare dates."""
    if reading.time_column is not None:
        found = [_find(table, reading.time_column, "time_column")]
    options: list[tuple[times.TimeReader, list[int]]] = []
    fault = None
    for c in found:
        kinds = [heading.kind for heading in table.headings[c : c + 2]]
        split = kinds == ["stamp", "stamp"] and times.is_date_column(table.head[c])
        columns = [c, c + 1] if split else [c]
        reader = times.TimeReader(table.headings[c])
        try:
            reader.seconds(*(table.head[k] for k in columns))
        except DataError as error:
            fault = fault or error
        else:
            options.append((reader, columns))
    if options:
        return min(options, key=lambda option: (option[0].origin is None, option[0].is_guess))[1]
    if fault and reading.rate is None:
        raise DataError(f"{fault} Or give `rate`, to do without the time column.")
    if fault:
        notify(f"{fault} It is ignored, so gaps in time cannot be found.")
    return []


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
        raise DataError(f"No column holds samples. The columns are {_listed(table.headings)}.")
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
        f"There is no column {name!r}.{hint} Set `{option}` to one of {_listed(table.headings)}."
    )


def _listed(headings: Sequence[Heading], most: int = 30) -> str:
    more = f" and {len(headings) - most} more" if len(headings) > most else ""
    return ", ".join(repr(heading.name) for heading in headings[:most]) + more
