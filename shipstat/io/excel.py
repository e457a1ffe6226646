"""Workbooks. calamine reads the cells, and each sheet is then understood as a text table is."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import DataError, ShipstatError
from .libraries import reporting_damage
from .limits import block_rows
from .lines import Lines
from .table import Notify, Table
from .text import text_table
from .times import says_time
from .variables import leave_out
from .workbooks import sheet_rows


def excel_tables(path: Path, notify: Notify) -> list[Table]:
    tables, faults = {}, {}
    for name, (rows, height) in sheet_rows(path).items():
        blocks = _blocks(rows, height)
        if start := next(blocks, b""):
            try:
                tables[name] = text_table(chain([start], blocks), ".", notify)
            except ShipstatError as error:
                faults[name] = str(error)
    if not tables:
        causes = " ".join(f"Sheet {name!r}: {fault}" for name, fault in faults.items())
        raise DataError(causes or "The workbook is empty.")
    for name, fault in faults.items():
        leave_out(name, f"the sheet is no table of samples. {fault.rstrip('.')}", notify)
    return list(tables.values()) if len(tables) == 1 else [_named(*item) for item in tables.items()]


def _named(sheet: str, table: Table) -> Table:
    return replace(
        table,
        headings=[replace(h, name=f"{sheet}/{h.name}") for h in table.headings],
        times=tuple(c for c, heading in enumerate(table.headings) if says_time(heading)),
    )


def _blocks(rows: Iterator[list[Any]], height: float) -> Iterator[bytes]:
    done = 0
    with reporting_damage("Excel"):
        for first in rows:
            block = chain([first], islice(rows, block_rows(32 * len(first))))
            lines = Lines("".join("\t".join(map(_cell, row)) + "\n" for row in block).encode())
            lines.position = done / max(height, done + 1)
            done += lines.count(b"\n")
            yield lines


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    text = " ".join(str(value).split())
    # Quotes keep a cell whole in a sheet of one column, where no tab shows the separator.
    return '"' + text.replace('"', '""') + '"' if re.search('[",;|]', text) else text
