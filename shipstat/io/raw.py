"""Interleaved binary samples: one of each channel, frame after frame."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..counting.samples import Column
from ..errors import SettingError
from .limits import block_rows
from .table import HEAD_ROWS, Heading, Notify, Table

_TYPE = re.compile(r"(u?int(?:8|16|24|32|64)|float(?:32|64))(be)?")


def checked_type(name: Any) -> str:
    if not isinstance(name, str) or not _TYPE.fullmatch(name):
        raise SettingError(
            f"`raw_type` cannot be {name!r}. Give int8, int16, int24, int32 or int64, the same "
            "with uint, float32 or float64. Add be for big-endian, as in int16be."
        )
    return name


def raw_table(
    path: Path, type: str, channels: int, notify: Notify, span: range | None = None, unit: str = ""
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

    def read(first: int, count: int) -> NDArray[Any]:
        length = min(count, frames - first) * size * channels
        data = np.fromfile(path, np.uint8, length, offset=span.start + first * size * channels)
        return _values(data, type, size).reshape(-1, channels)

    def blocks(wanted: Sequence[int]) -> Iterator[list[Column]]:
        for first in range(0, frames, rows := block_rows(channels)):
            block = read(first, rows)
            yield [block[:, c] for c in wanted]

    headings = [Heading(str(c + 1), unit) for c in range(channels)]
    return Table(headings, list(read(0, HEAD_ROWS).T), blocks)


def _values(data: NDArray[np.uint8], type: str, size: int) -> NDArray[Any]:
    big = type.endswith("be")
    if size != 3:
        return data.view(f"{'>' if big else '<'}{type[0]}{size}")
    wide = np.zeros((len(data) // 3, 4), np.uint8)
    wide[:, 1:] = data.reshape(-1, 3)[:, :: -1 if big else 1]
    return np.asarray(wide.view(f"<{type[0]}4").ravel() >> 8)
