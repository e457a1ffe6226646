"""HDF5, and so also NetCDF-4 and MATLAB 7.3."""

import errno
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import DataError
from ..libraries import optional
from ..limits import MOST_CHUNK_BYTES, MOST_COLUMNS, check_claim, check_columns, check_size
from ..table import HEAD_ROWS, Notify, Sizing, Table
from .disk import Spool
from .packing import default_fills, described, text_of
from .rates import is_rate_name
from .variables import Variable, as_text, leave_out, variable_tables

_MATLAB_NUMBERS = ("double", "single", "int", "uint", "struct")
_NETCDF_MARKS = {"_NCProperties", "_nc3_strict", "_Netcdf4Dimid", "_Netcdf4Coordinates"}


def hdf5_tables(
    path: Path, missing: Sequence[float], sizing: Sizing, stack: ExitStack, notify: Notify
) -> list[Table]:
    h5py = optional("h5py", "hdf5")
    file = stack.enter_context(_opened(h5py, path))
    spool = Spool(stack)
    datasets = list(_datasets(h5py, file, {file.id}, notify))
    bounds = {text_of(dataset.attrs, "bounds") for dataset in datasets}
    is_netcdf = any(not _NETCDF_MARKS.isdisjoint(each.attrs) for each in (file, *datasets))
    lengths = _growing_lengths(datasets)
    variables = []
    # A time that is a coordinate comes first, and so is preferred to other times.
    for dataset in sorted(datasets, key=lambda dataset: not dataset.is_scale):
        group, _, name = _path(dataset).rpartition("/")
        if name in bounds or _is_bare_dimension(dataset):
            continue
        check_claim(f"The array {name!r}", dataset.nbytes, path.stat().st_size)
        _check_filters(h5py, dataset)
        variable = Variable(
            group,
            name,
            dataset.shape,
            dataset.dtype,
            _reader(file, dataset.name, spool),
            dimensions=_dimensions(dataset),
            labels=_labels(dataset),
        )
        fills = [*missing, *_unwritten(dataset, notify)]
        # Nothing measures 1e37, but in any other file -32767 may be a sample.
        if is_netcdf or dataset.dtype.kind == "f":
            fills += default_fills(dataset.dtype, dataset.attrs)
        for each in described(variable, dataset.attrs, fills, notify):
            variables.append(_padded(each, lengths, notify))
    groups = {"": file}
    for dataset in datasets:
        group = dataset.parent
        while _path(group) not in groups:
            groups[_path(group)], group = group, group.parent
    attributes = {
        f"{name}/{key}".lstrip("/"): group.attrs[key]
        for name, group in groups.items()
        for key in filter(is_rate_name, group.attrs)
    }
    datasets.clear()
    dataset = None  # an open dataset would hold on to its cache
    return variable_tables(variables, "HDF5", sizing, notify, attributes)


def _opened(h5py: Any, path: Path) -> Any:
    try:
        return h5py.File(path, "r")
    except OSError as error:
        if error.errno == errno.EAGAIN or "unable to lock" in str(error).lower():
            raise DataError(
                "The file is locked: another program is writing it. Wait until that has closed "
                "it, or read a copy."
            ) from None
        if "already open for write" in str(error):
            raise DataError(
                "The file is marked as open for writing. Wait until its program has closed it. "
                "If that program has ended, clear the mark with: h5clear -s FILE"
            ) from None
        raise


def _check_filters(h5py: Any, dataset: Any) -> None:
    settings = dataset.id.get_create_plist()
    for code, _, _, label in map(settings.get_filter, range(settings.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            with suppress(ImportError):
                import_module("hdf5plugin")  # which registers its filters
        if h5py.h5z.filter_avail(code):
            continue
        try:
            dataset[(slice(0, 1),) * dataset.ndim]  # a writer may have skipped the filter
        except OSError:
            known = {307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32015: "Zstandard"}
            name = known.get(code) or as_text(label).partition(";")[0] or f"number {code}"
            raise DataError(
                f"{_path(dataset)!r} is compressed with a filter that is not installed "
                f"({name}). Save it with gzip, or add the usual filters: pip install hdf5plugin"
            ) from None


def _growing_lengths(datasets: list[Any]) -> dict[str, int]:
    """The length of each unlimited dimension, which is that of its longest variable."""
    lengths: dict[str, int] = {}
    for dataset in datasets:
        if None in dataset.maxshape:
            axes = zip(_dimensions(dataset), dataset.shape, dataset.maxshape, strict=False)
            for name, size, most in axes:
                if name and most is None:
                    lengths[name] = max(lengths.get(name, 0), size)
    return lengths


def _padded(v: Variable, lengths: dict[str, int], notify: Notify) -> Variable:
    """NetCDF-4 stores a variable only as far as it was written. The rest is missing data."""
    whole = [lengths.get(name, 0) for name in v.dimensions] + [0] * len(v.shape)
    shape = tuple(map(max, v.shape, whole))
    if shape == v.shape or v.dtype.kind not in "iuf" or v.field or not math.prod(v.shape):
        return v
    notify(f"{v.path!r} ends before its dimension does. The rest is missing data.")

    def read(index: tuple[slice, ...]) -> Any:
        values = np.full([span.stop - span.start for span in index], np.nan)
        held = tuple(slice(s.start, min(s.stop, n)) for s, n in zip(index, v.shape, strict=True))
        if all(span.start < span.stop for span in held):
            part = v.unpack(v.read(held)) if v.unpack else v.read(held)
            values[tuple(map(slice, part.shape))] = part
        return values

    return replace(v, shape=shape, dtype=np.dtype(float), read=read, unpack=None)


def _reader(file: Any, name: str, spool: Spool) -> Callable[[Any], Any]:
    """Opens the dataset for each read, since each open one fills a cache of its own."""
    dataset = file[name]
    chunks, shape, dtype = dataset.chunks, dataset.shape, dataset.dtype
    is_packed = bool(chunks and dataset.id.get_create_plist().get_nfilters())
    if is_packed:
        check_size(
            f"One compressed chunk of {_path(dataset)!r}",
            math.prod(chunks) * dtype.itemsize,
            MOST_CHUNK_BYTES,
            "Save the array in smaller chunks, or rewrite the file with h5repack -l CONTI.",
        )
    may_spool = is_packed and len(shape) <= 2 and not dtype.hasobject

    @cache
    def unpacked() -> Any:
        whole = file[name]
        return spool.add(shape, dtype, ((index, whole[index]) for index in whole.iter_chunks()))

    def read(index: tuple[slice, ...]) -> Any:
        # A chunk far longer than a piece would be unpacked again for each.
        if may_spool and any(
            span.stop > HEAD_ROWS and span.stop < size and 2 * (span.stop - span.start) < chunk
            for span, size, chunk in zip(index, shape, chunks, strict=True)
        ):
            return unpacked().read(index)
        return file[name][index]

    return read


def _datasets(h5py: Any, group: Any, seen: set[Any], notify: Notify) -> Iterator[Any]:
    if "pandas_type" in group.attrs:
        raise DataError(
            "This is a pandas store, which may hold pickles. Load it with pandas.read_hdf, and "
            "pass the frame or save it as Parquet."
        )
    for name in group:
        path = f"{_path(group)}/{as_text(name)}".lstrip("/")
        stored = name if isinstance(name, bytes) else name.encode()
        if name in ("#refs#", "#subsystem#"):
            continue
        if group.id.links.get_info(stored).type != h5py.h5l.TYPE_HARD:
            leave_out(path, "it is a link", notify)
            continue
        item = group[name]
        if isinstance(item, h5py.Dataset) and not _has_known_type(item):
            leave_out(path, "its type of value is not read", notify)
            continue
        if item.id in seen:
            continue
        seen.add(item.id)
        check_columns(len(seen))
        kind = text_of(item.attrs, "MATLAB_class")
        if kind and (
            not kind.startswith(_MATLAB_NUMBERS)
            or {"MATLAB_empty", "MATLAB_sparse", "MATLAB_object_decode"} & {*item.attrs}
            or (isinstance(item, h5py.Dataset) and item.dtype.kind not in "iuf")
        ):
            leave_out(path, "it is not a plain array of numbers", notify)
        elif isinstance(item, h5py.Group):
            yield from _datasets(h5py, item, seen, notify)
        elif isinstance(item, h5py.Dataset) and (item.external or item.is_virtual):
            leave_out(path, "its samples are in another file", notify)
        elif isinstance(item, h5py.Dataset) and item.shape is not None:
            yield item


def _path(item: Any) -> str:
    return as_text(item.name).lstrip("/")


def _has_known_type(dataset: Any) -> bool:
    try:
        return dataset.dtype is not None
    except (TypeError, ValueError):
        return False


def _is_bare_dimension(dataset: Any) -> bool:
    return text_of(dataset.attrs, "NAME").startswith("This is a netCDF dimension")


def _scales(dataset: Any) -> list[Any]:
    """The coordinate of each axis, or None where it has none."""
    if "DIMENSION_LIST" not in dataset.attrs:
        return []
    return [axis[0] if len(axis) else None for axis in dataset.dims]


def _dimensions(dataset: Any) -> tuple[str, ...]:
    scales = [dataset] if dataset.is_scale else _scales(dataset)
    return tuple("" if scale is None else _path(scale) for scale in scales)


def _labels(dataset: Any) -> tuple[tuple[str, ...], ...]:
    def names(scale: Any) -> tuple[str, ...]:
        if scale is None or scale.dtype.kind not in "SO" or not scale.ndim:
            return ()
        if scale.external or scale.is_virtual or scale.size > MOST_COLUMNS:
            return ()
        # The classic model spells each name along a second axis.
        return tuple(as_text(b"".join(row) if scale.ndim > 1 else row) for row in scale[()])

    return tuple(map(names, _scales(dataset)))


def _unwritten(dataset: Any, notify: Notify) -> list[Any]:
    """The value that stands where nothing was written, if it can be told from a sample."""
    dtype = dataset.dtype
    if dtype.hasobject or not (dtype.kind in "iuf" or dtype.names):
        return []
    is_defined = dataset.id.get_create_plist().fill_value_defined()
    fill = dataset.fillvalue if is_defined else np.zeros((), dtype)[()]
    is_zero = fill == np.zeros((), dtype)
    if not is_zero and dtype.itemsize > 1:
        return [fill]
    if dataset.chunks:
        needed = math.prod(-(-n // c) for n, c in zip(dataset.shape, dataset.chunks, strict=True))
        is_whole = dataset.id.get_num_chunks() >= needed
    else:
        is_whole = not dataset.size or dataset.id.get_storage_size() > 0
    if not is_whole and is_zero and dataset.size > 1 and not dataset.is_scale:
        notify(
            f"Part of {_path(dataset)!r} was never written, and reads as zeros. "
            "Set `missing` to 0 to make those a gap."
        )
    return []
