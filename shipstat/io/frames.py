"""Opens any table of records: one that shipstat stored, or a user's own text table."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import DataError, ShipstatError
from .cells import MISSING, is_comment, is_number, split
from .layout import find_layout
from .lines import decoded, line_blocks
from .recording import check_file
from .stored import parse_records
from .table import Notify

_SURVEY_LINES = 1000


def read_frame(path: Path, decimal: str | None, notify: Notify) -> pd.DataFrame:
    check_file(path)
    try:
        with path.open("rb") as file:
            data = b"".join(line_blocks(file))
        if b"\0" in data[:1000]:
            raise DataError("This is not a table of records. Make one with shipstat reduce.")
        lines = decoded(data.split(b"\n"), notify)
        if re.match(r"\s*\{|source,.*,format_version,shipstat_version$", lines[0]):
            return parse_records("\n".join(lines))
        return _frame(lines, decimal, notify)
    except ShipstatError as error:
        raise type(error)(f"{path}: {error}") from None


def _frame(lines: list[str], decimal: str | None, notify: Notify) -> pd.DataFrame:
    layout = find_layout(lines[:_SURVEY_LINES], decimal, notify)
    width, rows = len(layout.headings), []
    for number, line in enumerate(lines[layout.first_line :], layout.first_line + 1):
        if line.strip(" \t,;") and not is_comment(line):
            cells = split(line, layout.separator)
            if len(cells) < width or any(cells[width:]):
                raise DataError(
                    f"Line {number} has {len(cells)} values where the header has {width}: "
                    f"{line[:60]!r}. Mend the line, or start it with # to skip it."
                )
            rows.append(cells[:width])
    names = [f"{h.name} [{h.unit}]" if h.unit else h.name for h in layout.headings]
    columns = zip(names, zip(*rows, strict=True), strict=True)
    return pd.DataFrame({name: _typed(name, cells, layout.decimal) for name, cells in columns})


def _typed(name: str, cells: tuple[str, ...], decimal: str) -> "pd.Series[Any]":
    """Numbers if all the cells are, and otherwise text, in which a fault can then be shown."""
    text = pd.Series([None if cell in MISSING else cell for cell in cells], dtype=object)
    if name in ("channel", "source", "unit", "quality"):
        return text
    other = "." if decimal == "," else ","
    if stray := next((c for c in cells if other in c and is_number(c, other)), None):
        raise DataError(f"{stray!r} in column {name!r} has another decimal mark than the rest.")
    if decimal == ",":
        text = text.map(lambda c: c.replace(",", ".") if c and is_number(c, ",") else c)
    try:
        return pd.to_numeric(text)
    except ValueError:
        return text
