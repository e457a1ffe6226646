"""Parquet, read by pyarrow."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...counting.samples import Column
from ...errors import DataError
from ..libraries import optional, reporting_damage
from ..limits import block_rows, check_columns
from ..table import HEAD_ROWS, Kind, Sizing, Table, make_headings, table_of_slices
from ..text.cells import kind_of_cells
from .disk import Spool

# An open column holds a page and a dictionary, of about 1 MB each, so not many may be open.
_MOST_OPEN_COLUMNS = 32
_SMALL_BYTES = 1 << 25


def parquet_table(path: Path, stack: ExitStack, sizing: Sizing = block_rows) -> Table:
    arrow, parquet = optional("pyarrow", "parquet"), optional("pyarrow.parquet", "parquet")
    file = parquet.ParquetFile(
        stack.enter_context(path.open("rb")),
        buffer_size=1 << 16,
        pre_buffer=False,
        page_checksum_verification=True,
    )
    schema = file.schema_arrow
    names = schema.names
    check_columns(len(names))
    if len({*names}) < len(names):
        raise DataError("Two columns have the same name. Rename one.")
    groups = [file.metadata.row_group(g) for g in range(file.num_row_groups)]
    starts = np.cumsum([0, *(group.num_rows for group in groups)])
    length, rows = int(starts[-1]), sizing(len(names))
    if not length:
        raise DataError("The file holds no samples.")
    is_wide = len(names) > _MOST_OPEN_COLUMNS and length * len(names) * 8 > _SMALL_BYTES
    spool = Spool(stack)

    def opened(c: int, batch_rows: int) -> Callable[[slice], Column]:
        return _column_reader(arrow, file, names[c], starts, batch_rows)

    head = [opened(c, HEAD_ROWS)(slice(0, min(HEAD_ROWS, length))) for c in range(len(names))]
    kinds = [_kind(column) for column in head]

    @cache
    def reader(c: int) -> Callable[[slice], Column]:
        if not is_wide or kinds[c] != "number":
            return opened(c, min(rows, block_rows(1)))
        step = block_rows(1)
        source = opened(c, step)
        spans = (slice(first, min(first + step, length)) for first in range(0, length, step))
        dtype = np.result_type(head[c], np.float32)  # later rows may hold nulls
        return spool.add((length,), dtype, (((span,), source(span)) for span in spans)).read

    def read(span: slice, wanted: Sequence[int]) -> list[Column]:
        if span.stop <= HEAD_ROWS:
            return [head[c][span] for c in wanted]
        with reporting_damage("Parquet"):
            return [reader(c)(span) for c in wanted]

    notes = [field.metadata or {} for field in schema]
    units = [note.get(b"unit", note.get(b"units", b"")).decode(errors="replace") for note in notes]
    headings = make_headings(names, kinds, units)
    # As in a frame, the last level of pandas' index is time, or it is ignored.
    levels = (schema.pandas_metadata or {}).get("index_columns", [])
    index = names.index(levels[-1]) if levels and levels[-1] in names else None
    if index is not None and names[index].startswith("__index_level_"):
        headings[index] = replace(headings[index], name="index", label="")
    return table_of_slices(headings, length, rows, read, index=index)


def _column_reader(
    arrow: Any, file: Any, name: str, starts: Any, batch_rows: int
) -> Callable[[slice], Column]:
    """Reads on from the last rows given, or from the start of a row group where that is nearer."""
    batches: Iterator[Any] | None = None
    held: list[Any] = []  # consecutive arrays, from row `first` up to `end`
    first = end = 0

    def read(span: slice) -> Column:
        nonlocal batches, held, first, end
        group = int(np.searchsorted(starts, span.start, side="right")) - 1
        if batches is None or span.start < first or starts[group] > end:
            onward = range(group, len(starts) - 1)
            batches = file.iter_batches(batch_rows, onward, [name], use_threads=False)
            held, first, end = [], int(starts[group]), int(starts[group])
        while True:
            while held and first + len(held[0]) <= span.start:
                first += len(held.pop(0))
            if end >= span.stop:
                break
            if (batch := next(batches, None)) is None:
                raise ValueError("a column has fewer rows than the file promises")
            held.append(batch.column(name))
            end += len(batch)
        whole = held[0] if len(held) == 1 else arrow.concat_arrays(held)
        return _column(arrow.types, whole[span.start - first : span.stop - first])

    return read


def _column(types: Any, array: Any) -> Column:
    if types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if types.is_timestamp(array.type) or types.is_duration(array.type):
        return array.to_pandas().array
    if types.is_decimal(array.type) or types.is_null(array.type):
        array = array.cast("float64")
    if types.is_integer(array.type) or types.is_floating(array.type):
        return array.to_numpy(zero_copy_only=False)
    return np.array([None if v is None else str(v) for v in array.to_pylist()], dtype=object)


def _kind(column: Column) -> Kind:
    if column.dtype.kind != "O":
        return "stamp" if column.dtype.kind in "Mm" else "number"
    return "stamp" if kind_of_cells([cell for cell in column if cell]) == "stamp" else "text"
