"""HDF5, and so also NetCDF-4 and MATLAB 7.3."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import DataError
from .libraries import optional
from .limits import check_claim, check_columns
from .packing import unpacker
from .table import Heading, Notify, Reading, Table
from .times import hints_time, says_time
from .variables import Variable, fields_of, leave_out, named_rate, variable_tables

_MATLAB_NUMBERS = ("double", "single", "int", "uint", "struct")
_REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")


def hdf5_tables(path: Path, reading: Reading, stack: ExitStack, notify: Notify) -> list[Table]:
    h5py = optional("h5py", "hdf5")
    file = stack.enter_context(h5py.File(path, "r"))
    datasets = list(_datasets(h5py, file, {file.id}, notify))
    bounds = {_text(dataset, "bounds") for dataset in datasets}
    variables = []
    # A time that is a coordinate comes first, and so is preferred to other times.
    for dataset in sorted(datasets, key=lambda dataset: not dataset.is_scale):
        group, _, name = dataset.name.lstrip("/").rpartition("/")
        unit = _text(dataset, "units") or _text(dataset, "unit") or _text(dataset, "Units")
        heading = Heading(name, unit, name)
        if name in bounds or _text(dataset, "NAME").startswith("This is a netCDF dimension"):
            continue
        if dataset.is_scale and not (says_time(heading) or hints_time(heading)):
            leave_out(name, "it is a coordinate, and not one of time", notify)
            continue
        if " since " in unit and _text(dataset, "calendar").lower() not in _REAL_CALENDARS:
            unit = f"{unit.split()[0]} since a day of another calendar"
        check_claim(f"The array {name!r}", dataset.nbytes, path.stat().st_size)
        rate, doubt = named_rate(dataset.attrs)
        variable = Variable(
            group, name, dataset.shape, dataset.dtype, dataset.__getitem__, unit, rate, doubt
        )
        if dataset.dtype.kind in "iuf":
            fills = [*reading.missing, *_unwritten(dataset, notify)]
            read = unpacker(name, dataset.__getitem__, dataset.attrs, fills, notify)
            variable = replace(variable, read=read, dimensions=_dimensions(dataset))
        if dataset.dtype.names and {"scale_factor", "add_offset"} & {*dataset.attrs}:
            raise DataError(f"{name!r} has one scale for several fields. Save each on its own.")
        variables += fields_of(variable)
    groups = {dataset.parent.name: dataset.parent for dataset in datasets} | {"/": file}
    attributes = {
        f"{name}/{key}".lstrip("/"): group.attrs[key]
        for name, group in groups.items()
        for key in group.attrs
        if group.attrs.get_id(key).dtype.kind in "iuf"
    }
    return variable_tables(variables, "HDF5", notify, attributes)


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
        kind = _text(item, "MATLAB_class")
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


def _text(item: Any, attribute: str) -> str:
    value = np.asarray(item.attrs.get(attribute, ""))
    text = value.item() if value.size == 1 else ""
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    return text.strip() if isinstance(text, str) else ""


def _dimensions(dataset: Any) -> tuple[str, ...]:
    if dataset.is_scale:
        return (dataset.name,)
    if "DIMENSION_LIST" not in dataset.attrs:
        return ()
    return tuple(axis[0].name if len(axis) else "" for axis in dataset.dims)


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
