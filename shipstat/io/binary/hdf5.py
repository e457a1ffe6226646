"""HDF5, and so also NetCDF-4 and MATLAB 7.3."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any

from ...errors import DataError
from ..libraries import optional
from ..limits import MOST_CHUNK_BYTES, MOST_COLUMNS, check_claim, check_columns, check_size
from ..table import HEAD_ROWS, Notify, Sizing, Table
from .disk import Spool
from .packing import described, text_of
from .variables import Variable, as_text, is_rate_name, leave_out, variable_tables

_MATLAB_NUMBERS = ("double", "single", "int", "uint", "struct")


def hdf5_tables(
    path: Path, missing: Sequence[float], sizing: Sizing, stack: ExitStack, notify: Notify
) -> list[Table]:
    h5py = optional("h5py", "hdf5")
    file = stack.enter_context(h5py.File(path, "r"))
    spool = Spool(stack)
    datasets = list(_datasets(h5py, file, {file.id}, notify))
    bounds = {text_of(dataset.attrs, "bounds") for dataset in datasets}
    variables = []
    # A time that is a coordinate comes first, and so is preferred to other times.
    for dataset in sorted(datasets, key=lambda dataset: not dataset.is_scale):
        group, _, name = dataset.name.lstrip("/").rpartition("/")
        if name in bounds or _is_bare_dimension(dataset):
            continue
        check_claim(f"The array {name!r}", dataset.nbytes, path.stat().st_size)
        variable = Variable(
            group,
            name,
            dataset.shape,
            dataset.dtype,
            _reader(file, dataset.name, spool),
            dimensions=_dimensions(dataset),
            labels=_labels(dataset),
        )
        fills = [*missing, *_unwritten(dataset, notify)] if dataset.dtype.kind in "iuf" else []
        variables += described(variable, dataset.attrs, fills, notify)
    groups = {dataset.parent.name: dataset.parent for dataset in datasets} | {"/": file}
    attributes = {
        f"{name}/{key}".lstrip("/"): group.attrs[key]
        for name, group in groups.items()
        for key in filter(is_rate_name, group.attrs)
    }
    datasets.clear()
    dataset = None  # an open dataset would hold on to its cache
    return variable_tables(variables, "HDF5", sizing, notify, attributes)


def _reader(file: Any, name: str, spool: Spool) -> Callable[[Any], Any]:
    """Opens the dataset for each read, since each open one fills a cache of its own."""
    dataset = file[name]
    chunks, shape, dtype = dataset.chunks, dataset.shape, dataset.dtype
    is_packed = bool(chunks and dataset.id.get_create_plist().get_nfilters())
    if is_packed:
        check_size(
            f"One compressed chunk of {name.lstrip('/')!r}",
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
        path = f"{group.name}/{name}".lstrip("/")
        if name in ("#refs#", "#subsystem#"):
            continue
        if not isinstance(group.get(name, getlink=True), h5py.HardLink):
            leave_out(path, "it is a link", notify)
            continue
        item = group[name]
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


def _is_bare_dimension(dataset: Any) -> bool:
    return text_of(dataset.attrs, "NAME").startswith("This is a netCDF dimension")


def _scales(dataset: Any) -> list[Any]:
    """The coordinate of each axis, or None where it has none."""
    if "DIMENSION_LIST" not in dataset.attrs:
        return []
    return [axis[0] if len(axis) else None for axis in dataset.dims]


def _dimensions(dataset: Any) -> tuple[str, ...]:
    scales = [dataset] if dataset.is_scale else _scales(dataset)
    return tuple("" if scale is None else scale.name.lstrip("/") for scale in scales)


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
    if dataset.fillvalue != 0 and dataset.dtype.itemsize > 1:
        return [dataset.fillvalue]
    if dataset.chunks:
        needed = math.prod(-(-n // c) for n, c in zip(dataset.shape, dataset.chunks, strict=True))
        is_whole = dataset.id.get_num_chunks() >= needed
    else:
        is_whole = not dataset.size or dataset.id.get_storage_size() > 0
    if not is_whole and dataset.fillvalue == 0 and dataset.size > 1 and not dataset.is_scale:
        notify(
            f"Part of {dataset.name.lstrip('/')!r} was never written, and reads as zeros. "
            "Set `missing` to 0 to make those a gap."
        )
    return []
