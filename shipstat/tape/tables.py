"""Reads tables of records, and tells them from recordings."""

import io
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ..errors import DataError, SettingError, ShipstatError
from ..io.binary.workbooks import sheet_rows
from ..io.libraries import optional, reporting_damage
from ..io.small.frames import read_frame
from ..io.small.sheets import OpenFile
from ..io.stored import SETTINGS_COLUMN
from ..io.streams import Stream, on_disk, open_bytes
from ..io.text.lines import decoded, line_blocks
from ..longterm.columns import Columns
from .notices import Notices
from .source.files import FILE_ERRORS, Source

Kind = Literal["recordings", "records"]
KINDS = ("recordings", "records")

_HEAD_BYTES = 1 << 16
_HEAD_LINES = 100
_STORED = re.compile(rb'\s*\{\s*"format": *"shipstat-|.*,format_version,shipstat_version\s')
_TELLING = re.compile(r"rms|mean.square|cycles|reversals", re.IGNORECASE)


def read_tables(
    files: Iterable[str], notices: Notices, *, decimal: str | None, date_order: str | None
) -> pd.DataFrame:
    """The files' records, one table after another. A file that is named twice is read once."""
    names = list({Path(file).resolve(): file for file in files}.values())
    tables = [read_frame(Path(n), decimal, notices.about(n), date_order=date_order) for n in names]
    for name, table in zip(names, tables, strict=True):
        differing = table.columns.symmetric_difference(tables[0].columns)
        if odd := differing.drop(SETTINGS_COLUMN, errors="ignore").tolist():
            raise DataError(f"{name} and {names[0]} differ in column {odd[0]!r}. Make them alike.")
    failures = [each for table in tables for each in table.attrs.pop("failures", ())]
    whole = pd.concat(tables, ignore_index=True)
    whole.attrs |= {"failures": failures} if failures else {}
    return whole


def kind_of(
    sources: list[Source], columns: Mapping[str, str] | None, *, skips: bool = False
) -> Kind:
    """Records have an rms, a count and a duration. Recordings have neither an rms nor cycles.

    Only the start of a text file is read. Anything in between is left to the user. A file that
    cannot be opened has no say: its reader will tell what is wrong. If bad files are skipped, nor
    has a stray table in a folder of recordings.
    """
    if {"rms", "mean_square"} & set(columns or ()):
        return "records"
    kinds: dict[Kind, str] = {}
    doubts, recordings = [], 0
    for source in sources:
        try:
            kinds.setdefault(kind := _kind(source, columns or {}), source.name)
            recordings += kind == "recordings"
        except SettingError as error:
            doubts.append(source.blamed(error))
        except FILE_ERRORS:
            continue
    if skips and 2 * recordings > len(sources) and all(each.remark for each in sources):
        return "recordings"
    if doubts:
        raise doubts[0]
    if len(kinds) > 1:
        raise SettingError(
            f"{kinds['records']} is a table of records, but {kinds['recordings']} is a recording. "
            "Name files of one kind; or if that is wrong, set `kind` to recordings or records."
        )
    return next(iter(kinds), "recordings")


def _kind(source: Source, columns: Mapping[str, str]) -> Kind:
    if not source.name:
        is_frame = isinstance(source.data, pd.DataFrame)
        return _judged([list(source.data.columns)] if is_frame else [], 0, columns)
    if source.is_pipe:
        raise SettingError("A pipe can be read only once. Set `kind` to recordings or records.")
    with ExitStack() as stack:
        file = open_bytes(source.data, stack, lambda _: None, unpack=True)
        small, start = OpenFile(file, stack), file.peek()
        if small.is_parquet:
            parquet = optional("pyarrow.parquet", "parquet")
            with reporting_damage("Parquet"), on_disk(file, stack).open("rb") as stored:
                return _judged([parquet.read_schema(stored).names], 0, columns)
        if small.is_workbook and b".npy" not in start[:300]:
            with reporting_damage("a workbook"):
                sheets = sheet_rows(on_disk(file, stack)).values()
                heads = [
                    [cell for cell in row if cell != ""]
                    for rows, _ in sheets
                    for _, row in zip(range(_HEAD_LINES), rows, strict=False)
                ]
            return _judged([row for row in heads if len(row) > 1], 0, columns)
        head: Any = io.BufferedReader(Stream(io.BytesIO(file.read(_HEAD_BYTES)), lambda _: None))
    try:
        text = b"".join(block.text for block in line_blocks(head))
    except ShipstatError:
        return "recordings"  # whose reader will say what is wrong
    if _STORED.match(text):
        return "records"
    if b"\0" in text[:1000]:
        return "recordings"
    lines = decoded(text.split(b"\n")[:_HEAD_LINES], lambda _: None)
    rows = [_cells(line) for line in lines if line.strip(" \t,;")]
    # A remark may mention an rms too, but is seldom as wide as the rows.
    widths = [len(row) for row in rows[len(rows) // 2 :]]
    return _judged(rows, max(set(widths), key=widths.count, default=0), columns)


def _cells(line: str) -> list[str]:
    line = line.lstrip("#%! ")
    mark = next((mark for mark in "\t;,|" if mark in line), None)
    cells = line.split(mark) if mark else re.split(r"\s+(?![\[(\s])", line.strip())
    return [cell.strip(" \"'\xa0") for cell in cells]


def _judged(rows: list[list[Any]], width: int, columns: Mapping[str, str]) -> Kind:
    """Any of the rows may be the header. A doubt counts only in one of this width, if given."""
    doubt = None
    for row in rows:
        if not any(_TELLING.search(str(cell)) for cell in row):
            continue
        found = Columns(pd.DataFrame(columns=list(dict.fromkeys(map(str, row)))))
        rms = found.candidates("rms") + found.candidates("mean_square")
        cycles = found.candidates("cycles")
        timed = found.candidates("duration") or "duration" in columns
        if rms and (cycles or "cycles" in columns) and timed:
            return "records"
        if (signs := rms + [c for c in cycles if c.name != "count"]) and width in (0, len(row)):
            doubt = signs[0].label
    if doubt:
        raise SettingError(
            f"Column {doubt!r} suggests a table of records, but such a table has an rms, a count "
            "of cycles and a duration. Set `kind` to recordings or records; for records, name "
            "the columns that are not recognised with `columns`, as in cycles=NAME."
        )
    return "recordings"
