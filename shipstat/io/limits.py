"""The most that a file may hold or claim. Each is far above real use."""

from ..errors import DataError

MOST_COLUMNS = 10_000
MOST_LOADED_BYTES = 1 << 31  # for the formats that can only be read whole
MOST_UNPACKED_BYTES = 1 << 36  # in a temporary file
MOST_RECORD_SAMPLES = 1 << 30  # over all the channels

_MOST_INFLATION = 2000  # deflate reaches about 1000
_BLOCK_SAMPLES = 1 << 21


def check_columns(count: int) -> None:
    if count > MOST_COLUMNS:
        raise DataError(
            f"There are over {MOST_COLUMNS:,} columns, which is the limit. Save the table with "
            "one sample a row, or with fewer channels."
        )


def check_size(what: str, size: int, most: int) -> None:
    if size > most:
        raise DataError(
            f"{what} would take {size / 2**30:,.1f} GB, and the limit is {most / 2**30:,.0f} GB. "
            "If the file is not damaged, split it, or save it as Parquet or .npy."
        )


def check_claim(what: str, size: int, file_size: int) -> None:
    """Refuse an array that its file is too small to hold, however well it is compressed."""
    check_size(what, size, max(MOST_LOADED_BYTES, _MOST_INFLATION * file_size))


def block_rows(width: int) -> int:
    """The rows to read at a time from a file of so many columns."""
    return min(max(_BLOCK_SAMPLES // max(width, 1), 1 << 12), 1 << 18)
