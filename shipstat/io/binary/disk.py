"""Arrays that lie uncompressed in a file, and are read a part at a time."""

import math
import mmap
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...counting.samples import Column
from ...errors import DataError
from ..limits import MOST_UNPACKED_BYTES, check_size
from ..streams import temporary_file, unpacking

_FAR_BYTES = 1 << 12


@dataclass(frozen=True)
class DiskArray:
    path: Path
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    strides: tuple[int, ...] | None = None  # by default, row after row

    def view(self, index: Any) -> Any:
        """A part, in a mapping of its own, so that its pages are let go when it is."""
        if not math.prod(self.shape):
            return np.empty(self.shape, self.dtype)[index]
        with self.path.open("rb") as file:
            try:
                memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
                whole = np.ndarray(self.shape, self.dtype, memory, self.offset, self.strides)
            except (TypeError, ValueError):
                raise DataError("The file is cut short within an array. Copy it again.") from None
            part = whole[index]
            lines = part.squeeze()
            lines = lines.T if lines.ndim == 2 and lines.strides[0] < lines.strides[1] else lines
            if not _lie_apart(lines):
                return part
            # Touching a page may map megabytes round it, so these are read instead.
            copy = np.empty(lines.shape, self.dtype)
            for line, target in zip(lines, copy, strict=True):
                file.seek(self.offset + line.ctypes.data - whole.ctypes.data)
                file.readinto(target.view(np.uint8).data)
        return (copy if lines.strides == part.squeeze().strides else copy.T).reshape(part.shape)

    def read(self, index: Any) -> Any:
        """A copy of a part, which unlike a view holds no file open."""
        part = self.view(index)
        return part if part.flags.writeable else np.array(part)  # a mapping is read-only


def _lie_apart(lines: NDArray[Any]) -> bool:
    """Whether a matrix's rows are each in one run of bytes, and far from one another."""
    if lines.ndim != 2 or not lines.size or lines.strides[1] != lines.itemsize:
        return False
    return bool(lines.strides[0] - lines[0].nbytes >= _FAR_BYTES)


def column_major(shape: Sequence[int], dtype: np.dtype[Any]) -> tuple[int, ...]:
    return tuple(dtype.itemsize * math.prod(shape[:axis]) for axis in range(len(shape)))


def picked(columns: list[Column], wanted: Sequence[int]) -> list[Column]:
    """Some columns of one block. A few are copied, or they would keep all of it in memory."""
    return [columns[c].copy() if 2 * len(wanted) < len(columns) else columns[c] for c in wanted]


class Spool:
    """A temporary file, made on first use, for data that must be unpacked before it is read."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack

    @cached_property
    def path(self) -> Path:
        return temporary_file(self._stack)

    def append(self, blocks: Iterable[bytes]) -> range:
        """Write bytes after the others, and tell where they lie."""
        start = self.path.stat().st_size
        with unpacking(), self.path.open("ab") as file:
            for block in blocks:
                file.write(block)
                check_size("The unpacked data", file.tell(), MOST_UNPACKED_BYTES)
            return range(start, file.tell())

    def add(
        self,
        shape: tuple[int, ...],
        dtype: np.dtype[Any],
        parts: Iterable[tuple[tuple[slice, ...], NDArray[Any]]],
    ) -> DiskArray:
        """Write a vector or a matrix from parts that cover it, along its longer side."""
        start, is_tall = self.path.stat().st_size, shape[0] == max(shape)
        end = start + math.prod(shape) * dtype.itemsize
        check_size("The unpacked data", end, MOST_UNPACKED_BYTES)
        with unpacking(), self.path.open("r+b") as file:
            for index, values in parts:
                along, across = (*index, slice(0, 1))[:2][:: 1 if is_tall else -1]
                lines = np.atleast_2d(values.T if is_tall else values)
                for number, line in enumerate(lines, across.start):
                    file.seek(start + (number * max(shape) + along.start) * dtype.itemsize)
                    file.write(np.ascontiguousarray(line, dtype).view(np.uint8).data)
        strides = column_major(shape, dtype) if is_tall else None
        return DiskArray(self.path, start, shape, dtype, strides)
