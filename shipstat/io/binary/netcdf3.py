"""Classic NetCDF: CDF-1, CDF-2 and CDF-5.

The header is read here, by Unidata's "File Format Specifications". SciPy's reader does not tell
where an array lies or list its attributes, and it fails on an attribute named like one of its own
and on a lone record variable of 16 bits.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..limits import MOST_COLUMNS, check_columns
from ..table import Notify, Sizing, Table
from .disk import DiskArray
from .packing import default_fills, described, text_of
from .variables import Variable, variable_tables

_TYPES = dict(enumerate("i1 S1 i2 i4 f4 f8 u1 u2 u4 i8 u8".split(), 1))
_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12  # the tags of the header's lists


@dataclass(frozen=True)
class _Entry:
    name: str
    dimensions: list[tuple[str, int]]  # the size of the one that can grow is 0
    attributes: dict[str, Any]
    dtype: np.dtype[Any]
    offset: int

    @property
    def grows(self) -> bool:
        return bool(self.dimensions) and not self.dimensions[0][1]

    @property
    def size(self) -> int:
        """In bytes; of one record, if it grows."""
        return self.dtype.itemsize * math.prod(size or 1 for _, size in self.dimensions)


class _Header:
    def __init__(self, file: IO[bytes], size: int) -> None:
        self._file, self._left = file, size
        version = self._bytes(4)[3]
        self._width = 8 if version == 5 else 4
        records = self._count()
        self.records = None if records == 256**self._width - 1 else records  # if it was streamed
        dimensions = [(self._name(), self._count()) for _ in self._list(_DIMENSIONS)]
        self.attributes = self._attributes()
        self.entries = []
        for _ in self._list(_VARIABLES):
            name = self._name()
            own = [dimensions[self._count()] for _ in range(self._count())]
            attributes, dtype = self._attributes(), self._type()
            self._count()  # its size, which overflows for a large array
            offset = int.from_bytes(self._bytes(4 if version == 1 else 8))
            self.entries.append(_Entry(name, own, attributes, dtype, offset))
            check_columns(len(self.entries))

    def _bytes(self, size: int) -> bytes:
        self._left -= (padded := size + -size % 4)
        if self._left < 0:
            raise ValueError("it ends within its header")
        return self._file.read(padded)[:size]

    def _count(self) -> int:
        return int.from_bytes(self._bytes(self._width))

    def _name(self) -> str:
        return self._bytes(self._count()).rstrip(b"\0").decode(errors="replace")

    def _type(self) -> np.dtype[Any]:
        if (code := int.from_bytes(self._bytes(4))) not in _TYPES:
            raise ValueError(f"it has the unknown type {code}")
        return np.dtype(f">{_TYPES[code]}")

    def _list(self, tag: int) -> range:
        if int.from_bytes(self._bytes(4)) not in (0, tag):
            raise ValueError("its header is out of order")
        return range(self._count())

    def _attributes(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for _ in self._list(_ATTRIBUTES):
            name, dtype = self._name(), self._type()
            data = self._bytes(self._count() * dtype.itemsize)
            found[name] = data.rstrip(b"\0") if dtype.kind == "S" else np.frombuffer(data, dtype)
        return found


def netcdf3_tables(
    path: Path, missing: Sequence[float], sizing: Sizing, notify: Notify
) -> list[Table]:
    with path.open("rb") as file:
        header = _Header(file, path.stat().st_size)
    arrays = dict(_arrays(path, header))
    bounds = {text_of(entry.attributes, "bounds") for entry in header.entries}
    variables = []
    for entry in header.entries:
        stored, dimensions = arrays[entry.name], tuple(name for name, _ in entry.dimensions)
        if entry.dtype.kind != "S" and entry.name not in bounds:
            variable = Variable("", entry.name, stored.shape, stored.dtype, stored.read)
            labels = tuple(_labels(arrays.get(name)) for name in dimensions)
            variable = replace(variable, dimensions=dimensions, labels=labels)
            fills = [*missing, *default_fills(entry.dtype, entry.attributes)]
            variables += described(variable, entry.attributes, fills, notify)
    # A time that is a coordinate comes first, and so is preferred to other times.
    variables.sort(key=lambda variable: variable.dimensions != (variable.name,))
    return variable_tables(variables, "NetCDF-3", sizing, notify, header.attributes)


def _arrays(path: Path, header: _Header) -> Iterator[tuple[str, DiskArray]]:
    """The arrays that can grow take turns, a record of each, padded unless there is only one."""
    growing = [entry for entry in header.entries if entry.grows]
    stride = sum(entry.size + -entry.size % 4 * (len(growing) > 1) for entry in growing)
    records = header.records
    if records is None:
        records = (path.stat().st_size - growing[0].offset) // stride if growing else 0
    for entry in header.entries:
        shape = tuple(size or records for _, size in entry.dimensions)
        strides = [entry.dtype.itemsize * math.prod(shape[a + 1 :]) for a in range(len(shape))]
        if entry.grows:
            strides[0] = stride
        stored = DiskArray(path, entry.offset, shape, entry.dtype, tuple(strides))
        if math.prod(shape):
            stored.view(tuple(slice(0, 1) for _ in shape))  # which refuses a file cut short
        yield entry.name, stored


def _labels(stored: DiskArray | None) -> tuple[str, ...]:
    """The names that a coordinate spells along its second axis."""
    if not stored or stored.dtype.kind != "S" or len(stored.shape) != 2:
        return ()
    rows = stored.read(slice(None)) if stored.shape[0] <= MOST_COLUMNS else ()
    return tuple(row.tobytes().rstrip(b"\0 ").decode(errors="replace") for row in rows)
