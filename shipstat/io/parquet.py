"""Parquet, read by pyarrow."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..counting.samples import Column
from ..errors import DataError
from .cells import kind_of_cells
from .libraries import optional, reporting_damage
from .limits import block_rows, check_columns
from .table import HEAD_ROWS, Kind, Table, make_headings


def parquet_table(path: Path, stack: ExitStack) -> Table:
    arrow, parquet = optional("pyarrow", "parquet"), optional("pyarrow.parquet", "parquet")
    file = parquet.ParquetFile(
        stack.enter_context(path.open("rb")),
        buffer_size=1 << 20,
        pre_buffer=False,
        page_checksum_verification=True,
    )
    schema = file.schema_arrow
    names = schema.names
    check_columns(len(names))
    if len({*names}) < len(names):
        raise DataError("Two columns have the same name. Rename one.")
    first = next(file.iter_batches(HEAD_ROWS, use_threads=False), None)
    if first is None:
        raise DataError("The file holds no samples.")
    head = [_column(arrow.types, column) for column in first.columns]
    kinds = [_kind(column) for column in head]

    def blocks(wanted: Sequence[int]) -> Iterator[list[Column]]:
        chosen = list({names[c]: None for c in wanted})
        with reporting_damage("Parquet"):
            for batch in file.iter_batches(
                block_rows(len(wanted)), columns=chosen, use_threads=False
            ):
                yield [_column(arrow.types, batch.column(names[c])) for c in wanted]

    notes = [field.metadata or {} for field in schema]
    units = [note.get(b"unit", note.get(b"units", b"")).decode(errors="replace") for note in notes]
    headings = make_headings(names, kinds, units)
    index = None
    if "__index_level_0__" in names:  # the unnamed index of a pandas frame
        index = names.index("__index_level_0__")
        headings[index] = replace(headings[index], name="index", label="")
    return Table(headings, head, blocks, index)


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
