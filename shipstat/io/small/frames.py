"""Opens a small table whole: records that shipstat stored, or a user's own table."""

import datetime
import os
import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from ... import _checks
from ...errors import DataError, ShipstatError
from ..binary.workbooks import sheet_rows
from ..libraries import optional, reporting_damage
from ..limits import MOST_LOADED_BYTES, check_size
from ..recording import check_file
from ..stored import PARQUET_KEY, parse_records
from ..streams import STANDARD_INPUT, is_cut, on_disk, open_bytes
from ..table import Notify
from ..text.lines import decoded, line_blocks
from ..time.dates import DATE_ORDERS
from .sheets import frame_of_lines, with_clock_times

_STORED = re.compile(r"\s*\{|source,.*,format_version,shipstat_version$")


def read_frame(
    path: Path, decimal: str | None, notify: Notify, *, date_order: str | None = None
) -> pd.DataFrame:
    """Text, a workbook or Parquet, perhaps gzipped; `-` is standard input.

    A unit follows its column's name in square brackets. Dates become clock times, and where
    the time of day has a column of its own, both columns get the whole time.
    """
    if date_order is not None:
        _checks.one_of("date_order", date_order, DATE_ORDERS)
    if (source := os.fspath(path)) != STANDARD_INPUT:
        check_file(Path(path))
    try:
        with ExitStack() as stack:
            file = open_bytes(source, stack, lambda _: None, unpack=True)
            start = file.peek()
            if re.match(rb"PAR1[^\t\r\n -~]", start):
                if PARQUET_KEY in _parquet_keys(stored := on_disk(file, stack)):
                    return parse_records(stored.read_bytes())
                frame = _parquet(stored)
            elif start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                frame = _workbook(on_disk(file, stack), notify)
            elif (lines := text_lines(file, notify)) and _STORED.match(lines[0]):
                return parse_records("\n".join(lines))
            else:
                frame = frame_of_lines(lines, decimal, notify)
        return with_clock_times(frame, date_order, notify)
    except ShipstatError as error:
        raise type(error)(f"{path}: {error}") from None


def text_lines(file: Any, notify: Notify) -> list[str]:
    data = bytearray()
    for block in line_blocks(file):
        data += block.text
        if b"\0" in data[:1000]:
            raise DataError("This is not a text table, a workbook or Parquet. Export it as CSV.")
        check_size("The table", len(data), MOST_LOADED_BYTES)
    if is_cut(file):
        raise DataError("The gzip file is cut short, so rows are lost. Copy it again.")
    return decoded(bytes(data).split(b"\n"), notify)


def _parquet_keys(path: Path) -> Any:
    parquet = optional("pyarrow.parquet", "parquet")
    with reporting_damage("Parquet"), path.open("rb") as file:
        return parquet.read_schema(file).metadata or {}


def _parquet(path: Path) -> pd.DataFrame:
    parquet = optional("pyarrow.parquet", "parquet")
    with reporting_damage("Parquet"), path.open("rb") as file:
        frame: pd.DataFrame = parquet.ParquetFile(file).read().to_pandas()
    is_column = any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex)
    frame = frame.reset_index(drop=not is_column)
    return frame.drop(columns=["format_version", "shipstat_version"], errors="ignore")


def sheet_lines(path: Path) -> dict[str, list[str]]:
    """Each sheet of a workbook, as lines with tabs between the cells."""
    with reporting_damage("a workbook"):
        return {
            name: ["\t".join(map(_cell_text, row)) for row in rows]
            for name, (rows, _) in sheet_rows(path).items()
        }


def _workbook(path: Path, notify: Notify) -> pd.DataFrame:
    """The first sheet that holds a table."""
    sheets = {name: lines for name, lines in sheet_lines(path).items() if lines}
    with reporting_damage("a workbook"):
        faults = []
        for name, lines in sheets.items():
            try:
                frame = frame_of_lines(lines, ".", notify)
            except ShipstatError as error:
                faults.append(f"Sheet {name!r}: {error}")
                continue
            if others := [repr(other) for other in sheets if other != name]:
                notify(
                    f"Sheet {name!r} is read, and not {', '.join(others)}. To read another, "
                    "move it to the front. " + " ".join(faults)
                )
            return frame
    raise DataError(" ".join(faults) or "The workbook is empty.")


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    words = " ".join(str(value).split()).replace('"', '""')
    return f'"{words}"' if words else ""
