"""Workbooks. calamine reads the cells, and each sheet is then understood as a text table is."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

from ...errors import DataError, ShipstatError
from ..libraries import reporting_damage
from ..limits import block_rows
from ..table import Notify, Table
from ..text.cells import is_number
from ..text.lines import Lines
from ..text.plain import text_table
from ..time.headers import says_time
from ..time.serials import with_serial_dates
from .variables import leave_out
from .workbooks import counts_from_1904, elapsed_in, sheet_rows

_FEWEST_ROWS = 4  # a sheet with fewer, beside one with more, holds notes
_MIDNIGHT = datetime.time()


def excel_tables(path: Path, notify: Notify, decimal: str | None = None) -> list[Table]:
    """`decimal` is the mark in numbers that are stored as text."""
    tables, faults = {}, {}
    for name, (rows, height) in sheet_rows(path).items():
        blocks = _blocks(_with_whole_days(rows), height, decimal)
        if start := next(blocks, None):
            try:
                tables[name] = text_table(chain([start], blocks), ".", notify)
            except ShipstatError as error:
                faults[name] = str(error)
    if not tables:
        causes = " ".join(f"Sheet {name!r}: {fault}" for name, fault in faults.items())
        raise DataError(causes or "The workbook is empty.")
    short = [name for name, table in tables.items() if max(map(len, table.head)) < _FEWEST_ROWS]
    for name in short if len(short) < len(tables) else ():
        del tables[name]
        faults[name] = f"It has under {_FEWEST_ROWS} rows"
    for name, fault in faults.items():
        leave_out(name, f"the sheet is no table of samples. {fault.rstrip('.')}", notify)
    calendar = "Excel 1904" if counts_from_1904(path) else "Excel"
    tables = {name: with_serial_dates(table, calendar, notify) for name, table in tables.items()}
    return list(tables.values()) if len(tables) == 1 else [_named(*item) for item in tables.items()]


def _named(sheet: str, table: Table) -> Table:
    return replace(
        table,
        headings=[replace(h, name=f"{sheet}/{h.name}") for h in table.headings],
        times=tuple(c for c, heading in enumerate(table.headings) if says_time(heading)),
    )


def _with_whole_days(rows: Iterator[list[Any]]) -> Iterator[list[Any]]:
    """A time a hair under 24 h, as sums give it, comes as 00:00. Its neighbours tell."""
    before: list[Any] = []
    for row, after in pairwise(chain(rows, [[]])):
        if _MIDNIGHT in row:
            for c, (old, value, new) in enumerate(zip(before, row, after, strict=False)):
                was_late = isinstance(old, datetime.time) and old > _MIDNIGHT
                if value == _MIDNIGHT and was_late and elapsed_in(new) is not None:
                    row[c] = datetime.timedelta(days=1)
        yield (before := row)


def _blocks(rows: Iterator[list[Any]], height: float, decimal: str | None) -> Iterator[Lines]:
    done = 0
    with reporting_damage("Excel"):
        for first in rows:
            block = chain([first], islice(rows, block_rows(32 * len(first))))
            cells = ([_cell(value, decimal) for value in row] for row in block)
            text = "".join("\t".join(row) + "\n" for row in cells).encode()
            yield Lines(text, done / max(height, done + 1))
            done += text.count(b"\n")


def _cell(value: Any, decimal: str | None) -> str:
    if isinstance(value, float):
        return repr(value)
    if (elapsed := elapsed_in(value)) is not None:
        minutes, seconds = divmod(elapsed.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    text = " ".join(str(value).split())
    if decimal == "," and is_number(text, ","):
        return text.replace(",", ".")
    # Quotes keep a cell whole in a sheet of one column, where no tab shows the separator.
    return '"' + text.replace('"', '""') + '"' if re.search('[",;|]', text) else text
