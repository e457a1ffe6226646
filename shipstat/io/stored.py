"""Stores a table of records as CSV, JSON or Parquet, and opens it again. See docs/outputs.md."""

import codecs
import io
import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.lib import NumpyVersion

from .. import _checks
from .._version import __version__
from ..errors import DataError, SettingError
from .atomic import check_output, write_atomically
from .libraries import optional, reporting_damage
from .recording import check_file

FORMAT_NAME = "shipstat-records"
FORMAT_VERSION = 1
FORMATS = ("csv", "json", "parquet")
PARQUET_KEY = b"shipstat"

_PART_ROWS = 4096
_SETTINGS_COLUMN = "shipstat_settings"
_FAILURES_COLUMN = "shipstat_failures"
_TEXT_COLUMNS = ("source", "channel", "unit", "counting", "quality")
_WHOLE_COLUMNS = re.compile(r"record|cycles|spikes_removed|bin_\d\d")
# A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
_NEEDS_GUARD = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@].)", re.DOTALL)
# From pandas 3.1 on, floats are parsed exactly without being asked.
_EXACT_FLOATS: dict[str, Any] = (
    {"float_precision": "round_trip"} if NumpyVersion(pd.__version__) < "3.1.0" else {}
)


def clock_column(stamps: Iterable[Any]) -> "pd.Series[Any]":
    """Clock times as one column: in UTC if they have a zone, and as they are if they have none."""
    stamps = list(stamps)
    if all(stamp is None for stamp in stamps):
        return pd.Series(np.full(len(stamps), "NaT", "datetime64[us]"))
    values = [pd.NaT if pd.isna(stamp) or stamp == "" else pd.Timestamp(stamp) for stamp in stamps]
    zoned = {value.tz is not None for value in values if isinstance(value, pd.Timestamp)}
    if len(zoned) > 1:
        return pd.Series(values, dtype=object)
    return pd.Series(values, dtype="datetime64[us, UTC]" if True in zoned else "datetime64[us]")


def format_for(path: Path) -> str:
    suffix = path.suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise SettingError(
            f"Cannot tell the format from the name {path.name!r}. "
            "End it in .csv, .json or .parquet, or give `format`."
        )
    return suffix


def check_parquet(path: Path | None) -> None:
    """Fail before the work is done, rather than after."""
    if path is None:
        raise SettingError("Parquet is binary, and needs a file. Name one with `output`.")
    optional("pyarrow.parquet", "parquet")


def serialise(table: pd.DataFrame, format: str) -> str:
    """The table in full, at full precision."""
    return "".join(serialised(table, format))


def serialised(table: pd.DataFrame, format: str) -> Iterator[str]:
    """The same in pieces, for as Python's objects a large table takes ten times its own room."""
    head = _head(table)
    if format == "json":
        head["columns"] = list(map(str, table.columns))
        yield f'{json.dumps(head)[:-1]}, "records": [\n'
        for number, rows in enumerate(plain_rows(table)):
            lines = (json.dumps(row, allow_nan=False, default=str) for row in rows)
            yield ",\n" * bool(number) + ",\n".join(lines)
        yield "\n]}\n"
        return
    stated = {_FAILURES_COLUMN: head.get("failures"), _SETTINGS_COLUMN: head["settings"]}
    for number, part in enumerate(_parts(table)):
        for name in part.columns:
            if part[name].dtype.kind not in "iufb":
                part[name] = part[name].map(_guarded)
        part = part.rename(columns=_guarded)
        for column, value in stated.items():
            if value and len(part):
                part[column] = [json.dumps(value) * (not number)] + [""] * (len(part) - 1)
        if "failures" in head and not len(part):  # only the header can say that files are missing
            part[f"{_FAILURES_COLUMN}: {json.dumps(head['failures'])}"] = []
        yield part.assign(**_versions()).to_csv(
            index=False, header=not number, lineterminator="\r\n"
        )


def plain_rows(table: pd.DataFrame) -> Iterator[list[dict[Any, Any]]]:
    """Its rows as JSON holds them, some thousands at a time."""
    for part in filter(len, _parts(table)):
        yield part.astype(object).where(part.notna(), None).to_dict("records")


def _parts(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Copies of its rows, with clock times as text. A table with no rows has one part too."""
    table = table.copy(deep=False)
    table.attrs = {}
    for first in range(0, max(len(table), 1), _PART_ROWS):
        part = table.iloc[first : first + _PART_ROWS].copy()
        for name in part.columns:
            if name == "start_time" or part[name].dtype.kind == "M":
                part[name] = [None if pd.isna(t) else t.isoformat() for t in part[name]]
        yield part


def encoded(pieces: Iterable[str], *, is_csv: bool) -> list[bytes]:
    """For a file. Excel needs a mark at its start to recognise UTF-8."""
    data, is_ascii = [], True
    for piece in pieces:
        data.append(piece.encode(errors="backslashreplace"))
        is_ascii &= piece.isascii()
    return [codecs.BOM_UTF8] * (is_csv and not is_ascii) + data


def write_records(
    table: pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    format: Literal["csv", "json", "parquet"] | None = None,
) -> None:
    """Store a table from `reduce`, whole or not at all, for `read_records`.

    Parameters
    ----------
    table : DataFrame
        The records. Columns that were added to them are stored too.
    path : path
        The file. It may not be one of the table's sources.
    format : {"csv", "json", "parquet"}, optional
        By default, the file name's ending.
    """
    path = Path(path)
    chosen = format_for(path) if format is None else _checks.one_of("format", format, FORMATS)
    check_output(path, map(str, table["source"].unique()) if "source" in table else ())
    if chosen == "parquet":
        write_atomically(path, _as_parquet(table))
        return
    write_atomically(path, *encoded(serialised(table, chosen), is_csv=chosen == "csv"))


def read_records(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Open a table that `write_records` or ``shipstat reduce -o`` stored.

    The result equals the table that was stored, to the last bit.
    """
    path = Path(path)
    check_file(path)
    try:
        data = path.read_bytes()
        is_parquet = data.startswith(b"PAR1")
        return parse_records(data if is_parquet else data.decode("utf-8-sig", "replace"))
    except DataError as error:
        raise DataError(f"{path}: {error}") from None


def parse_records(content: str | bytes) -> pd.DataFrame:
    """From the text of a CSV or JSON file, or the bytes of a Parquet file."""
    try:
        if isinstance(content, bytes):
            table, versions = _from_parquet(content)
        else:
            table, versions = (_from_json if content.lstrip()[:1] == "{" else _from_csv)(content)
        if (newest := max(versions, default=FORMAT_VERSION)) > FORMAT_VERSION:
            raise DataError(
                f"The table has format version {newest}, and this shipstat reads up to "
                f"{FORMAT_VERSION}. Upgrade shipstat."
            )
        for name in table.columns:
            if name in _TEXT_COLUMNS:
                cells = ["" if pd.isna(cell) else str(cell) for cell in table[name]]
                table[name] = pd.Series(cells, dtype=str)
            elif name == "start_time":
                table[name] = clock_column(table[name])
            elif _WHOLE_COLUMNS.fullmatch(name):
                table[name] = table[name].astype("int64")
            elif table[name].isna().all():
                table[name] = table[name].astype("float64")
    except DataError:
        raise
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise DataError(
            f"This is not a whole table of records from shipstat ({error!r}). "
            "Write it again with shipstat reduce."
        ) from None
    return table


def _versions() -> dict[str, Any]:
    return {"format_version": FORMAT_VERSION, "shipstat_version": __version__}


def _head(table: pd.DataFrame) -> dict[str, Any]:
    settings = json.loads(json.dumps(table.attrs.get("settings", {}), default=str))
    failures = {"failures": list(table.attrs["failures"])} if table.attrs.get("failures") else {}
    return {"format": FORMAT_NAME, **_versions(), "settings": settings, **failures}


def _with_head(table: pd.DataFrame, head: dict[str, Any]) -> tuple[pd.DataFrame, list[int]]:
    if head["format"] != FORMAT_NAME:
        raise ValueError(f"its format is {head['format']}")
    table.attrs = {key: head[key] for key in ("settings", "failures") if head.get(key)}
    return table, [int(head["format_version"])]


def _as_parquet(table: pd.DataFrame) -> bytes:
    arrow, parquet = optional("pyarrow", "parquet"), optional("pyarrow.parquet", "parquet")
    plain = table.reset_index(drop=True)
    plain.attrs = {}
    for name in plain.columns:
        if plain[name].dtype == object:  # it may be mixed, as zoned and naive times are
            plain[name] = [None if pd.isna(cell) else _encodable(cell) for cell in plain[name]]
    stored = arrow.Table.from_pandas(plain, preserve_index=False)
    metadata = {**stored.schema.metadata, PARQUET_KEY: json.dumps(_head(table))}
    parquet.write_table(stored.replace_schema_metadata(metadata), sink := io.BytesIO())
    return sink.getvalue()


def _encodable(cell: Any) -> str:
    return str(cell).encode(errors="backslashreplace").decode()


def _from_parquet(data: bytes) -> tuple[pd.DataFrame, list[int]]:
    parquet = optional("pyarrow.parquet", "parquet")
    with reporting_damage("Parquet"):
        stored = parquet.ParquetFile(io.BytesIO(data)).read()
    return _with_head(stored.to_pandas(), json.loads(stored.schema.metadata[PARQUET_KEY]))


def _from_json(text: str) -> tuple[pd.DataFrame, list[int]]:
    stored = json.loads(text)
    return _with_head(pd.DataFrame(stored["records"], columns=stored.get("columns")), stored)


def _from_csv(text: str) -> tuple[pd.DataFrame, list[int]]:
    table = pd.read_csv(
        io.StringIO(text, newline=""),
        dtype=dict.fromkeys((*_TEXT_COLUMNS, "start_time"), str),
        keep_default_na=False,
        na_values=[""],
        **_EXACT_FLOATS,
    )
    versions = [int(version) for version in table["format_version"].unique()]
    table = table.drop(columns=list(_versions())).rename(columns=_unguarded)
    for name in table.columns:
        if table[name].dtype.kind not in "iufb":
            table[name] = table[name].map(_unguarded)
    # Tables that were put end to end may differ in their settings, and then keep the column.
    if _SETTINGS_COLUMN in table and table[_SETTINGS_COLUMN].nunique() <= 1:
        for settings in table.pop(_SETTINGS_COLUMN).dropna()[:1]:
            table.attrs["settings"] = json.loads(settings)
    if _FAILURES_COLUMN in table:
        lists = map(json.loads, table.pop(_FAILURES_COLUMN).dropna())
        table.attrs["failures"] = [failure for each in lists for failure in each]
    return table, versions


def _guarded(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _NEEDS_GUARD.match(value) else value


def _unguarded(value: Any) -> Any:
    guarded = isinstance(value, str) and value.startswith("'") and _NEEDS_GUARD.match(value)
    return value[1:] if guarded else value
