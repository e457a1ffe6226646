"""Arrays and pandas objects, read in place."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ..counting.samples import Column, as_channels, as_column
from ..errors import DataError
from .labelled import as_pandas
from .table import HEAD_ROWS, Heading, Kind, Table, make_headings, table_of_slices
from .text.cells import is_stamp, kind_of_cells


def array_table(x: Any, rows: int) -> Table:
    if isinstance(x := as_pandas(x), pd.DataFrame):
        return pandas_table(x, rows)
    return _table(*array_columns(x), rows)


def pandas_table(data: "pd.Series[Any] | pd.DataFrame", rows: int) -> Table:
    if isinstance(data, pd.Series):
        series = [(data.name, data)]
    else:
        series = [(label, data.iloc[:, i]) for i, label in enumerate(data.columns)]
    labels = [_label(label) for label, _ in series]
    typed = [_typed(label, values) for label, (_, values) in zip(labels, series, strict=True)]

    index = data.index.get_level_values(-1)
    index = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    is_text = index.dtype.kind == "O" and len(index) > 0
    may_be_time = is_stamp(str(index[0])) if is_text else index.dtype.kind in "fMm"
    if may_be_time or (index.name and index.dtype.kind in "iu"):
        labels.append(_label(index.name))
        typed.append(_typed("index", index))
    headings = make_headings(labels, [kind for kind, _ in typed])
    at = len(series) if len(labels) > len(series) else None
    if at is not None and not labels[at]:
        headings[at] = replace(headings[at], name="index")
    return _table(headings, [column for _, column in typed], rows, at)


def _label(label: Any) -> str:
    if isinstance(label, tuple):
        return " ".join(map(str, label)).strip()
    return "" if label is None else str(label).strip()


def _typed(label: str, values: Any) -> tuple[Kind, Column]:
    if values.dtype.kind in "Mm":
        return "stamp", values.array
    if values.dtype.kind == "b":
        return "text", values.array
    if values.dtype.kind in "OSU":
        kind = kind_of_cells([str(value) for value in values.array[:HEAD_ROWS].dropna()])
        if kind != "number":
            return kind, values.array
    try:
        return "number", as_column(values)
    except DataError as error:
        raise DataError(f"Column {label!r}: {error}" if label else str(error)) from None


def array_columns(x: Any) -> tuple[list[Heading], list[Column]]:
    fields = getattr(getattr(x, "dtype", None), "names", None)
    if fields:
        kinds: list[Kind] = [
            "stamp" if kind in "Mm" else "text" if kind in "SUb" else "number"
            for kind in (x.dtype[field].kind for field in fields)
        ]
        columns = [
            as_column(x[field]) if kind == "number" else x[field]
            for field, kind in zip(fields, kinds, strict=True)
        ]
        return make_headings(fields, kinds), columns
    columns = as_channels(x)
    return make_headings([""] * len(columns), ["number"] * len(columns)), columns


def _table(
    headings: list[Heading], columns: list[Column], rows: int, index: int | None = None
) -> Table:
    def read(span: slice, wanted: Sequence[int]) -> list[Column]:
        return [columns[c][span] for c in wanted]

    return table_of_slices(headings, len(columns[0]) if columns else 0, rows, read, index=index)
