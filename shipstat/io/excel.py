"""Workbooks. calamine loads each sheet, which is then understood as a text table is."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import DataError, ShipstatError
from .libraries import optional
from .limits import MOST_LOADED_BYTES, check_columns, check_size
from .table import Notify, Table
from .text import text_table
from .times import says_time
from .variables import leave_out

_BLOCK_ROWS = 20_000


def excel_tables(path: Path, notify: Notify) -> list[Table]:
    calamine = optional("python_calamine", "excel")
    size = path.stat().st_size
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
    check_size("The workbook", size, MOST_LOADED_BYTES)
    with path.open("rb") as file:
        workbook = calamine.CalamineWorkbook.from_filelike(file)
    tables, faults = {}, {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        check_columns(sheet.width)
        if sheet.height:
            try:
                tables[name] = text_table(_blocks(sheet), ".", notify)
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


def _blocks(sheet: Any) -> Iterator[bytes]:
    rows = iter(sheet.iter_rows())
    while block := list(islice(rows, _BLOCK_ROWS)):
        yield "".join("\t".join(map(_cell, row)) + "\n" for row in block).encode()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    text = " ".join(str(value).split())
    # Quotes keep a cell whole in a sheet of one column, where no tab shows the separator.
    return '"' + text.replace('"', '""') + '"' if re.search('[",;|]', text) else text
