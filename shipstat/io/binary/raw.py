"""Interleaved binary samples: one of each channel, frame after frame."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...counting.samples import Column
from ...errors import SettingError
from ..table import Heading, Notify, Sizing, Table, table_of_slices
from .disk import DiskArray, picked

_TYPE = re.compile(r"(u?int(?:8|16|24|32|64)|float(?:32|64))(be)?")


def checked_type(name: Any) -> str:
    if not isinstance(name, str) or not _TYPE.fullmatch(name):
        raise SettingError(
            f"`raw_type` cannot be {name!r}. Give int8, int16, int24, int32 or int64, the same "
            "with uint, float32 or float64. Add be for big-endian, as in int16be."
        )
    return name


def raw_table(
    path: Path,
    type: str,
    channels: int,
    sizing: Sizing,
    notify: Notify,
    span: range | None = None,
    unit: str = "",
) -> Table:
    """The frames of the whole file, or of a span of its bytes."""
    span = range(path.stat().st_size) if span is None else span
    size = int(re.sub(r"\D", "", type)) // 8
    frames, spare = divmod(len(span), size * channels)
    if spare:
        notify(
            f"The last {spare} bytes are not a whole frame of {channels} × {type}, and are left "
            "out. If the file was not cut short, the type or the number of channels is wrong."
        )

    big = type.endswith("be")
    dtype = np.dtype("V3" if size == 3 else f"{'>' if big else '<'}{type[0]}{size}")
    stored = DiskArray(path, span.start, (frames, channels), dtype)

    def read(rows: slice, wanted: Sequence[int]) -> list[Column]:
        columns = picked(list(stored.view(rows).T), wanted)
        return [_widened(column, type[0], big) for column in columns] if size == 3 else columns

    headings = [Heading(str(c + 1), unit) for c in range(channels)]
    return table_of_slices(headings, frames, sizing(channels), read)


def _widened(column: NDArray[Any], kind: str, big: bool) -> NDArray[np.int32]:
    """24-bit integers as 32-bit ones."""
    triples = column[:, None].view(np.uint8)
    high, middle, low = triples.T[:: 1 if big else -1]
    top = high.view(f"{kind}1").astype(np.int32)
    return np.asarray(top << 16 | middle.astype(np.int32) << 8 | low)
