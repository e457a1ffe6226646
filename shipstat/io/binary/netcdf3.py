"""Classic NetCDF. SciPy reads the header, and so tells where each array lies."""

import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import DataError
from ..limits import MOST_COLUMNS, check_columns
from ..streams import Bounded
from ..table import Notify, Sizing, Table
from .disk import DiskArray
from .packing import described, text_of
from .variables import Variable, variable_tables

# What the NetCDF library leaves where nothing was written.
_FILLS = {"i2": -32767, "i4": -2147483647, "f4": 9.969209968386869e36, "f8": 9.969209968386869e36}


def netcdf3_tables(
    path: Path, missing: Sequence[float], sizing: Sizing, notify: Notify
) -> list[Table]:
    with path.open("rb") as file:
        if file.read(4) == b"CDF\x05":
            raise DataError("CDF-5 is not read. Convert it with: nccopy -k nc4 OLD.nc NEW.nc")
    arrays, attributes = _header(path)
    check_columns(len(arrays))
    bounds = {text_of(own, "bounds") for _, own in arrays}
    variables = []
    # A time that is a coordinate comes first, and so is preferred to other times.
    for variable, own in sorted(arrays, key=lambda each: each[0].dimensions != (each[0].name,)):
        if variable.dtype.kind != "S" and variable.name not in bounds:
            fill = _FILLS.get(variable.dtype.str[1:])
            fills = [*missing] if "_FillValue" in own or fill is None else [*missing, fill]
            variables += described(variable, own, fills, notify)
    return variable_tables(variables, "NetCDF-3", sizing, notify, attributes)


def _header(path: Path) -> tuple[list[tuple[Variable, dict[str, Any]]], dict[str, Any]]:
    """Each array with its attributes, and the file's attributes."""
    from scipy.io import netcdf_file

    def located(name: str, array: Any) -> Variable:
        data = array.data
        offset = data.ctypes.data - file._mm_buf.ctypes.data
        stored = DiskArray(path, offset, data.shape, data.dtype, data.strides)
        name = name.encode("latin1").decode(errors="replace")
        variable = Variable("", name, data.shape, data.dtype, stored.read)
        return replace(
            variable, dimensions=array.dimensions, labels=tuple(map(names, array.dimensions))
        )

    def names(dimension: str) -> tuple[str, ...]:
        data = getattr(file.variables.get(dimension), "data", np.empty(0))
        if data.dtype.kind != "S" or data.ndim != 2 or len(data) > MOST_COLUMNS:
            return ()
        return tuple(row.tobytes().rstrip(b"\0 ").decode(errors="replace") for row in data)

    file: Any = netcdf_file.__new__(netcdf_file)  # so that it can be closed if its header is bad
    with Bounded(io.FileIO(path)) as stream:
        try:
            file.__init__(stream, mmap=True)
            arrays = [(located(*each), each[1]._attributes) for each in file.variables.items()]
            return arrays, file._attributes
        finally:
            file._mm_buf = None  # or it warns of closing while its arrays live on
            file.close()
