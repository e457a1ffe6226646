"""Writes a result that is made of tables, as text, CSV or JSON."""

import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._version import __version__
from .reading import Function
from .terminal import figure, grid, printable, say

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 60
_EXACT = ("record", "start", "time", "slams", "beaufort", "level")


def output_options(function: Function) -> Function:
    function = click.option(
        "--format",
        type=click.Choice(["table", "csv", "json"]),
        help="csv and json give every column at full precision. [default: OUT's ending, or table]",
    )(function)
    return click.option(
        "-o",
        "--output",
        type=click.Path(path_type=Path),
        callback=lambda _, __, path: None if path == Path("-") else path,
        metavar="OUT",
        help="Write here.",
    )(function)


def checked_format(output: Path | None, format: str | None, inputs: Iterable[str]) -> str:
    """The format to write, once the output is known to be safe."""
    from ..io.atomic import check_output
    from ..io.stored import format_for

    if output:
        check_output(output, inputs)
    return format or (format_for(output) if output else "table")


def as_json(name: str, settings: Mapping[str, Any], tables: Mapping[str, "pd.DataFrame"]) -> str:
    from ..io.stored import serialise

    head = {"format": name, "format_version": 1, "shipstat_version": __version__}
    body = {key: json.loads(serialise(table, "json"))["records"] for key, table in tables.items()}
    return json.dumps(head | {"settings": dict(settings)} | body, indent=1, default=str) + "\n"


def as_grid(table: "pd.DataFrame", *, every_row: bool = False) -> str:
    """Without the columns that are empty, or a source that is the same throughout."""
    import pandas as pd

    def cell(name: str, value: Any) -> str:
        if pd.isna(value):
            return "-"
        if isinstance(value, pd.Timestamp):
            return f"{value:%Y-%m-%d %H:%M:%S}{'Z' * bool(value.tz)}"
        if isinstance(value, float):
            return f"{round(value, 3):.12g}" if name in _EXACT else figure(value)
        return str(value)

    table = table.loc[:, (table.notna() & ~table.isin([""])).any()]
    if "source" in table and table["source"].nunique() == 1:
        table = table.drop(columns="source")
    hidden = 0 if every_row else max(len(table) - _MOST_ROWS, 0)
    if hidden:
        table = pd.concat([table.head(_MOST_ROWS // 2), table.tail(_MOST_ROWS // 2)])
    names = list(map(str, table.columns))
    rows = ([*map(cell, names, row)] for row in table.itertuples(index=False))
    lines = grid(names, rows, ["source", "channel", "quality"]).split("\n")
    if hidden:
        lines.insert(1 + _MOST_ROWS // 2, f"... {hidden:,} more; -o FILE gives them all")
    return "\n".join(lines)


def deliver(text: str, output: Path | None, format: str) -> None:
    from ..io.atomic import write_atomically

    if output is None and format == "table":
        say(text)
    elif output is None:
        sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
        sys.stdout.buffer.flush()
    else:
        # Excel needs the mark to recognise UTF-8.
        encoding = "utf-8-sig" if format == "csv" and not text.isascii() else "utf-8"
        text += "\n" * (format == "table")
        write_atomically(output, text.encode(encoding, "backslashreplace"))
        click.echo(printable(f"Wrote {output}."), err=True)
