"""Opens a table of records that shipstat stored. See docs/outputs.md."""

import os
import warnings
from pathlib import Path

import pandas as pd

from ...errors import ShipstatWarning
from ..stored import untouched_csv
from .frames import check_reading, read_frame


def read_records(
    path: str | os.PathLike[str], *, decimal: str | None = None, date_order: str | None = None
) -> pd.DataFrame:
    """Open a table that `write_records` or ``shipstat reduce -o`` stored.

    The result equals the table that was stored, to the last bit. One that a spreadsheet has saved
    again is read like any typed table.

    Parameters
    ----------
    path : path
        CSV, JSON, Parquet or a workbook, perhaps gzipped.
    decimal : {".", ","}, optional
    date_order : {"dmy", "mdy", "ymd"}, optional
        If the numbers or the dates could be read in two ways.

    Warns
    -----
    ShipstatWarning
        Naming the rows that are left out, such as a total.
    """
    check_reading(decimal, date_order)
    if (table := _as_written(Path(path))) is not None:
        return table
    notes: list[str] = []
    table = read_frame(Path(path), decimal, notes.append, date_order=date_order, only_records=True)
    for note in notes:
        warnings.warn(f"{path}: {note}", ShipstatWarning, stacklevel=2)
    return table


def _as_written(path: Path) -> pd.DataFrame | None:
    """Reading by lines would change the line ends and the minus signs in a cell of text."""
    try:
        return untouched_csv(path.read_bytes().decode("utf-8-sig")) if path.is_file() else None
    except UnicodeDecodeError:
        return None
