"""A small table as a DataFrame: records that shipstat stored, or a user's own table."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ... import _checks
from ...errors import DataError
from ..libraries import optional, reporting_damage
from ..limits import check_values
from ..stored import (
    NOT_RECORDS,
    NUMBER_COLUMNS,
    PARQUET_KEY,
    TEXT_COLUMNS,
    parse_records,
    restored,
    untouched_csv,
)
from ..streams import on_disk
from ..table import Heading, Notify, make_headings
from ..text.cells import MISSING, is_comment, is_number
from ..text.layout import LAYOUT_LINES
from ..time.dates import DATE_ORDERS
from .clock_times import FIRST_ROWS, WORDS_COLUMNS, with_clock_times
from .ndbc import ndbc_frame
from .resaved import record_rows, with_truths
from .sheet_layout import sheet_layout, with_all_units
from .sheets import OpenFile, Rows, evened, labelled_totals, open_small, rows_of, with_whole_cells


def read_frame(
    path: Path,
    decimal: str | None,
    notify: Notify,
    *,
    date_order: str | None = None,
    only_records: bool = False,
) -> pd.DataFrame:
    """Text, a workbook or Parquet, perhaps gzipped; `-` is standard input.

    A unit follows its column's name in square brackets. Dates become clock times, and where
    the time of day has a column of its own, both columns get the whole time. `only_records`
    refuses a table that does not come from `reduce`.
    """
    check_reading(decimal, date_order)
    with open_small(path) as small:
        if small.is_parquet:
            return parquet_frame(small, date_order, notify, only_records=only_records)
        mark = "." if small.is_workbook else decimal

        def parse(lines: list[str]) -> tuple[pd.DataFrame, bool | None]:
            """The table, and whether it is one of records; or None, if it needs nothing more."""
            first = next(filter(str.strip, lines), "")
            if first.lstrip().startswith("{"):
                return parse_records("\n".join(lines)), None
            is_reduced = only_records or (first.startswith("source,") and ",start_time," in first)
            if is_reduced and (stored := untouched_csv("\n".join(lines))) is not None:
                return stored, None
            if found := record_rows(lines, mark, notify):
                return _frame_of_records(*found, notify), True
            if only_records and not any("rms_range" in line for line in lines[:LAYOUT_LINES]):
                raise _no_records()
            return frame_of_lines(lines, mark, notify), only_records

        frame, is_records = small.parsed(parse, notify)
        if is_records is None:
            return frame
        needed = "start_time" if is_records else None
        frame = with_clock_times(frame, date_order, notify, needed, small.first_year)
        return restored(frame, notify) if is_records else frame


def check_reading(decimal: str | None, date_order: str | None) -> None:
    if decimal is not None:
        _checks.one_of("decimal", decimal, (".", ","))
    if date_order is not None:
        _checks.one_of("date_order", date_order, DATE_ORDERS)


def parquet_frame(
    small: OpenFile, date_order: str | None, notify: Notify, *, only_records: bool = False
) -> pd.DataFrame:
    if PARQUET_KEY in _parquet_keys(path := on_disk(small.file, small.stack)):
        return parse_records(path.read_bytes())
    frame = with_clock_times(_parquet(path), date_order, notify)
    if only_records and "rms_range" not in frame:
        raise _no_records()
    return restored(frame, notify) if only_records else frame


def _no_records() -> DataError:
    return DataError(
        f"{NOT_RECORDS}: no header names a column 'rms_range'. Give what shipstat reduce wrote, "
        "and keep the names of its columns."
    )


def _frame_of_records(
    names: list[str], rows: Rows, decimal: str, headers: list[int], notify: Notify
) -> pd.DataFrame:
    if not rows:
        return pd.DataFrame(columns=names)
    columns = {}
    for name, cells in zip(names, zip(*rows.values(), strict=True), strict=True):
        is_text = name in TEXT_COLUMNS
        if is_text:
            column = pd.Series(cells, dtype=object)
        else:
            is_own = NUMBER_COLUMNS.fullmatch(name) or name in ("start_time", "format_version")
            column = _typed(name, cells, decimal, None if is_own else notify)
        if column.dtype.kind == "i" and NUMBER_COLUMNS.fullmatch(name):
            column = column.astype(np.float64)  # a spreadsheet saves 1800.0 as 1800
        columns[name] = column if is_text else with_truths(column)
    return _with_first_rows(pd.DataFrame(columns), rows, headers)


def _with_first_rows(frame: pd.DataFrame, rows: Rows, headers: list[int]) -> pd.DataFrame:
    frame.attrs[FIRST_ROWS] = np.searchsorted([*rows], headers).tolist()
    return frame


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


def frame_of_lines(lines: list[str], decimal: str | None, notify: Notify) -> pd.DataFrame:
    """Columns of numbers where all the cells are numbers, and otherwise of text."""
    if not any(line.strip(" \t,;") and not is_comment(line) for line in lines):
        raise DataError("The table is empty. Give one with a header and a row for each record.")
    if (buoy := ndbc_frame(lines)) is not None:
        return buoy
    lines = with_all_units(with_whole_cells(lines))
    layout = sheet_layout(lines[:LAYOUT_LINES], decimal, notify)
    rows = rows_of(lines, layout.separator, layout.first_line)
    headers = [n for n in rows if lines[n - 1] in layout.header]
    rows = {n: cells for n, cells in rows.items() if lines[n - 1] not in layout.header}
    headings = _with_numbers_for_names(layout.headings, rows)
    totals = labelled_totals(rows)
    # Remarks at the end of a row may be left off.
    least = max((c + 1 for c, heading in enumerate(headings) if heading.kind != "text"), default=1)
    kept = evened({n: rows[n] for n in rows if n not in totals}, lines, len(headings), least)
    if not kept:
        raise DataError("The table has a header but no rows under it. Add a row for each record.")
    names = [f"{h.name} [{h.unit}]" if h.unit else h.name for h in headings]

    def typed(body: list[list[str]]) -> pd.DataFrame:
        columns = zip(names, zip(*body, strict=True), strict=True)
        return pd.DataFrame({name: _typed(name, cells, layout.decimal) for name, cells in columns})

    frame = typed([*kept.values()])
    if _ends_in_sums(frame):
        totals.append(max(kept))
        frame = typed([*kept.values()][:-1])
    for number in sorted(totals):
        shown = " ".join(filter(None, rows[number]))[:40]
        notify(f"Line {number}, {shown!r}, sums up other rows, and is left out.")
    return _with_first_rows(frame, kept, headers)


def _with_numbers_for_names(headings: list[Heading], rows: Rows) -> list[Heading]:
    """A matrix may have numbers for names, over a corner that is empty or a word."""
    if len(rows) < 2 or headings[0].kind != "number" or any(h.label for h in headings):
        return headings
    (number, (corner, *names)), *body = rows.items()
    if (
        is_number(corner)
        or len(names) + 1 != len(headings)
        or not all(map(is_number, names))
        or not all(is_number(cells[0]) for _, cells in body)
    ):
        return headings
    del rows[number]
    return make_headings([corner, *names], [heading.kind for heading in headings])


@np.errstate(invalid="ignore")  # of infinities
def _ends_in_sums(frame: pd.DataFrame) -> bool:
    """Whether the last row adds up two columns, or one while it leaves a full column empty."""
    if len(frame) < 4:
        return False
    numbers = frame.select_dtypes("number")
    above, last = numbers.iloc[:-1], numbers.iloc[-1]
    is_sum = np.isclose(above.sum(), last, rtol=1e-3, atol=0)
    sums = int(
        (is_sum & (above >= 0).where(above.notna(), True).all() & ((above > 0).sum() > 2)).sum()
    )
    has_hole = bool((frame.iloc[-1].isna() & frame.iloc[:-1].notna().all()).any())
    return sums > 0 and sums + has_hole > 1


def _typed(
    name: str, cells: tuple[str, ...], decimal: str, notify: Notify | None = None
) -> "pd.Series[Any]":
    """Numbers if all the cells are, and otherwise text, in which a fault can then be shown.

    Numbers with the other decimal mark are an error, unless there is a `notify` to tell.
    """
    text = pd.Series([None if cell in MISSING else cell for cell in cells], dtype=object)
    if name in WORDS_COLUMNS:
        return text
    other = "." if decimal == "," else ","
    if stray := next((c for c in cells if other in c and is_number(c, other)), None):
        if 2 * sum(map(is_number, cells)) <= text.count():  # remarks
            return text
        fault = (
            f"{stray!r} in column {name!r} has another decimal mark than the rest. "
            "Write all numbers with one mark, and with no separator for thousands."
        )
        if notify is None:
            raise DataError(fault)
        notify(f"{fault} The column is left as text.")
        return text
    if decimal == ",":
        text = text.map(lambda c: c.replace(",", ".") if c and is_number(c, ",") else c)
    try:
        numbers = pd.to_numeric(text)
    except (ValueError, OverflowError):
        if not all(is_number(cell, ".") for cell in text.dropna()):
            return text
        numbers = text
    if numbers.dtype.kind in "Of":  # whole numbers beyond 64 bits, and fractions to the last bit
        numbers = text.astype(np.float64)
    check_values(name, numbers)
    return numbers
