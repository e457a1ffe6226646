"""The headers of a TDMS file's segments, read by NI's "TDMS File Format Internal Structure".

npTDMS has no public way to tell two things: the earlier values of a property, and where samples
lie. It reads a chunk whole, and a defragmented file has all of a channel in one.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .disk import DiskArray

_LEAD_IN = 28  # bytes
_HAS_HEADER, _NEW_LIST, _INTERLEAVED, _BIG_ENDIAN = 1 << 1, 1 << 2, 1 << 5, 1 << 6
_NO_DATA, _AS_BEFORE = 0xFFFFFFFF, 0
_SCALER_BYTES = {0x1269: 20, 0x126A: 17}  # in DAQmx's two kinds of index
_TEXT, _STAMP = 0x20, 0x44
_TYPES = dict(enumerate("i1 i2 i4 i8 u1 u2 u4 u8 f4 f8".split(), 1))
_TYPES |= {0: "V0", 0x19: "f4", 0x1A: "f8", 0x21: "?", 0x8000C: "c8", 0x1000D: "c16"}
_DTYPES = {
    (code, order): np.dtype(order + name) for code, name in _TYPES.items() for order in "<>"
} | {
    (_STAMP, "<"): np.dtype([("fraction", "<u8"), ("seconds", "<i8")]),
    (_STAMP, ">"): np.dtype([("seconds", ">i8"), ("fraction", ">u8")]),
}
LABVIEW_ZERO = np.datetime64("1904-01-01", "us")


class Change(NamedTuple):
    segment: int  # the first to which the value applies
    key: str
    value: Any
    replaces: bool  # an earlier value


class _Index(NamedTuple):
    """A channel's share of each chunk."""

    type: int
    length: int
    size: int  # in bytes
    buffers: tuple[tuple[int, int], ...] = ()  # of DAQmx: the number and width of each it uses


@dataclass(frozen=True, eq=False)
class _Layout:
    """The channels of a chunk, in their order."""

    indexes: dict[str, _Index]
    order: str
    is_interleaved: bool

    @cached_property
    def size(self) -> int:
        buffers: dict[int, int] = {}
        for index in self.indexes.values():
            for number, width in index.buffers:
                buffers[number] = max(buffers.get(number, 0), width * index.length)
        return sum(buffers.values()) + sum(index.size for index in self.indexes.values())

    @cached_property
    def offsets(self) -> dict[str, int]:
        """In a chunk, or if interleaved in a row, whose size comes last under no name."""
        sizes = [
            i.size // i.length if self.is_interleaved else i.size for i in self.indexes.values()
        ]
        return dict(zip([*self.indexes, ""], np.cumsum([0, *sizes]).tolist(), strict=True))


class _Segment(NamedTuple):
    layout: _Layout
    start: int  # of its samples
    chunks: int  # that are whole
    short: dict[str, int] | None  # each channel's samples in a last chunk that is not

    def rows(self, name: str) -> int:
        index = self.layout.indexes.get(name)
        return self.chunks * index.length + (self.short[name] if self.short else 0) if index else 0


@dataclass
class Segments:
    """A file's segments, and each object's new values of the properties that start with `keys`."""

    path: Path
    keys: tuple[str, ...]
    changes: dict[str, list[Change]] = field(default_factory=dict)
    end: int = 0  # of the last segment whose header is whole

    def __post_init__(self) -> None:
        self._segments: list[_Segment] = []
        self._listed: dict[str, _Index | None] = {}
        self._indexes: dict[str, _Index] = {}
        self._values: dict[tuple[str, str], str] = {}
        size, last = self.path.stat().st_size, None
        layout = _Layout({}, "<", False)
        with self.path.open("rb") as file:
            while len(lead := file.read(_LEAD_IN)) == _LEAD_IN:
                if not lead.startswith(b"TDSm"):
                    raise ValueError(f"no segment starts at byte {self.end:,}")
                order = ">" if lead[4] & _BIG_ENDIAN else "<"
                length, header_bytes = struct.unpack_from(f"{order}QQ", lead, 12)
                start, end = self.end + _LEAD_IN + header_bytes, self.end + _LEAD_IN + length
                if start > size:
                    break
                if start > end:
                    raise ValueError("a segment is shorter than its header")
                header = lead[4], file.read(header_bytes)
                if header != last:  # a logger may repeat one many thousand times
                    if lead[4] & _HAS_HEADER:
                        self._read_header(_Cursor(header[1], order), bool(lead[4] & _NEW_LIST))
                    indexes = {name: i for name, i in self._listed.items() if i and i.length}
                    form = indexes, order, bool(lead[4] & _INTERLEAVED)
                    if form[1:] != (layout.order, layout.is_interleaved) or (
                        [*indexes.items()] != [*layout.indexes.items()]
                    ):
                        layout = _Layout(*form)
                    last = header
                self.end = file.seek(min(end, size))
                self._segments.append(_segment(layout, start, self.end - start, end > size))

    def _read_header(self, cursor: "_Cursor", is_new_list: bool) -> None:
        if is_new_list:
            self._listed = {}
        for _ in range(cursor.integer()):
            name, kind = cursor.text(), cursor.integer()
            if kind not in (_NO_DATA, _AS_BEFORE):
                self._indexes[name] = cursor.index(kind)
            self._listed[name] = None if kind == _NO_DATA else self._indexes.get(name)
            for _ in range(cursor.integer()):
                key, type = cursor.text(), cursor.integer()
                data = cursor.take(cursor.integer() if type == _TEXT else cursor.size_of(type))
                if not key.startswith(self.keys):
                    continue
                value = cursor.value(data, type)
                if (old := self._values.get((name, key))) != str(value):
                    change = Change(len(self._segments), key, value, old is not None)
                    self.changes.setdefault(name, []).append(change)
                    self._values[name, key] = str(value)

    def first_rows(self, name: str) -> NDArray[np.int64]:
        """The channel's first row in each segment, and last of all its length."""
        return np.cumsum([0, *(segment.rows(name) for segment in self._segments)])

    def reader(self, name: str) -> "_Reader | None":
        """None for text, and for DAQmx's buffers, which are short."""
        index = self._indexes[name]
        is_plain = index.type != _TEXT and not index.buffers
        return _Reader(self.path, self._segments, name) if is_plain else None


class _Cursor:
    def __init__(self, data: bytes, order: str) -> None:
        self._data, self._order, self._at = data, order, 0

    def take(self, size: int) -> bytes:
        self._at += size
        if self._at > len(self._data):
            raise ValueError("a segment's header is not whole")
        return self._data[self._at - size : self._at]

    def integer(self, size: int = 4) -> int:
        return int.from_bytes(self.take(size), "little" if self._order == "<" else "big")

    def text(self) -> str:
        return self.take(self.integer()).decode(errors="replace")

    def size_of(self, type: int) -> int:
        if (type, self._order) not in _DTYPES:
            kind = "extended precision" if type in (0xB, 0x1B) else f"type {type:#x}"
            raise NotImplementedError(f"values of {kind}")
        return _DTYPES[type, self._order].itemsize

    def value(self, data: bytes, type: int) -> Any:
        if type == _TEXT or not data:
            return data.decode(errors="replace")
        values = np.frombuffer(data, _DTYPES[type, self._order])
        return _dates(values)[0] if type == _STAMP else values.item()

    def index(self, kind: int) -> _Index:
        type, _, count = self.integer(), self.integer(), self.integer(8)
        if kind not in _SCALER_BYTES:
            size = self.integer(8) if type == _TEXT else count * self.size_of(type)
            return _Index(type, count, size)
        used = []
        for _ in range(self.integer()):
            self.take(4)
            used.append(self.integer())
            self.take(_SCALER_BYTES[kind] - 8)
        widths = [self.integer() for _ in range(self.integer())]
        return _Index(type, count, 0, tuple((number, widths[number]) for number in used))


def _segment(layout: _Layout, start: int, size: int, is_cut: bool) -> _Segment:
    chunks, spare = divmod(size, layout.size) if layout.size else (0, 0)
    if not spare:
        return _Segment(layout, start, chunks, None)
    indexes = layout.indexes
    if any(index.type == _TEXT for index in indexes.values()):
        short = dict.fromkeys(indexes, 0)
    elif is_cut and not layout.is_interleaved and all(index.size for index in indexes.values()):
        short = {
            name: min(max(spare - layout.offsets[name], 0) * i.length // i.size, i.length)
            for name, i in indexes.items()
        }
    else:
        short = {name: index.length * spare // layout.size for name, index in indexes.items()}
    return _Segment(layout, start, chunks, short)


def _dates(stamps: NDArray[Any]) -> Any:
    """Seconds from 1904 in UTC, and a fraction of 64 bits."""
    micro = np.rint(stamps["fraction"] * (1e6 / 2**64)).astype(np.int64)
    return LABVIEW_ZERO + (stamps["seconds"] * 1_000_000 + micro).astype("m8[us]")


class _Reader:
    """Reads a channel's stored samples, and no more of the file than holds them."""

    def __init__(self, path: Path, segments: list[_Segment], name: str) -> None:
        self._stored = DiskArray(path, 0, (path.stat().st_size,), np.dtype(np.uint8))
        self._segments, self._name = segments, name
        self._at = self._row = 0  # the segment at which the last read started, and its first row

    def __call__(self, index: tuple[slice]) -> Any:
        values = np.concatenate([*self._parts(index[0])])
        return _dates(values) if values.dtype.names else values

    def _parts(self, span: slice) -> Iterator[NDArray[Any]]:
        if span.start < self._row:
            self._at = self._row = 0
        memory, first = self._stored.view(slice(None)), self._row
        for number in range(self._at, len(self._segments)):
            if first <= span.start:
                self._at, self._row = number, first
            if first >= span.stop:
                return
            for dtype, offset, shape, strides in _runs(self._segments[number], self._name):
                start, stop = max(span.start - first, 0), span.stop - first
                first += shape[0] * shape[1]
                if first > span.start and stop > 0 and shape[0] * shape[1]:
                    run = np.ndarray(shape, dtype, memory, offset, strides)
                    yield from _between(run, start, stop)


def _between(run: Any, start: int, stop: int) -> Iterator[Any]:
    """Items `start` up to `stop` of a matrix, counted row by row."""
    width, stop = run.shape[1], min(stop, run.size)
    while start < stop:
        row, column = divmod(start, width)
        whole = 0 if column else (stop - start) // width
        part = run[row : row + whole] if whole else run[row, column : column + stop - start]
        start += part.size
        yield part.reshape(-1)


def _runs(segment: _Segment, name: str) -> Iterator[tuple[Any, int, tuple[int, int], Any]]:
    """A channel's type, offset, shape and strides: in the whole chunks, and in a short one."""
    layout = segment.layout
    if not (own := layout.indexes.get(name)):
        return
    dtype, offset = _DTYPES[own.type, layout.order], segment.start + layout.offsets[name]
    if layout.is_interleaved:
        yield dtype, offset, (1, segment.rows(name)), (0, layout.offsets[""])
        return
    yield dtype, offset, (segment.chunks, own.length), (layout.size, dtype.itemsize)
    if short := segment.short:
        offset = segment.start + segment.chunks * layout.size
        for other, index in layout.indexes.items():
            if other == name:
                yield dtype, offset, (1, short[name]), (0, dtype.itemsize)
            offset += short[other] * index.size // index.length
