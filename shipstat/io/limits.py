"""The most that a file may hold or claim. Each is far above real use."""

import math
from typing import Any

from ..errors import DataError

MOST_COLUMNS = 10_000
MOST_LOADED_BYTES = 1 << 31  # of a table that is read whole
MOST_CHUNK_BYTES = 100 << 20  # that can only be unpacked in one go
MOST_UNPACKED_BYTES = 1 << 36  # in a temporary file
MOST_RECORD_SAMPLES = 1 << 30  # over all the channels
MOST_VALUE = 1e100  # in a small table, so that its square is a number too
MOST_RATE = 1e12  # Hz

_ANY_CLAIM = 1 << 31
_MOST_INFLATION = 2000  # deflate reaches about 1000
_BLOCK_SAMPLES = 1 << 21
_MOST_PIECE_SAMPLES = 1 << 25


def check_columns(count: int) -> None:
    if count > MOST_COLUMNS:
        raise DataError(
            f"There are over {MOST_COLUMNS:,} columns, which is the limit. Save the table with "
            "one sample a row, or with fewer channels."
        )


def check_values(name: str, values: Any) -> None:
    sizes = abs(values)
    if (absurd := values[(sizes > MOST_VALUE) & (sizes < math.inf)]).size:
        raise DataError(
            f"Column {name!r} holds a number as large as {abs(absurd).max():.3g}, which nothing "
            "measures. Correct it, or leave the cell empty if it marks missing data."
        )


def check_size(what: str, size: int, most: int, remedy: str = "Split the file.") -> None:
    if size > most:
        unit, name = (2**30, "GB") if most >= 2**30 else (2**20, "MB")
        raise DataError(
            f"{what} would take {size / unit:,.1f} {name}, and the limit is {most / unit:,.0f} "
            f"{name}. {remedy}"
        )


def check_claim(what: str, size: int, file_size: int) -> None:
    """Refuse an array that its file is too small to hold, however well it is compressed."""
    check_size(
        what,
        size,
        max(_ANY_CLAIM, _MOST_INFLATION * file_size),
        "Save only the part that holds samples.",
    )


def block_rows(width: int) -> int:
    """The rows to read at a time from a file of so many columns."""
    return min(max(_BLOCK_SAMPLES // max(width, 1), 1 << 12), 1 << 18)


def piece_rows(width: int, record_rows: int, most: int) -> int:
    """As `block_rows`, but whole records unless those are huge."""
    rows = block_rows(width)
    if record_rows * width <= _MOST_PIECE_SAMPLES:
        rows = -(-rows // record_rows) * record_rows
    return min(rows, most)
