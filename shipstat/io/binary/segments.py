"""What npTDMS finds in a TDMS file's segments, but does not tell.

It keeps only the last value of a property, and reads a chunk whole however long that is. This
is the one module that uses its private names.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from ..libraries import optional
from .disk import DiskArray

_INTERLEAVED, _BIG_ENDIAN = 1 << 5, 1 << 6


class Change(NamedTuple):
    row: int  # the first to which the value applies
    key: str
    value: Any
    replaces: bool  # an earlier value


def property_changes(file: IO[bytes], keys: tuple[str, ...]) -> tuple[dict[str, list[Change]], int]:
    """Each channel's new values of properties that start so; and where the last segment ends."""
    reader = optional("nptdms.reader", "tdms").TdmsReader(file)
    changes: dict[str, list[Change]] = {}
    read_segment = reader._read_segment_metadata
    latest: dict[tuple[str, str], str] = {}

    def watched(*arguments: Any) -> Any:
        segment, properties = read_segment(*arguments)
        for path, pairs in (properties or {}).items():
            row = getattr(reader.object_metadata.get(path), "num_values", 0)
            for key, value in pairs:
                if key.startswith(keys) and (old := latest.get((path, key))) != repr(value):
                    changes.setdefault(path, []).append(Change(row, key, value, old is not None))
                    latest[path, key] = repr(value)
        return segment, properties

    reader._read_segment_metadata = watched
    reader.read_metadata()
    del reader._read_segment_metadata  # a cycle, which would keep every segment in memory
    return changes, reader._segments[-1].next_segment_pos if reader._segments else 0


def channel_reader(path: Path, channel: Any) -> Callable[[tuple[slice]], Any]:
    """Reads scaled samples, and no more of the file than holds them."""
    size = channel.data_type.size
    if size is None or channel.scaler_data_types:  # text, or DAQmx's buffers, which are short
        return lambda index: channel.read_data(index[0].start, index[0].stop - index[0].start)
    chunk = optional("nptdms.base_segment", "tdms").RawChannelDataChunk
    segments, name = channel._reader._segments, channel.path
    stored = DiskArray(path, 0, (path.stat().st_size,), np.dtype(np.uint8))
    at = row = 0  # the segment at which the last read started, and its first row

    def parts(span: slice) -> Iterator[Any]:
        nonlocal at, row
        at, row = (0, 0) if span.start < row else (at, row)
        memory, first = stored.view(slice(None)), row
        for number in range(at, len(segments)):
            if first <= span.start:
                at, row = number, first
            if first >= span.stop:
                return
            order = ">" if segments[number].toc_mask & _BIG_ENDIAN else "<"
            for offset, shape, strides in _runs(segments[number], name, size):
                start, stop = max(span.start - first, 0), span.stop - first
                first += shape[0] * shape[1]
                if first > span.start and stop > 0 and shape[1]:
                    run = np.ndarray(shape, f"V{size}", memory, offset, strides)
                    for items in _between(run, start, stop):
                        values = channel.data_type.from_bytes(items.view(np.uint8), order)
                        yield getattr(values, "as_datetime64", values.view)()

    def read(index: tuple[slice]) -> Any:
        return channel._scale_data(chunk.channel_data(np.concatenate([*parts(index[0])])))

    return read


def _between(run: Any, start: int, stop: int) -> Iterator[Any]:
    """Items `start` up to `stop` of a matrix, counted row by row, in contiguous parts."""
    width, stop = run.shape[1], min(stop, run.size)
    while start < stop:
        row, column = divmod(start, width)
        whole = 0 if column else (stop - start) // width
        part = run[row : row + whole] if whole else run[row, column : column + stop - start]
        start += part.size
        yield part.ravel()


def _runs(segment: Any, name: str, size: int) -> Iterator[tuple[int, tuple[int, int], Any]]:
    """The offset, shape and strides of a channel's samples: in whole chunks, and in a short one."""
    own = segment.get_segment_object(name)
    if own is None or not own.has_data:
        return
    objects = segment._get_data_objects()
    before, chunk_bytes = objects[: objects.index(own)], segment._get_chunk_size()
    short = segment.final_chunk_lengths_override
    whole = segment.num_chunks - (short is not None)
    if segment.toc_mask & _INTERLEAVED:
        offset = segment.data_position + sum(each.data_type.size for each in before)
        count = whole * own.number_values + (short or {}).get(name, 0)
        yield offset, (1, count), (0, sum(each.data_type.size for each in objects))
        return
    offset = segment.data_position + sum([each.data_size for each in before])
    yield offset, (whole, own.number_values), (chunk_bytes, size)
    if short and short.get(name):
        offset = sum(short.get(each.path, 0) * (each.data_type.size or 0) for each in before)
        yield segment.data_position + whole * chunk_bytes + offset, (1, short[name]), (0, size)
