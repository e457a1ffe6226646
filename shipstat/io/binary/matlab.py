"""MATLAB files of versions 5 to 7. Version 7.3 is HDF5.

SciPy can only load an array whole, so the places of the arrays are found here, by MathWorks'
"MAT-File Format". A file is a run of elements, each a type, a size and that many bytes.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ..limits import check_columns
from ..table import Notify, Sizing, Table
from .disk import DiskArray, Spool, column_major
from .variables import Variable, leave_out, variable_tables

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _NUMBERS, _OPAQUE = 2, range(6, 16), 17  # classes of array
_COMPLEX_OR_LOGICAL = 0x0A00
_HEADER_BYTES = 128
_MOST_TEXT_BYTES = 1 << 20


@dataclass(frozen=True)
class _Element:
    path: Path
    order: str
    type: int
    span: range

    def content(self, start: int = 0, size: int = _MOST_TEXT_BYTES) -> bytes:
        with self.path.open("rb") as file:
            file.seek(self.span.start + start)
            return file.read(min(size, len(self.span) - start))

    def integers(self) -> list[int]:
        return [n for (n,) in struct.iter_unpack(f"{self.order}I", self.content(0, 256))]

    def parts(self) -> Iterator["_Element"]:
        at = 0
        while at < len(self.span):
            if len(tag := self.content(at, 8)) < 8:
                raise ValueError("it ends within an array")
            type, size = struct.unpack(f"{self.order}II", tag)
            start, end = at + 8, at + 8 + size + -size % 8 * (type != _COMPRESSED)
            if type >> 16:  # up to four bytes share the eight of their tag
                type, size, start, end = type & 0xFFFF, type >> 16, at + 4, at + 8
            if start + size > min(end, len(self.span)):
                raise ValueError("it ends within an array")
            yield _Element(self.path, self.order, type, self.span[start : start + size])
            at = end


def matlab_tables(path: Path, sizing: Sizing, stack: ExitStack, notify: Notify) -> list[Table]:
    with path.open("rb") as file:
        order = {b"IM": "<", b"MI": ">"}.get(file.read(_HEADER_BYTES)[126:])
    if order is None:
        raise ValueError("its header is not whole")
    spool = Spool(stack)
    variables: list[Variable] = []
    whole = _Element(path, order, 0, range(_HEADER_BYTES, path.stat().st_size))
    for count, element in enumerate(whole.parts(), 1):
        if element.type == _COMPRESSED:
            span = spool.append(_inflated(element))
            element = next(_Element(spool.path, order, 0, span).parts())
        variables += _variables(element, "", "", notify)
        check_columns(max(count, len(variables)))
    return variable_tables(variables, "MATLAB", sizing, notify)


def _inflated(element: _Element) -> Iterator[bytes]:
    stream = zlib.decompressobj()
    for start in range(0, len(element.span), 1 << 15):  # which inflate to 32 MB at most
        yield stream.decompress(element.content(start, 1 << 15))
        if stream.eof:
            return
    raise ValueError("a compressed array is not whole")


def _variables(array: _Element, group: str, field: str, notify: Notify) -> Iterator[Variable]:
    if array.type != _MATRIX:
        raise ValueError(f"an array has the unknown type {array.type}")
    if not array.span:
        return  # an empty field
    parts = array.parts()
    flags = next(parts).integers()[0]
    kind = flags & 0xFF
    shape = () if kind == _OPAQUE else tuple(next(parts).integers())
    name = next(parts).content().decode(errors="replace") or field
    path = f"{group}/{name}".lstrip("/")
    if not name:
        return  # MATLAB's own store for objects
    if kind == _STRUCT and math.prod(shape) == 1:
        (width,), names = next(parts).integers(), next(parts).content()
        if not names:
            return
        check_columns(len(names) // width)
        for at, part in zip(range(0, len(names), width), parts, strict=True):
            inner = names[at : at + width].partition(b"\0")[0].decode(errors="replace")
            yield from _variables(part, path, inner, notify)
    elif kind in _NUMBERS and not flags & _COMPLEX_OR_LOGICAL:
        (data,) = islice(parts, 1)
        dtype = np.dtype(array.order + _TYPES[data.type])  # it may be narrower than the class
        if math.prod(shape) * dtype.itemsize != len(data.span):
            raise ValueError(f"the size of {name!r} contradicts its shape")
        stored = DiskArray(data.path, data.span.start, shape, dtype, column_major(shape, dtype))
        yield Variable(group, name, shape, dtype, stored.read)
    elif kind == _OPAQUE:
        reason = "it is an object, such as a table or datetime. Save its numbers as plain arrays"
        leave_out(path, reason, notify)
    else:
        leave_out(path, "it is not a plain array of numbers", notify)
